//! Interval analysis: the values that integers can take.

use crate::check::Program;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::NodeId;

#[derive(Clone, Debug, Default)]
pub struct Ranges {
    pub diagnostics: Vec<Diagnostic>,
}

impl Ranges {
    /// What is known of an integer expression, or of the variable that a name declares: `1..n-1`, `91..`.
    pub fn describe(&self, _program: &Program, _node: NodeId) -> Option<String> {
        None
    }
}

pub fn analyze(_program: &Program) -> Ranges {
    Ranges::default()
}
