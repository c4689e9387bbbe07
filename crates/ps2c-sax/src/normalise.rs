/// A deviation below this share of the largest magnitude is rounding noise.
const FLAT: f64 = 1e-13;

/// Shifts and scales finite values to mean 0 and (population) deviation 1.
///
/// A series that is constant, or that varies only by rounding noise, becomes all zeros.
pub fn z_normalise(series: &[f64]) -> Vec<f64> {
    // Working relative to the largest magnitude keeps the squares from overflowing or vanishing.
    let peak = series.iter().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
    let mut values: Vec<f64> = series.iter().map(|value| value / peak).collect();
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let centred_mean = values.iter().map(|value| value - mean).sum::<f64>() / count;
    values.iter_mut().for_each(|value| *value = *value - mean - centred_mean);
    let deviation = (values.iter().map(|value| value * value).sum::<f64>() / count).sqrt();
    let gain = if deviation > FLAT { deviation.recip() } else { 0.0 };
    values.iter_mut().for_each(|value| *value *= gain);
    values
}
