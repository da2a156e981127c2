//! Names that are unknown.

use std::sync::Arc;

use smol_str::SmolStr;

use super::{Undeclared, declared_here};
use crate::check::call::{Argument, CallUse};
use crate::check::checker::{Checker, Site};
use crate::check::lower::{BASIC_TYPES, TypeSite, is_type_variable_name};
use crate::check::namespace::Space;
use crate::check::repeats::Cause;
use crate::check::walk::{declared_names, visit_expressions};
use crate::check::{Callee, Definition, Ty, TypeKind};
use crate::diagnostic::{Code, Diagnostic, Fix, nearest_name, write_instead};
use crate::syntax::ast::{Call, ExprKind, File, Name, StmtKind};
use crate::text;
use crate::text::{Edit, Span, Text};

/// Words from other languages, and from Spanish, for things that this one has.
const FOREIGN_NAMES: [(Space, &[&str], &str); 16] = [
    (Space::Types, &["integer", "entero", "long"], "int"),
    (Space::Types, &["natural", "unsigned"], "nat"),
    (Space::Types, &["double"], "real"),
    (Space::Types, &["boolean", "booleano"], "bool"),
    (Space::Types, &["character", "caracter"], "char"),
    (Space::Types, &["cadena"], "string"),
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
];

/// Other languages' routines for reading input. Each may also start a longer name, as in
/// `read_int`.
const INPUT_ROUTINES: [&str; 8] = [
    "read", "readln", "readline", "input", "scanf", "scan", "leer", "ingresar",
];

/// The way in which an undefined name is used, which tells which near names would fit.
#[derive(Clone, Copy)]
pub(in crate::check) enum NameUse {
    /// Read, where a value of this type is expected.
    Read(Option<Ty>),
    /// Assigned a value of this type.
    Assigned(Ty),
}

fn foreign_name(space: Space, written: &str) -> Option<&'static str> {
    let lowered = written.to_lowercase();
    let mut entries = FOREIGN_NAMES.into_iter();
    let (.., name) =
        entries.find(|(of, words, _)| *of == space && words.contains(&lowered.as_str()))?;
    Some(name)
}

/// Asks in the message whether `near` was meant, and offers to write it at each of `places`.
pub(super) fn suggest(mut diagnostic: Diagnostic, near: &str, places: &[Span]) -> Diagnostic {
    let message = &diagnostic.message;
    diagnostic.message = text!(
        "{message}; did you mean `{near}`?",
        "{message}; ¿quisiste decir `{near}`?",
        message
    );
    let edits: Vec<Edit> = places.iter().map(|&at| Edit::replace(at, near)).collect();
    diagnostic.with_fix(write_instead(near), edits)
}

impl Checker {
    /// The visible name that `written` was probably meant to be, among those that fit its place.
    fn near_name(
        &mut self,
        space: Space,
        written: &str,
        mut fits: impl FnMut(&mut Checker, &str) -> bool,
    ) -> Option<SmolStr> {
        if !self.may_suggest() {
            return None;
        }
        if let Some(name) = foreign_name(space, written)
            && (space != Space::Routines || fits(self, name))
        {
            return Some(name.into());
        }
        let mut known: Vec<SmolStr> = match space {
            Space::Values => self.scope.variables.keys().cloned().collect(),
            Space::Types => BASIC_TYPES.iter().map(|&(name, _)| name.into()).collect(),
            Space::Routines => vec!["alloc".into(), "free".into()],
        };
        known.sort_unstable();
        known.extend(
            self.program
                .names
                .visible(space, self.scope.home, true)
                .into_iter()
                .cloned(),
        );
        known.retain(|name| nearest_name(written, [name.as_str()]).is_some() && fits(self, name));
        nearest_name(written, known.iter().map(SmolStr::as_str)).map(SmolStr::new)
    }

    fn value_fits(&mut self, name: &str, usage: NameUse, at: Span) -> bool {
        let (ty, is_writable) = match self.lookup_value(name) {
            Some(Definition::Variable(id)) => {
                (self.program[id].ty, !self.program[id].kind.is_read_only())
            }
            Some(Definition::Constant(id)) => (self.program[id].ty, false),
            Some(Definition::Variant(def, _)) => (self.enumeration_type(def), false),
            _ => return false,
        };
        self.tentatively(|checker| match usage {
            NameUse::Read(None) => true,
            NameUse::Read(Some(expected)) => {
                // An integer's place may be one side of a comparison, where a real fits too.
                let are_numbers = checker.is_integer(expected) && checker.head(ty) == Ty::REAL;
                are_numbers || checker.try_coerce(ty, expected, at).is_ok()
            }
            NameUse::Assigned(found) => is_writable && checker.try_coerce(found, ty, at).is_ok(),
        })
    }

    /// `assigned` is the type of the value, where the name is being assigned.
    pub fn report_undefined_value(&mut self, name: &SmolStr, at: Span, usage: NameUse) {
        if self.may_be_of_undefined_type(name, usage)
            || !self.should_report(Code::UndefinedName, name, at)
        {
            return;
        }
        let message = text!("`{name}` is not declared", "`{name}` no está declarado");
        let mut diagnostic = Diagnostic::error(Code::UndefinedName, at, message);
        if let Some(help) = self.explain_name_in_contract(name) {
            self.report(diagnostic.with_help(help));
            return;
        }
        let near = self.near_name(Space::Values, name, |checker, near| {
            checker.value_fits(near, usage, at)
        });
        if let Some(near) = near {
            diagnostic = suggest(diagnostic, &near, &self.mentions_of(name, at));
        } else if let NameUse::Read(_) = usage
            && self.is_constructor(name)
        {
            diagnostic = self.with_parentheses(diagnostic, name);
        }
        diagnostic
            .help
            .extend(self.explain_undefined_value(name, usage));
        // Only code has a place for a `var`.
        if let Some(routine) = self.scope.routine()
            && self.scope.site == Site::Code
            && self.may_suggest()
        {
            let mut locals = self.program[routine]
                .locals
                .iter()
                .map(|&id| &self.program[id]);
            if let Some(ended) = locals.rfind(|local| local.name == *name) {
                let label = text!(
                    "this `{name}` ends with its block",
                    "este `{name}` deja de existir al terminar su bloque"
                );
                diagnostic = diagnostic.with_related(ended.span, label);
            }
            // A name that resembles another, even one that does not fit, may be a slip for it.
            let resembles_another = self.near_name(Space::Values, name, |_, _| true).is_some();
            let undeclared = Undeclared {
                routine,
                name: name.clone(),
                is_in_doubt: resembles_another || !diagnostic.help.is_empty(),
            };
            self.undeclared.insert(at, undeclared);
        }
        match usage {
            NameUse::Read(_) => {
                self.report_caused_by(Cause::UndefinedValue(name.clone()), diagnostic)
            }
            NameUse::Assigned(_) => self.report(diagnostic),
        }
    }

    /// `at`, and the other places in this routine where the undefined `name` is written.
    fn mentions_of(&self, name: &SmolStr, at: Span) -> Vec<Span> {
        let mut places = vec![at];
        let mut is_declared_somewhere = false;
        for body in self
            .scope
            .routine()
            .map(|routine| self.program.bodies(routine))
            .unwrap_or_default()
        {
            body.walk(&mut |statement| {
                is_declared_somewhere |= declared_names(statement)
                    .iter()
                    .any(|declared| declared.text == *name)
            });
            visit_expressions(body, &mut |expr| {
                if matches!(&expr.kind, ExprKind::Name(text) if text == name)
                    && expr.span.file == at.file
                {
                    places.push(expr.span);
                }
            });
        }
        if is_declared_somewhere {
            return vec![at];
        }
        places.sort_unstable();
        places.dedup();
        places
    }

    /// Whether `name` looks like a constant of an enumeration that has been reported as undefined.
    fn may_be_of_undefined_type(&mut self, name: &str, usage: NameUse) -> bool {
        let NameUse::Read(Some(expected)) = usage else {
            return false;
        };
        let is_capitalised =
            name.starts_with(char::is_uppercase) && name.ends_with(char::is_lowercase);
        is_capitalised && self.has_undefined_type && self.head(expected) == Ty::ERROR
    }

    /// Whether `name` is a function that takes no arguments.
    fn is_constructor(&self, name: &str) -> bool {
        let callees = self.program.callees(name, self.scope.home);
        let mut routines = callees.into_iter().filter_map(Callee::routine);
        routines
            .any(|id| self.program[id].result.is_some() && self.program[id].parameters.is_empty())
    }

    /// Offers to call the function `name`. Nobody would call a variable `empty_set`, but `init` may
    /// well be one.
    fn with_parentheses(&self, mut diagnostic: Diagnostic, name: &SmolStr) -> Diagnostic {
        if !self.may_suggest() {
            return diagnostic;
        }
        let call = format!("{name}()");
        let places = self.mentions_of(name, diagnostic.span);
        diagnostic.fixes.push(Fix {
            title: write_instead(&call),
            edits: places
                .into_iter()
                .map(|at| Edit::replace(at, call.as_str()))
                .collect(),
            safe: name.starts_with("empty_"),
        });
        diagnostic
    }

    fn explain_undefined_value(&self, name: &str, usage: NameUse) -> Option<Text> {
        let is_read = matches!(usage, NameUse::Read(_));
        let Some(routine) = self.scope.routine().map(|id| &self.program[id]) else {
            return Some(text!(
                "only constants can be used here; declare one with `const {name} = …`",
                "acá solo se pueden usar constantes; declará una con `const {name} = …`"
            ));
        };
        let is_in_main_body = |file: &Arc<File>| {
            let declarations = file
                .body
                .statements
                .iter()
                .filter(|statement| matches!(statement.kind, StmtKind::Var { .. }));
            declarations
                .flat_map(declared_names)
                .any(|declared| declared.text == name)
        };
        if routine.name == name
            && let Some(result) = routine.result
        {
            let result = &self.program[result].name;
            Some(text!(
                "a function returns what is assigned to its result, here `{result}`",
                "una función devuelve lo que se le asigna a su resultado, que acá es `{result}`"
            ))
        } else if is_read && !self.program.callees(name, self.scope.home).is_empty() {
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

    pub fn report_undefined_routine(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) {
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
        let mut diagnostic = Diagnostic::error(Code::UndefinedName, *span, message);
        let fits = |checker: &mut Checker, near: &str| match near {
            "alloc" | "free" => checker.is_one_pointer(arguments),
            _ => checker.accepts(near, call, arguments, usage),
        };
        let first_word = name.split('_').next().unwrap_or_default().to_lowercase();
        if name == "old" && arguments.len() == 1 {
            diagnostic.help.push(text!(
                "`old(e)` can be written only in a `Post` or an `Inv`",
                "`old(e)` solo se puede escribir en un `Post` o un `Inv`"
            ));
        } else if INPUT_ROUTINES.contains(&first_word.as_str()) {
            diagnostic.help.push(text!(
                "a program reads no input: take the value as a parameter, and give it in the call \
                 that starts the run, as in `ddlang run FILE -e 'f(3)'`",
                "un programa no lee datos: recibí el valor como parámetro, y pasalo en la llamada \
                 que inicia la ejecución, como en `ddlang run ARCHIVO -e 'f(3)'`"
            ));
        } else if let Some(counterpart) = self.counterpart(call, arguments, usage) {
            diagnostic = counterpart.suggest(diagnostic);
        } else if foreign_name(Space::Routines, name) == Some("length")
            && let &[Argument { expr, ty: Some(ty) }] = arguments
            && let TypeKind::Array(array) = self.kind(ty)
        {
            let what = self.quote(expr.span);
            let size = self.length_of(array);
            diagnostic.help.push(text!(
                "the size of `{what}` is `{size}`",
                "el tamaño de `{what}` es `{size}`"
            ));
        } else if let Some(near) = self.near_name(Space::Routines, name, fits) {
            diagnostic = suggest(diagnostic, &near, &[*span]);
        } else if let Some(Definition::Variable(variable)) = self.lookup_value(name) {
            diagnostic = diagnostic
                .with_related(self.program[variable].span, declared_here(name))
                .with_help(text!(
                    "`{name}` is a variable; an array is indexed with square brackets: `{name}[…]`",
                    "`{name}` es una variable; un arreglo se indexa con corchetes: `{name}[…]`"
                ));
        } else if self.scope.site == Site::DefinitionAsWritten {
            diagnostic.help.push(text!(
                "if `{name}` is one of the problem's data, index it: `{name}[…]`",
                "si `{name}` es un dato del problema, indexalo: `{name}[…]`"
            ));
        }
        self.report(diagnostic);
    }

    fn is_one_pointer(&mut self, arguments: &[Argument]) -> bool {
        let &[Argument { ty: Some(ty), .. }] = arguments else {
            return false;
        };
        matches!(
            self.kind(ty),
            TypeKind::Pointer(_) | TypeKind::Error | TypeKind::Infer(_)
        )
    }

    /// `arguments` is the number of types written after `of`.
    pub fn report_undefined_type(&mut self, written: &Name, arguments: usize, site: TypeSite) {
        let Name {
            text: name, span, ..
        } = written;
        // Each declaration introduces its own type variables, so each that forgets one has its own
        // slip.
        let is_variable = is_type_variable_name(name);
        let is_reported = if is_variable {
            self.should_report(Code::UndefinedType, name, *span)
        } else {
            !self.excuse(Code::UndefinedType, name, *span)
        };
        if !is_reported {
            return;
        }
        let message = text!(
            "there is no type named `{name}`",
            "no hay ningún tipo llamado `{name}`"
        );
        let mut diagnostic = Diagnostic::error(Code::UndefinedType, *span, message);
        let fits = |checker: &mut Checker, near: &str| {
            let declared = checker.program.type_named(near, checker.scope.home);
            let parameters = declared.map_or(0, |def| checker.program[def].parameters.len());
            parameters == arguments || near.eq_ignore_ascii_case(name)
        };
        if is_variable {
            self.report(diagnostic.with_help(self.how_to_introduce(name)));
            return;
        }
        if let Some(near) = self.near_name(Space::Types, name, fits) {
            diagnostic = suggest(diagnostic, &near, &[*span]);
            diagnostic.fixes[0].safe = near.eq_ignore_ascii_case(name);
        } else if site == TypeSite::Header {
            diagnostic.help.push(text!(
                "declare it with `type {name} = …`, or use one capital letter, such as `T`, for \
                 any type",
                "declaralo con `type {name} = …`, o usá una sola mayúscula, como `T`, para un \
                 tipo cualquiera"
            ));
        }
        self.has_undefined_type = true;
        self.report_caused_by(Cause::UndefinedType(name.clone()), diagnostic);
    }

    fn how_to_introduce(&self, type_variable: &str) -> Text {
        let Some(Definition::Type(def)) = self.scope.owner else {
            return text!(
                "a routine can use only the type variables of its header",
                "una rutina solo puede usar las variables de tipo de su encabezado"
            );
        };
        let owner = &self.program[def].name;
        text!(
            "to make it a parameter of the type, write `type {owner} of {type_variable} = …`",
            "para que sea un parámetro del tipo, escribí `type {owner} of {type_variable} = …`"
        )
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
}
