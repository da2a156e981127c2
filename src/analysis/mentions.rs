//! The names in the main file, and which of them stand for one thing.
//!
//! An abstract type spreads one name over several declarations: its spec and each implementation
//! declare the type and the operations anew, and each header has its own type variables.

use rustc_hash::FxHashSet;

use super::cursor;
use super::data::linked_by_data;
use crate::check::{Definition, Program, RoutineId, TypeDefId, TypeParamId, VarKind};
use crate::syntax::ast::{ContractKind, Expr, NodeId, Section};
use crate::text::{FileId, Span};

pub(super) struct Mention {
    pub span: Span,
    pub definition: Definition,
}

pub(super) fn mentions(program: &Program) -> Vec<Mention> {
    let inherited = inherited_nodes(program);
    let mut mentions = mentions_in_section_headers(program);
    mentions.extend(mentions_in_instances(program));
    for (id, facts) in cursor::nodes(program) {
        if let Some(definition) = facts.definition
            && !inherited.contains(&id)
        {
            mentions.push(Mention {
                span: facts.span,
                definition,
            });
        }
    }
    mentions
}

/// The variables named in the copies of definitions. Only there does `di` mention `d` and `i`.
fn mentions_in_instances(program: &Program) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for facts in program.nodes_of(FileId::GENERATED) {
        if let Some(definition @ Definition::Variable(variable)) = facts.definition
            && facts.span.file == FileId::MAIN
            && program[variable].kind != VarKind::Result
            && program.is_definition(program[variable].routine)
            && program.sources.slice(facts.span) == program[variable].written_name()
        {
            let span = facts.span;
            mentions.push(Mention { span, definition });
        }
    }
    mentions
}

pub(super) fn definition_at(program: &Program, offset: u32) -> Option<Definition> {
    if let Some((_, facts)) = cursor::node_at(program, offset, |facts| facts.definition.is_some()) {
        return facts.definition;
    }
    let mut in_headers = mentions_in_section_headers(program).into_iter();
    let mention = in_headers.find(|mention| mention.span.touches(offset))?;
    Some(mention.definition)
}

/// The definitions that must keep the same name as this one, which is among them.
pub(super) fn namesakes(program: &Program, definition: Definition) -> Vec<Definition> {
    let mut namesakes = match definition {
        Definition::Routine(id) => same_operation(program, id),
        Definition::Type(id) => same_abstract_type(program, id),
        Definition::TypeParam(id) => same_section_parameter(program, id),
        Definition::Variable(_) | Definition::Constant(_) => linked_by_data(program, definition),
        Definition::Variant(..) | Definition::Field(..) | Definition::Builtin(_) => Vec::new(),
    };
    namesakes.push(definition);
    namesakes
}

/// A spec's contracts are checked again for each implementation, whose variables then stand for
/// the spec's. The text still belongs to the spec, so those nodes mention nothing.
fn inherited_nodes(program: &Program) -> FxHashSet<NodeId> {
    let mut nodes = FxHashSet::default();
    for routine in program.routine_ids() {
        let Some(decl) = program.declaration(routine) else {
            continue;
        };
        let contracts = program[routine].contracts.iter();
        let conditions = contracts.filter(|contract| contract.kind != ContractKind::Invariant);
        let mut inherited: Vec<&Expr> = conditions.map(|contract| &contract.condition).collect();
        inherited.extend(program[routine].snapshots.iter().map(|old| &old.value));
        inherited.retain(|expr| {
            let mut own = decl.contracts.iter();
            !decl.span.contains(expr.span) && !own.any(|own| own.condition.contains(expr.span))
        });
        for expr in inherited {
            expr.walk(&mut |part| {
                nodes.insert(part.id);
            });
        }
    }
    nodes
}

fn sections(program: &Program) -> &[Section] {
    program
        .file(FileId::MAIN)
        .map_or(&[], |file| &file.sections)
}

/// The type and the parameters in each `spec Name of T` and `implement Name of T`.
fn mentions_in_section_headers(program: &Program) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for section in sections(program) {
        if let Some(&definition) = types_named(program, &section.name.text).first() {
            mentions.push(Mention {
                span: section.name.span,
                definition,
            });
        }
        for parameter in &section.parameters {
            if let Some(&definition) = type_variables(program, section, &parameter.text).first() {
                mentions.push(Mention {
                    span: parameter.span,
                    definition,
                });
            }
        }
    }
    mentions
}

fn same_operation(program: &Program, id: RoutineId) -> Vec<Definition> {
    let Some(section) = section_name(program, id) else {
        return Vec::new();
    };
    let is_namesake = |&other: &RoutineId| {
        program[other].name == program[id].name
            && program[other].span.file == program[id].span.file
            && section_name(program, other) == Some(section)
    };
    program
        .written_routines()
        .filter(is_namesake)
        .map(Definition::Routine)
        .collect()
}

fn section_name(program: &Program, routine: RoutineId) -> Option<&str> {
    let decl = program.declaration(routine)?;
    let file = program.file(decl.span.file)?;
    Some(&file.sections[decl.section?].name.text)
}

fn same_abstract_type(program: &Program, id: TypeDefId) -> Vec<Definition> {
    let def = &program[id];
    let has_section = sections(program)
        .iter()
        .any(|section| section.name.text == def.name);
    if has_section && def.span.file == FileId::MAIN {
        types_named(program, &def.name)
    } else {
        Vec::new()
    }
}

fn types_named(program: &Program, name: &str) -> Vec<Definition> {
    let ids = (0..program.type_defs.len() as u32).map(TypeDefId);
    ids.filter(|&id| program[id].name == name && program[id].span.file == FileId::MAIN)
        .map(Definition::Type)
        .collect()
}

fn same_section_parameter(program: &Program, id: TypeParamId) -> Vec<Definition> {
    let variable = &program[id];
    let declares_it = |section: &&Section| {
        section.span.contains(variable.span)
            && section
                .parameters
                .iter()
                .any(|parameter| parameter.text == variable.name)
    };
    match sections(program).iter().find(declares_it) {
        Some(section) => type_variables(program, section, &variable.name),
        None => Vec::new(),
    }
}

fn type_variables(program: &Program, section: &Section, name: &str) -> Vec<Definition> {
    let ids = (0..program.type_params.len() as u32).map(TypeParamId);
    ids.filter(|&id| program[id].name == name && section.span.contains(program[id].span))
        .map(Definition::TypeParam)
        .collect()
}
