//! The register code. Types are gone from it: each instruction knows what its words mean.

use super::arithmetic::Operation;
use super::shape::ShapeId;
use super::shortcuts::Shortcut;
use super::word::Word;
use crate::syntax::ast::BinaryOp;

/// A word of the current frame. A tuple takes several in a row, and a reference takes two.
pub type Reg = u16;
/// The position of an instruction.
pub type Pc = u32;

/// The location of a value, in terms of registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(Reg),
    Field { pointer: Reg, offset: u16 },
    Element { array: Reg, index: Reg },
    Reference { reference: Reg, offset: u16 },
}

/// The code that messages name as having allocated or freed a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    ThisStatement,
    /// The program's call that entered the library.
    LibraryCall,
    /// A contract, whose cells are never the program's leaks.
    Nobody,
    /// A literal of an entry. Its cells are the program's, but no statement could free them.
    Literal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Nop,
    Load {
        dst: Reg,
        value: Word,
    },
    Move {
        dst: Reg,
        src: Reg,
    },
    MoveMany {
        dst: Reg,
        src: Reg,
        size: u16,
    },
    Clear {
        dst: Reg,
        size: u16,
    },
    CheckAssigned {
        src: Reg,
    },
    CheckNat {
        src: Reg,
    },
    /// Checks every part of a value that `shape` says is a `nat`, at any depth.
    CheckNats {
        place: Place,
        shape: ShapeId,
    },

    Add {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    Subtract {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    Multiply {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    Divide {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    Modulo {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    Min {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    Max {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    AddConstant {
        dst: Reg,
        left: Reg,
        right: i32,
    },
    MultiplyConstant {
        dst: Reg,
        left: Reg,
        right: i32,
    },
    /// The divisor is positive.
    DivideConstant {
        dst: Reg,
        left: Reg,
        right: i32,
    },
    /// The divisor is positive.
    ModuloConstant {
        dst: Reg,
        left: Reg,
        right: i32,
    },
    AddReal {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    SubtractReal {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    MultiplyReal {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    DivideReal {
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    ToReal {
        dst: Reg,
        src: Reg,
    },
    /// Any operation that has no instruction of its own.
    Calculate {
        operation: Operation,
        dst: Reg,
        left: Reg,
        right: Reg,
    },
    /// Gives 0 for equal values; else, for strings, the sign of their order, and for the rest 1.
    Compare {
        dst: Reg,
        left: Reg,
        right: Reg,
        shape: ShapeId,
    },
    Concatenate {
        dst: Reg,
        left: Reg,
        right: Reg,
    },

    Jump {
        target: Pc,
    },
    JumpLess {
        left: Reg,
        right: Reg,
        target: Pc,
    },
    JumpLessEqual {
        left: Reg,
        right: Reg,
        target: Pc,
    },
    JumpEqual {
        left: Reg,
        right: Reg,
        target: Pc,
    },
    JumpNotEqual {
        left: Reg,
        right: Reg,
        target: Pc,
    },
    JumpLessConstant {
        left: Reg,
        right: i32,
        target: Pc,
    },
    JumpGreaterConstant {
        left: Reg,
        right: i32,
        target: Pc,
    },
    JumpEqualConstant {
        left: Reg,
        right: i32,
        target: Pc,
    },
    JumpNotEqualConstant {
        left: Reg,
        right: i32,
        target: Pc,
    },
    JumpLessReal {
        left: Reg,
        right: Reg,
        target: Pc,
    },
    JumpLessEqualReal {
        left: Reg,
        right: Reg,
        target: Pc,
    },
    /// Unless `variable` has reached `limit`, advances it and jumps.
    LoopUp {
        variable: Reg,
        limit: Reg,
        target: Pc,
    },
    LoopDown {
        variable: Reg,
        limit: Reg,
        target: Pc,
    },
    /// Unless `array` is exhausted, takes its next element and jumps. The register after `array`
    /// counts.
    LoopOver {
        variable: Reg,
        array: Reg,
        target: Pc,
    },

    /// The callee's frame starts at `frame`: its result, then its arguments.
    Call {
        frame: Reg,
        enters_library: bool,
        target: Pc,
    },
    /// Does the work of the call that follows and skips it, or else does nothing.
    Shortcut(Shortcut),
    /// Compiles a function that no run has needed yet, for the call that follows.
    Instantiate {
        function: u32,
    },
    Return,
    Halt,
    /// Stops with one of the code's failures.
    Fail {
        failure: u32,
    },

    // Each `Get` fails on an unassigned word.
    GetElement {
        dst: Reg,
        array: Reg,
        index: Reg,
    },
    GetCharacter {
        dst: Reg,
        string: Reg,
        index: Reg,
    },
    SetElement {
        array: Reg,
        index: Reg,
        src: Reg,
    },
    GetField {
        dst: Reg,
        pointer: Reg,
        offset: u16,
    },
    SetField {
        pointer: Reg,
        offset: u16,
        src: Reg,
    },
    GetReferenced {
        dst: Reg,
        reference: Reg,
        offset: u16,
    },
    SetReferenced {
        reference: Reg,
        offset: u16,
        src: Reg,
    },
    Refer {
        dst: Reg,
        place: Place,
    },
    /// Copies words without looking at them, so that arrays among them are shared.
    Read {
        dst: Reg,
        place: Place,
        size: u16,
    },
    /// Assigns a tuple or an array. Its arrays must have the place's bounds, unless the place
    /// `adopts` theirs.
    Assign {
        place: Place,
        src: Reg,
        shape: ShapeId,
        adopts: bool,
    },
    Swap {
        array: Reg,
        first: Reg,
        second: Reg,
    },
    /// Replaces the arrays in a value with copies.
    Duplicate {
        value: Reg,
        shape: ShapeId,
    },
    /// Does as `Duplicate` if writing to the place `other` may change the value.
    Unalias {
        value: Reg,
        shape: ShapeId,
        other: Place,
        other_shape: ShapeId,
    },
    /// Does as `Duplicate` if the value shares an array with a cell.
    Detach {
        value: Reg,
        shape: ShapeId,
    },

    /// Makes an array of copies of `element`. Its bounds are in `bounds` and the next register.
    NewArray {
        dst: Reg,
        bounds: Reg,
        element: Reg,
        shape: ShapeId,
    },
    /// Moves an element of a literal into its array.
    Put {
        array: Reg,
        position: u32,
        src: Reg,
    },
    NewString {
        dst: Reg,
        text: u32,
    },
    /// Turns an array into a list, set, stack or queue.
    Collect {
        value: Reg,
        shape: ShapeId,
    },
    /// Replaces a collection with an array of the elements that `for … in` visits. Those of an
    /// array lie `depth` dimensions into it.
    Flatten {
        value: Reg,
        shape: ShapeId,
        depth: u16,
    },
    Length {
        dst: Reg,
        array: Reg,
    },
    /// Gives both bounds of the array `depth` dimensions into `array`.
    Bounds {
        dst: Reg,
        array: Reg,
        depth: u16,
    },
    /// Checks that dimension against the bounds in `bounds` and the next register.
    Fit {
        array: Reg,
        depth: u16,
        bounds: Reg,
    },
    /// Checks the lower bound and gives the upper: all that `array[1..n]` needs.
    BindUpper {
        dst: Reg,
        array: Reg,
        lower: i32,
    },
    /// Gives one bound of the array that `pointer` leads to, or leaves `dst` unassigned.
    BindThrough {
        dst: Reg,
        pointer: Reg,
        is_upper: bool,
    },
    /// Undoes one operation of a bound such as `2^n`.
    Solve {
        value: Reg,
        known: Reg,
        op: BinaryOp,
        unknown_is_left: bool,
    },

    Alloc {
        dst: Reg,
        shape: ShapeId,
        size: u16,
        author: Author,
    },
    /// Comes before the `Free` of a cell that has arrays.
    FreeArrays {
        pointer: Reg,
        shape: ShapeId,
    },
    Free {
        pointer: Reg,
        size: u16,
        author: Author,
    },
    /// If the constant has been worked out already, gives it and jumps.
    Recall {
        dst: Reg,
        constant: u32,
        target: Pc,
    },
    Remember {
        src: Reg,
        size: u16,
        constant: u32,
    },
    Print {
        line: u32,
    },

    /// If the function's result for these arguments is remembered, gives it and jumps.
    Consult {
        target: Pc,
    },
    /// States the code of the error that a test expects, which is a string.
    Expect {
        code: Reg,
    },
    /// Remembers the function's result.
    Record,
    /// Stops because no case of the definition holds.
    NoCase,
    /// Runs the code that follows as one of the code's asides, and goes on after it.
    Aside {
        aside: u32,
    },
    /// Points a value at copies of its containers, and perhaps of all its cells.
    CopyCells {
        value: Reg,
        shape: ShapeId,
        follows_pointers: bool,
    },
    /// Frees the cells that this frame has copied.
    FreeCopies,
}

const _: () = assert!(size_of::<Instruction>() == 16);

impl Instruction {
    /// The target of a jump within the routine.
    pub fn target_mut(&mut self) -> Option<&mut Pc> {
        match self {
            Instruction::Jump { target }
            | Instruction::JumpLess { target, .. }
            | Instruction::JumpLessEqual { target, .. }
            | Instruction::JumpEqual { target, .. }
            | Instruction::JumpNotEqual { target, .. }
            | Instruction::JumpLessConstant { target, .. }
            | Instruction::JumpGreaterConstant { target, .. }
            | Instruction::JumpEqualConstant { target, .. }
            | Instruction::JumpNotEqualConstant { target, .. }
            | Instruction::JumpLessReal { target, .. }
            | Instruction::JumpLessEqualReal { target, .. }
            | Instruction::LoopUp { target, .. }
            | Instruction::LoopDown { target, .. }
            | Instruction::LoopOver { target, .. }
            | Instruction::Consult { target }
            | Instruction::Recall { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Whether an instruction of an expression may change anything but registers.
    pub fn has_effects(self) -> bool {
        use Instruction::{Call, Concatenate, Duplicate, NewArray, NewString, Recall};
        matches!(
            self,
            Call { .. }
                | Concatenate { .. }
                | Duplicate { .. }
                | NewArray { .. }
                | NewString { .. }
                | Recall { .. }
        )
    }
}
