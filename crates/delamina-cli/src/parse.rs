//! Parsers for the values of flags that several commands share.
//!
//! Each error says what the value must be. `clap` puts the flag and the given value before it.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// A parser that accepts the `name` of any of `choices`, and lists those names in the help.
pub(crate) fn named<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let choose = move |text: String| {
        let chosen = choices.iter().find(|&&choice| name(choice) == text);
        *chosen.expect("clap accepts only the names of the choices")
    };
    PossibleValuesParser::new(choices.iter().copied().map(name)).map(choose)
}

/// A finite number that is not negative.
pub(crate) fn distance(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(distance) if distance.is_finite() && distance >= 0.0 => Ok(distance),
        _ => Err("it must be a distance, such as 0.01"),
    }
}

/// A finite number above zero.
pub(crate) fn positive_distance(text: &str) -> Result<f64, &'static str> {
    match distance(text) {
        Ok(distance) if distance > 0.0 => Ok(distance),
        _ => Err("it must be a distance above zero, such as 2.5"),
    }
}

pub(crate) fn volume(text: &str) -> Result<f64, &'static str> {
    distance(text).map_err(|_| "it must be a volume, such as 50")
}

/// The sides of a voxel. One number makes a cube.
pub(crate) fn spacing(text: &str) -> Result<[f64; 3], &'static str> {
    let words = text.split(',').map(str::trim);
    let steps: Result<Vec<_>, _> = words.map(positive_distance).collect();
    match steps.as_deref() {
        Ok(&[step]) => Ok([step; 3]),
        Ok(&[x, y, z]) => Ok([x, y, z]),
        _ => Err("it must be one or three distances above zero, such as 0.8,0.8,2.5"),
    }
}

/// A point in space, written as `x,y,z`.
pub(crate) fn place(text: &str) -> Result<[f64; 3], &'static str> {
    match numbers::<3>(text) {
        Some(place) if place.iter().all(|x| x.is_finite()) => Ok(place),
        _ => Err("a place is three finite numbers, such as 10,-2.5,0"),
    }
}

/// Exactly `N` numbers, with commas between them.
pub(crate) fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let mut numbers = Vec::new();
    for word in text.split(',') {
        numbers.push(word.trim().parse().ok()?);
    }
    numbers.try_into().ok()
}
