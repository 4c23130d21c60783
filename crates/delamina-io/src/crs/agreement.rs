//! Comparing the names and the numbers of two systems, which dialects spell and round differently.

/// Whether two systems are one. Of the answers for their parts, the greatest holds for the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    Same,
    /// Nothing that is known of them differs, and too little is known.
    Unsure,
    Different,
}

pub(super) fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * a.abs().max(b.abs()).max(1.0)
}

/// `name` without what dialects differ in, so that `GCS_ETRS_1989` is `ETRS89`.
pub(super) fn normalised(name: &str) -> String {
    let name = name.to_lowercase();
    let name = name
        .strip_prefix("d_")
        .or(name.strip_prefix("gcs_"))
        .unwrap_or(&name);
    // CH1903 and CH1903+ are two datums.
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '+');
    let words = words.filter(|word| !matches!(*word, "datum" | "ensemble" | "of" | "height"));
    words.map(without_century).collect()
}

/// `89` for `1989`. Any other word stays as it is.
fn without_century(word: &str) -> &str {
    match word.strip_prefix("19") {
        Some(year) if year.len() == 2 => year,
        _ => word,
    }
}
