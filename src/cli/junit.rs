//! Writes JUnit XML, whatever the cases are.

use std::io;
use std::path::{Component, Path};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use crate::diagnostic::render;
use crate::text::printable;

pub struct Junit {
    xml: Writer<Vec<u8>>,
}

impl Junit {
    /// The document that `write` makes.
    pub fn document(write: impl FnOnce(&mut Junit) -> io::Result<()>) -> String {
        let mut junit = Junit {
            xml: Writer::new_with_indent(Vec::new(), b' ', 2),
        };
        let declaration = BytesDecl::new("1.0", Some("UTF-8"), None);
        let declared = junit.xml.write_event(Event::Decl(declaration));
        declared
            .and_then(|()| write(&mut junit))
            .expect("writing to memory cannot fail");
        String::from_utf8_lossy(&junit.xml.into_inner()).into_owned()
    }

    pub fn open_counted(
        &mut self,
        tag: &str,
        name: &str,
        counts: &[(&str, usize)],
    ) -> io::Result<()> {
        let numbers: Vec<String> = counts.iter().map(|(_, count)| count.to_string()).collect();
        let mut attributes = vec![("name", name)];
        for (&(label, _), number) in counts.iter().zip(&numbers) {
            attributes.push((label, number));
        }
        self.open(tag, &attributes)
    }

    pub fn open_case(&mut self, file: &str, name: &str) -> io::Result<()> {
        let attributes = [
            ("name", name),
            ("classname", &class_name(file)),
            ("file", file),
        ];
        self.open("testcase", &attributes)
    }

    pub fn element(
        &mut self,
        tag: &str,
        attributes: &[(&str, &str)],
        text: &str,
    ) -> io::Result<()> {
        self.open(tag, attributes)?;
        self.xml
            .write_event(Event::Text(BytesText::new(&legal(text))))?;
        self.close(tag)
    }

    fn open(&mut self, tag: &str, attributes: &[(&str, &str)]) -> io::Result<()> {
        let mut start = BytesStart::new(tag);
        for &(name, value) in attributes {
            start.push_attribute((name, legal(&render::one_line(value)).as_str()));
        }
        self.xml.write_event(Event::Start(start))
    }

    pub fn close(&mut self, tag: &str) -> io::Result<()> {
        self.xml.write_event(Event::End(BytesEnd::new(tag)))
    }
}

/// Readers take a class name for a Java one, whose parts are between dots: `class/ana.dd` becomes
/// `class.ana`.
fn class_name(file: &str) -> String {
    let mut parts = Vec::new();
    for component in Path::new(file).with_extension("").components() {
        if let Component::Normal(part) = component {
            parts.push(part.to_string_lossy().replace('.', "_"));
        }
    }
    parts.join(".")
}

/// XML has no way to write most control characters, nor U+FFFE and U+FFFF.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
