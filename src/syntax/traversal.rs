//! Ways to reach the parts of a tree.

use smallvec::{SmallVec, smallvec};

use super::ast::{
    Block, Branch, Expr, ExprKind, File, Fold, Name, NodeId, RoutineDecl, Source, Stmt, StmtKind,
    TypeDecl, TypeDeclKind, TypeExpr, TypeExprKind,
};

impl File {
    /// The body of each routine, and then the main body.
    pub fn bodies(&self) -> impl Iterator<Item = &Block> {
        let routines = self.routines.iter().flat_map(|routine| &routine.body);
        routines.chain([&self.body])
    }
}

impl RoutineDecl {
    pub fn parameter_names(&self) -> impl Iterator<Item = &Name> {
        let groups = self.parameters.iter();
        groups.flat_map(|parameters| &parameters.group.names)
    }
}

impl Expr {
    pub fn without_parens(&self) -> &Expr {
        if let ExprKind::Paren(inner) = &self.kind {
            inner.without_parens()
        } else {
            self
        }
    }

    /// The expression that this one is a part of, or points from: `a` for `a[i]`, `a.f` and `*a`.
    pub fn base(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Paren(base)
            | ExprKind::Deref(base)
            | ExprKind::Index { base, .. }
            | ExprKind::Field { base, .. } => Some(base),
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Call(_)
            | ExprKind::Fold(_)
            | ExprKind::Unfinished
            | ExprKind::Error => None,
        }
    }

    /// The expression that a place starts with: `p` for `p->next->a[i]`.
    pub fn root(&self) -> &Expr {
        self.base().map_or(self, Expr::root)
    }

    /// The direct operands, in the order of evaluation.
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let children: SmallVec<[&Expr; 4]> = match &self.kind {
            ExprKind::Array(items) | ExprKind::Tuple(items) => items.iter().collect(),
            ExprKind::Call(call) => call.arguments.iter().collect(),
            ExprKind::Binary { left, right, .. } => smallvec![&**left, &**right],
            ExprKind::Index { base, index } => smallvec![&**base, &**index],
            ExprKind::Unary { operand, .. }
            | ExprKind::Paren(operand)
            | ExprKind::Deref(operand)
            | ExprKind::Field { base: operand, .. } => smallvec![&**operand],
            ExprKind::Fold(fold) => fold.parts().collect(),
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Unfinished
            | ExprKind::Error => SmallVec::new(),
        };
        children.into_iter()
    }

    /// Like [`Expr::children`], to change them.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let children: SmallVec<[&mut Expr; 4]> = match &mut self.kind {
            ExprKind::Array(items) | ExprKind::Tuple(items) => items.iter_mut().collect(),
            ExprKind::Call(call) => call.arguments.iter_mut().collect(),
            ExprKind::Binary { left, right, .. } => smallvec![&mut **left, &mut **right],
            ExprKind::Index { base, index } => smallvec![&mut **base, &mut **index],
            ExprKind::Unary { operand, .. }
            | ExprKind::Paren(operand)
            | ExprKind::Deref(operand)
            | ExprKind::Field { base: operand, .. } => smallvec![&mut **operand],
            ExprKind::Fold(fold) => fold.parts_mut().collect(),
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Unfinished
            | ExprKind::Error => SmallVec::new(),
        };
        children.into_iter()
    }

    /// Gives a new id to every node, so that a copy has rows of its own in the checker's tables.
    pub fn renumber(&mut self, fresh: &mut impl FnMut() -> NodeId) {
        self.id = fresh();
        if let ExprKind::Call(call) = &mut self.kind {
            call.callee.id = fresh();
        } else if let ExprKind::Field { field, .. } = &mut self.kind {
            field.id = fresh();
        } else if let ExprKind::Fold(fold) = &mut self.kind {
            for binder in &mut fold.binders {
                binder.variable.id = fresh();
                for mention in &mut binder.mentions {
                    mention.id = fresh();
                }
            }
        }
        for child in self.children_mut() {
            child.renumber(fresh);
        }
    }

    /// Visits this expression and all inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }
}

impl Fold {
    /// The sources, the filters and the term, in the order of evaluation.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let sources = self.binders.iter().flat_map(|binder| binder.source.parts());
        sources.chain(&self.filters).chain([&self.term])
    }

    fn parts_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let binders = self.binders.iter_mut();
        let sources = binders.flat_map(|binder| binder.source.parts_mut());
        sources.chain(&mut self.filters).chain([&mut self.term])
    }
}

impl Source {
    pub fn parts(&self) -> SmallVec<[&Expr; 2]> {
        match self {
            Source::Range { from, to, .. } => smallvec![from, to],
            Source::Each(collection) => smallvec![collection],
        }
    }

    pub fn parts_mut(&mut self) -> SmallVec<[&mut Expr; 2]> {
        match self {
            Source::Range { from, to, .. } => smallvec![from, to],
            Source::Each(collection) => smallvec![collection],
        }
    }
}

impl TypeDecl {
    /// The types written in the declaration: a synonym's target, or those of a tuple's fields.
    pub fn types(&self) -> Vec<&TypeExpr> {
        match &self.kind {
            TypeDeclKind::Synonym(target) => vec![target],
            TypeDeclKind::Enumeration(_) => Vec::new(),
            TypeDeclKind::Tuple(groups) => groups.iter().flat_map(|group| &group.ty).collect(),
        }
    }
}

impl TypeExpr {
    /// Visits this type and all inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a TypeExpr)) {
        visit(self);
        match &self.kind {
            TypeExprKind::Named { arguments, .. } => {
                for argument in arguments {
                    argument.walk(visit);
                }
            }
            TypeExprKind::Pointer(target) => target.walk(visit),
            TypeExprKind::Array { element, .. } => element.walk(visit),
            TypeExprKind::Hole | TypeExprKind::Error => {}
        }
    }

    /// Every expression written as a bound, at any depth.
    pub fn bounds(&self) -> SmallVec<[&Expr; 4]> {
        let mut bounds = SmallVec::new();
        self.walk(&mut |ty| {
            if let TypeExprKind::Array { ranges, .. } = &ty.kind {
                for range in ranges {
                    bounds.extend(&range.lower);
                    bounds.push(&range.upper);
                }
            }
        });
        bounds
    }
}

impl Stmt {
    /// The expressions of this statement itself, not those of the blocks inside it.
    pub fn expressions(&self) -> SmallVec<[&Expr; 4]> {
        match &self.kind {
            StmtKind::Var { group, value } => {
                let bounds = group.ty.iter().flat_map(TypeExpr::bounds);
                bounds.chain(value).collect()
            }
            StmtKind::Assign { target, value } => smallvec![target, value],
            StmtKind::Call(call) => call.arguments.iter().collect(),
            StmtKind::Alloc(expr) | StmtKind::Free(expr) | StmtKind::Show(expr) => smallvec![expr],
            StmtKind::If { branches, .. } => {
                branches.iter().map(|branch| &branch.condition).collect()
            }
            StmtKind::While(branch) => smallvec![&branch.condition],
            StmtKind::For { from, to, .. } => smallvec![&**from, &**to],
            StmtKind::ForIn { collection, .. } => smallvec![&**collection],
            StmtKind::Return(value) => value.iter().collect(),
            StmtKind::Skip | StmtKind::Unfinished | StmtKind::Error => SmallVec::new(),
        }
    }

    /// The blocks directly inside this statement.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (branches, last): (&[Branch], Option<&Block>) = match &self.kind {
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => (branches, otherwise.as_ref()),
            StmtKind::While(Branch { body, .. })
            | StmtKind::For { body, .. }
            | StmtKind::ForIn { body, .. } => (&[], Some(body)),
            StmtKind::Var { .. }
            | StmtKind::Skip
            | StmtKind::Assign { .. }
            | StmtKind::Call(_)
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Return(_)
            | StmtKind::Error => (&[], None),
        };
        branches.iter().map(|branch| &branch.body).chain(last)
    }
}

impl Block {
    /// Visits every statement at any depth, in source order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Stmt)) {
        for statement in &self.statements {
            visit(statement);
            for block in statement.blocks() {
                block.walk(visit);
            }
        }
    }
}
