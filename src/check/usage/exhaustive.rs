//! Recognises guards that leave no case out, such as `x < y`, `x = y`, `x > y`, so that they need
//! no `otherwise`.

use std::cmp::Ordering;

use crate::check::{Program, Ty};
use crate::syntax::ast::{BinaryOp, Branch, Expr, ExprKind, UnaryOp};

/// Every combination of the questions is tried, so there may be only a few.
const MAX_QUESTIONS: usize = 6;

/// A comparison of two texts, or a lone Boolean, which counts as true when `Greater`.
#[derive(PartialEq)]
struct Question {
    left: String,
    right: String,
    answers: &'static [Ordering],
}

const ANY: &[Ordering] = &[Ordering::Less, Ordering::Equal, Ordering::Greater];
const NOT_LESS: &[Ordering] = &[Ordering::Equal, Ordering::Greater];

enum Formula {
    Constant(bool),
    /// The question with that index has one of these answers.
    Answer(usize, &'static [Ordering]),
    Not(Box<Formula>),
    Both(Box<[Formula; 2]>),
    Either(Box<[Formula; 2]>),
}

impl Formula {
    fn holds(&self, answers: &[Ordering]) -> bool {
        match self {
            Formula::Constant(value) => *value,
            Formula::Answer(question, accepted) => accepted.contains(&answers[*question]),
            Formula::Not(inner) => !inner.holds(answers),
            Formula::Both(parts) => parts.iter().all(|part| part.holds(answers)),
            Formula::Either(parts) => parts.iter().any(|part| part.holds(answers)),
        }
    }
}

pub(super) fn covers_every_case(program: &Program, branches: &[Branch]) -> bool {
    let mut reader = Reader {
        program,
        questions: Vec::new(),
    };
    let mut guards = Vec::new();
    for branch in branches {
        let Some(guard) = reader.read(&branch.condition) else {
            return false;
        };
        guards.push(guard);
    }
    let cases = every_case(&reader.questions);
    cases
        .iter()
        .all(|case| guards.iter().any(|guard| guard.holds(case)))
}

/// Every combination of answers to `questions`.
fn every_case(questions: &[Question]) -> Vec<Vec<Ordering>> {
    let mut cases = vec![Vec::new()];
    for question in questions {
        for case in std::mem::take(&mut cases) {
            for &answer in question.answers {
                let mut longer = case.clone();
                longer.push(answer);
                cases.push(longer);
            }
        }
    }
    cases
}

struct Reader<'p> {
    program: &'p Program,
    questions: Vec<Question>,
}

impl Reader<'_> {
    fn read(&mut self, condition: &Expr) -> Option<Formula> {
        let condition = condition.without_parens();
        Some(match &condition.kind {
            ExprKind::Bool(value) => Formula::Constant(*value),
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => Formula::Not(Box::new(self.read(operand)?)),
            ExprKind::Binary {
                op: BinaryOp::And,
                left,
                right,
                ..
            } => Formula::Both(Box::new([self.read(left)?, self.read(right)?])),
            ExprKind::Binary {
                op: BinaryOp::Or,
                left,
                right,
                ..
            } => Formula::Either(Box::new([self.read(left)?, self.read(right)?])),
            ExprKind::Binary {
                op, left, right, ..
            } if op.is_comparison() => self.comparison(*op, left, right)?,
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Paren(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Call(_)
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => {
                let question = Question {
                    left: self.text(condition),
                    right: String::new(),
                    answers: NOT_LESS,
                };
                Formula::Answer(self.index_of(question)?, &[Ordering::Greater])
            }
        })
    }

    fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Formula> {
        use Ordering::{Equal, Greater, Less};
        let left_text = self.text(left);
        let right_text = self.text(right);
        // Texts in descending order make `x < y` and `y > x` one question, with a `0` on the right.
        let is_mirrored = left_text < right_text;
        let accepted: &'static [Ordering] = match (op, is_mirrored) {
            (BinaryOp::Equal, _) => &[Equal],
            (BinaryOp::Less, false) | (BinaryOp::Greater, true) => &[Less],
            (BinaryOp::Greater, false) | (BinaryOp::Less, true) => &[Greater],
            (BinaryOp::LessEqual, false) | (BinaryOp::GreaterEqual, true) => &[Less, Equal],
            (BinaryOp::GreaterEqual, false) | (BinaryOp::LessEqual, true) => NOT_LESS,
            _ => &[Less, Greater],
        };
        let (subject, left, right) = if is_mirrored {
            (right, right_text, left_text)
        } else {
            (left, left_text, right_text)
        };
        let is_natural =
            right == "0" && self.program.types.expand(self.program.type_of(subject)) == Ty::NAT;
        let question = Question {
            left,
            right,
            answers: if is_natural { NOT_LESS } else { ANY },
        };
        Some(Formula::Answer(self.index_of(question)?, accepted))
    }

    fn index_of(&mut self, question: Question) -> Option<usize> {
        if let Some(index) = self.questions.iter().position(|known| *known == question) {
            return Some(index);
        }
        if self.questions.len() == MAX_QUESTIONS {
            return None;
        }
        self.questions.push(question);
        Some(self.questions.len() - 1)
    }

    fn text(&self, expr: &Expr) -> String {
        self.program
            .sources
            .slice(expr.without_parens().span)
            .split_whitespace()
            .collect()
    }
}
