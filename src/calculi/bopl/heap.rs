//! Values and objects. BOPL has no `free`, so the objects that nothing leads to are collected.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{ClassId, Type};
use crate::debugger::CellId;

const FEWEST_TO_COLLECT: usize = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Int(i64),
    Bool(bool),
    Nil,
    Object(CellId),
}

impl Word {
    /// The value of a variable or a field before it is assigned.
    pub fn initial(ty: Type) -> Word {
        match ty {
            Type::Int => Word::Int(0),
            Type::Bool => Word::Bool(false),
            Type::Void | Type::Nil | Type::Class(_) | Type::Unknown => Word::Nil,
        }
    }

    pub fn object(self) -> Option<CellId> {
        if let Word::Object(id) = self {
            Some(id)
        } else {
            None
        }
    }
}

#[derive(Clone, Debug)]
pub struct Object {
    pub class: ClassId,
    pub fields: Box<[Word]>,
}

impl Object {
    /// The size of the object, with the room that a hash table keeps spare.
    fn bytes(&self) -> usize {
        2 * size_of::<(CellId, Object)>() + size_of_val(&*self.fields)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    pub objects: FxHashMap<CellId, Object>,
    pub bytes: usize,
    created: CellId,
    /// The number of objects and roots that the last collection found in use.
    in_use: usize,
}

impl Heap {
    pub fn add(&mut self, object: Object) -> Word {
        self.created += 1;
        self.bytes += object.bytes();
        self.objects.insert(self.created, object);
        Word::Object(self.created)
    }

    pub fn is_due(&self) -> bool {
        self.objects.len() >= FEWEST_TO_COLLECT + 2 * self.in_use
    }

    pub fn collect(&mut self, roots: &[Word]) {
        let mut pending: Vec<CellId> = roots.iter().filter_map(|root| root.object()).collect();
        let mut reached = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                let fields = &self.objects[&id].fields;
                pending.extend(fields.iter().filter_map(|field| field.object()));
            }
        }
        self.objects.retain(|id, _| reached.contains(id));
        self.bytes = self.objects.values().map(Object::bytes).sum();
        self.in_use = self.objects.len() + roots.len();
    }
}
