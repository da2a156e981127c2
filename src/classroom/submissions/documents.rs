//! The text of web pages and of Word and LibreOffice documents, a line for each paragraph.

use html5gum::{DefaultEmitter, Token, Tokenizer};
use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::text::Text;

const HTML_BLOCKS: [&str; 14] = [
    "p",
    "div",
    "pre",
    "li",
    "tr",
    "table",
    "blockquote",
    "hr",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
];
const HTML_UNSHOWN: [&str; 3] = ["script", "style", "title"];

/// A longer run of spaces is no indentation, and could fill the memory.
const MAX_SPACES: usize = 100;

#[derive(Default)]
pub struct Extracted {
    pub text: String,
    pub has_pictures: bool,
}

impl Extracted {
    fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }
}

pub fn is_html(extension: &str, text: &str) -> bool {
    let start: String = text.trim_start().chars().take(14).collect();
    let start = start.to_lowercase();
    ["html", "htm", "xhtml"].contains(&extension)
        || start.starts_with("<html")
        || start == "<!doctype html"
}

/// Line ends in the page's source are kept, since pasted code may have no others.
pub fn from_html(html: &str) -> Extracted {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut extracted = Extracted::default();
    let mut is_shown = true;
    let mut follows_break = false;
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        let (name, opens) = match &token {
            Token::StartTag(tag) => (String::from_utf8_lossy(&tag.name), true),
            Token::EndTag(tag) => (String::from_utf8_lossy(&tag.name), false),
            Token::String(text) if is_shown => {
                let text = String::from_utf8_lossy(text).replace('\u{a0}', " ");
                let repeated_break = text.strip_prefix('\n').filter(|_| follows_break);
                extracted.text.push_str(repeated_break.unwrap_or(&text));
                follows_break = false;
                continue;
            }
            _ => continue,
        };
        match name.as_ref() {
            "br" => extracted.text.push('\n'),
            "img" => extracted.has_pictures = true,
            "td" | "th" if !opens => extracted.text.push(' '),
            "sup" => extracted.text.push_str(if opens { "^(" } else { ")" }),
            name if HTML_BLOCKS.contains(&name) => extracted.end_line(),
            name if HTML_UNSHOWN.contains(&name) => is_shown = !opens,
            _ => {}
        }
        follows_break = extracted.text.ends_with('\n');
    }
    extracted
}

/// The elements that matter in an office format.
pub struct OfficeFormat {
    /// The archive's entry that has the text.
    entry: &'static str,
    /// The elements whose characters are the text.
    text: &'static [&'static str],
    paragraphs: &'static [&'static str],
    line_breaks: &'static [&'static str],
    tab: &'static str,
    pictures: &'static [&'static str],
    /// Comments, deleted text, settings and second copies.
    unshown: &'static [&'static str],
}

const WORD: OfficeFormat = OfficeFormat {
    entry: "word/document.xml",
    text: &["t"],
    paragraphs: &["p"],
    line_breaks: &["br", "cr"],
    tab: "tab",
    pictures: &["blip", "imagedata"],
    unshown: &["pPr", "del", "moveFrom", "Fallback"],
};

const OPEN_DOCUMENT: OfficeFormat = OfficeFormat {
    entry: "content.xml",
    text: &["p", "h"],
    paragraphs: &["p", "h"],
    line_breaks: &["line-break"],
    tab: "tab",
    pictures: &["image"],
    unshown: &["annotation", "tracked-changes", "note"],
};

/// If these are the paths of an office document, the position of its text and its format.
pub fn office_text(paths: &[String]) -> Option<(usize, &'static OfficeFormat)> {
    [&WORD, &OPEN_DOCUMENT].into_iter().find_map(|format| {
        let position = paths.iter().position(|path| path == format.entry)?;
        Some((position, format))
    })
}

pub fn from_office(xml: &str, format: &OfficeFormat) -> Result<Extracted, Text> {
    let broken = |_| Text::fixed("it is a broken document", "es un documento dañado");
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut extracted = Extracted::default();
    let mut open_texts = 0_usize;
    loop {
        match reader.read_event().map_err(broken)? {
            Event::Start(element) => {
                let name = element.local_name().into_inner();
                if format.unshown.contains(&name) {
                    reader.read_to_end(element.name()).map_err(broken)?;
                }
                open_texts += usize::from(format.text.contains(&name));
                extracted.has_pictures |= format.pictures.contains(&name);
                extracted.text += &stands_for(&element, format);
            }
            Event::End(element) => {
                let name = element.local_name().into_inner();
                open_texts = open_texts.saturating_sub(usize::from(format.text.contains(&name)));
                if format.paragraphs.contains(&name) {
                    extracted.text.push('\n');
                }
            }
            Event::Text(text) if open_texts > 0 => extracted.text += &text.xml10_content(),
            Event::CData(text) if open_texts > 0 => extracted.text += &text.xml10_content(),
            Event::GeneralRef(entity) if open_texts > 0 => extracted.text.extend(resolve(&entity)),
            Event::Eof => return Ok(extracted),
            _ => {}
        }
    }
}

/// The characters that an empty element is written in place of.
fn stands_for(element: &BytesStart, format: &OfficeFormat) -> String {
    let attribute = |name: &str| {
        let mut attributes = element.attributes().flatten();
        let found = attributes.find(|found| found.key.local_name().into_inner() == name)?;
        Some(found.value.into_owned())
    };
    match element.local_name().into_inner() {
        name if format.line_breaks.contains(&name) => "\n".to_owned(),
        name if name == format.tab => "\t".to_owned(),
        "noBreakHyphen" => "-".to_owned(),
        "s" => {
            let count = attribute("c").and_then(|count| count.parse().ok());
            " ".repeat(count.unwrap_or(1).min(MAX_SPACES))
        }
        // Word turns a typed `-->` into an arrow of the Wingdings font. Any other symbol must not
        // vanish, since the code might still run without it.
        "sym" if attribute("char").as_deref() == Some("F0E0") => "->".to_owned(),
        "sym" => char::REPLACEMENT_CHARACTER.to_string(),
        _ => String::new(),
    }
}

fn resolve(entity: &BytesRef) -> Option<char> {
    match entity.resolve_char_ref() {
        Ok(Some(character)) => Some(character),
        _ => resolve_xml_entity(entity)?.chars().next(),
    }
}
