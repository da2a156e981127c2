//! The answer to each request.

use lsp_server::ErrorCode;
use lsp_types::{InlayHintKind, Range, TextDocumentSyncKind};
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::{Failure, Server, completion, parse, positions, semantic_tokens, trying};
use crate::analysis::SymbolKind;
use crate::text::{Edit, FileId, Span};

pub(super) const QUICK_FIX: &str = "quickfix";

type Answer = Result<Value, Failure>;

impl Server {
    pub(super) fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let document = || self.document(params);
        match method {
            "textDocument/definition" => self.definition(params),
            "textDocument/hover" => hover(document()?, params),
            "textDocument/completion" => {
                let document = document()?;
                let offset = cursor(document, params)?;
                Ok(completion::list(
                    document,
                    offset,
                    &params["context"],
                    self.client,
                ))
            }
            "textDocument/signatureHelp" => signature_help(document()?, params, self.client),
            "textDocument/references" => references(document()?, params),
            "textDocument/rename" => rename(document()?, params),
            "textDocument/codeAction" => code_actions(document()?, params),
            "textDocument/codeLens" => Ok(trying::lenses(document()?, self.client)),
            "workspace/executeCommand" => self.execute_command(params),
            "textDocument/inlayHint" => inlay_hints(document()?, params),
            "textDocument/documentSymbol" => Ok(symbols(document()?, self.client)),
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
                let url = self.url_of(&file).map_err(Failure::refusal)?;
                Ok(json!({ "uri": url.as_str(), "range": positions::range(&file, span) }))
            }
            _ => Ok(document.location(span)),
        }
    }
}

pub(super) fn capabilities() -> Value {
    let token_types = semantic_tokens::LEGEND.map(|(_, name)| name);
    json!({
        "serverInfo": { "name": "ddlang", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {
                "openClose": true,
                "change": TextDocumentSyncKind::FULL,
                "save": true,
            },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": [".", ">"] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "codeActionProvider": true,
            "codeLensProvider": {},
            "executeCommandProvider": { "commands": [trying::TRY_COMMAND] },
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

fn signature_help(document: &Document, params: &Value, client: Client) -> Answer {
    let Some(help) = document.analysis.signature_help(cursor(document, params)?) else {
        return Ok(Value::Null);
    };
    let units = |bytes: usize| positions::utf16_len(&help.label[..bytes]);
    let mut parameters = Vec::new();
    for bytes in &help.parameters {
        parameters.push(if client.takes_label_offsets {
            json!({ "label": [units(bytes.start), units(bytes.end)] })
        } else {
            json!({ "label": &help.label[bytes.clone()] })
        });
    }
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
    let wanted_kinds: Option<Vec<String>> = parse(&params["context"]["only"])?;
    if document.is_library {
        return Ok(json!([]));
    }
    let selection: Range = parse(&params["range"])?;
    let offset = positions::offset(document.source(), selection.start);
    let mut actions = Vec::new();
    for fix in document.analysis.fixes(offset) {
        actions.push(json!({
            "title": fix.title.get(document.lang),
            "kind": QUICK_FIX,
            "isPreferred": fix.safe,
            "edit": document.workspace_edit(&fix.edits),
        }));
    }
    actions.extend(trying::actions_to_keep(document, selection.start.line));
    actions.extend(trying::actions_to_try(document, selection.start.line));
    if let Some(kinds) = wanted_kinds {
        actions.retain(|action| kinds.iter().any(|kind| action["kind"] == *kind));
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

fn symbols(document: &Document, client: Client) -> Value {
    let mut symbols = Vec::new();
    for symbol in document.analysis.outline() {
        let kind = match symbol.kind {
            SymbolKind::Constant => lsp_types::SymbolKind::CONSTANT,
            SymbolKind::Type => lsp_types::SymbolKind::STRUCT,
            SymbolKind::Routine => lsp_types::SymbolKind::FUNCTION,
        };
        let mut entry = json!({ "name": symbol.name, "kind": kind });
        if client.takes_document_symbols {
            entry["detail"] = symbol.detail.into();
            entry["range"] = json!(document.range(symbol.span));
            entry["selectionRange"] = json!(document.range(symbol.name_span));
        } else {
            entry["location"] = document.location(symbol.span);
        }
        symbols.push(entry);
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
