//! Coordinate systems, which pass from inputs to outputs as the text that named them.
//!
//! Nothing is reprojected, so PROJ is not needed, and no other crate reads all three dialects of
//! WKT to compare them.

mod code;
pub(crate) mod common;
mod definition;
pub(crate) mod keys;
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

    /// Whatever a file says, unless that is nothing. What we do not understand, the next program
    /// may.
    #[doc(hidden)]
    pub fn verbatim(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\''));
        let text = Code::parse(text).map_or_else(|| text.to_owned(), |code| code.to_string());
        (!text.is_empty()).then_some(Self {
            text,
            is_implied: false,
        })
    }

    /// The system of a spatial reference identifier of PostGIS. 0 and -1 stand for none.
    pub(crate) fn of_srid(srid: i64) -> Option<Self> {
        let is_esri = matches!(srid, 37_001..=37_260 | 53_001..=54_099 | 102_001..=104_999);
        let authority = if is_esri { "ESRI" } else { "EPSG" };
        Self::verbatim(&format!("{authority}:{srid}")).filter(|_| srid > 0)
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
        Ok(input
            .sibling("prj")?
            .and_then(|file| Self::verbatim(&text::decode(&file.bytes))))
    }

    /// Whether a file named it. Many GeoJSON files that name none are not in degrees, so no more is
    /// made of that.
    #[doc(hidden)]
    pub fn is_declared(&self) -> bool {
        !self.is_implied
    }

    /// Its name in the member `crs` of GeoJSON. GDAL also takes WKT there.
    pub(crate) fn geojson_name(&self) -> String {
        let code = Code::parse(&self.text).or_else(|| Definition::of(&self.text).whole_code);
        code.map_or_else(|| self.text.clone(), |code| code.urn())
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
        let name =
            tree::parse(&self.text).and_then(|roots| Some(roots.first()?.name()?.to_owned()));
        let name = name.unwrap_or_else(|| self.text.clone());
        f.write_str(&name[..name.floor_char_boundary(200)])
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
    definition::unit(tree::parse(code::epsg_wkt(&code.to_string())?)?.first()?)
}

/// Whether each of these points could be a longitude and a latitude. Some maps run from 0 to 360.
pub(crate) fn may_be_degrees(coordinates: &[f64], dimension: usize) -> bool {
    /// Rounding takes some maps of the world just past the poles.
    const POLE: f64 = 90.001;

    coordinates
        .chunks(dimension)
        .all(|point| point[0].abs() <= 4.0 * POLE && point[1].abs() <= POLE)
}
