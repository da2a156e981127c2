//! Gives a routine a precondition and a postcondition that its file does not have.

use std::sync::Arc;

use super::definitions;
use crate::check::{self, Options, Program, RoutineId, RoutineSyntax};
use crate::syntax::ast::{ContractComment, ContractKind, File};
use crate::text::{FileId, SourceFile, Span, Text};
use crate::{syntax, text};

/// Conditions over the names of a header.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub pre: Vec<String>,
    pub post: Vec<String>,
}

/// The name of the text that holds the conditions, which is in no file.
pub(super) const SOURCE_NAME: &str = "<conditions>";

/// `program` with a twin of `routine` that has the conditions as contracts; or why one is no
/// condition there. Recursive calls go to the original, so the conditions bind only the outermost.
pub fn with_conditions(
    program: &Arc<Program>,
    routine: RoutineId,
    conditions: &Conditions,
) -> Result<(Arc<Program>, RoutineId), Text> {
    let (program, routine) = definitions::callable(program, routine);
    let (mut checked, original, id) = with_contracts(&program, routine, conditions)?;
    let twin = RoutineId(checked.routines.len() as u32);
    checked.routines.push(checked[original].clone());
    checked[original]
        .contracts
        .retain(|contract| contract.condition.span.file != id);
    checked[original]
        .snapshots
        .retain(|snapshot| snapshot.value.span.file != id);
    Ok((Arc::new(checked), twin))
}

/// `program` with the conditions as contracts of `routine`, that routine in it, and the id of the
/// text that holds them.
pub(super) fn with_contracts(
    program: &Program,
    routine: RoutineId,
    conditions: &Conditions,
) -> Result<(Program, RoutineId, FileId), Text> {
    let mut comments = Vec::new();
    let (checked, id) = check_with(program, |id, files| {
        let holder;
        (holder, comments) = holder_of(id, conditions);
        if let RoutineSyntax::Declared(home, index) = program[routine].syntax
            && let Some(file) = files.iter_mut().find(|file| file.source.id == home)
        {
            Arc::make_mut(file).routines[index]
                .contracts
                .extend(&comments);
        }
        holder
    });
    let is_it = |&id: &RoutineId| checked[id].span == program[routine].span;
    let original = checked.written_routines().find(is_it).unwrap_or(routine);

    for ContractComment { condition, .. } in comments {
        let mut contracts = checked[original].contracts.iter();
        if !contracts.any(|contract| condition.contains(contract.condition.span)) {
            let reason = checked
                .diagnostics
                .iter()
                .find(|found| condition.contains(found.span));
            let written = checked.sources.slice(condition);
            return Err(not_a_condition(
                program,
                routine,
                written,
                reason.map(|found| &found.message),
            ));
        }
    }
    Ok((checked, original, id))
}

/// Checks the user's files again with one more, which `make` is given the id of.
pub(super) fn check_with(
    program: &Program,
    make: impl FnOnce(FileId, &mut [Arc<File>]) -> File,
) -> (Program, FileId) {
    let is_users = |file: &&Arc<File>| file.source.id.is_with() || file.source.id == FileId::MAIN;
    let mut files: Vec<Arc<File>> = program.files.iter().filter(is_users).cloned().collect();
    let id = FileId::with(files.len());
    let added = make(id, &mut files);
    files.insert(files.len().saturating_sub(1), Arc::new(added));
    // The added text need not follow the chapter, and the user's has been held to it already.
    (check::check(files, Options::default()), id)
}

/// A file that declares nothing and whose text is the conditions, one to a line.
fn holder_of(id: FileId, conditions: &Conditions) -> (File, Vec<ContractComment>) {
    let pre = conditions.pre.iter().map(|text| (ContractKind::Pre, text));
    let post = conditions
        .post
        .iter()
        .map(|text| (ContractKind::Post, text));
    let mut text = String::new();
    let mut comments = Vec::new();
    for (kind, condition) in pre.chain(post) {
        comments.push(ContractComment {
            kind,
            condition: Span::of(id, text.len()..text.len() + condition.len()),
        });
        text += &format!("{condition}\n");
    }
    let mut holder = syntax::parse(SourceFile::new(id, SOURCE_NAME, ""));
    holder.source = SourceFile::new(id, SOURCE_NAME, text);
    (holder, comments)
}

fn not_a_condition(
    program: &Program,
    routine: RoutineId,
    written: &str,
    reason: Option<&Text>,
) -> Text {
    let header = program.signature(definitions::wrapped(program, routine).unwrap_or(routine));
    let problem = text!(
        "`{written}` is no condition on the names of `{header}`",
        "`{written}` no es una condición sobre los nombres de `{header}`"
    );
    match reason {
        Some(reason) => text!(
            "{problem}\n{reason}",
            "{problem}\n{reason}",
            problem,
            reason
        ),
        None => problem,
    }
}
