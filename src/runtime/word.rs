//! The machine's unit of storage.

pub type Word = i64;

/// The content of a variable, element or field until it is assigned. As a real it would be `-0.0`,
/// which [`from_real`] never gives.
pub const UNASSIGNED: Word = i64::MIN;
/// The integer `inf`. Its negation is `-inf`, and the finite integers lie between the two.
pub const INFINITY: Word = i64::MAX;
pub const NULL: Word = 0;
pub const WORD_BYTES: usize = size_of::<Word>();

#[inline(always)]
pub fn real(word: Word) -> f64 {
    f64::from_bits(word as u64)
}

#[inline(always)]
pub fn from_real(value: f64) -> Word {
    (value + 0.0).to_bits() as Word
}

pub fn is_infinite(integer: Word) -> bool {
    integer == INFINITY || integer == -INFINITY
}

#[inline(always)]
pub fn integer_as_real(integer: Word) -> f64 {
    if is_infinite(integer) {
        integer as f64 * f64::INFINITY
    } else {
        integer as f64
    }
}

/// Whether both integers are within ±2⁶¹, so that they are finite and so are their sum and
/// difference.
#[inline(always)]
pub fn are_small(left: Word, right: Word) -> bool {
    const HALF: Word = 1 << 61;
    (left.wrapping_add(HALF) | right.wrapping_add(HALF)) as u64 >> 62 == 0
}

pub fn character(word: Word) -> Option<char> {
    char::from_u32(u32::try_from(word).ok()?)
}
