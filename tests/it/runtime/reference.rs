//! The meaning of the generated programs, written for plainness: it walks the tree, copies freely
//! and knows no types.

use std::collections::HashMap;

use ddlang::syntax::ast::{
    BinaryOp, Block, Call, Expr, ExprKind, File, Mode, RoutineDecl, Stmt, StmtKind, TypeExpr,
    TypeExprKind, UnaryOp,
};
use ddlang::text::Span;

const INFINITY: i128 = i64::MAX as i128;
const FIELDS: [&str; 3] = ["v", "next", "w"];

#[derive(Clone, Debug, PartialEq, PartialOrd)]
enum Value {
    Unassigned,
    Int(i128),
    Real(f64),
    Bool(bool),
    Pointer(Option<usize>),
    /// An array, with its lower bound; or a tuple, as an array from 0.
    Parts(i128, Vec<Value>),
}

/// A slot of the memory, and the positions that lead into its value.
#[derive(Clone)]
struct Place(usize, Vec<usize>);

/// The errors that a run may end with. The language leaves the order of two faults in one statement
/// open.
pub type Faults = Vec<(&'static str, Span)>;
type Outcome<T = Value> = Result<T, Faults>;

struct Evaluator<'f> {
    file: &'f File,
    /// Variables and cells alike. A freed cell is `None`.
    memory: Vec<Option<Value>>,
    names: HashMap<&'f str, Place>,
    output: String,
}

pub fn run(file: &File) -> (String, Faults) {
    let mut evaluator = Evaluator {
        file,
        memory: Vec::new(),
        names: HashMap::new(),
        output: String::new(),
    };
    let faults = evaluator.block(&file.body).err().unwrap_or_default();
    (evaluator.output, faults)
}

fn fault<T>(code: &'static str, at: Span) -> Outcome<T> {
    Err(vec![(code, at)])
}

fn show(value: &Value) -> String {
    match value {
        Value::Int(number) if number.abs() == INFINITY => {
            if *number < 0 { "-inf" } else { "inf" }.to_owned()
        }
        Value::Int(number) => number.to_string(),
        Value::Bool(truth) => truth.to_string(),
        Value::Parts(_, parts) => format!(
            "[{}]",
            parts.iter().map(show).collect::<Vec<_>>().join(", ")
        ),
        _ => "?".to_owned(),
    }
}

/// Assigns part by part, so that an array keeps its own bounds.
fn overwrite(old: &mut Value, new: Value) {
    match (old, new) {
        (Value::Parts(_, olds), Value::Parts(_, news)) => olds
            .iter_mut()
            .zip(news)
            .for_each(|(old, new)| overwrite(old, new)),
        (old, new) => *old = new,
    }
}

fn real(value: &Value) -> f64 {
    match *value {
        Value::Int(number) if number.abs() == INFINITY => number as f64 * f64::INFINITY,
        Value::Int(number) => number as f64,
        Value::Real(number) => number,
        _ => panic!("{value:?} is no number"),
    }
}

fn arithmetic(op: BinaryOp, left: &Value, right: &Value, at: Span) -> Outcome {
    use BinaryOp::{Add, Divide, Max, Min, Modulo, Multiply, Quotient, Subtract};
    let (x, y) = (real(left), real(right));
    let approximate = match op {
        Min | Max => {
            return Ok(if (left < right) == (op == Min) {
                left
            } else {
                right
            }
            .clone());
        }
        Divide | Quotient | Modulo if y == 0.0 => return fault("division-by-zero", at),
        Add => x + y,
        Subtract => x - y,
        Multiply => x * y,
        Modulo if y.is_infinite() && x != 0.0 && x.is_finite() && (x < 0.0) != (y < 0.0) => y,
        Modulo => x % y,
        _ => x / y,
    };
    let (&Value::Int(a), &Value::Int(b)) = (left, right) else {
        return Ok(Value::Real(approximate));
    };
    let floor = || {
        if b < 0 {
            (-a).div_euclid(-b)
        } else {
            a.div_euclid(b)
        }
    };
    let exact = match op {
        _ if approximate.is_nan() => return fault("undefined-arithmetic", at),
        _ if approximate.is_infinite() => {
            return Ok(Value::Int(INFINITY * approximate.signum() as i128));
        }
        _ if y.is_infinite() => {
            if op == Modulo {
                a
            } else {
                0
            }
        }
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Modulo => a - b * floor(),
        _ => floor(),
    };
    if exact.abs() < INFINITY {
        Ok(Value::Int(exact))
    } else {
        fault("overflow", at)
    }
}

impl<'f> Evaluator<'f> {
    fn slot(&mut self, value: Value) -> Place {
        self.memory.push(Some(value));
        Place(self.memory.len() - 1, Vec::new())
    }

    fn declare(&mut self, name: &'f str, value: Value) {
        let place = self.slot(value);
        self.names.insert(name, place);
    }

    fn at(&mut self, Place(slot, path): &Place, span: Span) -> Outcome<&mut Value> {
        let Some(whole) = self.memory[*slot].as_mut() else {
            return fault("use-after-free", span);
        };
        Ok(path.iter().fold(whole, |value, &position| match value {
            Value::Parts(_, parts) => &mut parts[position],
            _ => panic!("{value:?} has no parts"),
        }))
    }

    fn fresh(&mut self, ty: &'f TypeExpr) -> Value {
        match &ty.kind {
            TypeExprKind::Array { ranges, element } => {
                ranges
                    .iter()
                    .rev()
                    .fold(self.fresh(element), |element, range| {
                        let [lower, upper] = [range.lower.as_ref().unwrap(), &range.upper]
                            .map(|bound| self.int(bound).unwrap());
                        Value::Parts(lower, vec![element; (upper - lower + 1) as usize])
                    })
            }
            TypeExprKind::Named { name, .. } if name.text == "Node" => self.fresh_node(),
            _ => Value::Unassigned,
        }
    }

    fn fresh_node(&mut self) -> Value {
        Value::Parts(
            0,
            self.file.types[0]
                .types()
                .into_iter()
                .map(|ty| self.fresh(ty))
                .collect(),
        )
    }

    fn element(&mut self, mut array: Place, index: i128, span: Span) -> Outcome<Place> {
        let Value::Parts(lower, parts) = self.at(&array, span)? else {
            panic!("not an array")
        };
        if !(*lower..*lower + parts.len() as i128).contains(&index) {
            return fault("index-out-of-range", span);
        }
        array.1.push((index - *lower) as usize);
        Ok(array)
    }

    fn cell(&mut self, pointer: &'f Expr) -> Outcome<Place> {
        let Value::Pointer(Some(slot)) = self.value(pointer)? else {
            return fault("null-pointer", pointer.span);
        };
        self.at(&Place(slot, Vec::new()), pointer.span)?;
        Ok(Place(slot, Vec::new()))
    }

    fn place(&mut self, expr: &'f Expr) -> Outcome<Place> {
        match &expr.kind {
            ExprKind::Name(name) => Ok(self.names[name.as_str()].clone()),
            ExprKind::Deref(pointer) => self.cell(pointer),
            ExprKind::Index { base, index } => {
                let (array, index) = self.both(|this| this.place(base), |this| this.int(index))?;
                self.element(array, index, expr.span)
            }
            ExprKind::Field {
                base, field, arrow, ..
            } => {
                let mut tuple = if *arrow {
                    self.cell(base)
                } else {
                    self.place(base)
                }?;
                tuple
                    .1
                    .push(FIELDS.iter().position(|name| field.text == *name).unwrap());
                Ok(tuple)
            }
            other => panic!("{other:?} is no place"),
        }
    }

    /// Does two things in order. If the first fails, the machine may have got as far as the second.
    fn both<A, B>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Outcome<A>,
        second: impl FnOnce(&mut Self) -> Outcome<B>,
    ) -> Outcome<(A, B)> {
        match (first(self), second(self)) {
            (Ok(first), second) => Ok((first, second?)),
            (Err(faults), second) => Err([faults, second.err().unwrap_or_default()].concat()),
        }
    }

    fn int(&mut self, expr: &'f Expr) -> Outcome<i128> {
        let Value::Int(number) = self.value(expr)? else {
            panic!("not an integer")
        };
        Ok(number)
    }

    fn holds(&mut self, expr: &'f Expr) -> Outcome<bool> {
        Ok(self.value(expr)? == Value::Bool(true))
    }

    fn read(&mut self, place: &Place, span: Span) -> Outcome {
        match self.at(place, span)? {
            Value::Unassigned => fault("uninitialized", span),
            value => Ok(value.clone()),
        }
    }

    fn value(&mut self, expr: &'f Expr) -> Outcome {
        Ok(match &expr.kind {
            ExprKind::Int(number) => Value::Int((*number).into()),
            ExprKind::Real(number) => Value::Real(*number),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::Infinity => Value::Int(INFINITY),
            ExprKind::Null => Value::Pointer(None),
            ExprKind::Paren(inner) => self.value(inner)?,
            ExprKind::Array(items) | ExprKind::Tuple(items) => Value::Parts(
                0,
                items
                    .iter()
                    .map(|item| self.value(item))
                    .collect::<Outcome<_>>()?,
            ),
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => Value::Bool(!self.holds(operand)?),
            ExprKind::Unary { operand, .. } => Value::Int(-self.int(operand)?),
            ExprKind::Binary {
                op: BinaryOp::And,
                left,
                right,
                ..
            } => Value::Bool(self.holds(left)? && self.holds(right)?),
            ExprKind::Binary {
                op: BinaryOp::Or,
                left,
                right,
                ..
            } => Value::Bool(self.holds(left)? || self.holds(right)?),
            ExprKind::Binary {
                op, left, right, ..
            } => {
                let (mut left, mut right) = (self.value(left)?, self.value(right)?);
                if matches!((&left, &right), (Value::Real(_), _) | (_, Value::Real(_))) {
                    (left, right) = (Value::Real(real(&left)), Value::Real(real(&right)));
                }
                Value::Bool(match op {
                    BinaryOp::Equal => left == right,
                    BinaryOp::NotEqual => left != right,
                    BinaryOp::Less => left < right,
                    BinaryOp::LessEqual => left <= right,
                    BinaryOp::Greater => left > right,
                    BinaryOp::GreaterEqual => left >= right,
                    _ => return arithmetic(*op, &left, &right, expr.span),
                })
            }
            ExprKind::Call(call) => self.call(call)?,
            _ => self
                .place(expr)
                .and_then(|place| self.read(&place, expr.span))?,
        })
    }

    fn call(&mut self, Call { callee, arguments }: &'f Call) -> Outcome {
        match callee.text.as_str() {
            "abs" => return Ok(Value::Int(self.int(&arguments[0])?.abs())),
            "floor" => return Ok(Value::Int(real(&self.value(&arguments[0])?).floor() as i128)),
            "print" => {
                let values = arguments
                    .iter()
                    .map(|argument| Ok(show(&self.value(argument)?)))
                    .collect::<Outcome<Vec<_>>>()?;
                self.output += &(values.join(" ") + "\n");
            }
            "swap" => {
                let (array, indices) = (
                    self.place(&arguments[0])?,
                    [self.int(&arguments[1])?, self.int(&arguments[2])?],
                );
                let [first, second] =
                    indices.map(|index| self.element(array.clone(), index, callee.span));
                let (first, second) = (first?, second?);
                let (one, other) = (
                    self.read(&first, callee.span)?,
                    self.read(&second, callee.span)?,
                );
                *self.at(&first, callee.span)? = other;
                *self.at(&second, callee.span)? = one;
            }
            name => {
                return self.enter(
                    self.file
                        .routines
                        .iter()
                        .find(|routine| routine.name.text == name)
                        .unwrap(),
                    arguments,
                );
            }
        }
        Ok(Value::Unassigned)
    }

    fn enter(&mut self, routine: &'f RoutineDecl, arguments: &'f [Expr]) -> Outcome {
        let mut names = HashMap::from([
            ("n", self.slot(Value::Int(3))),
            ("r", self.slot(Value::Unassigned)),
        ]);
        for (parameter, argument) in routine.parameters.iter().zip(arguments) {
            let place = match parameter.mode {
                Some((Mode::InOut, _)) => self.place(argument)?,
                _ => self.value(argument).map(|value| self.slot(value))?,
            };
            names.insert(&parameter.group.names[0].text, place);
        }
        let outer = std::mem::replace(&mut self.names, names);
        let ending = self.block(routine.body.as_ref().unwrap());
        let result = std::mem::replace(&mut self.names, outer)
            .remove("r")
            .unwrap();
        ending?;
        self.at(&result, routine.span).cloned()
    }

    fn block(&mut self, block: &'f Block) -> Outcome<()> {
        block
            .statements
            .iter()
            .try_for_each(|statement| self.statement(statement))
    }

    fn repeat(&mut self, name: &'f str, values: Vec<Value>, body: &'f Block) -> Outcome<()> {
        values.into_iter().try_for_each(|value| {
            self.declare(name, value);
            self.block(body)
        })
    }

    fn statement(&mut self, statement: &'f Stmt) -> Outcome<()> {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Var { group, value } => {
                let mut initial = self.fresh(group.ty.as_ref().unwrap());
                value
                    .iter()
                    .for_each(|value| overwrite(&mut initial, self.value(value).unwrap()));
                group
                    .names
                    .iter()
                    .for_each(|name| self.declare(&name.text, initial.clone()));
            }
            StmtKind::Assign { target, value } => {
                let (place, value) =
                    self.both(|this| this.place(target), |this| this.value(value))?;
                if matches!(&target.kind, ExprKind::Name(name) if name == "k")
                    && value < Value::Int(0)
                {
                    return fault("negative-nat", span);
                }
                overwrite(self.at(&place, span)?, value);
            }
            StmtKind::Call(call) => _ = self.call(call)?,
            StmtKind::Alloc(pointer) => {
                let (place, node) = (self.place(pointer)?, self.fresh_node());
                *self.at(&place, span)? = Value::Pointer(Some(self.slot(node).0));
            }
            StmtKind::Free(pointer) => {
                if let Value::Pointer(Some(slot)) = self.value(pointer)? {
                    self.memory[slot]
                        .take()
                        .map_or(fault("double-free", span), |_| Ok(()))?;
                }
            }
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => {
                for branch in branches {
                    if self.holds(&branch.condition)? {
                        return self.block(&branch.body);
                    }
                }
                otherwise.iter().try_for_each(|block| self.block(block))?;
            }
            StmtKind::While(branch) => {
                while self.holds(&branch.condition)? {
                    self.block(&branch.body)?;
                }
            }
            StmtKind::For {
                variable,
                from,
                to,
                downward,
                body,
            } => {
                let (from, to) = (self.int(from)?, self.int(to)?);
                let values: Vec<i128> = if *downward {
                    (to..=from).rev().collect()
                } else {
                    (from..=to).collect()
                };
                self.repeat(
                    &variable.text,
                    values.into_iter().map(Value::Int).collect(),
                    body,
                )?;
            }
            StmtKind::ForIn {
                variable,
                collection,
                body,
            } => {
                let Value::Parts(_, values) = self.value(collection)? else {
                    panic!("not an array")
                };
                self.repeat(&variable.text, values, body)?;
            }
            other => panic!("{other:?} is never generated"),
        }
        Ok(())
    }
}
