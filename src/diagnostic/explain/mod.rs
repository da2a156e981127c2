//! The reason behind each code, with a wrong and a right example. The tests run every example.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::Code;
use crate::text::{Lang, Text};

const PAGES: [&str; 7] = [
    include_str!("syntax.toml"),
    include_str!("types.toml"),
    include_str!("variables.toml"),
    include_str!("strict.toml"),
    include_str!("running.toml"),
    include_str!("trying.toml"),
    include_str!("companions.toml"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub code: Code,
    /// One line, for lists.
    pub summary: Text,
    /// One paragraph, not wrapped, with code in backticks.
    pub reason: Text,
    /// The file extension of the examples' language.
    pub extension: String,
    /// Whether the wrong example is wrong only under `--strict`.
    pub strict: bool,
    /// The options of `ddlang run` under which the wrong example goes wrong.
    pub run_options: Vec<String>,
    /// A whole program that gives this code when it is checked or run.
    pub wrong: String,
    /// The same program, mended.
    pub right: String,
}

pub fn explanation(code: Code) -> Option<&'static Explanation> {
    static ALL: LazyLock<Vec<Explanation>> =
        LazyLock::new(|| PAGES.into_iter().flat_map(read_page).collect());
    ALL.iter().find(|explanation| explanation.code == code)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    en: Wording,
    es: Wording,
    extension: Option<String>,
    #[serde(default)]
    strict: bool,
    #[serde(default)]
    run_options: Vec<String>,
    wrong: String,
    right: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Wording {
    summary: String,
    reason: String,
}

fn read_page(page: &str) -> impl Iterator<Item = Explanation> {
    let entries: BTreeMap<String, Entry> =
        toml::from_str(page).expect("the built-in explanations are well formed");
    entries.into_iter().map(|(name, entry)| {
        let wording = |lang: Lang| lang.pick(&entry.en, &entry.es);
        Explanation {
            code: Code::from_name(&name).expect("an explanation is filed under a code"),
            summary: Text::build(|lang| wording(lang).summary.clone()),
            reason: Text::build(|lang| unwrap_lines(&wording(lang).reason)),
            extension: entry.extension.unwrap_or_else(|| "dd".to_owned()),
            strict: entry.strict,
            run_options: entry.run_options,
            wrong: entry.wrong,
            right: entry.right,
        }
    })
}

fn unwrap_lines(paragraph: &str) -> String {
    let words: Vec<&str> = paragraph.split_whitespace().collect();
    words.join(" ")
}
