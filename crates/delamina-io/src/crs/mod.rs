//! Coordinate systems, which pass from inputs to outputs as the text that named them.
//!
//! Nothing is reprojected, so PROJ is not needed, and no other crate reads all three dialects of
//! WKT to compare them.

mod agreement;
mod code;
pub(crate) mod common;
mod definition;
pub(crate) mod keys;
mod projection;
mod tree;

use std::fmt;

use self::code::Code;
use self::definition::Definition;
use crate::base::error::Result;
use crate::bytes::input::Input;
use crate::bytes::text;

/// A coordinate reference system. x is east and y is north, whatever order the system gives its
/// axes.
///
/// ```
/// use delamina_io::Crs;
///
/// let crs = Crs::new("urn:ogc:def:crs:EPSG::25832").unwrap();
/// assert_eq!(crs.as_str(), "EPSG:25832");
/// assert_eq!(Crs::new("somewhere"), None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crs {
    text: String,
    /// Whether it is only what RFC 7946 takes a GeoJSON file to mean that names none.
    is_implied: bool,
}

impl Crs {
    /// The system that `text` names, if that is a code such as `EPSG:25832` or `EPSG:25832+7837`,
    /// the URN or URL of one, WKT, or a PROJ string.
    pub fn new(text: &str) -> Option<Self> {
        let crs = Self::verbatim(text)?;
        let is_known =
            Code::parse(text).is_some() || tree::parse(text).is_some() || text.contains("+proj=");
        is_known.then_some(crs)
    }

    /// A code, such as `EPSG:25832`, or else the text as it was given.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The system that a file names by `text`, unless that is empty. Text that is not understood
    /// here is kept, since the next program may understand it.
    #[doc(hidden)]
    pub fn verbatim(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\''));
        if text.is_empty() {
            return None;
        }
        let text = match Code::parse(text) {
            Some(code) => code.to_string(),
            None => text.to_owned(),
        };
        Some(Self {
            text,
            is_implied: false,
        })
    }

    /// The system of a spatial reference identifier of PostGIS. 0 and -1 stand for none.
    pub(crate) fn of_srid(srid: i64) -> Option<Self> {
        if srid <= 0 {
            return None;
        }
        let is_esri = matches!(srid, 37_001..=37_260 | 53_001..=54_099 | 102_001..=104_999);
        let authority = if is_esri { "ESRI" } else { "EPSG" };
        Self::verbatim(&format!("{authority}:{srid}"))
    }

    /// Longitude and latitude in WGS 84, for a GeoJSON file that names no system.
    pub(crate) fn implied() -> Self {
        Self {
            text: "EPSG:4326".into(),
            is_implied: true,
        }
    }

    /// The system in the `.prj` file beside `input`.
    pub(crate) fn beside(input: Input<'_>) -> Result<Option<Self>> {
        let file = input.sibling("prj")?;
        Ok(file.and_then(|file| Self::verbatim(&text::decode(&file.bytes))))
    }

    /// Whether a file or a user named it. An implied system is not relied on, since many GeoJSON
    /// files that name none are not in degrees.
    #[doc(hidden)]
    pub fn is_declared(&self) -> bool {
        !self.is_implied
    }

    /// Its name in the member `crs` of GeoJSON. GDAL also takes WKT there.
    pub(crate) fn geojson_name(&self) -> String {
        let code = Code::parse(&self.text).or_else(|| Definition::of(&self.text).whole_code);
        match code {
            Some(code) => code.urn(),
            None => self.text.clone(),
        }
    }

    /// Its authority and number, if it is a single code.
    pub(crate) fn single_code(&self) -> Option<(String, i32)> {
        let code = Code::parse(&self.text).filter(|code| code.vertical.is_none())?;
        Some((code.authority, code.horizontal.parse().ok()?))
    }

    /// The text for a format that takes a single code or WKT, and so no pair of codes.
    pub(crate) fn spelt_out(&self) -> String {
        Code::parse(&self.text)
            .and_then(|code| code.compound_wkt())
            .unwrap_or_else(|| self.text.clone())
    }
}

/// The code, or the name within the WKT.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let roots = tree::parse(&self.text).unwrap_or_default();
        let name = roots.first().and_then(|root| root.name());
        let name = name.unwrap_or(&self.text);
        f.write_str(&name[..name.floor_char_boundary(200)])
    }
}

/// Whether each of these points could be a longitude and a latitude. Some maps run from 0 to 360.
pub(crate) fn may_be_degrees(coordinates: &[f64], dimension: usize) -> bool {
    /// Rounding takes some maps of the world just past the poles.
    const POLE: f64 = 90.001;

    coordinates
        .chunks(dimension)
        .all(|point| point[0].abs() <= 4.0 * POLE && point[1].abs() <= POLE)
}
