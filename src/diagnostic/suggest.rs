//! Guesses which name a misspelt one stands for.

/// The candidate closest to `written`, if any is close enough to be a slip of the hand.
/// Among equals the earliest wins, so list the nearest scope first.
pub fn nearest_name<'c>(
    written: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    let lowered = written.to_lowercase();
    let others = candidates
        .into_iter()
        .filter(|candidate| *candidate != written);
    let near = others
        .filter_map(|candidate| Some((slips(&lowered, &candidate.to_lowercase())?, candidate)));
    near.min_by_key(|&(slips, _)| slips)
        .map(|(_, candidate)| candidate)
}

/// The number of edits between two names, unless it is too many for one to be a slip for the other.
fn slips(written: &str, candidate: &str) -> Option<usize> {
    let length = written.chars().count();
    // Any two very short names are an edit apart, and short words often differ in their first
    // letter alone.
    let tolerance = match length {
        0..=2 => 0,
        3..=4 if written.chars().next() != candidate.chars().next() => 0,
        _ => (length / 3).min(3),
    };
    if candidate.chars().count().abs_diff(length) > tolerance {
        return None;
    }
    let distance = strsim::osa_distance(written, candidate);
    if distance <= tolerance {
        Some(distance)
    } else {
        None
    }
}
