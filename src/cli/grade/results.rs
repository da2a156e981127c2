//! Writes the folder of results, a student at a time.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::classroom::reports::worksheet::Worksheet;
use crate::classroom::reports::{Row, Statistics, feedback, page, spreadsheet};
use crate::classroom::{Assignment, Document};
use crate::platform::{FileError, GeneratedFolder};
use crate::text;
use crate::text::{Lang, Text};

pub struct Results {
    folder: Folder,
    lang: Lang,
    statistics: Statistics,
    // The parts that grow with the class wait on disk.
    spreadsheet_rows: File,
    table_rows: File,
    sections: File,
    worksheet: Option<Worksheet>,
}

/// What there is to tell once all is written.
pub struct Written {
    pub statistics: Statistics,
    /// The files for the teacher to open.
    pub files: Vec<PathBuf>,
    pub notes: Vec<Text>,
}

struct Folder {
    path: PathBuf,
    generated: GeneratedFolder,
    notes: Vec<Text>,
}

impl Folder {
    fn write(&mut self, name: &str, content: impl Read) -> Result<PathBuf, FileError> {
        let taken = self.generated.write(name, content)?;
        let path = self.path.join(&taken);
        if taken != name {
            let edited = self.path.join(name);
            let edited = edited.display();
            let new = path.display();
            self.notes.push(text!(
                "`{edited}` was edited, so it is kept; the new one is `{new}`",
                "`{edited}` fue editado, así que se conserva; el nuevo es `{new}`"
            ));
        }
        Ok(path)
    }
}

impl Results {
    pub fn start(
        path: &Path,
        worksheet: Option<Worksheet>,
        lang: Lang,
    ) -> Result<Results, FileError> {
        let generated = GeneratedFolder::open(path)?;
        Ok(Results {
            spreadsheet_rows: generated.scratch()?,
            table_rows: generated.scratch()?,
            sections: generated.scratch()?,
            folder: Folder {
                path: path.to_owned(),
                generated,
                notes: Vec::new(),
            },
            lang,
            statistics: Statistics::default(),
            worksheet,
        })
    }

    pub fn add(&mut self, row: Row, documents: &[Document]) -> Result<(), FileError> {
        let lang = self.lang;
        let position = self.statistics.students;
        self.statistics.add(row.marks);
        let name = format!("feedback/{}.md", row.student.file_stem);
        self.folder
            .write(&name, feedback::markdown(row, lang).as_bytes())?;
        let parts = [
            (&self.spreadsheet_rows, spreadsheet::row(row, lang)),
            (
                &self.table_rows,
                page::table_row(row, position, lang).into_bytes(),
            ),
            (
                &self.sections,
                page::section(row, position, documents, lang).into_bytes(),
            ),
        ];
        for (mut file, bytes) in parts {
            file.write_all(&bytes)
                .map_err(|error| FileError::writing(&self.folder.path, error))?;
        }
        if let Some(worksheet) = &mut self.worksheet
            && !worksheet.fill(row, lang)
        {
            let name = &row.student.name;
            self.folder.notes.push(text!(
                "the worksheet has no row with the ID of `{name}`",
                "la hoja de calificaciones no tiene una fila con el ID de `{name}`"
            ));
        }
        Ok(())
    }

    pub fn finish(mut self, assignment: &Assignment) -> Result<Written, FileError> {
        for mut file in [&self.spreadsheet_rows, &self.table_rows, &self.sections] {
            file.rewind()
                .map_err(|error| FileError::writing(&self.folder.path, error))?;
        }
        let header = spreadsheet::header(assignment, self.lang);
        let marks = header.as_slice().chain(self.spreadsheet_rows);
        let opening = page::opening(assignment, &self.statistics, self.lang);
        let middle = page::middle(self.lang);
        let report = opening
            .as_bytes()
            .chain(self.table_rows)
            .chain(middle.as_bytes())
            .chain(self.sections)
            .chain(page::CLOSING.as_bytes());
        let mut files = vec![
            self.folder.write("marks.csv", marks)?,
            self.folder.write("report.html", report)?,
            self.folder.path.join("feedback"),
        ];
        if let Some(worksheet) = self.worksheet {
            files.push(
                self.folder
                    .write("worksheet.csv", worksheet.into_bytes().as_slice())?,
            );
        }
        Ok(Written {
            statistics: self.statistics,
            files,
            notes: self.folder.notes,
        })
    }
}
