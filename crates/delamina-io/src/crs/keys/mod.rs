//! GeoTIFF's keys, by which TIFF and LAS files name a coordinate system.
//!
//! A key has a code of EPSG, or says that further keys define the system. Programs that cannot
//! express a system in keys put its WKT in a citation, after a prefix that Esri chose.

mod defined;
mod write;

pub(crate) use self::write::KeyTables;
use super::Crs;
use crate::bytes::text;

/// The tags or records that hold the directory, the numbers and the texts.
pub(crate) const DIRECTORY: u16 = 34735;
pub(crate) const NUMBERS: u16 = 34736;
pub(crate) const TEXTS: u16 = 34737;

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
const GEOGRAPHIC: u16 = 2048;
const PROJECTED: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const PROJECTED_UNIT: u16 = 3076;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

/// The value that says that no code applies.
const USER_DEFINED: u16 = 32767;
const WKT_PREFIX: &str = "ESRI PE String = ";

/// The keys of a file.
pub(crate) struct Keys<'a> {
    /// Four numbers for its header, and four for each key: its id, the table of its value, a count
    /// and a position.
    pub(crate) directory: &'a [u16],
    pub(crate) numbers: &'a [f64],
    pub(crate) texts: &'a [u8],
}

impl Keys<'_> {
    /// The system, and in words what is declared and cannot be carried.
    pub(crate) fn crs(&self) -> (Option<Crs>, Option<String>) {
        let mut citations = [PROJECTED_CITATION, CITATION]
            .into_iter()
            .filter_map(|key| self.text(key));
        let cited = citations.find_map(|text| Crs::new(text.strip_prefix(WKT_PREFIX)?));
        match (self.horizontal(), self.vertical()) {
            (Ok(Some(code)), Ok(Some(heights))) => {
                (Crs::new(&format!("EPSG:{code}+{heights}")), None)
            }
            (Ok(Some(code)), heights) => (Crs::new(&format!("EPSG:{code}")), heights.err()),
            _ if cited.is_some() => (cited, None),
            (Ok(None), _) => (None, None),
            (Err(lost), heights) => match self.defined_wkt() {
                Some(wkt) => {
                    let lost = "the system of its heights is not carried, since that of its places has no EPSG code";
                    (
                        Crs::new(&wkt),
                        (heights != Ok(None)).then(|| lost.to_owned()),
                    )
                }
                None => (None, Some(lost)),
            },
        }
    }

    /// Whether the coordinates of a raster are those of its pixels' centres, and not of their
    /// corners.
    pub(crate) fn is_of_points(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    /// The count and the position of `key`, if its value is in this `table`.
    fn entry(&self, key: u16, table: u16) -> Option<[usize; 2]> {
        let mut entries = self.directory.as_chunks::<4>().0.iter().skip(1);
        let &[_, _, count, at] = entries.find(|entry| entry[0] == key && entry[1] == table)?;
        Some([count.into(), at.into()])
    }

    /// The value of `key`, if it stands in the directory itself and is not 0, which means
    /// "undefined".
    fn code(&self, key: u16) -> Option<u16> {
        self.entry(key, 0)
            .map(|[_, value]| value as u16)
            .filter(|&value| value != 0)
    }

    fn numbers(&self, key: u16) -> Option<&[f64]> {
        let [count, at] = self.entry(key, NUMBERS)?;
        self.numbers
            .get(at..at + count)
            .filter(|numbers| numbers.iter().all(|x| x.is_finite()))
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers(key)?.first().copied()
    }

    fn text(&self, key: u16) -> Option<String> {
        let [count, at] = self.entry(key, TEXTS)?;
        let bytes = self.texts.get(at..(at + count).min(self.texts.len()))?;
        Some(text::decode(bytes).trim_end_matches(['|', '\0']).to_owned())
    }

    /// A projected system also names the geographic one that it is based on.
    fn is_projected(&self) -> bool {
        self.code(MODEL)
            .map_or(self.code(PROJECTED).is_some(), |model| model == 1)
    }

    /// The EPSG code of x and y, or why there is none to carry.
    fn horizontal(&self) -> Result<Option<u16>, String> {
        let is_projected = self.is_projected();
        let is_cited =
            self.code(MODEL) == Some(USER_DEFINED) && self.text(PROJECTED_CITATION).is_some();
        match self
            .code(if is_projected { PROJECTED } else { GEOGRAPHIC })
            .filter(|_| !is_cited)
        {
            None if !is_projected && !is_cited => Ok(None),
            None | Some(USER_DEFINED..) => {
                Err("its coordinate system has no EPSG code and no WKT, and is not carried".into())
            }
            Some(code) if is_projected && self.overrides_unit(PROJECTED_UNIT, code) => Err(
                format!("its coordinate system is EPSG:{code} in another unit, and is not carried"),
            ),
            code => Ok(code),
        }
    }

    /// Likewise for z. Old writers put the code of a datum here, which names no system.
    fn vertical(&self) -> Result<Option<u16>, String> {
        match self.code(VERTICAL) {
            Some(code) if !super::is_vertical(code) || self.overrides_unit(VERTICAL_UNIT, code) => {
                Err(format!(
                    "the system of its heights, key {code}, is none of EPSG's in that unit, and is not carried"
                ))
            }
            code => Ok(code),
        }
    }

    /// The name of the unit of length that `key` gives, and its length in metres.
    fn unit(&self, key: u16) -> Option<(&'static str, f64)> {
        match self.code(key)? {
            9001 => Some(("metre", 1.0)),
            9002 => Some(("foot", 0.3048)),
            9003 => Some(("US survey foot", 1200.0 / 3937.0)),
            _ => None,
        }
    }

    /// Whether `key` gives another unit than the system of this `code` has.
    fn overrides_unit(&self, key: u16, code: u16) -> bool {
        self.unit(key)
            .zip(super::unit_of(code))
            .is_some_and(|((_, metres), own)| (own - metres).abs() > 1e-9)
    }
}
