//! The projection of a coordinate system, in a form that all dialects of WKT share.

use super::agreement::{Agreement, is_near, normalised};
use super::tree::{Node, unit};

/// The projections whose parameters every dialect gives alike, by words in their names. The first
/// that fits counts.
const FAMILIES: &[&[&str]] = &[
    &["pseudomercator", "auxiliarysphere"],
    &["transversemercator", "gausskruger"],
    &["conformalconic", "conicconformal"],
    &["albers"],
    &["azimuthalequalarea"],
    &["doublestereographic", "obliquestereographic"],
    &["cassini"],
    &["polyconic"],
    &["mercator1sp", "mercator2sp", "mercatorvariant"],
];

/// A method and its parameters. Lengths are in metres, and angles in degrees.
pub(super) struct Projection {
    /// Its name, [`normalised`], and its place among the [`FAMILIES`].
    method: String,
    family: Option<usize>,
    unit: f64,
    false_origin: [f64; 2],
    longitude: f64,
    scale: f64,
    /// The latitudes and other angles that are not 0, without their names, since dialects repeat
    /// one under several.
    latitudes: Vec<f64>,
}

impl Projection {
    pub(super) fn of(system: &Node<'_>, geographic: &Node<'_>) -> Option<Self> {
        let conversion = system.child(&["CONVERSION"]).unwrap_or(system);
        let mut method = normalised(conversion.child(&["PROJECTION", "METHOD"])?.name()?);
        // The first version of WKT has no name for the method of web maps.
        let name = system.name().map(normalised).unwrap_or_default();
        if name.contains("pseudomercator") {
            method = "pseudomercator".into();
        }
        let fits = |words: &&[&str]| words.iter().any(|word| method.contains(word));

        let mut projection = Self {
            family: FAMILIES.iter().position(fits),
            method,
            unit: unit(system)?,
            false_origin: [0.0; 2],
            longitude: 0.0,
            scale: 1.0,
            latitudes: Vec::new(),
        };

        let radians = unit(geographic).unwrap_or(1f64.to_radians());
        for child in &conversion.children {
            if child.is(&["PARAMETER"]) {
                projection.add_parameter(child, radians)?;
            }
        }
        Some(projection)
    }

    /// Stores `parameter` by the words in its name. An angle without a unit of its own is in a unit
    /// of so many `radians`. Fails if the parameter is malformed.
    fn add_parameter(&mut self, parameter: &Node<'_>, radians: f64) -> Option<()> {
        let name = normalised(parameter.name()?);
        let value = parameter.number(1)?;
        let length = value * unit(parameter).unwrap_or(self.unit);
        let angle = (value * unit(parameter).unwrap_or(radians)).to_degrees();

        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has(&["easting"]) {
            self.false_origin[0] = length;
        } else if has(&["northing"]) {
            self.false_origin[1] = length;
        } else if has(&["xscale", "yscale"]) {
            // These are Esri's signs of the axes of a Krovak projection. They are not needed, since
            // the rotation tells its variants apart.
        } else if has(&["scale", "scaling"]) {
            self.scale = value;
        } else if has(&["longitude", "meridian"]) {
            self.longitude = angle;
        } else if has(&["latitude", "parallel", "azimuth", "angle", "rotation"]) && angle != 0.0 {
            self.latitudes.push(angle);
        }
        Some(())
    }

    pub(super) fn agreement(&self, other: &Self) -> Agreement {
        /// Writers round to about nine digits. The two kinds of foot differ in the sixth.
        const ROUNDING: f64 = 1e-7;

        let agree = |a: f64, b: f64| is_near(a, b, ROUNDING);
        let is_within = |a: &Self, b: &Self| {
            a.latitudes
                .iter()
                .all(|&x| b.latitudes.iter().any(|&y| agree(x, y)))
        };
        let origins_agree = (0..2).all(|k| agree(self.false_origin[k], other.false_origin[k]));
        let longitudes = [self, other].map(|projection| projection.longitude.rem_euclid(360.0));
        let numbers_agree = origins_agree
            && agree(longitudes[0], longitudes[1])
            && agree(self.scale, other.scale)
            && is_within(self, other)
            && is_within(other, self);

        if !agree(self.unit, other.unit) {
            return Agreement::Different;
        }
        if self.method == other.method || (self.family.is_some() && self.family == other.family) {
            return if numbers_agree {
                Agreement::Same
            } else {
                Agreement::Different
            };
        }

        match (self.family, other.family) {
            (Some(_), Some(_)) => Agreement::Different,
            // A rare method may have two names, and other parameters under each.
            (None, None) => Agreement::Unsure,
            // One dialect may give a variant the name of its family, but it keeps the false origin.
            _ if origins_agree => Agreement::Unsure,
            _ => Agreement::Different,
        }
    }
}
