//! The type-annotated program as text, in the lecture's typed abstract grammar: `(plus x:Int (int 1):Int):Int`.

use super::classes::Classes;
use super::typed::{Form, Typed};

pub const LINE_WIDTH: usize = 100;
const DEEPEST_INDENT: usize = 30;

/// What is written before a node's parts and after them.
fn brackets(classes: &Classes, node: &Typed) -> (String, String) {
    let (word, ty) = (node.form.rule().1, classes.show(node.ty));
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
        _ => (format!("({word}"), format!("):{ty}")),
    }
}

/// The name that follows a node's first part.
fn selector(node: &Typed) -> Option<&str> {
    match &node.form {
        Form::ReadField(name, _) | Form::WriteField(name, _) | Form::Call(name, _) => {
            Some(&name.text)
        }
        _ => None,
    }
}

/// A node on one line, if it fits in `LINE_WIDTH`.
pub fn on_one_line(classes: &Classes, node: &Typed) -> Option<String> {
    let mut line = String::new();
    write(classes, node, &mut line).map(|()| line)
}

fn write(classes: &Classes, node: &Typed, line: &mut String) -> Option<()> {
    let push = |line: &mut String, text: &str| {
        line.push_str(text);
        (line.len() <= LINE_WIDTH).then_some(())
    };
    let node = node.unwrapped();
    let (opener, closer) = brackets(classes, node);
    push(line, &opener)?;
    for (nth, part) in node.parts.iter().enumerate() {
        push(line, if line.ends_with('[') { "" } else { " " })?;
        write(classes, part, line)?;
        if let Some(name) = selector(node).filter(|_| nth == 0) {
            push(line, &format!(" {name}"))?;
        }
    }
    push(line, &closer)
}

/// A node with `…` for its parts.
pub fn outline(classes: &Classes, node: &Typed) -> String {
    let (opener, closer) = brackets(classes, node);
    format!("{opener}{}…{closer}", if opener == "[" { "" } else { " " })
}

/// Adds a whole node to `lines`, breaking whatever does not fit on one.
pub fn lay_out(classes: &Classes, node: &Typed, depth: usize, lines: &mut Vec<String>) {
    let node = node.unwrapped();
    let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
    if let Some(line) = on_one_line(classes, node) {
        return lines.push(indent + &line);
    }
    let (opener, closer) = brackets(classes, node);
    lines.push(format!("{indent}{opener}"));
    for (nth, part) in node.parts.iter().enumerate() {
        lay_out(classes, part, depth + 1, lines);
        lines.extend(
            selector(node)
                .filter(|_| nth == 0)
                .map(|name| format!("{indent}  {name}")),
        );
    }
    lines.push(indent + closer.trim_start());
}
