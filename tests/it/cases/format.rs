//! Reads the Markdown case format, which `tests/cases/README` describes.

use std::collections::BTreeSet;

/// A line, a severity and a code.
pub type Finding = (usize, String, String);

pub struct Case {
    pub title: String,
    pub extension: String,
    pub strict: bool,
    /// Unmarked warnings fail the case too.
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
    /// The codes of the warnings that the run gives.
    pub warnings: BTreeSet<String>,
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
    let mut words = info.split_whitespace();
    let extension = words.next().unwrap_or_default().to_owned();
    let flags: Vec<&str> = words.collect();
    Ok(Case {
        title,
        extension,
        strict: flags.contains(&"strict"),
        clean: flags.contains(&"clean"),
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
    while let Some(line) = lines.next() {
        if let Some(info) = line.strip_prefix("```")
            && !info.trim().is_empty()
        {
            let contents = lines.by_ref().take_while(|&line| line != "```");
            fences.push((info, contents.flat_map(|line| [line, "\n"]).collect()));
        }
    }
    fences
}

fn runs(transcript: &str) -> Vec<Run> {
    format!("\n{transcript}")
        .split("\n>")
        .skip(1)
        .map(run)
        .collect()
}

/// Reads the text from after one `>` to the next.
fn run(text: &str) -> Run {
    let mut lines = text.trim_end_matches('\n').split('\n').map(str::trim);
    let mut run = Run {
        entry: lines.next().unwrap_or_default().to_owned(),
        ..Run::default()
    };
    for line in lines {
        match line.split_once(' ') {
            Some(("!", code)) => run.error = run.error.or(Some(code.to_owned())),
            Some(("~", code)) => run.warnings.extend([code.to_owned()]),
            _ => run.output.push(line.to_owned()),
        }
    }
    run
}

impl Case {
    /// The diagnostics that the `//~` and `#~` marks ask for.
    pub fn marked(&self) -> BTreeSet<Finding> {
        self.numbered_lines()
            .filter(|(_, line)| line.contains("//~") || line.contains("#~"))
            .flat_map(|(number, line)| findings(number, line))
            .collect()
    }

    /// The lines marked `//! code`.
    pub fn lines_of(&self, code: &str) -> Vec<usize> {
        let mark = format!("//! {code}");
        let marked = self
            .numbered_lines()
            .filter(|(_, line)| line.contains(&mark));
        marked.map(|(number, _)| number).collect()
    }

    fn numbered_lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.source.lines())
    }
}

/// The diagnostics in output of the `short` format.
pub fn reported(output: &str) -> BTreeSet<Finding> {
    output.lines().filter_map(reported_on).collect()
}

/// Reads `path:line:column: severity[code]: message`, whose path may hold colons too.
fn reported_on(line: &str) -> Option<Finding> {
    line.match_indices(": ").find_map(|(offset, separator)| {
        let mut numbers = line[..offset].rsplit(':').map(str::parse::<usize>);
        let _column = numbers.next()?.ok()?;
        let number = numbers.next()?.ok()?;
        let label = line[offset + separator.len()..].split(':').next()?;
        findings(number, label).into_iter().next()
    })
}

/// Every `error[code]` and `warning[code]` in `text`.
fn findings(line: usize, text: &str) -> Vec<Finding> {
    let is_in_code = |byte: u8| byte.is_ascii_lowercase() || byte == b'-';
    let mut findings = Vec::new();
    for severity in ["error", "warning"] {
        for rest in text.split(&format!("{severity}[")).skip(1) {
            if let Some((code, _)) = rest.split_once(']')
                && !code.is_empty()
                && code.bytes().all(is_in_code)
            {
                findings.push((line, severity.to_owned(), code.to_owned()));
            }
        }
    }
    findings
}
