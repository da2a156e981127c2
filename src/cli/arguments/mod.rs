//! From the words of a command line to what they ask for.

mod grammar;
mod mistakes;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::ArgMatches;
use clap::error::ErrorKind;

pub use grammar::command;
pub use values::{Cursor, Format};

use crate::platform;
use crate::runtime::Limits;
use crate::text::{Lang, Text};

/// The options that every command takes, before or after its name.
#[derive(Clone, Debug)]
pub struct Shared {
    pub strict: bool,
    pub lang: Option<Lang>,
    /// Absent when it is left to the terminal.
    pub color: Option<bool>,
    pub format: Format,
    pub with: Vec<PathBuf>,
}

pub struct Invocation {
    /// Absent for the IDE.
    pub command: Option<String>,
    pub shared: Shared,
    matches: ArgMatches,
}

pub enum Request {
    Perform(Invocation),
    /// Help or the version, with colours.
    Show(String),
    Mistake(Text),
}

impl Request {
    pub fn color(&self) -> Option<bool> {
        match self {
            Request::Perform(invocation) => invocation.shared.color,
            Request::Show(_) | Request::Mistake(_) => None,
        }
    }
}

/// What `words`, which lack the program's name, ask for, and the language to answer in.
pub fn parse(words: Vec<OsString>) -> (Lang, Request) {
    let (words, lang) = scan(words);
    let lang = lang.unwrap_or_else(platform::locale_lang);
    let request = match grammar::command(lang)
        .no_binary_name(true)
        .try_get_matches_from(&words)
    {
        Ok(matches) => {
            let invocation = Invocation::new(matches);
            mistakes::misspelt_command(&invocation)
                .map_or(Request::Perform(invocation), Request::Mistake)
        }
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::DisplayHelp | ErrorKind::DisplayVersion
            ) =>
        {
            Request::Show(error.render().ansi().to_string())
        }
        Err(error) => Request::Mistake(mistakes::describe(&error, &words)),
    };
    (lang, request)
}

/// Finds `--lang`, which the help needs before parsing starts, and gives a bare `--color` its value, so that
/// both `--color never` and `--color FILE` mean what they say.
fn scan(mut words: Vec<OsString>) -> (Vec<OsString>, Option<Lang>) {
    let mut lang = None;
    let mut at = 0;
    while let Some(word) = words.get(at) {
        let next = words
            .get(at + 1)
            .and_then(|next| next.to_str())
            .unwrap_or_default();
        match word.to_str().unwrap_or_default() {
            "--" => break,
            "-e" | "--entry" => at += 1,
            "--lang" => lang = values::lang(next).or(lang),
            "--color" if !grammar::COLORS.contains(&next) => words[at] = "--color=always".into(),
            other => {
                lang = other
                    .strip_prefix("--lang=")
                    .and_then(values::lang)
                    .or(lang)
            }
        }
        at += 1;
    }
    (words, lang)
}

impl Invocation {
    fn new(mut outer: ArgMatches) -> Invocation {
        let (command, matches) = match outer.remove_subcommand() {
            Some((name, inner)) => (Some(name), inner),
            None => (None, std::mem::take(&mut outer)),
        };
        let levels = [&outer, &matches];
        let last = |id: &str| {
            levels
                .iter()
                .rev()
                .find_map(|level| all::<String>(level, id).pop())
        };
        let shared = Shared {
            strict: levels
                .iter()
                .any(|level| all::<bool>(level, "strict").contains(&true)),
            lang: last("lang").as_deref().and_then(values::lang),
            color: last("color")
                .filter(|when| when != "auto")
                .map(|when| when == "always"),
            format: last("format")
                .as_deref()
                .map_or(Format::Human, Format::named),
            with: levels.iter().flat_map(|level| all(level, "with")).collect(),
        };
        Invocation {
            command,
            shared,
            matches,
        }
    }

    /// The value of an argument, if the command has it and it was given.
    pub fn value<T: Clone + Send + Sync + 'static>(&self, id: &str) -> Option<T> {
        all(&self.matches, id).pop()
    }

    pub fn values<T: Clone + Send + Sync + 'static>(&self, id: &str) -> Vec<T> {
        all(&self.matches, id)
    }

    /// The value of an argument that the grammar requires.
    pub fn required<T: Clone + Send + Sync + 'static>(&self, id: &str) -> T {
        self.value(id).expect("the grammar requires this argument")
    }

    pub fn flag(&self, id: &str) -> bool {
        self.value(id) == Some(true)
    }

    /// `defaults`, but for what `--max-steps` and `--max-memory` say.
    pub fn limits(&self, defaults: Limits) -> Limits {
        let memory = self
            .value::<u64>("max-memory")
            .map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        let steps = self.value("max-steps").or(defaults.steps);
        Limits {
            steps,
            memory: memory.unwrap_or(defaults.memory),
            ..defaults
        }
    }
}

fn all<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, id: &str) -> Vec<T> {
    matches
        .try_get_many::<T>(id)
        .ok()
        .flatten()
        .into_iter()
        .flatten()
        .cloned()
        .collect()
}
