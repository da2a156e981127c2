//! The meaning of the generated programs, written for plainness. It walks the tree, copies freely,
//! and asks the checker nothing: each value has its own type, which is tested wherever it is used.

mod folds;
mod library;
mod places;
mod values;

use std::collections::HashMap;

use ddlang::syntax::ast::{
    BinaryOp, Block, Call, Expr, ExprKind, File, Group, Mode, RoutineDecl, Stmt, StmtKind, UnaryOp,
};
use ddlang::text::Span;

use self::places::{Place, Type};
use self::values::{Container, INFINITY, Value, arithmetic, is_less, widen};

const FUEL: usize = 50_000;

/// The reason that a run did not finish.
#[derive(Debug)]
pub enum Stop {
    /// The errors that the run may end with. The language leaves open the order of two faults in
    /// one statement.
    Faults(Vec<(&'static str, Span)>),
    /// A value was used as one of another type, which a checked program must never do.
    IllTyped(String, Span),
    OutOfFuel,
}

type Evaluated<T = Value> = Result<T, Stop>;

struct Evaluator<'f> {
    file: &'f File,
    /// Variables, cells and the elements of containers alike. A freed slot is `None`.
    memory: Vec<Option<Value>>,
    names: HashMap<&'f str, Place<'f>>,
    output: String,
    fuel: usize,
}

/// Gives the output, in which a pointer is a bare `@`.
pub fn run(file: &File) -> (String, Option<Stop>) {
    let mut evaluator = Evaluator {
        file,
        memory: Vec::new(),
        names: HashMap::new(),
        output: String::new(),
        fuel: FUEL,
    };
    let stop = evaluator.block(&file.body).err();
    (evaluator.output, stop)
}

fn fault<T>(code: &'static str, at: Span) -> Evaluated<T> {
    Err(Stop::Faults(vec![(code, at)]))
}

fn type_of(group: &Group) -> Type<'_> {
    Type::of(group.ty.as_ref().unwrap())
}

impl<'f> Evaluator<'f> {
    fn spend(&mut self, fuel: usize) -> Evaluated<()> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(Stop::OutOfFuel)?;
        Ok(())
    }

    fn declare(&mut self, name: &'f str, value: Value, ty: Option<Type<'f>>) -> Place<'f> {
        let place = self.new_place(value, ty);
        self.names.insert(name, place.clone());
        place
    }

    /// Does two things in order. If the first fails, the machine may have got as far as the second.
    fn both<A, B>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Evaluated<A>,
        second: impl FnOnce(&mut Self) -> Evaluated<B>,
    ) -> Evaluated<(A, B)> {
        match first(self) {
            Ok(first) => Ok((first, second(self)?)),
            Err(Stop::Faults(mut faults)) => {
                if let Err(Stop::Faults(more)) = second(self) {
                    faults.extend(more);
                }
                Err(Stop::Faults(faults))
            }
            Err(stop) => Err(stop),
        }
    }

    /// As `both`, for any number of operands.
    fn all<I, T>(
        &mut self,
        operands: impl IntoIterator<Item = I>,
        mut evaluate: impl FnMut(&mut Self, I) -> Evaluated<T>,
    ) -> Evaluated<Vec<T>> {
        let mut results = Ok(Vec::new());
        for operand in operands {
            results = self.both(|_| results, |this| evaluate(this, operand)).map(
                |(mut results, result)| {
                    results.push(result);
                    results
                },
            );
        }
        results
    }

    fn int(&mut self, expr: &'f Expr) -> Evaluated<i128> {
        self.value(expr)?.int(expr.span)
    }

    fn holds(&mut self, expr: &'f Expr) -> Evaluated<bool> {
        match self.value(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => other.unfit("a Boolean", expr.span),
        }
    }

    fn value(&mut self, expr: &'f Expr) -> Evaluated {
        let at = expr.span;
        Ok(match &expr.kind {
            ExprKind::Int(number) => Value::Int((*number).into()),
            ExprKind::Real(number) => Value::Real(*number),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::Char(character) => Value::Char(*character),
            ExprKind::String(text) => Value::String(text.to_string()),
            ExprKind::Infinity => Value::Int(INFINITY),
            ExprKind::Null => Value::Pointer(None),
            ExprKind::Paren(inner) => self.value(inner)?,
            ExprKind::Array(items) => Value::Literal(self.all(items, Self::value)?),
            ExprKind::Tuple(items) => Value::Tuple(self.all(items, Self::value)?),
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => Value::Bool(!self.holds(operand)?),
            ExprKind::Unary { operand, .. } => {
                arithmetic(BinaryOp::Subtract, Value::Int(0), self.value(operand)?, at)?
            }
            ExprKind::Binary {
                op, left, right, ..
            } => self.binary(*op, left, right, at)?,
            ExprKind::Call(call) => self.call(call, at)?,
            ExprKind::Name(name) if !self.names.contains_key(name.as_str()) => {
                self.constant(name)?
            }
            ExprKind::Name(_)
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_) => {
                let place = self.place(expr)?;
                self.read(&place, at)?
            }
            ExprKind::Fold(fold) => self.fold(fold, at)?,
            ExprKind::Placeholder | ExprKind::Unfinished | ExprKind::Error => {
                panic!("{expr:?} is never generated")
            }
        })
    }

    /// Each mention of a constant is a new value.
    fn constant(&mut self, name: &str) -> Evaluated {
        let constants = &self.file.constants;
        let constant = constants
            .iter()
            .find(|found| found.name.text == name)
            .unwrap();
        let value = self.value(&constant.value)?;
        self.conform(value, constant.ty.as_ref().map(Type::of), constant.span)
    }

    fn binary(&mut self, op: BinaryOp, left: &'f Expr, right: &'f Expr, at: Span) -> Evaluated {
        match op {
            BinaryOp::And => return Ok(Value::Bool(self.holds(left)? && self.holds(right)?)),
            BinaryOp::Implies => return Ok(Value::Bool(!self.holds(left)? || self.holds(right)?)),
            BinaryOp::Or => return Ok(Value::Bool(self.holds(left)? || self.holds(right)?)),
            _ => {}
        }
        let (left, right) = self.both(|this| this.value(left), |this| this.value(right))?;
        if let Value::String(text) = &left {
            self.spend(text.len() / 64)?;
        }
        let (left, right) = widen(left, right, at)?;
        Ok(Value::Bool(match op {
            BinaryOp::Equal => self.are_equal(&left, &right, at)?,
            BinaryOp::NotEqual => !self.are_equal(&left, &right, at)?,
            BinaryOp::Less => is_less(&left, &right, at)?,
            BinaryOp::LessEqual => !is_less(&right, &left, at)?,
            BinaryOp::Greater => is_less(&right, &left, at)?,
            BinaryOp::GreaterEqual => !is_less(&left, &right, at)?,
            _ => return arithmetic(op, left, right, at),
        }))
    }

    fn call(&mut self, Call { callee, arguments }: &'f Call, at: Span) -> Evaluated {
        let routines = &self.file.routines;
        let Some(routine) = routines.iter().find(|found| found.name.text == callee.text) else {
            return self.library_call(&callee.text, arguments, at);
        };
        let given = self.all(
            routine.parameters.iter().zip(arguments),
            |this, (parameter, argument)| {
                if let Some((Mode::InOut, _)) = parameter.mode {
                    return this.place(argument);
                }
                let value = this.value(argument)?;
                Ok(this.new_place(value, None))
            },
        )?;
        let outer = std::mem::take(&mut self.names);
        let result = self.enter(routine, &given, at);
        self.names = outer;
        let result = result?;
        // A callee that takes an `int` may have left a negative value in a `nat`.
        for place in &given {
            if let Ok(value) = self.read(place, at) {
                self.conform(value, place.ty, at)?;
            }
        }
        Ok(result)
    }

    fn enter(&mut self, routine: &'f RoutineDecl, given: &[Place<'f>], at: Span) -> Evaluated {
        let types = || {
            routine
                .parameters
                .iter()
                .map(|parameter| type_of(&parameter.group))
        };
        self.widen_arguments(types().zip(given).collect(), at)?;
        for (parameter, place) in routine.parameters.iter().zip(given) {
            let place = self.bind(type_of(&parameter.group), place.clone(), at)?;
            self.names.insert(&parameter.group.names[0].text, place);
        }
        let result = routine.result.as_ref().map(|group| {
            self.declare(
                &group.names[0].text,
                Value::Unassigned,
                Some(type_of(group)),
            )
        });
        self.block(routine.body.as_ref().unwrap())?;
        result.map_or(Ok(Value::Unassigned), |result| self.read(&result, at))
    }

    /// An integer that is given for a `T` becomes a real if another argument makes `T` so.
    fn widen_arguments(
        &mut self,
        mut arguments: Vec<(Type<'f>, &Place<'f>)>,
        at: Span,
    ) -> Evaluated<()> {
        arguments.retain(|(ty, _)| ty.name() == "T");
        let mut is_real = |place: &Place| matches!(self.at(place, at), Ok(Value::Real(_)));
        if arguments.iter().any(|(_, place)| is_real(place)) {
            for (_, place) in arguments {
                let value = self.at(place, at)?;
                *value = Value::Real(value.real(at)?);
            }
        }
        Ok(())
    }

    /// Fits an argument to its parameter, and declares the bound variables that it fixes.
    fn bind(&mut self, ty: Type<'f>, mut place: Place<'f>, at: Span) -> Evaluated<Place<'f>> {
        if let Some((range, _)) = ty.dimension()
            && let Value::Array { lower, elements } = self.read(&place, at)?
        {
            let upper = lower + elements.len() as i128 - 1;
            for (bound, value) in [
                (range.lower.as_ref().unwrap(), lower),
                (&range.upper, upper),
            ] {
                if let ExprKind::Name(name) = &bound.kind {
                    self.declare(name, Value::Int(value), None);
                }
            }
        }
        if let Ok(value) = self.at(&place, at) {
            let value = value.clone();
            *self.at(&place, at)? = self.conform(value, Some(ty), at)?;
        }
        // A `T` or a container keeps the caller's type, which may say `nat`. Its bounds are
        // constants.
        let keeps_type = ty.name() == "T" || Container::named(ty.name()).is_some();
        if !keeps_type || place.ty.is_none_or(|ty| ty.dimension().is_some()) {
            place.ty = Some(ty);
        }
        Ok(place)
    }

    fn block(&mut self, block: &'f Block) -> Evaluated<()> {
        self.spend(1)?;
        for statement in &block.statements {
            self.statement(statement)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'f Stmt) -> Evaluated<()> {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Var { group, value } => self.declaration(group, value.as_ref(), span)?,
            StmtKind::Assign { target, value } => {
                let (place, value) =
                    self.both(|this| this.place(target), |this| this.value(value))?;
                self.store(&place, value, span)?;
            }
            StmtKind::Call(call) => {
                self.call(call, span)?;
            }
            StmtKind::Alloc(pointer) => {
                let place = self.place(pointer)?;
                let contents = self.fresh(place.ty.and_then(Type::inner).unwrap())?;
                let cell = self.new_place(contents, None);
                self.store(&place, Value::Pointer(Some(cell.slot)), span)?;
            }
            StmtKind::Free(pointer) => match self.value(pointer)? {
                Value::Pointer(Some(slot)) if self.memory[slot].is_none() => {
                    return fault("double-free", span);
                }
                Value::Pointer(Some(slot)) => self.memory[slot] = None,
                Value::Pointer(None) => {}
                other => return other.unfit("a pointer", span),
            },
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
                if let Some(block) = otherwise {
                    self.block(block)?;
                }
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
                let from = self.int(from)?;
                let to = self.int(to)?;
                let direction = if *downward { -1 } else { 1 };
                for turn in 0..=(to - from) * direction {
                    self.declare(&variable.text, Value::Int(from + turn * direction), None);
                    self.block(body)?;
                }
            }
            StmtKind::ForIn {
                variable,
                collection,
                body,
            } => {
                let place = self.place(collection)?;
                let collection = self.read(&place, span)?;
                for element in self.visited(collection, place.ty, span)? {
                    self.declare(&variable.text, element, None);
                    self.block(body)?;
                }
            }
            StmtKind::Skip
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(_)
            | StmtKind::Error => panic!("{statement:?} is never generated"),
        }
        Ok(())
    }

    fn declaration(
        &mut self,
        group: &'f Group,
        value: Option<&'f Expr>,
        span: Span,
    ) -> Evaluated<()> {
        for name in &group.names {
            let fresh = self.fresh(type_of(group))?;
            let place = self.declare(&name.text, fresh, Some(type_of(group)));
            if let Some(value) = value {
                let value = self.value(value)?;
                self.store(&place, value, span)?;
            }
        }
        Ok(())
    }

    /// The elements of a collection. An array is taken apart down to its `T`, or else to the end.
    fn visited(
        &mut self,
        collection: Value,
        ty: Option<Type<'f>>,
        at: Span,
    ) -> Evaluated<Vec<Value>> {
        let elements = match collection {
            Value::Array { elements, .. } => elements,
            Value::String(text) => return Ok(text.chars().map(Value::Char).collect()),
            Value::Container(Container::List | Container::Set, slot) => {
                return Ok(self.items(slot, at)?.clone());
            }
            other => return other.unfit("a collection", at),
        };
        let inner = ty.and_then(Type::dimension).map(|(_, inner)| inner);
        let is_generic = inner.is_some_and(|inner| inner.name() == "T");
        let mut visited = Vec::new();
        for element in elements {
            match element {
                Value::Array { .. } if !is_generic => {
                    visited.extend(self.visited(element, inner, at)?)
                }
                _ => visited.push(element),
            }
        }
        Ok(visited)
    }
}
