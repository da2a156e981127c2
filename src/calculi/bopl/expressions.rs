//! Rules 16 to 35: expressions.

use super::ast::{Expr, ExprKind, Operator};
use super::check::Checker;
use super::classes::{ClassId, Member, Type};
use super::precedence;
use super::typed::{Form, Typed};
use crate::calculi::reading::{Name, argument_count, declared_here, excerpt, suggest};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
enum MemberKind {
    Field,
    Method,
}

impl Checker<'_> {
    pub fn expression(&mut self, expr: &Expr) -> Typed {
        let node = |form, ty, parts| Typed::new(form, expr.span, ty, parts);
        match &expr.kind {
            ExprKind::Integer(value) => node(Form::Integer(*value), Type::Int, Vec::new()),
            ExprKind::Boolean(value) => node(Form::Boolean(*value), Type::Bool, Vec::new()),
            ExprKind::Nil => node(Form::Nil, Type::Nil, Vec::new()),
            ExprKind::SelfObject => self.receiver(Form::SelfObject, expr.span),
            ExprKind::Super => self.receiver(Form::Super, expr.span),
            ExprKind::Variable(name) => self.variable(name, expr.span),
            ExprKind::New(class) => node(
                Form::New,
                self.classes.resolve_class(class, self.findings),
                vec![self.class_expression(class)],
            ),
            ExprKind::Not(operand) => {
                let mut node = node(Form::Not, Type::Bool, vec![self.expression(operand)]);
                self.conform(&mut node, 0, Type::Bool, |ty| {
                    text!("`not` takes a `{ty}`", "`not` se aplica a un `{ty}`")
                });
                node
            }
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, [left, right], expr.span)
            }
            ExprKind::InstanceOf(object, class) => {
                self.classes.resolve(class, self.findings);
                let mut node = node(Form::InstanceOf, Type::Bool, Vec::new());
                self.subject(&mut node, object, expr.span, false);
                node.parts.push(self.class_expression(class));
                node
            }
            ExprKind::Field(object, name) => {
                self.select_field(object, name, expr.span, Form::ReadField)
            }
            ExprKind::Call(object, name, arguments) => {
                self.call(object, name, arguments, expr.span)
            }
        }
    }

    /// Checks `self` or `super` (rules 30 and 31).
    fn receiver(&mut self, form: Form, span: Span) -> Typed {
        let Some(method) = self.method else {
            let word = form.rule().constructor;
            let message = text!(
                "`{word}` exists only inside a method",
                "`{word}` solo existe dentro de un método"
            );
            let mut node = Typed::leaf(form, span, Type::Unknown);
            self.fail(
                &mut node,
                Diagnostic::error(Code::UndefinedName, span, message),
            );
            return node;
        };
        let class = &self.classes.all[method.class];
        let ty = if matches!(form, Form::SelfObject) {
            Type::Class(method.class)
        } else if class.is_orphan {
            Type::Unknown
        } else {
            class.parent.map_or(Type::Unknown, Type::Class)
        };
        Typed::leaf(form, span, ty)
    }

    pub fn variable(&mut self, name: &Name, span: Span) -> Typed {
        let slot = self.slots.get(&name.text).copied();
        let ty = slot.map_or(Type::Unknown, |slot| self.variables[slot].ty);
        let mut node = Typed::leaf(Form::Variable(name.clone(), slot), span, ty);
        if slot.is_none() && self.findings.should_report(&name.text) {
            self.fail(&mut node, self.missing_variable(name));
        }
        node
    }

    fn missing_variable(&self, name: &Name) -> Diagnostic {
        let word = &name.text;
        let error = |message| Diagnostic::error(Code::UndefinedName, name.span, message);
        if let Some(method) = self.method
            && self.classes.find_field(method.class, word).is_some()
        {
            let message = text!(
                "`{word}` is a field: reach it as `self.{word}`",
                "`{word}` es un campo: se accede con `self.{word}`"
            );
            let title = text!("write `(self.{word})`", "escribí `(self.{word})`");
            let edit = Edit::replace(name.span, format!("(self.{word})"));
            return error(message).with_fix(title, [edit]);
        }
        let message = text!(
            "there is no variable `{word}`",
            "no existe la variable `{word}`"
        );
        let known = self
            .variables
            .iter()
            .map(|variable| variable.name.text.as_str());
        suggest(error(message), name, known)
    }

    fn binary(&mut self, operator: Operator, operands: [&Expr; 2], span: Span) -> Typed {
        let (wanted, result) = match operator {
            Operator::Plus | Operator::Minus | Operator::Times => (Some(Type::Int), Type::Int),
            Operator::And | Operator::Or => (Some(Type::Bool), Type::Bool),
            Operator::Less => (Some(Type::Int), Type::Bool),
            Operator::Equal => (None, Type::Bool),
        };
        let parts = vec![self.expression(operands[0]), self.expression(operands[1])];
        let mut node = Typed::new(Form::Binary(operator), span, result, parts);
        let Some(wanted) = wanted else {
            return self.equality(node);
        };
        let sign = operator.sign();
        for (part, operand) in operands.into_iter().enumerate() {
            let demand =
                |ty: &str| text!("`{sign}` works on `{ty}`", "`{sign}` opera sobre `{ty}`");
            let Some(error) = self.conform(&mut node, part, wanted, demand) else {
                continue;
            };
            if let Some(reason) = precedence::tight_comparison(operand) {
                let message = &error.message;
                error.message = text!(
                    "{message}; {reason}",
                    "{message}; {reason}",
                    message,
                    reason
                );
            }
            node.ty = Type::Unknown;
            break;
        }
        node
    }

    /// The side condition of rule 25: one side conforms to the other.
    fn equality(&mut self, mut node: Typed) -> Typed {
        let left = node.parts[0].ty;
        let right = node.parts[1].ty;
        if self.classes.conforms(left, right) {
            node.conformances.push((left, right));
        } else if self.classes.conforms(right, left) {
            node.conformances.push((right, left));
        } else {
            let left = self.classes.show(left);
            let right = self.classes.show(right);
            let message = text!(
                "`{left}` and `{right}` cannot be compared: neither conforms to the other",
                "`{left}` y `{right}` no se pueden comparar: ninguno es conforme al otro"
            );
            let error = Diagnostic::error(Code::TypeMismatch, node.span, message);
            self.fail(&mut node, error);
        }
        node
    }

    /// Checks what stands before `.` or `instanceof` as the first part of `node`, and gives its
    /// type.
    fn subject(
        &mut self,
        node: &mut Typed,
        object: &Expr,
        selection: Span,
        needs_object: bool,
    ) -> Type {
        let reported = self.findings.diagnostics.len();
        node.parts.push(self.expression(object));
        let is_faulty = needs_object || node.parts[0].failure.is_some();
        if object.bare_operator().is_none() || !is_faulty {
            return node.parts[0].ty;
        }
        // The operation was never meant, so its own mismatches would only mislead.
        let newer = self.findings.diagnostics.split_off(reported);
        let last = object.last_operand().span;
        let is_misleading =
            |error: &Diagnostic| error.code == Code::TypeMismatch && error.span.contains(last);
        self.findings
            .diagnostics
            .extend(newer.into_iter().filter(|error| !is_misleading(error)));
        self.fail(
            node,
            precedence::selection_from_operation(self.source, object, selection),
        );
        Type::Unknown
    }

    fn member(
        &mut self,
        node: &mut Typed,
        object: &Expr,
        name: &Name,
        kind: MemberKind,
    ) -> Option<Member> {
        let ty = self.subject(node, object, node.span, true);
        let word = &name.text;
        let class = match ty {
            Type::Class(id) => id,
            Type::Unknown => return None,
            _ => {
                let code = excerpt(self.source, object.span);
                let ty = self.classes.show(ty);
                let message = text!(
                    "`{code}` has type `{ty}`, which has no fields or methods",
                    "`{code}` tiene tipo `{ty}`, que no tiene campos ni métodos"
                );
                self.fail(
                    node,
                    Diagnostic::error(Code::TypeMismatch, name.span, message),
                );
                return None;
            }
        };
        let found = self.find(class, word, kind);
        if found.is_none()
            && !self.classes.has_unknown_ancestors(class)
            && self.findings.should_report(word)
        {
            self.fail(node, self.missing_member(class, name, kind));
        }
        found
    }

    fn find(&self, class: ClassId, name: &str, kind: MemberKind) -> Option<Member> {
        match kind {
            MemberKind::Field => self.classes.find_field(class, name),
            MemberKind::Method => self.classes.find_method(class, name),
        }
    }

    fn missing_member(&self, class: ClassId, name: &Name, kind: MemberKind) -> Diagnostic {
        let classes = self.classes;
        let word = &name.text;
        let owner = &classes.all[class].name;
        let lineage = classes.lineage(class).map(|id| &classes.all[id]);
        let error = if kind == MemberKind::Field {
            let message = text!(
                "`{owner}` has no field `{word}`",
                "`{owner}` no tiene un campo `{word}`"
            );
            let known = lineage
                .flat_map(|class| &class.fields)
                .map(|field| field.name.text.as_str());
            suggest(
                Diagnostic::error(Code::UndefinedField, name.span, message),
                name,
                known,
            )
        } else {
            let message = text!(
                "`{owner}` has no method `{word}`",
                "`{owner}` no tiene un método `{word}`"
            );
            let known = lineage
                .flat_map(|class| &class.methods)
                .map(|method| method.name.text.as_str());
            suggest(
                Diagnostic::error(Code::UndefinedName, name.span, message),
                name,
                known,
            )
        };
        if classes.find_method(class, word).is_some() {
            return error.with_help(text!(
                "it is a method: call it as `{word}(…)`",
                "es un método: llamalo con `{word}(…)`"
            ));
        }
        let mut subclasses = (0..classes.all.len())
            .filter(|&id| classes.conforms(Type::Class(id), Type::Class(class)));
        let Some(member) = subclasses.find_map(|id| self.find(id, word, kind)) else {
            return error;
        };
        let subclass = &classes.all[member.class].name;
        error.with_help(text!(
            "the subclass `{subclass}` has it, but only the declared type counts",
            "la subclase `{subclass}` lo tiene, pero solo cuenta el tipo declarado"
        ))
    }

    pub fn select_field(
        &mut self,
        object: &Expr,
        name: &Name,
        span: Span,
        form: fn(Name, Option<Member>) -> Form,
    ) -> Typed {
        let mut node = Typed::leaf(form(name.clone(), None), span, Type::Unknown);
        if let Some(field) = self.member(&mut node, object, name, MemberKind::Field) {
            node.form = form(name.clone(), Some(field));
            node.ty = self.classes.field(field).ty;
        }
        node
    }

    fn call(&mut self, object: &Expr, name: &Name, arguments: &[Expr], span: Span) -> Typed {
        let mut node = Typed::leaf(Form::Call(name.clone(), None), span, Type::Unknown);
        let member = self.member(&mut node, object, name, MemberKind::Method);
        node.parts
            .extend(arguments.iter().map(|argument| self.expression(argument)));
        let Some(method) = member.map(|member| self.classes.method(member)) else {
            return node;
        };
        node.form = Form::Call(name.clone(), member);
        node.ty = method.result;
        if arguments.len() != method.parameters.len() {
            let mut error = argument_count(
                name.span,
                &name.text,
                method.parameters.len(),
                arguments.len(),
            );
            error.related.push(declared_here(method.name.span));
            self.fail(&mut node, error);
            return node;
        }
        for (part, parameter) in (1..).zip(&method.parameters) {
            let word = &parameter.name.text;
            let demand = |ty: &str| {
                text!(
                    "the parameter `{word}` has type `{ty}`",
                    "el parámetro `{word}` tiene tipo `{ty}`"
                )
            };
            if let Some(error) = self.conform(&mut node, part, parameter.ty, demand) {
                error.related.push(declared_here(parameter.name.span));
            }
        }
        node
    }
}
