//! Trying the one routine under an editor's cursor, and keeping what breaks it as a test.

use std::sync::Arc;

use super::trial::{self, Finding, Report, Settings, Target};
use crate::analysis::Analysis;
use crate::check::Program;
use crate::syntax::{TokenKind, is_notes, tokenize};
use crate::text;
use crate::text::{Edit, SourceFile, Span, Text};

/// A routine or an implementation, with the program that it is tried in.
pub struct Subject {
    pub program: Arc<Program>,
    pub target: Target,
}

impl Subject {
    /// What is at `offset`, or else the only thing in the file. In notes it is that very attempt.
    pub fn at(analysis: &Analysis, offset: u32) -> Result<Subject, Text> {
        let offset = past_comments(&analysis.input().main, offset);
        let up_to_attempt = Analysis::new(analysis.input_for_call(offset));
        let program = up_to_attempt.program().ok_or_else(|| {
            text!(
                "only routines in ΔΔLang can be tried",
                "solo se pueden probar rutinas en ΔΔLang"
            )
        })?;
        let target = match (
            trial::target_at(program, offset),
            &trial::targets(program)[..],
        ) {
            (Some(target), _) | (None, &[target]) => target,
            (None, _) => {
                return Err(text!(
                    "put the cursor in the function, or the procedure with parameters, to try",
                    "poné el cursor en la función, o el procedimiento con parámetros, \
                     que querés probar"
                ));
            }
        };
        Ok(Subject {
            program: Arc::clone(program),
            target,
        })
    }

    /// The report that `ddlang try` would give on it; none if `stop` said to give up.
    ///
    /// A helper that fails is tried with its callers, which may never make the call that breaks it.
    pub fn report(&self, stop: &dyn Fn() -> bool) -> Option<Report> {
        let mut targets = vec![self.target];
        let mut reports = Vec::new();
        while let Some(&target) = targets.get(reports.len()) {
            let report =
                trial::try_target(&self.program, target, None, &Settings::default(), stop)?;
            let callers = report.callers.iter().filter(|_| report.failure().is_some());
            for caller in callers.flat_map(|name| trial::targets_named(&self.program, name)) {
                if !targets.contains(&caller) {
                    targets.push(caller);
                }
            }
            reports.push(report);
        }
        trial::excuse_helpers(&mut reports);
        reports.into_iter().next()
    }
}

/// The comments above a header, its contracts among them, belong to its routine.
fn past_comments(file: &SourceFile, offset: u32) -> u32 {
    let line_start = file.line_range(file.position(offset).line).start;
    let tokens = tokenize(&file.text[line_start..]);
    let comments = tokens
        .iter()
        .take_while(|token| token.kind == TokenKind::Comment);
    match tokens.get(comments.count()) {
        Some(code) => offset.max(line_start as u32 + code.start),
        None => offset,
    }
}

/// The call most worth a look: the failure, or else the first doubt or warning.
pub fn main_finding(report: &Report) -> Option<&Finding> {
    let doubt = report.doubts.first().map(|doubt| &doubt.finding);
    report.failure().or(doubt).or(report.warnings.first())
}

/// The result on one line. A doubt or a warning says more than the count of calls that passed.
pub fn headline(report: &Report) -> Text {
    match (
        report.failure(),
        report.doubts.first(),
        report.warnings.first(),
    ) {
        (None, Some(doubt), _) => doubt.reason.clone(),
        (None, None, Some(Finding { call, error, .. })) => {
            let message = &error.message;
            text!("{call}: {message}", "{call}: {message}", message)
        }
        _ => report.summary(),
    }
}

/// A test to add at the end of a file.
pub struct NewTest {
    pub name: String,
    pub edit: Edit,
}

impl NewTest {
    /// The test of a `finding` about `subject`, with a name that `file` does not use.
    pub fn of(finding: &Finding, subject: &str, file: &SourceFile) -> NewTest {
        let name = unused_name(&format!("test_{}", subject.to_lowercase()), &file.text);
        let mut code = format!("proc {name}()\n");
        for statement in &finding.test {
            code.push_str(&format!("    {statement}\n"));
        }
        code.push_str("end proc\n");
        if is_notes(&file.name) {
            code = format!("```ddlang\n{code}```\n");
        }
        let has_line_end = file.text.ends_with(['\n', '\r']);
        let gap = if has_line_end { "\n" } else { "\n\n" };
        let end = Span::of(file.id, file.text.len()..file.text.len());
        NewTest {
            name,
            edit: Edit::replace(end, format!("{gap}{code}")),
        }
    }
}

fn unused_name(stem: &str, text: &str) -> String {
    let mut name = stem.to_owned();
    let mut number = 1;
    while text.contains(&name) {
        number += 1;
        name = format!("{stem}_{number}");
    }
    name
}
