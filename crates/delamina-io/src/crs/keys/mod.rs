//! GeoTIFF's keys, by which TIFF and LAS files name a coordinate system.
//!
//! A key has a code of EPSG, or says that further keys define the system. Programs that cannot
//! express a system in keys put its WKT in a citation, after a prefix that Esri chose.

mod defined;
mod read;
mod write;

pub(crate) use self::write::KeyTables;
use crate::bytes::text;

/// The tags or records that hold the directory, the numbers and the texts.
pub(crate) const DIRECTORY: u16 = 34735;
pub(crate) const NUMBERS: u16 = 34736;
pub(crate) const TEXTS: u16 = 34737;

/// The ids of keys.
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
/// The values of [`MODEL`].
const PROJECTED_MODEL: u16 = 1;
const GEOGRAPHIC_MODEL: u16 = 2;
/// The values of [`RASTER_TYPE`]: a pixel is an area, or a point at its centre.
const PIXEL_IS_AREA: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;
/// In the place of a table, this says that the value stands in the directory itself.
const INLINE: u16 = 0;

/// What stands before the WKT in a citation.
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
    /// Whether the coordinates of a raster are those of its pixels' centres, and not of their
    /// corners.
    pub(crate) fn is_of_points(&self) -> bool {
        self.code(RASTER_TYPE) == Some(PIXEL_IS_POINT)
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
        let [_, value] = self.entry(key, INLINE)?;
        (value != 0).then_some(value as u16)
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
        let text = text::decode(bytes);
        Some(text.trim_end_matches(['|', '\0']).to_owned())
    }

    /// Whether the system is projected. One that is also names the geographic system that it is
    /// based on.
    fn is_projected(&self) -> bool {
        match self.code(MODEL) {
            Some(model) => model == PROJECTED_MODEL,
            None => self.code(PROJECTED).is_some(),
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
}
