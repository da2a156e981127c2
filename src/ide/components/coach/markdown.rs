//! Markdown as styled lines, a paragraph to a line.

use std::mem;

use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use ratatui::style::Modifier;
use ratatui::text::Line;

use crate::editor::Language;
use crate::ide::paint::{Look, report};
use crate::ide::theme::Role;

struct Writer<'l> {
    look: Look<'l>,
    lines: Vec<Line<'static>>,
    line: Line<'static>,
    role: Role,
    is_bold: bool,
    /// For each open list, the number of its next item if it has numbers.
    lists: Vec<Option<u64>>,
    /// The text of the open block of code.
    code: Option<String>,
}

pub fn lines(markdown: &str, look: Look) -> Vec<Line<'static>> {
    let mut writer = Writer {
        look,
        lines: Vec::new(),
        line: Line::default(),
        role: Role::Text,
        is_bold: false,
        lists: Vec::new(),
        code: None,
    };
    for event in Parser::new(markdown) {
        writer.take(event);
    }
    writer.end_block();
    writer.lines.pop();
    writer.lines
}

impl Writer<'_> {
    fn take(&mut self, event: Event) {
        match event {
            Event::Text(text) | Event::InlineHtml(text) | Event::Html(text) => match &mut self.code
            {
                Some(code) => code.push_str(&text),
                None => self.write(text.trim_end_matches('\n'), self.role),
            },
            Event::Code(text) => self.write(&text, Role::Code),
            Event::SoftBreak => self.write(" ", self.role),
            Event::HardBreak | Event::End(TagEnd::Item) => self.end_line(),
            Event::Start(Tag::Heading { .. }) => self.role = Role::Heading,
            Event::Start(Tag::Strong | Tag::Emphasis) => self.is_bold = true,
            Event::End(TagEnd::Strong | TagEnd::Emphasis) => self.is_bold = false,
            Event::Start(Tag::CodeBlock(_)) => self.code = Some(String::new()),
            Event::Start(Tag::List(first)) => {
                self.end_line();
                self.lists.push(first);
            }
            Event::Start(Tag::Item) => self.start_item(),
            Event::End(TagEnd::List(_)) => {
                self.lists.pop();
                self.end_block();
            }
            Event::End(TagEnd::CodeBlock) => {
                self.end_line();
                let code = self.code.take().unwrap_or_default();
                self.lines
                    .extend(report::code(&code, Language::default(), "", self.look));
                self.end_block();
            }
            Event::End(TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::HtmlBlock) => {
                self.end_block()
            }
            _ => {}
        }
    }

    fn write(&mut self, text: &str, role: Role) {
        let mut span = self.look.span(text, role);
        if self.is_bold {
            span.style = span.style.add_modifier(Modifier::BOLD);
        }
        self.line.push_span(span);
    }

    fn start_item(&mut self) {
        let indent = "  ".repeat(self.lists.len().saturating_sub(1));
        let mark = match self.lists.last_mut() {
            Some(Some(number)) => format!("{}.", mem::replace(number, *number + 1)),
            _ => "•".to_owned(),
        };
        self.write(&format!("{indent}{mark} "), Role::Accent);
    }

    fn end_line(&mut self) {
        if !self.line.spans.is_empty() {
            self.lines.push(mem::take(&mut self.line));
        }
    }

    fn end_block(&mut self) {
        self.end_line();
        self.role = Role::Text;
        if self.lines.last().is_some_and(|line| !line.spans.is_empty()) {
            self.lines.push(Line::default());
        }
    }
}
