//! Runs an answer beside the reference, and decides what the search's report means for a mark.

use std::sync::Arc;

use super::checks::{Answer, Check, Form};
use super::testing::is_inconclusive;
use super::{Examiner, Task, quoted};
use crate::check::{Definition, Ty};
use crate::classroom::declarations::{self, reach};
use crate::classroom::work::{View, is_own};
use crate::classroom::{Cause, Counterexample, Finding, Weight};
use crate::diagnostic::Code;
use crate::judge::trial::{self, Doubt, Reference, Report, Settings, Target, Verdict};
use crate::syntax::ast::ContractKind;
use crate::text;
use crate::text::{FileId, Span, Text};

/// The course lets a type live in an array of fixed size. One that takes more operations than this
/// to overflow is such a choice, and no slip.
const ROOMY_SEQUENCE: usize = 10;

impl Examiner<'_> {
    /// Remarks that cost no points are added to `notes`.
    pub(super) fn search(
        &self,
        task: Task,
        answer: &Answer,
        notes: &mut Vec<Finding>,
    ) -> Option<Check> {
        let report = self.try_answer(task, answer)?;
        if let Some(check) = self.missing_operations(task, answer, &report.missing) {
            return Some(check);
        }
        Some(match &report.verdict {
            Verdict::Failed(failure) if is_inconclusive(&failure.error) => {
                Check::Undecided(self.failed_call(answer, failure).weighing(Weight::Review))
            }
            Verdict::Failed(failure) => Check::Failed(self.failed_call(answer, failure)),
            Verdict::Skipped(reason) => {
                let message = Text::fixed(
                    "it could not be compared with the reference",
                    "no se pudo comparar con la referencia",
                );
                let finding = Finding::review(Cause::NotSearched, message);
                Check::Undecided(finding.with_detail(reason.clone()).at(self.header(answer)))
            }
            Verdict::Passed => {
                for warning in &report.warnings {
                    notes.push(self.failed_call(answer, warning).weighing(Weight::Note));
                }
                let mut doubts = report.doubts.iter();
                let doubted = doubts.find_map(|doubt| self.weigh_doubt(task, answer, doubt, notes));
                let gap = || self.gap(task, answer, &report).map(Check::Undecided);
                doubted.or_else(gap).unwrap_or(Check::Passed)
            }
        })
    }

    fn try_answer(&self, task: Task, answer: &Answer) -> Option<Report> {
        let reference = task.reference(answer);
        let reference = Some(&reference);
        let settings = Settings::default();
        let Form::Implementation(name) = answer.form else {
            let target = Target::Routine(answer.routines[0]);
            return trial::try_target(
                &answer.view.program,
                target,
                reference,
                &settings,
                self.stop,
            );
        };
        let program = operations_alone(answer).program;
        let mut spans = answer
            .routines
            .iter()
            .map(|&routine| answer.view.program[routine].span);
        let block = declarations::implementation_of(&program, FileId::MAIN, name);
        match block.filter(|block| spans.all(|span| block.span.contains(span))) {
            Some(block) => {
                let target = Target::Implementation(block.name.span);
                trial::try_target(&program, target, reference, &settings, self.stop)
            }
            None => trial::try_loose_operations(&program, name, reference, &settings, self.stop),
        }
    }

    /// The verdict on a failure that needs an odd input; none if it costs nothing.
    fn weigh_doubt(
        &self,
        task: Task,
        answer: &Answer,
        doubt: &Doubt,
        notes: &mut Vec<Finding>,
    ) -> Option<Check> {
        let is_legal = match answer.form {
            Form::Routine(_) => task.takes_odd_inputs(),
            Form::Implementation(_) if doubt.finding.test.len() > ROOMY_SEQUENCE => {
                notes.push(Finding::note(
                    Cause::Diagnostic(doubt.finding.error.code),
                    doubt.reason.clone(),
                ));
                return None;
            }
            Form::Implementation(_) => doubt.finding.error.code == Code::WrongResult,
        };
        let finding = self.failed_call(answer, &doubt.finding);
        if is_legal {
            return Some(Check::Failed(finding));
        }
        let reason = &doubt.reason;
        let detail = text!(
            "{reason}; a PRE in the reference would settle whether they are legal",
            "{reason}; una PRE en la referencia aclararía si son válidas",
            reason
        );
        Some(Check::Undecided(
            finding.weighing(Weight::Review).with_detail(detail),
        ))
    }

    /// The part of the exercise that a search with no counterexample left untried.
    fn gap(&self, task: Task, answer: &Answer, report: &Report) -> Option<Finding> {
        let mut uncompared = report.uncompared.clone();
        uncompared.retain(|name| task.asks_for_operation(name));
        let message = if let Some(call) = &report.narrowed {
            text!(
                "its header refuses calls that the exercise allows, such as `{call}`",
                "su encabezado rechaza llamadas que el ejercicio admite, como `{call}`"
            )
        } else if !uncompared.is_empty() {
            let names = quoted(&uncompared);
            text!(
                "these operations do not have the header asked for: {names}",
                "estas operaciones no tienen el encabezado pedido: {names}"
            )
        } else {
            return None;
        };
        Some(Finding::review(Cause::Header, message).at(self.header(answer)))
    }

    fn failed_call(&self, answer: &Answer, failure: &trial::Finding) -> Finding {
        let error = &failure.error;
        let cause = Cause::Diagnostic(error.code);
        // The student's contracts are left out, so a broken one is the teacher's: it is not quoted.
        let mut finding = match error.code {
            Code::Postcondition => {
                let message = Text::fixed(
                    "the result is not what the exercise asks for",
                    "el resultado no es el que pide el ejercicio",
                );
                Finding::fault(cause, message).with_detail(error.message.clone())
            }
            _ => self.run_time_error(answer.view, error),
        };
        finding.place = finding.place.or_else(|| self.header(answer));
        finding.counterexample = Some(Counterexample {
            call: failure.call.clone(),
            got: failure.got.clone(),
            expected: failure.expected.clone(),
        });
        finding
    }
}

impl Task<'_> {
    pub(super) fn reference(self, answer: &Answer) -> Reference {
        let reading = match answer.form {
            Form::Routine(reading) => Some(reading),
            Form::Implementation(_) => None,
        };
        Reference {
            program: Arc::clone(&self.standard.program),
            routine: reading.and(self.standard.routines.first().copied()),
            order: reading.map(|reading| reading.order.clone()),
        }
    }

    /// Whether inputs that look odd are surely legal: the reference has a PRE that lets them in, or
    /// is a question about its one input, such as whether it is sorted.
    fn takes_odd_inputs(self) -> bool {
        let program = &self.standard.program;
        self.standard.routines.iter().any(|&routine| {
            let routine = &program[routine];
            let gives_bool = routine
                .result
                .is_some_and(|result| program[result].ty == Ty::BOOL);
            let mut contracts = routine.contracts.iter();
            contracts.any(|contract| contract.kind == ContractKind::Pre)
                || (gives_bool && routine.parameters.len() == 1)
        })
    }
}

/// The program with no routine that the operations do not need. The search would take the answer to
/// another exercise for one more operation.
fn operations_alone(answer: &Answer) -> View {
    let program = &answer.view.program;
    let needed = reach(program, answer.routines.iter().copied(), is_own);
    let needed = needed
        .into_iter()
        .filter_map(|found| declarations::span_of(program, found));
    let needed: Vec<Span> = needed.collect();
    let files = answer.view.own_files();
    let routines = files.flat_map(|file| declarations::routines_of(program, file));
    let spans =
        routines.filter_map(|routine| declarations::span_of(program, Definition::Routine(routine)));
    let others: Vec<Span> = spans.filter(|span| !needed.contains(span)).collect();
    answer.view.without(&others)
}
