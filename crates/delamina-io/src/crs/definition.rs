//! Whether two texts mean one coordinate system.
//!
//! Esri's `.prj` files have no codes, and names of their own. So systems are compared by their
//! numbers: the ellipsoid, the unit and the parameters of the projection. Two datums can share all
//! of those, so then the names must agree too.

use super::code::Code;
use super::tree;
use super::tree::Node;

/// The keywords of each kind of node, in the dialects of WKT.
const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: &[&str] = &[
    "GEOGCS",
    "GEOGCRS",
    "GEOGRAPHICCRS",
    "GEODCRS",
    "GEODETICCRS",
    "BASEGEOGCRS",
    "BASEGEODCRS",
];
const VERTICAL: &[&str] = &["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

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

/// Whether two systems are one. Of the answers for their parts, the greatest holds for the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    Same,
    /// Nothing that is known of them differs, and too little is known.
    Unsure,
    Different,
}

/// What a text says of its system.
#[derive(Default)]
pub(super) struct Definition {
    /// A code that stands for all of it.
    pub(super) whole_code: Option<Code>,
    horizontal_code: Option<Code>,
    horizontal: Option<Horizontal>,
    vertical: Option<Vertical>,
}

/// Lengths are in metres, and angles in degrees.
struct Horizontal {
    /// The names of the datum and of the geographic system, [`normalised`].
    datums: Vec<String>,
    /// The semi-major axis, and the inverse of the flattening.
    ellipsoid: [f64; 2],
    /// Whether longitudes count from Greenwich. Dialects give any other prime meridian in different
    /// units.
    is_from_greenwich: bool,
    projection: Option<Projection>,
}

struct Projection {
    /// Its name, [`normalised`], and its place among the [`FAMILIES`].
    method: String,
    family: Option<usize>,
    unit: f64,
    false_origin: [f64; 2],
    longitude: f64,
    scale: f64,
    /// The latitudes and other angles that are not 0, without their names, since dialects repeat one
    /// under several.
    latitudes: Vec<f64>,
}

#[derive(Default)]
struct Vertical {
    code: Option<Code>,
    name: Option<String>,
    unit: Option<f64>,
}

impl Definition {
    pub(super) fn of(text: &str) -> Self {
        let Some(code) = Code::parse(text) else {
            return Self::of_wkt(text);
        };
        let of_part = |part: &str| Self::of_wkt(code.wkt_of(part).unwrap_or_default());

        let mut definition = of_part(&code.horizontal);
        definition.horizontal_code.get_or_insert(Code {
            vertical: None,
            ..code.clone()
        });
        if let Some(heights) = &code.vertical {
            let mut vertical = of_part(heights).vertical.unwrap_or_default();
            vertical.code = Code::new(&code.authority, heights);
            definition.vertical = Some(vertical);
        }
        definition.whole_code = Some(code);
        definition
    }

    fn of_wkt(text: &str) -> Self {
        let Some(roots) = tree::parse(text) else {
            return Self::default();
        };
        // A bound system holds another after its own: the target of a transformation.
        let roots: Vec<_> = roots
            .iter()
            .map(|root| root.find(&["SOURCECRS"]).unwrap_or(root))
            .collect();
        let horizontal = roots[0].find(PROJECTED).or(roots[0].find(GEOGRAPHIC));
        let vertical = roots.iter().find_map(|root| root.find(VERTICAL));

        // The whole has a code of its own, or else the codes of its parts make one.
        let horizontal_code = horizontal.and_then(code_of);
        let own_code = if roots.len() == 1 {
            code_of(roots[0])
        } else {
            None
        };
        let from_parts = match (horizontal_code.clone(), vertical) {
            (Some(code), Some(node)) => {
                code_of(node).and_then(|heights| code.with_heights(heights))
            }
            (code, _) => code,
        };

        let vertical = vertical.map(|node| Vertical {
            code: code_of(node),
            name: node.name().map(normalised),
            unit: unit(node),
        });
        Self {
            whole_code: own_code.or(from_parts),
            horizontal_code,
            horizontal: horizontal.and_then(Horizontal::of),
            vertical,
        }
    }

    /// How much the text says. Of two texts for one system, the fuller is passed on.
    pub(super) fn fullness(&self) -> impl Ord + use<> {
        (self.vertical.is_some(), self.whole_code.is_some())
    }

    pub(super) fn agreement(&self, other: &Self) -> Agreement {
        // The parts of a code may change between editions of the EPSG dataset.
        if self.whole_code.is_some() && self.whole_code == other.whole_code {
            return Agreement::Same;
        }

        let heights = match (&self.vertical, &other.vertical) {
            (Some(own), Some(theirs)) => own.agreement(theirs),
            // A system that says nothing of heights goes with any that does.
            _ => Agreement::Same,
        };
        self.horizontal_agreement(other).max(heights)
    }

    fn horizontal_agreement(&self, other: &Self) -> Agreement {
        let mut share_authority = false;
        if let Some(own) = &self.horizontal_code
            && let Some(theirs) = &other.horizontal_code
        {
            if own == theirs {
                return Agreement::Same;
            }
            share_authority = own.authority == theirs.authority;
        }

        let by_numbers = match (&self.horizontal, &other.horizontal) {
            (Some(own), Some(theirs)) => own.agreement(theirs),
            _ => Agreement::Unsure,
        };
        // Two codes of one authority can be one system with its axes in two orders. But they count as
        // different unless the numbers prove that.
        if by_numbers == Agreement::Unsure && share_authority {
            Agreement::Different
        } else {
            by_numbers
        }
    }
}

impl Horizontal {
    fn of(system: &Node<'_>) -> Option<Self> {
        let geographic = system.find(GEOGRAPHIC)?;
        let datum = geographic.child(&["DATUM", "GEODETICDATUM", "ENSEMBLE"])?;
        let ellipsoid = datum.child(&["SPHEROID", "ELLIPSOID"])?;
        let meridian = geographic
            .child(&["PRIMEM", "PRIMEMERIDIAN"])
            .and_then(|node| node.number(1));
        let projection = if system.is(PROJECTED) {
            Some(Projection::of(system, geographic)?)
        } else {
            None
        };
        Some(Self {
            datums: [datum, geographic]
                .iter()
                .filter_map(|node| node.name())
                .map(normalised)
                .collect(),
            ellipsoid: [
                ellipsoid.number(1)? * unit(ellipsoid).unwrap_or(1.0),
                ellipsoid.number(2)?,
            ],
            is_from_greenwich: meridian.is_none_or(|longitude| longitude == 0.0),
            projection,
        })
    }

    fn agreement(&self, other: &Self) -> Agreement {
        if self.is_from_greenwich != other.is_from_greenwich {
            return Agreement::Different;
        }
        let projections = match (&self.projection, &other.projection) {
            (Some(a), Some(b)) => a.agreement(b),
            (None, None) => Agreement::Same,
            _ => Agreement::Different,
        };

        // Under one name the ellipsoids may differ by rounding. Under two names the test is tight
        // enough to tell WGS 84 from GRS 80.
        let is_alike =
            |tolerance| (0..2).all(|k| is_near(self.ellipsoid[k], other.ellipsoid[k], tolerance));
        let share_name = self.datums.iter().any(|name| other.datums.contains(name));
        let datums = if share_name && is_alike(1e-6) {
            Agreement::Same
        } else if share_name || is_alike(1e-9) {
            Agreement::Unsure
        } else {
            Agreement::Different
        };
        projections.max(datums)
    }
}

impl Projection {
    fn of(system: &Node<'_>, geographic: &Node<'_>) -> Option<Self> {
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

    /// Stores `parameter` by the words in its name. An angle without a unit of its own is in a unit of
    /// so many `radians`. Fails if the parameter is malformed.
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

    fn agreement(&self, other: &Self) -> Agreement {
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

impl Vertical {
    fn agreement(&self, other: &Self) -> Agreement {
        let units = self.unit.zip(other.unit);
        let units_differ = units.is_some_and(|(a, b)| !is_near(a, b, 1e-7));
        match (&self.code, &other.code) {
            (Some(a), Some(b)) if a == b => Agreement::Same,
            (Some(_), Some(_)) => Agreement::Different,
            _ if units_differ => Agreement::Different,
            _ if self.name.is_some() && self.name == other.name => Agreement::Same,
            _ => Agreement::Unsure,
        }
    }
}

/// The code that `node` gives for itself.
pub(super) fn code_of(node: &Node<'_>) -> Option<Code> {
    match node.child(&["AUTHORITY", "ID"])?.values[..] {
        [authority, code, ..] => Code::new(authority, code),
        _ => None,
    }
}

/// The unit of `node`, or of its first axis, in metres or radians.
pub(super) fn unit(node: &Node<'_>) -> Option<f64> {
    node.child(UNITS)
        .or_else(|| node.child(&["AXIS"])?.child(UNITS))?
        .number(1)
}

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * a.abs().max(b.abs()).max(1.0)
}

/// `name` without what dialects differ in, so that `GCS_ETRS_1989` is `ETRS89`.
fn normalised(name: &str) -> String {
    let name = name.to_lowercase();
    let name = name
        .strip_prefix("d_")
        .or(name.strip_prefix("gcs_"))
        .unwrap_or(&name);
    // CH1903 and CH1903+ are two datums.
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '+');
    let words = words.filter(|word| !matches!(*word, "datum" | "ensemble" | "of" | "height"));
    words.map(without_century).collect()
}

/// `89` for `1989`. Any other word stays as it is.
fn without_century(word: &str) -> &str {
    match word.strip_prefix("19") {
        Some(year) if year.len() == 2 => year,
        _ => word,
    }
}
