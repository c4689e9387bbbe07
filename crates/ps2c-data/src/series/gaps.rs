//! The rule for missing values, which are NaN until they get here.

/// Whether all the values are finite. Unlike a search, it cannot end early, and so is vectorised.
pub(crate) fn is_finite(channel: &[f64]) -> bool {
    channel.iter().fold(true, |all, value| all & (value.abs() < f64::INFINITY))
}

/// The length of `channel` without its trailing padding.
pub(crate) fn unpadded_len(channel: &[f64]) -> usize {
    channel.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1)
}

/// Fills each gap with the straight line between its neighbours, or with its only neighbour at
/// either end, and returns the number of points filled. `channel` holds at least one value.
pub(crate) fn fill(channel: &mut [f64]) -> usize {
    let mut filled = 0;
    let mut from = if is_finite(channel) { channel.len() } else { 0 };
    while let Some(skip) = channel[from..].iter().position(|value| value.is_nan()) {
        let start = from + skip;
        let width = channel[start..].iter().take_while(|value| value.is_nan()).count();
        from = start + width;
        let before = channel[if start > 0 { start - 1 } else { from }];
        let after = channel.get(from).copied().unwrap_or(before);
        bridge(&mut channel[start..from], before, after);
        filled += width;
    }
    filled
}

/// Fills a gap with the straight line between the values on either side of it.
pub(crate) fn bridge(gap: &mut [f64], before: f64, after: f64) {
    let steps = (gap.len() + 1) as f64;
    for (step, value) in gap.iter_mut().enumerate() {
        let t = (step + 1) as f64 / steps;
        // This form cannot overflow, and the clamp keeps a flat stretch exactly flat.
        *value = (before * (1.0 - t) + after * t).clamp(before.min(after), before.max(after));
    }
}
