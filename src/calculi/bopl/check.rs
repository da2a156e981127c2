//! Rules 1 to 15: programs, classes, methods and instructions.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::ast::{self, Block, Expr, Instruction, InstructionKind};
use super::classes::{ClassId, Classes, Member, Type, Variable};
use super::typed::{Form, Typed};
use crate::calculi::reading::{Findings, Name, declared_here, excerpt};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{SourceFile, Span, Text};

pub struct Checker<'a> {
    pub source: &'a SourceFile,
    pub classes: &'a Classes,
    pub findings: &'a mut Findings,
    /// The method being checked, which gives δ and τ; none in the main block.
    pub method: Option<Member>,
    pub variables: Vec<Variable>,
    pub slots: FxHashMap<SmolStr, usize>,
}

pub fn check(
    source: &SourceFile,
    program: &ast::Program,
    classes: &Classes,
    findings: &mut Findings,
) -> Typed {
    let mut checker = Checker::new(source, classes, findings);
    let declared = (1..)
        .zip(&program.classes)
        .map(|(id, class)| checker.class(id, class))
        .collect();
    checker.method = None;
    let (variables, [locals, block]) = checker.body(&[], &program.body);
    let parts = vec![list(Form::Classes, declared), locals, block];
    Typed::new(Form::Program(variables), program.span, Type::Void, parts)
}

/// Checks an expression that the debugger asks about, as if it stood in `method` or else in the
/// main block.
pub fn watch(
    source: &SourceFile,
    expression: &Expr,
    classes: &Classes,
    method: Option<Member>,
    variables: &[Variable],
    findings: &mut Findings,
) -> Typed {
    let mut checker = Checker::new(source, classes, findings);
    checker.method = method;
    checker.open_scope(variables.to_vec());
    checker.expression(expression)
}

fn list(form: Form, parts: Vec<Typed>) -> Typed {
    let span = parts
        .iter()
        .map(|part| part.span)
        .reduce(Span::to)
        .unwrap_or_default();
    Typed::new(form, span, Type::Void, parts)
}

impl<'a> Checker<'a> {
    fn new(source: &'a SourceFile, classes: &'a Classes, findings: &'a mut Findings) -> Self {
        Checker {
            source,
            classes,
            findings,
            method: None,
            variables: Vec::new(),
            slots: FxHashMap::default(),
        }
    }
    pub fn fail(&mut self, node: &mut Typed, error: Diagnostic) {
        node.failure.get_or_insert_with(|| error.message.clone());
        self.findings.diagnostics.push(error);
    }

    /// The side condition that part number `part` of `node` conforms to `wanted`. `demand` says who
    /// wants it.
    pub fn conform(
        &mut self,
        node: &mut Typed,
        part: usize,
        wanted: Type,
        demand: impl FnOnce(&str) -> Text,
    ) -> Option<&mut Diagnostic> {
        let found = node.parts[part].ty;
        let span = node.parts[part].span;
        node.conformances.push((found, wanted));
        if self.classes.conforms(found, wanted) {
            return None;
        }
        let code = excerpt(self.source, span);
        let found_name = self.classes.show(found);
        let wanted_name = self.classes.show(wanted);
        let demand = demand(wanted_name);
        let message = text!(
            "{demand}, but `{code}` has type `{found_name}`",
            "{demand}, pero `{code}` tiene tipo `{found_name}`",
            demand
        );
        let mut error = Diagnostic::error(Code::TypeMismatch, span, message);
        if self.classes.conforms(wanted, found) {
            error.help.push(text!(
                "every `{wanted_name}` is a `{found_name}`, but not the other way round",
                "todo `{wanted_name}` es un `{found_name}`, pero no al revés"
            ));
        }
        self.fail(node, error);
        self.findings.diagnostics.last_mut()
    }

    pub fn class_expression(&self, name: &Name) -> Typed {
        let ty = self.classes.named(&name.text);
        let mut node = Typed::leaf(Form::ClassExpression, name.span, ty);
        if ty == Type::Unknown {
            node.failure = Some(text!("`isType` does not hold", "no vale `isType`"));
        }
        node
    }

    fn declaration(&self, form: Form, declared: &ast::Declaration) -> Typed {
        Typed::new(
            form,
            declared.ty.span.to(declared.name.span),
            Type::Void,
            vec![self.class_expression(&declared.ty)],
        )
    }

    fn locals(&self, declared: &[ast::Declaration], variables: &[Variable]) -> Typed {
        let locals = declared
            .iter()
            .zip(variables)
            .map(|(written, variable)| self.declaration(Form::Local(variable.clone()), written));
        list(Form::Variables, locals.collect())
    }

    fn class(&mut self, id: ClassId, class: &ast::Class) -> Typed {
        let parent = match &class.parent {
            Some(parent) => self.class_expression(parent),
            None => {
                let object = self.classes.named("Object");
                Typed::leaf(Form::ClassExpression, class.name.span.at_end(), object)
            }
        };
        let mut fields = Vec::new();
        for (index, field) in class.fields.iter().enumerate() {
            fields.push(self.field(Member { class: id, index }, field));
        }
        let mut methods = Vec::new();
        for (index, method) in class.methods.iter().enumerate() {
            methods.push(self.method(Member { class: id, index }, method));
        }
        let parts = vec![
            parent,
            list(Form::Variables, fields),
            list(Form::Methods, methods),
        ];
        let mut node = Typed::new(Form::Class(id), class.span, Type::Void, parts);
        if self.classes.all[id].is_orphan && node.parts[0].failure.is_none() {
            node.failure = Some(text!(
                "its superclass is not valid",
                "su superclase no es válida"
            ));
        }
        node
    }

    fn field(&mut self, member: Member, declared: &ast::Declaration) -> Typed {
        let mut node = self.declaration(Form::Field(member), declared);
        let classes = self.classes;
        let name = &declared.name.text;
        if let Some(parent) = classes.all[member.class].parent
            && let Some(inherited) = classes.find_field(parent, name)
        {
            let owner = &classes.all[inherited.class].name;
            let message = text!(
                "the field `{name}` is inherited from `{owner}`, and cannot be declared again",
                "el campo `{name}` se hereda de `{owner}`, y no se puede volver a declarar"
            );
            let error = Diagnostic::error(Code::DuplicateName, declared.name.span, message);
            let first = classes.field(inherited).name.span;
            let label = text!("the inherited field", "el campo heredado");
            self.fail(&mut node, error.with_related(first, label));
        }
        node
    }

    fn method(&mut self, member: Member, declared: &ast::Method) -> Typed {
        let signature = self.classes.method(member);
        self.method = Some(member);
        let (variables, [locals, block]) = self.body(&signature.parameters, &declared.body);
        let parts = vec![
            self.locals(&declared.parameters, &signature.parameters),
            self.class_expression(&declared.result),
            locals,
            block,
        ];
        let mut node = Typed::new(
            Form::Method(member, variables),
            declared.span,
            signature.result,
            parts,
        );
        self.check_override(member, &mut node);
        if !matches!(signature.result, Type::Void | Type::Unknown)
            && !declared.body.block.always_returns()
        {
            let name = &declared.name.text;
            let message = text!(
                "`{name}` can end without a `return`",
                "`{name}` puede terminar sin un `return`"
            );
            let help = text!(
                "it then gives `0`, `false` or `nil`",
                "en ese caso da `0`, `false` o `nil`"
            );
            self.findings.diagnostics.push(
                Diagnostic::warning(Code::ResultNotAssigned, declared.name.span, message)
                    .with_help(help),
            );
        }
        node
    }

    /// The side condition of rule 8: parameters may widen and the result may narrow.
    fn check_override(&mut self, member: Member, node: &mut Typed) {
        let classes = self.classes;
        let method = classes.method(member);
        let name = &method.name.text;
        let Some(found) = classes.overridden(member) else {
            return;
        };
        let inherited = classes.method(found);
        let owner = &classes.all[found.class].name;
        let pairs = || inherited.parameters.iter().zip(&method.parameters);
        node.conformances = pairs()
            .map(|(old, new)| (old.ty, new.ty))
            .chain([(method.result, inherited.result)])
            .collect();
        let message = if method.parameters.len() != inherited.parameters.len() {
            let old = inherited.parameters.len();
            let new = method.parameters.len();
            text!(
                "an override keeps the number of parameters: `{name}` has {old} in `{owner}`, \
                 and {new} here",
                "una redefinición conserva la cantidad de parámetros: `{name}` tiene {old} en \
                 `{owner}`, y {new} acá"
            )
        } else if let Some((old, new)) =
            pairs().find(|(old, new)| !classes.conforms(old.ty, new.ty))
        {
            let parameter = &new.name.text;
            let old = classes.show(old.ty);
            let new = classes.show(new.ty);
            text!(
                "an override may only widen parameters: `{owner}.{name}` takes any `{old}`, but \
                 `{parameter}` is a `{new}`",
                "una redefinición solo puede ampliar los parámetros: `{owner}.{name}` acepta \
                 cualquier `{old}`, pero `{parameter}` es `{new}`"
            )
        } else if !classes.conforms(method.result, inherited.result) {
            let old = classes.show(inherited.result);
            let new = classes.show(method.result);
            text!(
                "an override may only narrow the result: `{owner}.{name}` returns `{old}`, but \
                 this returns `{new}`",
                "una redefinición solo puede restringir el resultado: `{owner}.{name}` devuelve \
                 `{old}`, pero este devuelve `{new}`"
            )
        } else {
            return;
        };
        let error = Diagnostic::error(Code::InvalidOverride, method.name.span, message);
        let label = text!("the inherited method", "el método heredado");
        self.fail(node, error.with_related(inherited.name.span, label));
    }

    fn open_scope(&mut self, variables: Vec<Variable>) {
        self.slots = variables
            .iter()
            .enumerate()
            .map(|(slot, variable)| (variable.name.text.clone(), slot))
            .collect();
        self.variables = variables;
    }

    /// Gives all the variables of a body, and the nodes of its locals and its block.
    fn body(&mut self, parameters: &[Variable], body: &ast::Body) -> (Vec<Variable>, [Typed; 2]) {
        let locals = self.classes.variables(&body.locals, self.findings);
        self.open_scope([parameters, &locals].concat());
        let parts = [self.locals(&body.locals, &locals), self.block(&body.block)];
        (std::mem::take(&mut self.variables), parts)
    }

    fn block(&mut self, block: &Block) -> Typed {
        let parts = block
            .instructions
            .iter()
            .map(|instruction| self.instruction(instruction))
            .collect();
        let mut node = Typed::new(Form::Sequence, block.span, Type::Void, parts);
        if block.is_broken {
            node.failure = Some(text!(
                "part of this block does not parse",
                "parte de este bloque tiene errores de sintaxis"
            ));
        }
        node
    }

    fn instruction(&mut self, instruction: &Instruction) -> Typed {
        let void = |form, parts| Typed::new(form, instruction.span, Type::Void, parts);
        match &instruction.kind {
            InstructionKind::Assign(name, value) => {
                let mut node = void(
                    Form::Assign,
                    vec![self.variable(name, name.span), self.expression(value)],
                );
                let declared = self
                    .slots
                    .get(&name.text)
                    .map(|&slot| self.variables[slot].clone());
                self.store(&mut node, declared.as_ref());
                node
            }
            InstructionKind::WriteField(object, name, value) => {
                let mut node = self.select_field(object, name, instruction.span, Form::WriteField);
                node.parts.push(self.expression(value));
                node.ty = Type::Void;
                if let Form::WriteField(_, Some(field)) = node.form {
                    self.store(&mut node, Some(self.classes.field(field)));
                }
                node
            }
            InstructionKind::Return(value) => {
                let mut node = void(Form::Return, vec![self.expression(value)]);
                if let Some(method) = self.method.map(|member| self.classes.method(member)) {
                    let name = &method.name.text;
                    self.conform(&mut node, 0, method.result, |ty| {
                        text!("`{name}` returns `{ty}`", "`{name}` devuelve `{ty}`")
                    });
                }
                node
            }
            InstructionKind::Writeln(value) => void(Form::Writeln, vec![self.expression(value)]),
            InstructionKind::If(condition, first, second) => {
                self.guarded(void(Form::If, Vec::new()), condition, &[first, second])
            }
            InstructionKind::While(condition, body) => {
                self.guarded(void(Form::While, Vec::new()), condition, &[body])
            }
        }
    }

    /// The side condition of rules 10 and 13: the value conforms to its variable or field.
    fn store(&mut self, node: &mut Typed, target: Option<&Variable>) {
        let Some(target) = target else { return };
        let name = &target.name.text;
        let demand = |ty: &str| text!("`{name}` has type `{ty}`", "`{name}` tiene tipo `{ty}`");
        if let Some(error) = self.conform(node, 1, target.ty, demand) {
            error.related.push(declared_here(target.name.span));
        }
    }

    fn guarded(&mut self, mut node: Typed, condition: &Expr, blocks: &[&Block]) -> Typed {
        node.parts.push(self.expression(condition));
        self.conform(&mut node, 0, Type::Bool, |ty| {
            text!(
                "a condition must be a `{ty}`",
                "una condición tiene que ser `{ty}`"
            )
        });
        node.parts
            .extend(blocks.iter().map(|block| self.block(block)));
        node
    }
}
