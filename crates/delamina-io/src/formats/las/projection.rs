//! The coordinate system of a LAS file, which is given as WKT or as GeoTIFF keys.

use super::header::{Record, USER_OF_PROJECTION};
use crate::Crs;
use crate::bytes::{array, text};
use crate::crs::keys::{DIRECTORY, Keys, NUMBERS, TEXTS};

/// The id of the record that holds WKT.
const WKT: u16 = 2112;

/// The system in the form that the header prefers, or failing that in the other. What is declared
/// and not carried gets a warning.
pub(super) fn read(
    records: &[Record],
    prefers_wkt: bool,
    warnings: &mut Vec<String>,
) -> Option<Crs> {
    // An extended record comes last, and replaces a plain one.
    let find = |id: u16| {
        records
            .iter()
            .rfind(|record| record.is(USER_OF_PROJECTION, id.into()))
            .map(|record| &record.data[..])
    };

    let text = find(WKT).map(|data| text::decode(text::before_zero(data)));
    let from_text = text.and_then(|text| Crs::verbatim(&text));
    if prefers_wkt && from_text.is_some() {
        return from_text;
    }
    let Some(directory) = find(DIRECTORY) else {
        return from_text;
    };

    let keys = Keys {
        directory: &array::decoded(directory, u16::from_le_bytes),
        numbers: &array::decoded(find(NUMBERS).unwrap_or_default(), f64::from_le_bytes),
        texts: find(TEXTS).unwrap_or_default(),
    };
    let (crs, lost) = keys.crs();

    // The file's own text says more than one that is put together from keys.
    let is_coded = crs
        .as_ref()
        .is_some_and(|crs| crs.as_str().starts_with("EPSG:"));
    if from_text.is_some() && (!is_coded || lost.is_some()) {
        return from_text;
    }
    warnings.extend(lost);
    crs
}
