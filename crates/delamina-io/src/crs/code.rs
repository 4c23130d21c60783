//! Coordinate systems that are named by an authority's code.

use std::fmt;

/// As in `EPSG:25832+7837`, where the second code is that of the heights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Code {
    pub(super) authority: String,
    pub(super) horizontal: String,
    pub(super) vertical: Option<String>,
}

impl Code {
    /// The system with this `code` of this `authority`, if both are well formed. Well-known aliases
    /// become EPSG's codes.
    pub(super) fn new(authority: &str, code: &str) -> Option<Self> {
        let is_word = |word: &str| {
            !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let authority = authority.to_ascii_uppercase();
        // The axes are always east and north here, so OGC's systems are EPSG's.
        let (authority, code) = match (authority.as_str(), code.to_ascii_uppercase().as_str()) {
            ("OGC", "CRS84") | ("CRS", "84") => ("EPSG", "4326"),
            ("OGC", "CRS84H") => ("EPSG", "4979"),
            ("OGC", "CRS83") => ("EPSG", "4269"),
            ("OGC", "CRS27") => ("EPSG", "4267"),
            ("EPSG", "900913") | ("ESRI", "102100") => ("EPSG", "3857"),
            ("EPSG" | "ESRI", number) if number.parse::<u32>().is_err() => return None,
            (authority, _) => (authority, code),
        };

        let own = Self {
            authority: authority.into(),
            horizontal: code.into(),
            vertical: None,
        };
        (is_word(authority) && is_word(code)).then_some(own)
    }

    /// Reads the short form, a URN, or a URL of the OGC.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();

        // urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837
        if let Some(parts) = text.strip_prefix("urn:ogc:def:crs,") {
            let (horizontal, vertical) = parts.split_once(',')?;
            return Self::of_path(horizontal, ':')?.with_heights(Self::of_path(vertical, ':')?);
        }

        // urn:ogc:def:crs:EPSG::25832
        if text.starts_with("urn:")
            && let Some((_, path)) = text.split_once(":def:")
        {
            return Self::of_path(path, ':');
        }
        // http://www.opengis.net/def/crs/EPSG/0/25832
        if text.starts_with("http")
            && let Some((_, path)) = text.split_once("://www.opengis.net/def/")
        {
            return Self::of_path(path, '/');
        }

        // EPSG:25832, EPSG:25832+7837 or EPSG:25832+EPSG:7837
        let (authority, codes) = text.split_once(':')?;
        let Some((horizontal, vertical)) = codes.split_once('+') else {
            return Self::new(authority, codes);
        };
        let (other, vertical) = vertical.split_once(':').unwrap_or((authority, vertical));
        Self::new(authority, horizontal)?.with_heights(Self::new(other, vertical)?)
    }

    /// Reads `crs`, the authority, a version that may be left out, and the code.
    fn of_path(path: &str, separator: char) -> Option<Self> {
        match path.split(separator).collect::<Vec<_>>()[..] {
            ["crs", authority, code] | ["crs", authority, _, code] => Self::new(authority, code),
            _ => None,
        }
    }

    /// This system together with that of the `heights`, if both are of one authority.
    pub(super) fn with_heights(self, heights: Self) -> Option<Self> {
        (self.authority == heights.authority).then_some(Self {
            vertical: Some(heights.horizontal),
            ..self
        })
    }

    pub(super) fn urn(&self) -> String {
        let Self {
            authority,
            horizontal,
            vertical,
        } = self;
        match vertical {
            Some(vertical) => {
                format!("urn:ogc:def:crs,crs:{authority}::{horizontal},crs:{authority}::{vertical}")
            }
            // EPSG's own name for it would put the latitude first.
            None if self.to_string() == "EPSG:4326" => "urn:ogc:def:crs:OGC:1.3:CRS84".into(),
            None => format!("urn:ogc:def:crs:{authority}::{horizontal}"),
        }
    }

    /// The definition of `code`, which is the horizontal or the vertical code of this system.
    pub(super) fn wkt_of(&self, code: &str) -> Option<&'static str> {
        if self.authority == "EPSG" {
            epsg_wkt(code)
        } else {
            None
        }
    }

    /// The definition of a pair of codes.
    pub(super) fn compound_wkt(&self) -> Option<String> {
        let vertical = self.wkt_of(self.vertical.as_ref()?)?;
        Some(format!(
            r#"COMPOUNDCRS["{self}",{},{vertical}]"#,
            self.wkt_of(&self.horizontal)?
        ))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.authority, self.horizontal)?;
        match &self.vertical {
            Some(vertical) => write!(f, "+{vertical}"),
            None => Ok(()),
        }
    }
}

#[cfg(feature = "epsg")]
pub(super) fn epsg_wkt(code: &str) -> Option<&'static str> {
    epsg_utils::epsg_to_wkt2(code.parse().ok()?).ok()
}

#[cfg(not(feature = "epsg"))]
pub(super) fn epsg_wkt(_: &str) -> Option<&'static str> {
    None
}
