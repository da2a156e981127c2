//! `report.html`: one page, with no script and no outside file.
//!
//! The page is [`opening`], a [`table_row`] for each student, [`middle`], a [`section`] for each
//! student, and [`CLOSING`].

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::statistics::Tally;
use super::{Row, Statistics, pieces, score, sentence};
use crate::classroom::{Assignment, Document, Finding, Mark, Marks, Points};
use crate::text::{Lang, printable, with_line_feeds};

const FAILURES_SHOWN: usize = 10;

/// Were a student's text ever to escape its quoting, the browser would still run and fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub const CLOSING: &str = "</main></body></html>\n";

pub fn opening(assignment: &Assignment, statistics: &Statistics, lang: Lang) -> String {
    let title = assignment.title.get(lang);
    let markup = html! {
        (DOCTYPE)
        (PreEscaped(lang.pick(r#"<html lang="en">"#, r#"<html lang="es">"#)))
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta http-equiv="Content-Security-Policy" content=(POLICY);
            title { (title) }
            style { (PreEscaped(include_str!("page.css"))) }
        }
        (PreEscaped("<body><main>"))
        h1 { (title) }
        (figures(assignment, statistics, lang))
        h2 { (lang.pick("Exercises", "Ejercicios")) }
        (exercises(assignment, statistics, lang))
        (failures(assignment, statistics, lang))
        h2 #marks { (lang.pick("Marks", "Notas")) }
        input #only-review type="checkbox";
        label for="only-review" {
            (lang.pick(" Only those to review", " Sólo las que hay que revisar"))
        }
        (PreEscaped(r#"<div class="wide"><table class="marks">"#))
        thead { tr {
            th { (lang.pick("Student", "Estudiante")) }
            th { "ID" }
            @for exercise in &assignment.exercises { th.number { (exercise.name) } }
            th.number { "Total" }
            th { (lang.pick("To review", "A revisar")) }
        } }
        (PreEscaped("<tbody>"))
    };
    markup.into_string()
}

pub fn middle(lang: Lang) -> String {
    let heading = lang.pick("Submissions", "Entregas");
    format!("</tbody></table></div><h2>{heading}</h2>")
}

fn figures(assignment: &Assignment, statistics: &Statistics, lang: Lang) -> Markup {
    html! {
        dl.figures {
            div { dt { (lang.pick("Submissions", "Entregas")) } dd { (statistics.students) } }
            div { dt { (lang.pick("To review", "A revisar")) } dd { (statistics.for_review) } }
            @if let Some(mean) = statistics.mean() {
                div {
                    dt { (lang.pick("Mean of the decided", "Promedio de las decididas")) }
                    dd { (score(Some(mean), assignment.maximum(), lang)) }
                }
            }
        }
    }
}

fn exercises(assignment: &Assignment, statistics: &Statistics, lang: Lang) -> Markup {
    let outcomes = |tally: &Tally| {
        [
            ("right", tally.right),
            ("partly", tally.partly),
            ("wrong", tally.wrong),
            ("review", tally.undecided),
        ]
    };
    let rows = assignment.exercises.iter().zip(&statistics.exercises);
    let headings = lang.pick(
        ["Points", "Full", "Partial", "Zero", "To review"],
        ["Puntos", "Completo", "Parcial", "Cero", "A revisar"],
    );
    html! {
        div.wide { table {
            thead { tr {
                th { (lang.pick("Exercise", "Ejercicio")) }
                @for heading in headings { th.number { (heading) } }
                th {}
            } }
            tbody { @for (exercise, tally) in rows {
                tr {
                    td { (exercise.name) " " code { (exercise.subject.name()) } }
                    td.number { (exercise.points.written(lang)) }
                    @for (_, count) in outcomes(tally) { td.number { (count) } }
                    td { div.bar { @for (class, count) in outcomes(tally) {
                        span class=(class) style={ "flex:" (count) } {}
                    } } }
                }
            } }
        } }
    }
}

fn failures(assignment: &Assignment, statistics: &Statistics, lang: Lang) -> Markup {
    let failures = statistics.commonest_failures(FAILURES_SHOWN);
    html! {
        @if !failures.is_empty() {
            h2 { (lang.pick("Commonest failures", "Fallas más comunes")) }
            div.wide { table {
                thead { tr {
                    th.number { (lang.pick("Students", "Estudiantes")) }
                    th { (lang.pick("Exercise", "Ejercicio")) }
                    th { (lang.pick("Kind", "Tipo")) }
                    th { (lang.pick("For example", "Por ejemplo")) }
                } }
                tbody { @for failure in failures {
                    tr {
                        td.number { (failure.students) }
                        td { (assignment.exercises[failure.exercise].name) }
                        td.kind { (failure.example.cause.name()) }
                        td {
                            @if let Some(example) = &failure.example.counterexample {
                                code { (printable(&example.call)) } br;
                            }
                            (prose(&sentence(failure.example.message.get(lang))))
                        }
                    }
                } }
            } }
        }
    }
}

/// `position` is the student's in the class, by which the row links to the section.
pub fn table_row(row: Row, position: usize, lang: Lang) -> String {
    let markup = html! {
        tr.settled[!row.marks.needs_review()] {
            td { a href={ "#s" (position) } { (printable(&row.student.name)) } }
            td { (row.student.id.as_deref().unwrap_or_default()) }
            @for mark in &row.marks.exercises {
                td class={ "number " (outcome(mark)) } {
                    (mark.points.map_or("?".to_owned(), |points| points.written(lang)))
                }
            }
            td.number.total { (row.marks.total().written(lang)) }
            td.reasons { (prose(&row.reasons_for_review(lang))) }
        }
    };
    markup.into_string()
}

pub fn section(row: Row, position: usize, documents: &[Document], lang: Lang) -> String {
    let markup = html! {
        section.settled[!row.marks.needs_review()] id={ "s" (position) } {
            header {
                h3 {
                    (printable(&row.student.name)) " "
                    small { (row.student.id.as_deref().unwrap_or_default()) }
                }
                strong { (score(Some(row.marks.total()), row.assignment.maximum(), lang)) }
                a href="#marks" { (lang.pick("↑ Marks", "↑ Notas")) }
            }
            @for remark in &row.marks.remarks { (finding(remark, lang)) }
            @for (exercise, mark) in row.exercises() {
                h4 {
                    (exercise.name) " " code { (exercise.subject.name()) } " "
                    span class={ "score " (outcome(mark)) } {
                        (score(mark.points, exercise.points, lang))
                    }
                }
                @for found in &mark.findings { (finding(found, lang)) }
            }
            @for document in documents { (listing(document, row.marks)) }
        }
    };
    markup.into_string()
}

fn outcome(mark: &Mark) -> &'static str {
    match mark.points {
        None => "review",
        Some(_) if mark.is_right() => "right",
        Some(Points::ZERO) => "wrong",
        Some(_) => "partly",
    }
}

fn finding(finding: &Finding, lang: Lang) -> Markup {
    html! {
        div class={ "finding is-" (finding.weight.name()) } {
            p { (prose(&sentence(finding.message.get(lang)))) }
            dl { @for (label, value) in finding.evidence(lang) {
                dt { (printable(&label)) }
                dd { code { (printable(value)) } }
            } }
            @if let Some(detail) = &finding.detail { p.detail { (prose(detail.get(lang))) } }
        }
    }
}

/// A document with numbered lines. It starts open if a person has to judge something in it.
fn listing(document: &Document, marks: &Marks) -> Markup {
    let mut lines = Vec::new();
    let mut is_open = false;
    for finding in marks.findings() {
        if let Some(place) = finding
            .place
            .as_ref()
            .filter(|place| place.file == document.name)
        {
            lines.push(place.line);
            is_open |= finding.needs_review();
        }
    }
    let text = with_line_feeds(&document.text);
    html! {
        details open[is_open] {
            summary { (printable(&document.name)) }
            pre { @for (line, number) in text.trim_end().lines().zip(1..) {
                span.cited[lines.contains(&number)] { (printable(line)) "\n" }
            } }
        }
    }
}

/// A message, whose backticks become code.
pub(super) fn prose(message: &str) -> Markup {
    html! {
        @for (piece, is_code) in pieces(&printable(message)) {
            @if is_code { code { (piece) } } @else { (piece) }
        }
    }
}
