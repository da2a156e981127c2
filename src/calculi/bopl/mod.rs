//! BOPL, the object language of Jacques Malenfant's lecture on type checking, whose rule numbers
//! the comments cite.

mod annotated;
mod ast;
mod check;
mod classes;
mod compile;
mod debugging;
mod derivation;
mod expressions;
mod heap;
mod machine;
mod parser;
mod precedence;
mod typed;

use std::sync::Arc;

use self::classes::{Classes, Member, Type};
use self::machine::Machine;
use self::typed::{Form, Typed};
use super::reading::excerpt;
use super::{Checked, Companion};
use crate::debugger::Execution;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::derivation::Derivation;
use crate::runtime::Limits;
use crate::text::{SourceFile, Text};

pub const COMPANION: Companion = Companion {
    name: "BOPL",
    extension: "bopl",
    line_comment: "#",
    tokens: |text| parser::LEXICON.colours(text),
    check,
};

struct Program {
    source: Arc<SourceFile>,
    classes: Arc<Classes>,
    typed: Typed,
    diagnostics: Vec<Diagnostic>,
}

fn check(source: Arc<SourceFile>) -> Box<dyn Checked> {
    let (program, mut findings) = parser::parse(&source);
    let classes = Classes::declare(&program.classes, &mut findings);
    let typed = check::check(&source, &program, &classes, &mut findings);
    Box::new(Program {
        source,
        classes: Arc::new(classes),
        typed,
        diagnostics: findings.into_diagnostics(),
    })
}

impl Program {
    fn describe_field(&self, member: Member) -> String {
        let owner = &self.classes.all[member.class].name;
        let field = self.classes.field(member);
        let ty = self.classes.show(field.ty);
        format!("{owner}.{}: {ty}", field.name.text)
    }

    fn describe_method(&self, member: Member) -> String {
        let owner = &self.classes.all[member.class].name;
        let name = &self.classes.method(member).name.text;
        format!("{owner}.{name}: {}", self.classes.show_method(member))
    }

    fn describe_type(&self, ty: Type) -> String {
        let Type::Class(class) = ty else {
            return self.classes.show(ty).to_owned();
        };
        let lineage: Vec<&str> = self
            .classes
            .lineage(class)
            .map(|id| self.classes.all[id].name.as_str())
            .collect();
        format!("class {}", lineage.join(" extends "))
    }
}

impl Checked for Program {
    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn describe(&self, offset: u32) -> Option<Text> {
        let node = self.typed.path_to(offset).pop()?;
        let classes = &*self.classes;
        Some(Text::verbatim(match &node.form {
            Form::Local(variable) => {
                format!("{}: {}", variable.name.text, classes.show(variable.ty))
            }
            Form::Field(member) => self.describe_field(*member),
            Form::ReadField(name, Some(member)) | Form::WriteField(name, Some(member))
                if name.span.touches(offset) =>
            {
                self.describe_field(*member)
            }
            Form::Call(name, Some(member)) if name.span.touches(offset) => {
                self.describe_method(*member)
            }
            Form::Method(member, _) => self.describe_method(*member),
            Form::Class(id) => self.describe_type(Type::Class(*id)),
            Form::Program(_) | Form::Variables | Form::Classes | Form::Methods | Form::Sequence => {
                return None;
            }
            Form::ClassExpression if node.ty == Type::Unknown => return None,
            Form::ClassExpression => self.describe_type(node.ty),
            Form::Assign
            | Form::Return
            | Form::Writeln
            | Form::WriteField(..)
            | Form::If
            | Form::While
            | Form::Integer(_)
            | Form::Boolean(_)
            | Form::Binary(_)
            | Form::Not
            | Form::InstanceOf
            | Form::Nil
            | Form::SelfObject
            | Form::Super
            | Form::New
            | Form::ReadField(..)
            | Form::Call(..)
            | Form::Variable(..) => {
                if node.ty == Type::Unknown {
                    return None;
                }
                let code = excerpt(&self.source, node.span);
                format!("{code}: {}", classes.show(node.ty))
            }
        }))
    }

    fn derivation(&self, offset: u32) -> Option<Derivation> {
        derivation::derive(&self.source, &self.classes, &self.typed.path_to(offset))
    }

    fn surrounding_derivation(&self, offset: u32) -> Option<Derivation> {
        let path = self.typed.path_to(offset);
        derivation::derive(
            &self.source,
            &self.classes,
            derivation::up_to_routine(&path),
        )
    }

    fn start(&self, limits: Limits) -> Result<Box<dyn Execution>, Text> {
        let code = compile::compile(&self.typed, Arc::clone(&self.classes));
        Ok(Box::new(Machine::new(
            Arc::clone(&self.source),
            code,
            limits,
        )))
    }
}
