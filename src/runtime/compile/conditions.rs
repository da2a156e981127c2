//! Boolean expressions, as jumps.

use super::builder::Builder;
use super::emit::Label;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Home, Note};
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::text;
use crate::text::{Span, abridge_to};

/// The most variables whose values a failed condition shows.
const MOST_VARIABLES_SHOWN: usize = 6;
const LONGEST_CONDITION: usize = 100;

/// The expressions that a test decides at once, innermost last, each with its value if the jump is taken.
type Decided<'d> = &'d [(Span, bool)];

impl Builder<'_> {
    /// Jumps to `target` if `condition` is `when`, and otherwise goes on.
    pub fn branch(&mut self, condition: &Expr, when: bool, target: &mut Label) {
        self.branch_deciding(condition, when, target, &[], &[]);
    }

    /// `on_jump` and `on_fall` are the enclosing expressions that each outcome settles.
    fn branch_deciding(
        &mut self,
        condition: &Expr,
        when: bool,
        target: &mut Label,
        on_jump: Decided,
        on_fall: Decided,
    ) {
        // Only the nearest few are kept, or a long chain of `&&` would take quadratic space.
        let and_this = |outer: Decided, value| {
            [
                &outer[outer.len().saturating_sub(8)..],
                &[(condition.span, value)],
            ]
            .concat()
        };
        let (jumped, fell) = (and_this(on_jump, when), and_this(on_fall, !when));
        match &condition.kind {
            ExprKind::Paren(inner) => self.branch_deciding(inner, when, target, on_jump, on_fall),
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => self.branch_deciding(operand, !when, target, &jumped, &fell),
            ExprKind::Binary {
                op: op @ (BinaryOp::And | BinaryOp::Or),
                left,
                right,
                ..
            } => {
                let shortcut = *op == BinaryOp::Or;
                let mut skip = Label::default();
                if shortcut == when {
                    self.branch_deciding(left, when, target, &jumped, &[]);
                } else {
                    self.branch_deciding(left, shortcut, &mut skip, &fell, &[]);
                }
                self.branch_deciding(right, when, target, &jumped, &fell);
                if shortcut != when {
                    self.place_label(&mut skip);
                }
            }
            ExprKind::Binary {
                op, left, right, ..
            } if op.is_comparison() => {
                self.scoped(|this| {
                    this.comparison(
                        if when { *op } else { op.negated() },
                        condition.span,
                        [left, right],
                        target,
                    )
                });
                self.note_decided(&jumped, &fell);
            }
            _ => {
                let left = self.scoped(|this| this.operand(condition));
                self.jump(
                    Instruction::JumpEqualConstant {
                        left,
                        right: when.into(),
                        target: 0,
                    },
                    target,
                );
                self.note_decided(on_jump, on_fall);
            }
        }
    }

    fn note_decided(&mut self, on_jump: Decided, on_fall: Decided) {
        on_jump
            .iter()
            .rev()
            .for_each(|&(span, value)| self.note_on_jump(Note::Decided(span, value)));
        on_fall
            .iter()
            .rev()
            .for_each(|&(span, value)| self.note(Note::Decided(span, value)));
    }

    pub fn truth_into(&mut self, condition: &Expr, dst: Reg) {
        let (mut is_false, mut done) = (Label::default(), Label::default());
        self.branch(condition, false, &mut is_false);
        self.emit(Instruction::Load { dst, value: 1 });
        self.go_to(&mut done);
        self.place_label(&mut is_false);
        self.emit(Instruction::Load { dst, value: 0 });
        self.place_label(&mut done);
    }

    /// The shape in which two operands are compared.
    fn common_shape(&mut self, [left, right]: [&Expr; 2]) -> ShapeId {
        let (left, right) = (self.shape_of(left), self.shape_of(right));
        if self.is_real(right) { right } else { left }
    }

    fn comparison(&mut self, op: BinaryOp, span: Span, operands: [&Expr; 2], target: &mut Label) {
        let shape = self.common_shape(operands);
        let left = self.operand_as(operands[0], shape);
        match self
            .small_constant(operands[1])
            .filter(|_| !self.is_real(shape))
        {
            Some(right) => {
                self.count(|tally| &mut tally.comparisons);
                self.jump(jump_on_constant(op, left, right), target);
            }
            None => {
                let right = self.operand_as(operands[1], shape);
                self.compare_registers(op, span, shape, [left, right], target);
            }
        }
    }

    fn compare_registers(
        &mut self,
        op: BinaryOp,
        span: Span,
        shape: ShapeId,
        [left, right]: [Reg; 2],
        label: &mut Label,
    ) {
        use BinaryOp::{Equal, Greater, GreaterEqual, Less, NotEqual};
        self.count(|tally| &mut tally.comparisons);
        if let Kind::String | Kind::Array { .. } | Kind::Tuple { .. } | Kind::Container(_) =
            self.layout(shape).kind
        {
            let order = self.take(1);
            self.emit_at(
                span,
                Instruction::Compare {
                    dst: order,
                    left,
                    right,
                    shape,
                },
            );
            return self.jump(jump_on_constant(op, order, 0), label);
        }
        let (left, right) = if matches!(op, Greater | GreaterEqual) {
            (right, left)
        } else {
            (left, right)
        };
        let target = 0;
        let jump = match (op, self.is_real(shape)) {
            // There is no NaN and no negative zero, so equal reals are equal words.
            (Equal, _) => Instruction::JumpEqual {
                left,
                right,
                target,
            },
            (NotEqual, _) => Instruction::JumpNotEqual {
                left,
                right,
                target,
            },
            (Less | Greater, false) => Instruction::JumpLess {
                left,
                right,
                target,
            },
            (Less | Greater, true) => Instruction::JumpLessReal {
                left,
                right,
                target,
            },
            (_, false) => Instruction::JumpLessEqual {
                left,
                right,
                target,
            },
            (_, true) => Instruction::JumpLessEqualReal {
                left,
                right,
                target,
            },
        };
        self.jump(jump, label);
    }

    /// Fails at the first conjunct that is false, showing the values that it compared.
    pub fn assertion(&mut self, condition: &Expr, call: Span) {
        let mut holds = Label::default();
        let values = match &condition.without_parens().kind {
            ExprKind::Binary {
                op: BinaryOp::And,
                left,
                right,
                ..
            } => {
                self.scoped(|this| this.assertion(left, call));
                return self.assertion(right, call);
            }
            ExprKind::Binary {
                op, left, right, ..
            } if op.is_comparison() => {
                let shape = self.common_shape([left, right]);
                let registers = [left, right].map(|side| self.operand_as(side, shape));
                self.compare_registers(*op, condition.span, shape, registers, &mut holds);
                self.note_decided(&[(condition.span, true)], &[(condition.span, false)]);
                let homes = registers.map(|register| Home {
                    place: Place::Register(register),
                    shape,
                });
                vec![(left.span, homes[0]), (right.span, homes[1])]
            }
            _ => {
                self.branch(condition, true, &mut holds);
                self.variables_in(condition)
            }
        };
        let source = self.source(condition.span);
        let message = text!(
            "the assertion `{source}` is false",
            "la aserción `{source}` es falsa"
        );
        self.fail(
            call,
            Diagnostic::error(Code::Assertion, call, message),
            values,
        );
        self.place_label(&mut holds);
    }

    /// The first few variables that `expr` mentions.
    pub fn variables_in(&self, expr: &Expr) -> Vec<(Span, Home)> {
        let mut found: Vec<(Span, Home)> = Vec::new();
        expr.walk(&mut |part| {
            if let Some(&home) = self
                .program
                .variable_of(part.id)
                .and_then(|id| self.homes.get(&id))
                && found.len() < MOST_VARIABLES_SHOWN
                && found.iter().all(|&(_, other)| other != home)
            {
                found.push((part.span, home));
            }
        });
        found
    }

    /// A condition's text, on one line.
    pub fn source(&self, span: Span) -> String {
        abridge_to(self.program.sources.slice(span), LONGEST_CONDITION)
    }
}

/// `right` is at neither end of its range.
fn jump_on_constant(op: BinaryOp, left: Reg, right: i32) -> Instruction {
    let target = 0;
    match op {
        BinaryOp::Equal => Instruction::JumpEqualConstant {
            left,
            right,
            target,
        },
        BinaryOp::NotEqual => Instruction::JumpNotEqualConstant {
            left,
            right,
            target,
        },
        BinaryOp::Less => Instruction::JumpLessConstant {
            left,
            right,
            target,
        },
        BinaryOp::LessEqual => Instruction::JumpLessConstant {
            left,
            right: right + 1,
            target,
        },
        BinaryOp::Greater => Instruction::JumpGreaterConstant {
            left,
            right,
            target,
        },
        _ => Instruction::JumpGreaterConstant {
            left,
            right: right - 1,
            target,
        },
    }
}
