//! Places in a file as people write them: `12:5`, `a.dd:12:5` and `+12 a.dd`.

use std::path::{Path, PathBuf};

use crate::editor::{Document, motion};
use crate::platform::Files;
use crate::text::Position;

/// The line and the column count from zero.
#[derive(Clone, Copy)]
pub struct Place {
    line: u32,
    column: Option<u32>,
}

impl Place {
    /// Reads `line` or `line:column`, which count from one.
    pub fn parse(written: &str) -> Option<Place> {
        let index = |number: &str| Some(number.trim().parse::<u32>().ok()?.saturating_sub(1));
        Some(match written.split_once(':') {
            Some((line, column)) => Place {
                line: index(line)?,
                column: Some(index(column)?),
            },
            None => Place {
                line: index(written)?,
                column: None,
            },
        })
    }

    /// Moves the cursor here, or as near as the text allows.
    pub fn visit(self, document: &mut Document) {
        let line = self.line;
        match self.column {
            Some(column) => document.move_to(document.text().offset_of(Position { line, column })),
            None => motion::go_to_line(document, line as usize),
        }
    }
}

/// A file that the command line names, and where to put the cursor in it.
pub struct Target {
    pub path: PathBuf,
    pub place: Option<Place>,
}

/// An argument that names an existing file is that file, however it is spelt.
pub fn targets(arguments: &[PathBuf], files: &dyn Files) -> Vec<Target> {
    let mut targets: Vec<Target> = Vec::new();
    let mut next_place = None;
    for argument in arguments {
        let written = argument.to_str().filter(|_| !files.exists(argument));
        if let Some(place) = written.and_then(|written| Place::parse(written.strip_prefix('+')?)) {
            next_place = Some(place);
            continue;
        }
        let mut target = written.and_then(with_place).unwrap_or(Target {
            path: argument.clone(),
            place: None,
        });
        target.place = next_place.take().or(target.place);
        targets.push(target);
    }
    // `a.dd +12` means the same as `+12 a.dd`.
    if let Some(last) = targets.last_mut() {
        last.place = next_place.or(last.place);
    }
    targets
}

/// Reads `FILE:LINE` or `FILE:LINE:COLUMN`. A place copied from a message may end in a colon.
fn with_place(written: &str) -> Option<Target> {
    let written = written.trim_end_matches(':');
    written.match_indices(':').find_map(|(colon, _)| {
        Some(Target {
            place: Some(Place::parse(&written[colon + 1..])?),
            path: Path::new(&written[..colon]).to_owned(),
        })
    })
}
