//! The answer to each request.

use std::{fs, io};

use lsp_server::ErrorCode;
use lsp_types::{CompletionItemKind, InlayHintKind, Range, TextDocumentSyncKind};
use serde_json::{Value, json};
use tempfile::TempDir;
use url::Url;

use super::document::Document;
use super::{Failure, Server, parse, positions, semantic_tokens};
use crate::analysis::{CompletionKind, SymbolKind};
use crate::text::{Edit, FileId, SourceFile, Span};

type Answer = Result<Value, Failure>;

impl Server {
    pub(super) fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let document = || self.document(params);
        match method {
            "initialize" => Ok(capabilities()),
            "shutdown" => Ok(Value::Null),
            "textDocument/definition" => self.definition(params),
            "textDocument/hover" => hover(document()?, params),
            "textDocument/completion" => completion(document()?, params),
            "textDocument/signatureHelp" => signature_help(document()?, params),
            "textDocument/references" => references(document()?, params),
            "textDocument/rename" => rename(document()?, params),
            "textDocument/codeAction" => code_actions(document()?, params),
            "textDocument/inlayHint" => inlay_hints(document()?, params),
            "textDocument/documentSymbol" => Ok(symbols(document()?)),
            "textDocument/formatting" => Ok(formatting(document()?)),
            "textDocument/semanticTokens/full" => {
                Ok(json!({ "data": semantic_tokens::encode(&document()?.analysis) }))
            }
            _ => Err(Failure::new(
                ErrorCode::MethodNotFound,
                format!("{method} is not supported"),
            )),
        }
    }

    fn definition(&mut self, params: &Value) -> Answer {
        let document = self.document(params)?;
        let Some(span) = document.analysis.definition(cursor(document, params)?) else {
            return Ok(Value::Null);
        };
        match document.analysis.sources().get(span.file).cloned() {
            Some(file) if file.id != FileId::MAIN => {
                let url = self.copy_of_library_file(&file).map_err(Failure::refusal)?;
                Ok(json!({ "uri": url.as_str(), "range": positions::range(&file, span) }))
            }
            _ => Ok(document.location(span)),
        }
    }

    /// Writes a library file where the editor can open it.
    fn copy_of_library_file(&mut self, file: &SourceFile) -> io::Result<Url> {
        let folder = match &self.library_folder {
            Some(folder) => folder,
            None => self
                .library_folder
                .insert(TempDir::with_prefix("ddlang-library-")?),
        };
        let path = folder
            .path()
            .join(file.name.rsplit('/').next().unwrap_or_default());
        fs::write(&path, &file.text)?;
        Url::from_file_path(&path).map_err(|()| io::ErrorKind::InvalidFilename.into())
    }
}

fn capabilities() -> Value {
    let token_types = semantic_tokens::LEGEND.map(|(_, name)| name);
    json!({
        "serverInfo": { "name": "ddlang", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": [".", ">"] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "codeActionProvider": true,
            "inlayHintProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "semanticTokensProvider": {
                "full": true,
                "legend": { "tokenTypes": token_types, "tokenModifiers": [] },
            },
        },
    })
}

fn cursor(document: &Document, params: &Value) -> Result<u32, Failure> {
    let position = parse(&params["position"])?;
    Ok(positions::offset(document.source(), position))
}

fn hover(document: &Document, params: &Value) -> Answer {
    let Some(hover) = document.analysis.hover(cursor(document, params)?) else {
        return Ok(Value::Null);
    };
    let text = document.join(&hover.summary, &hover.details, "\n\n");
    Ok(json!({ "contents": { "kind": "plaintext", "value": text } }))
}

fn completion(document: &Document, params: &Value) -> Answer {
    let completions = document.analysis.completions(cursor(document, params)?);
    let mut items = Vec::new();
    for (rank, item) in completions.items.iter().enumerate() {
        // Plain text cannot place the cursor, so a routine is completed by its name alone.
        let text = if item.kind == CompletionKind::Routine {
            &item.label
        } else {
            &item.insert
        };
        items.push(json!({
            "label": item.label,
            "kind": completion_kind(item.kind),
            "detail": item.detail,
            "sortText": format!("{rank:05}"),
            "textEdit": document.text_edit(&Edit::replace(completions.replace, text)),
        }));
    }
    Ok(json!({ "isIncomplete": true, "items": items }))
}

fn completion_kind(kind: CompletionKind) -> CompletionItemKind {
    match kind {
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Field => CompletionItemKind::FIELD,
        CompletionKind::Constant => CompletionItemKind::CONSTANT,
        CompletionKind::Routine => CompletionItemKind::FUNCTION,
        CompletionKind::Type => CompletionItemKind::STRUCT,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Skeleton => CompletionItemKind::SNIPPET,
    }
}

fn signature_help(document: &Document, params: &Value) -> Answer {
    let Some(help) = document.analysis.signature_help(cursor(document, params)?) else {
        return Ok(Value::Null);
    };
    let units = |bytes: usize| positions::utf16_len(&help.label[..bytes]);
    let parameters: Vec<Value> = help
        .parameters
        .iter()
        .map(|bytes| json!({ "label": [units(bytes.start), units(bytes.end)] }))
        .collect();
    let documentation = help
        .documentation
        .as_ref()
        .map(|text| text.get(document.lang));
    Ok(json!({
        "signatures": [{
            "label": help.label,
            "parameters": parameters,
            "documentation": documentation.unwrap_or_default(),
        }],
        "activeSignature": 0,
        "activeParameter": help.active.unwrap_or(help.parameters.len()),
    }))
}

fn references(document: &Document, params: &Value) -> Answer {
    let offset = cursor(document, params)?;
    let mut spans = document.analysis.references(offset);
    if params["context"]["includeDeclaration"] == false {
        let declaration = document.analysis.definition(offset);
        spans.retain(|&span| Some(span) != declaration);
    }
    Ok(spans
        .into_iter()
        .map(|span| document.location(span))
        .collect())
}

fn rename(document: &Document, params: &Value) -> Answer {
    let new_name: String = parse(&params["newName"])?;
    match document
        .analysis
        .rename(cursor(document, params)?, &new_name)
    {
        Ok(edits) => Ok(document.workspace_edit(&edits)),
        Err(reason) => Err(Failure::refusal(reason.get(document.lang))),
    }
}

fn code_actions(document: &Document, params: &Value) -> Answer {
    let selection: Range = parse(&params["range"])?;
    let offset = positions::offset(document.source(), selection.start);
    let mut actions = Vec::new();
    for fix in document.analysis.fixes(offset) {
        actions.push(json!({
            "title": fix.title.get(document.lang),
            "kind": "quickfix",
            "isPreferred": fix.safe,
            "edit": document.workspace_edit(&fix.edits),
        }));
    }
    Ok(actions.into())
}

fn inlay_hints(document: &Document, params: &Value) -> Answer {
    let visible: Range = parse(&params["range"])?;
    let mut hints = Vec::new();
    for hint in document.analysis.inlay_hints() {
        let position = positions::position(document.source(), hint.offset);
        if (visible.start..=visible.end).contains(&position) {
            let kind = InlayHintKind::TYPE;
            hints.push(json!({ "position": position, "label": hint.label, "kind": kind }));
        }
    }
    Ok(hints.into())
}

fn symbols(document: &Document) -> Value {
    let mut symbols = Vec::new();
    for symbol in document.analysis.outline() {
        let kind = match symbol.kind {
            SymbolKind::Constant => lsp_types::SymbolKind::CONSTANT,
            SymbolKind::Type => lsp_types::SymbolKind::STRUCT,
            SymbolKind::Routine => lsp_types::SymbolKind::FUNCTION,
        };
        symbols.push(json!({
            "name": symbol.name,
            "detail": symbol.detail,
            "kind": kind,
            "range": document.range(symbol.span),
            "selectionRange": document.range(symbol.name_span),
        }));
    }
    symbols.into()
}

fn formatting(document: &Document) -> Value {
    let before = &document.source().text;
    match document.analysis.format() {
        Ok(after) if after != *before => {
            let whole = Span::of(FileId::MAIN, 0..before.len());
            json!([document.text_edit(&Edit::replace(whole, after))])
        }
        _ => json!([]),
    }
}
