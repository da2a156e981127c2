//! The optional parts of the protocol that a client supports.

use serde_json::Value;

#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub takes_snippets: bool,
    /// A parameter may be given by its place in the header, rather than by its text.
    pub takes_label_offsets: bool,
    pub takes_document_symbols: bool,
    pub refreshes_lenses: bool,
    /// The client has a command that debugs a call.
    pub debugs_calls: bool,
}

impl Client {
    /// `params` are those of `initialize`.
    pub fn new(params: &Value) -> Client {
        let capabilities = &params["capabilities"];
        let features = &capabilities["textDocument"];
        let signature = &features["signatureHelp"]["signatureInformation"];
        let symbols = &features["documentSymbol"];
        Client {
            takes_snippets: features["completion"]["completionItem"]["snippetSupport"] == true,
            takes_label_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            takes_document_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            refreshes_lenses: capabilities["workspace"]["codeLens"]["refreshSupport"] == true,
            debugs_calls: capabilities["experimental"]["debugCall"] == true
                || params["initializationOptions"]["debugCall"] == true,
        }
    }
}
