//! From a place to the text that names it, and back.

use super::{Execution, Place, Root, Value};
use crate::text;
use crate::text::Text;

const INDEX_FUEL: u64 = 100_000;

/// A place as its own frame would write it, such as `a[2].x` or `@3.next`.
pub fn name_of(execution: &dyn Execution, place: &Place) -> String {
    let mut reached = Place {
        root: place.root,
        path: Default::default(),
    };
    let mut name = name_of_whole(execution, &reached).unwrap_or_else(|| "?".to_owned());
    for &position in &place.path {
        name = name_of_part(&name, &execution.value(&reached), position);
        reached.path.push(position);
    }
    name
}

fn name_of_whole(execution: &dyn Execution, whole: &Place) -> Option<String> {
    match whole.root {
        Root::Cell(cell) => Some(format!("@{cell}")),
        Root::Variable { frame, .. } if frame < execution.depth() => {
            let variables = execution.variables(frame);
            let variable = variables.iter().find(|variable| variable.place == *whole)?;
            Some(variable.name.to_string())
        }
        Root::Variable { .. } => None,
    }
}

/// The name of a field or element of `whole`, which is called `name`.
pub(super) fn name_of_part(name: &str, whole: &Value, position: usize) -> String {
    match whole {
        Value::Array(shape) => match name.strip_suffix(']') {
            Some(open) => format!("{open}, {}]", shape.label(position)),
            None => format!("{name}[{}]", shape.label(position)),
        },
        Value::Record(shape) => {
            let field = shape.fields.get(position).map_or("?", |field| field);
            format!("{name}.{field}")
        }
        _ => name.to_owned(),
    }
}

/// The place that `text` names in a frame: a variable or `@3`, then any of `[i]`, `[i, j]`, `.f`
/// and `->f`.
pub fn locate(execution: &mut dyn Execution, frame: usize, text: &str) -> Result<Place, Text> {
    let text = text.trim();
    let not_a_place = || {
        text!(
            "`{text}` is not a variable, a heap cell or a part of one here",
            "`{text}` no es una variable, una celda del heap ni una parte de ellas acá"
        )
    };
    let unstarred = text.trim_start_matches(['*', '⋆', '∗', '#']);
    let (mut place, mut rest) = root(execution, frame, unstarred).ok_or_else(not_a_place)?;
    let mut has_star = unstarred.len() < text.len();
    while !rest.is_empty() {
        if let Value::Pointer(cell) = execution.value(&place) {
            place = Place::cell(cell);
            has_star = false;
            // A freed cell has no parts left, so it stands for them all.
            if execution.value(&place) == Value::Gone {
                return Ok(place);
            }
        }
        if let Some((indices, after)) = bracketed(rest) {
            for index in indices {
                let printed = execution.evaluate(frame, index, INDEX_FUEL)?;
                place = element(execution, &place, &printed).ok_or_else(not_a_place)?;
            }
            rest = after;
        } else {
            (place, rest) = field(execution, &place, rest).ok_or_else(not_a_place)?;
        }
    }
    match (execution.value(&place), has_star) {
        (Value::Pointer(cell), true) => Ok(Place::cell(cell)),
        (_, true) => Err(not_a_place()),
        (_, false) => Ok(place),
    }
}

fn root<'t>(execution: &dyn Execution, frame: usize, text: &'t str) -> Option<(Place, &'t str)> {
    if let Some(number) = text.strip_prefix('@') {
        let (number, rest) = word(number);
        return Some((Place::cell(number.parse().ok()?), rest));
    }
    let (name, rest) = word(text);
    let variables = execution.variables(frame);
    let variable = variables
        .into_iter()
        .rfind(|variable| variable.name == name)?;
    Some((variable.place, rest))
}

fn element(execution: &dyn Execution, array: &Place, index: &str) -> Option<Place> {
    let Value::Array(shape) = execution.value(array) else {
        return None;
    };
    let position = usize::try_from(shape.offset_of(index)?).ok()?;
    (position < shape.len).then(|| array.part(position))
}

fn field<'t>(execution: &dyn Execution, record: &Place, text: &'t str) -> Option<(Place, &'t str)> {
    let after_access = [".", "->", "→"]
        .iter()
        .find_map(|access| text.strip_prefix(access))?;
    let (name, rest) = word(after_access.trim_start());
    let Value::Record(shape) = execution.value(record) else {
        return None;
    };
    let position = shape.fields.iter().position(|field| field == name)?;
    Some((record.part(position), rest))
}

fn word(text: &str) -> (&str, &str) {
    let end = text
        .find(|character: char| !character.is_alphanumeric() && !"_'".contains(character))
        .unwrap_or(text.len());
    (&text[..end], text[end..].trim_start())
}

/// The expressions between the brackets that `text` starts with, and what follows them.
fn bracketed(text: &str) -> Option<(Vec<&str>, &str)> {
    let inside = text.strip_prefix('[')?;
    let mut indices = Vec::new();
    let mut start = 0;
    let mut nesting = 0;
    for (at, character) in inside.char_indices() {
        match character {
            ',' | ']' if nesting == 0 => {
                indices.push(&inside[start..at]);
                start = at + 1;
                if character == ']' {
                    return Some((indices, inside[start..].trim_start()));
                }
            }
            '[' | '(' => nesting += 1,
            ']' | ')' => nesting -= 1,
            _ => {}
        }
    }
    None
}
