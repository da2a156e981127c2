//! The ways in which a student's header can be read as the reference's.

use crate::check::{Program, RoutineId, Ty, TypeKind, VarId};

/// Parameters of one type can be put in a great many orders. Only this many are tried.
const MAX_ORDERS: usize = 24;

/// One way to hand the reference's arguments to a student's routine.
#[derive(Clone, Debug)]
pub struct Reading {
    /// For each parameter of the reference, its position in the student's header.
    pub order: Vec<usize>,
    /// Whether the header itself supports the reading: it is the order asked for, or the only one
    /// that the types and names allow.
    pub is_evident: bool,
}

impl Reading {
    pub fn is_as_asked(&self) -> bool {
        self.order.is_sorted()
    }
}

/// Two routines, each in its own program.
pub struct Headers<'h> {
    pub reference: &'h Program,
    pub asked: RoutineId,
    pub student: &'h Program,
    pub written: RoutineId,
}

impl Headers<'_> {
    /// The readings that fit, the likeliest first.
    pub fn readings(&self) -> Vec<Reading> {
        let asked = &self.reference[self.asked];
        let written = &self.student[self.written];
        let results_fit = match (asked.result, written.result) {
            (Some(one), Some(other)) => {
                self.types_fit(self.reference[one].ty, self.student[other].ty)
            }
            _ => asked.kind == written.kind,
        };
        if !results_fit || asked.parameters.len() != written.parameters.len() {
            return Vec::new();
        }
        let mut orders = Vec::new();
        for by_name in [true, false] {
            if orders.is_empty() {
                extend_orders(&self.choices(by_name), &mut Vec::new(), &mut orders);
            }
        }
        let is_evident = orders.len() == 1;
        let readings = orders
            .into_iter()
            .map(|order| Reading { order, is_evident });
        let mut readings: Vec<Reading> = readings.collect();

        let mut pairs = asked.parameters.iter().zip(&written.parameters);
        if pairs.all(|(&one, &other)| self.parameters_fit(one, other)) {
            readings.retain(|reading| !reading.is_as_asked());
            readings.push(Reading {
                order: (0..asked.parameters.len()).collect(),
                is_evident: true,
            });
        }
        readings.sort_by_key(|reading| !reading.is_evident);
        readings
    }

    /// For each parameter of the reference, the student's that can stand for it. With `by_name`,
    /// one of the same name is the only choice.
    fn choices(&self, by_name: bool) -> Vec<Vec<usize>> {
        let written = &self.student[self.written].parameters;
        let mut all = Vec::new();
        for &asked in &self.reference[self.asked].parameters {
            let positions =
                (0..written.len()).filter(|&at| self.parameters_fit(asked, written[at]));
            let mut positions: Vec<usize> = positions.collect();
            let is_namesake =
                |&at: &usize| self.student[written[at]].name == self.reference[asked].name;
            if by_name && positions.iter().any(is_namesake) {
                positions.retain(is_namesake);
            }
            all.push(positions);
        }
        all
    }

    fn parameters_fit(&self, asked: VarId, written: VarId) -> bool {
        self.reference.mode_of(asked).writes() == self.student.mode_of(written).writes()
            && self.types_fit(self.reference[asked].ty, self.student[written].ty)
    }

    /// Compares the outline of two types. Bounds and fields are left to the search, which says if
    /// it cannot compare them.
    fn types_fit(&self, asked: Ty, written: Ty) -> bool {
        use TypeKind::{Any, Array, Bool, Char, Error, Int, Named, Nat, Param, Pointer, Real};
        match (
            self.reference.types.kind(asked),
            self.student.types.kind(written),
        ) {
            _ if self.have_one_name(asked, written) => true,
            (Error | Any, _) | (_, Error | Any) => true,
            (Int | Nat | Param(_), Int | Nat | Param(_)) => true,
            (Real | Bool | Char | TypeKind::String, Param(_)) => true,
            (Array(one), Array(other)) => self.types_fit(one.element, other.element),
            (Pointer(one), Pointer(other)) => self.types_fit(*one, *other),
            (Named { def: one, .. }, Named { def: other, .. }) => {
                let one = &self.reference[*one];
                let other = &self.student[*other];
                one.container == other.container && one.fields().len() == other.fields().len()
            }
            (one, other) => std::mem::discriminant(one) == std::mem::discriminant(other),
        }
    }

    /// An abstract type is the same type under any representation.
    fn have_one_name(&self, asked: Ty, written: Ty) -> bool {
        let name = |program: &Program, ty: Ty| match program.types.written_kind(ty) {
            TypeKind::Named { def, .. } | TypeKind::Synonym { def, .. } => {
                Some(program[*def].name.to_lowercase())
            }
            _ => None,
        };
        name(self.reference, asked).is_some_and(|one| name(self.student, written) == Some(one))
    }
}

/// Adds to `orders` each way of completing `start` with one unused choice for each parameter.
fn extend_orders(choices: &[Vec<usize>], start: &mut Vec<usize>, orders: &mut Vec<Vec<usize>>) {
    let Some(next) = choices.get(start.len()) else {
        orders.push(start.clone());
        return;
    };
    for &position in next {
        if orders.len() < MAX_ORDERS && !start.contains(&position) {
            start.push(position);
            extend_orders(choices, start, orders);
            start.pop();
        }
    }
}
