//! Mistakes in indexing, fields and pointers, and writes to what cannot be written.

use super::{declared_here, listed};
use crate::check::checker::Checker;
use crate::check::{Container, Definition, Ty, TypeDefKind, TypeKind, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic, nearest_name, write_instead};
use crate::syntax::ast::{Expr, ExprKind, Mode, Name, RoutineKind};
use crate::text;
use crate::text::{Edit, Span};

impl Checker {
    pub(in crate::check) fn report_not_a_pointer(&mut self, expr: &Expr, ty: Ty, operation: &str) {
        let mut diagnostic = self.unfit(
            expr,
            ty,
            text!(
                "`{operation}` needs a pointer",
                "`{operation}` necesita un puntero"
            ),
        );
        let head = self.head(ty);
        if self.program.container(head).is_some() {
            diagnostic = diagnostic.with_help(text!(
                "the library's containers are made with `empty()` and freed with `destroy`",
                "los contenedores de la biblioteca se crean con `empty()` y se liberan con `destroy`"
            ));
        }
        self.report(diagnostic);
    }

    pub(in crate::check) fn report_not_an_array(&mut self, base: &Expr, ty: Ty, index: &Expr) {
        let mut diagnostic = self.unfit(
            base,
            ty,
            text!(
                "only arrays and strings can be indexed",
                "solo se pueden indexar arreglos y strings"
            ),
        );
        let (head, what, position) = (self.head(ty), self.quote(base.span), self.quote(index.span));
        if let ExprKind::Index { .. } = base.kind {
            let array = self.quote(base.root().span);
            diagnostic.message = text!(
                "`{array}` is given more indices than it has dimensions",
                "`{array}` recibe más índices que las dimensiones que tiene"
            );
        } else if let Some((Container::List, _)) = self.program.container(head) {
            diagnostic = diagnostic.with_help(text!(
                "write `index({what}, {position})`, which counts from 0",
                "escribí `index({what}, {position})`, que cuenta desde 0"
            ));
        } else if self.program.types.pointee(head).is_some() {
            diagnostic = diagnostic.with_help(text!(
                "for the array that it points to, write `(*{what})[{position}]`",
                "para el arreglo al que apunta, escribí `(*{what})[{position}]`"
            ));
        }
        self.report(diagnostic);
    }

    pub(in crate::check) fn report_dot_on_pointer(&mut self, base: &Expr, ty: Ty, dot: Span) {
        let (what, is) = (self.quote(base.span), self.show(ty));
        let message = text!(
            "`{what}` is a pointer, so its fields are reached with `->`, not `.`",
            "`{what}` es un puntero, así que a sus campos se llega con `->`, no con `.`"
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, dot, message)
            .with_related(base.span, text!("this is `{is}`", "esto es `{is}`"));
        self.report(diagnostic.with_safe_fix(write_instead("->"), [Edit::replace(dot, "->")]));
    }

    pub(in crate::check) fn report_arrow_on_tuple(&mut self, base: &Expr, ty: Ty, arrow: Span) {
        let (what, is) = (self.quote(base.span), self.show(ty));
        let message = text!(
            "`{what}` is a tuple, not a pointer, so its fields are reached with `.`",
            "`{what}` es una tupla, no un puntero, así que a sus campos se llega con `.`"
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, arrow, message)
            .with_related(base.span, text!("this is `{is}`", "esto es `{is}`"));
        self.report(diagnostic.with_safe_fix(write_instead("."), [Edit::replace(arrow, ".")]));
    }

    pub(in crate::check) fn report_no_field(
        &mut self,
        whole: &Expr,
        base: &Expr,
        ty: Ty,
        field: &Name,
    ) {
        let (name, owner, kind) = (&field.text, self.show(ty), self.kind(ty));
        if matches!(name.as_str(), "length" | "size" | "len")
            && self.report_length_as_field(whole, base, ty)
        {
            return;
        }
        let TypeKind::Named { def, .. } = kind else {
            let diagnostic = self.unfit(
                base,
                ty,
                text!(
                    "only a tuple has fields such as `{name}`",
                    "solo una tupla tiene campos como `{name}`"
                ),
            );
            return self.report(diagnostic);
        };
        if !self.is_news(Code::UndefinedField, name, field.span) {
            return;
        }
        let message = text!(
            "`{owner}` has no field `{name}`",
            "`{owner}` no tiene ningún campo `{name}`"
        );
        let mut diagnostic = Diagnostic::error(Code::UndefinedField, field.span, message);
        match &self.program[def].kind {
            TypeDefKind::Tuple(fields) if self.shows_fields(def) => {
                let names = || fields.iter().map(|field| field.name.as_str());
                let all = listed(names());
                diagnostic = diagnostic.with_related(
                    self.program[def].span,
                    text!("its fields are {all}", "sus campos son {all}"),
                );
                if let Some(near) = nearest_name(name, names()) {
                    diagnostic.message = text!(
                        "`{owner}` has no field `{name}`; did you mean `{near}`?",
                        "`{owner}` no tiene ningún campo `{name}`; ¿quisiste decir `{near}`?"
                    );
                    diagnostic =
                        diagnostic.with_fix(write_instead(near), [Edit::replace(field.span, near)]);
                }
            }
            TypeDefKind::Enumeration(_) => {}
            _ => diagnostic.help.push(text!(
                "it is an abstract type: use it through its operations",
                "es un tipo abstracto: se usa a través de sus operaciones"
            )),
        }
        self.report(diagnostic);
    }

    /// Reports `a.length` where `a` has a length, and tells whether it does.
    fn report_length_as_field(&mut self, whole: &Expr, base: &Expr, ty: Ty) -> bool {
        let (head, what) = (self.head(ty), self.quote(base.span));
        let code = match (self.kind(ty), self.program.container(head)) {
            (TypeKind::Array(array), _) => self.length_of(array),
            (TypeKind::String, _) | (_, Some((Container::List, _))) => format!("length({what})"),
            (_, Some((Container::Set, _))) => format!("cardinal({what})"),
            _ => return false,
        };
        let written = self.quote(whole.span);
        let message = text!(
            "`{written}` is from another language; here the size of `{what}` is `{code}`",
            "`{written}` es de otro lenguaje; acá el tamaño de `{what}` es `{code}`"
        );
        self.report(
            Diagnostic::error(Code::ForeignConstruct, whole.span, message)
                .with_fix(write_instead(&code), [Edit::replace(whole.span, code)]),
        );
        true
    }

    /// The number of cells of an array, as an expression.
    pub(super) fn length_of(&mut self, array: crate::check::ArrayType) -> String {
        let (lower, upper) = (
            self.resolve_bound(array.lower),
            self.resolve_bound(array.upper),
        );
        let shown = |bound| self.program.display_bound(bound, Ty::INT);
        match (
            self.program.types.constant(lower),
            self.program.types.constant(upper),
        ) {
            (Some(lower), Some(upper)) => (i128::from(upper) - i128::from(lower) + 1).to_string(),
            (Some(1), _) => shown(upper),
            (Some(0), _) => format!("({} + 1)", shown(upper)),
            _ => format!("({} - {} + 1)", shown(upper), shown(lower)),
        }
    }

    pub(in crate::check) fn report_not_assignable(
        &mut self,
        target: &Expr,
        parameter: Option<VarId>,
    ) {
        let what = self.quote(target.span);
        let diagnostic = match parameter {
            Some(parameter) => {
                let (name, mode) = (
                    &self.program[parameter].name,
                    self.mode_of(parameter).keyword(),
                );
                let message = text!(
                    "`{name}` is `{mode}`, so it needs a variable to write in, not `{what}`",
                    "`{name}` es `{mode}`, así que necesita una variable donde escribir, no `{what}`"
                );
                Diagnostic::error(Code::NotAssignable, target.span, message)
                    .with_related(self.program[parameter].span, declared_here(name))
                    .with_help(text!(
                        "store the value in a variable and pass that",
                        "guardá el valor en una variable y pasá esa variable"
                    ))
            }
            None => {
                let message = text!(
                    "`{what}` is a value, not a place where one can be stored",
                    "`{what}` es un valor, no un lugar donde se pueda guardar algo"
                );
                Diagnostic::error(Code::NotAssignable, target.span, message)
            }
        };
        self.report(diagnostic);
    }

    /// `passed_as` is the parameter through which a callee would write it, if it is not written directly.
    pub(in crate::check) fn report_read_only(
        &mut self,
        target: &Expr,
        definition: Definition,
        passed_as: Option<VarId>,
    ) {
        let name = self.quote(target.root().span);
        let variable = if let Definition::Variable(id) = definition {
            Some(id)
        } else {
            None
        };
        let role = match variable.map(|id| {
            (
                id,
                self.program[id].kind,
                self.program[self.program[id].routine].kind,
            )
        }) {
            Some((_, VarKind::Parameter(_), RoutineKind::Procedure)) => {
                text!("an `in` parameter", "un parámetro `in`")
            }
            Some((_, VarKind::Parameter(_), RoutineKind::Function)) => {
                text!("a function's parameter", "un parámetro de una función")
            }
            Some((id, ..)) => self.role(id),
            None => text!("a constant", "una constante"),
        };
        let message = match passed_as.map(|id| &self.program[self.program[id].routine].name) {
            Some(callee) => text!(
                "`{callee}` would change `{name}`, which is {role} and cannot change",
                "`{callee}` modificaría `{name}`, que es {role} y no se puede modificar",
                role
            ),
            None => text!(
                "`{name}` is {role}, so it cannot be changed",
                "`{name}` es {role}, así que no se puede modificar",
                role
            ),
        };
        let mut diagnostic = Diagnostic::error(Code::ReadOnly, target.span, message);
        if let Some(declared) = self.program.definition_span(definition) {
            diagnostic = diagnostic.with_related(declared, declared_here(&name));
        }
        match variable.map(|id| (id, self.program[id].kind)) {
            Some((id, VarKind::Parameter(_))) if self.may_suggest() => {
                diagnostic = self.with_ways_to_write(diagnostic, id)
            }
            Some((_, VarKind::Loop)) => diagnostic.help.push(text!(
                "the `for` advances it; to move it yourself, use a `while`",
                "la avanza el `for`; para manejarla vos, usá un `while`"
            )),
            _ => {}
        }
        self.report(diagnostic);
    }

    /// Offers to make a parameter `in/out`, and to work on a local copy of it.
    fn with_ways_to_write(&mut self, mut diagnostic: Diagnostic, parameter: VarId) -> Diagnostic {
        let ty = self.show(self.program[parameter].ty);
        let variable = &self.program[parameter];
        let (name, Some(decl)) = (&variable.name, self.program.declaration(variable.routine))
        else {
            return diagnostic;
        };
        let group = decl.parameters.iter().find(|group| {
            group
                .group
                .names
                .iter()
                .any(|declared| declared.span == variable.span)
        });
        if let Some(group) = group.filter(|_| decl.kind == RoutineKind::Procedure) {
            let mode = Mode::InOut.keyword();
            let edit = match group.mode {
                Some((_, written)) => Edit::replace(written, mode),
                None => Edit::replace(group.group.names[0].span.at_start(), format!("{mode} ")),
            };
            diagnostic = diagnostic.with_fix(
                text!("make `{name}` `in/out`", "declarar `{name}` como `in/out`"),
                [edit],
            );
        }
        let Some(body) = &decl.body else {
            return diagnostic;
        };
        let copy = format!("{name}_aux");
        let value = if self.program.container(variable.ty).is_some() {
            format!("copy({name})")
        } else {
            name.to_string()
        };
        let line = format!("var {copy}: {ty} := {value}");
        let mut edits: Vec<Edit> = body
            .statements
            .first()
            .and_then(|first| self.line_before(first.span, &line))
            .into_iter()
            .collect();
        body.walk(&mut |statement| {
            for expr in statement.expressions() {
                expr.walk(&mut |part| {
                    if matches!(&part.kind, ExprKind::Name(text) if text == name)
                        && edits.last().is_none_or(|last| last.span != part.span)
                    {
                        edits.push(Edit::replace(part.span, copy.as_str()));
                    }
                });
            }
        });
        diagnostic.with_fix(
            text!(
                "work on a local copy, `{copy}`",
                "trabajar sobre una copia local, `{copy}`"
            ),
            edits,
        )
    }
}
