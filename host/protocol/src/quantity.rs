//! Quantities as people type them.

/// Reads a number with an optional `k`, `M` or `G`, and then one of `units` or none. Case, spaces
/// and underscores do not matter. `bare` gives the value of a number without a prefix.
pub fn scaled(text: &str, units: &[&str], bare: fn(f64) -> f64) -> Option<f64> {
    let text = text.to_ascii_lowercase().replace([' ', '_'], "");
    let number = units.iter().find_map(|unit| text.strip_suffix(unit));
    let number = number.unwrap_or(&text);
    let prefixed = |(prefix, scale): (char, f64)| {
        Some(number.strip_suffix(prefix)?.parse::<f64>().ok()? * scale)
    };
    let value = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .into_iter()
        .find_map(prefixed);
    let value = value.or(number.parse().ok().map(bare))?;
    // Rounding to a hundred-thousandth takes out what the decimal point cost.
    Some((value * 1e5).round() / 1e5).filter(|value| value.is_finite())
}
