//! Derivations of any language as a LaTeX document.

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::derivation::Derivation;
use crate::text::Lang;

/// A tree wider than this many characters is set in parts, each named and shown on its own.
const WIDEST_TREE: usize = 150;
const MOST_PREMISES_IN_A_ROW: usize = 8;
const PART_NAME_WIDTH: usize = 4;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[utf8]{inputenc}
\usepackage{amsmath,amssymb,graphicx}
\newsavebox{\tree}
\newcommand{\derivation}[1]{\sbox{\tree}{$\displaystyle #1$}\par\bigskip\noindent
  \ifdim\wd\tree>\linewidth\resizebox{\linewidth}{!}{\usebox{\tree}}\else\usebox{\tree}\fi\par}
";

pub fn derivation_latex(derivation: &Derivation, lang: Lang) -> String {
    latex_document([derivation], lang)
}

/// A whole document that needs only `amsmath`, `amssymb` and `graphicx`.
pub fn latex_document<'d>(
    derivations: impl IntoIterator<Item = &'d Derivation>,
    lang: Lang,
) -> String {
    let mut typesetter = Typesetter {
        lang,
        parts: Vec::new(),
    };
    let mut body = String::new();
    for derivation in derivations {
        let earlier_parts = typesetter.parts.len();
        let whole = typesetter.tree(derivation).latex;
        for formula in [&whole]
            .into_iter()
            .chain(&typesetter.parts[earlier_parts..])
        {
            body += &format!("\\derivation{{{formula}}}\n");
        }
    }
    format!("{PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n")
}

struct Formula {
    latex: String,
    /// An estimate, in characters.
    width: usize,
}

struct Typesetter {
    lang: Lang,
    /// The definitions of the subtrees that are set apart.
    parts: Vec<String>,
}

impl Typesetter {
    fn tree(&mut self, step: &Derivation) -> Formula {
        let rule = step.rule.get(self.lang);
        let mut premises: Vec<Formula> = step.premises.iter().map(|each| self.tree(each)).collect();
        if rule.chars().count() + total_width(&premises) > WIDEST_TREE {
            premises = premises.iter().map(|each| self.set_apart(each)).collect();
        }

        let mut width = total_width(&premises).max(step.judgement.chars().count());
        let mut rows = Vec::new();
        for remark in step.notes.iter().chain(&step.failure) {
            let remark = remark.get(self.lang);
            width = width.max(remark.chars().count());
            rows.push(typewriter(remark));
        }
        for row in premises.chunks(MOST_PREMISES_IN_A_ROW) {
            let formulas: Vec<&str> = row.iter().map(|each| each.latex.as_str()).collect();
            rows.push(formulas.join("\\qquad "));
        }

        let above = format!(
            "\\begin{{array}}[b]{{c}}{}\\end{{array}}",
            rows.join("\\\\\n")
        );
        let mut below = typewriter(&step.judgement);
        if step.failure.is_some() {
            below += "\\;\\boxtimes";
        }
        let label = typewriter(rule);
        Formula {
            latex: format!("\\dfrac{{{above}}}\n{{{below}}}\\,{{\\scriptstyle {label}}}"),
            width: rule.chars().count() + width,
        }
    }

    /// Defines a name for a subtree, and gives that name.
    fn set_apart(&mut self, subtree: &Formula) -> Formula {
        let name = format!("\\mathcal{{D}}_{{{}}}", self.parts.len() + 1);
        self.parts.push(format!("{name} = {}", subtree.latex));
        Formula {
            latex: name,
            width: PART_NAME_WIDTH,
        }
    }
}

fn total_width(formulas: &[Formula]) -> usize {
    formulas.iter().map(|formula| formula.width).sum()
}

/// Any text, in typewriter type and safe inside a formula.
fn typewriter(text: &str) -> String {
    format!("\\text{{\\texttt{{{}}}}}", escape_latex(text))
}

/// Any text, made safe for typewriter type.
pub fn escape_latex(text: &str) -> String {
    text.chars().map(escape).collect()
}

fn escape(character: char) -> String {
    let code = u32::from(character);
    if let Some((_, command)) = SYMBOLS.iter().find(|(symbol, _)| *symbol == character) {
        format!("\\ensuremath{{{command}}}")
    } else if "\\{}$&#^_%".contains(character) {
        format!("\\symbol{{{code}}}")
    } else if character == '`' {
        String::new()
    } else if character.is_ascii_graphic() || " áéíóúüñÁÉÍÓÚÜÑ¿¡".contains(character)
    {
        character.to_string()
    } else if let Some(plain) = character.nfkc().next().filter(char::is_ascii_alphanumeric) {
        // The letters and digits of subscripts and superscripts.
        let place = if SUPERSCRIPTS.contains(character) {
            '^'
        } else {
            '_'
        };
        format!("\\ensuremath{{{{}}{place}{plain}}}")
    } else {
        format!("<U+{code:04X}>")
    }
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ⁱⁿᵏᵐºª";

const SYMBOLS: &[(char, &str)] = &[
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
    ('φ', "\\phi"),
    ('∩', "\\cap"),
    ('χ', "\\chi"),
    ('α', "\\alpha"),
    ('β', "\\beta"),
    ('ε', "\\varepsilon"),
    ('⊢', "\\vdash"),
    ('↦', "\\mapsto"),
    ('←', "\\leftarrow"),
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
    ('Σ', "\\Sigma"),
    ('∑', "\\sum"),
    ('Π', "\\Pi"),
    ('∏', "\\prod"),
    ('⟶', "\\longrightarrow"),
    ('⟹', "\\Longrightarrow"),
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
