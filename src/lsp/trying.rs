//! Trying a routine: the lenses and actions that offer it, its command, and what it finds.

use lsp_server::{ErrorCode, Notification, Request};
use lsp_types::{DiagnosticSeverity, DiagnosticTag, MessageType, Position};
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::requests::QUICK_FIX;
use super::{Failure, Server, notifications, parse, positions};
use crate::judge::trial::{self, Finding, Report};
use crate::judge::trying::{NewTest, Subject, headline, main_finding};
use crate::text::{FileId, Span};

/// The arguments are a document's URI and a position in the routine.
pub const TRY_COMMAND: &str = "ddlang.try";
/// A command of the client's own. The arguments are a document's URI and the call to debug.
const DEBUG_COMMAND: &str = "ddlang.debugCall";
/// VS Code keeps `source` actions out of the light bulb, where the lens would be repeated.
const TRY_KIND: &str = "source";

impl Server {
    /// The results stay with the document until its text changes.
    pub(super) fn execute_command(&mut self, params: &Value) -> Result<Value, Failure> {
        let command: String = parse(&params["command"])?;
        if command != TRY_COMMAND {
            let reason = format!("{command} is not a command");
            return Err(Failure::new(ErrorCode::InvalidParams, reason));
        }
        let (uri, position): (String, Position) = parse(&params["arguments"])?;
        let document = self
            .documents
            .get_mut(&uri)
            .ok_or_else(|| Failure::not_open(&uri))?;
        let offset = positions::offset(document.source(), position);
        let subject = Subject::at(&document.analysis, offset)
            .map_err(|reason| Failure::refusal(reason.get(document.lang)))?;
        let Some(report) = subject.report(&|| false) else {
            return Ok(Value::Null);
        };
        let answer = json!({
            "name": report.name,
            "verdict": report.verdict.name(),
            "summary": report.summary().get(document.lang),
            "call": main_finding(&report).map(|finding| &finding.call),
            "unreached": report.unreached,
        });
        self.outbox.push(message(&report, document).into());
        document.trials.retain(|old| old.span != report.span);
        document.trials.push(report);
        self.outbox
            .push(notifications::publish(&uri, document.diagnostics()).into());
        if self.client.refreshes_lenses {
            self.requests_sent += 1;
            let method = "workspace/codeLens/refresh".to_owned();
            self.outbox
                .push(Request::new(self.requests_sent.into(), method, ()).into());
        }
        Ok(answer)
    }
}

fn message(report: &Report, document: &Document) -> Notification {
    let kind = match main_finding(report) {
        Some(_) => MessageType::WARNING,
        None => MessageType::INFO,
    };
    let message = format!(
        "`{}` · {}",
        report.name,
        headline(report).get(document.lang)
    );
    let params = json!({ "type": kind, "message": message });
    Notification::new("window/showMessage".to_owned(), params)
}

/// The name in the header of each thing that can be tried.
fn headers(document: &Document) -> Vec<Span> {
    let Some(program) = document.analysis.program().filter(|_| !document.is_library) else {
        return Vec::new();
    };
    let targets = trial::targets(program).into_iter();
    targets.map(|target| target.span(program)).collect()
}

fn try_command(title: &str, header: Span, document: &Document) -> Value {
    let position = document.range(header).start;
    json!({ "title": title, "command": TRY_COMMAND, "arguments": [document.uri, position] })
}

/// Once a routine has been tried, its lens tells the result.
pub fn lenses(document: &Document, client: Client) -> Value {
    let lang = document.lang;
    let mut lenses = Vec::new();
    for header in headers(document) {
        let report = document.trials.iter().find(|report| report.span == header);
        let title = match report {
            Some(report) => headline(report).get(lang).to_owned(),
            None => lang.pick("Try", "Probar").to_owned(),
        };
        let mut commands = vec![try_command(&title, header, document)];
        if let Some(finding) = report
            .and_then(main_finding)
            .filter(|_| client.debugs_calls)
        {
            commands.push(json!({
                "title": lang.pick("Debug the counterexample", "Depurar el contraejemplo"),
                "command": DEBUG_COMMAND,
                "arguments": [document.uri, finding.call],
            }));
        }
        for command in commands {
            lenses.push(json!({ "range": document.range(header), "command": command }));
        }
    }
    lenses.into()
}

/// The actions of a header's line, for the editors that show no lenses.
pub fn actions_to_try(document: &Document, line: u32) -> Vec<Value> {
    let lang = document.lang;
    let is_on_line = |header: &Span| document.range(*header).start.line == line;
    let mut actions = Vec::new();
    for header in headers(document).into_iter().filter(is_on_line) {
        let name = &document.source().text[header.range()];
        let title = format!("{} `{name}`", lang.pick("Try", "Probar"));
        let command = try_command(&title, header, document);
        actions.push(json!({ "title": title, "kind": TRY_KIND, "command": command }));
    }
    actions
}

/// The fixes that keep a counterexample, on the line of its header or of its failure.
pub fn actions_to_keep(document: &Document, line: u32) -> Vec<Value> {
    let mut actions = Vec::new();
    for report in &document.trials {
        let Some(finding) = main_finding(report) else {
            continue;
        };
        let places = [report.span, place_of(finding, report)];
        if places
            .iter()
            .any(|&span| document.range(span).start.line == line)
        {
            let NewTest { name, edit } = NewTest::of(finding, &report.name, document.source());
            let lead = document.lang.pick(
                "Keep the counterexample as",
                "Guardar el contraejemplo como",
            );
            actions.push(json!({
                "title": format!("{lead} `{name}`"),
                "kind": QUICK_FIX,
                "edit": document.workspace_edit(&[edit]),
            }));
        }
    }
    actions
}

/// A failure inside the library or another file is shown at the header.
fn place_of(finding: &Finding, report: &Report) -> Span {
    match finding.error.span {
        span if span.file == FileId::MAIN => span,
        _ => report.span,
    }
}

pub fn diagnostics(report: &Report, document: &Document) -> Vec<Value> {
    let lang = document.lang;
    let failure = report
        .failure()
        .map(|failure| (failure, DiagnosticSeverity::ERROR, None));
    let warnings = report
        .warnings
        .iter()
        .map(|warning| (warning, DiagnosticSeverity::WARNING, None));
    let doubts = report.doubts.iter().map(|doubt| {
        (
            &doubt.finding,
            DiagnosticSeverity::INFORMATION,
            Some(&doubt.reason),
        )
    });
    let mut diagnostics = Vec::new();
    for (finding, severity, reason) in failure.into_iter().chain(warnings).chain(doubts) {
        let mut message = format!("{}: {}", finding.call, finding.error.message.get(lang));
        if let Some(reason) = reason {
            message = format!("{message}\n{}", reason.get(lang));
        }
        diagnostics.push(json!({
            "range": document.range(place_of(finding, report)),
            "severity": severity,
            "code": finding.error.code.name(),
            "source": "ddlang try",
            "message": message,
        }));
    }
    for line in &report.unreached {
        let bytes = document.source().line_range(line - 1);
        diagnostics.push(json!({
            "range": document.range(Span::of(FileId::MAIN, bytes)),
            "severity": DiagnosticSeverity::HINT,
            "tags": [DiagnosticTag::UNNECESSARY],
            "source": "ddlang try",
            "message": lang.pick("no call reached this line", "ninguna llamada llegó a esta línea"),
        }));
    }
    diagnostics
}
