//! The sample of the README: contours of a made-up kidney, and the mesh that is built from them.

use std::fmt::Write;

use anyhow::Result;
use delamina::field::{Interpolation, Materials};
use delamina::refine::Refinement;
use delamina_svg::{Colour, Picture, Style};
use geom_predicates::Point3;
use geom_predicates::vector::{along, difference, distance, dot};
use test_kit::phantoms::{self, Ring};

use crate::space::{self, SIDE, Tint};

/// The phantoms fill the cube from -1 to 1. This is its half side in the sample, in millimetres.
const SCALE: f64 = 64.0;
/// At that scale, the slices are 4 mm apart.
const SLICES: usize = 32;
const PIXELS: usize = 56;

struct Structure {
    name: &'static str,
    /// Positive inside it.
    phantom: fn(Point3) -> f64,
    tint: Tint,
}

const STRUCTURES: [Structure; 3] = [
    Structure {
        name: "Kidney",
        phantom: kidney,
        tint: [240.0, 165.0, 145.0],
    },
    Structure {
        name: "Vein",
        phantom: vein,
        tint: space::BLUE,
    },
    Structure {
        name: "Tumour",
        phantom: tumour,
        tint: [255.0, 225.0, 120.0],
    },
];

impl Structure {
    fn rings(&self) -> Vec<Ring> {
        phantoms::slices(self.phantom, SLICES, PIXELS)
    }
}

/// An ellipsoid that is bent into a bean, with a hollow on its inner side.
fn kidney([x, y, z]: Point3) -> f64 {
    let bent = x - 0.3 + 0.42 * z * z;
    let hollow = 0.45 / (1.0 + 30.0 * ((x + 0.15).powi(2) + z * z)).powi(2);
    1.0 - (bent / 0.46).hypot(y / 0.36).hypot(z / 0.88) - hollow
}

/// An upright trunk, with a branch that forks on its way into the kidney.
fn vein(p: Point3) -> f64 {
    let fork = [-0.25, 0.0, 0.0];
    let tubes = [
        tube(p, [-0.72, 0.0, -0.7], [-0.68, 0.0, 0.7], 0.15),
        tube(p, [-0.7, 0.0, -0.15], fork, 0.1),
        tube(p, fork, [0.25, 0.0, 0.3], 0.07),
        tube(p, fork, [0.3, 0.0, -0.1], 0.07),
    ];
    tubes.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn tumour(p: Point3) -> f64 {
    0.145 - distance(p, [0.27, 0.0, -0.47])
}

/// Positive within `radius` of the segment between `start` and `end`.
fn tube(p: Point3, start: Point3, end: Point3, radius: f64) -> f64 {
    let axis = difference(&end, &start);
    let share = dot(&difference(&p, &start), &axis) / dot(&axis, &axis);
    radius - distance(p, along(start, axis, share.clamp(0.0, 1.0)))
}

/// The contours as a table, in millimetres.
pub(super) fn table() -> Result<String> {
    let mut table = String::from("x (mm),y (mm),z (mm),contour,structure\n");
    let mut contour = 0;
    for structure in &STRUCTURES {
        for ring in structure.rings() {
            for point in ring {
                let [x, y, z] = point.map(|x| SCALE * x);
                writeln!(table, "{x:.2},{y:.2},{z:.0},{contour},{}", structure.name)?;
            }
            contour += 1;
        }
    }
    Ok(table)
}

pub(super) fn draw() -> Result<Picture> {
    let mut contours = space::blank();
    let mut fields = Vec::new();
    for structure in &STRUCTURES {
        let rings = structure.rings();
        let dark = Colour(structure.tint.map(|full| (0.7 * full) as u8));
        space::add_rings(&mut contours, &rings, Style::stroke(dark, 1.2));
        fields.push(Interpolation::new().smoothing(0.025).field(&rings)?);
    }
    let refinement = Refinement::new().size(0.125).tolerance(0.006);
    let mesh = refinement.solid(&Materials::new(fields))?;

    let tints = STRUCTURES.map(|structure| structure.tint);
    let surfaces = space::outside(&mesh, &tints);
    let cut = space::cut(&mesh, &tints);
    let panels = [
        (contours, SIDE, "Contours, drawn on the slices of a scan"),
        (surfaces, SIDE, "One smooth surface for each structure"),
        (cut, SIDE, "Tetrahedra for a solver, cut open"),
    ];
    Ok(super::row(SIDE, &panels))
}
