//! Types, bounds and headers, written as the course writes them.

use super::{
    ArrayType, Bound, BoundKind, Program, RoutineId, Ty, TypeDefId, TypeDefKind, TypeKind, VarId,
    VarKind,
};
use crate::syntax::ast::{BinaryOp, RoutineKind};

/// Past this many bytes a type is cut short: nobody reads further.
const LONGEST_TYPE: usize = 400;

impl Program {
    pub fn display(&self, ty: Ty) -> String {
        TypeWriter::new(self, false).finish(ty)
    }

    /// `ty` with every synonym replaced by what it stands for.
    pub fn display_expanded(&self, ty: Ty) -> String {
        TypeWriter::new(self, true).finish(ty)
    }

    /// A bound of an array whose indices have type `index`.
    pub fn display_bound(&self, bound: Bound, index: Ty) -> String {
        match self.types.bound(bound) {
            BoundKind::Const(ordinal) => self.display_ordinal(ordinal, index),
            BoundKind::Var(variable) => self[variable].name.to_string(),
            BoundKind::Evaluated(span) => self.sources.slice(span).to_owned(),
            BoundKind::Unknown | BoundKind::Infer(_) => "_".to_owned(),
            BoundKind::Binary(op, left, right) => {
                let operand = |bound: Bound, loosest: u8| match self.types.bound(bound) {
                    BoundKind::Binary(inner, ..) if tightness(inner) < loosest => {
                        format!("({})", self.display_bound(bound, Ty::INT))
                    }
                    _ => self.display_bound(bound, Ty::INT),
                };
                let gap = if op.symbol().len() > 1 { " " } else { "" };
                let left = operand(left, tightness(op) + u8::from(op == BinaryOp::Power));
                let right = operand(right, tightness(op) + 1);
                format!("{left}{gap}{}{gap}{right}", op.symbol())
            }
        }
    }

    /// `1..n`
    pub fn display_range(&self, array: ArrayType) -> String {
        format!(
            "{}..{}",
            self.display_bound(array.lower, array.index),
            self.display_bound(array.upper, array.index)
        )
    }

    /// The integer, character or enumeration constant of type `ty` with that position.
    pub fn display_ordinal(&self, ordinal: i64, ty: Ty) -> String {
        let position = u32::try_from(ordinal).ok();
        let named = match self.types.kind(ty) {
            TypeKind::Char => position
                .and_then(char::from_u32)
                .map(|character| format!("{character:?}")),
            TypeKind::Named { def, .. } => match &self[*def].kind {
                TypeDefKind::Enumeration(names) => position
                    .and_then(|at| names.get(at as usize))
                    .map(|name| name.text.to_string()),
                _ => None,
            },
            _ => None,
        };
        named.unwrap_or_else(|| ordinal.to_string())
    }

    /// A parameter or result as its header has it: `in/out a: array[1..n] of T`.
    pub fn display_parameter(&self, parameter: VarId) -> String {
        let variable = &self[parameter];
        let typed = format!("{}: {}", variable.name, self.display(variable.ty));
        match (variable.kind, self[variable.routine].kind) {
            (VarKind::Parameter(mode), RoutineKind::Procedure) => {
                format!("{} {typed}", mode.keyword())
            }
            _ => typed,
        }
    }

    /// A routine's header on one line, with inferred types and constraints written in.
    pub fn signature(&self, routine: RoutineId) -> String {
        if self.is_definition(routine) {
            return self.definition_signature(routine);
        }
        let routine = &self[routine];
        let parameters: Vec<String> = routine
            .parameters
            .iter()
            .map(|&id| self.display_parameter(id))
            .collect();
        let mut header = format!(
            "{} {}({})",
            routine.kind.keyword(),
            routine.name,
            parameters.join(", ")
        );
        if let Some(result) = routine.result {
            header += &format!(" ret {}", self.display_parameter(result));
        }
        let is_type_of = |variables: &[VarId], param| {
            variables
                .iter()
                .any(|&id| *self.types.kind(self[id].ty) == TypeKind::Param(param))
        };
        let mut constraints = Vec::new();
        for &param in &routine.type_params {
            // The index type of `array[lo..hi]` cannot be written, so neither can its needs.
            if is_type_of(&routine.bound_variables, param)
                && !is_type_of(&routine.parameters, param)
            {
                continue;
            }
            for (constraint, _) in &self[param].constraints {
                constraints.push(format!("{}: {}", self[param].name, constraint.name()));
            }
        }
        if !constraints.is_empty() {
            header += &format!(" where ({})", constraints.join(", "));
        }
        header
    }

    /// `change(i: int, j: int): int`
    fn definition_signature(&self, routine: RoutineId) -> String {
        let parameters = self.own_parameters(routine).iter();
        let parameters: Vec<String> = parameters.map(|&id| self.display_parameter(id)).collect();
        let routine = &self[routine];
        let result = routine.result.map_or(Ty::ERROR, |result| self[result].ty);
        let result = self.display(result);
        format!("{}({}): {result}", routine.name, parameters.join(", "))
    }
}

fn tightness(op: BinaryOp) -> u8 {
    match op {
        BinaryOp::Power => 3,
        BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Quotient | BinaryOp::Modulo => 2,
        BinaryOp::Add | BinaryOp::Subtract => 1,
        _ => 0,
    }
}

struct TypeWriter<'p> {
    program: &'p Program,
    expand: bool,
    out: String,
}

impl<'p> TypeWriter<'p> {
    fn new(program: &'p Program, expand: bool) -> TypeWriter<'p> {
        TypeWriter {
            program,
            expand,
            out: String::new(),
        }
    }

    fn finish(mut self, ty: Ty) -> String {
        self.write(ty);
        if self.out.len() > LONGEST_TYPE {
            self.out
                .truncate(self.out.floor_char_boundary(LONGEST_TYPE));
            self.out.push('…');
        }
        self.out
    }

    fn kind(&self, ty: Ty) -> &'p TypeKind {
        if self.expand {
            self.program.types.kind(ty)
        } else {
            self.program.types.written_kind(ty)
        }
    }

    fn write(&mut self, ty: Ty) {
        if self.out.len() > LONGEST_TYPE {
            return;
        }
        match self.kind(ty) {
            TypeKind::Error => self.out.push('?'),
            TypeKind::Int => self.out.push_str("int"),
            TypeKind::Nat => self.out.push_str("nat"),
            TypeKind::Real => self.out.push_str("real"),
            TypeKind::Bool => self.out.push_str("bool"),
            TypeKind::Char => self.out.push_str("char"),
            TypeKind::String => self.out.push_str("string"),
            TypeKind::Any | TypeKind::Infer(_) => self.out.push('_'),
            TypeKind::Param(param) => self.out.push_str(&self.program[*param].name),
            TypeKind::Pointer(target) => {
                self.out.push_str("pointer to ");
                self.write_operand(*target);
            }
            TypeKind::Array(array) => self.write_array(*array),
            TypeKind::Row(row) => self.write(*row),
            TypeKind::Named { def, arguments } | TypeKind::Synonym { def, arguments, .. } => {
                self.write_named(*def, arguments);
            }
        }
    }

    /// Writes `ty`, in parentheses if it has arguments of its own.
    fn write_operand(&mut self, ty: Ty) {
        match self.kind(ty) {
            TypeKind::Named { arguments, .. } | TypeKind::Synonym { arguments, .. }
                if !arguments.is_empty() =>
            {
                self.out.push('(');
                self.write(ty);
                self.out.push(')');
            }
            _ => self.write(ty),
        }
    }

    fn write_array(&mut self, mut array: ArrayType) {
        self.out += &format!("array[{}", self.program.display_range(array));
        while let Some(inner) = self.next_dimension(array) {
            array = inner;
            self.out += &format!(", {}", self.program.display_range(array));
        }
        self.out.push_str("] of ");
        self.write(array.element);
    }

    fn next_dimension(&self, array: ArrayType) -> Option<ArrayType> {
        let types = &self.program.types;
        let continues = if self.program.strict {
            types.is_row(array.element)
        } else {
            matches!(self.kind(array.element), TypeKind::Array(_))
        };
        if continues {
            types.as_array(array.element)
        } else {
            None
        }
    }

    fn write_named(&mut self, def: TypeDefId, arguments: &[Ty]) {
        self.out.push_str(&self.program[def].name);
        match arguments {
            [] => {}
            [only] => {
                self.out.push_str(" of ");
                self.write_operand(*only);
            }
            several => {
                for (position, &argument) in several.iter().enumerate() {
                    self.out
                        .push_str(if position == 0 { " of (" } else { ", " });
                    self.write(argument);
                }
                self.out.push(')');
            }
        }
    }
}
