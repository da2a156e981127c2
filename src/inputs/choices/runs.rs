//! The patterns of random sequences. Independent elements are seldom sorted, equal or symmetric,
//! and those are the inputs that preconditions ask for and that faults need.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Independent,
    Ascending,
    StrictlyAscending,
    Descending,
    StrictlyDescending,
    /// The numbers from 1, shuffled.
    Permutation,
    Constant,
    Palindrome,
    /// Strictly up, and then strictly down.
    Mountain,
    /// The elements of the sequence before, in their order or shuffled.
    Copy,
    /// A row of a symmetric matrix with zeros on its diagonal.
    Symmetric,
}

impl Pattern {
    pub(super) fn any(random: &mut Rng) -> Pattern {
        use Pattern::*;
        const OTHERS: [Pattern; 12] = [
            Ascending,
            Ascending,
            StrictlyAscending,
            Descending,
            StrictlyDescending,
            Permutation,
            Permutation,
            Constant,
            Palindrome,
            Mountain,
            Copy,
            Symmetric,
        ];
        let drawn = random.usize(..2 * OTHERS.len());
        OTHERS.get(drawn).copied().unwrap_or(Independent)
    }

    /// Rearranges independent `values`. `earlier` are the sequences made before, and no value
    /// should be less than `low`.
    pub(super) fn impose(
        self,
        values: &mut [i64],
        earlier: &[Vec<i64>],
        low: i64,
        random: &mut Rng,
    ) {
        let count = values.len();
        match self {
            Pattern::Independent => {}
            Pattern::Ascending => values.sort_unstable(),
            Pattern::StrictlyAscending => ascend_strictly(values),
            Pattern::Descending => values.sort_unstable_by(|one, other| other.cmp(one)),
            Pattern::StrictlyDescending => {
                ascend_strictly(values);
                values.reverse();
            }
            Pattern::Permutation => {
                for (value, rank) in values.iter_mut().zip(low.max(1)..) {
                    *value = rank;
                }
                random.shuffle(values);
            }
            Pattern::Constant => values.fill(values[0]),
            Pattern::Palindrome => {
                for position in 0..count / 2 {
                    values[count - 1 - position] = values[position];
                }
            }
            Pattern::Mountain => {
                ascend_strictly(values);
                random.shuffle(values);
                let (up, down) = values.split_at_mut(random.usize(..=count));
                up.sort_unstable();
                down.sort_unstable_by(|one, other| other.cmp(one));
            }
            Pattern::Copy => {
                let original = earlier.last().map_or(&[][..], Vec::as_slice);
                let skipped = random.usize(..=original.len().saturating_sub(count));
                for (value, &copied) in values.iter_mut().zip(&original[skipped..]) {
                    *value = copied;
                }
                if random.u8(..4) == 0 {
                    random.shuffle(values);
                }
            }
            Pattern::Symmetric => {
                let row = earlier.len() % count;
                for (value, above) in values.iter_mut().zip(&earlier[earlier.len() - row..]) {
                    *value = above.get(row).copied().unwrap_or(*value);
                }
                values[row] = 0;
            }
        }
    }
}

fn ascend_strictly(values: &mut [i64]) {
    values.sort_unstable();
    for position in 1..values.len() {
        values[position] = values[position].max(values[position - 1].saturating_add(1));
    }
}
