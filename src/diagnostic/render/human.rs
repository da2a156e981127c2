//! Diagnostics for people: the source with its labels, then help, then each fix as a change.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer, Snippet};

use super::excerpt::{Excerpt, fits, marked_part, shown};
use super::one_line;
use crate::diagnostic::{Diagnostic, Fix, Severity};
use crate::text::{Edit, Lang, SourceFile, Sources, Span, Text, printable};

/// A message quotes names and values, which can be of any length.
const LONGEST_MESSAGE: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub lang: Lang,
    pub color: bool,
    /// The columns of the screen; longer source lines are trimmed around what is marked.
    pub width: usize,
}

impl Style {
    /// The style for a file or a pipe.
    pub fn plain(lang: Lang) -> Style {
        Style {
            lang,
            color: false,
            width: 140,
        }
    }
}

/// The diagnostic on several lines, with no final line end.
pub fn human(diagnostic: &Diagnostic, sources: &Sources, style: Style) -> String {
    let lang = style.lang;
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING.with_name(lang.pick("warning", "advertencia")),
    };
    let title = level
        .primary_title(one_line(&wording(&diagnostic.message, lang)))
        .id(diagnostic.code.name());
    let help = diagnostic
        .help
        .iter()
        .map(|help| help_level(lang).message(wording(help, lang).replace('\t', " ")));
    let snippets = clusters(diagnostic, sources)
        .into_iter()
        .flat_map(|cluster| cluster.elements(lang));
    let mut report = vec![Group::with_title(title).elements(snippets).elements(help)];
    for fix in &diagnostic.fixes {
        report.push(fix_group(fix, sources, lang));
    }
    let renderer = if style.color {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    renderer.term_width(style.width.max(40)).render(&report)
}

fn help_level(lang: Lang) -> Level<'static> {
    Level::HELP.with_name(lang.pick("help", "ayuda"))
}

fn wording(text: &Text, lang: Lang) -> String {
    let whole = text.get(lang);
    let kept = &whole[..whole.floor_char_boundary(LONGEST_MESSAGE)];
    let ellipsis = if kept.len() < whole.len() { "…" } else { "" };
    format!("{}{ellipsis}", printable(kept))
}

/// Marks that lie close enough to share an excerpt. Only the diagnostic's own place has no label.
struct Cluster<'d> {
    file: &'d SourceFile,
    extent: Span,
    marks: Vec<(Span, Option<&'d Text>)>,
}

fn clusters<'d>(diagnostic: &'d Diagnostic, sources: &'d Sources) -> Vec<Cluster<'d>> {
    let related = diagnostic
        .related
        .iter()
        .map(|label| (label.span, Some(&label.message)));
    let mut clusters: Vec<Cluster> = Vec::new();
    for (span, label) in std::iter::once((diagnostic.span, None)).chain(related) {
        let Some(file) = sources.get(span.file) else {
            continue;
        };
        let span = marked_part(file, span);
        let has_room =
            |cluster: &Cluster| cluster.file.id == span.file && fits(cluster.extent.to(span));
        match clusters.iter_mut().find(|cluster| has_room(cluster)) {
            Some(cluster) => {
                cluster.extent = cluster.extent.to(span);
                cluster.marks.push((span, label));
            }
            None => clusters.push(Cluster {
                file,
                extent: span,
                marks: vec![(span, label)],
            }),
        }
    }
    clusters
}

impl Cluster<'_> {
    fn elements(&self, lang: Lang) -> Vec<Element<'static>> {
        let excerpt = Excerpt::around(self.file, self.extent);
        let annotations = self.marks.iter().map(|&(span, label)| match label {
            Some(label) => AnnotationKind::Context
                .span(excerpt.range(span))
                .label(one_line(&wording(label, lang))),
            None => AnnotationKind::Primary.span(excerpt.range(span)),
        });
        let snippet = Snippet::source(excerpt.text())
            .line_start(excerpt.first_line())
            .annotations(annotations);
        let path = one_line(&self.file.name);
        if !excerpt.starts_late() {
            return vec![snippet.path(path).into()];
        }
        // The renderer would count columns from the start of the excerpt.
        let position = self.file.position(self.marks[0].0.start);
        let origin = Origin::path(path)
            .line(position.line as usize + 1)
            .char_column(position.column as usize + 1);
        vec![origin.into(), snippet.into()]
    }
}

/// The fix's title and, if it is a small change to one file, the changed lines.
fn fix_group(fix: &Fix, sources: &Sources, lang: Lang) -> Group<'static> {
    let title = one_line(&wording(&fix.title, lang));
    let group = Group::with_title(help_level(lang).secondary_title(title));
    let Some(extent) = fix.edits.iter().map(|edit| edit.span).reduce(Span::to) else {
        return group;
    };
    let is_small =
        |edit: &Edit| edit.span.file == extent.file && edit.text.len() <= LONGEST_MESSAGE;
    if !fits(extent) || !fix.edits.iter().all(is_small) {
        return group;
    }
    let Some(file) = sources.get(extent.file) else {
        return group;
    };
    let excerpt = Excerpt::around(file, extent);
    let patches = fix
        .edits
        .iter()
        .map(|edit| Patch::new(excerpt.range(edit.span), shown(&edit.text)));
    group.element(
        Snippet::source(excerpt.text())
            .line_start(excerpt.first_line())
            .patches(patches),
    )
}
