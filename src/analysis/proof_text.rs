//! A derivation of any language as an indented tree.

use crate::diagnostic::derivation::Derivation;
use crate::text::{Lang, printable};

/// The conclusion comes first, and each premise goes under the step that it supports.
pub fn derivation_text(derivation: &Derivation, lang: Lang) -> String {
    let mut out = String::new();
    write_step(derivation, lang, "", &mut out);
    printable(&out).into_owned()
}

/// The step's first line is already indented; `margin` goes before each of its other lines.
fn write_step(step: &Derivation, lang: Lang, margin: &str, out: &mut String) {
    if step.failure.is_some() {
        *out += "✖ ";
    }
    *out += &format!("{}    [{}]\n", step.judgement, step.rule.get(lang));
    let rail = if step.premises.is_empty() {
        "  "
    } else {
        "│ "
    };
    for note in &step.notes {
        *out += &format!("{margin}{rail} {}\n", note.get(lang));
    }
    if let Some(reason) = &step.failure {
        let label = lang.pick("fails", "falla");
        *out += &format!("{margin}{rail} {label}: {}\n", reason.get(lang));
    }
    for (index, premise) in step.premises.iter().enumerate() {
        let is_last = index + 1 == step.premises.len();
        *out += margin;
        *out += if is_last { "└─ " } else { "├─ " };
        let rail = if is_last { "   " } else { "│  " };
        write_step(premise, lang, &format!("{margin}{rail}"), out);
    }
}
