//! The `Content-Length` framing of the protocol's messages.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

const MAX_HEADER_BYTES: u64 = 1 << 10;
const MAX_MESSAGE_BYTES: u64 = 1 << 26;

/// A message, or what is wrong with it.
pub type Parsed = Result<Value, String>;

/// Gives `None` at the end of the input. A malformed message is consumed, so that the one after it
/// can be read.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Parsed>> {
    let mut length = None;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match String::from_utf8_lossy(&line).trim() {
            "" if has_header => return read_body(input, length).map(Some),
            "" => {}
            header => {
                has_header = true;
                length = content_length(header).or(length);
            }
        }
    }
}

/// The name may come late in the line, since the body of a message with no length runs into it.
fn content_length(header: &str) -> Option<u64> {
    let header = header.to_ascii_lowercase();
    let (_, value) = header.rsplit_once("content-length:")?;
    value.trim().parse().ok()
}

fn read_body(input: &mut impl BufRead, length: Option<u64>) -> io::Result<Parsed> {
    let Some(length) = length else {
        return Ok(Err(
            "the message has no valid Content-Length header".to_owned()
        ));
    };
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut input.take(length), &mut io::sink())?;
        return Ok(Err(format!(
            "the message is longer than {MAX_MESSAGE_BYTES} bytes"
        )));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(serde_json::from_slice(&body).map_err(|error| format!("the message is not JSON: {error}")))
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
