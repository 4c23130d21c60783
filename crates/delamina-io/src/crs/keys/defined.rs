//! A system that keys define part by part, as WKT of the first version.

use std::array::from_fn;
use std::fmt::Write;

use super::{
    CITATION, GEOGRAPHIC, Keys, PROJECTED, PROJECTED_CITATION, PROJECTED_UNIT, USER_DEFINED,
};
use crate::crs::code::epsg_wkt;
use crate::crs::tree;

const GEOGRAPHIC_CITATION: u16 = 2049;
const DATUM: u16 = 2050;
const ANGLE_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const UNIT_SIZE: u16 = 3077;

/// A parameter of a projection.
struct Parameter {
    /// Its name in WKT.
    name: &'static str,
    /// The keys that writers use for it.
    keys: &'static [u16],
}

impl Parameter {
    const fn new(name: &'static str, keys: &'static [u16]) -> Self {
        Self { name, keys }
    }
}

/// A projection in the terms of WKT.
struct Conversion {
    method: &'static str,
    /// The name and the value of each.
    parameters: Vec<(&'static str, f64)>,
}

/// The codes of the degree, as a value of [`ANGLE_UNIT`].
const DEGREE_CODES: [u16; 2] = [9102, 9122];

const LATITUDES: &[u16] = &[3081, 3085, 3089];
const LONGITUDES: &[u16] = &[3080, 3084, 3088, 3095];
const ORIGIN: Parameter = Parameter::new("latitude_of_origin", LATITUDES);
const MERIDIAN: Parameter = Parameter::new("central_meridian", LONGITUDES);
const CENTRE_LATITUDE: Parameter = Parameter::new("latitude_of_center", LATITUDES);
const CENTRE_LONGITUDE: Parameter = Parameter::new("longitude_of_center", LONGITUDES);
const FIRST_PARALLEL: Parameter = Parameter::new("standard_parallel_1", &[3078]);
const SECOND_PARALLEL: Parameter = Parameter::new("standard_parallel_2", &[3079]);
const SCALE: Parameter = Parameter::new("scale_factor", &[3092, 3093]);
const EASTING: Parameter = Parameter::new("false_easting", &[3082, 3086, 3090]);
const NORTHING: Parameter = Parameter::new("false_northing", &[3083, 3087, 3091]);

impl Keys<'_> {
    /// The horizontal system, unless a part of it is missing or is of a kind that is not known
    /// here.
    pub(super) fn defined_wkt(&self) -> Option<String> {
        let geographic = self.geographic()?;
        if !self.is_projected() {
            let is_user_defined = self.code(GEOGRAPHIC) == Some(USER_DEFINED);
            return is_user_defined.then_some(geographic);
        }
        if !matches!(self.code(PROJECTED), None | Some(USER_DEFINED)) {
            return None;
        }

        let (unit, metres) = match self.unit(PROJECTED_UNIT) {
            Some(unit) => unit,
            None => ("unknown", self.number(UNIT_SIZE)?),
        };
        let Conversion { method, parameters } =
            self.zone_of_utm(metres).or_else(|| self.projection())?;
        let citation = self.text(CITATION).or(self.text(PROJECTED_CITATION));
        let name = quotable(citation.as_deref().and_then(|text| text.split('|').next()));

        let mut wkt = format!(r#"PROJCS["{name}",{geographic},PROJECTION["{method}"]"#);
        for (name, value) in parameters {
            write!(wkt, r#",PARAMETER["{name}",{value}]"#).ok()?;
        }
        Some(format!(r#"{wkt},UNIT["{unit}",{metres}]]"#))
    }

    /// The geographic system, if its angles are in degrees.
    fn geographic(&self) -> Option<String> {
        if let Some(unit) = self.code(ANGLE_UNIT)
            && !DEGREE_CODES.contains(&unit)
        {
            return None;
        }

        match (self.code(GEOGRAPHIC), self.code(DATUM)) {
            (Some(code), _) if code != USER_DEFINED => geographic_of_code(code),
            // The older datums of EPSG are numbered as their geographic systems are, but 2000
            // higher.
            (_, Some(datum @ 6001..7000)) => geographic_of_code(datum - 2000),
            _ => self.geographic_of_ellipsoid(),
        }
    }

    /// A geographic system that has no code, from the numbers of its ellipsoid.
    fn geographic_of_ellipsoid(&self) -> Option<String> {
        // WKT takes the inverse of the flattening, with 0 for a sphere.
        let major = self.number(SEMI_MAJOR_AXIS)?;
        let from_minor = |minor: f64| {
            if minor < major {
                major / (major - minor)
            } else {
                0.0
            }
        };
        let flattening = match self.number(INVERSE_FLATTENING) {
            Some(flattening) => flattening,
            None => from_minor(self.number(SEMI_MINOR_AXIS)?),
        };

        // The citation reads as `GCS Name = ...|Datum = ...|`.
        let citation = self.text(GEOGRAPHIC_CITATION).unwrap_or_default();
        let cited = |part: &str| {
            let mut entries = citation.split('|');
            quotable(entries.find_map(|entry| entry.strip_prefix(part)?.strip_prefix(" = ")))
        };
        let [name, datum, ellipsoid, meridian] =
            ["GCS Name", "Datum", "Ellipsoid", "Primem"].map(cited);

        let shift = self.shift_to_wgs84().unwrap_or_default();
        let ellipsoid = format!(r#"SPHEROID["{ellipsoid}",{major},{flattening}]"#);
        let datum = format!(r#"DATUM["{datum}",{ellipsoid}{shift}]"#);
        let longitude = self.number(PRIME_MERIDIAN).unwrap_or(0.0);
        Some(format!(
            r#"GEOGCS["{name}",{datum},PRIMEM["{meridian}",{longitude}],{DEGREE}]"#
        ))
    }

    /// The node `TOWGS84`, after a comma. A shift of three numbers is padded to seven.
    fn shift_to_wgs84(&self) -> Option<String> {
        let shift = self.numbers(TO_WGS84)?;
        if !matches!(shift.len(), 3 | 7) {
            return None;
        }
        let seven: [String; 7] = from_fn(|k| shift.get(k).unwrap_or(&0.0).to_string());
        Some(format!(",TOWGS84[{}]", seven.join(",")))
    }

    /// The method and the parameters of a projection that has the code of a UTM zone, in a unit of
    /// so many `metres`.
    fn zone_of_utm(&self, metres: f64) -> Option<Conversion> {
        let (zone, northing) = match self.code(PROJECTION)? {
            code @ 16001..=16060 => (code - 16000, 0.0),
            code @ 16101..=16160 => (code - 16100, 1e7),
            _ => return None,
        };

        let parameters = vec![
            (ORIGIN.name, 0.0),
            (MERIDIAN.name, 6.0 * f64::from(zone) - 183.0),
            (SCALE.name, 0.9996),
            (EASTING.name, 5e5 / metres),
            (NORTHING.name, northing / metres),
        ];
        Some(Conversion {
            method: "Transverse_Mercator",
            parameters,
        })
    }

    /// The projection that the keys give by the number of its method, and by its parameters.
    fn projection(&self) -> Option<Conversion> {
        let value = |keys: &[u16]| keys.iter().find_map(|&key| self.number(key));
        let (method, own): (_, &[Parameter]) = match self.code(METHOD)? {
            1 => ("Transverse_Mercator", &[ORIGIN, MERIDIAN, SCALE]),
            7 if value(FIRST_PARALLEL.keys).is_some() => {
                ("Mercator_2SP", &[FIRST_PARALLEL, MERIDIAN])
            }
            7 => ("Mercator_1SP", &[MERIDIAN, SCALE]),
            8 => (
                "Lambert_Conformal_Conic_2SP",
                &[ORIGIN, MERIDIAN, FIRST_PARALLEL, SECOND_PARALLEL],
            ),
            9 => ("Lambert_Conformal_Conic_1SP", &[ORIGIN, MERIDIAN, SCALE]),
            10 => (
                "Lambert_Azimuthal_Equal_Area",
                &[CENTRE_LATITUDE, CENTRE_LONGITUDE],
            ),
            11 => (
                "Albers_Conic_Equal_Area",
                &[
                    CENTRE_LATITUDE,
                    CENTRE_LONGITUDE,
                    FIRST_PARALLEL,
                    SECOND_PARALLEL,
                ],
            ),
            12 => (
                "Azimuthal_Equidistant",
                &[CENTRE_LATITUDE, CENTRE_LONGITUDE],
            ),
            14 => ("Stereographic", &[ORIGIN, MERIDIAN, SCALE]),
            15 => ("Polar_Stereographic", &[ORIGIN, MERIDIAN, SCALE]),
            16 => ("Oblique_Stereographic", &[ORIGIN, MERIDIAN, SCALE]),
            17 => ("Equirectangular", &[ORIGIN, MERIDIAN, FIRST_PARALLEL]),
            18 => ("Cassini_Soldner", &[ORIGIN, MERIDIAN]),
            22 => ("Polyconic", &[ORIGIN, MERIDIAN]),
            24 => ("Sinusoidal", &[CENTRE_LONGITUDE]),
            _ => return None,
        };

        // Without a longitude the parameters are not there at all. Any other may be left at its
        // default.
        value(LONGITUDES)?;
        let mut parameters = Vec::new();
        for &Parameter { name, keys } in own.iter().chain(&[EASTING, NORTHING]) {
            let default = if name == SCALE.name { 1.0 } else { 0.0 };
            parameters.push((name, value(keys).unwrap_or(default)));
        }
        Some(Conversion { method, parameters })
    }
}

const DEGREE: &str = r#"UNIT["degree",0.0174532925199433]"#;

/// The geographic system with this EPSG code, if it counts from Greenwich.
fn geographic_of_code(code: u16) -> Option<String> {
    let roots = tree::parse(epsg_wkt(&code.to_string())?)?;
    let system = roots.first()?;
    let meridian = system.child(&["PRIMEM"]).and_then(|node| node.number(1));
    if meridian.is_some_and(|longitude| longitude != 0.0) {
        return None;
    }

    let datum = system.child(&["DATUM", "ENSEMBLE"])?;
    let ellipsoid = datum.child(&["ELLIPSOID"])?;
    let major = ellipsoid.number(1)? * tree::unit(ellipsoid).unwrap_or(1.0);
    let ellipsoid = format!(
        r#"SPHEROID["{}",{major},{}]"#,
        ellipsoid.name()?,
        ellipsoid.number(2)?
    );
    let datum = format!(
        r#"DATUM["{}",{ellipsoid}]"#,
        datum.name()?.trim_end_matches(" ensemble")
    );
    Some(format!(
        r#"GEOGCS["{}",{datum},PRIMEM["Greenwich",0],{DEGREE},AUTHORITY["EPSG","{code}"]]"#,
        system.name()?
    ))
}

/// `name` as it can stand in quotes, or `unknown`.
fn quotable(name: Option<&str>) -> String {
    name.unwrap_or("unknown").replace('"', "'")
}
