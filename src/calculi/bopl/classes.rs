//! The inheritance relation Δ, the members of each class, and conformance.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::ast;
use crate::calculi::reading::{Findings, Name, duplicate, suggest};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::MAX_NESTING;
use crate::text;
use crate::text::Span;

pub type ClassId = usize;

const OBJECT: ClassId = 0;
const SHOWN_IN_A_CYCLE: usize = 8;
const PRIMITIVES: [(&str, Type); 3] = [
    ("Int", Type::Int),
    ("Bool", Type::Bool),
    ("Void", Type::Void),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Void,
    /// The type of `nil` alone, which is shown as `Object` (rule 29) and conforms to every class.
    Nil,
    Class(ClassId),
    /// The type of something whose error is already reported.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Method {
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub result: Type,
}

/// A field or a method: its class, and its position among those that the class declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub class: ClassId,
    pub index: usize,
}

#[derive(Debug, Default)]
pub struct Class {
    pub name: SmolStr,
    pub declared: Option<Span>,
    pub parent: Option<ClassId>,
    pub fields: Vec<Variable>,
    pub methods: Vec<Method>,
    field_names: FxHashMap<SmolStr, usize>,
    method_names: FxHashMap<SmolStr, usize>,
    /// The class's `extends` is wrong, so it may have any member and any ancestor.
    pub is_orphan: bool,
}

/// `Object`, then the program's classes in order.
#[derive(Debug)]
pub struct Classes {
    pub all: Vec<Class>,
    types: FxHashMap<SmolStr, Type>,
}

impl Classes {
    pub fn declare(declared: &[ast::Class], findings: &mut Findings) -> Classes {
        let types = PRIMITIVES
            .into_iter()
            .chain([("Object", Type::Class(OBJECT))])
            .map(|(name, ty)| (name.into(), ty));
        let mut classes = Classes {
            all: vec![Class {
                name: "Object".into(),
                ..Class::default()
            }],
            types: types.collect(),
        };
        for class in declared {
            classes.add(&class.name, findings);
        }
        for (id, class) in (1..).zip(declared) {
            classes.link(id, class, findings);
            classes.add_members(id, class, findings);
        }
        classes.break_cycles(declared, findings);
        classes.limit_depth(findings);
        classes
    }

    fn add(&mut self, name: &Name, findings: &mut Findings) {
        let word = &name.text;
        match self.types.get(word).map(|&ty| self.declaration(ty)) {
            None => {
                self.types.insert(word.clone(), Type::Class(self.all.len()));
            }
            Some(Some(first)) => findings.diagnostics.push(duplicate(name, first)),
            Some(None) => {
                let message = text!(
                    "`{word}` is a predefined type",
                    "`{word}` es un tipo predefinido"
                );
                findings.diagnostics.push(Diagnostic::error(
                    Code::DuplicateName,
                    name.span,
                    message,
                ));
            }
        }
        self.all.push(Class {
            name: word.clone(),
            declared: Some(name.span),
            parent: Some(OBJECT),
            ..Class::default()
        });
    }

    fn link(&mut self, id: ClassId, class: &ast::Class, findings: &mut Findings) {
        let Some(parent) = &class.parent else { return };
        match self.resolve_class(parent, findings) {
            Type::Class(parent) => self.all[id].parent = Some(parent),
            _ => self.orphan(id),
        }
    }

    fn orphan(&mut self, id: ClassId) {
        self.all[id].parent = Some(OBJECT);
        self.all[id].is_orphan = true;
    }

    fn add_members(&mut self, id: ClassId, declared: &ast::Class, findings: &mut Findings) {
        let fields = self.variables(&declared.fields, findings);
        let methods = declared.methods.iter().map(|method| Method {
            name: method.name.clone(),
            result: self.resolve(&method.result, findings),
            parameters: self.variables(&method.parameters, findings),
        });
        let methods: Vec<Method> = methods.collect();
        let class = &mut self.all[id];
        // `variables` has already reported the fields that repeat.
        class.field_names = positions(fields.iter().map(|field| &field.name), &mut Vec::new());
        class.method_names = positions(
            methods.iter().map(|method| &method.name),
            &mut findings.diagnostics,
        );
        class.fields = fields;
        class.methods = methods;
    }

    /// The variables of one list of declarations, in which no name may repeat.
    pub fn variables(
        &self,
        declarations: &[ast::Declaration],
        findings: &mut Findings,
    ) -> Vec<Variable> {
        positions(
            declarations.iter().map(|declaration| &declaration.name),
            &mut findings.diagnostics,
        );
        declarations
            .iter()
            .map(|declaration| Variable {
                name: declaration.name.clone(),
                ty: self.resolve(&declaration.ty, findings),
            })
            .collect()
    }

    fn break_cycles(&mut self, declared: &[ast::Class], findings: &mut Findings) {
        let mut reached_from = vec![None; self.all.len()];
        for start in 1..self.all.len() {
            let mut met_again = None;
            for id in self.lineage(start) {
                if reached_from[id].is_some() {
                    met_again = Some(id);
                    break;
                }
                reached_from[id] = Some(start);
            }
            let Some(first) = met_again.filter(|&id| reached_from[id] == Some(start)) else {
                continue;
            };
            let ring: Vec<ClassId> = std::iter::once(first)
                .chain(self.lineage(first).skip(1).take_while(|&id| id != first))
                .collect();
            let name = &self.all[first].name;
            let mut path: Vec<&str> = ring
                .iter()
                .take(SHOWN_IN_A_CYCLE)
                .map(|&id| self.all[id].name.as_str())
                .collect();
            if ring.len() > path.len() {
                path.push("…");
            }
            let path = path.join(" → ");
            let message = text!(
                "`{name}` inherits from itself: {path} → {name}",
                "`{name}` hereda de sí misma: {path} → {name}"
            );
            let class = &declared[first - 1];
            let span = class.parent.as_ref().unwrap_or(&class.name).span;
            findings
                .diagnostics
                .push(Diagnostic::error(Code::CyclicInheritance, span, message));
            for id in ring {
                self.orphan(id);
            }
        }
    }

    fn limit_depth(&mut self, findings: &mut Findings) {
        let too_deep: Vec<ClassId> = (0..self.all.len())
            .filter(|&id| self.lineage(id).nth(MAX_NESTING + 1).is_some())
            .collect();
        if let Some(span) = too_deep.first().and_then(|&id| self.all[id].declared) {
            let message = text!(
                "this class has more than {MAX_NESTING} ancestors",
                "esta clase tiene más de {MAX_NESTING} ancestros"
            );
            findings
                .diagnostics
                .push(Diagnostic::error(Code::TooComplex, span, message));
        }
        for id in too_deep {
            self.orphan(id);
        }
    }

    pub fn named(&self, name: &str) -> Type {
        self.types.get(name).copied().unwrap_or(Type::Unknown)
    }

    pub fn resolve(&self, name: &Name, findings: &mut Findings) -> Type {
        let word = &name.text;
        let ty = self.named(word);
        if ty == Type::Unknown && findings.should_report(word) {
            let error = Diagnostic::error(
                Code::UndefinedType,
                name.span,
                text!("there is no class `{word}`", "no existe la clase `{word}`"),
            );
            let known = PRIMITIVES
                .iter()
                .map(|(name, _)| *name)
                .chain(self.all.iter().map(|class| class.name.as_str()));
            findings.diagnostics.push(suggest(error, name, known));
        }
        ty
    }

    /// Resolves the name after `new` or `extends`, which take no primitive type.
    pub fn resolve_class(&self, name: &Name, findings: &mut Findings) -> Type {
        let ty = self.resolve(name, findings);
        if matches!(ty, Type::Class(_) | Type::Unknown) {
            return ty;
        }
        let word = &name.text;
        let message = text!(
            "`{word}` is a primitive type, and a class is needed here",
            "`{word}` es un tipo primitivo, y acá hace falta una clase"
        );
        findings
            .diagnostics
            .push(Diagnostic::error(Code::TypeMismatch, name.span, message));
        Type::Unknown
    }

    pub fn declaration(&self, ty: Type) -> Option<Span> {
        if let Type::Class(id) = ty {
            self.all[id].declared
        } else {
            None
        }
    }

    /// A class and then its ancestors.
    pub fn lineage(&self, id: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(id), |&id| self.all[id].parent)
    }

    pub fn has_unknown_ancestors(&self, id: ClassId) -> bool {
        self.lineage(id).any(|id| self.all[id].is_orphan)
    }

    pub fn find_field(&self, id: ClassId, name: &str) -> Option<Member> {
        self.lineage(id).find_map(|class| {
            Some(Member {
                class,
                index: *self.all[class].field_names.get(name)?,
            })
        })
    }

    pub fn find_method(&self, id: ClassId, name: &str) -> Option<Member> {
        self.lineage(id).find_map(|class| {
            Some(Member {
                class,
                index: *self.all[class].method_names.get(name)?,
            })
        })
    }

    /// The inherited method that `method` takes the place of.
    pub fn overridden(&self, method: Member) -> Option<Member> {
        self.find_method(
            self.all[method.class].parent?,
            &self.method(method).name.text,
        )
    }

    pub fn field(&self, member: Member) -> &Variable {
        &self.all[member.class].fields[member.index]
    }

    pub fn method(&self, member: Member) -> &Method {
        &self.all[member.class].methods[member.index]
    }

    /// The fields of an object, the inherited ones first.
    pub fn layout(&self, id: ClassId) -> impl Iterator<Item = &Variable> {
        let lineage: Vec<ClassId> = self.lineage(id).collect();
        let oldest_first = lineage.into_iter().rev();
        oldest_first.flat_map(|id| &self.all[id].fields)
    }

    /// A field's position in the layout of its class, and so of every subclass.
    pub fn position(&self, field: Member) -> usize {
        let ancestors = self.lineage(field.class).skip(1);
        let inherited: usize = ancestors.map(|id| self.all[id].fields.len()).sum();
        inherited + field.index
    }

    pub fn conforms(&self, found: Type, wanted: Type) -> bool {
        match (found, wanted) {
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::Nil, Type::Class(_) | Type::Void) => {
                true
            }
            (Type::Class(id), Type::Class(ancestor)) => self
                .lineage(id)
                .any(|id| id == ancestor || self.all[id].is_orphan),
            _ => found == wanted,
        }
    }

    pub fn show(&self, ty: Type) -> &str {
        match ty {
            Type::Int => "Int",
            Type::Bool => "Bool",
            Type::Void => "Void",
            Type::Nil => "Object",
            Type::Class(id) => &self.all[id].name,
            Type::Unknown => "?",
        }
    }

    /// The type of a method: `Int × Point → Bool`.
    pub fn show_method(&self, member: Member) -> String {
        let method = self.method(member);
        let parameters: Vec<&str> = method
            .parameters
            .iter()
            .map(|parameter| self.show(parameter.ty))
            .collect();
        let parameters = if parameters.is_empty() {
            "()".to_owned()
        } else {
            parameters.join(" × ")
        };
        format!("{parameters} → {}", self.show(method.result))
    }
}

/// The position where each name first stands; a repetition is an error.
fn positions<'n>(
    names: impl Iterator<Item = &'n Name>,
    errors: &mut Vec<Diagnostic>,
) -> FxHashMap<SmolStr, usize> {
    let names: Vec<&Name> = names.collect();
    let mut positions = FxHashMap::default();
    for (index, name) in names.iter().enumerate() {
        let first = *positions.entry(name.text.clone()).or_insert(index);
        if first != index {
            errors.push(duplicate(name, names[first].span));
        }
    }
    positions
}
