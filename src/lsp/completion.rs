//! Completions, as snippets or as plain text.

use lsp_types::{CompletionItemKind, CompletionTriggerKind, InsertTextFormat};
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use crate::analysis::{Completion, CompletionKind};
use crate::text::Edit;

pub(super) fn list(document: &Document, offset: u32, context: &Value, client: Client) -> Value {
    let mut completions = document.analysis.completions(offset);
    // `.` and `>` also come in ranges, comparisons and guards, where a popup would be in the way.
    if context["triggerKind"] == json!(CompletionTriggerKind::TRIGGER_CHARACTER) {
        completions
            .items
            .retain(|item| item.kind == CompletionKind::Field);
    }
    let source = document.source();
    let margin = format!(
        "{}{}",
        source.line_ending(),
        source.indentation_at(completions.replace.start)
    );
    let mut items = Vec::new();
    for (rank, item) in completions.items.iter().enumerate() {
        let (format, text) = if client.takes_snippets {
            // The client indents a snippet's lines itself.
            (
                InsertTextFormat::SNIPPET,
                snippet(item).replace(&margin, "\n"),
            )
        } else {
            (InsertTextFormat::PLAIN_TEXT, plain_text(item))
        };
        items.push(json!({
            "label": item.label,
            "kind": kind(item.kind, client),
            "detail": item.detail,
            "sortText": format!("{rank:05}"),
            "insertTextFormat": format,
            "textEdit": document.text_edit(&Edit::replace(completions.replace, text)),
        }));
    }
    json!({ "isIncomplete": !items.is_empty(), "items": items })
}

/// No name or skeleton holds a character that a snippet would have to escape.
fn snippet(item: &Completion) -> String {
    let mut snippet = item.insert.clone();
    if item.cursor < snippet.len() {
        snippet.insert_str(item.cursor, "$0");
    }
    snippet
}

/// Plain text cannot place the cursor, so a routine is completed by its name alone.
fn plain_text(item: &Completion) -> String {
    if item.kind == CompletionKind::Routine {
        item.label.clone()
    } else {
        item.insert.clone()
    }
}

fn kind(kind: CompletionKind, client: Client) -> CompletionItemKind {
    match kind {
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Field => CompletionItemKind::FIELD,
        CompletionKind::Constant => CompletionItemKind::CONSTANT,
        CompletionKind::Routine => CompletionItemKind::FUNCTION,
        CompletionKind::Type => CompletionItemKind::STRUCT,
        CompletionKind::Skeleton if client.takes_snippets => CompletionItemKind::SNIPPET,
        CompletionKind::Skeleton | CompletionKind::Keyword => CompletionItemKind::KEYWORD,
    }
}
