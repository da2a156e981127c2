//! Writes, from a routine's header, the call that measures it at each size.
//!
//! Collections hold the numbers 1 to n, or values in the same order. The purpose of a number among
//! the parameters can only be guessed from its name, so the report shows the call, and the
//! user can give another.

mod bounds;
mod linked;
mod values;

use self::bounds::Bounds;
use self::values::Writer;
use super::Settings;
use crate::check::{Program, RoutineId, Ty, TypeKind, VarId, VarKind};
use crate::syntax::ast::Mode;
use crate::text;
use crate::text::Text;

/// The input is written out as source text, so a larger one takes longer to check than to run.
const MOST_VALUES: u64 = 70_000;

const LOW_INDEX: &[&str] = &[
    "lo", "low", "l", "lft", "left", "i", "from", "first", "start", "begin", "izq", "ini",
    "inicio", "desde", "source", "origen", "v", "s",
];
const MIDDLE_INDEX: &[&str] = &["mid", "middle", "med", "medio"];
const SOUGHT: &[&str] = &[
    "x", "e", "key", "elem", "value", "target", "wanted", "clave", "valor", "buscado",
];
const SIZE: &[&str] = &[
    "n", "size", "k", "m", "exp", "exponent", "count", "cant", "cantidad",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Sorted,
    Reversed,
    Random,
}

impl Shape {
    pub const ALL: [Shape; 3] = [Shape::Sorted, Shape::Reversed, Shape::Random];

    /// The shape's name for options and scripts, which is never translated.
    pub fn name(self) -> &'static str {
        match self {
            Shape::Sorted => "sorted",
            Shape::Reversed => "reversed",
            Shape::Random => "random",
        }
    }

    pub fn title(self) -> Text {
        let spanish = match self {
            Shape::Sorted => "ordenada",
            Shape::Reversed => "invertida",
            Shape::Random => "al azar",
        };
        Text::fixed(self.name(), spanish)
    }
}

pub(super) struct Inputs {
    /// A copy, whose types grow as type variables are replaced by `int`.
    program: Program,
    routine: RoutineId,
    /// The parameters, each with its type for these calls.
    parameters: Vec<(VarId, Ty)>,
    template: Option<String>,
    seed: u64,
}

/// The reason that there is no call of some size.
enum Refusal {
    TooLarge,
    Unsupported(Ty),
}

struct Call {
    /// The statements that build what no literal can.
    setup: String,
    text: String,
}

impl Inputs {
    pub(super) fn new(
        program: &Program,
        routine: RoutineId,
        settings: &Settings,
    ) -> Result<Inputs, Text> {
        let mut copy = program.clone();
        let header = &program[routine];
        let integers = vec![Ty::INT; header.type_params.len()];
        let concrete = |&id: &VarId| {
            let ty = copy
                .types
                .substitute(program[id].ty, &header.type_params, &integers);
            (id, ty)
        };
        let parameters = header.parameters.iter().map(concrete).collect();
        let inputs = Inputs {
            program: copy,
            routine,
            parameters,
            template: settings.call.clone(),
            seed: settings.seed,
        };
        let name = &header.name;
        match (inputs.call(4, Shape::Sorted), inputs.call(8, Shape::Sorted)) {
            (Err(Refusal::Unsupported(ty)), _) => {
                let ty = inputs.program.display(ty);
                Err(with_advice(&text!(
                    "no input of type `{ty}` can be made up",
                    "no se puede inventar una entrada de tipo `{ty}`"
                )))
            }
            (Ok(small), Ok(large)) if small.text != large.text || small.setup != large.setup => {
                Ok(inputs)
            }
            _ => Err(with_advice(&text!(
                "no input of `{name}` can grow",
                "ninguna entrada de `{name}` puede crecer"
            ))),
        }
    }

    /// Whether the order of the elements makes any difference to the input.
    pub(super) fn have_shapes(&self) -> bool {
        self.entry(8, Shape::Sorted) != self.entry(8, Shape::Reversed)
    }

    /// Whether the header can take this size: `array[1..2^k]` takes only powers of two.
    pub(super) fn allow(&self, size: u64) -> bool {
        self.template.is_some() || self.bounds(size).is_exact()
    }

    /// The text to run for a size; none if the input would be too large.
    pub(super) fn entry(&self, size: u64, shape: Shape) -> Option<String> {
        self.call(size, shape)
            .ok()
            .map(|call| call.setup + &call.text)
    }

    pub(super) fn example(&self, size: u64) -> String {
        self.call(size, Shape::Sorted)
            .map(|call| call.text)
            .unwrap_or_default()
    }

    fn bounds(&self, size: u64) -> Bounds<'_> {
        let types = self.parameters.iter().map(|&(_, ty)| ty);
        Bounds::for_size(&self.program.types, types, size)
    }

    fn call(&self, size: u64, shape: Shape) -> Result<Call, Refusal> {
        let mut writer = Writer::new(&self.program, self.bounds(size), size, shape, self.seed);
        if let Some(template) = &self.template {
            let array = if template.contains("$a") {
                writer.sequence(Ty::INT, size)?
            } else {
                String::new()
            };
            let text = template
                .replace("$n", &size.to_string())
                .replace("$a", &array);
            return Ok(Call {
                setup: String::new(),
                text,
            });
        }
        let arguments: Result<Vec<String>, Refusal> = self
            .parameters
            .iter()
            .map(|&(parameter, ty)| self.argument(parameter, ty, size, &mut writer))
            .collect();
        let routine = &self.program[self.routine];
        let text = format!("{}({})", routine.name, arguments?.join(", "));
        let is_function = routine.result.is_some();
        // After other statements, a function's call cannot stand alone.
        let keep = if is_function && !writer.setup.is_empty() {
            "var result' := "
        } else {
            ""
        };
        Ok(Call {
            setup: writer.setup + keep,
            text,
        })
    }

    fn argument(
        &self,
        parameter: VarId,
        ty: Ty,
        size: u64,
        writer: &mut Writer,
    ) -> Result<String, Refusal> {
        if self.program[parameter].kind == VarKind::Parameter(Mode::Out) {
            Ok("_".to_owned())
        } else if let Some(bound) = writer.bounds.value_of(parameter) {
            Ok(self.program.display_ordinal(bound, ty))
        } else if self.is_collection(ty) {
            writer.collection(ty)
        } else {
            writer.element(ty, self.number_for(parameter, size), size + 1)
        }
    }

    fn is_collection(&self, ty: Ty) -> bool {
        matches!(
            self.program.types.kind(ty),
            TypeKind::Array(_) | TypeKind::Pointer(_) | TypeKind::String
        ) || self.program.container(ty).is_some()
    }

    fn inputs(&self) -> impl Iterator<Item = (VarId, Ty)> {
        self.parameters
            .iter()
            .copied()
            .filter(|&(id, _)| self.program[id].kind != VarKind::Parameter(Mode::Out))
    }

    fn is_named(&self, parameter: VarId, names: &[&str]) -> bool {
        names.contains(&self.program[parameter].name.to_lowercase().as_str())
    }

    /// Beside a collection, a number is an end or the middle of it, a value that it lacks, or else
    /// the size. With none, one number is the size and the others are 1.
    fn number_for(&self, parameter: VarId, size: u64) -> u64 {
        if !self.inputs().any(|(_, ty)| self.is_collection(ty)) {
            return if self.size_parameter() == Some(parameter) {
                size
            } else {
                1
            };
        }
        let is_generic = matches!(
            self.program.types.kind(self.program[parameter].ty),
            TypeKind::Param(_)
        );
        if self.is_named(parameter, SOUGHT) {
            size + 1
        } else if self.is_named(parameter, LOW_INDEX) {
            1
        } else if self.is_named(parameter, MIDDLE_INDEX) {
            size.div_ceil(2)
        } else {
            size + u64::from(is_generic)
        }
    }

    fn size_parameter(&self) -> Option<VarId> {
        let integers = || {
            self.inputs()
                .filter(|&(_, ty)| self.program.types.is_integer(ty))
                .map(|(id, _)| id)
        };
        let named = SIZE
            .iter()
            .find_map(|&name| integers().find(|&id| self.is_named(id, &[name])));
        named.or_else(|| integers().last())
    }
}

pub(super) fn with_advice(problem: &Text) -> Text {
    text!(
        "{problem}\nTo choose the call, give `ddlang cost` a pattern such as -e 'f($a, 1, $n)': \
         `$n` is the size, and `$a` an array of that size.",
        "{problem}\nPara elegir la llamada, dale a `ddlang cost` un modelo como -e 'f($a, 1, \
         $n)': `$n` es el tamaño, y `$a` un arreglo de ese tamaño.",
        problem
    )
}
