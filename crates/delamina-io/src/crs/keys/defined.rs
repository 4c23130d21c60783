//! A system that keys define part by part, as WKT of the first version.

use std::fmt::Write;

use super::{
    CITATION, GEOGRAPHIC, Keys, PROJECTED, PROJECTED_CITATION, PROJECTED_UNIT, USER_DEFINED,
};
use crate::crs::code::epsg_wkt;
use crate::crs::{definition, tree};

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

/// A parameter's name in WKT, and the keys that writers use for it.
type Parameter = (&'static str, &'static [u16]);

const LATITUDES: &[u16] = &[3081, 3085, 3089];
const LONGITUDES: &[u16] = &[3080, 3084, 3088, 3095];
const ORIGIN: Parameter = ("latitude_of_origin", LATITUDES);
const MERIDIAN: Parameter = ("central_meridian", LONGITUDES);
const CENTRE_LATITUDE: Parameter = ("latitude_of_center", LATITUDES);
const CENTRE_LONGITUDE: Parameter = ("longitude_of_center", LONGITUDES);
const FIRST_PARALLEL: Parameter = ("standard_parallel_1", &[3078]);
const SECOND_PARALLEL: Parameter = ("standard_parallel_2", &[3079]);
const SCALE: Parameter = ("scale_factor", &[3092, 3093]);
const EASTING: Parameter = ("false_easting", &[3082, 3086, 3090]);
const NORTHING: Parameter = ("false_northing", &[3083, 3087, 3091]);

impl Keys<'_> {
    /// The horizontal system, unless a part of it is missing or is of a kind that is not known
    /// here.
    pub(super) fn defined_wkt(&self) -> Option<String> {
        let geographic = self.geographic()?;
        if !self.is_projected() {
            return self
                .code(GEOGRAPHIC)
                .filter(|&code| code == USER_DEFINED)
                .map(|_| geographic);
        }
        if self
            .code(PROJECTED)
            .is_some_and(|code| code != USER_DEFINED)
        {
            return None;
        }
        let (unit, metres) = self
            .unit(PROJECTED_UNIT)
            .or(self.number(UNIT_SIZE).map(|size| ("unknown", size)))?;
        let (method, parameters) = self.zone_of_utm(metres).or_else(|| self.projection())?;
        let name = self.text(CITATION).or(self.text(PROJECTED_CITATION));
        let name = name
            .as_deref()
            .and_then(|name| name.split('|').next())
            .map_or("unknown".into(), quotable);

        let mut wkt = format!(r#"PROJCS["{name}",{geographic},PROJECTION["{method}"]"#);
        for (name, value) in parameters {
            write!(wkt, r#",PARAMETER["{name}",{value}]"#).ok()?;
        }
        Some(format!(r#"{wkt},UNIT["{unit}",{metres}]]"#))
    }

    fn geographic(&self) -> Option<String> {
        if !matches!(self.code(ANGLE_UNIT), None | Some(9102 | 9122)) {
            return None;
        }
        // The older datums of EPSG are numbered as their geographic systems are, but 2000 higher.
        let of_datum = self
            .code(DATUM)
            .filter(|code| (6001..7000).contains(code))
            .map(|code| code - 2000);
        if let Some(code) = self
            .code(GEOGRAPHIC)
            .filter(|&code| code != USER_DEFINED)
            .or(of_datum)
        {
            return geographic_of_code(code);
        }

        let major = self.number(SEMI_MAJOR_AXIS)?;
        let from_minor = self.number(SEMI_MINOR_AXIS).map(|minor| {
            if minor < major {
                major / (major - minor)
            } else {
                0.0
            }
        });
        let flattening = self.number(INVERSE_FLATTENING).or(from_minor)?;
        let citation = self.text(GEOGRAPHIC_CITATION).unwrap_or_default();
        let [name, datum, ellipsoid, meridian] =
            ["GCS Name", "Datum", "Ellipsoid", "Primem"].map(|part| {
                let named = citation
                    .split('|')
                    .find_map(|entry| entry.strip_prefix(part)?.strip_prefix(" = "));
                named.map_or("unknown".into(), quotable)
            });
        let shift = self
            .numbers(TO_WGS84)
            .filter(|shift| matches!(shift.len(), 3 | 7))
            .map(|shift| {
                let seven: Vec<_> = (0..7)
                    .map(|k| shift.get(k).unwrap_or(&0.0).to_string())
                    .collect();
                format!(",TOWGS84[{}]", seven.join(","))
            });
        let datum = format!(
            r#"DATUM["{datum}",SPHEROID["{ellipsoid}",{major},{flattening}]{}]"#,
            shift.unwrap_or_default()
        );
        let longitude = self.number(PRIME_MERIDIAN).unwrap_or(0.0);
        Some(format!(
            r#"GEOGCS["{name}",{datum},PRIMEM["{meridian}",{longitude}],{DEGREE}]"#
        ))
    }

    /// The method and the parameters of a projection that has the code of a UTM zone, in a unit of
    /// so many `metres`.
    fn zone_of_utm(&self, metres: f64) -> Option<(&'static str, Vec<(&'static str, f64)>)> {
        let (zone, northing) = match self.code(PROJECTION)? {
            code @ 16001..=16060 => (code - 16000, 0.0),
            code @ 16101..=16160 => (code - 16100, 1e7),
            _ => return None,
        };
        let values = [
            0.0,
            6.0 * f64::from(zone) - 183.0,
            0.9996,
            5e5 / metres,
            northing / metres,
        ];
        let names = [ORIGIN, MERIDIAN, SCALE, EASTING, NORTHING].map(|parameter| parameter.0);
        Some((
            "Transverse_Mercator",
            names.into_iter().zip(values).collect(),
        ))
    }

    fn projection(&self) -> Option<(&'static str, Vec<(&'static str, f64)>)> {
        let value = |keys: &[u16]| keys.iter().find_map(|&key| self.number(key));
        let (method, own): (_, &[Parameter]) = match self.code(METHOD)? {
            1 => ("Transverse_Mercator", &[ORIGIN, MERIDIAN, SCALE]),
            7 if value(FIRST_PARALLEL.1).is_some() => ("Mercator_2SP", &[FIRST_PARALLEL, MERIDIAN]),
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
        let parameter =
            |&(name, keys): &Parameter| (name, value(keys).unwrap_or(f64::from(name == SCALE.0)));
        Some((
            method,
            own.iter()
                .chain(&[EASTING, NORTHING])
                .map(parameter)
                .collect(),
        ))
    }
}

const DEGREE: &str = r#"UNIT["degree",0.0174532925199433]"#;

/// The geographic system with this EPSG code, if it counts from Greenwich.
fn geographic_of_code(code: u16) -> Option<String> {
    let roots = tree::parse(epsg_wkt(&code.to_string())?)?;
    let system = roots.first()?;
    if system
        .child(&["PRIMEM"])
        .and_then(|meridian| meridian.number(1))
        .is_some_and(|longitude| longitude != 0.0)
    {
        return None;
    }
    let datum = system.child(&["DATUM", "ENSEMBLE"])?;
    let ellipsoid = datum.child(&["ELLIPSOID"])?;
    let major = ellipsoid.number(1)? * definition::unit(ellipsoid).unwrap_or(1.0);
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

fn quotable(name: &str) -> String {
    name.replace('"', "'")
}
