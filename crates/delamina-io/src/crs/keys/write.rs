//! The keys of a raster that is written.

use super::{
    GEOGRAPHIC, MODEL, PROJECTED, PROJECTED_CITATION, RASTER_TYPE, TEXTS, USER_DEFINED, VERTICAL,
    WKT_PREFIX,
};
use crate::Crs;
use crate::crs::code::{Code, epsg_wkt};
use crate::crs::definition::Definition;
use crate::crs::tree;

/// What [`Keys`](super::Keys) reads.
pub(crate) struct KeyTables {
    pub(crate) directory: Vec<u16>,
    /// Empty if no key has a text.
    pub(crate) texts: String,
}

impl KeyTables {
    /// The keys for a raster in `crs` whose coordinates are those of its pixels' corners, unless
    /// keys cannot name that system.
    pub(crate) fn new(crs: &Crs) -> Option<Self> {
        let mut texts = String::new();
        let mut entries = vec![[RASTER_TYPE, 0, 1, 1]];
        if let Some(codes) = Definition::of(crs.as_str())
            .whole_code
            .as_ref()
            .and_then(codes)
        {
            entries.extend(codes.into_iter().map(|(key, value)| [key, 0, 1, value]));
        } else {
            let wkt = crs.spelt_out();
            tree::parse(&wkt)?;
            // TIFF's texts are ASCII, and a bar ends each. Only names can have other characters.
            let plain = |c: char| {
                if c.is_ascii() && !c.is_ascii_control() && c != '|' {
                    c
                } else {
                    ' '
                }
            };
            texts = format!(
                "{WKT_PREFIX}{}|",
                wkt.chars().map(plain).collect::<String>()
            );
            entries.extend([
                [MODEL, 0, 1, USER_DEFINED],
                [PROJECTED_CITATION, TEXTS, texts.len().try_into().ok()?, 0],
            ]);
        }
        entries.sort_unstable();
        // Readers heed a system of heights only from revision 1.1 on.
        let revision = entries.iter().any(|entry| entry[0] == VERTICAL).into();
        entries.insert(0, [1, 1, revision, entries.len() as u16]);
        Some(Self {
            directory: entries.into_flattened(),
            texts,
        })
    }
}

/// The keys and the values for `code`, if it is EPSG's and of a kind that they hold.
fn codes(code: &Code) -> Option<Vec<(u16, u16)>> {
    let number = |text: &str| {
        text.parse()
            .ok()
            .filter(|&number| number < USER_DEFINED && code.authority == "EPSG")
    };
    let horizontal = number(&code.horizontal)?;
    let roots = epsg_wkt(&code.horizontal)
        .and_then(tree::parse)
        .unwrap_or_default();
    let mut keys = match roots.first() {
        Some(root) if root.is(&["PROJCRS"]) => vec![(MODEL, 1), (PROJECTED, horizontal)],
        Some(root) if root.is(&["GEOGCRS"]) => vec![(MODEL, 2), (GEOGRAPHIC, horizontal)],
        // One code for places and heights together is written as its two parts.
        Some(root) if root.is(&["COMPOUNDCRS"]) => {
            let mut parts = root
                .children
                .iter()
                .filter_map(crate::crs::definition::code_of);
            return codes(&parts.next()?.with_heights(parts.next()?)?);
        }
        _ => return None,
    };
    if let Some(heights) = &code.vertical {
        keys.push((VERTICAL, number(heights)?));
    }
    Some(keys)
}
