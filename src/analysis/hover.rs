//! What the status line, the type popup and `ddlang type` say of the thing under the cursor.

use super::cursor;
use crate::check::{
    Builtin, CallFacts, Callee, Definition, NodeFacts, Program, RoutineId, Ty, TypeDefId,
    TypeDefKind, TypeKind, VarId, VarKind,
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
    let (id, facts) = cursor::node_at(program, offset, |facts| {
        facts.definition.is_some() || facts.ty.is_some()
    })
    .or_else(|| statement_call_at(program, offset))?;
    let attached =
        |range: String| format!("{} {range}", if range.starts_with('=') { "" } else { "," });
    let range = ranges
        .describe(program, id)
        .map(attached)
        .unwrap_or_default();
    let mut parts = match facts.definition {
        Some(definition) => describe(program, definition, facts, &range),
        None => {
            let ty = facts.ty.filter(|&ty| ty != Ty::ERROR)?;
            let (written, shown) = (quote(program, facts.span), program.display(ty));
            let is_type = facts.rule.is_none()
                && written
                    .replace(' ', "")
                    .eq_ignore_ascii_case(&shown.replace(' ', ""));
            vec![Text::verbatim(if is_type {
                shown
            } else {
                format!("{written}: {shown}{range}")
            })]
        }
    };
    let call = program
        .call(id)
        .or_else(|| call_made_by(program, facts.span));
    parts.extend(
        call.and_then(|call| substitution(program, call, " = "))
            .map(Text::verbatim),
    );
    let summary = Text::build(|lang| {
        parts
            .iter()
            .map(|part| part.get(lang))
            .collect::<Vec<&str>>()
            .join(" · ")
    });
    Some(Hover {
        summary,
        details: details(program, facts),
    })
}

/// The callee's name, if the cursor is elsewhere in a procedure call.
fn statement_call_at(program: &Program, offset: u32) -> Option<(NodeId, &NodeFacts)> {
    let (_, statement) = cursor::node_at(program, offset, |facts| facts.rule.is_some())?;
    cursor::node_at(program, statement.span.start, |_| true)
        .filter(|(id, _)| program.call(*id).is_some())
}

/// The call that the expression at `span` is, if it is one.
fn call_made_by(program: &Program, span: Span) -> Option<&CallFacts> {
    let routine = program.routine_at(FileId::MAIN, span.start)?;
    let mut callee = None;
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            for expr in statement
                .expressions()
                .into_iter()
                .filter(|expr| expr.span.contains(span))
            {
                expr.walk(&mut |part| match &part.kind {
                    ExprKind::Call(call) if part.span == span => callee = Some(call.callee.id),
                    _ => {}
                });
            }
        });
    }
    program.call(callee?)
}

pub(super) fn quote(program: &Program, span: Span) -> String {
    crate::text::abridge(program.sources.slice(span))
}

/// What a call's type variables and bound variables stand for: `T = int, n = 3`.
pub(super) fn substitution(program: &Program, call: &CallFacts, sign: &str) -> Option<String> {
    let Callee::Routine(routine) = call.callee else {
        return None;
    };
    let routine = &program[routine];
    let types = routine
        .type_params
        .iter()
        .zip(&call.types)
        .map(|(&param, fixed)| {
            format!(
                "{}{sign}{}",
                program[param].name,
                program.display(fixed.value)
            )
        });
    let index_type = |variable: VarId| match program.types.kind(program[variable].ty) {
        TypeKind::Param(param) => routine
            .type_params
            .iter()
            .zip(&call.types)
            .find(|(known, _)| *known == param)
            .map_or(Ty::INT, |(_, fixed)| fixed.value),
        _ => program[variable].ty,
    };
    let bounds = routine
        .bound_variables
        .iter()
        .zip(&call.bounds)
        .map(|(&id, fixed)| {
            format!(
                "{}{sign}{}",
                program[id].name,
                program.display_bound(fixed.value, index_type(id))
            )
        });
    Some(types.chain(bounds).collect::<Vec<String>>().join(", ")).filter(|all| !all.is_empty())
}

fn describe(
    program: &Program,
    definition: Definition,
    facts: &NodeFacts,
    range: &str,
) -> Vec<Text> {
    let typed =
        |name: &str, ty: Ty| Text::verbatim(format!("{name}: {}{range}", program.display(ty)));
    let name = program.sources.slice(facts.span);
    match definition {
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
        Definition::Variant(def, _) => {
            vec![
                Text::verbatim(format!("{name}: {}", program[def].name)),
                text!("constant", "constante"),
            ]
        }
        Definition::Field(def, _) => {
            let owner = &program[def].name;
            vec![
                typed(name, facts.ty.unwrap_or(Ty::ERROR)),
                text!("field of {owner}", "campo de {owner}"),
            ]
        }
        Definition::Type(def) => vec![Text::verbatim(declaration(program, def))],
        Definition::TypeParam(param) => {
            let classes: Vec<&str> = program[param]
                .constraints
                .iter()
                .map(|(needed, _)| needed.name())
                .collect();
            let needs = (!classes.is_empty())
                .then(|| Text::verbatim(format!("{name}: {}", classes.join(", "))));
            [
                needs.unwrap_or_else(|| Text::verbatim(name)),
                text!("type variable", "variable de tipo"),
            ]
            .into()
        }
        Definition::Routine(id) => vec![Text::verbatim(program.signature(id))],
        Definition::Builtin(builtin) => vec![Text::verbatim(builtin.signature())],
    }
}

fn role(program: &Program, variable: VarId) -> Text {
    let role = match (
        program[variable].kind,
        program[program[variable].routine].kind,
    ) {
        (VarKind::Parameter(_), RoutineKind::Function) => {
            text!("parameter, read-only", "parámetro, solo lectura")
        }
        (VarKind::Parameter(Mode::In), _) => {
            text!("in parameter, read-only", "parámetro in, solo lectura")
        }
        (VarKind::Parameter(Mode::Out), _) => text!("out parameter", "parámetro out"),
        (VarKind::Parameter(Mode::InOut), _) => text!("in/out parameter", "parámetro in/out"),
        (VarKind::Result, _) => text!("result", "resultado"),
        (VarKind::Local, _) => text!("variable", "variable"),
        (VarKind::Loop, _) => text!("loop variable, read-only", "variable del for, solo lectura"),
        (VarKind::Bound, _) => text!(
            "bound variable, read-only",
            "variable de cota, solo lectura"
        ),
    };
    if program[variable].inferred {
        text!("{role}, inferred", "{role}, tipo inferido", role)
    } else {
        role
    }
}

/// The bound variables in the type of `variable`, with their types.
fn bounds_of(program: &Program, variable: VarId) -> Option<Text> {
    let shown = program.display_expanded(program[variable].ty);
    let is_mentioned = |id: &&VarId| mentions(&shown, &program[**id].name);
    let bounds = program[program[variable].routine]
        .bound_variables
        .iter()
        .filter(is_mentioned);
    let typed: Vec<String> = bounds
        .map(|&id| format!("{}: {}", program[id].name, program.display(program[id].ty)))
        .collect();
    (!typed.is_empty()).then(|| Text::verbatim(typed.join(", ")))
}

/// A type's declaration on one line.
pub(super) fn declaration(program: &Program, id: TypeDefId) -> String {
    let def = &program[id];
    let parameters: Vec<&str> = def
        .parameters
        .iter()
        .map(|&param| program[param].name.as_str())
        .collect();
    let name = match parameters[..] {
        [] => def.name.to_string(),
        [only] => format!("{} of {only}", def.name),
        _ => format!("{} of ({})", def.name, parameters.join(", ")),
    };
    match &def.kind {
        TypeDefKind::Synonym(target) => format!("type {name} = {}", program.display(*target)),
        TypeDefKind::Enumeration(names) => {
            let names: Vec<&str> = names.iter().map(|name| name.text.as_str()).collect();
            format!("type {name} = enumerate {} end enumerate", names.join(" "))
        }
        TypeDefKind::Tuple(fields) if def.container.is_none() => {
            let fields: Vec<String> = fields
                .iter()
                .map(|field| format!("{}: {}", field.name, program.display(field.ty)))
                .collect();
            format!("type {name} = tuple {} end tuple", fields.join(", "))
        }
        TypeDefKind::Tuple(_) | TypeDefKind::Abstract => format!("spec {name}"),
    }
}

fn details(program: &Program, facts: &NodeFacts) -> Vec<Text> {
    let mut details = Vec::new();
    let mut ty = facts.ty.filter(|&ty| ty != Ty::ERROR);
    if let Some((written, expanded)) = ty
        .map(|ty| (program.display(ty), program.display_expanded(ty)))
        .filter(|(written, expanded)| written != expanded)
    {
        details.push(text!(
            "`{written}` is `{expanded}`",
            "`{written}` es `{expanded}`"
        ));
    }
    while let Some(inner) = ty.and_then(|ty| {
        program
            .types
            .pointee(ty)
            .or(program.types.as_array(ty).map(|array| array.element))
    }) {
        ty = Some(inner);
    }
    if let Some(TypeKind::Named { def, .. }) = ty.map(|ty| program.types.kind(ty)) {
        // On the type's own name, the summary has already said it.
        let is_named = facts.definition == Some(Definition::Type(*def));
        details.extend((!is_named).then(|| Text::verbatim(declaration(program, *def))));
    }
    details.extend(
        facts
            .definition
            .and_then(|definition| documentation(program, definition)),
    );
    if let Some(Definition::Type(def)) = facts.definition {
        details.extend(operations(program, def));
    }
    details
}

/// The headers that the `spec` of a type gives it, one a line.
fn operations(program: &Program, def: TypeDefId) -> Option<Text> {
    let def = &program[def];
    let is_specified = |id: &RoutineId| {
        program
            .declaration(*id)
            .is_some_and(|decl| decl.body.is_none() && decl.span.file == def.declaration.file)
    };
    let headers = program
        .routine_ids()
        .filter(is_specified)
        .map(|id| program.signature(id));
    let own: Vec<String> = headers
        .filter(|header| mentions(header, &def.name))
        .collect();
    (!own.is_empty()).then(|| Text::verbatim(own.join("\n")))
}

fn mentions(code: &str, name: &str) -> bool {
    code.split(|next: char| !next.is_alphanumeric() && !"_'".contains(next))
        .any(|word| word == name)
}

/// The comments written just above a declaration, or above the header that specifies it.
pub(super) fn documentation(program: &Program, definition: Definition) -> Option<Text> {
    let above = |span: Span| comment_above(program, span);
    let written = match definition {
        Definition::Builtin(builtin) => return Some(builtin_documentation(builtin)),
        Definition::Routine(id) => {
            let specifies = |other: &RoutineId| {
                (&program[*other].name, program[*other].span.file)
                    == (&program[id].name, program[id].span.file)
                    && program.bodies(*other).is_empty()
            };
            let headers = std::iter::once(id).chain(program.routine_ids().filter(specifies));
            headers
                .filter_map(|id| program.declaration(id))
                .find_map(|decl| above(decl.span))
        }
        Definition::Type(id) => above(program[id].declaration),
        Definition::Constant(id) => above(program[id].declaration),
        _ => None,
    };
    written.map(Text::verbatim)
}

fn comment_above(program: &Program, declaration: Span) -> Option<String> {
    let file = program.file(declaration.file)?;
    let earlier = &file.comments[..file
        .comments
        .partition_point(|comment| comment.start < declaration.start)];
    let (mut lines, mut next) = (Vec::new(), declaration.start);
    for comment in earlier.iter().rev() {
        let gap = file.source.slice(Span {
            start: comment.end,
            end: next,
            ..*comment
        });
        let starts_line = file.source.indentation_at(comment.start).chars().count()
            == file.source.position(comment.start).column as usize;
        if !gap.trim().is_empty() || gap.matches('\n').count() > 1 || !starts_line {
            break;
        }
        let text = file.source.slice(*comment).trim_end();
        let mut delimiters = [
            ("{-", "-}"),
            ("/*", "*/"),
            ("{", "}"),
            ("//", ""),
            ("#", ""),
        ]
        .into_iter();
        let inner = delimiters
            .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
            .unwrap_or(text);
        lines.extend(inner.trim().lines().rev().map(str::trim));
        next = comment.start;
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn builtin_documentation(builtin: Builtin) -> Text {
    match builtin {
        Builtin::Min => text!(
            "The least of two or more values.",
            "El menor de dos o más valores."
        ),
        Builtin::Max => text!(
            "The greatest of two or more values.",
            "El mayor de dos o más valores."
        ),
        Builtin::Abs => text!("The absolute value.", "El valor absoluto."),
        Builtin::Sqrt => text!("The square root.", "La raíz cuadrada."),
        Builtin::Floor => text!(
            "The greatest integer that is not above `x`.",
            "El mayor entero que no supera a `x`."
        ),
        Builtin::Ord => text!("The code of a character.", "El código de un carácter."),
        Builtin::Chr => text!(
            "The character with a code.",
            "El carácter que tiene ese código."
        ),
        Builtin::Length => text!("The number of characters.", "La cantidad de caracteres."),
        Builtin::Swap => text!(
            "Exchanges `a[i]` and `a[j]`.",
            "Intercambia `a[i]` y `a[j]`."
        ),
        Builtin::Assert => text!(
            "Stops the run if `b` is false.",
            "Detiene la ejecución si `b` es falso."
        ),
        Builtin::Error => builtin.description(),
        Builtin::Print => text!(
            "Writes the values on one line.",
            "Escribe los valores en una línea."
        ),
    }
}
