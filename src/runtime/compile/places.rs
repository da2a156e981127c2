//! Variables, elements, fields and cells: finding them, reading them and storing into them.

use super::aliasing::{Region, bases};
use super::builder::Builder;
use super::emit::Blame;

use crate::check::{Adjustment, Definition, Ty, TypeKind, VarId};
use crate::runtime::code::{Home, Note, Slot};
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::text::Span;

/// A place, with what to say if it turns out not to exist.
#[derive(Clone, Copy)]
pub struct Located {
    pub place: Place,
    pub shape: ShapeId,
    pub blame: Blame,
}

impl Located {
    pub fn home(self) -> Home {
        Home {
            place: self.place,
            shape: self.shape,
        }
    }
}

impl Builder<'_> {
    /// Whether `expr` names something stored, and does not work a value out.
    pub fn is_place(&self, expr: &Expr) -> bool {
        let expr = self.ungrouped(expr);
        let is_part = expr.base().is_some() && !matches!(expr.kind, ExprKind::Paren(_));
        is_part || self.home_of(expr).is_some()
    }

    /// The home of the variable that `expr` is the name of.
    pub fn home_of(&self, expr: &Expr) -> Option<Home> {
        self.homes.get(&self.program.variable_of(expr.id)?).copied()
    }

    /// Whether values of this shape are a word that is either assigned or not, as an array's handle
    /// is.
    pub fn is_one_word(&self, shape: ShapeId) -> bool {
        !matches!(self.layout(shape).kind, Kind::Tuple { .. })
    }

    /// Finds the place `expr`, following the pointer if an enclosing star applies to it.
    pub fn locate(&mut self, expr: &Expr) -> Located {
        if self.program.node(expr.id).adjustment == Adjustment::Deref {
            let shape = self.shape_of(expr);
            return self.follow(expr, expr.span, shape);
        }
        self.locate_unadjusted(expr)
    }

    pub fn locate_unadjusted(&mut self, expr: &Expr) -> Located {
        let shape = self.shape(self.program.node(expr.id).ty.unwrap_or(Ty::ANY));
        let mut blame = self.blame(expr.span, expr);
        let place = match &expr.kind {
            ExprKind::Paren(_) if let Some(inner) = self.inside_parens(expr) => {
                return self.locate(inner);
            }
            ExprKind::Deref(inner) if self.star_moved(expr, inner) => return self.locate(inner),
            ExprKind::Deref(pointer) => return self.follow(pointer, expr.span, shape),
            ExprKind::Name(_) if let Some(home) = self.home_of(expr) => home.place,
            ExprKind::Index { base, index } => {
                blame = self.blame(expr.span, base);
                let array = self.operand(base);
                let register = self.operand(index);
                self.indices.insert(index.id, register);
                Place::Element {
                    array,
                    index: register,
                }
            }
            ExprKind::Field {
                base, field, arrow, ..
            } => {
                let tuple = self.locate_tuple(base, *arrow, expr.span);
                blame = Blame {
                    span: expr.span,
                    ..tuple.blame
                };
                self.within(tuple, self.field_offset(tuple.shape, field))
            }
            ExprKind::Name(_)
            | ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Placeholder
            | ExprKind::Fold(_)
            | ExprKind::Paren(_)
            | ExprKind::Array(_)
            | ExprKind::Tuple(_)
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Call(_)
            | ExprKind::Unfinished
            | ExprKind::Error => Place::Register(self.unadjusted_operand(expr)),
        };
        Located {
            place,
            shape,
            blame,
        }
    }

    /// The tuple in `base.field` or, with an arrow, in `base->field`.
    fn locate_tuple(&mut self, base: &Expr, arrow: bool, access: Span) -> Located {
        match self.program.types.pointee(self.adjusted_type(base)) {
            Some(target) if arrow => Located {
                shape: self.shape(target),
                place: Place::Field {
                    pointer: self.operand(base),
                    offset: 0,
                },
                blame: self.blame(access, base),
            },
            _ => self.locate(base),
        }
    }

    /// A container is not laid out as a tuple, and its one field is at 0.
    fn field_offset(&self, tuple: ShapeId, field: &Name) -> u16 {
        match (
            &self.layout(tuple).kind,
            self.program.node(field.id).definition,
        ) {
            (Kind::Tuple { fields, .. }, Some(Definition::Field(_, position))) => {
                fields[position as usize].0
            }
            _ => 0,
        }
    }

    /// A conversion to real hides the mark of a moved star, but then what follows the star is no
    /// pointer.
    pub fn star_moved(&self, star: &Expr, inner: &Expr) -> bool {
        self.program.node(star.id).adjustment == Adjustment::StarMoved
            || self
                .program
                .types
                .pointee(self.adjusted_type(inner))
                .is_none()
    }

    fn follow(&mut self, pointer: &Expr, access: Span, shape: ShapeId) -> Located {
        let place = Place::Field {
            pointer: self.unadjusted_operand(pointer),
            offset: 0,
        };
        Located {
            place,
            shape,
            blame: self.blame(access, pointer),
        }
    }

    fn within(&mut self, tuple: Located, more: u16) -> Place {
        match tuple.place {
            Place::Register(register) => Place::Register(register + more),
            Place::Field { pointer, offset } => Place::Field {
                pointer,
                offset: offset + more,
            },
            Place::Reference { reference, offset } => Place::Reference {
                reference,
                offset: offset + more,
            },
            place @ Place::Element { .. } if self.layout(tuple.shape).size == 1 => place,
            place @ Place::Element { .. } => {
                let dst = self.take(2);
                self.emit_at(tuple.blame, Instruction::Refer { dst, place });
                Place::Reference {
                    reference: dst,
                    offset: more,
                }
            }
        }
    }

    /// The variable that `expr` is the whole of. Inside the library, a container's one field is all
    /// of it.
    pub fn whole_variable(&self, expr: &Expr) -> Option<VarId> {
        let expr = self.ungrouped(expr);
        if let ExprKind::Field { base, .. } = &expr.kind
            && self.program.container(self.program.type_of(base)).is_some()
        {
            return self.whole_variable(base);
        }
        self.program.variable_of(expr.id)
    }

    /// Reads the place `expr`, into `dst` if that is given. Its arrays are shared, not copied.
    pub fn read(&mut self, expr: &Expr, located: Located, dst: Option<Reg>) -> Reg {
        let Located {
            place,
            shape,
            blame,
        } = located;
        let is_one_word = self.is_one_word(shape);
        if let Place::Register(src) = place {
            let variable = self.whole_variable(expr);
            if is_one_word && !variable.is_some_and(|id| self.assigned.contains(id)) {
                self.emit_at(blame, Instruction::CheckAssigned { src });
            }
            let dst = dst.unwrap_or(src);
            self.copy_registers(dst, src, shape);
            return dst;
        }
        let is_part = matches!(
            expr.without_parens().kind,
            ExprKind::Index { .. } | ExprKind::Field { .. }
        );
        let is_in_cell = matches!(place, Place::Field { .. });
        if is_part && !is_in_cell && !self.layout(shape).is_array() {
            self.note(Note::Read(located.home()));
        }
        let dst = dst.unwrap_or_else(|| self.take_for(shape));
        let instruction = match place {
            Place::Element {
                array: string,
                index,
            } if self.indexes_string(expr) => Instruction::GetCharacter { dst, string, index },
            Place::Element { array, index } if is_one_word => {
                Instruction::GetElement { dst, array, index }
            }
            Place::Field { pointer, offset } if is_one_word => Instruction::GetField {
                dst,
                pointer,
                offset,
            },
            Place::Reference { reference, offset } if is_one_word => Instruction::GetReferenced {
                dst,
                reference,
                offset,
            },
            _ => Instruction::Read {
                dst,
                place,
                size: self.layout(shape).size,
            },
        };
        self.record_indices(expr);
        self.emit_at(blame, instruction);
        dst
    }

    pub fn copy_registers(&mut self, dst: Reg, src: Reg, shape: ShapeId) {
        match self.layout(shape).size {
            _ if dst == src => {}
            1 => self.emit(Instruction::Move { dst, src }),
            size => self.emit(Instruction::MoveMany { dst, src, size }),
        }
    }

    fn indexes_string(&self, element: &Expr) -> bool {
        let is_string =
            |part: &Expr| *self.program.types.kind(self.adjusted_type(part)) == TypeKind::String;
        let index = bases(element).find(|part| matches!(part.kind, ExprKind::Index { .. }));
        index.and_then(Expr::base).is_some_and(is_string)
    }

    /// Lets a failure of the next instruction show the value of each index in `place`.
    fn record_indices(&mut self, place: &Expr) {
        let mut indices = Vec::new();
        for part in bases(place) {
            if let ExprKind::Index { index, .. } = &part.kind
                && let Some(&register) = self.indices.get(&index.id)
            {
                let shape = self.shape_of(index);
                indices.push((index.span, Slot { register, shape }));
            }
        }
        if !indices.is_empty() {
            self.unit.code.indices.insert(self.here(), indices);
        }
    }

    /// Stores a value, with copies of its arrays.
    pub fn store(&mut self, target: Located, src: Reg, adopts: bool) {
        let Located {
            place,
            shape,
            blame,
        } = target;
        let is_flat = !self.layout(shape).has_arrays();
        let is_word = is_flat && self.layout(shape).size == 1;
        let instruction = match place {
            Place::Register(dst) if is_flat => {
                self.copy_registers(dst, src, shape);
                return;
            }
            Place::Element { array, index } if is_word => {
                Instruction::SetElement { array, index, src }
            }
            Place::Field { pointer, offset } if is_word => Instruction::SetField {
                pointer,
                offset,
                src,
            },
            Place::Reference { reference, offset } if is_word => Instruction::SetReferenced {
                reference,
                offset,
                src,
            },
            _ => Instruction::Assign {
                place,
                src,
                shape,
                adopts,
            },
        };
        self.emit_at(blame, instruction);
    }

    /// Whether the place `target` takes the bounds of whatever array it is given. The caller's
    /// arrays never do, since its own type for them says what their bounds are.
    pub fn adopts_bounds(&self, target: &Expr) -> bool {
        let ty = self.program.types.kind(self.program.type_of(target));
        let is_inferred = self
            .whole_variable(target)
            .is_some_and(|id| self.program[id].inferred);
        (is_inferred || matches!(ty, TypeKind::Param(_)))
            && Region::of(self.program, target) != Some(Region::Parameter)
    }
}
