//! Whether two texts mean one coordinate system.
//!
//! Esri's `.prj` files have no codes, and names of their own. So systems are compared by their
//! numbers: the ellipsoid, the unit and the parameters of the projection. Two datums can share all
//! of those, so then the names must agree too.

use super::agreement::{Agreement, is_near, normalised};
use super::code::Code;
use super::projection::Projection;
use super::tree::{self, Node, unit};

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

/// The system of the heights.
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
        // Two codes of one authority can be one system with its axes in two orders. But they count
        // as different unless the numbers prove that.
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
