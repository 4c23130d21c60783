//! The keys of a raster that is written.

use super::{
    GEOGRAPHIC, GEOGRAPHIC_MODEL, INLINE, MODEL, PIXEL_IS_AREA, PROJECTED, PROJECTED_CITATION,
    PROJECTED_MODEL, RASTER_TYPE, TEXTS, USER_DEFINED, VERTICAL, WKT_PREFIX,
};
use crate::Crs;
use crate::crs::code::{Code, epsg_wkt};
use crate::crs::definition::{Definition, code_of};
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
        let mut entries = vec![inline(RASTER_TYPE, PIXEL_IS_AREA)];
        let code = Definition::of(crs.as_str()).whole_code;
        if let Some(coded) = code.as_ref().and_then(entries_of_code) {
            entries.extend(coded);
        } else {
            texts = citation(crs)?;
            let length = texts.len().try_into().ok()?;
            entries.push(inline(MODEL, USER_DEFINED));
            entries.push([PROJECTED_CITATION, TEXTS, length, 0]);
        }
        entries.sort_unstable();

        // The header has the version, the revision and the number of keys. Readers heed a system of
        // heights only from revision 1.1 on.
        let has_heights = entries.iter().any(|&[key, ..]| key == VERTICAL);
        entries.insert(0, [1, 1, has_heights.into(), entries.len() as u16]);
        Some(Self {
            directory: entries.into_flattened(),
            texts,
        })
    }
}

/// The entry of a `key` whose `value` stands in the directory itself.
fn inline(key: u16, value: u16) -> [u16; 4] {
    [key, INLINE, 1, value]
}

/// The text of a citation that holds `crs`, if that can be given as WKT.
fn citation(crs: &Crs) -> Option<String> {
    let wkt = crs.spelt_out();
    tree::parse(&wkt)?;

    // TIFF's texts are ASCII, and a bar ends each. Only names can have other characters.
    let is_forbidden = |c: char| !c.is_ascii() || c.is_ascii_control() || c == '|';
    Some(format!("{WKT_PREFIX}{}|", wkt.replace(is_forbidden, " ")))
}

/// The entries for `code`, if it is EPSG's and of a kind that keys hold.
fn entries_of_code(code: &Code) -> Option<Vec<[u16; 4]>> {
    if code.authority != "EPSG" {
        return None;
    }
    let number = |text: &str| text.parse().ok().filter(|&number| number < USER_DEFINED);
    let horizontal = number(&code.horizontal)?;
    let roots = tree::parse(epsg_wkt(&code.horizontal)?)?;
    let root = roots.first()?;

    let (model, key) = match root.keyword.as_str() {
        "PROJCRS" => (PROJECTED_MODEL, PROJECTED),
        "GEOGCRS" => (GEOGRAPHIC_MODEL, GEOGRAPHIC),
        // One code for places and heights together is written as its two parts.
        "COMPOUNDCRS" => {
            let mut parts = root.children.iter().filter_map(code_of);
            return entries_of_code(&parts.next()?.with_heights(parts.next()?)?);
        }
        _ => return None,
    };

    let mut entries = vec![inline(MODEL, model), inline(key, horizontal)];
    if let Some(heights) = &code.vertical {
        entries.push(inline(VERTICAL, number(heights)?));
    }
    Some(entries)
}
