//! Shells points on five planes: a few cells first, and then the whole mesh.
//!
//! Run it with `cargo run -p dt3-planes --example shell_planes`.
#![expect(clippy::print_stdout, reason = "an example shows its results")]

use std::error::Error;

use dt3_planes::{Control, PlaneSet, Sections, Shelling};

fn main() -> Result<(), Box<dyn Error>> {
    // A spiral of 40 points on each of five level planes. A point's label names its plane.
    let mut points = Vec::new();
    let mut labels = Vec::new();
    for plane in 0..5 {
        for i in 0..40 {
            let radius = f64::from(i).sqrt();
            let angle = 2.4 * f64::from(i) + f64::from(plane);
            points.push([radius * angle.cos(), radius * angle.sin(), f64::from(plane)]);
            labels.push(plane);
        }
    }
    // This checks that each point is exactly on its plane.
    let planes = PlaneSet::from_labels(&points, &labels)?;

    // A shelling is an iterator over the Delaunay cells, as indices into `points`. The cells so far
    // always form a ball, so it is useful to stop early.
    let first_cells: Vec<[u32; 4]> = Shelling::new(&points, Some(&planes))?.take(3).collect();
    println!("the first cells: {first_cells:?}");

    // The cells on both sides of one triangle can be found without a shelling.
    let [a, b, c, _] = first_cells[0];
    let sections = Sections::new(&points, &planes)?;
    let apexes = sections.apexes([a, b, c]).ok_or("no cell has this facet")?;
    println!("the triangle {:?} has {apexes:?}", [a, b, c]);

    // A mesh has all the cells, with their neighbours.
    let mesh = Shelling::new(&points, Some(&planes))?.mesh(&Control::default())?;
    println!("{} points have {} cells", points.len(), mesh.cells.len());
    Ok(())
}
