//! The `Content-Length` framing of the protocol's messages.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

const MAX_HEADER_BYTES: u64 = 1 << 10;
const MAX_MESSAGE_BYTES: u64 = 1 << 26;

/// The next message, or what is wrong with it; none at the end of the input. A malformed message is
/// consumed, so that the one after it can be read.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Value, String>>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.trim() {
            "" if has_header => break,
            "" => {}
            // The body of a message with no length runs into the next header.
            header => {
                has_header = true;
                length = header
                    .rsplit_once("content-length:")
                    .and_then(|(_, value)| value.trim().parse::<u64>().ok())
                    .or(length);
            }
        }
    }
    let Some(length) = length else {
        return Ok(Some(Err(
            "the message has no valid Content-Length header".to_owned()
        )));
    };
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut input.take(length), &mut io::sink())?;
        return Ok(Some(Err(format!(
            "the message is longer than {MAX_MESSAGE_BYTES} bytes"
        ))));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(serde_json::from_slice(&body).map_err(|error| {
        format!("the message is not JSON: {error}")
    })))
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
