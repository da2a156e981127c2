//! Array bounds at run time: making arrays, and binding a callee's bound variables from its arguments.

use rustc_hash::FxHashSet;

use super::builder::{Builder, Keep};
use super::emit::Blame;
use crate::check::{ArrayType, Bound, BoundKind, Program, RoutineId, Ty, Types, VarId};
use crate::runtime::arithmetic::Operation;
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::Kind;
use crate::runtime::word::UNASSIGNED;
use crate::syntax::ast::Group;
use crate::text::Span;

/// One dimension of an array parameter.
#[derive(Clone, Copy)]
struct Dimension {
    parameter: VarId,
    depth: u16,
    array: ArrayType,
}

/// A bound variable that can be worked out from one end of a dimension.
struct Equation {
    variable: VarId,
    dimension: usize,
    is_upper: bool,
}

/// How a routine finds its bound variables.
pub struct Binding {
    dimensions: Vec<Dimension>,
    equations: Vec<Equation>,
    /// Those that no array argument shows, as in `pointer to array[1..n]`. The caller passes them.
    pub passed: FxHashSet<VarId>,
}

impl Binding {
    pub fn of(program: &Program, routine: RoutineId) -> Binding {
        let types = &program.types;
        let dimensions_of = |&parameter: &VarId| {
            let arrays = std::iter::successors(types.as_array(program[parameter].ty), |array| {
                types.as_array(array.element)
            });
            (0..).zip(arrays).map(move |(depth, array)| Dimension {
                parameter,
                depth,
                array,
            })
        };
        let dimensions: Vec<Dimension> = program[routine]
            .parameters
            .iter()
            .flat_map(dimensions_of)
            .collect();
        let mut passed: FxHashSet<VarId> =
            program[routine].bound_variables.iter().copied().collect();
        let mut equations = Vec::new();
        loop {
            let ends = dimensions
                .iter()
                .enumerate()
                .flat_map(|(position, dimension)| {
                    [
                        (position, false, dimension.array.lower),
                        (position, true, dimension.array.upper),
                    ]
                });
            let solvable = ends.filter_map(|(dimension, is_upper, bound)| {
                match unknowns(types, bound, &passed)?[..] {
                    [variable] => Some((
                        matches!(types.bound(bound), BoundKind::Binary(..)),
                        Equation {
                            variable,
                            dimension,
                            is_upper,
                        },
                    )),
                    _ => None,
                }
            });
            let Some((_, equation)) = solvable.min_by_key(|(is_compound, _)| *is_compound) else {
                break;
            };
            passed.remove(&equation.variable);
            equations.push(equation);
        }
        Binding {
            dimensions,
            equations,
            passed,
        }
    }
}

/// Each mention in `bound` of a variable among `unknown`; none if it is more than arithmetic on variables.
fn unknowns(types: &Types, bound: Bound, unknown: &FxHashSet<VarId>) -> Option<Vec<VarId>> {
    match types.bound(bound) {
        BoundKind::Var(variable) if unknown.contains(&variable) => Some(vec![variable]),
        BoundKind::Var(_) | BoundKind::Const(_) => Some(Vec::new()),
        BoundKind::Binary(_, left, right) => Some(
            [
                unknowns(types, left, unknown)?,
                unknowns(types, right, unknown)?,
            ]
            .concat(),
        ),
        _ => None,
    }
}

impl Builder<'_> {
    /// Binds the bound variables and checks every dimension of every array argument.
    pub fn bind_bounds(&mut self, routine: RoutineId) {
        let Binding {
            dimensions,
            equations,
            ..
        } = Binding::of(self.program, routine);
        let mut settled_ends = vec![0; dimensions.len()];
        for equation in &equations {
            settled_ends[equation.dimension] +=
                self.scoped(|this| this.solve_equation(equation, dimensions[equation.dimension]));
            self.assigned.insert(equation.variable);
        }
        for parameters in self
            .program
            .declaration(routine)
            .iter()
            .flat_map(|declaration| &declaration.parameters)
        {
            self.evaluate_bounds(Some(&parameters.group));
        }
        for (dimension, _) in dimensions
            .iter()
            .zip(settled_ends)
            .filter(|&(_, ends)| ends < 2)
        {
            self.scoped(|this| this.check_dimension(*dimension));
        }
    }

    /// Returns how many ends of the dimension need no further check.
    fn solve_equation(
        &mut self,
        equation: &Equation,
        Dimension {
            parameter,
            depth,
            array: ty,
        }: Dimension,
    ) -> u8 {
        let (array, dst) = (
            self.homes[&parameter].register(),
            self.homes[&equation.variable].register(),
        );
        let blame = Blame::on_caller(self.program[parameter].span);
        let types = &self.program.types;
        let mut bound = if equation.is_upper {
            ty.upper
        } else {
            ty.lower
        };
        let is_plain = types.bound(bound) == BoundKind::Var(equation.variable);
        if let (true, 0, Some(Ok(lower))) =
            (is_plain, depth, types.constant(ty.lower).map(i32::try_from))
        {
            self.emit_at(blame, Instruction::BindUpper { dst, array, lower });
            return 2;
        }
        let (ends, known) = (self.take(2), self.take(1));
        let value = ends + Reg::from(equation.is_upper);
        self.emit_at(
            blame,
            Instruction::Bounds {
                dst: ends,
                array,
                depth,
            },
        );
        let sought = FxHashSet::from_iter([equation.variable]);
        while let BoundKind::Binary(op, left, right) = types.bound(bound) {
            let unknown_is_left =
                unknowns(types, left, &sought).is_some_and(|found| !found.is_empty());
            let (unknown, other) = if unknown_is_left {
                (left, right)
            } else {
                (right, left)
            };
            let other = self.specialise_bound(other, Keep::All);
            self.bound_into(other, known, blame);
            self.emit(Instruction::Solve {
                value,
                known,
                op,
                unknown_is_left,
            });
            bound = unknown;
        }
        self.emit(Instruction::Move { dst, src: value });
        is_plain.into()
    }

    fn check_dimension(
        &mut self,
        Dimension {
            parameter,
            depth,
            array: ty,
        }: Dimension,
    ) {
        let (array, blame) = (
            self.homes[&parameter].register(),
            Blame::on_caller(self.program[parameter].span),
        );
        let ends = [ty.lower, ty.upper].map(|end| self.specialise_bound(end, Keep::All));
        let is_known = ends.map(|end| self.can_evaluate(end));
        let bounds = self.take(2);
        match is_known {
            [false, false] => return,
            [true, true] => {}
            _ => self.emit_at(
                blame,
                Instruction::Bounds {
                    dst: bounds,
                    array,
                    depth,
                },
            ),
        }
        for end in (0..2).filter(|&end| is_known[end]) {
            self.bound_into(ends[end], bounds + end as Reg, blame);
        }
        self.emit_at(
            blame,
            Instruction::Fit {
                array,
                depth,
                bounds,
            },
        );
    }

    /// Evaluates those bounds of a declaration that may change later, into registers that last for the block.
    pub fn evaluate_bounds(&mut self, group: Option<&Group>) {
        let Some((written, name)) =
            group.and_then(|group| group.ty.as_ref().zip(group.names.first()))
        else {
            return;
        };
        let Some(variable) = self.program.variable_of(name.id) else {
            return;
        };
        let mut spans = Vec::new();
        add_evaluated(&self.program.types, self.program[variable].ty, &mut spans);
        for bound in written
            .bounds()
            .into_iter()
            .filter(|bound| spans.contains(&bound.span))
        {
            let register = self.take(1);
            self.value_into(bound, register);
            self.evaluated.push((bound.span, register));
        }
    }

    /// Whether a specialised bound has a value here.
    pub fn can_evaluate(&self, bound: Bound) -> bool {
        match self.unit.code.shapes.types.bound(bound) {
            BoundKind::Const(_) => true,
            BoundKind::Var(variable) => self.homes.contains_key(&variable),
            BoundKind::Evaluated(span) => self.evaluated.iter().any(|&(known, _)| known == span),
            BoundKind::Binary(_, left, right) => {
                self.can_evaluate(left) && self.can_evaluate(right)
            }
            BoundKind::Unknown | BoundKind::Infer(_) => false,
        }
    }

    /// Evaluates a specialised bound; one that has no value here leaves `dst` unassigned.
    pub fn bound_into(&mut self, bound: Bound, dst: Reg, blame: Blame) {
        match self.unit.code.shapes.types.bound(bound) {
            _ if !self.can_evaluate(bound) => self.emit(Instruction::Load {
                dst,
                value: UNASSIGNED,
            }),
            BoundKind::Const(value) => self.emit(Instruction::Load { dst, value }),
            BoundKind::Var(variable) => {
                let src = self.homes[&variable].register();
                if !self.assigned.contains(variable) {
                    self.emit_at(
                        self.program[variable].span,
                        Instruction::CheckAssigned { src },
                    );
                }
                self.emit(Instruction::Move { dst, src });
            }
            BoundKind::Binary(op, left, right) => self.scoped(|this| {
                this.bound_into(left, dst, blame);
                let other = this.take(1);
                this.bound_into(right, other, blame);
                this.emit_at(
                    blame,
                    Instruction::Calculate {
                        operation: Operation::Integer(op),
                        dst,
                        left: dst,
                        right: other,
                    },
                );
            }),
            kind => {
                let found = self
                    .evaluated
                    .iter()
                    .rfind(|&&(span, _)| kind == BoundKind::Evaluated(span));
                self.emit(Instruction::Move {
                    dst,
                    src: found.map_or(dst, |&(_, register)| register),
                });
            }
        }
    }

    /// Makes a variable unassigned, with its arrays in place if their bounds are known.
    pub fn create_variable(&mut self, variable: VarId) {
        let ty = self.specialise(self.program[variable].ty, Keep::All);
        if self.create(
            ty,
            self.homes[&variable].register(),
            self.program[variable].span.into(),
        ) {
            self.assigned.insert(variable);
        }
    }

    /// Makes an unassigned value of a specialised type, and says whether that is a new array.
    pub fn create(&mut self, ty: Ty, dst: Reg, blame: Blame) -> bool {
        let shape = self.shape_of_specialised(ty);
        let layout = self.layout(shape).clone();
        match (layout.kind, self.unit.code.shapes.types.as_array(ty)) {
            (
                Kind::Array {
                    element: element_shape,
                    ..
                },
                Some(array),
            ) if self.can_evaluate(array.lower) && self.can_evaluate(array.upper) => {
                self.scoped(|this| {
                    let (bounds, element) = (this.take(2), this.take_for(element_shape));
                    this.bound_into(array.lower, bounds, blame);
                    this.bound_into(array.upper, bounds + 1, blame);
                    this.create(array.element, element, blame);
                    this.emit_at(
                        blame,
                        Instruction::NewArray {
                            dst,
                            bounds,
                            element,
                            shape,
                        },
                    );
                });
                return true;
            }
            (Kind::Tuple { fields, .. }, _) if !layout.arrays.is_empty() => {
                for (offset, field) in fields {
                    self.create(self.layout(field).ty, dst + offset, blame);
                }
            }
            _ if layout.size == 1 => self.emit(Instruction::Load {
                dst,
                value: UNASSIGNED,
            }),
            _ => self.emit(Instruction::Clear {
                dst,
                size: layout.size,
            }),
        }
        false
    }
}

fn add_evaluated(types: &Types, ty: Ty, spans: &mut Vec<Span>) {
    let mut bounds: Vec<Bound> = types
        .as_array(ty)
        .map(|array| vec![array.lower, array.upper])
        .unwrap_or_default();
    while let Some(bound) = bounds.pop() {
        match types.bound(bound) {
            BoundKind::Evaluated(span) => spans.push(span),
            BoundKind::Binary(_, left, right) => bounds.extend([left, right]),
            _ => {}
        }
    }
    types
        .parts(types.expand(ty))
        .for_each(|part| add_evaluated(types, part, spans));
}
