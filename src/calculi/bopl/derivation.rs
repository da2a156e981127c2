//! Derivations by rules 1 to 35, read off the type-annotated program.

use super::annotated;
use super::classes::{Classes, Type};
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
    let mut context = Context {
        class: "∅",
        result: "∅",
    };
    for enclosing in outer {
        context = deriver.inside(enclosing, context);
    }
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

/// The part of a path that ends at its method or main block. If that is too large to derive whole,
/// the part goes on inwards; a path outside any routine is kept as it is.
pub fn up_to_routine<'p, 't>(path: &'p [&'t Typed]) -> &'p [&'t Typed] {
    let is_routine = |node: &&Typed| matches!(node.form, Form::Method(..) | Form::Sequence);
    let Some(routine) = path.iter().position(is_routine) else {
        return path;
    };
    let fitting = (routine..path.len()).find(|&index| size(path[index]) <= MAX_JUDGEMENTS);
    fitting.map_or(path, |last| &path[..=last])
}

fn size(node: &Typed) -> usize {
    1 + node.parts.iter().map(size).sum::<usize>()
}

fn first_failure(node: &Typed) -> Option<&Text> {
    node.failure
        .as_ref()
        .or_else(|| node.parts.iter().find_map(first_failure))
}

impl<'a> Deriver<'a> {
    /// The context of a node's parts.
    fn inside(&self, node: &Typed, mut context: Context<'a>) -> Context<'a> {
        if let Form::Class(id) = node.form {
            context.class = &self.classes.all[id].name;
        } else if let Form::Method(..) = node.form {
            context.result = self.classes.show(node.ty);
        }
        context
    }

    fn step(&mut self, node: &Typed, context: Context<'a>) -> Derivation {
        let node = node.unwrapped();
        self.judgements += 1;
        let rule = Text::verbatim(node.form.rule().number.to_string());
        let mut step = Derivation::new(rule, self.judgement(node, context), node.span, Vec::new());
        step.notes = self.conditions(node);
        step.failure = node.failure.clone();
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
        let classes = self.classes;
        // The superclass of a class with no `extends` is not in the text.
        let code = if matches!(node.form, Form::ClassExpression) && node.span.is_empty() {
            classes.show(node.ty).to_owned()
        } else {
            excerpt(self.source, node.span)
        };
        let typed = annotated::on_one_line(classes, node)
            .unwrap_or_else(|| annotated::outline(classes, node));
        let declares = |class: &str, environment: &str| {
            format!("Δ, {class} ⊢ ⟨{code}, Γ⟩ → ⟨{typed}, {environment}⟩")
        };
        let is_local = |part: &Typed| matches!(part.form, Form::Local(_));
        match &node.form {
            Form::Program(_) => format!("{code} → {typed}"),
            Form::Classes | Form::Class(_) => format!("⟨{code}, Δ, Γ⟩ → ⟨{typed}, Δ', Γ'⟩"),
            Form::Variables if node.parts.iter().all(is_local) => declares("∅", "Γ'"),
            Form::Variables | Form::Methods => declares(class, "Γ'"),
            Form::Local(variable) => {
                let ty = classes.show(variable.ty);
                declares("∅", &format!("Γ[{ty} / {}]", variable.name.text))
            }
            &Form::Field(member) => {
                let field = classes.field(member);
                let ty = classes.show(field.ty);
                declares(class, &format!("Γ[{ty} / {class}@{}]", field.name.text))
            }
            &Form::Method(member, _) => {
                let name = &classes.method(member).name.text;
                let ty = classes.show_method(member);
                declares(class, &format!("Γ[{ty} / {class}@{name}]"))
            }
            Form::Sequence
            | Form::Assign
            | Form::Return
            | Form::Writeln
            | Form::WriteField(..)
            | Form::If
            | Form::While => format!("Δ, Γ, {class}, {result} ⊢ {code} → {typed}"),
            Form::Integer(_)
            | Form::Boolean(_)
            | Form::Binary(_)
            | Form::Not
            | Form::InstanceOf
            | Form::ClassExpression
            | Form::Nil
            | Form::SelfObject
            | Form::Super
            | Form::New
            | Form::ReadField(..)
            | Form::Call(..)
            | Form::Variable(..) => format!("Δ, Γ, {class} ⊢ {code} → {typed}"),
        }
    }

    /// The side conditions that hold, with the lecture's auxiliary functions.
    fn conditions(&self, node: &Typed) -> Vec<Text> {
        let mut conditions = Vec::from_iter(self.lookup(node));
        // Rules 14 to 24 and 26 ask for the very type, which the premises already show.
        if !matches!(node.form.rule().number, 14..=24 | 26) {
            let show = |ty| {
                if ty == Type::Nil {
                    "nil"
                } else {
                    self.classes.show(ty)
                }
            };
            for &(found, wanted) in &node.conformances {
                if self.classes.conforms(found, wanted) {
                    conditions.push(format!("conformsTo({}, {})", show(found), show(wanted)));
                }
            }
        }
        conditions.into_iter().map(Text::verbatim).collect()
    }

    /// The entry of Δ or Γ that a rule reads or adds.
    fn lookup(&self, node: &Typed) -> Option<String> {
        let classes = self.classes;
        let subject = classes.show(node.parts.first()?.ty);
        match &node.form {
            Form::Class(id) => Some(format!("Δ'({}) = {subject}", classes.all[*id].name)),
            Form::ReadField(name, field) | Form::WriteField(name, field) => {
                let ty = classes.show(classes.field((*field)?).ty);
                Some(format!("fieldType({subject}@{}) = {ty}", name.text))
            }
            Form::Call(name, method) => {
                let ty = classes.show_method((*method)?);
                Some(format!("methodType({subject}@{}) = {ty}", name.text))
            }
            &Form::Method(method, _) => {
                let name = &classes.method(method).name.text;
                let ty = classes.show_method(classes.overridden(method)?);
                Some(format!("inhMethType({name}) = {ty}"))
            }
            Form::Program(_)
            | Form::Variables
            | Form::Local(_)
            | Form::Field(_)
            | Form::Classes
            | Form::Methods
            | Form::Sequence
            | Form::Assign
            | Form::Return
            | Form::Writeln
            | Form::If
            | Form::While
            | Form::Integer(_)
            | Form::Boolean(_)
            | Form::Binary(_)
            | Form::Not
            | Form::InstanceOf
            | Form::ClassExpression
            | Form::Nil
            | Form::SelfObject
            | Form::Super
            | Form::New
            | Form::Variable(..) => None,
        }
    }
}
