//! The checker's state, and how it writes its tables.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::constraints::Obligation;
use super::definitions::Definitions;
use super::namespace::Home;
use super::repeats::Cause;
use super::report::Undeclared;
use super::unknowns::Unknowns;
use super::{
    Definition, NodeFacts, Program, RoutineId, Rule, Ty, TypeParam, TypeParamId, VarId, VarKind,
    Variable,
};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::syntax::ast::{self, Expr, Name, NodeId};
use crate::text::{FileId, Span};

/// How deep declarations may depend on ones that come later, which are checked on demand.
const MAX_DEMAND_DEPTH: usize = 100;

/// Past this many diagnostics, the costly search for near names and fixes stops.
const MAX_DIAGNOSTICS_WITH_SUGGESTIONS: usize = 300;

pub(super) struct Checker {
    pub program: Program,
    pub unknowns: Unknowns,
    pub scope: Scope,
    pub obligations: Vec<Obligation>,
    /// Nodes and calls whose types still mention unknowns.
    pub unsettled_nodes: Vec<NodeId>,
    pub unsettled_calls: Vec<NodeId>,
    pub progress: FxHashMap<Definition, Progress>,
    demand_depth: usize,
    /// Whether some types or headers are still to be read.
    pub is_declaring: bool,
    /// The syntax of each declared type and constant, as a file and an index into it.
    pub syntax: FxHashMap<Definition, (Arc<ast::File>, usize)>,
    /// The scope at the end of each routine's header, from which its body starts.
    pub headers: FxHashMap<RoutineId, Scope>,
    /// Variables involved in a mistake, about whose use nothing more is said.
    pub muted: FxHashSet<VarId>,
    pub skipped_names: FxHashSet<SmolStr>,
    /// The cause of each error, by its place and code, that may show in other places too.
    pub causes: FxHashMap<(Span, Code), Cause>,
    /// The undefined names that some type has in its bounds.
    pub undefined_in_bounds: FxHashSet<SmolStr>,
    pub has_undefined_type: bool,
    /// The errors that show that a tuple was meant to be a pointer to one.
    pub pointer_evidence: FxHashMap<Span, Cause>,
    /// The undefined names in bodies, by the place where each is reported.
    pub undeclared: FxHashMap<Span, Undeclared>,
    pub definitions: Definitions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Started,
    Finished,
}

/// The kind of text that is being checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Site {
    #[default]
    Code,
    Contract,
    /// A definition, with the types that a call gives it.
    Instance,
    DefinitionAsWritten,
}

/// The names that can be used inside one declaration.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub home: Home,
    /// The routine, type or constant being checked.
    pub owner: Option<Definition>,
    pub site: Site,
    pub variables: FxHashMap<SmolStr, VarId>,
    /// The variables that are taken to have a new unknown type at each mention.
    pub loose: FxHashSet<VarId>,
    /// The variable that each declaration in an open block hid, to bring back when the block ends.
    hidden: Vec<(SmolStr, Option<VarId>)>,
    pub type_params: Vec<TypeParamId>,
    uses: FxHashSet<Definition>,
    reported: FxHashSet<(Code, SmolStr)>,
}

impl Scope {
    pub fn new(home: Home, owner: Definition) -> Scope {
        Scope {
            home,
            owner: Some(owner),
            ..Scope::default()
        }
    }

    pub fn routine(&self) -> Option<RoutineId> {
        match self.owner {
            Some(Definition::Routine(routine)) => Some(routine),
            _ => None,
        }
    }
}

impl Checker {
    pub fn new(program: Program) -> Checker {
        let skipped = program.files.iter().flat_map(|file| &file.skipped_names);
        Checker {
            skipped_names: skipped.map(|name| name.text.clone()).collect(),
            program,
            unknowns: Unknowns::default(),
            scope: Scope::default(),
            obligations: Vec::new(),
            unsettled_nodes: Vec::new(),
            unsettled_calls: Vec::new(),
            progress: FxHashMap::default(),
            demand_depth: 0,
            is_declaring: false,
            syntax: FxHashMap::default(),
            headers: FxHashMap::default(),
            muted: FxHashSet::default(),
            causes: FxHashMap::default(),
            undefined_in_bounds: FxHashSet::default(),
            pointer_evidence: FxHashMap::default(),
            has_undefined_type: false,
            undeclared: FxHashMap::default(),
            definitions: Definitions::default(),
        }
    }

    pub fn file(&self, id: FileId) -> Option<Arc<ast::File>> {
        self.program
            .files
            .iter()
            .find(|file| file.source.id == id)
            .cloned()
    }

    /// Runs `check` inside `scope`, credits what it mentions to the scope's owner, and returns the
    /// scope.
    pub fn within(&mut self, scope: Scope, check: impl FnOnce(&mut Checker)) -> Scope {
        let outer = std::mem::replace(&mut self.scope, scope);
        check(self);
        let scope = std::mem::replace(&mut self.scope, outer);
        let uses = match scope.owner {
            Some(Definition::Routine(id)) => &mut self.program[id].uses,
            Some(Definition::Type(id)) => &mut self.program[id].uses,
            Some(Definition::Constant(id)) => &mut self.program[id].uses,
            _ => return scope,
        };
        *uses = scope.uses.iter().copied().collect();
        scope
    }

    /// Runs `check` unless `definition` has been checked. The answer is `Started` if the definition
    /// depends on itself.
    pub fn once(
        &mut self,
        definition: Definition,
        wanted_at: Span,
        check: impl FnOnce(&mut Checker),
    ) -> Progress {
        if let Some(&progress) = self.progress.get(&definition) {
            return progress;
        }
        if self.demand_depth == MAX_DEMAND_DEPTH {
            self.report_long_dependency(wanted_at, MAX_DEMAND_DEPTH);
            return Progress::Finished;
        }
        self.progress.insert(definition, Progress::Started);
        self.demand_depth += 1;
        check(self);
        self.demand_depth -= 1;
        self.progress.insert(definition, Progress::Finished);
        Progress::Finished
    }

    /// Runs `check`, then forgets the variables that it declared.
    pub fn in_block(&mut self, check: impl FnOnce(&mut Checker)) {
        let open = self.scope.hidden.len();
        check(self);
        for (name, hidden) in self.scope.hidden.split_off(open).into_iter().rev() {
            match hidden {
                Some(variable) => self.scope.variables.insert(name, variable),
                None => self.scope.variables.remove(&name),
            };
        }
    }

    pub fn declare(
        &mut self,
        routine: RoutineId,
        name: &Name,
        kind: VarKind,
        ty: Ty,
        scope: Span,
    ) -> VarId {
        let id = VarId(self.program.variables.len() as u32);
        let text = name.text.clone();
        self.program.variables.push(Variable {
            name: text.clone(),
            kind,
            ty,
            inferred: false,
            routine,
            span: name.span,
            scope,
        });
        self.muted.remove(&id);
        let hidden = self.scope.variables.insert(text.clone(), id);
        self.scope.hidden.push((text, hidden));
        // A fold in a constant or a type belongs to no routine.
        if matches!(kind, VarKind::Local | VarKind::Loop) && self.scope.routine().is_some() {
            self.program[routine].locals.push(id);
        }
        if name.text.is_empty() {
            self.muted.insert(id);
        } else if let Some(earlier) = hidden.filter(|&earlier| self.clashes(earlier, id)) {
            self.report_duplicate_variable(id, earlier);
            self.muted.extend([id, earlier]);
        }
        self.name(name, Definition::Variable(id), Some(ty));
        id
    }

    fn clashes(&self, earlier: VarId, later: VarId) -> bool {
        let earlier = &self.program[earlier];
        let later = &self.program[later];
        let text_of = |span: Span| (span.file, self.program.home_at(span).fence);
        (later.kind != VarKind::Loop || self.program.strict)
            && text_of(earlier.span) == text_of(later.span)
    }

    pub fn new_type_param(&mut self, name: SmolStr, span: Span) -> TypeParamId {
        self.program.type_params.push(TypeParam {
            name,
            span,
            constraints: Vec::new(),
        });
        TypeParamId(self.program.type_params.len() as u32 - 1)
    }

    pub fn row(&mut self, id: NodeId) -> &mut NodeFacts {
        let tables = &mut self.program.nodes;
        if tables.len() <= id.file.index() {
            tables.resize(id.file.index() + 1, Vec::new());
        }
        let rows = &mut tables[id.file.index()];
        if rows.len() <= id.index as usize {
            rows.resize(id.index as usize + 1, NodeFacts::default());
        }
        &mut rows[id.index as usize]
    }

    /// Starts a node's row afresh.
    pub fn record(
        &mut self,
        id: NodeId,
        span: Span,
        ty: Option<Ty>,
        rule: Option<Rule>,
    ) -> &mut NodeFacts {
        if ty.is_some_and(|ty| self.program.types.has_unknowns(ty)) {
            self.unsettled_nodes.push(id);
        }
        let row = self.row(id);
        *row = NodeFacts {
            span,
            ty,
            rule,
            ..NodeFacts::default()
        };
        row
    }

    pub fn typed(&mut self, expr: &Expr, ty: Ty, rule: Option<Rule>) -> Ty {
        self.record(expr.id, expr.span, Some(ty), rule);
        ty
    }

    pub fn name(&mut self, name: &Name, definition: Definition, ty: Option<Ty>) {
        self.record(name.id, name.span, ty, None).definition = Some(definition);
    }

    /// Notes that the declaration being checked mentions a routine, type or constant.
    pub fn mention(&mut self, definition: Definition, at: Span) {
        if self.scope.uses.insert(definition) && self.program.strict {
            self.require_declared_before(definition, at);
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.program.diagnostics.push(diagnostic);
    }

    /// Whether to report that `name` is unknown: only once in each declaration, and not if it is
    /// excused.
    pub fn should_report(&mut self, code: Code, name: &SmolStr, at: Span) -> bool {
        !self.excuse(code, name, at) && self.scope.reported.insert((code, name.clone()))
    }

    /// Excuses an unknown name if text that the parser skipped may declare it, and tells whether it
    /// did.
    pub fn excuse(&mut self, code: Code, name: &SmolStr, at: Span) -> bool {
        let lost = self
            .program
            .file(at.file)
            .map_or(&[][..], |file| &file.lost_names);
        let may_be_lost = lost
            .iter()
            .any(|lost| lost.code == code && lost.region.contains(at));
        let is_excused = name.is_empty() || may_be_lost || self.skipped_names.contains(name);
        if is_excused {
            self.program.excused.push(at);
        }
        is_excused
    }

    pub fn may_suggest(&self) -> bool {
        self.program.diagnostics.len() < MAX_DIAGNOSTICS_WITH_SUGGESTIONS
    }

    pub fn has_errors_since(&self, count: usize) -> bool {
        self.program.diagnostics[count..]
            .iter()
            .any(Diagnostic::is_error)
    }

    /// The severity of a slip that the course lets pass and the chapter does not.
    pub fn slip_severity(&self) -> Severity {
        if self.program.strict {
            Severity::Error
        } else {
            Severity::Warning
        }
    }

    /// Whether the chapter's extra rules apply here. They never do to the library or to a probe.
    pub fn is_strict(&self) -> bool {
        self.program.strict
            && !self.scope.home.file.is_library()
            && self.scope.home.file != FileId::PROBE
    }
}
