//! Binds a callee's bound variables from its arguments, and checks that its arrays fit its header.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::emit::Blame;
use super::specialise::Keep;
use crate::check::{ArrayType, Bound, BoundKind, Program, RoutineId, Types, VarId};
use crate::runtime::instruction::{Instruction, Reg};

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
    /// The bound written at that end.
    bound: Bound,
    dimension: usize,
    is_upper: bool,
}

/// The way in which a routine finds its bound variables.
pub struct Binding {
    dimensions: Vec<Dimension>,
    equations: Vec<Equation>,
    /// The variables that no array argument shows, as in `pointer to array[1..n]`. The caller
    /// passes them.
    pub passed: FxHashSet<VarId>,
}

impl Binding {
    pub fn of(program: &Program, routine: RoutineId) -> Binding {
        let types = &program.types;
        let mut binding = Binding {
            dimensions: Vec::new(),
            equations: Vec::new(),
            passed: program[routine].bound_variables.iter().copied().collect(),
        };
        for &parameter in &program[routine].parameters {
            let outermost = types.as_array(program[parameter].ty);
            let arrays = std::iter::successors(outermost, |array| types.as_array(array.element));
            for (depth, array) in (0..).zip(arrays) {
                binding.dimensions.push(Dimension {
                    parameter,
                    depth,
                    array,
                });
            }
        }
        while let Some(equation) = binding.next_equation(types) {
            binding.passed.remove(&equation.variable);
            binding.equations.push(equation);
        }
        binding
    }

    /// A bound that mentions just one unknown, once. A plain `n` is preferred to `2 * n`.
    fn next_equation(&self, types: &Types) -> Option<Equation> {
        let mut solvable = Vec::new();
        for (dimension, Dimension { array, .. }) in self.dimensions.iter().enumerate() {
            for (bound, is_upper) in [(array.lower, false), (array.upper, true)] {
                if let Some(&[variable]) = unknowns(types, bound, &self.passed).as_deref() {
                    solvable.push(Equation {
                        variable,
                        bound,
                        dimension,
                        is_upper,
                    });
                }
            }
        }
        solvable
            .into_iter()
            .min_by_key(|equation| matches!(types.bound(equation.bound), BoundKind::Binary(..)))
    }
}

/// Each mention in `bound` of a variable among `unknown`; none if it is more than arithmetic on
/// variables.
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
        let binding = Binding::of(self.program, routine);
        let mut settled_ends = vec![0; binding.dimensions.len()];
        for equation in &binding.equations {
            let dimension = binding.dimensions[equation.dimension];
            settled_ends[equation.dimension] +=
                self.scoped(|this| this.solve_equation(equation, dimension));
            self.assigned.insert(equation.variable);
        }
        if let Some(declaration) = self.program.declaration(routine) {
            for parameters in &declaration.parameters {
                self.evaluate_bounds(&parameters.group);
            }
        }
        for (&dimension, settled) in binding.dimensions.iter().zip(settled_ends) {
            if settled < 2 {
                self.scoped(|this| this.check_dimension(dimension));
            }
        }
    }

    /// Returns how many ends of the dimension need no further check.
    fn solve_equation(&mut self, equation: &Equation, dimension: Dimension) -> u8 {
        let Dimension {
            parameter, depth, ..
        } = dimension;
        let array = self.homes[&parameter].register();
        let dst = self.homes[&equation.variable].register();
        let blame = Blame::on_caller(self.program[parameter].span);
        let types = &self.program.types;
        let is_plain = types.bound(equation.bound) == BoundKind::Var(equation.variable);
        if is_plain
            && depth == 0
            && let Some(lower) = types.constant(dimension.array.lower)
            && let Ok(lower) = i32::try_from(lower)
        {
            self.emit_at(blame, Instruction::BindUpper { dst, array, lower });
            return 2;
        }
        let ends = self.take(2);
        let known = self.take(1);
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
        let mut bound = equation.bound;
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

    fn check_dimension(&mut self, dimension: Dimension) {
        let Dimension {
            parameter,
            depth,
            array: ty,
        } = dimension;
        let array = self.homes[&parameter].register();
        let blame = Blame::on_caller(self.program[parameter].span);
        let ends = [ty.lower, ty.upper].map(|end| self.specialise_bound(end, Keep::All));
        let bounds = self.take(2);
        match ends.map(|end| self.can_evaluate(end)) {
            [false, false] => return,
            [true, true] => {}
            // The end that is not known is taken from the array, and so always fits.
            _ => self.emit_at(
                blame,
                Instruction::Bounds {
                    dst: bounds,
                    array,
                    depth,
                },
            ),
        }
        for (register, end) in (bounds..).zip(ends) {
            if self.can_evaluate(end) {
                self.bound_into(end, register, blame);
            }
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
}
