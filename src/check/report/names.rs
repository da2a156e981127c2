//! Names that are unknown or repeated.

use smol_str::SmolStr;

use super::declared_here;
use crate::check::call::CallUse;
use crate::check::checker::Checker;
use crate::check::lower::{BASIC_TYPES, TypeSite, is_type_variable_name};
use crate::check::namespace::Space;
use crate::check::{Definition, Ty, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic, nearest_name, write_instead};
use crate::syntax::ast::{Call, Name};
use crate::text;
use crate::text::{Edit, Span, Text};

/// Words from other languages, and from Spanish, for things that this one has.
const FOREIGN_NAMES: [(Space, &[&str], &str); 17] = [
    (Space::Types, &["integer", "entero", "long"], "int"),
    (Space::Types, &["natural", "unsigned"], "nat"),
    (Space::Types, &["double"], "real"),
    (Space::Types, &["boolean", "booleano"], "bool"),
    (Space::Types, &["character", "caracter"], "char"),
    (Space::Types, &["str", "cadena"], "string"),
    (Space::Types, &["lista"], "List"),
    (Space::Types, &["conjunto"], "Set"),
    (Space::Types, &["pila"], "Stack"),
    (Space::Types, &["cola"], "Queue"),
    (Space::Values, &["nil", "none", "nullptr", "nulo"], "null"),
    (Space::Values, &["true", "verdadero"], "true"),
    (Space::Values, &["false", "falso"], "false"),
    (
        Space::Routines,
        &["printf", "println", "writeln", "write", "imprimir"],
        "print",
    ),
    (Space::Routines, &["len", "size", "largo"], "length"),
    (Space::Routines, &["malloc", "new"], "alloc"),
    (Space::Routines, &["append"], "addr"),
];

impl Checker {
    /// The visible name that `written` was probably meant to be.
    fn near_name(&self, space: Space, written: &str) -> Option<SmolStr> {
        if !self.may_suggest() {
            return None;
        }
        let mut known: Vec<&str> = match space {
            Space::Values => self.scope.variables.keys().map(SmolStr::as_str).collect(),
            Space::Types => BASIC_TYPES.iter().map(|basic| basic.0).collect(),
            Space::Routines => vec!["alloc", "free"],
        };
        known.sort_unstable();
        known.extend(
            self.program
                .names
                .visible(space, self.scope.home, true)
                .into_iter()
                .map(SmolStr::as_str),
        );
        let lowered = written.to_lowercase();
        let foreign = FOREIGN_NAMES
            .iter()
            .find(|(of, words, _)| *of == space && words.contains(&lowered.as_str()));
        foreign
            .map(|found| found.2)
            .or_else(|| nearest_name(written, known))
            .map(SmolStr::new)
    }

    fn undefined(
        &self,
        code: Code,
        space: Space,
        name: &str,
        at: Span,
        message: Text,
    ) -> Diagnostic {
        let Some(near) = self.near_name(space, name) else {
            return Diagnostic::error(code, at, message);
        };
        let message = text!(
            "{message}; did you mean `{near}`?",
            "{message}; ¿quisiste decir `{near}`?",
            message
        );
        Diagnostic::error(code, at, message)
            .with_fix(write_instead(&near), [Edit::replace(at, near.as_str())])
    }

    /// `assigned` is the type of the value, where the name is being assigned.
    pub fn report_undefined_value(&mut self, name: &SmolStr, at: Span, assigned: Option<Ty>) {
        if !self.should_report(Code::UndefinedName, name, at) {
            return;
        }
        let message = text!("`{name}` is not declared", "`{name}` no está declarado");
        let mut diagnostic = self.undefined(Code::UndefinedName, Space::Values, name, at, message);
        diagnostic.help.extend(self.explain_undefined_value(name));
        let routine = self.scope.routine().filter(|_| self.may_suggest());
        let ended = routine.and_then(|id| {
            self.program[id]
                .locals
                .iter()
                .rfind(|&&id| self.program[id].name == *name)
        });
        if let Some(&ended) = ended {
            let label = text!(
                "this `{name}` ends with its block",
                "este `{name}` deja de existir al terminar su bloque"
            );
            diagnostic = diagnostic.with_related(self.program[ended].span, label);
        }
        if let Some((routine, ty)) = routine.zip(assigned) {
            let shown = self.show(ty);
            let line = if shown.contains(['?', '_']) {
                format!("var {name}")
            } else {
                format!("var {name}: {shown}")
            };
            let edit = self
                .place_for_declaration(routine, at)
                .and_then(|place| self.line_before(place, &line));
            if let Some(edit) = edit {
                diagnostic = diagnostic.with_fix(
                    text!("declare it with `{line}`", "declararlo con `{line}`"),
                    [edit],
                );
            }
        }
        self.report(diagnostic);
    }

    fn explain_undefined_value(&self, name: &str) -> Option<Text> {
        let Some(routine) = self.scope.routine().map(|id| &self.program[id]) else {
            return Some(text!(
                "only constants can be used here; declare one with `const {name} = …`",
                "acá solo se pueden usar constantes; declará una con `const {name} = …`"
            ));
        };
        let is_in_main_body = |file: &std::sync::Arc<crate::syntax::ast::File>| {
            file.body
                .statements
                .iter()
                .any(|statement| match &statement.kind {
                    crate::syntax::ast::StmtKind::Var { group, .. } => {
                        group.names.iter().any(|declared| declared.text == name)
                    }
                    _ => false,
                })
        };
        if let Some(result) = routine
            .result
            .filter(|_| routine.name == name)
            .map(|id| &self.program[id].name)
        {
            Some(text!(
                "a function returns what is assigned to its result, here `{result}`",
                "una función devuelve lo que se le asigna a su resultado, que acá es `{result}`"
            ))
        } else if !self.program.callees(name, self.scope.home).is_empty()
            && self.lookup_value(name).is_none()
        {
            Some(text!(
                "there is a routine named `{name}`; a call needs parentheses: `{name}(…)`",
                "hay una rutina llamada `{name}`; para llamarla hacen falta paréntesis: \
                 `{name}(…)`"
            ))
        } else if self.may_suggest()
            && !routine.span.is_empty()
            && self.program.files.iter().any(is_in_main_body)
        {
            Some(text!(
                "routines do not see the main body's variables: pass `{name}` as a parameter",
                "las rutinas no ven las variables del cuerpo principal: pasá `{name}` como \
                 parámetro"
            ))
        } else {
            None
        }
    }

    pub fn report_undefined_routine(&mut self, call: &Call, usage: CallUse) {
        let Name {
            text: name, span, ..
        } = &call.callee;
        if matches!(name.as_str(), "alloc" | "free") && matches!(usage, CallUse::Value(_)) {
            self.report_memory_as_value(&call.callee);
            return;
        }
        if !self.should_report(Code::UndefinedName, name, *span) {
            return;
        }
        let message = match usage {
            CallUse::Value(_) => {
                text!(
                    "there is no function named `{name}`",
                    "no hay ninguna función llamada `{name}`"
                )
            }
            CallUse::Statement => {
                text!(
                    "there is no procedure named `{name}`",
                    "no hay ningún procedimiento llamado `{name}`"
                )
            }
            CallUse::Either => text!(
                "there is no routine named `{name}`",
                "no hay ninguna rutina llamada `{name}`"
            ),
        };
        let mut diagnostic =
            self.undefined(Code::UndefinedName, Space::Routines, name, *span, message);
        if let Some(Definition::Variable(variable)) = self.lookup_value(name) {
            diagnostic = diagnostic
                .with_related(self.program[variable].span, declared_here(name))
                .with_help(text!(
                    "`{name}` is a variable; an array is indexed with square brackets: `{name}[…]`",
                    "`{name}` es una variable; un arreglo se indexa con corchetes: `{name}[…]`"
                ));
        }
        self.report(diagnostic);
    }

    pub fn report_undefined_type(&mut self, written: &Name, site: TypeSite) {
        let name = &written.text;
        if !self.should_report(Code::UndefinedType, name, written.span) {
            return;
        }
        let message = text!(
            "there is no type named `{name}`",
            "no hay ningún tipo llamado `{name}`"
        );
        let mut diagnostic = self.undefined(
            Code::UndefinedType,
            Space::Types,
            name,
            written.span,
            message,
        );
        diagnostic.help.extend(match (self.scope.owner, is_type_variable_name(name)) {
            (Some(Definition::Type(def)), true) => {
                let owner = &self.program[def].name;
                Some(text!(
                    "to make it a parameter of the type, write `type {owner} of {name} = …`",
                    "para que sea un parámetro del tipo, escribí `type {owner} of {name} = …`"
                ))
            }
            (_, true) => Some(text!(
                "a routine can use only the type variables of its header",
                "una rutina solo puede usar las variables de tipo de su encabezado"
            )),
            _ if site == TypeSite::Header && diagnostic.fixes.is_empty() => Some(text!(
                "declare it with `type {name} = …`, or use one capital letter, such as `T`, for \
                 any type",
                "declaralo con `type {name} = …`, o usá una sola mayúscula, como `T`, para un \
                 tipo cualquiera"
            )),
            _ => None,
        });
        self.report(diagnostic);
    }

    pub fn report_unknown_class(&mut self, class: &Name) {
        let name = &class.text;
        let message = text!(
            "there is no class of types named `{name}`",
            "no hay ninguna clase de tipos llamada `{name}`"
        );
        let help = text!(
            "the classes are `Eq`, `Ord`, `Num` and `Enum`",
            "las clases son `Eq`, `Ord`, `Num` y `Enum`"
        );
        self.report(Diagnostic::error(Code::UndefinedType, class.span, message).with_help(help));
    }

    pub fn report_duplicate(&mut self, name: &str, later: Span, earlier: Span) {
        let message = text!(
            "`{name}` is declared twice",
            "`{name}` se declara dos veces"
        );
        self.report(
            Diagnostic::error(Code::DuplicateName, later, message)
                .with_related(earlier, text!("the first is here", "la primera está acá"))
                .with_help(text!(
                    "give one of them another name",
                    "cambiale el nombre a una de las dos"
                )),
        );
    }

    pub fn report_duplicate_variable(&mut self, later: VarId, earlier: VarId) {
        let name = &self.program[later].name;
        let role = self.role(earlier);
        let message = text!("`{name}` is already {role}", "`{name}` ya es {role}", role);
        let help = match (self.program[earlier].kind, self.program[later].kind) {
            (VarKind::Result | VarKind::Bound | VarKind::Parameter(_), VarKind::Local) => text!(
                "the header declares it, so it needs no `var`; for another variable, choose \
                 another name",
                "lo declara el encabezado, así que no lleva `var`; si es otra variable, elegí \
                 otro nombre"
            ),
            (VarKind::Local, VarKind::Loop) => text!(
                "a `for` declares its own variable, so it needs no `var`",
                "el `for` declara su propia variable, así que no lleva `var`"
            ),
            _ => text!("choose another name", "elegí otro nombre"),
        };
        let diagnostic = Diagnostic::error(Code::DuplicateName, self.program[later].span, message);
        self.report(
            diagnostic
                .with_related(self.program[earlier].span, declared_here(name))
                .with_help(help),
        );
    }
}
