//! The containers that every program can use, written in ΔΔLang so that they can be read and
//! stepped into.
//!
//! The machine prints, compares and builds containers itself, so it knows the order of their
//! fields: see `runtime::containers`. It also takes shortcuts past a few routines that it knows by
//! name: see `runtime::compile::shortcuts`.

use std::sync::{Arc, LazyLock};

use crate::syntax::{self, ast};
use crate::text::{FileId, SourceFile};

const SOURCES: [(&str, &str); 10] = [
    ("library/list.dd", include_str!("list.dd")),
    ("library/set.dd", include_str!("set.dd")),
    ("library/stack.dd", include_str!("stack.dd")),
    ("library/queue.dd", include_str!("queue.dd")),
    ("library/tree.dd", include_str!("tree.dd")),
    ("library/counter.dd", include_str!("counter.dd")),
    ("library/path.dd", include_str!("path.dd")),
    (
        "library/priority_queue.dd",
        include_str!("priority_queue.dd"),
    ),
    ("library/union_find.dd", include_str!("union_find.dd")),
    ("library/sequences.dd", include_str!("sequences.dd")),
];

/// One file for each container, parsed once.
pub fn files() -> &'static [Arc<ast::File>] {
    static FILES: LazyLock<Vec<Arc<ast::File>>> = LazyLock::new(|| {
        let parse = |(nth, (name, text))| {
            let source = SourceFile::new(FileId::library(nth), name, text);
            Arc::new(syntax::parse(source))
        };
        SOURCES.into_iter().enumerate().map(parse).collect()
    });
    &FILES
}
