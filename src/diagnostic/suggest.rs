//! Guesses which name a misspelt one stands for.

/// The candidate closest to `written`, if any is close enough to be a slip of the hand.
/// Among equals the earliest wins, so list the nearest scope first.
pub fn nearest_name<'c>(
    written: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    let lowered = written.to_lowercase();
    let length = lowered.chars().count();
    // Any two very short names are an edit apart, so for those only letter case counts as a slip.
    let tolerance = match length {
        0..=2 => 0,
        3 => 1,
        _ => (length / 2).min(3),
    };
    candidates
        .into_iter()
        .filter(|candidate| {
            *candidate != written && candidate.chars().count().abs_diff(length) <= tolerance
        })
        .map(|candidate| {
            (
                strsim::osa_distance(&lowered, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
