//! A plausible call of the routine under the cursor, for a file with no main body.

use rustc_hash::FxHashMap;

use super::{Analysis, Input};
use crate::check::{
    ArrayType, Bound, BoundKind, Container, Program, RoutineId, Ty, TypeDefKind, TypeKind, Types,
    VarId, VarKind, fold,
};
use crate::syntax::ast::Mode;
use crate::text::{FileId, SourceFile, Span};

const NUMBERS: [i64; 9] = [5, 2, 8, 1, 9, 3, 7, 4, 6];
const MAX_ITEMS: i64 = 64;
const MAX_DEPTH: usize = 4;

impl Analysis {
    /// The routine under the cursor or, failing that, the nearest one.
    fn nearest_routine(&self, offset: u32) -> Option<RoutineId> {
        let program = self.program()?;
        let distance = |id: RoutineId| {
            let span = program
                .declaration(id)
                .filter(|decl| decl.span.file == FileId::MAIN && decl.body.is_some())?
                .span;
            Some((
                span.start
                    .saturating_sub(offset)
                    .max(offset.saturating_sub(span.end)),
                id,
            ))
        };
        program
            .routine_ids()
            .filter_map(distance)
            .min()
            .map(|(_, routine)| routine)
    }

    /// The program that a call made from the cursor belongs to. In notes it ends before the next attempt at the
    /// cursor's routine, which the call would otherwise mean.
    pub fn input_for_call(&self, offset: u32) -> Input {
        let next_attempt = || {
            let program = self.program()?;
            let own = &program[self.nearest_routine(offset)?];
            let namesakes = program
                .routine_ids()
                .map(|id| &program[id])
                .filter(|other| other.name == own.name);
            let places: Vec<Span> = namesakes.map(|other| other.span).collect();
            let mut later = program
                .file(FileId::MAIN)?
                .fences
                .iter()
                .filter(|fence| fence.start > own.span.start);
            later
                .find(|fence| places.iter().any(|&place| fence.contains(place)))
                .map(|fence| fence.start as usize)
        };
        let Input { main, .. } = &self.input;
        let shortened =
            next_attempt().map(|end| SourceFile::new(main.id, &main.name, &main.text[..end]));
        Input {
            main: shortened.unwrap_or_else(|| main.clone()),
            ..self.input.clone()
        }
    }

    /// A call of the routine under the cursor or, failing that, of the nearest one.
    pub fn suggested_call(&self, offset: u32) -> Option<String> {
        let (program, routine) = (self.program()?, self.nearest_routine(offset)?);
        let mut samples = Samples {
            program,
            types: program.types.clone(),
            sizes: FxHashMap::default(),
            serial: 0,
        };
        let parameters = &program[routine].parameters;
        // Arrays come first, since they decide the sizes that other parameters name.
        let mut order: Vec<usize> = (0..parameters.len()).collect();
        order.sort_by_key(|&nth| {
            program
                .types
                .as_array(program[parameters[nth]].ty)
                .is_none()
        });
        let mut arguments = vec![String::new(); parameters.len()];
        let mut integers = 0;
        for nth in order {
            let (id, parameter) = (parameters[nth], &program[parameters[nth]]);
            arguments[nth] = if parameter.kind == VarKind::Parameter(Mode::Out) {
                "_".to_owned()
            } else if let Some(&size) = samples.sizes.get(&id) {
                program.display_ordinal(size, parameter.ty)
            } else if program.types.is_integer(parameter.ty) {
                integers += 1;
                samples.integer_argument(integers).to_string()
            } else {
                samples.value(parameter.ty, 0)
            };
        }
        Some(format!(
            "{}({})",
            program[routine].name,
            arguments.join(", ")
        ))
    }
}

struct Samples<'p> {
    program: &'p Program,
    types: Types,
    /// The value chosen for each variable that a bound mentions.
    sizes: FxHashMap<VarId, i64>,
    serial: usize,
}

impl Samples<'_> {
    fn next(&mut self) -> i64 {
        self.serial += 1;
        NUMBERS[(self.serial - 1) % NUMBERS.len()]
    }

    /// Beside an array, integers are most often the two ends of a segment.
    fn integer_argument(&mut self, position: usize) -> i64 {
        match self.sizes.values().max() {
            Some(_) if position == 1 => 1,
            Some(&size) => size,
            None => self.next(),
        }
    }

    fn value(&mut self, ty: Ty, depth: usize) -> String {
        let program = self.program;
        match self.types.kind(ty).clone() {
            _ if depth > MAX_DEPTH => "...".to_owned(),
            TypeKind::Real => format!("{}.5", self.next()),
            TypeKind::Bool => (self.next() % 2 == 1).to_string(),
            TypeKind::Char => program.display_ordinal(i64::from(b'a') + self.next(), Ty::CHAR),
            TypeKind::String => "\"abc\"".to_owned(),
            TypeKind::Pointer(_) => "null".to_owned(),
            TypeKind::Array(array) => {
                let length = self.length(array, depth);
                self.items(array.element, length, depth)
            }
            TypeKind::Named { def, arguments } => {
                match (program[def].container, &program[def].kind) {
                    (Some(Container::Counter), _) => "init()".to_owned(),
                    (Some(Container::Tree), _) => {
                        format!(
                            "node(empty(), {}, empty())",
                            self.value(arguments[0], depth + 1)
                        )
                    }
                    (Some(_), _) => self.items(arguments[0], 3, depth),
                    (None, TypeDefKind::Enumeration(names)) => names
                        .first()
                        .map(|name| name.text.to_string())
                        .unwrap_or_default(),
                    (None, _) => {
                        let fields = program
                            .field_types(&mut self.types, ty)
                            .filter(|fields| fields.len() > 1);
                        let values = fields.map(|fields| {
                            fields
                                .into_iter()
                                .map(|field| self.value(field, depth + 1))
                                .collect::<Vec<String>>()
                        });
                        values.map_or_else(
                            || "...".to_owned(),
                            |values| format!("({})", values.join(", ")),
                        )
                    }
                }
            }
            _ => self.next().to_string(),
        }
    }

    fn items(&mut self, element: Ty, length: i64, depth: usize) -> String {
        if length > MAX_ITEMS || self.serial > MAX_ITEMS as usize * 4 {
            return "...".to_owned();
        }
        format!(
            "[{}]",
            (0..length)
                .map(|_| self.value(element, depth + 1))
                .collect::<Vec<String>>()
                .join(", ")
        )
    }

    fn length(&mut self, array: ArrayType, depth: usize) -> i64 {
        let is_flat = depth == 0 && self.types.as_array(array.element).is_none();
        let usual = if is_flat
            && matches!(
                self.types.bound(array.upper),
                BoundKind::Var(_) | BoundKind::Unknown
            ) {
            5
        } else {
            3
        };
        let lower = self.bound(array.lower, 1).unwrap_or(1);
        let upper = self.bound(array.upper, lower.max(1).saturating_add(usual - 1));
        upper.map_or(usual, |upper| upper.saturating_sub(lower).saturating_add(1))
    }

    /// The value of a bound, choosing `usual` for each variable in it that has none yet.
    fn bound(&mut self, bound: Bound, usual: i64) -> Option<i64> {
        match self.types.bound(bound) {
            BoundKind::Const(value) => Some(value),
            BoundKind::Var(variable) => Some(*self.sizes.entry(variable).or_insert(usual)),
            BoundKind::Binary(op, left, right) => {
                fold(op, self.bound(left, usual)?, self.bound(right, usual)?)
            }
            BoundKind::Unknown | BoundKind::Evaluated(_) | BoundKind::Infer(_) => None,
        }
    }
}
