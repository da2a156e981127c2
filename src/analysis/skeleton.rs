//! The skeleton of an `implement` block, written from its `spec`.

use super::Analysis;
use crate::check::{Program, RoutineId};
use crate::diagnostic::Fix;
use crate::syntax::ast::{File, RoutineDecl, Section, SectionKind};
use crate::syntax::{self, TokenKind};
use crate::text;
use crate::text::{Edit, FileId, Span, Text, count_line_ends, with_line_feeds};

const INDENT: &str = "    ";

impl Analysis {
    /// The fix that starts the implementation of the `spec` under the cursor, or that adds the
    /// operations that its `implement` block lacks. Otherwise, the reason why there is none.
    pub fn implementation_skeleton(&self, offset: u32) -> Result<Fix, Text> {
        let outside = || {
            text!(
                "put the cursor in a `spec` or in an `implement` block",
                "poné el cursor en un `spec` o en un bloque `implement`"
            )
        };
        let program = self.program().ok_or_else(outside)?;
        let file = program.file(FileId::MAIN).ok_or_else(outside)?;
        let block = Block::at(file, offset).ok_or_else(outside)?;
        match block.implementation() {
            Some(implementation) => complete(program, implementation),
            None => Ok(start(block)),
        }
    }
}

/// A `spec` or `implement` block of the main file.
#[derive(Clone, Copy)]
struct Block<'f> {
    file: &'f File,
    index: usize,
}

impl<'f> Block<'f> {
    fn at(file: &'f File, offset: u32) -> Option<Block<'f>> {
        let sections = &file.sections;
        let index = sections
            .iter()
            .rposition(|each| each.span.touches(offset))?;
        let block = Block { file, index };
        // A spec's span runs on over the routines that follow it.
        let mut routines = file.routines.iter();
        let is_in_another =
            routines.any(|decl| decl.section.is_none() && decl.span.touches(offset));
        (!is_in_another && !block.section().name.text.is_empty()).then_some(block)
    }

    fn section(self) -> &'f Section {
        &self.file.sections[self.index]
    }

    /// This block if it is an implementation, else the nearest that implements it.
    fn implementation(self) -> Option<Block<'f>> {
        let name = &self.section().name.text;
        let sections = self.file.sections.iter().enumerate();
        let (index, _) = sections
            .filter(|(_, each)| each.kind == SectionKind::Implement)
            .filter(|(_, each)| each.name.text.eq_ignore_ascii_case(name))
            .min_by_key(|&(index, _)| (index < self.index, index.abs_diff(self.index)))?;
        Some(Block { index, ..self })
    }

    fn routines(self) -> impl Iterator<Item = &'f RoutineDecl> {
        let routines = self.file.routines.iter();
        routines.filter(move |decl| decl.section == Some(self.index))
    }

    /// The end of the last line of the block's last member, or of the comments just below it.
    fn end_of_members(self) -> u32 {
        let source = &self.file.source;
        let types = self.file.types.iter();
        let types = types.filter(|decl| decl.section == Some(self.index));
        let spans = self.routines().map(|decl| decl.span);
        let last = spans.chain(types.map(|decl| decl.span)).max();
        let mut end = last.map_or_else(|| self.end_of_header(), |span| span.end);
        for comment in &self.file.comments {
            if let Some(gap) = source.text.get(end as usize..comment.start as usize)
                && gap.trim().is_empty()
                && count_line_ends(gap) <= 1
            {
                end = comment.end;
            }
        }
        end
    }

    fn end_of_header(self) -> u32 {
        let source = &self.file.source;
        let line = source.line_range(source.lines.line_of(self.section().span.start));
        (line.start + source.text[line].trim_end().len()) as u32
    }

    /// The tokens from the last member to the end of the block, without comments.
    fn tail(self) -> Vec<TokenKind> {
        let rest = self.end_of_members() as usize..self.section().span.end as usize;
        let tokens = syntax::tokenize(self.file.source.text.get(rest).unwrap_or_default());
        let kinds = tokens.into_iter().map(|token| token.kind);
        kinds
            .filter(|kind| !matches!(kind, TokenKind::Comment | TokenKind::EndOfText))
            .collect()
    }

    /// `Stack of T`
    fn head(self) -> String {
        let section = self.section();
        let parameters = section.parameters.iter().map(|name| name.text.as_str());
        match parameters.collect::<Vec<_>>()[..] {
            [] => section.name.text.to_string(),
            [only] => format!("{} of {only}", section.name.text),
            ref several => format!("{} of ({})", section.name.text, several.join(", ")),
        }
    }

    /// A first representation, unless the file declares the type. It uses every type parameter.
    fn representation(self) -> Option<String> {
        let section = self.section();
        let mut types = self.file.types.iter();
        if types.any(|decl| decl.name.text.eq_ignore_ascii_case(&section.name.text)) {
            return None;
        }
        let mut fields = String::new();
        for parameter in &section.parameters {
            let ty = &parameter.text;
            fields += &format!("{INDENT}{}: {ty}\n", ty.to_lowercase());
        }
        if fields.is_empty() {
            fields = format!("{INDENT}value: int\n");
        }
        Some(format!("type {} = tuple\n{fields}end tuple", self.head()))
    }

    /// An edit that adds `paragraphs` at `offset`, each after a blank line.
    fn insertion(self, offset: u32, paragraphs: &[String]) -> Edit {
        let source = &self.file.source;
        let text = format!("\n\n{}", paragraphs.join("\n\n"));
        let at = Span::new(FileId::MAIN, offset, offset);
        Edit::replace(at, text.replace('\n', source.line_ending()))
    }
}

/// The routine that `header`, a spec's text, asks for, with its body still to be written.
fn unfinished_routine(header: &str, decl: &RoutineDecl) -> String {
    let header = with_line_feeds(header);
    format!("{header}\n{INDENT}...\nend {}", decl.kind.keyword())
}

fn start(spec: Block) -> Fix {
    let mut paragraphs = vec![format!("implement {} where", spec.head())];
    paragraphs.extend(spec.representation());
    for decl in spec.routines() {
        paragraphs.push(unfinished_routine(
            spec.file.source.slice(decl.header),
            decl,
        ));
    }
    // The closer keeps the declarations that follow the spec out of the new block.
    let tail = spec.tail();
    if !tail.is_empty() {
        paragraphs.push("end implement".to_owned());
    }
    let offset = if tail.last() == Some(&TokenKind::EndSpec) {
        spec.section().span.end
    } else {
        spec.end_of_members()
    };
    let name = &spec.section().name.text;
    Fix {
        title: text!(
            "write the skeleton of `implement {name}`",
            "escribir el esqueleto de `implement {name}`"
        ),
        edits: vec![spec.insertion(offset, &paragraphs)],
        safe: false,
    }
}

fn complete(program: &Program, implementation: Block) -> Result<Fix, Text> {
    let section = implementation.section();
    let name = &section.name.text;
    let missing = program.missing_operations(section);
    if missing.is_empty() {
        return Err(text!(
            "`implement {name}` lacks no operation of a `spec`",
            "a `implement {name}` no le falta ninguna operación de un `spec`"
        ));
    }
    let operation = |&id: &RoutineId| {
        let decl = program.declaration(id)?;
        Some(unfinished_routine(program.sources.slice(decl.header), decl))
    };
    let mut paragraphs = Vec::from_iter(implementation.representation());
    paragraphs.extend(missing.iter().filter_map(operation));
    Ok(Fix {
        title: text!(
            "write the operations that `implement {name}` lacks",
            "escribir las operaciones que le faltan a `implement {name}`"
        ),
        edits: vec![implementation.insertion(implementation.end_of_members(), &paragraphs)],
        safe: false,
    })
}
