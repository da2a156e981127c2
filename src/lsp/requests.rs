//! The answer to each request.

use std::fs;

use lsp_server::ErrorCode;
use lsp_types::{
    CompletionItemKind, Position, Range, SymbolKind as LspSymbolKind, TextDocumentIdentifier,
};
use serde_json::{Value, json};
use url::Url;

use super::convert::{self, Document, TOKEN_TYPES};
use super::{Failure, Server, parse};
use crate::analysis::{Completion, CompletionKind, Symbol, SymbolKind};
use crate::text::{Edit, FileId, SourceFile, Span};

type Answer = Result<Value, Failure>;

impl Server {
    pub(super) fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let answer: fn(&Document, &Value) -> Answer = match method {
            "initialize" => return Ok(capabilities()),
            "shutdown" => return Ok(Value::Null),
            "textDocument/definition" => return self.definition(params),
            "textDocument/hover" => hover,
            "textDocument/completion" => completion,
            "textDocument/signatureHelp" => signature_help,
            "textDocument/references" => references,
            "textDocument/rename" => rename,
            "textDocument/codeAction" => code_actions,
            "textDocument/inlayHint" => inlay_hints,
            "textDocument/semanticTokens/full" => {
                |document, _| Ok(json!({ "data": document.semantic_tokens() }))
            }
            "textDocument/documentSymbol" => symbols,
            "textDocument/formatting" => formatting,
            _ => {
                return Err(Failure(
                    ErrorCode::MethodNotFound,
                    format!("{method} is not supported"),
                ));
            }
        };
        answer(self.addressed(params)?, params)
    }

    fn addressed(&self, params: &Value) -> Result<&Document, Failure> {
        self.document(&parse::<TextDocumentIdentifier>(&params["textDocument"])?.uri)
    }

    fn definition(&mut self, params: &Value) -> Answer {
        let document = self.addressed(params)?;
        let Some(span) = document.analysis.definition(cursor(document, params)?) else {
            return Ok(Value::Null);
        };
        let Some(file) = document
            .analysis
            .sources()
            .get(span.file)
            .filter(|file| file.id != FileId::MAIN)
            .cloned()
        else {
            return Ok(json!(document.location(span)));
        };
        let uri = self
            .expose(&file)
            .map_err(|error| Failure(ErrorCode::RequestFailed, error.to_string()))?;
        Ok(json!({ "uri": uri, "range": convert::range(&file, span) }))
    }

    /// Writes a library file where the editor can open it.
    fn expose(&mut self, file: &SourceFile) -> std::io::Result<String> {
        let folder = self
            .library_folder
            .take()
            .map_or_else(|| tempfile::TempDir::with_prefix("ddlang-library-"), Ok)?;
        let path = self
            .library_folder
            .insert(folder)
            .path()
            .join(file.name.rsplit('/').next().unwrap_or_default());
        fs::write(&path, &file.text)?;
        let url = Url::from_file_path(&path).map_err(|()| std::io::ErrorKind::InvalidFilename)?;
        Ok(url.into())
    }
}

fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "serverInfo": { "name": "ddlang", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT },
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
                "legend": { "tokenTypes": TOKEN_TYPES.map(|(_, name)| name), "tokenModifiers": [] },
            },
        },
    })
}

fn cursor(document: &Document, params: &Value) -> Result<u32, Failure> {
    Ok(convert::offset(
        document.source(),
        parse::<Position>(&params["position"])?,
    ))
}

fn hover(document: &Document, params: &Value) -> Answer {
    let hover = document
        .analysis
        .hover(cursor(document, params)?)
        .map(|hover| {
            let paragraphs: Vec<&str> = std::iter::once(&hover.summary)
                .chain(&hover.details)
                .map(|text| text.get(document.lang))
                .collect();
            json!({ "contents": { "kind": "plaintext", "value": paragraphs.join("\n\n") } })
        });
    Ok(json!(hover))
}

fn completion(document: &Document, params: &Value) -> Answer {
    let found = document.analysis.completions(cursor(document, params)?);
    let item = |(rank, item): (usize, Completion)| {
        let kind = match item.kind {
            CompletionKind::Variable => CompletionItemKind::VARIABLE,
            CompletionKind::Field => CompletionItemKind::FIELD,
            CompletionKind::Constant => CompletionItemKind::CONSTANT,
            CompletionKind::Routine => CompletionItemKind::FUNCTION,
            CompletionKind::Type => CompletionItemKind::STRUCT,
            CompletionKind::Keyword => CompletionItemKind::KEYWORD,
            CompletionKind::Skeleton => CompletionItemKind::SNIPPET,
        };
        // Plain text cannot place the cursor, so a routine is completed by its name alone.
        let text = if item.kind == CompletionKind::Routine {
            &item.label
        } else {
            &item.insert
        };
        let edit = document.text_edit(&Edit::replace(found.replace, text));
        json!({ "label": item.label, "kind": kind, "detail": item.detail, "sortText": format!("{rank:05}"), "textEdit": edit })
    };
    Ok(
        json!({ "isIncomplete": true, "items": found.items.iter().cloned().enumerate().map(item).collect::<Vec<Value>>() }),
    )
}

fn signature_help(document: &Document, params: &Value) -> Answer {
    let help = document.analysis.signature_help(cursor(document, params)?).map(|help| {
        let units = |bytes: usize| convert::utf16_len(&help.label[..bytes]);
        let parameters: Vec<Value> = help.parameters.iter().map(|bytes| json!({ "label": [units(bytes.start), units(bytes.end)] })).collect();
        let documentation = help.documentation.as_ref().map_or("", |text| text.get(document.lang));
        let signature = json!({ "label": help.label, "parameters": parameters, "documentation": documentation });
        json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": help.active.unwrap_or(help.parameters.len()) })
    });
    Ok(json!(help))
}

fn references(document: &Document, params: &Value) -> Answer {
    let offset = cursor(document, params)?;
    let left_out = document
        .analysis
        .definition(offset)
        .filter(|_| params["context"]["includeDeclaration"] == false);
    let spans = document
        .analysis
        .references(offset)
        .into_iter()
        .filter(|&span| Some(span) != left_out);
    Ok(spans.map(|span| json!(document.location(span))).collect())
}

fn rename(document: &Document, params: &Value) -> Answer {
    let edits = document.analysis.rename(
        cursor(document, params)?,
        &parse::<String>(&params["newName"])?,
    );
    edits
        .map(|edits| document.workspace_edit(&edits))
        .map_err(|reason| {
            Failure(
                ErrorCode::RequestFailed,
                reason.get(document.lang).to_owned(),
            )
        })
}

fn code_actions(document: &Document, params: &Value) -> Answer {
    let fixes = document.analysis.fixes(convert::offset(
        document.source(),
        parse::<Range>(&params["range"])?.start,
    ));
    let actions = fixes.iter().map(|fix| {
        json!({ "title": fix.title.get(document.lang), "kind": "quickfix", "isPreferred": fix.safe, "edit": document.workspace_edit(&fix.edits) })
    });
    Ok(actions.collect())
}

fn inlay_hints(document: &Document, params: &Value) -> Answer {
    const TYPE_HINT: u8 = 1;
    let wanted: Range = parse(&params["range"])?;
    let placed = document.analysis.inlay_hints().into_iter().map(|hint| {
        (
            convert::position(document.source(), hint.offset),
            hint.label,
        )
    });
    let visible = placed.filter(|(position, _)| (wanted.start..=wanted.end).contains(position));
    Ok(visible
        .map(|(position, label)| json!({ "position": position, "label": label, "kind": TYPE_HINT }))
        .collect())
}

fn symbols(document: &Document, _: &Value) -> Answer {
    let symbol = |symbol: Symbol| {
        let kind = match symbol.kind {
            SymbolKind::Constant => LspSymbolKind::CONSTANT,
            SymbolKind::Type => LspSymbolKind::STRUCT,
            SymbolKind::Routine => LspSymbolKind::FUNCTION,
        };
        let (range, name_range) = (
            document.range(symbol.span),
            document.range(symbol.name_span),
        );
        json!({ "name": symbol.name, "detail": symbol.detail, "kind": kind, "range": range, "selectionRange": name_range })
    };
    Ok(document
        .analysis
        .outline()
        .into_iter()
        .map(symbol)
        .collect())
}

fn formatting(document: &Document, _: &Value) -> Answer {
    let before = &document.source().text;
    let changed = document
        .analysis
        .format()
        .ok()
        .filter(|after| after != before);
    let whole = Span::of(FileId::MAIN, 0..before.len());
    Ok(changed
        .into_iter()
        .map(|after| json!(document.text_edit(&Edit::replace(whole, after))))
        .collect())
}
