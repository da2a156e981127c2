//! The facts about a program's declarations that the drawings need.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::indexing::Indexing;
use crate::check::{Program, Ty, TypeDefId, TypeDefKind, TypeKind};
use crate::debugger::{IndexKind, RecordShape};
use crate::syntax::ast::StmtKind;

pub struct Tables {
    program: Arc<Program>,
    records: FxHashMap<TypeDefId, Arc<RecordShape>>,
    enumerations: FxHashMap<TypeDefId, Arc<[SmolStr]>>,
    /// Indexing takes a walk over the whole program, which a run that nobody looks into is spared.
    indexing: OnceLock<Indexing>,
    has_alloc: OnceLock<bool>,
}

impl Tables {
    pub fn new(program: &Arc<Program>) -> Tables {
        let mut records = FxHashMap::default();
        let mut enumerations = FxHashMap::default();
        for (id, def) in (0..).map(TypeDefId).zip(&program.type_defs) {
            match &def.kind {
                TypeDefKind::Tuple(fields) => {
                    let fields = fields.iter().map(|field| field.name.clone()).collect();
                    let name = def.name.clone();
                    records.insert(id, Arc::new(RecordShape { name, fields }));
                }
                TypeDefKind::Enumeration(names) => {
                    enumerations.insert(id, names.iter().map(|name| name.text.clone()).collect());
                }
                TypeDefKind::Synonym(_) | TypeDefKind::Abstract => {}
            }
        }
        Tables {
            program: Arc::clone(program),
            records,
            enumerations,
            indexing: OnceLock::new(),
            has_alloc: OnceLock::new(),
        }
    }

    pub fn record(&self, def: TypeDefId) -> Option<Arc<RecordShape>> {
        self.records.get(&def).cloned()
    }

    /// `index` is an integer, a character or an enumeration, all of which the program names before
    /// it is specialised.
    pub fn index_kind(&self, index: Ty) -> IndexKind {
        match self.program.types.kind(index) {
            TypeKind::Char => IndexKind::Character,
            TypeKind::Named { def, .. } => self
                .enumerations
                .get(def)
                .cloned()
                .map_or(IndexKind::Integer, IndexKind::Enumeration),
            _ => IndexKind::Integer,
        }
    }

    /// Whether there is an `alloc` outside the library.
    pub fn has_alloc(&self) -> bool {
        *self.has_alloc.get_or_init(|| {
            let program = &self.program;
            let mut is_found = false;
            for body in program.routine_ids().flat_map(|id| program.bodies(id)) {
                body.walk(&mut |statement| {
                    is_found |= matches!(statement.kind, StmtKind::Alloc(_))
                        && !statement.span.file.is_library();
                });
            }
            is_found
        })
    }

    pub fn indexing(&self) -> &Indexing {
        self.indexing.get_or_init(|| Indexing::of(&self.program))
    }
}
