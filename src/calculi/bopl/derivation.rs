//! Derivations by rules 1 to 35, read off the type-annotated program.

use super::annotated;
use super::classes::{Classes, Member, Type};
use super::typed::{Form, Typed};
use crate::calculi::reading::excerpt;
use crate::diagnostic::derivation::Derivation;
use crate::text;
use crate::text::{SourceFile, Text};

const MAX_JUDGEMENTS: usize = 20_000;

/// The current class δ and the current result type τ.
#[derive(Clone, Copy)]
struct Context<'c> {
    class: &'c str,
    result: &'c str,
}

struct Deriver<'a> {
    source: &'a SourceFile,
    classes: &'a Classes,
    judgements: usize,
}

/// The derivation of the last node of `path`, which starts at the program.
pub fn derive(source: &SourceFile, classes: &Classes, path: &[&Typed]) -> Option<Derivation> {
    let (node, outer) = path.split_last()?;
    let mut deriver = Deriver {
        source,
        classes,
        judgements: 0,
    };
    let context = outer.iter().fold(
        Context {
            class: "∅",
            result: "∅",
        },
        |context, it| deriver.inside(it, context),
    );
    let mut derivation = deriver.step(node, context);
    if annotated::on_one_line(classes, node).is_none() {
        let mut lines = Vec::new();
        annotated::lay_out(classes, node, 0, &mut lines);
        derivation
            .notes
            .extend(lines.into_iter().map(Text::verbatim));
    }
    Some(derivation)
}

fn first_failure(node: &Typed) -> Option<&Text> {
    node.failure
        .as_ref()
        .or_else(|| node.parts.iter().find_map(first_failure))
}

impl<'a> Deriver<'a> {
    fn inside(&self, node: &Typed, context: Context<'a>) -> Context<'a> {
        match node.form {
            Form::Class(id) => Context {
                class: &self.classes.all[id].name,
                ..context
            },
            Form::Method(..) => Context {
                result: self.classes.show(node.ty),
                ..context
            },
            _ => context,
        }
    }

    fn step(&mut self, node: &Typed, context: Context<'a>) -> Derivation {
        let node = node.unwrapped();
        self.judgements += 1;
        let rule = Text::verbatim(node.form.rule().0.to_string());
        let mut step = Derivation::new(rule, self.judgement(node, context), node.span, Vec::new());
        (step.notes, step.failure) = (self.conditions(node), node.failure.clone());
        let inner = self.inside(node, context);
        for part in &node.parts {
            if self.judgements >= MAX_JUDGEMENTS {
                step.notes.push(text!(
                    "some premises are left out; choose a smaller part of the program",
                    "se omiten algunas premisas; elegí una parte más chica del programa"
                ));
                let omitted = &node.parts[step.premises.len()..];
                step.failure = step
                    .failure
                    .or_else(|| omitted.iter().find_map(first_failure).cloned());
                break;
            }
            if !part.is_empty_list() {
                step.premises.push(self.step(part, inner));
            }
        }
        step
    }

    fn judgement(&self, node: &Typed, Context { class, result }: Context) -> String {
        let code = match node.form {
            // The superclass of a class with no `extends` is not in the text.
            Form::ClassExpression if node.span.is_empty() => self.classes.show(node.ty).to_owned(),
            _ => excerpt(self.source, node.span),
        };
        let typed = annotated::on_one_line(self.classes, node)
            .unwrap_or_else(|| annotated::outline(self.classes, node));
        let extended = |member: Member, name: &str, ty: &str| {
            format!(
                "Δ, {class} ⊢ ⟨{code}, Γ⟩ → ⟨{typed}, Γ[{ty} / {}@{name}]⟩",
                self.classes.all[member.class].name
            )
        };
        match (&node.form, node.form.rule().0) {
            (Form::Program(_), _) => format!("{code} → {typed}"),
            (Form::Classes | Form::Class(_), _) => format!("⟨{code}, Δ, Γ⟩ → ⟨{typed}, Δ', Γ'⟩"),
            (Form::Variables, _)
                if node
                    .parts
                    .iter()
                    .all(|part| matches!(part.form, Form::Local(_))) =>
            {
                format!("Δ, ∅ ⊢ ⟨{code}, Γ⟩ → ⟨{typed}, Γ'⟩")
            }
            (Form::Variables | Form::Methods, _) => {
                format!("Δ, {class} ⊢ ⟨{code}, Γ⟩ → ⟨{typed}, Γ'⟩")
            }
            (Form::Local(variable), _) => {
                format!(
                    "Δ, ∅ ⊢ ⟨{code}, Γ⟩ → ⟨{typed}, Γ[{} / {}]⟩",
                    self.classes.show(variable.ty),
                    variable.name.text
                )
            }
            (&Form::Field(member), _) => {
                let field = self.classes.field(member);
                extended(member, &field.name.text, self.classes.show(field.ty))
            }
            (&Form::Method(member, _), _) => extended(
                member,
                &self.classes.method(member).name.text,
                &self.classes.show_method(member),
            ),
            (_, 9..=15) => format!("Δ, Γ, {class}, {result} ⊢ {code} → {typed}"),
            _ => format!("Δ, Γ, {class} ⊢ {code} → {typed}"),
        }
    }

    /// The side conditions that hold, with the lecture's auxiliary functions.
    fn conditions(&self, node: &Typed) -> Vec<Text> {
        let classes = self.classes;
        let subject = || node.parts.first().map_or("?", |part| classes.show(part.ty));
        let lookup = match &node.form {
            Form::Class(id) => Some(format!("Δ'({}) = {}", classes.all[*id].name, subject())),
            Form::ReadField(name, Some(field)) | Form::WriteField(name, Some(field)) => {
                Some(format!(
                    "fieldType({}@{}) = {}",
                    subject(),
                    name.text,
                    classes.show(classes.field(*field).ty)
                ))
            }
            Form::Call(name, Some(method)) => Some(format!(
                "methodType({}@{}) = {}",
                subject(),
                name.text,
                classes.show_method(*method)
            )),
            &Form::Method(method, _) => classes.overridden(method).map(|inherited| {
                format!(
                    "inhMethType({}) = {}",
                    classes.method(method).name.text,
                    classes.show_method(inherited)
                )
            }),
            _ => None,
        };
        // Rules 14 to 24 and 26 ask for the very type, which the premises already show.
        let is_stated = !matches!(node.form.rule().0, 14..=24 | 26);
        let stated = node
            .conformances
            .iter()
            .filter(|&&(found, wanted)| is_stated && classes.conforms(found, wanted));
        let show = |ty| {
            if ty == Type::Nil {
                "nil"
            } else {
                classes.show(ty)
            }
        };
        let conformances =
            stated.map(|&(found, wanted)| format!("conformsTo({}, {})", show(found), show(wanted)));
        lookup
            .into_iter()
            .chain(conformances)
            .map(Text::verbatim)
            .collect()
    }
}
