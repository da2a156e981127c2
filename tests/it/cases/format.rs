//! Reads the Markdown case format, which `tests/cases/README` describes.

use std::collections::BTreeSet;

/// A line, a severity and a code.
pub type Finding = (usize, String, String);

pub struct Case {
    pub title: String,
    pub extension: String,
    pub strict: bool,
    /// Whether unmarked warnings fail it too.
    pub clean: bool,
    pub source: String,
    pub runs: Vec<Run>,
}

#[derive(Default)]
pub struct Run {
    /// Empty for the program's own body.
    pub entry: String,
    pub output: Vec<String>,
    pub error: Option<String>,
    pub leaks: bool,
}

/// The cases of a file, or the title of the first that has no source.
pub fn parse(markdown: &str) -> Result<Vec<Case>, String> {
    let markdown = format!("\n{}", markdown.replace("\r\n", "\n"));
    markdown.split("\n## ").skip(1).map(case).collect()
}

fn case(section: &str) -> Result<Case, String> {
    let title = section.lines().next().unwrap_or_default().to_owned();
    let mut fences = fences(section).into_iter();
    let Some((info, source)) = fences.next() else {
        return Err(title);
    };
    let has = |flag: &str| info.split_whitespace().skip(1).any(|word| word == flag);
    Ok(Case {
        title,
        extension: info
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .to_owned(),
        strict: has("strict"),
        clean: has("clean"),
        source,
        runs: fences
            .flat_map(|(_, transcript)| runs(&transcript))
            .collect(),
    })
}

/// Each fence's info string and contents.
fn fences(section: &str) -> Vec<(&str, String)> {
    let mut lines = section.lines();
    let mut fences = Vec::new();
    while let Some(info) = lines.find_map(|line| {
        line.strip_prefix("```")
            .filter(|info| !info.trim().is_empty())
    }) {
        fences.push((
            info,
            lines
                .by_ref()
                .take_while(|&line| line != "```")
                .flat_map(|line| [line, "\n"])
                .collect(),
        ));
    }
    fences
}

fn runs(transcript: &str) -> Vec<Run> {
    let run = |entry: &str| {
        let mut lines = entry.trim_end_matches('\n').split('\n').map(str::trim);
        let mut run = Run {
            entry: lines.next().unwrap_or_default().to_owned(),
            ..Run::default()
        };
        for line in lines {
            match line.split_once(' ') {
                Some(("!", code)) => run.error = run.error.or(Some(code.to_owned())),
                Some(("~", what)) => run.leaks |= what == "leak",
                _ => run.output.push(line.to_owned()),
            }
        }
        run
    };
    format!("\n{transcript}")
        .split("\n>")
        .skip(1)
        .map(run)
        .collect()
}

impl Case {
    /// What the `//~` and `#~` marks ask for.
    pub fn marked(&self) -> BTreeSet<Finding> {
        let lines = (1..)
            .zip(self.source.lines())
            .filter(|(_, line)| line.contains("//~") || line.contains("#~"));
        lines
            .flat_map(|(number, line)| findings(number, line))
            .collect()
    }

    /// The lines marked `//! code`.
    pub fn lines_of(&self, code: &str) -> Vec<usize> {
        let mark = format!("//! {code}");
        (1..)
            .zip(self.source.lines())
            .filter(|(_, line)| line.contains(&mark))
            .map(|(number, _)| number)
            .collect()
    }
}

/// The diagnostics in output of the `short` format.
pub fn reported(output: &str) -> BTreeSet<Finding> {
    let finding = |line: &str| {
        line.match_indices(": ").find_map(|(at, _)| {
            let mut numbers = line[..at].rsplit(':').map(str::parse::<usize>);
            let (_column, number) = (numbers.next()?.ok()?, numbers.next()?.ok()?);
            findings(number, line[at + 2..].split(':').next()?).next()
        })
    };
    output.lines().filter_map(finding).collect()
}

/// Every `error[code]` and `warning[code]` in `text`.
fn findings(line: usize, text: &str) -> impl Iterator<Item = Finding> {
    text.match_indices('[').filter_map(move |(at, _)| {
        let severity = ["error", "warning"]
            .into_iter()
            .find(|word| text[..at].ends_with(word))?;
        let (code, _) = text[at + 1..].split_once(']')?;
        let is_code = !code.is_empty()
            && code
                .bytes()
                .all(|byte| byte.is_ascii_lowercase() || byte == b'-');
        is_code.then(|| (line, severity.to_owned(), code.to_owned()))
    })
}
