//! The description of the thing under the cursor, for the status line, the popup and `ddlang type`.

use super::cursor;
use super::data::{is_datum, typed_data};
use super::display::{quote, substitution, type_declaration};
use super::documentation::documentation;
use crate::check::{
    CallFacts, Definition, NodeFacts, Program, RoutineId, Ty, TypeDefId, TypeKind, TypeParamId,
    VarId, VarKind,
};
use crate::ranges::Ranges;
use crate::syntax::ast::{ExprKind, Mode, NodeId, RoutineKind};
use crate::text;
use crate::text::{FileId, Span, Text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// One line: `a: array[1..n] of T · parameter, read-only · n: int`.
    pub summary: Text,
    /// Further paragraphs: expanded synonyms, declarations and the doc comment.
    pub details: Vec<Text>,
}

pub(super) fn hover(program: &Program, ranges: &Ranges, offset: u32) -> Option<Hover> {
    let is_described = |facts: &NodeFacts| facts.definition.is_some() || facts.ty.is_some();
    let (id, facts) = cursor::node_at(program, offset, is_described)
        .or_else(|| called_procedure(program, offset))?;
    let range = match ranges.describe(program, id) {
        Some(value) if value.starts_with('=') => format!(" {value}"),
        Some(range) => format!(", {range}"),
        None => String::new(),
    };
    let callee = program.call(id).and_then(|call| call.callee.routine());
    // The name of a definition means, at a call, the instance with that call's types.
    let mut parts = match callee.map(Definition::Routine).or(facts.definition) {
        Some(definition) => describe_name(program, definition, facts, &range),
        None => vec![describe_unnamed(program, facts, &range)?],
    };
    if let Some(call) = program
        .call(id)
        .or_else(|| call_spanning(program, facts.span))
        && let Some(substitution) = substitution(program, call, "=")
    {
        parts.push(Text::verbatim(substitution));
    }
    let summary = Text::build(|lang| {
        let parts: Vec<&str> = parts.iter().map(|part| part.get(lang)).collect();
        parts.join(" · ")
    });
    Some(Hover {
        summary,
        details: details(program, facts),
    })
}

/// The callee's name, if the cursor is elsewhere in a procedure call.
fn called_procedure(program: &Program, offset: u32) -> Option<(NodeId, &NodeFacts)> {
    let (_, statement) = cursor::node_at(program, offset, |facts| facts.rule.is_some())?;
    let first_word = cursor::node_at(program, statement.span.start, |_| true);
    first_word.filter(|(id, _)| program.call(*id).is_some())
}

/// The function call whose text is exactly `span`.
fn call_spanning(program: &Program, span: Span) -> Option<&CallFacts> {
    let routine = program.routine_at(FileId::MAIN, span.start)?;
    let mut callee = None;
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            for expr in statement.expressions() {
                if !expr.span.contains(span) {
                    continue;
                }
                expr.walk(&mut |part| {
                    if let ExprKind::Call(call) = &part.kind
                        && part.span == span
                    {
                        callee = Some(call.callee.id);
                    }
                });
            }
        });
    }
    program.call(callee?)
}

/// An expression with its type, or a written type alone.
fn describe_unnamed(program: &Program, facts: &NodeFacts, range: &str) -> Option<Text> {
    let ty = program.display(facts.ty.filter(|&ty| ty != Ty::ERROR)?);
    let written = quote(program, facts.span);
    let spells_type = written
        .replace(' ', "")
        .eq_ignore_ascii_case(&ty.replace(' ', ""));
    if facts.rule.is_none() && spells_type {
        Some(Text::verbatim(ty))
    } else {
        Some(Text::verbatim(format!("{written}: {ty}{range}")))
    }
}

fn describe_name(
    program: &Program,
    definition: Definition,
    facts: &NodeFacts,
    range: &str,
) -> Vec<Text> {
    let typed =
        |name: &str, ty: Ty| Text::verbatim(format!("{name}: {}{range}", program.display(ty)));
    let name = program.sources.slice(facts.span);
    match definition {
        Definition::Variable(id) if is_datum(program, id) => {
            let datum = &program[id];
            let mut data = typed_data(program, datum.routine).into_iter();
            let given = data.find(|(name, _)| *name == datum.name);
            vec![
                typed(&datum.name, given.map_or(datum.ty, |(_, ty)| ty)),
                text!("data, taken from each call", "dato, tomado de cada llamada"),
            ]
        }
        Definition::Variable(id) => {
            let mut parts = vec![typed(&program[id].name, program[id].ty), role(program, id)];
            parts.extend(bounds_of(program, id));
            parts
        }
        Definition::Constant(id) => {
            let value = quote(program, program[id].value.span);
            vec![
                Text::verbatim(format!("{name}: {}", program.display(program[id].ty))),
                text!("constant, {value}", "constante, {value}"),
            ]
        }
        Definition::Variant(def, _) => vec![
            Text::verbatim(format!("{name}: {}", program[def].name)),
            text!("constant", "constante"),
        ],
        Definition::Field(def, _) => {
            let owner = &program[def].name;
            vec![
                typed(name, facts.ty.unwrap_or(Ty::ERROR)),
                text!("field of {owner}", "campo de {owner}"),
            ]
        }
        Definition::Type(def) => vec![Text::verbatim(type_declaration(program, def))],
        Definition::TypeParam(param) => vec![
            Text::verbatim(with_constraints(program, name, param)),
            text!("type variable", "variable de tipo"),
        ],
        Definition::Routine(id) => {
            let mut parts = vec![Text::verbatim(program.signature(id))];
            parts.extend(describe_data(program, id));
            parts
        }
        Definition::Builtin(builtin) => vec![Text::verbatim(builtin.signature())],
    }
}

/// `data d: array[1..n] of nat`, for a definition that has some.
fn describe_data(program: &Program, routine: RoutineId) -> Option<Text> {
    let mut typed = Vec::new();
    for (name, ty) in typed_data(program, routine) {
        typed.push(format!("{name}: {}", program.display(ty)));
    }
    let data = joined(&typed, ", ")?;
    Some(text!("data {data}", "datos {data}", data))
}

fn with_constraints(program: &Program, name: &str, param: TypeParamId) -> String {
    let constraints = &program[param].constraints;
    if constraints.is_empty() {
        return name.to_owned();
    }
    let classes: Vec<&str> = constraints.iter().map(|(class, _)| class.name()).collect();
    format!("{name}: {}", classes.join(", "))
}

fn role(program: &Program, id: VarId) -> Text {
    let variable = &program[id];
    let role = match variable.kind {
        VarKind::Parameter(_) if program[variable.routine].kind == RoutineKind::Function => {
            text!("parameter, read-only", "parámetro, solo lectura")
        }
        VarKind::Parameter(Mode::In) => {
            text!("in parameter, read-only", "parámetro in, solo lectura")
        }
        VarKind::Parameter(Mode::Out) => text!("out parameter", "parámetro out"),
        VarKind::Parameter(Mode::InOut) => text!("in/out parameter", "parámetro in/out"),
        VarKind::Result => text!("result", "resultado"),
        VarKind::Local => text!("variable", "variable"),
        // The scope of a fold's variable is the whole fold, and that of a `for`'s only the body.
        VarKind::Loop if variable.scope.contains(variable.span) => {
            text!("variable of a fold", "variable de un cuantificador")
        }
        VarKind::Loop => text!("loop variable, read-only", "variable del for, solo lectura"),
        VarKind::Bound => text!("bound variable, read-only", "límite variable, solo lectura"),
    };
    if variable.inferred {
        text!("{role}, inferred", "{role}, tipo inferido", role)
    } else {
        role
    }
}

/// The bound variables in a variable's type, with their own types.
fn bounds_of(program: &Program, id: VarId) -> Option<Text> {
    let variable = &program[id];
    let written = program.display_expanded(variable.ty);
    let mut typed = Vec::new();
    for &bound in &program[variable.routine].bound_variables {
        let bound = &program[bound];
        if mentions(&written, &bound.name) {
            typed.push(format!("{}: {}", bound.name, program.display(bound.ty)));
        }
    }
    joined(&typed, ", ")
}

fn details(program: &Program, facts: &NodeFacts) -> Vec<Text> {
    let mut details = Vec::new();
    if let Some(ty) = facts.ty.filter(|&ty| ty != Ty::ERROR) {
        let written = program.display(ty);
        let expanded = program.display_expanded(ty);
        if written != expanded {
            details.push(text!(
                "`{written}` is `{expanded}`",
                "`{written}` es `{expanded}`"
            ));
        }
        // On the type's own name, the summary has already shown its declaration.
        if let Some(def) = innermost_declared_type(program, ty)
            && facts.definition != Some(Definition::Type(def))
        {
            details.push(Text::verbatim(type_declaration(program, def)));
        }
    }
    if let Some(definition) = facts.definition {
        details.extend(documentation(program, definition));
    }
    if let Some(Definition::Type(def)) = facts.definition {
        details.extend(operations(program, def));
    }
    details
}

/// The declared type that is left under every pointer and array.
fn innermost_declared_type(program: &Program, ty: Ty) -> Option<TypeDefId> {
    match program.types.kind(ty) {
        TypeKind::Pointer(target) => innermost_declared_type(program, *target),
        TypeKind::Array(array) => innermost_declared_type(program, array.element),
        TypeKind::Named { def, .. } => Some(*def),
        _ => None,
    }
}

/// The headers that the `spec` of a type gives it, one on each line.
fn operations(program: &Program, def: TypeDefId) -> Option<Text> {
    let def = &program[def];
    let is_specified = |id: &RoutineId| {
        program
            .declaration(*id)
            .is_some_and(|decl| decl.body.is_none() && decl.span.file == def.declaration.file)
    };
    let headers: Vec<String> = program
        .written_routines()
        .filter(is_specified)
        .map(|id| program.signature(id))
        .filter(|header| mentions(header, &def.name))
        .collect();
    joined(&headers, "\n")
}

fn joined(parts: &[String], separator: &str) -> Option<Text> {
    if parts.is_empty() {
        None
    } else {
        Some(Text::verbatim(parts.join(separator)))
    }
}

fn mentions(code: &str, name: &str) -> bool {
    code.split(|character| !cursor::is_in_name(character))
        .any(|word| word == name)
}
