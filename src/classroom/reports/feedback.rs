//! The Markdown that a student is handed back.

use unicode_width::UnicodeWidthStr;

use super::{Row, pieces, score, sentence};
use crate::classroom::Finding;
use crate::diagnostic::render::one_line;
use crate::text::Lang;

pub fn markdown(row: Row, lang: Lang) -> String {
    let title = escaped(row.assignment.title.get(lang));
    let mut blocks = vec![format!("# {title}: {}", escaped(&row.student.name))];
    let total = score(Some(row.marks.total()), row.assignment.maximum(), lang);
    blocks.push(format!("**Total: {total}**"));
    if !row.marks.is_decided() {
        let warning = lang.pick(
            "This total is not final: it leaves out the exercises that your teacher will review.",
            "Este total no es definitivo: no cuenta los ejercicios que va a revisar tu docente.",
        );
        blocks.push(warning.to_owned());
    }
    blocks.extend(row.marks.remarks.iter().map(|remark| finding(remark, lang)));
    for (exercise, mark) in row.exercises() {
        let name = escaped(&exercise.name);
        let subject = exercise.subject.name();
        let score = score(mark.points, exercise.points, lang);
        blocks.push(format!("## {name} (`{subject}`): {score}"));
        if mark.is_right() {
            let praise = lang.pick(
                "Your answer passed every check.",
                "Tu respuesta pasó todas las pruebas.",
            );
            blocks.push(praise.to_owned());
        }
        blocks.extend(mark.findings.iter().map(|found| finding(found, lang)));
    }
    blocks.join("\n\n") + "\n"
}

fn finding(finding: &Finding, lang: Lang) -> String {
    let mut text = String::new();
    for (piece, is_code) in pieces(&sentence(finding.message.get(lang))) {
        if is_code && !piece.is_empty() {
            text += &format!("`{piece}`");
        } else {
            text += &escaped(piece);
        }
    }
    let evidence = finding.evidence(lang);
    let Some(width) = evidence.iter().map(|(label, _)| label.width()).max() else {
        return text;
    };
    // Nothing that a student writes can close an indented block, as it could a fence.
    text.push('\n');
    for (label, value) in evidence {
        let gap = " ".repeat(width - label.width());
        text += &format!("\n    {}", one_line(&format!("{label}{gap}  {value}")));
    }
    text
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '~' | '$' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
    }
    escaped
}
