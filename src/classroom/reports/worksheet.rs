//! Moodle's offline grading worksheet: a CSV file that is filled in and uploaded again.

use rustc_hash::FxHashMap;

use super::page::prose;
use super::spreadsheet::{BOM, as_text, record};
use super::{Row, score};
use crate::classroom::submissions::unaccented;
use crate::classroom::{Finding, Points, Weight};
use crate::text;
use crate::text::{Lang, Text};

/// The headers that the teacher names, where the site's are not the English or the Spanish ones.
#[derive(Default)]
pub struct Headers<'h> {
    pub grade: Option<&'h str>,
    pub maximum: Option<&'h str>,
    pub feedback: Option<&'h str>,
}

const IDENTIFIER: [&str; 2] = ["Identifier", "Identificador"];
const GRADE: [&str; 2] = ["Grade", "Calificación"];
const MAXIMUM: [&str; 2] = ["Maximum Grade", "Calificación máxima"];
const FEEDBACK: [&str; 3] = [
    "Feedback comments",
    "Comentarios de retroalimentación",
    "Comentarios de retroalimentación del profesor",
];

pub struct Worksheet {
    records: Vec<Vec<String>>,
    delimiter: u8,
    grade_column: usize,
    /// Absent where the assignment takes no comments.
    feedback_column: Option<usize>,
    /// The language whose decimal mark the site uses.
    numbers: Lang,
    /// For each ID, the position of its record and its maximum grade.
    students: FxHashMap<String, (usize, Points)>,
}

impl Worksheet {
    pub fn parse(text: &str, headers: &Headers) -> Result<Worksheet, Text> {
        let readings = [b',', b';', b'\t'].map(|delimiter| (delimiter, records(text, delimiter)));
        let mut found = readings.into_iter().filter_map(|(delimiter, records)| {
            let grade_column = |record: &Vec<String>| column(record, headers.grade, &GRADE);
            let mut numbered = records.iter().enumerate();
            let header = numbered.find_map(|(row, record)| Some((row, grade_column(record)?)))?;
            Some((delimiter, records, header))
        });
        let Some((delimiter, records, (header_row, grade_column))) = found.next() else {
            return Err(no_column(headers.grade, &GRADE, "--grade-column"));
        };
        let header = &records[header_row];
        let maximum_column = column(header, headers.maximum, &MAXIMUM)
            .ok_or_else(|| no_column(headers.maximum, &MAXIMUM, "--maximum-column"))?;
        let feedback_column = column(header, headers.feedback, &FEEDBACK);
        if feedback_column.is_none() && headers.feedback.is_some() {
            return Err(no_column(headers.feedback, &FEEDBACK, "--feedback-column"));
        }
        let id_column = column(header, None, &IDENTIFIER).unwrap_or(0);
        let is_spanish = header[grade_column] == GRADE[1];
        let mut worksheet = Worksheet {
            records,
            delimiter,
            grade_column,
            feedback_column,
            numbers: if is_spanish { Lang::Es } else { Lang::En },
            students: FxHashMap::default(),
        };
        worksheet.index(header_row + 1, id_column, maximum_column)?;
        Ok(worksheet)
    }

    fn index(
        &mut self,
        first_row: usize,
        id_column: usize,
        maximum_column: usize,
    ) -> Result<(), Text> {
        for (position, record) in self.records.iter().enumerate().skip(first_row) {
            let identifier = record.get(id_column).map_or("", |cell| cell.trim());
            let prefix = identifier.trim_end_matches(|digit: char| digit.is_ascii_digit());
            let id = &identifier[prefix.len()..];
            if id.is_empty() {
                continue;
            }
            let written = record.get(maximum_column).map_or("", |cell| cell.trim());
            let maximum = written.replace(',', ".").parse().ok().and_then(Points::new);
            let Some(maximum) = maximum else {
                let row = position + 1;
                return Err(text!(
                    "in row {row}, the maximum grade `{written}` is not a number",
                    "en la fila {row}, la calificación máxima `{written}` no es un número"
                ));
            };
            if written.contains(',') {
                self.numbers = Lang::Es;
            } else if written.contains('.') {
                self.numbers = Lang::En;
            }
            self.students.insert(id.to_owned(), (position, maximum));
        }
        Ok(())
    }

    pub fn takes_comments(&self) -> bool {
        self.feedback_column.is_some()
    }

    /// Fills in a student's record, and tells whether there is one. Moodle publishes what it is
    /// given, so a record whose mark is not final stays as it was.
    pub fn fill(&mut self, row: Row, lang: Lang) -> bool {
        let found = row.student.id.as_ref().and_then(|id| self.students.get(id));
        let Some(&(position, maximum)) = found else {
            return false;
        };
        if !row.marks.is_final() {
            return true;
        }
        let grade = row
            .marks
            .total()
            .rescaled(row.assignment.maximum(), maximum);
        let record = &mut self.records[position];
        let last = self.feedback_column.unwrap_or(0).max(self.grade_column);
        record.resize(record.len().max(last + 1), String::new());
        record[self.grade_column] = grade.written(self.numbers);
        if let Some(column) = self.feedback_column {
            // Comments that the teacher wrote in Moodle come first.
            let earlier = record[column]
                .split(OUR_COMMENTS)
                .next()
                .unwrap_or_default();
            record[column] = format!("{earlier}{}", comments(row, lang));
        }
        true
    }

    pub fn into_bytes(self) -> Vec<u8> {
        let mut bytes = BOM.as_bytes().to_vec();
        for cells in &self.records {
            bytes.extend(record(
                cells.iter().map(|cell| as_text(cell)),
                self.delimiter,
            ));
        }
        bytes
    }
}

/// The start of the comments that an earlier marking wrote.
const OUR_COMMENTS: &str = r#"<div class="ddlang">"#;

/// Moodle shows comments as HTML.
fn comments(row: Row, lang: Lang) -> String {
    let matters = |finding: &&Finding| finding.weight != Weight::Note;
    let markup = maud::html! {
        div.ddlang {
            @for (exercise, mark) in row.exercises() {
                p {
                    (exercise.name) ": " (score(mark.points, exercise.points, lang))
                    @for finding in mark.findings.iter().filter(matters) {
                        br; (prose(&finding.summary(lang)))
                    }
                }
            }
        }
    };
    markup.into_string()
}

fn records(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let records = reader.records().flatten();
    records
        .map(|record| record.iter().map(str::to_owned).collect())
        .collect()
}

fn column(header: &[String], named: Option<&str>, known: &[&str]) -> Option<usize> {
    let names = if named.is_some() {
        named.as_slice()
    } else {
        known
    };
    let is_named = |cell: &String| {
        names
            .iter()
            .any(|name| unaccented(name) == unaccented(cell.trim()))
    };
    header.iter().position(is_named)
}

fn no_column(named: Option<&str>, known: &[&str], option: &str) -> Text {
    if let Some(name) = named {
        return text!(
            "it has no column `{name}`",
            "no tiene ninguna columna `{name}`"
        );
    }
    let english = known[0];
    let spanish = known[1];
    text!(
        "it has no column `{english}` or `{spanish}`; give the name with `{option}`",
        "no tiene ninguna columna `{spanish}` ni `{english}`; indicá el nombre con `{option}`"
    )
}
