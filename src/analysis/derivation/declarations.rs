//! A whole program, and the rules DT and M for its types and routines.

use super::types::TypeRules;
use super::{Builder, set_of, step};
use crate::analysis::data::typed_data;
use crate::analysis::display::quote;
use crate::check::{Definition, RoutineId};
use crate::diagnostic::derivation::Derivation;
use crate::syntax::ast::{
    ConstDecl, File, RoutineDecl, RoutineKind, TypeDecl, TypeDeclKind, TypeExpr, TypeExprKind,
};
use crate::text;
use crate::text::{Span, Text};

impl<'p> Builder<'p> {
    /// The chapter checks the declarations in order, in prose: it gives that rule no name.
    pub(super) fn file(&mut self, file: &File) -> Derivation {
        let mut premises = Vec::new();
        premises.extend(file.constants.iter().map(|decl| self.constant(decl)));
        premises.extend(file.types.iter().map(|decl| self.type_declaration(decl)));
        for (id, decl) in self.routines_of(file) {
            premises.push(self.routine(id, decl));
        }
        if !file.body.statements.is_empty() {
            premises.push(self.main_body(&file.body));
        }
        premises.sort_by_key(|premise| premise.span.start);
        let source = &file.source;
        let name = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let whole = Span::of(source.id, 0..source.text.len());
        step("§3: Programa", format!("⊢ {name}"), whole, premises)
    }

    pub(super) fn declaration_at(&mut self, file: &File, offset: u32) -> Option<Derivation> {
        let mut routines = self.routines_of(file).into_iter();
        if let Some((id, decl)) = routines.rfind(|(_, decl)| decl.span.touches(offset)) {
            return Some(self.routine(id, decl));
        }
        if let Some(decl) = file.types.iter().find(|decl| decl.span.touches(offset)) {
            return Some(self.type_declaration(decl));
        }
        let decl = file
            .constants
            .iter()
            .find(|decl| decl.span.touches(offset))?;
        Some(self.constant(decl))
    }

    fn routines_of(&self, file: &File) -> Vec<(RoutineId, &'p RoutineDecl)> {
        let program = self.program;
        program
            .written_routines()
            .filter(|&id| program[id].span.file == file.source.id)
            .filter_map(|id| Some((id, program.declaration(id)?)))
            .collect()
    }

    fn constant(&mut self, decl: &ConstDecl) -> Derivation {
        let mut premises = Vec::new();
        if let Some(written) = &decl.ty {
            premises.push(TypeRules::in_declaration(self).derive(written));
        }
        premises.push(self.expression(&decl.value));
        self.well_formed("DT+: Constantes", decl.span, premises)
    }

    fn type_declaration(&mut self, decl: &TypeDecl) -> Derivation {
        let mut premises = Vec::new();
        let mut notes = Vec::new();
        let mut is_recursive = false;
        for written in decl.types() {
            if matches!(decl.kind, TypeDeclKind::Tuple(_)) && self.points_to_itself(written, decl) {
                is_recursive = true;
                let written = quote(self.program, written.span);
                notes.push(text!(
                    "`{written}` points to the tuple itself",
                    "`{written}` apunta a la misma tupla"
                ));
            } else {
                premises.push(TypeRules::in_declaration(self).derive(written));
            }
        }
        if !decl.parameters.is_empty() {
            let parameters = set_of(decl.parameters.iter().map(|name| &name.text));
            notes.push(text!(
                "needs FT = {parameters}",
                "requiere FT = {parameters}"
            ));
        }
        let rule = match decl.kind {
            TypeDeclKind::Enumeration(_) => "DT: Enumerados",
            TypeDeclKind::Synonym(_) => "DT: Sinónimos",
            TypeDeclKind::Tuple(_) if is_recursive => "DT: Recursión",
            TypeDeclKind::Tuple(_) => "DT: Tuplas",
        };
        let mut derivation = self.well_formed(rule, decl.span, premises);
        derivation.notes = notes;
        derivation
    }

    /// Tells a field of the form `pointer to t of a₁, …, aₗ`, with the tuple's own parameters.
    fn points_to_itself(&self, field: &TypeExpr, decl: &TypeDecl) -> bool {
        let TypeExprKind::Pointer(target) = &field.kind else {
            return false;
        };
        let TypeExprKind::Named { name, arguments } = &target.kind else {
            return false;
        };
        let Some(Definition::Type(def)) = self.program.node(name.id).definition else {
            return false;
        };
        let written = arguments
            .iter()
            .map(|each| self.program.sources.slice(each.span));
        let parameters = decl.parameters.iter().map(|each| each.text.as_str());
        self.program[def].span == decl.name.span && written.eq(parameters)
    }

    fn routine(&mut self, id: RoutineId, decl: &RoutineDecl) -> Derivation {
        if decl.form.is_definition() {
            return self.definition(id, decl);
        }
        let mut premises = Vec::new();
        let mut header_rules = TypeRules::in_header(self);
        for parameters in &decl.parameters {
            premises.extend(header_rules.group(&parameters.group));
        }
        // The chapter checks the result by the rules of a body, since it may introduce nothing.
        if let Some(result) = &decl.result {
            premises.extend(TypeRules::in_body(self).group(result));
        }
        if let Some(body) = &decl.body {
            premises.push(self.body(id, body));
        }
        let rule = match decl.kind {
            _ if decl.body.is_none() => "M+: Especificaciones",
            RoutineKind::Function => "M: Funciones",
            RoutineKind::Procedure => "M: Procedimientos",
        };
        let judgement = format!("π ⊢ {}", self.program.signature(id));
        let mut derivation = step(rule, judgement, decl.span, premises);
        derivation.notes.extend(self.bound_context(id));
        derivation
    }

    fn definition(&mut self, id: RoutineId, decl: &RoutineDecl) -> Derivation {
        let program = self.program;
        let statements = decl.body.iter().flat_map(|body| &body.statements);
        let premises = statements.map(|each| self.statement(each)).collect();
        let judgement = format!("π ⊢ {}", program.signature(id));
        let mut derivation = step("M+: Definiciones", judgement, decl.span, premises);
        let data = typed_data(program, id);
        if !data.is_empty() {
            let pair = |(name, ty)| format!("({name}, {})", program.display(ty));
            let data = set_of(data.into_iter().map(pair));
            derivation.notes.push(text!(
                "takes {data} from the π of each call",
                "toma {data} del π de cada llamada"
            ));
        }
        derivation
    }

    /// The types that the bound variables end up with, which the body sees.
    fn bound_context(&self, routine: RoutineId) -> Option<Text> {
        let program = self.program;
        let bounds = &program[routine].bound_variables;
        if bounds.is_empty() {
            return None;
        }
        let pairs = bounds.iter().map(|&id| {
            format!(
                "({}, {})",
                program[id].name,
                program.display(program[id].ty)
            )
        });
        Some(Text::verbatim(format!("π_bound = {}", set_of(pairs))))
    }
}
