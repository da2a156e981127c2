//! One line on what is under the cursor.

use super::Program;
use super::ast::RoutineKind;
use super::check::{Analysis, Claim, Concept, Mention, Role, subtype_concept};
use super::universe::{Shape, Type};
use crate::calculi::reading::excerpt;
use crate::text;
use crate::text::Text;

pub fn describe(program: &Program, offset: u32) -> Option<Text> {
    let Program { source, analysis } = program;
    let is_at_cursor =
        |mention: &&Mention| !mention.span.is_empty() && mention.span.touches(offset);
    let touched = analysis.mentions.iter().filter(is_at_cursor);
    let mention = touched.max_by_key(|mention| mention.span.start);
    let mut step = analysis.step_at(offset);
    // A cursor just after a name is on whatever starts there, if anything does.
    let starts_here = step.is_some_and(|step| step.span.start == offset);
    if let Some(mention) = mention
        && !(starts_here && mention.span.end == offset)
    {
        return Some(name(analysis, source.slice(mention.span), mention));
    }
    while let Some(found) = step {
        match found.claim {
            Claim::HasType(ty) => return Some(typed(analysis, &excerpt(source, found.span), ty)),
            Claim::IsType(ty) => {
                let line = format!("type {}", analysis.universe.show(ty));
                return Some(with_concept(analysis, line, ty));
            }
            Claim::Fits(..) => step = found.premises.first(),
            Claim::IsCorrect => break,
        }
    }
    None
}

fn name(analysis: &Analysis, word: &str, mention: &Mention) -> Text {
    let universe = &analysis.universe;
    match (mention.role, &*universe.shape(mention.ty)) {
        (Role::Type, &Shape::Named(symbol, _)) => {
            let parameters =
                universe.show_formals(&universe[symbol].parameters[universe[symbol].captured..]);
            let shape = universe.shape(universe[symbol].ty);
            let is_abstract = matches!(*shape, Shape::Class { identity, .. } if identity == symbol);
            let body = if is_abstract {
                String::new()
            } else {
                format!(" = {}", universe.show(universe[symbol].ty))
            };
            with_concept(
                analysis,
                format!("type {word}{parameters}{body}"),
                mention.ty,
            )
        }
        (Role::TypeParameter, _) => match concept(analysis, mention.ty) {
            Some(concept) => text!(
                "type {word}, with concept {concept}",
                "type {word}, con concepto {concept}"
            ),
            None => Text::verbatim(format!("type {word} = {}", universe.show(mention.ty))),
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
                universe.show(mention.ty).trim_start_matches("predicate")
            ))
        }
        _ => typed(analysis, word, mention.ty),
    }
}

fn typed(analysis: &Analysis, code: &str, ty: Type) -> Text {
    let line = format!("{code}: {}", analysis.universe.show(ty));
    with_concept(analysis, line, ty)
}

fn with_concept(analysis: &Analysis, line: String, ty: Type) -> Text {
    match concept(analysis, ty) {
        Some(concept) => text!(
            "{line}, with concept {concept}",
            "{line}, con concepto {concept}"
        ),
        None => Text::verbatim(line),
    }
}

/// The concept of a type parameter, of a generic subtype, or of a `var` whose type was not found.
fn concept(analysis: &Analysis, ty: Type) -> Option<String> {
    let universe = &analysis.universe;
    let Shape::Generic(symbol) = *universe.shape(ty) else {
        let concept = subtype_concept(universe, &analysis.subtype_bounds, ty)?;
        return Some(concept.show(universe));
    };
    if universe[symbol].ty != Type::UNKNOWN {
        return None;
    }
    let empty = Concept::default();
    Some(
        analysis
            .concepts
            .get(&symbol)
            .unwrap_or(&empty)
            .show(universe),
    )
}
