//! The type-annotated program as text, in the lecture's typed abstract grammar:
//! `(plus x:Int (int 1):Int):Int`.

use super::classes::Classes;
use super::typed::{Form, Typed};

pub const LINE_WIDTH: usize = 100;
const DEEPEST_INDENT: usize = 30;

/// The text before a node's parts, and the text after them.
fn brackets(classes: &Classes, node: &Typed) -> (String, String) {
    let word = node.form.rule().constructor;
    let ty = classes.show(node.ty);
    let leaf = |text: &str| (format!("{text}:{ty}"), String::new());
    let named = |name: &str, ty: &str| (format!("({word} {name}"), format!("):{ty}"));
    let declared = |name: &str, declared| {
        (
            format!("({word}"),
            format!(" {name}:{}):{ty}", classes.show(declared)),
        )
    };
    match &node.form {
        Form::Variables | Form::Classes | Form::Methods => ("[".to_owned(), "]".to_owned()),
        Form::Local(variable) => declared(&variable.name.text, variable.ty),
        Form::Field(member) => {
            declared(&classes.field(*member).name.text, classes.field(*member).ty)
        }
        Form::Class(id) => named(&classes.all[*id].name, ty),
        Form::Method(member, _) => named(
            &classes.method(*member).name.text,
            &classes.show_method(*member),
        ),
        Form::Integer(value) => named(&value.to_string(), ty),
        Form::ClassExpression => named(ty, &format!("aType({ty})")),
        Form::Variable(name, _) => leaf(&name.text),
        Form::Boolean(_) | Form::Nil | Form::SelfObject | Form::Super => leaf(word),
        Form::Program(_)
        | Form::Sequence
        | Form::Assign
        | Form::Return
        | Form::Writeln
        | Form::WriteField(..)
        | Form::If
        | Form::While
        | Form::Binary(_)
        | Form::Not
        | Form::InstanceOf
        | Form::New
        | Form::ReadField(..)
        | Form::Call(..) => (format!("({word}"), format!("):{ty}")),
    }
}

/// The name that follows a node's first part.
fn selector(node: &Typed) -> Option<&str> {
    if let Form::ReadField(name, _) | Form::WriteField(name, _) | Form::Call(name, _) = &node.form {
        Some(&name.text)
    } else {
        None
    }
}

/// A node on one line, if it fits in `LINE_WIDTH`.
pub fn on_one_line(classes: &Classes, node: &Typed) -> Option<String> {
    let mut line = String::new();
    write(classes, node, &mut line);
    if line.len() <= LINE_WIDTH {
        Some(line)
    } else {
        None
    }
}

/// Adds a node to `line`, and stops early once the line is too long.
fn write(classes: &Classes, node: &Typed, line: &mut String) {
    let node = node.unwrapped();
    let (opener, closer) = brackets(classes, node);
    line.push_str(&opener);
    for (index, part) in node.parts.iter().enumerate() {
        if line.len() > LINE_WIDTH {
            return;
        }
        if !line.ends_with('[') {
            line.push(' ');
        }
        write(classes, part, line);
        if index == 0
            && let Some(name) = selector(node)
        {
            line.push_str(&format!(" {name}"));
        }
    }
    line.push_str(&closer);
}

/// A node with `…` for its parts.
pub fn outline(classes: &Classes, node: &Typed) -> String {
    let (opener, closer) = brackets(classes, node);
    let gap = if opener == "[" { "" } else { " " };
    format!("{opener}{gap}…{closer}")
}

/// Adds a whole node to `lines`, breaking whatever does not fit on one.
pub fn lay_out(classes: &Classes, node: &Typed, depth: usize, lines: &mut Vec<String>) {
    let node = node.unwrapped();
    let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
    if let Some(line) = on_one_line(classes, node) {
        lines.push(indent + &line);
        return;
    }
    let (opener, closer) = brackets(classes, node);
    lines.push(format!("{indent}{opener}"));
    for (index, part) in node.parts.iter().enumerate() {
        lay_out(classes, part, depth + 1, lines);
        if index == 0
            && let Some(name) = selector(node)
        {
            lines.push(format!("{indent}  {name}"));
        }
    }
    lines.push(indent + closer.trim_start());
}
