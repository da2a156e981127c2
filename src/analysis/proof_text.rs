//! A derivation of any language written out: as an indented tree, or as a LaTeX document.

use crate::diagnostic::derivation::Derivation;
use crate::text::{Lang, printable};

/// The conclusion first, and each premise under the step that it supports.
pub fn derivation_text(derivation: &Derivation, lang: Lang) -> String {
    let mut out = String::new();
    write_step(derivation, lang, "", "", &mut out);
    printable(&out).into_owned()
}

fn write_step(step: &Derivation, lang: Lang, first_prefix: &str, prefix: &str, out: &mut String) {
    let mark = if step.failure.is_some() { "✖ " } else { "" };
    *out += &format!(
        "{first_prefix}{mark}{}    [{}]\n",
        step.judgement,
        step.rule.get(lang)
    );
    let rail = if step.premises.is_empty() {
        "  "
    } else {
        "│ "
    };
    step.notes
        .iter()
        .for_each(|note| *out += &format!("{prefix}{rail} {}\n", note.get(lang)));
    step.failure.iter().for_each(|reason| {
        *out += &format!(
            "{prefix}{rail} {}: {}\n",
            lang.pick("fails", "falla"),
            reason.get(lang)
        )
    });
    for (nth, premise) in step.premises.iter().enumerate() {
        let (branch, below) = if nth + 1 == step.premises.len() {
            ("└─ ", "   ")
        } else {
            ("├─ ", "│  ")
        };
        write_step(
            premise,
            lang,
            &format!("{prefix}{branch}"),
            &format!("{prefix}{below}"),
            out,
        );
    }
}

/// A tree wider than this many characters is set in parts, each named and shown on its own.
const WIDEST_TREE: usize = 150;
const MOST_PREMISES_IN_A_ROW: usize = 8;

/// A whole document that needs only `amsmath`, `amssymb` and `graphicx`.
pub fn derivation_latex(derivation: &Derivation, lang: Lang) -> String {
    let mut parts = Vec::new();
    let (whole, _) = latex_tree(derivation, lang, &mut parts);
    let named = parts
        .iter()
        .zip(1..)
        .map(|(tree, number): (&String, usize)| format!("\\mathcal{{D}}_{{{number}}} = {tree}"));
    let trees: String = std::iter::once(whole)
        .chain(named)
        .map(|tree| format!("\\derivation{{{tree}}}\n"))
        .collect();
    format!(
        "\\documentclass{{article}}\n\\usepackage[utf8]{{inputenc}}\n\\usepackage{{amsmath,amssymb,graphicx}}\n\
         \\newsavebox{{\\tree}}\n\
         \\newcommand{{\\derivation}}[1]{{\\sbox{{\\tree}}{{$\\displaystyle #1$}}\\par\\bigskip\\noindent\n  \
         \\ifdim\\wd\\tree>\\linewidth\\resizebox{{\\linewidth}}{{!}}{{\\usebox{{\\tree}}}}\\else\\usebox{{\\tree}}\\fi\\par}}\n\
         \\begin{{document}}\n{trees}\\end{{document}}\n"
    )
}

/// The formula of a step, and its width in characters.
fn latex_tree(step: &Derivation, lang: Lang, parts: &mut Vec<String>) -> (String, usize) {
    let mut premises: Vec<(String, usize)> = step
        .premises
        .iter()
        .map(|premise| latex_tree(premise, lang, parts))
        .collect();
    let label_width = step.rule.get(lang).chars().count();
    if label_width + premises.iter().map(|(_, width)| width).sum::<usize>() > WIDEST_TREE {
        for premise in &mut premises {
            parts.push(std::mem::take(&mut premise.0));
            *premise = (format!("\\mathcal{{D}}_{{{}}}", parts.len()), 4);
        }
    }
    let remarks: Vec<&str> = step
        .notes
        .iter()
        .chain(&step.failure)
        .map(|remark| remark.get(lang))
        .collect();
    let widths = remarks
        .iter()
        .copied()
        .chain([step.judgement.as_str()])
        .map(|line| line.chars().count());
    let width = label_width
        + widths
            .chain([premises.iter().map(|(_, width)| width).sum()])
            .max()
            .unwrap_or(0);
    let row = |row: &[(String, usize)]| {
        row.iter()
            .map(|(tree, _)| tree.as_str())
            .collect::<Vec<&str>>()
            .join("\\qquad ")
    };
    let rows: Vec<String> = remarks
        .into_iter()
        .map(latex_text)
        .chain(premises.chunks(MOST_PREMISES_IN_A_ROW).map(row))
        .collect();
    let mark = if step.failure.is_some() {
        "\\;\\boxtimes"
    } else {
        ""
    };
    let (above, below, rule) = (
        rows.join("\\\\\n"),
        latex_text(&step.judgement),
        latex_text(step.rule.get(lang)),
    );
    (
        format!(
            "\\dfrac{{\\begin{{array}}[b]{{c}}{above}\\end{{array}}}}\n{{{below}{mark}}}\\,{{\\scriptstyle {rule}}}"
        ),
        width,
    )
}

const SYMBOLS: [(char, &str); 53] = [
    ('π', "\\pi"),
    ('δ', "\\delta"),
    ('λ', "\\lambda"),
    ('μ', "\\mu"),
    ('Γ', "\\Gamma"),
    ('Δ', "\\Delta"),
    ('σ', "\\sigma"),
    ('θ', "\\theta"),
    ('τ', "\\tau"),
    ('ρ', "\\rho"),
    ('χ', "\\chi"),
    ('α', "\\alpha"),
    ('β', "\\beta"),
    ('ε', "\\varepsilon"),
    ('⊢', "\\vdash"),
    ('↦', "\\mapsto"),
    ('→', "\\to"),
    ('⇒', "\\Rightarrow"),
    ('⇔', "\\Leftrightarrow"),
    ('≤', "\\le"),
    ('≥', "\\ge"),
    ('≠', "\\ne"),
    ('∧', "\\land"),
    ('∨', "\\lor"),
    ('¬', "\\lnot"),
    ('∞', "\\infty"),
    ('∈', "\\in"),
    ('∉', "\\notin"),
    ('∅', "\\emptyset"),
    ('∪', "\\cup"),
    ('∘', "\\circ"),
    ('⊥', "\\bot"),
    ('⊤', "\\top"),
    ('⊑', "\\sqsubseteq"),
    ('⊆', "\\subseteq"),
    ('≼', "\\preceq"),
    ('⪯', "\\preceq"),
    ('∀', "\\forall"),
    ('∃', "\\exists"),
    ('×', "\\times"),
    ('·', "\\cdot"),
    ('÷', "\\div"),
    ('−', "-"),
    ('≔', ":="),
    ('⋆', "\\star"),
    ('∗', "*"),
    ('…', "\\ldots"),
    ('⟨', "\\langle"),
    ('⟩', "\\rangle"),
    ('~', "\\sim"),
    ('∇', "\\nabla"),
    ('□', "\\square"),
    ('§', "\\S"),
];

/// Any text, in typewriter type and safe inside a formula.
fn latex_text(text: &str) -> String {
    let escape = |character: char| match SYMBOLS.iter().find(|(symbol, _)| *symbol == character) {
        Some((_, command)) => format!("\\ensuremath{{{command}}}"),
        None if "\\{}$&#^_%".contains(character) => format!("\\symbol{{{}}}", u32::from(character)),
        None if character == '`' => String::new(),
        None if character.is_ascii_graphic() || " áéíóúüñÁÉÍÓÚÜÑ¿¡".contains(character) => {
            character.to_string()
        }
        None => format!("<U+{:04X}>", u32::from(character)),
    };
    format!(
        "\\text{{\\texttt{{{}}}}}",
        text.chars().map(escape).collect::<String>()
    )
}
