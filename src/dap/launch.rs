//! The `launch` request: from its arguments to a program that is paused before its first step.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Options;
use super::debuggee::{Debuggee, Mode};
use super::sources::{Files, Numbering};
use crate::analysis::{Analysis, Input, Refusal};
use crate::debugger::Session;
use crate::diagnostic::render;
use crate::runtime::Limits;
use crate::text::{FileId, SourceFile, Sources, Text};
use crate::{platform, text};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: PathBuf,
    /// A call or statements, as for `-e`.
    entry: Option<String>,
    #[serde(default)]
    with: Vec<PathBuf>,
    /// The folder that relative paths start from.
    #[serde(default)]
    cwd: PathBuf,
    strict: Option<bool>,
    #[serde(default)]
    stop_on_entry: bool,
    #[serde(default)]
    step_into_library: bool,
    #[serde(default)]
    no_debug: bool,
}

impl Launch {
    pub fn start(self, options: &Options, numbering: Numbering) -> Result<Debuggee, Text> {
        let mut on_disk = Vec::new();
        let mut read = |id: FileId, path: &Path| {
            let path = std::path::absolute(self.cwd.join(path)).unwrap_or_else(|_| path.to_owned());
            let decoded = platform::read_source(&path).map_err(|error| error.message())?;
            let file = SourceFile::new(id, path.to_string_lossy(), decoded.text);
            on_disk.push((id, path));
            Ok::<_, Text>(file)
        };
        let mut input = Input {
            main: read(FileId::MAIN, &self.program)?,
            with: Vec::new(),
            strict: self.strict.unwrap_or(options.strict),
        };
        // A file comes first only once, and never before itself.
        let resolved = |path: &Path| platform::resolve_links(&self.cwd.join(path));
        let mut earlier = Vec::new();
        for path in options.with.iter().chain(&self.with) {
            let file = resolved(path);
            if file == resolved(&self.program) {
                break;
            }
            if !earlier.contains(&file) {
                input.with.push(read(FileId::with(earlier.len()), path)?);
                earlier.push(file);
            }
        }
        let entry = self
            .entry
            .as_deref()
            .filter(|entry| !entry.trim().is_empty());
        let analysis = Analysis::with_entry(input, entry);
        let execution = analysis
            .start(Limits::default())
            .map_err(|refusal| explain(refusal, analysis.sources()))?;
        let files = Files::new(execution.sources().clone(), on_disk, numbering);
        let mut session = Session::new(execution);
        session.set_enters_library(self.step_into_library);
        Ok(Debuggee::new(session, files, self.mode(), options.lang))
    }

    fn mode(&self) -> Mode {
        if self.no_debug {
            Mode::PlainRun
        } else if self.stop_on_entry {
            Mode::StopOnEntry
        } else {
            Mode::RunToBreakpoint
        }
    }
}

fn explain(refusal: Refusal, sources: &Sources) -> Text {
    match refusal {
        Refusal::Errors(errors) => Text::build(|lang| {
            let lines = errors
                .iter()
                .map(|error| render::short(error, sources, lang));
            lines.collect::<Vec<_>>().join("\n")
        }),
        Refusal::NeedsCall => text!(
            "the program has no main body: give a call as `entry` in the launch configuration",
            "el programa no tiene cuerpo principal: \
             indicá una llamada como `entry` en la configuración de lanzamiento"
        ),
        Refusal::Unsupported(reason) => reason,
    }
}
