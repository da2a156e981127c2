//! Plausible arguments for a header, written as source.

use rustc_hash::FxHashMap;

use crate::check::{
    ArrayType, Bound, BoundKind, Container, Program, Ty, TypeDefId, TypeDefKind, TypeKind, Types,
    VarId, VarKind, fold,
};
use crate::syntax::ast::Mode;

const NUMBERS: [i64; 9] = [5, 2, 8, 1, 9, 3, 7, 4, 6];
const MAX_ITEMS: i64 = 64;
const MAX_NUMBERS: usize = 256;
const MAX_DEPTH: usize = 4;
const USUAL_LENGTH: i64 = 3;
/// A lone array is most often sorted or searched, which takes a few more elements to show.
const FLAT_ARRAY_LENGTH: i64 = 5;
/// Stands for a value that the user has to write.
const UNFINISHED: &str = "...";

pub(super) struct Samples<'p> {
    program: &'p Program,
    types: Types,
    /// The value chosen for each variable that a bound mentions.
    sizes: FxHashMap<VarId, i64>,
    numbers_used: usize,
    has_integer_argument: bool,
}

impl Samples<'_> {
    pub fn new(program: &Program) -> Samples<'_> {
        Samples {
            program,
            types: program.types.clone(),
            sizes: FxHashMap::default(),
            numbers_used: 0,
            has_integer_argument: false,
        }
    }

    pub fn arguments(mut self, parameters: &[VarId]) -> Vec<String> {
        // Arrays come first, since they decide the sizes that other parameters name.
        let mut order: Vec<usize> = (0..parameters.len()).collect();
        order.sort_by_key(|&position| {
            let ty = self.program[parameters[position]].ty;
            self.types.as_array(ty).is_none()
        });
        let mut arguments = vec![String::new(); parameters.len()];
        for position in order {
            arguments[position] = self.argument(parameters[position]);
        }
        arguments
    }

    fn argument(&mut self, id: VarId) -> String {
        let parameter = &self.program[id];
        if parameter.kind == VarKind::Parameter(Mode::Out) {
            "_".to_owned()
        } else if let Some(&size) = self.sizes.get(&id) {
            self.program.display_ordinal(size, parameter.ty)
        } else if self.types.is_integer(parameter.ty) {
            self.integer_argument().to_string()
        } else {
            self.value(parameter.ty, 0)
        }
    }

    /// Beside an array, integers are most often the two ends of a segment.
    fn integer_argument(&mut self) -> i64 {
        let is_first = !self.has_integer_argument;
        self.has_integer_argument = true;
        match self.sizes.values().max() {
            Some(_) if is_first => 1,
            Some(&size) => size,
            None => self.number(),
        }
    }

    fn number(&mut self) -> i64 {
        let number = NUMBERS[self.numbers_used % NUMBERS.len()];
        self.numbers_used += 1;
        number
    }

    fn value(&mut self, ty: Ty, depth: usize) -> String {
        if depth > MAX_DEPTH {
            return UNFINISHED.to_owned();
        }
        match self.types.kind(ty).clone() {
            TypeKind::Real => format!("{}.5", self.number()),
            TypeKind::Bool => (self.number() % 2 == 1).to_string(),
            TypeKind::Char => {
                let code = i64::from(b'a') + self.number();
                self.program.display_ordinal(code, Ty::CHAR)
            }
            TypeKind::String => "\"abc\"".to_owned(),
            TypeKind::Pointer(_) => "null".to_owned(),
            TypeKind::Array(array) => {
                let length = self.length(array, depth);
                self.items(array.element, length, depth)
            }
            TypeKind::Named { def, arguments } => match self.program[def].container {
                Some(container) => self.container(container, &arguments, depth),
                None => self.declared(ty, def, depth),
            },
            _ => self.number().to_string(),
        }
    }

    fn container(&mut self, container: Container, arguments: &[Ty], depth: usize) -> String {
        match container {
            Container::Counter => "init()".to_owned(),
            Container::Tree => {
                let root = self.value(arguments[0], depth + 1);
                format!("node(empty(), {root}, empty())")
            }
            _ if container.has_literal() => self.items(arguments[0], USUAL_LENGTH, depth),
            _ => "empty()".to_owned(),
        }
    }

    fn declared(&mut self, ty: Ty, def: TypeDefId, depth: usize) -> String {
        if let TypeDefKind::Enumeration(names) = &self.program[def].kind {
            return names
                .first()
                .map(|name| name.text.to_string())
                .unwrap_or_default();
        }
        match self.program.field_types(&mut self.types, ty) {
            Some(fields) => format!("({})", self.values(fields, depth)),
            None => UNFINISHED.to_owned(),
        }
    }

    fn items(&mut self, element: Ty, length: i64, depth: usize) -> String {
        if length > MAX_ITEMS || self.numbers_used > MAX_NUMBERS {
            return UNFINISHED.to_owned();
        }
        format!("[{}]", self.values((0..length).map(|_| element), depth))
    }

    fn values(&mut self, types: impl IntoIterator<Item = Ty>, depth: usize) -> String {
        let values: Vec<String> = types
            .into_iter()
            .map(|ty| self.value(ty, depth + 1))
            .collect();
        values.join(", ")
    }

    fn length(&mut self, array: ArrayType, depth: usize) -> i64 {
        let is_flat = depth == 0 && self.types.as_array(array.element).is_none();
        let is_free = matches!(
            self.types.bound(array.upper),
            BoundKind::Var(_) | BoundKind::Unknown
        );
        let usual = if is_flat && is_free {
            FLAT_ARRAY_LENGTH
        } else {
            USUAL_LENGTH
        };
        let lower = self.bound(array.lower, 1).unwrap_or(1);
        let usual_upper = lower.max(1).saturating_add(usual - 1);
        match self.bound(array.upper, usual_upper) {
            Some(upper) => upper.saturating_sub(lower).saturating_add(1),
            None => usual,
        }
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
