//! Telling ids from coordinates, in a table without a header.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::records::Record;
use crate::bytes::number;

/// Whether a column holds ids.
pub(super) enum Numbering {
    No,
    Perhaps,
    Yes,
}

/// Whether the first of `columns` holds ids. The others are the candidates for coordinates.
///
/// Distinct whole numbers are suspect if they count up by one, rise for long, or stand beside
/// fractions. They are settled only if they both count up and stand beside fractions. A count that
/// starts again is suspect beside fractions, and so is one that is written as `1.0`, `2.0`, as
/// NumPy writes every column.
pub(super) fn numbering(layout: &Layout<'_>, columns: &[usize]) -> Numbering {
    let rows = &layout.sample;
    let column = columns[0];
    let whole = |row: &Record<'_>| {
        number::either(row.field(column)).filter(|&x| x >= 0.0 && x.fract() == 0.0)
    };
    let ids: Option<Vec<f64>> = rows.iter().map(whole).collect();
    let Some(ids) = ids.filter(|ids| ids.len() > 2 && !is_raster(layout, column, columns[1]))
    else {
        return Numbering::No;
    };

    let others = || {
        rows.iter()
            .flat_map(|row| columns[1..].iter().map(|&i| row.field(i)))
    };
    let suspect_if = |is_suspect| {
        if is_suspect {
            Numbering::Perhaps
        } else {
            Numbering::No
        }
    };

    // How many of the first values count up by one.
    let run = 1 + ids
        .array_windows()
        .take_while(|[a, b]| b - a == 1.0)
        .count();
    let counts_up = run == ids.len();

    let written: Result<Vec<u64>, _> = rows.iter().map(|row| row.field(column).parse()).collect();
    let Ok(ids) = written else {
        // They are written as `1.0`, so only the values of the other columns can set them apart.
        let has_fractions = others()
            .filter_map(number::either)
            .any(|x| x.fract() != 0.0);
        return suspect_if(counts_up && has_fractions);
    };

    let has_fractions =
        others().any(|field| field.contains(['.', ',']) && number::is_number(field));
    let has_repeats = FxHashSet::from_iter(&ids).len() < ids.len();
    if has_repeats {
        // The count may start again, as for each contour.
        suspect_if(has_fractions && run > 2 && ids[run] == ids[0])
    } else if counts_up && has_fractions {
        Numbering::Yes
    } else {
        let rises_for_long = ids.len() >= 8 && ids.is_sorted();
        suspect_if(counts_up || has_fractions || rises_for_long)
    }
}

/// Whether the points are a raster: the column `along` runs while `across` stands still, and starts
/// again just when `across` moves.
///
/// A raster's first line may be longer than the sample, so this reads on to its end.
fn is_raster(layout: &Layout<'_>, along: usize, across: usize) -> bool {
    let repeats = |row: &Record<'_>, column| row.field(column) == layout.sample[0].field(column);
    let starts_again = |row: &Record<'_>| (!repeats(row, across)).then(|| repeats(row, along));
    repeats(&layout.sample[1], across)
        && matches!(layout.data.clone().find(starts_again), Ok(Some(true)))
}
