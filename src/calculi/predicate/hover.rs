//! One line on what is under the cursor.

use super::Program;
use super::ast::RoutineKind;
use super::check::{Analysis, Claim, Concept, Mention, Role};
use super::universe::{Shape, Type};
use crate::calculi::reading::excerpt;
use crate::text;
use crate::text::Text;

pub fn describe(program: &Program, offset: u32) -> Option<Text> {
    let Program { source, analysis } = program;
    let written = analysis
        .mentions
        .iter()
        .filter(|it| it.span.start < it.span.end);
    let mention = written
        .filter(|it| it.span.touches(offset))
        .max_by_key(|it| it.span.start);
    let mut step = analysis.step_at(offset);
    // A cursor just after a name is on whatever starts there, if anything does.
    let is_on_next = |mention: &&Mention| {
        mention.span.end == offset && step.is_some_and(|it| it.span.start == offset)
    };
    if let Some(mention) = mention.filter(|it| !is_on_next(it)) {
        return Some(name(analysis, source.slice(mention.span), mention));
    }
    while let Some(found) = step {
        match found.claim {
            Claim::HasType(ty) => return Some(typed(analysis, &excerpt(source, found.span), ty)),
            Claim::IsType(ty) => {
                return Some(Text::verbatim(format!(
                    "type {}",
                    analysis.universe.show(ty)
                )));
            }
            Claim::Fits(..) => step = found.premises.first(),
            Claim::IsCorrect => break,
        }
    }
    None
}

fn name(analysis: &Analysis, word: &str, mention: &Mention) -> Text {
    let u = &analysis.universe;
    match (mention.role, &*u.shape(mention.ty)) {
        (Role::Type, &Shape::Named(symbol, _)) => {
            let own = u.show_formals(&u[symbol].parameters[u[symbol].captured..]);
            let is_abstract = matches!(*u.shape(u[symbol].ty), Shape::Class { identity, .. } if identity == symbol);
            let body = if is_abstract {
                String::new()
            } else {
                format!(" = {}", u.show(u[symbol].ty))
            };
            Text::verbatim(format!("type {word}{own}{body}"))
        }
        (Role::TypeParameter, _) => match concept(analysis, mention.ty) {
            Some(concept) => text!(
                "type {word}, with concept {concept}",
                "type {word}, con concepto {concept}"
            ),
            None => Text::verbatim(format!("type {word} = {}", u.show(mention.ty))),
        },
        (Role::Routine(kind), Shape::Predicate(_)) => {
            let keyword = match kind {
                RoutineKind::Predicate => "",
                RoutineKind::Formula => "formula ",
                RoutineKind::Process => "process ",
                RoutineKind::Message => "message ",
            };
            Text::verbatim(format!(
                "{keyword}{word}{}",
                u.show(mention.ty).trim_start_matches("predicate")
            ))
        }
        _ => typed(analysis, word, mention.ty),
    }
}

fn typed(analysis: &Analysis, code: &str, ty: Type) -> Text {
    let shown = analysis.universe.show(ty);
    match concept(analysis, ty) {
        Some(concept) => text!(
            "{code}: {shown}, with concept {concept}",
            "{code}: {shown}, con concepto {concept}"
        ),
        None => Text::verbatim(format!("{code}: {shown}")),
    }
}

/// The concept of a type parameter, or of a `var` whose type was not found.
fn concept(analysis: &Analysis, ty: Type) -> Option<String> {
    let u = &analysis.universe;
    let Shape::Generic(symbol) = *u.shape(ty) else {
        return None;
    };
    (u[symbol].ty == Type::UNKNOWN).then(|| {
        analysis
            .concepts
            .get(&symbol)
            .unwrap_or(&Concept::default())
            .show(u)
    })
}
