//! Variables, elements, fields and cells: finding them, reading them and storing into them.

use super::builder::Builder;
use super::emit::Blame;
use super::routines::{Passing, passing};
use crate::check::{Adjustment, Definition, Ty, TypeKind, VarId};
use crate::runtime::code::{Home, Note};
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{Expr, ExprKind};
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
        match &expr.kind {
            ExprKind::Name(_) => self
                .program
                .variable_of(expr.id)
                .is_some_and(|id| self.homes.contains_key(&id)),
            ExprKind::Paren(inner) => self.is_place(inner),
            ExprKind::Index { .. } | ExprKind::Field { .. } | ExprKind::Deref(_) => true,
            _ => false,
        }
    }

    /// Whether values of this shape are a word that is either assigned or not, as an array's handle is.
    pub fn is_one_word(&self, shape: ShapeId) -> bool {
        !matches!(self.layout(shape).kind, Kind::Tuple { .. })
    }

    /// Where `expr` is, following the pointer if an enclosing star applies to it.
    pub fn locate(&mut self, expr: &Expr) -> Located {
        if self.program.node(expr.id).adjustment == Adjustment::Deref {
            let shape = self.shape_of(expr);
            return self.follow(expr, expr.span, shape);
        }
        self.locate_unadjusted(expr)
    }

    pub fn locate_unadjusted(&mut self, expr: &Expr) -> Located {
        let facts = self.program.node(expr.id);
        let shape = self.shape(facts.ty.unwrap_or(Ty::ANY));
        let blame = self.blame(expr.span, expr);
        match (
            &expr.kind,
            self.program
                .variable_of(expr.id)
                .and_then(|id| self.homes.get(&id)),
        ) {
            (ExprKind::Name(_), Some(home)) => Located {
                place: home.place,
                shape,
                blame,
            },
            (ExprKind::Paren(inner), _) => self.locate(inner),
            (ExprKind::Deref(inner), _) if self.star_moved(expr, inner) => self.locate(inner),
            (ExprKind::Deref(pointer), _) => self.follow(pointer, expr.span, shape),
            (ExprKind::Index { base, index }, _) => {
                let place = Place::Element {
                    array: self.operand(base),
                    index: self.operand(index),
                };
                Located {
                    place,
                    shape,
                    blame: self.blame(expr.span, base),
                }
            }
            (
                ExprKind::Field {
                    base, field, arrow, ..
                },
                _,
            ) => {
                let tuple = match self
                    .program
                    .types
                    .pointee(self.adjusted_type(base))
                    .filter(|_| *arrow)
                {
                    Some(target) => {
                        let target = self.shape(target);
                        let pointer = self.operand(base);
                        Located {
                            place: Place::Field { pointer, offset: 0 },
                            shape: target,
                            blame: self.blame(expr.span, base),
                        }
                    }
                    None => self.locate(base),
                };
                let offset = match (
                    &self.layout(tuple.shape).kind,
                    self.program.node(field.id).definition,
                ) {
                    (Kind::Tuple { fields, .. }, Some(Definition::Field(_, position))) => {
                        fields[position as usize].0
                    }
                    _ => 0,
                };
                Located {
                    place: self.within(tuple, offset),
                    shape,
                    blame: Blame {
                        span: expr.span,
                        ..tuple.blame
                    },
                }
            }
            _ => Located {
                place: Place::Register(self.unadjusted_operand(expr)),
                shape,
                blame,
            },
        }
    }

    /// A conversion to real hides the mark of a moved star, but then what follows the star is no pointer.
    fn star_moved(&self, star: &Expr, inner: &Expr) -> bool {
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
                let reference = self.take(2);
                self.emit_at(
                    tuple.blame,
                    Instruction::Refer {
                        dst: reference,
                        place,
                    },
                );
                Place::Reference {
                    reference,
                    offset: more,
                }
            }
        }
    }

    /// The variable that `expr` is the whole of. Inside the library, a container's one field is all of it.
    pub fn whole_variable(&self, expr: &Expr) -> Option<VarId> {
        match &expr.kind {
            ExprKind::Name(_) => self.program.variable_of(expr.id),
            ExprKind::Paren(inner) => self.whole_variable(inner),
            ExprKind::Field { base, .. }
                if self.program.container(self.program.type_of(base)).is_some() =>
            {
                self.whole_variable(base)
            }
            _ => None,
        }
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
            if is_one_word
                && !self
                    .whole_variable(expr)
                    .is_some_and(|id| self.assigned.contains(id))
            {
                self.emit_at(blame, Instruction::CheckAssigned { src });
            }
            self.copy_registers(dst.unwrap_or(src), src, shape);
            return dst.unwrap_or(src);
        }
        if matches!(
            expr.without_parens().kind,
            ExprKind::Index { .. } | ExprKind::Field { .. }
        ) && !matches!(
            (place, &self.layout(shape).kind),
            (Place::Field { .. }, _) | (_, Kind::Array { .. })
        ) {
            self.note(Note::Read(located.home()));
        }
        let dst = dst.unwrap_or_else(|| self.take_for(shape));
        let instruction = match place {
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

    /// Stores a value, with copies of its arrays.
    pub fn store(
        &mut self,
        Located {
            place,
            shape,
            blame,
        }: Located,
        src: Reg,
        adopts: bool,
    ) {
        let is_flat = self.layout(shape).arrays.is_empty();
        let is_word = is_flat && self.layout(shape).size == 1;
        let instruction = match place {
            Place::Register(dst) if is_flat => return self.copy_registers(dst, src, shape),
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

    /// Whether the place `target` takes the bounds of whatever array it is given.
    pub fn adopts_bounds(&self, target: &Expr) -> bool {
        let is_inferred =
            |id: VarId| self.program[id].inferred && passing(self.program, id) != Passing::Handle;
        matches!(
            self.program.types.kind(self.program.type_of(target)),
            TypeKind::Param(_)
        ) || self.whole_variable(target).is_some_and(is_inferred)
    }

    /// The type of the elements at the bottom of any number of dimensions; for other types, the type itself.
    fn innermost(&self, ty: Ty) -> &TypeKind {
        let types = &self.program.types;
        types.kind(
            std::iter::successors(Some(ty), |&ty| Some(types.as_array(ty)?.element))
                .last()
                .unwrap_or(ty),
        )
    }

    /// Checks that `value`, which is in `src`, has nothing negative where a place of type `ty` says `nat`.
    pub fn check_naturals(&mut self, ty: Ty, value: &Expr, src: Reg, blame: Blame) {
        if *self.innermost(ty) != TypeKind::Nat {
            return;
        }
        if self.program.types.as_array(ty).is_none() {
            if self.constant_word(value).is_none_or(|word| word < 0) {
                self.emit_at(blame, Instruction::CheckNat { src });
            }
        } else if !self.is_place(value)
            || *self.innermost(self.program.type_of(value)) != TypeKind::Nat
        {
            self.emit_at(blame, Instruction::CheckNats { array: src });
        }
    }
}
