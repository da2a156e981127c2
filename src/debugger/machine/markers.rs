//! Picks, among the indices of an array, those that a frame can see.

use std::collections::BTreeSet;

use smol_str::SmolStr;

use super::indexing::Holder;
use super::{Run, places};
use crate::check::{TypeDefId, VarKind};
use crate::debugger::Place;
use crate::runtime::View;

/// A place seen as a field of a tuple.
struct Field {
    tuple: Place,
    def: TypeDefId,
    position: usize,
}

impl Run {
    /// The variables in scope, and the fields beside `array`, that index it along `dimension`.
    pub(super) fn markers(
        &self,
        frame: usize,
        array: &Place,
        dimension: usize,
    ) -> Vec<(SmolStr, Place)> {
        let program = &self.shared.program;
        let tables = &self.shared.tables;
        let in_scope = self.in_scope(frame);
        let field = self.as_field(array);
        let place_of = |id| places::of_variable(&self.machine, frame, id);

        let mut holders: Vec<Holder> = in_scope
            .iter()
            .filter(|&&id| place_of(id).as_ref() == Some(array))
            .map(|&id| Holder::Variable(id))
            .collect();
        if let Some(field) = &field {
            holders.push(Holder::Field(field.def, field.position));
        }
        let indices: BTreeSet<Holder> = holders
            .into_iter()
            .flat_map(|holder| tables.indexing().indices(holder))
            .filter(|&(along, _)| along == dimension)
            .map(|(_, index)| index)
            .collect();
        let marker = |index| match (index, &field) {
            (Holder::Variable(id), _)
                if program[id].kind != VarKind::Bound && in_scope.contains(&id) =>
            {
                Some((program[id].name.clone(), place_of(id)?))
            }
            (Holder::Field(def, position), Some(field)) if field.def == def => {
                let name = tables.record(def)?.fields.get(position)?.clone();
                Some((name, field.tuple.part(position)))
            }
            _ => None,
        };
        indices.into_iter().filter_map(marker).collect()
    }

    fn as_field(&self, part: &Place) -> Option<Field> {
        let mut tuple = part.clone();
        let position = tuple.path.pop()?;
        let value = places::resolve(&self.machine, &self.shared.cells, &tuple)?;
        let View::Tuple { def } = self.machine.view(value) else {
            return None;
        };
        Some(Field {
            tuple,
            def,
            position,
        })
    }
}
