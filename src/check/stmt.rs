//! Statements and blocks.

use super::call::CallUse;
use super::checker::Checker;
use super::coerce::Wanted;
use super::header::omits_type;
use super::lower::TypeSite;
use super::report::NameUse;
use super::{Container, RoutineId, Rule, Ty, TypeKind, VarKind};
use crate::syntax::ast::{Block, Branch, Expr, ExprKind, File, Group, Name, Stmt, StmtKind};
use crate::text::Span;

impl Checker {
    pub fn check_block(&mut self, routine: RoutineId, block: &Block) {
        self.in_block(|checker| {
            for statement in &block.statements {
                checker.check_statement(routine, statement, block.span);
            }
        });
    }

    /// Checks a file's main body, whose variables stay in scope for the files that follow.
    pub fn check_main_body(&mut self, routine: RoutineId, file: &File) {
        let whole = Span::of(file.source.id, 0..file.source.text.len());
        for statement in &file.body.statements {
            self.scope.home = self.program.home_of(statement.span, None);
            self.check_statement(routine, statement, whole);
        }
    }

    pub fn check_statement(&mut self, routine: RoutineId, statement: &Stmt, block: Span) {
        let rule = match &statement.kind {
            StmtKind::Var { group, value } => {
                let start = statement.span.end.min(block.end);
                self.check_var(routine, group, value.as_ref(), Span { start, ..block });
                Some(Rule::VariableDeclaration)
            }
            StmtKind::Skip => Some(Rule::Skip),
            StmtKind::Assign { target, value } => {
                self.check_assignment(target, value);
                Some(Rule::Assignment)
            }
            StmtKind::Call(call) => {
                self.check_call(call, statement.span, CallUse::Statement);
                Some(Rule::ProcedureCall)
            }
            StmtKind::Alloc(pointer) => Some(self.check_memory(pointer, Rule::Alloc)),
            StmtKind::Free(pointer) => Some(self.check_memory(pointer, Rule::Free)),
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => {
                for branch in branches {
                    self.check_branch(routine, branch);
                }
                if let Some(block) = otherwise {
                    self.check_block(routine, block);
                }
                Some(Rule::If)
            }
            StmtKind::While(branch) => {
                self.check_branch(routine, branch);
                Some(Rule::While)
            }
            StmtKind::For {
                variable,
                from,
                to,
                downward,
                body,
            } => {
                let ty = self.check_limits(from, to);
                self.check_loop(routine, variable, ty, body);
                Some(if *downward {
                    Rule::ForDownto
                } else {
                    Rule::ForTo
                })
            }
            StmtKind::ForIn {
                variable,
                collection,
                body,
            } => {
                let ty = self.element_of(collection, "for");
                self.check_loop(routine, variable, ty, body);
                Some(Rule::ForIn)
            }
            StmtKind::Unfinished => {
                self.report_unfinished(statement.span);
                None
            }
            StmtKind::Show(expr) => {
                self.check_shown(expr);
                None
            }
            // The parser's message says it all; the value is checked only for its own mistakes.
            StmtKind::Return(value) => {
                if let Some(value) = value {
                    self.expect(value, Ty::ERROR, Wanted::Element);
                }
                None
            }
            StmtKind::Error => None,
        };
        if self.is_strict() {
            self.require_statements_inside(statement);
        }
        self.report_if_too_large(statement.span);
        self.record(statement.id, statement.span, None, rule);
    }

    fn check_var(&mut self, routine: RoutineId, group: &Group, value: Option<&Expr>, scope: Span) {
        let mut shared = self.lower_group(group, TypeSite::Body);
        if let Some(value) = value
            && let Some(first) = group.names.first()
        {
            // Names that share a value share its type.
            let ty = shared.unwrap_or_else(|| self.omitted_type(first.id, first.span));
            shared = Some(self.expect(value, ty, Wanted::Stored(first.span)));
        }
        for name in &group.names {
            let ty = shared.unwrap_or_else(|| self.omitted_type(name.id, name.span));
            let local = self.declare(routine, name, VarKind::Local, ty, scope);
            self.program[local].inferred = omits_type(group);
        }
    }

    fn check_assignment(&mut self, target: &Expr, value: &Expr) {
        if let ExprKind::Name(name) = &target.kind
            && !self
                .lookup_value(name)
                .is_some_and(|known| self.program.is_declared_beside(known, target.span))
        {
            // The value's type tells which near names could have been meant.
            let found = self.check_guided(value, Ty::ERROR);
            self.report_undefined_value(name, target.span, NameUse::Assigned(found));
            self.abandon(found);
            self.typed(target, Ty::ERROR, Some(Rule::DeclaredVariable));
            return;
        }
        let ty = self.infer(target);
        let expected = if self.require_writable(target, None) {
            ty
        } else {
            Ty::ERROR
        };
        self.expect(value, expected, Wanted::Stored(target.span));
    }

    fn check_memory(&mut self, pointer: &Expr, rule: Rule) -> Rule {
        let ty = self.infer(pointer);
        let frees_nothing = rule == Rule::Free
            && !self.is_strict()
            && matches!(pointer.without_parens().kind, ExprKind::Null);
        if self.pointee(pointer, ty).is_none() {
            let operation = if rule == Rule::Alloc { "alloc" } else { "free" };
            self.report_not_a_pointer(pointer, ty, operation);
        } else if !frees_nothing {
            self.require_writable(pointer, None);
        }
        rule
    }

    fn check_branch(&mut self, routine: RoutineId, branch: &Branch) {
        self.expect(&branch.condition, Ty::BOOL, Wanted::Condition);
        self.check_block(routine, &branch.body);
    }

    fn check_loop(&mut self, routine: RoutineId, variable: &Name, ty: Ty, body: &Block) {
        self.in_block(|checker| {
            checker.declare(routine, variable, VarKind::Loop, ty, body.span);
            checker.check_block(routine, body);
        });
    }

    /// The type of what `word … in collection` runs over.
    pub fn element_of(&mut self, collection: &Expr, word: &str) -> Ty {
        if let Some((enumeration, _)) = self.check_enumeration_name(collection) {
            return enumeration;
        }
        let ty = self.infer(collection);
        if let Some(mut array) = self.as_array(collection, ty) {
            while let TypeKind::Array(row) = self.kind(array.element) {
                array = row;
            }
            return array.element;
        }
        let head = self.head(ty);
        match (head, self.program.container(head)) {
            (Ty::STRING, _) => Ty::CHAR,
            (Ty::ERROR, _) => Ty::ERROR,
            (_, Some((Container::List | Container::Set, &[element]))) => element,
            _ => {
                self.report_not_iterable(collection, ty, word);
                Ty::ERROR
            }
        }
    }

    fn check_shown(&mut self, expr: &Expr) {
        let ExprKind::Call(call) = &expr.kind else {
            self.infer(expr);
            return;
        };
        let result = self.check_call(call, expr.span, CallUse::Either);
        let rule = if result.is_some() {
            Rule::FunctionCall
        } else {
            Rule::ProcedureCall
        };
        self.record(expr.id, expr.span, result, Some(rule));
    }
}
