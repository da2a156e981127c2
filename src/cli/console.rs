//! Standard output and standard error: buffered, coloured where wanted, and quiet once their
//! reader has gone.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};

use crate::diagnostic::render;
use crate::terminal;
use crate::text::{Lang, Text, printable, printable_char};

pub const BOLD: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const CAUTION: Style = AnsiColor::Yellow.on_default().bold();

pub struct Console {
    pub lang: Lang,
    pub out: Stream,
    pub err: Stream,
}

impl Console {
    pub fn new(lang: Lang, color: Option<bool>) -> Console {
        Console {
            lang,
            out: Stream::new(io::stdout(), lang, color),
            err: Stream::new(io::stderr(), lang, color),
        }
    }

    pub fn send_output_to(&mut self, file: File, color: Option<bool>) {
        self.out = Stream::new(file, self.lang, color);
    }

    /// Says on standard error why the command cannot do what was asked.
    pub fn complain(&mut self, message: &Text) {
        let label = self.err.paint(BAD, "error");
        self.remark(&format!("{label}: "), message);
    }

    /// Says on standard error something that is no part of the command's result.
    pub fn note(&mut self, message: &Text) {
        self.remark("", message);
    }

    fn remark(&mut self, label: &str, message: &Text) {
        self.out.flush();
        self.err.write(label);
        self.err.say(message);
        self.err.flush();
    }
}

/// Writing never fails. The first error closes the stream, and is reported when the command ends.
pub struct Stream {
    writer: BufWriter<Box<dyn Write>>,
    error: Option<io::Error>,
    pub style: render::Style,
    pub is_terminal: bool,
}

impl Stream {
    fn new<S: RawStream + AsLockedWrite + IsTerminal + 'static>(
        raw: S,
        lang: Lang,
        color: Option<bool>,
    ) -> Stream {
        let is_terminal = IsTerminal::is_terminal(&raw);
        let mut style = render::Style::plain(lang);
        style.color = color.unwrap_or_else(|| AutoStream::choice(&raw) != ColorChoice::Never);
        if is_terminal && let Some(columns) = terminal::columns() {
            style.width = columns;
        }
        let writer: Box<dyn Write> = if style.color {
            Box::new(AutoStream::always(raw))
        } else {
            Box::new(raw)
        };
        Stream {
            writer: BufWriter::new(writer),
            error: None,
            style,
            is_terminal,
        }
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        if self.error.is_none() {
            self.error = self.writer.write_all(bytes.as_ref()).err();
        }
    }

    pub fn line(&mut self, text: impl AsRef<str>) {
        self.write(text.as_ref());
        self.write("\n");
    }

    pub fn say(&mut self, text: &Text) {
        self.line(printable(text.get(self.style.lang)));
    }

    /// Writes text that may hold colours of ours, which are dropped if the stream has none.
    pub fn styled(&mut self, text: &str) {
        if self.style.color {
            self.write(text);
        } else {
            self.write(anstream::adapter::strip_str(text).to_string());
        }
    }

    /// Writes one JSON document, and escapes the control characters that JSON itself lets through.
    pub fn json(&mut self, document: &serde_json::Value) {
        let mut text = String::new();
        for character in format!("{document:#}").chars() {
            if character == '\n' || printable_char(character) == character {
                text.push(character);
            } else {
                text += &format!("\\u{:04x}", u32::from(character));
            }
        }
        self.line(text);
    }

    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.style.color {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }

    /// The columns that prose and plots fill.
    pub fn page_width(&self) -> usize {
        if self.is_terminal {
            self.style.width.clamp(30, 100)
        } else {
            80
        }
    }

    pub fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.writer.flush().err();
        }
    }

    pub fn is_closed(&self) -> bool {
        self.error.is_some()
    }

    /// The error that lost output, unless the reader had merely seen enough.
    pub fn failure(&self) -> Option<&io::Error> {
        self.error
            .as_ref()
            .filter(|error| error.kind() != ErrorKind::BrokenPipe)
    }
}
