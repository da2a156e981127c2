//! `ddlang try`

mod human;
mod json;
mod junit;

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueHint};

use super::arguments::{self, Format, Shared, say, values};
use super::console::Console;
use super::inputs::{self, Context};
use super::reporter::report_errors;
use super::{Command, CommandResult, Status};
use crate::check::{Program, RoutineId};
use crate::diagnostic::{Code, nearest_name};
use crate::judge::trial::{self, Conditions, Reference, Report, Settings, Target, Verdict};
use crate::text;
use crate::text::Text;

const MOST_NAMES_LISTED: usize = 20;

#[derive(Args)]
pub struct Try {
    #[command(flatten)]
    program: arguments::Program,

    #[arg(value_name = say("ROUTINE", "RUTINA"), help = say(
        "The routines or implemented types to try; by default, all",
        "Las rutinas o los tipos implementados a probar; si no se indican, todos",
    ))]
    routines: Vec<String>,

    #[arg(long, allow_hyphen_values = true, value_name = "EXPR", help = say(
        "Try only the inputs that meet this condition",
        "Prueba sólo las entradas que cumplen esta condición",
    ))]
    pre: Vec<String>,

    #[arg(long, allow_hyphen_values = true, value_name = "EXPR", help = say(
        "Require this condition when the routine ends",
        "Exige esta condición cuando la rutina termina",
    ))]
    post: Vec<String>,

    #[arg(long, value_name = say("ROUTINE", "RUTINA"), help = say(
        "Require the same answers as this routine gives",
        "Exige las mismas respuestas que da esta rutina",
    ))]
    like: Option<String>,

    #[arg(long, value_name = say("FILE", "ARCHIVO"), value_hint = ValueHint::FilePath, help = say(
        "Require the same answers as the routine of that name in this file",
        "Exige las mismas respuestas que la rutina del mismo nombre en este archivo",
    ))]
    reference: Option<PathBuf>,

    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::positive_parser())]
    #[arg(help = say("The most inputs for each routine", "El máximo de entradas por rutina"))]
    tries: Option<u64>,

    #[arg(long, value_name = "N", value_parser = values::count_parser())]
    #[arg(help = say("The seed of the random inputs", "La semilla de las entradas al azar"))]
    seed: Option<u64>,
}

/// One target, in the program that has the conditions of the command line.
struct Job {
    program: Arc<Program>,
    target: Target,
    reference: Option<Reference>,
}

impl Command for Try {
    const FORMATS: &[Format] = &[
        Format::Human,
        Format::Text,
        Format::Short,
        Format::Json,
        Format::Junit,
    ];

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let context = Context::load(shared)?;
        let analysis = context.analyze(inputs::read(&self.program.file)?.source);
        let Some(program) = analysis.program() else {
            return Err(inputs::only_for_ddlang("ddlang try"));
        };
        let reference = self.load_reference(&context, program)?;
        let has_errors = analysis.errors().next().is_some();
        let is_readable = analysis.errors().all(|error| error.code != Code::Syntax);
        let targets = match self.targets(program, reference.as_ref()) {
            Ok(targets) => targets,
            // The routine that was asked for may be in text that could not be read.
            Err(_) if !is_readable => {
                return Ok(report_errors(
                    shared.format,
                    analysis.errors(),
                    &program.sources,
                    &mut console.err,
                ));
            }
            Err(reason) => return Err(inputs::no_code(&analysis).unwrap_or(reason)),
        };
        let jobs = self.jobs(program, &targets, reference.as_ref())?;
        let settings = self.settings();
        let try_one = |job: &Job| {
            trial::try_target(
                &job.program,
                job.target,
                job.reference.as_ref(),
                &settings,
                &|| false,
            )
        };
        let mut reports: Vec<Report> = jobs.iter().filter_map(try_one).collect();
        if self.routines.is_empty() {
            trial::excuse_helpers(&mut reports);
        }

        let out = &mut console.out;
        match shared.format {
            Format::Json => out.json(&json::report(&reports, &program.sources, console.lang)),
            Format::Junit => out.line(junit::report(&reports, &program.sources, console.lang)),
            Format::Short => human::short(&reports, &program.sources, out),
            _ => human::detail(&reports, &program.sources, shared, out),
        }
        let is_skipped = |report: &Report| matches!(report.verdict, Verdict::Skipped(_));
        let is_blocked = has_errors && reports.iter().all(is_skipped);
        Ok(Status::faults_if(
            is_blocked || reports.iter().any(|report| report.failure().is_some()),
        ))
    }
}

impl Try {
    fn settings(&self) -> Settings {
        let defaults = Settings::default();
        Settings {
            tries: self.tries.map_or(defaults.tries, |tries| {
                tries.try_into().unwrap_or(usize::MAX)
            }),
            seed: self.seed.unwrap_or(defaults.seed),
        }
    }

    /// With both options, `--like` names a routine of the reference.
    fn load_reference(
        &self,
        context: &Context,
        program: &Arc<Program>,
    ) -> Result<Option<Reference>, Text> {
        let program = match &self.reference {
            Some(path) => {
                let analysis = context.analyze(inputs::read(path)?.source);
                Arc::clone(
                    analysis
                        .program()
                        .ok_or_else(|| inputs::only_for_ddlang("--reference"))?,
                )
            }
            None if self.like.is_some() => Arc::clone(program),
            None => return Ok(None),
        };
        let routine = match &self.like {
            Some(name) => {
                Some(routine_named(&program, name).ok_or_else(|| no_such(&program, name))?)
            }
            None => None,
        };
        Ok(Some(Reference {
            program,
            routine,
            order: None,
        }))
    }

    fn targets(
        &self,
        program: &Program,
        reference: Option<&Reference>,
    ) -> Result<Vec<Target>, Text> {
        let mut targets = Vec::new();
        for name in &self.routines {
            let named = trial::targets_named(program, name);
            if named.is_empty() {
                return Err(no_such(program, name));
            }
            if let (
                Some(Reference {
                    program,
                    routine: None,
                    ..
                }),
                Target::Routine(_),
            ) = (reference, named[0])
                && routine_named(program, name).is_none()
            {
                return Err(text!(
                    "the reference has no routine `{name}`",
                    "la referencia no tiene una rutina `{name}`"
                ));
            }
            targets.extend(
                named
                    .into_iter()
                    .filter(|target| !targets.contains(target))
                    .collect::<Vec<_>>(),
            );
        }
        if self.routines.is_empty() {
            targets = trial::targets(program);
            if self.reference.is_none() {
                targets.retain(|target| Some(target.name(program)) != self.like);
            }
        }
        if targets.is_empty() {
            return Err(text!(
                "there is nothing to try: the file has no function, and no procedure with \
                 parameters",
                "no hay nada que probar: el archivo no tiene funciones, ni procedimientos con \
                 parámetros"
            ));
        }
        Ok(targets)
    }

    /// With no routine named, conditions choose the routines whose names they use.
    fn jobs(
        &self,
        program: &Arc<Program>,
        targets: &[Target],
        reference: Option<&Reference>,
    ) -> Result<Vec<Job>, Text> {
        let mut jobs = Vec::new();
        let mut refusals = Vec::new();
        for &target in targets {
            match self.job(program, target, reference) {
                Ok(job) => jobs.push(job),
                Err(reason) => refusals.push(reason),
            }
        }
        match refusals.into_iter().next() {
            Some(reason) if jobs.is_empty() || !self.routines.is_empty() => Err(reason),
            _ => Ok(jobs),
        }
    }

    fn job(
        &self,
        program: &Arc<Program>,
        target: Target,
        reference: Option<&Reference>,
    ) -> Result<Job, Text> {
        let mut job = Job {
            program: Arc::clone(program),
            target,
            reference: reference.cloned(),
        };
        if self.pre.is_empty() && self.post.is_empty() {
            return Ok(job);
        }
        let name = target.name(program);
        let Target::Routine(routine) = target else {
            return Err(text!(
                "`--pre` and `--post` are about one routine, and `{name}` is a type",
                "`--pre` y `--post` hablan de una rutina, y `{name}` es un tipo"
            ));
        };
        let mut conditions = Conditions {
            pre: self.pre.clone(),
            post: self.post.clone(),
        };
        let (checked, twin) = trial::with_conditions(program, routine, &conditions)?;
        job.program = checked;
        job.target = Target::Routine(twin);
        // Inputs are made for the reference, so it needs the precondition to steer them.
        conditions.post.clear();
        if let Some(reference) = &mut job.reference
            && let Some(model) = reference
                .routine
                .or_else(|| routine_named(&reference.program, &name))
            && have_the_same_names((program, routine), (&reference.program, model))
            && let Ok((checked, twin)) =
                trial::with_conditions(&reference.program, model, &conditions)
        {
            reference.program = checked;
            reference.routine = Some(twin);
        }
        Ok(job)
    }
}

fn have_the_same_names(one: (&Program, RoutineId), other: (&Program, RoutineId)) -> bool {
    let names = |(program, routine): (&Program, RoutineId)| {
        let parameters = program[routine].parameters.iter();
        parameters
            .map(|&id| program[id].name.clone())
            .collect::<Vec<_>>()
    };
    names(one) == names(other)
}

fn routine_named(program: &Program, name: &str) -> Option<RoutineId> {
    trial::targets_named(program, name)
        .into_iter()
        .find_map(Target::routine)
}

fn no_such(program: &Program, name: &str) -> Text {
    let targets = trial::targets(program);
    let names: Vec<String> = targets.iter().map(|target| target.name(program)).collect();
    let listed = names[..names.len().min(MOST_NAMES_LISTED)].join(", ");
    let is_declared = program
        .routines
        .iter()
        .any(|routine| routine.name == name && !routine.span.file.is_library());
    match nearest_name(name, names.iter().map(String::as_str)) {
        _ if is_declared => text!(
            "`{name}` cannot be tried: it takes no input, or has no body",
            "`{name}` no se puede probar: no lleva entradas, o no tiene cuerpo"
        ),
        Some(meant) => text!(
            "there is no routine `{name}`; did you mean `{meant}`?",
            "no existe la rutina `{name}`; ¿quisiste decir `{meant}`?"
        ),
        None if names.is_empty() => text!(
            "there is no routine `{name}`",
            "no existe la rutina `{name}`"
        ),
        None => text!(
            "there is no routine `{name}`; the file has {listed}",
            "no existe la rutina `{name}`; el archivo tiene {listed}"
        ),
    }
}
