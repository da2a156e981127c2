//! Mistakes in calls.

use super::{counted, declared_here, library_has, offer};
use crate::check::checker::Checker;
use crate::check::{
    Builtin, Callee, Constraint, Container, RoutineId, Ty, TypeKind, TypeParamId, VarId,
};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Call, Expr, ExprKind, Name, NodeId, RoutineKind};
use crate::text;
use crate::text::{Edit, Span, abridge};

impl Checker {
    /// Shows the callee's header: where it stands if it is the user's, else written out.
    fn with_header(&self, diagnostic: Diagnostic, callee: Callee) -> Diagnostic {
        let header = match callee {
            Callee::Routine(id) if !self.program[id].span.file.is_library() => {
                return diagnostic
                    .with_related(self.program[id].span, declared_here(&self.program[id].name));
            }
            Callee::Routine(id) => self.program.signature(id),
            Callee::Builtin(builtin) => builtin.signature().to_owned(),
        };
        diagnostic.with_help(library_has(&header))
    }

    pub fn report_argument_count(&mut self, call: &Call, at: Span, callee: Callee, wanted: usize) {
        let name = &call.callee.text;
        let given = call.arguments.len();
        let wanted = counted(wanted, "argument", "argumento");
        let message = match callee {
            Callee::Builtin(Builtin::Min | Builtin::Max) => text!(
                "`{name}` takes {wanted} or more, but is given {given}",
                "`{name}` lleva {wanted} o más, pero recibe {given}",
                wanted
            ),
            _ => text!(
                "`{name}` takes {wanted}, but is given {given}",
                "`{name}` lleva {wanted}, pero recibe {given}",
                wanted
            ),
        };
        let mut diagnostic = Diagnostic::error(Code::ArgumentCount, at, message);
        if given == 0
            && let Some((braces, items)) = self.braces_in(at)
        {
            let literal = format!("[{}]", items.trim());
            let shown = abridge(&literal);
            diagnostic.message = text!(
                "braces make a comment, so `{name}` is given nothing; a set, a list or an array \
                 is written `{shown}`",
                "las llaves forman un comentario, así que `{name}` no recibe nada; un conjunto, \
                 una lista o un arreglo se escribe `{shown}`"
            );
            diagnostic = offer(diagnostic, braces, &literal);
        }
        if callee == Callee::Builtin(Builtin::Swap)
            && let Some(code) = self.swap_by_indices(call)
        {
            diagnostic = offer(diagnostic, at, &code);
        }
        self.report(self.with_header(diagnostic, callee));
    }

    /// The first `{ }` comment in a call, with the text inside it.
    fn braces_in(&self, call: Span) -> Option<(Span, &str)> {
        let comments = &self.program.file(call.file)?.comments;
        let &comment =
            comments.get(comments.partition_point(|comment| comment.start < call.start))?;
        let text = self.program.sources.slice(comment);
        let inside = text.strip_prefix('{')?.strip_suffix('}')?;
        if call.contains(comment) && !inside.ends_with('-') {
            Some((comment, inside))
        } else {
            None
        }
    }

    /// `swap(a, i, j)` for `swap(a[i], a[j])`.
    fn swap_by_indices(&self, call: &Call) -> Option<String> {
        let cell = |argument: &Expr| {
            let ExprKind::Index { base, index } = &argument.kind else {
                return None;
            };
            Some([base, index].map(|part| self.program.sources.slice(part.span)))
        };
        let [first, second] = &call.arguments[..] else {
            return None;
        };
        let [array, one] = cell(first)?;
        let [same, other] = cell(second)?;
        // In `m[i, j]` the base is no expression of its own.
        if array == same && !array.contains('[') {
            Some(format!("swap({array}, {one}, {other})"))
        } else {
            None
        }
    }

    pub fn report_wrong_call_kind(&mut self, call: &Call, at: Span, callee: Callee) {
        let name = &call.callee.text;
        let written = self.quote(at);
        let (message, help) = match self.program.kind_of(callee) {
            RoutineKind::Procedure => (
                text!(
                    "`{name}` is a procedure, so it gives no value",
                    "`{name}` es un procedimiento, así que no devuelve ningún valor"
                ),
                text!(
                    "call it on a line of its own: it changes its `out` and `in/out` arguments",
                    "llamalo en una línea aparte: modifica sus argumentos `out` e `in/out`"
                ),
            ),
            RoutineKind::Function => (
                text!(
                    "`{name}` is a function, so its result must be used",
                    "`{name}` es una función, así que hay que usar su resultado"
                ),
                text!(
                    "store it, as in `x := {written}`",
                    "guardalo, por ejemplo con `x := {written}`"
                ),
            ),
        };
        let diagnostic = Diagnostic::error(Code::WrongCallKind, at, message).with_help(help);
        self.report(self.with_header(diagnostic, callee));
    }

    /// Makes the diagnostic numbered `index` say that the two arguments of `call` are in the wrong
    /// order.
    pub fn advise_swapping(&mut self, index: usize, call: &Call, routine: RoutineId) {
        let [first, second] = &call.arguments[..] else {
            return;
        };
        let [one, other] =
            [first, second].map(|argument| self.program.sources.slice(argument.span).to_owned());
        let mended = abridge(&format!("{}({other}, {one})", call.callee.text));
        let Diagnostic { code, span, .. } = self.program.diagnostics[index];
        let message = text!(
            "the arguments are in the wrong order: write `{mended}`",
            "los argumentos están al revés: escribí `{mended}`"
        );
        let edits = [
            Edit::replace(first.span, other),
            Edit::replace(second.span, one),
        ];
        let diagnostic =
            Diagnostic::error(code, span, message).with_fix(write_instead(&mended), edits);
        self.program.diagnostics[index] = self.with_header(diagnostic, Callee::Routine(routine));
    }

    /// `alloc` or `free`, called as a function.
    pub(super) fn report_memory_as_value(&mut self, callee: &Name) {
        let name = &callee.text;
        let message = text!(
            "`{name}` gives no value: write `{name}(p)` on a line of its own",
            "`{name}` no devuelve ningún valor: escribí `{name}(p)` en una línea aparte"
        );
        self.report(Diagnostic::error(Code::WrongCallKind, callee.span, message));
    }

    pub fn report_call_too_early(&mut self, callee: &Name) {
        let name = &callee.text;
        let message = text!(
            "`{name}` cannot be called here, where a value must be known before the program runs",
            "acá no se puede llamar a `{name}`: hace falta un valor conocido antes de ejecutar"
        );
        self.report(Diagnostic::error(Code::InvalidBound, callee.span, message));
    }

    pub fn report_swap_of_non_array(&mut self, array: &Expr, ty: Ty) {
        let clause = text!(
            "`swap` takes an array and two of its indices",
            "`swap` lleva un arreglo y dos de sus índices"
        );
        self.report_unfit(array, ty, clause);
    }

    /// Reports `length(a)` if `a` is an array, and tells whether it is.
    pub fn report_length_of_array(&mut self, at: Span, array: &Expr, ty: Ty) -> bool {
        let TypeKind::Array(range) = self.kind(ty) else {
            return false;
        };
        let what = self.quote(array.span);
        let code = self.length_of(range);
        let message = text!(
            "`length` is for lists and strings; the size of the array `{what}` is `{code}`",
            "`length` es para listas y strings; el tamaño del arreglo `{what}` es `{code}`"
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, at, message);
        self.report(offer(diagnostic, at, &code));
        true
    }

    /// Reports `length(x)` if `x` is of a declared type, such as a set, and tells whether it is.
    pub fn report_length_of_named(&mut self, value: &Expr, ty: Ty) -> bool {
        let TypeKind::Named { def, .. } = self.kind(ty) else {
            return false;
        };
        let clause = match self.program[def].container {
            Some(Container::Set) => text!(
                "a set is measured with `cardinal`",
                "un conjunto se mide con `cardinal`"
            ),
            _ => text!(
                "`length` is for lists and strings",
                "`length` es para listas y strings"
            ),
        };
        self.report_unfit(value, ty, clause);
        true
    }

    pub fn report_missing_constraint(
        &mut self,
        call: NodeId,
        param: TypeParamId,
        constraint: Constraint,
        ty: Ty,
    ) {
        let at = self.program.node(call).span;
        let name = self.quote(at);
        let ty = self.show(ty);
        let variable = &self.program[param].name;
        let message = match constraint {
            Constraint::Ord => text!(
                "`{name}` compares values of `{variable}` by order, and `{ty}` has none",
                "`{name}` compara valores de `{variable}` por orden, y `{ty}` no tiene orden"
            ),
            Constraint::Num => text!(
                "`{name}` does arithmetic on `{variable}`, and `{ty}` is not a number",
                "`{name}` hace cuentas con `{variable}`, y `{ty}` no es un número"
            ),
            Constraint::Enum => text!(
                "`{name}` counts through `{variable}`, and `{ty}` cannot be counted through",
                "`{name}` recorre los valores de `{variable}`, y `{ty}` no se puede recorrer"
            ),
        };
        let mut diagnostic = Diagnostic::error(Code::MissingConstraint, at, message);
        let needs = &self.program[param].constraints;
        if let Some(&(_, needed_at)) = needs.iter().find(|(known, _)| *known == constraint) {
            let class = constraint.name();
            diagnostic = diagnostic.with_related(
                needed_at,
                text!(
                    "this needs `{variable}: {class}`",
                    "esto necesita `{variable}: {class}`"
                ),
            );
        }
        self.report(diagnostic);
    }

    pub fn report_aliased_arguments(&mut self, call: &Call, first: &Expr, second: &Expr) {
        let name = &call.callee.text;
        let one = self.quote(first.span);
        let other = self.quote(second.span);
        let message = if one == other {
            text!(
                "`{name}` is given `{one}` twice, and changes it",
                "`{name}` recibe `{one}` dos veces, y lo modifica"
            )
        } else {
            text!(
                "`{one}` and `{other}` overlap, and `{name}` changes one of them",
                "`{one}` y `{other}` se superponen, y `{name}` modifica uno de los dos"
            )
        };
        self.report(
            Diagnostic::warning(Code::AliasedArguments, second.span, message)
                .with_related(first.span, text!("also given here", "también se pasa acá"))
                .with_help(text!(
                    "copy one of them to a variable first",
                    "copiá antes uno de los dos a otra variable"
                )),
        );
    }

    pub fn report_unsized_placeholder(&mut self, at: Span, parameter: VarId) {
        let name = &self.program[parameter].name;
        let message = text!(
            "`_` does not say how large `{name}` is: give an array of that size, such as `[0, 0, \
             0]`",
            "`_` no dice qué tamaño tiene `{name}`: pasá un arreglo de ese tamaño, como `[0, 0, \
             0]`"
        );
        self.report(Diagnostic::error(Code::BoundMismatch, at, message));
    }

    pub fn report_unfixed_bound(&mut self, callee: &Name, variable: VarId) {
        let routine = &callee.text;
        let name = &self.program[variable].name;
        let message = text!(
            "nothing in this call fixes `{name}`, so the result of `{routine}` has no size",
            "nada en esta llamada fija `{name}`, así que el resultado de `{routine}` no tiene \
             tamaño"
        );
        let help = text!(
            "pass a variable whose type has those bounds, or store the result in one",
            "pasá una variable cuyo tipo tenga esos límites, o guardá el resultado en una"
        );
        self.report(
            Diagnostic::error(Code::BoundMismatch, callee.span, message)
                .with_related(self.program[variable].span, declared_here(name))
                .with_help(help),
        );
    }

    pub fn report_stray_placeholder(&mut self, at: Span) {
        let message = text!(
            "`_` stands only for an `out` argument, in the call that starts a run",
            "`_` solo vale como argumento `out`, en la llamada que inicia la ejecución"
        );
        self.report(Diagnostic::error(Code::Syntax, at, message));
    }
}
