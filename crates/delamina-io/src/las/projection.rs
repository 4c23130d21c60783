//! The coordinate system of a LAS file, which is given as WKT or as GeoTIFF keys.

use super::header::Record;
use crate::Crs;

const USER: &[u8] = b"LASF_Projection";
const WKT: u64 = 2112;
const KEY_DIRECTORY: u64 = 34735;

/// GeoTIFF's keys, and the value that says that no code applies.
const MODEL: u16 = 1024;
const GEOGRAPHIC: u16 = 2048;
const PROJECTED: u16 = 3072;
const PROJECTED_UNIT: u16 = 3076;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const USER_DEFINED: u16 = 32767;

/// The system that the header points to, or failing that the other. What is declared and not carried gets a warning.
pub(super) fn read(records: &[Record<'_>], prefers_wkt: bool, warnings: &mut Vec<String>) -> Option<Crs> {
    // An extended record comes last, and replaces a plain one.
    let find = |id| records.iter().rfind(|record| record.is(USER, id)).map(|record| record.data);
    let text =
        find(WKT).map(|data| crate::text::decode(data.split(|&byte| byte == 0).next().unwrap_or_default()));
    let from_text = text.and_then(|text| Crs::verbatim(&text));
    let Some(directory) = find(KEY_DIRECTORY).filter(|_| !(prefers_wkt && from_text.is_some())) else {
        return from_text;
    };

    let keys = Keys(directory);
    let (crs, lost) = match keys.horizontal() {
        Err(lost) => (None, Some(lost)),
        Ok(None) => (None, None),
        Ok(Some(code)) => match keys.vertical() {
            Ok(Some(heights)) => (Crs::new(&format!("EPSG:{code}+{heights}")), None),
            other => (Crs::new(&format!("EPSG:{code}")), other.err()),
        },
    };
    if from_text.is_some() && (crs.is_none() || lost.is_some()) {
        return from_text;
    }
    warnings.extend(lost);
    crs
}

/// A directory of keys: four numbers of 16 bits for its header, and four for each key.
struct Keys<'a>(&'a [u8]);

impl Keys<'_> {
    /// The value of `key`, if it stands in the directory itself and is not 0, which means "undefined".
    fn get(&self, key: u16) -> Option<u16> {
        let entries = self.0.as_chunks::<2>().0.as_chunks::<4>().0.iter().skip(1);
        entries
            .map(|entry| entry.map(u16::from_le_bytes))
            .find_map(|[id, location, _, value]| (id == key && location == 0 && value != 0).then_some(value))
    }

    /// The EPSG code of x and y, or why there is none to carry.
    fn horizontal(&self) -> Result<Option<u16>, String> {
        // A projected system also names the geographic one that it is based on.
        let is_projected = self.get(MODEL).map_or(self.get(PROJECTED).is_some(), |model| model == 1);
        match self.get(if is_projected { PROJECTED } else { GEOGRAPHIC }) {
            None if !is_projected => Ok(None),
            None | Some(USER_DEFINED..) => {
                Err("its coordinate system has no EPSG code and no WKT, and is not carried".into())
            }
            Some(code) if is_projected && self.overrides_unit(PROJECTED_UNIT, code) => {
                Err(format!("its coordinate system is EPSG:{code} in another unit, and is not carried"))
            }
            code => Ok(code),
        }
    }

    /// Likewise for z. Old writers put the code of a datum here, which names no system.
    fn vertical(&self) -> Result<Option<u16>, String> {
        match self.get(VERTICAL) {
            Some(code) if !crate::crs::is_vertical(code) || self.overrides_unit(VERTICAL_UNIT, code) => {
                Err(format!(
                    "the system of its heights, key {code}, is none of EPSG's in that unit, and is not carried"
                ))
            }
            code => Ok(code),
        }
    }

    /// Whether `key` gives another unit than the system of this `code` has.
    fn overrides_unit(&self, key: u16, code: u16) -> bool {
        let metres = match self.get(key) {
            Some(9001) => 1.0,
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            _ => return false,
        };
        crate::crs::unit_of(code).is_some_and(|own| (own - metres).abs() > 1e-9)
    }
}
