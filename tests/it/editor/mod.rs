//! Documents, through fixtures in which `$0` is the cursor and `$1` the other end of the selection.

mod breakpoints;
mod colours;
mod display;
mod editing;
mod layout;
mod motion;
mod recovery;
mod saving;
mod search;
mod typing;

use ddlang::editor::{Document, Language, Motion, Selection};

fn document(fixture: &str) -> Document {
    let offset = |marker: &str, other: &str| fixture.replace(other, "").find(marker);
    let head = offset("$0", "$1").unwrap_or(0);
    let mut document = Document::new(
        &fixture.replace("$0", "").replace("$1", ""),
        Language::Ddlang,
    );
    document.select(Selection {
        anchor: offset("$1", "$0").unwrap_or(head),
        head,
    });
    document
}

fn shown(document: &Document) -> String {
    let Selection { anchor, head } = document.selection();
    let mut markers = vec![(head, "$0")];
    if anchor != head {
        markers.push((anchor, "$1"));
    }
    markers.sort_unstable();
    let mut text = text(document);
    for (offset, marker) in markers.into_iter().rev() {
        text.insert_str(offset, marker);
    }
    text
}

fn text(document: &Document) -> String {
    document.text().to_string()
}

/// Types each character as a key; `⌫` is Backspace.
fn press(document: &mut Document, keys: &str) {
    for key in keys.chars() {
        match key {
            '⌫' => ddlang::editor::editing::delete(document, Motion::Left),
            _ => ddlang::editor::typing::type_char(document, key),
        }
    }
}

/// Checks what `action` does and, if it edits, that one undo and one redo take it back and forth.
#[track_caller]
fn check<T>(before: &str, action: impl FnOnce(&mut Document) -> T, after: &str) {
    let mut document = document(before);
    let start = shown(&document);
    action(&mut document);
    assert_eq!(shown(&document), after);
    if document.undo() {
        assert_eq!(shown(&document), start, "after undo");
        assert!(document.redo());
        assert_eq!(shown(&document), after, "after redo");
    }
}
