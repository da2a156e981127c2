//! Gives a routine a precondition and a postcondition that its file does not have.

use std::sync::Arc;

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
    program: &Program,
    routine: RoutineId,
    conditions: &Conditions,
) -> Result<(Arc<Program>, RoutineId), Text> {
    let RoutineSyntax::Declared(home, index) = program[routine].syntax else {
        return Err(not_a_condition(program, routine, "", None));
    };
    let own_files = program
        .files
        .iter()
        .filter(|file| !file.source.id.is_library());
    let mut files: Vec<Arc<File>> = own_files.cloned().collect();
    let id = FileId::with(files.len());
    let (holder, comments) = holder_of(id, conditions);
    for file in files.iter_mut().filter(|file| file.source.id == home) {
        Arc::make_mut(file).routines[index]
            .contracts
            .extend(&comments);
    }
    files.insert(files.len().saturating_sub(1), Arc::new(holder));
    let mut checked = check::check(
        files,
        Options {
            strict: program.strict,
        },
    );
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
    let header = program.signature(routine);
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
