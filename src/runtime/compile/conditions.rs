//! Boolean expressions, as jumps.

use super::builder::Builder;
use super::emit::Label;
use crate::runtime::code::{Note, Slot};
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::text::Span;

/// Only the nearest enclosing expressions are noted, or a long chain of `&&` would take quadratic
/// space.
const MOST_DECIDED: usize = 8;

/// The expressions that a test decides at once, innermost last, each with its value if the jump is
/// taken.
type Decided<'d> = &'d [(Span, bool)];

/// An expression that is compiled to jumps.
pub enum Test<'e> {
    Not(&'e Expr),
    /// `&&`, `||` or `=>`.
    Connective {
        /// The value of `left` that makes `right` needless.
        decisive: bool,
        /// The value of the whole in that case.
        outcome: bool,
        left: &'e Expr,
        right: &'e Expr,
    },
    Comparison(BinaryOp, [&'e Expr; 2]),
}

impl Test<'_> {
    pub fn of(expr: &Expr) -> Option<Test<'_>> {
        if let ExprKind::Unary {
            op: UnaryOp::Not,
            operand,
        } = &expr.kind
        {
            return Some(Test::Not(operand));
        }
        let ExprKind::Binary {
            op, left, right, ..
        } = &expr.kind
        else {
            return None;
        };
        match op {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Implies => Some(Test::Connective {
                decisive: *op == BinaryOp::Or,
                outcome: *op != BinaryOp::And,
                left,
                right,
            }),
            _ if op.is_comparison() => Some(Test::Comparison(*op, [left, right])),
            _ => None,
        }
    }
}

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
        let with_condition = |outer: Decided, value| {
            let nearest = &outer[outer.len().saturating_sub(MOST_DECIDED)..];
            [nearest, &[(condition.span, value)]].concat()
        };
        let jumped = with_condition(on_jump, when);
        let fell = with_condition(on_fall, !when);
        if let ExprKind::Paren(inner) = &condition.kind {
            self.branch_deciding(inner, when, target, on_jump, on_fall);
            return;
        }
        match Test::of(condition) {
            Some(Test::Not(operand)) => {
                self.branch_deciding(operand, !when, target, &jumped, &fell)
            }
            Some(Test::Connective {
                decisive,
                outcome,
                left,
                right,
            }) => {
                let mut skip = Label::default();
                if outcome == when {
                    self.branch_deciding(left, decisive, target, &jumped, &[]);
                } else {
                    self.branch_deciding(left, decisive, &mut skip, &fell, &[]);
                }
                self.branch_deciding(right, when, target, &jumped, &fell);
                if outcome != when {
                    self.place_label(&mut skip);
                }
            }
            Some(Test::Comparison(op, operands)) => {
                let op = if when { op } else { op.negated() };
                self.scoped(|this| this.comparison(op, condition.span, operands, target));
                self.note_decided(&jumped, &fell);
            }
            None => {
                let value = self.scoped(|this| this.operand(condition));
                self.jump(
                    jump_on_constant(BinaryOp::Equal, value, when.into()),
                    target,
                );
                self.note_decided(on_jump, on_fall);
            }
        }
    }

    pub fn note_decided(&mut self, on_jump: Decided, on_fall: Decided) {
        for &(span, value) in on_jump.iter().rev() {
            self.note_on_jump(Note::Decided(span, value));
        }
        for &(span, value) in on_fall.iter().rev() {
            self.note(Note::Decided(span, value));
        }
    }

    pub fn truth_into(&mut self, condition: &Expr, dst: Reg) {
        let mut is_false = Label::default();
        let mut done = Label::default();
        self.branch(condition, false, &mut is_false);
        self.load(dst, 1);
        self.go_to(&mut done);
        self.place_label(&mut is_false);
        self.load(dst, 0);
        self.place_label(&mut done);
    }

    /// The shape in which two operands are compared.
    fn common_shape(&mut self, operands: [&Expr; 2]) -> ShapeId {
        let [left, right] = operands.map(|operand| self.shape_of(operand));
        if self.is_real(right) { right } else { left }
    }

    /// Evaluates both sides of a comparison.
    pub fn compared_operands(&mut self, [left, right]: [&Expr; 2]) -> [Slot; 2] {
        let shape = self.common_shape([left, right]);
        let left = if self.layout(shape).has_arrays() {
            self.operand_before(left, std::slice::from_ref(right))
        } else {
            self.operand_as(left, shape)
        };
        [left, self.operand_as(right, shape)].map(|register| Slot { register, shape })
    }

    fn comparison(&mut self, op: BinaryOp, span: Span, operands: [&Expr; 2], target: &mut Label) {
        let shape = self.common_shape(operands);
        if !self.is_real(shape)
            && let Some(right) = self.small_constant(operands[1])
        {
            let left = self.operand(operands[0]);
            self.count_comparison(operands);
            self.jump(jump_on_constant(op, left, right), target);
        } else {
            let sides = self.compared_operands(operands);
            self.count_comparison(operands);
            self.compare(op, span, sides, target);
        }
    }

    pub fn compare(&mut self, op: BinaryOp, span: Span, sides: [Slot; 2], label: &mut Label) {
        use BinaryOp::{Equal, Greater, GreaterEqual, Less, NotEqual};
        let shape = sides[0].shape;
        let [left, right] = sides.map(|side| side.register);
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
            self.jump(jump_on_constant(op, order, 0), label);
            return;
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
}

/// `right` is at neither end of its range, so that `<=` and `>=` can move it by one.
pub fn jump_on_constant(op: BinaryOp, left: Reg, right: i32) -> Instruction {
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
