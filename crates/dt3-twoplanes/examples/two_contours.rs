//! Fills the space between two contours with Delaunay tetrahedra, as a mesh and as a stream.
//!
//! Run it with `cargo run -p dt3-twoplanes --example two_contours`.
#![expect(clippy::print_stdout, reason = "an example shows its results")]

use std::error::Error;
use std::f64::consts::TAU;
use std::ops::ControlFlow;

use dt3_twoplanes::{Control, Effort, PlaneSet, RIM};

const POINTS_PER_CONTOUR: u32 = 100;

fn main() -> Result<(), Box<dyn Error>> {
    // Two ellipses, one above the other and across it.
    let mut points = ellipse(3.0, 1.0, 0.0);
    points.extend(ellipse(1.0, 3.0, 1.0));
    let planes = PlaneSet::detect(&points, Effort::Quick)?.ok_or("the points are not on planes")?;

    // A cell is four indices into `points`. It has the neighbour `RIM` across a facet of the hull.
    let mesh = dt3_twoplanes::triangulate(&points, &planes, &Control::default())?;
    let neighbours = mesh.neighbours.as_flattened();
    let hull_facets = neighbours.iter().filter(|&&cell| cell == RIM).count();
    println!(
        "{} cells, and {hull_facets} facets on the hull",
        mesh.cells.len()
    );

    // A stream hands over the same cells one at a time, and never holds them all.
    let mut counts = [0; 4];
    let count_cell = |cell: [u32; 4]| {
        let lower_corners = cell.iter().filter(|&&i| i < POINTS_PER_CONTOUR).count();
        counts[lower_corners] += 1;
        ControlFlow::Continue(())
    };
    dt3_twoplanes::stream(&points, &planes, &Control::default(), count_cell)?;
    println!("{} have a triangle in the lower plane", counts[3]);
    println!("{} have an edge in each plane", counts[2]);
    println!("{} have a triangle in the upper plane", counts[1]);
    Ok(())
}

/// Points around the ellipse with the half-axes `a` and `b`, at the height `z`.
fn ellipse(a: f64, b: f64, z: f64) -> Vec<[f64; 3]> {
    let point = |i: u32| {
        let angle = TAU * f64::from(i) / f64::from(POINTS_PER_CONTOUR);
        [a * angle.cos(), b * angle.sin(), z]
    };
    (0..POINTS_PER_CONTOUR).map(point).collect()
}
