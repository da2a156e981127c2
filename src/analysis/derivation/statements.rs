//! The rules B, for statements and blocks.

use super::types::TypeRules;
use super::{Builder, NO_RULE, rule_name};
use crate::check::RoutineId;
use crate::diagnostic::derivation::Derivation;
use crate::syntax::ast::{Block, Branch, Name, Stmt, StmtKind};
use crate::text;
use crate::text::{Span, Text};

const SEQUENCE: &str = "B: Bloque de Sentencias";

impl Builder<'_> {
    /// A routine's body: its declarations, the conditions φ, and its statements.
    pub(super) fn body(&mut self, routine: RoutineId, body: &Block) -> Derivation {
        let is_declaration = |statement: &&Stmt| matches!(statement.kind, StmtKind::Var { .. });
        let count = body.statements.iter().take_while(is_declaration).count();
        let (declarations, statements) = body.statements.split_at(count);
        let mut premises = self.statements(declarations);
        premises.push(self.conditions_on_variables(routine));
        if !statements.is_empty() {
            premises.push(self.sequence(SEQUENCE, statements, body));
        }
        self.well_formed("B: Bloques", extent(&body.statements, body), premises)
    }

    pub(super) fn main_body(&mut self, body: &Block) -> Derivation {
        self.sequence("B+: Cuerpo Principal", &body.statements, body)
    }

    /// A block of one statement needs no step of its own.
    fn block(&mut self, block: &Block) -> Derivation {
        match &block.statements[..] {
            [only] => self.statement(only),
            statements => self.sequence(SEQUENCE, statements, block),
        }
    }

    fn sequence(&mut self, rule: &str, statements: &[Stmt], block: &Block) -> Derivation {
        let premises = self.statements(statements);
        self.well_formed(rule, extent(statements, block), premises)
    }

    fn statements(&mut self, statements: &[Stmt]) -> Vec<Derivation> {
        statements.iter().map(|each| self.statement(each)).collect()
    }

    pub(super) fn statement(&mut self, statement: &Stmt) -> Derivation {
        let mut notes = Vec::new();
        let mut premises = Vec::new();
        match &statement.kind {
            StmtKind::Var { group, value } => {
                premises.extend(TypeRules::in_body(self).group(group));
                premises.extend(value.iter().map(|value| self.expression(value)));
                notes.extend(group.names.iter().filter_map(|name| self.addition(name)));
            }
            StmtKind::Assign { target, value } => {
                premises = vec![self.expression(target), self.expression(value)];
            }
            StmtKind::Call(call) => {
                premises = self.expressions(&call.arguments);
                notes = self.call_notes(call);
            }
            StmtKind::Alloc(pointer) | StmtKind::Free(pointer) => {
                premises.push(self.operand(pointer))
            }
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => {
                for branch in branches {
                    premises.extend(self.branch(branch));
                }
                premises.extend(otherwise.iter().map(|block| self.block(block)));
            }
            StmtKind::While(branch) => premises.extend(self.branch(branch)),
            StmtKind::For {
                variable,
                from,
                to,
                body,
                ..
            } => {
                premises = vec![self.expression(from), self.expression(to), self.block(body)];
                notes.extend(self.addition(variable));
            }
            StmtKind::ForIn {
                variable,
                collection,
                body,
            } => {
                premises = vec![self.operand(collection), self.block(body)];
                notes.extend(self.addition(variable));
            }
            StmtKind::Show(value) | StmtKind::Return(Some(value)) => {
                premises.push(self.expression(value));
            }
            StmtKind::Skip | StmtKind::Return(None) | StmtKind::Unfinished | StmtKind::Error => {}
        }
        let rule = self
            .program
            .node(statement.id)
            .rule
            .map_or(NO_RULE, rule_name);
        let mut derivation = self.well_formed(rule, statement.span, premises);
        derivation.notes = notes;
        derivation
    }

    fn branch(&mut self, branch: &Branch) -> [Derivation; 2] {
        [self.expression(&branch.condition), self.block(&branch.body)]
    }

    /// The note that a declared variable joins the context.
    pub(super) fn addition(&self, name: &Name) -> Option<Text> {
        let variable = &self.program[self.program.variable_of(name.id)?];
        let name = &variable.name;
        let ty = self.program.display(variable.ty);
        Some(text!(
            "adds ({name}, {ty}) to π",
            "agrega ({name}, {ty}) a π"
        ))
    }
}

/// The text of some statements of `block`, which is an empty span if there are none.
fn extent(statements: &[Stmt], block: &Block) -> Span {
    let spans = statements.iter().map(|statement| statement.span);
    spans.reduce(Span::to).unwrap_or(block.span.at_start())
}
