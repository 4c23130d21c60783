//! The coordinate system that keys name: by codes, by WKT in a citation, or part by part.

use super::{
    CITATION, GEOGRAPHIC, Keys, MODEL, PROJECTED, PROJECTED_CITATION, PROJECTED_UNIT, USER_DEFINED,
    VERTICAL, VERTICAL_UNIT, WKT_PREFIX,
};
use crate::Crs;
use crate::crs::{code, tree};

impl Keys<'_> {
    /// The system, and a warning if the keys declare something that cannot be carried.
    pub(crate) fn crs(&self) -> (Option<Crs>, Option<String>) {
        let horizontal = self.horizontal();
        let vertical = self.vertical();
        if let Ok(Some(code)) = horizontal {
            return match vertical {
                Ok(Some(heights)) => (Crs::new(&format!("EPSG:{code}+{heights}")), None),
                _ => (Crs::new(&format!("EPSG:{code}")), vertical.err()),
            };
        }

        if let Some(cited) = self.cited() {
            return (Some(cited), None);
        }

        let Err(warning) = horizontal else {
            return (None, None);
        };
        let Some(wkt) = self.defined_wkt() else {
            return (None, Some(warning));
        };
        let has_heights = vertical != Ok(None);
        let warning =
            "the system of its heights is not carried, since that of its places has no EPSG code";
        (Crs::new(&wkt), has_heights.then(|| warning.to_owned()))
    }

    /// The system whose WKT stands in a citation.
    fn cited(&self) -> Option<Crs> {
        [PROJECTED_CITATION, CITATION]
            .into_iter()
            .filter_map(|key| self.text(key))
            .find_map(|text| Crs::new(text.strip_prefix(WKT_PREFIX)?))
    }

    /// The EPSG code of x and y, or why there is none to carry.
    fn horizontal(&self) -> Result<Option<u16>, String> {
        const NO_CODE: &str =
            "its coordinate system has no EPSG code and no WKT, and is not carried";

        if self.code(MODEL) == Some(USER_DEFINED) && self.text(PROJECTED_CITATION).is_some() {
            return Err(NO_CODE.into());
        }

        let is_projected = self.is_projected();
        match self.code(if is_projected { PROJECTED } else { GEOGRAPHIC }) {
            None if !is_projected => Ok(None),
            None | Some(USER_DEFINED..) => Err(NO_CODE.into()),
            Some(code) if is_projected && self.overrides_unit(PROJECTED_UNIT, code) => Err(
                format!("its coordinate system is EPSG:{code} in another unit, and is not carried"),
            ),
            code => Ok(code),
        }
    }

    /// The EPSG code of z, or why there is none to carry. Old writers put the code of a datum here,
    /// which names no system.
    fn vertical(&self) -> Result<Option<u16>, String> {
        match self.code(VERTICAL) {
            Some(code) if !is_vertical(code) || self.overrides_unit(VERTICAL_UNIT, code) => {
                Err(format!(
                    "the system of its heights, key {code}, is none of EPSG's in that unit, and \
                     is not carried"
                ))
            }
            code => Ok(code),
        }
    }

    /// Whether `key` gives another unit than the system of this `code` has.
    fn overrides_unit(&self, key: u16, code: u16) -> bool {
        self.unit(key)
            .zip(unit_of(code))
            .is_some_and(|((_, metres), own)| (own - metres).abs() > 1e-9)
    }
}

/// Whether this EPSG code is that of a system of heights, as far as is known.
fn is_vertical(code: u16) -> bool {
    /// Where most of them are, for a build without the definitions.
    const USUAL: std::ops::RangeInclusive<u16> = 5600..=5799;

    code::epsg_wkt(&code.to_string())
        .map_or(USUAL.contains(&code), |wkt| wkt.starts_with("VERTCRS"))
}

/// The length in metres of the unit of the system with this EPSG code.
fn unit_of(code: u16) -> Option<f64> {
    let roots = tree::parse(code::epsg_wkt(&code.to_string())?)?;
    tree::unit(roots.first()?)
}
