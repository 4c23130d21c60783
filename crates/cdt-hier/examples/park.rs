//! Triangulates a park with a pond and two paths, and prints the mesh.
//!
//! Run it with `cargo run -p cdt-hier --example park`.
#![expect(clippy::print_stdout, reason = "the example shows its results")]

use cdt_hier::{Constrained, Crossings, Region, RegionError, triangulate};

fn main() -> Result<(), RegionError> {
    // A point is x, y and a height. Only x and y decide the triangles.
    let fence = [
        [0.0, 0.0, 10.0],
        [12.0, 0.0, 10.0],
        [12.0, 8.0, 14.0],
        [0.0, 8.0, 14.0],
    ];
    let pond = [[8.0, 2.0, 9.0], [11.0, 2.0, 9.0], [9.0, 5.0, 9.0]];
    let uphill_path = [[1.0, 1.0, 10.0], [5.0, 7.0, 14.0]];
    let downhill_path = [[1.0, 7.0, 13.0], [5.0, 1.0, 11.0]];

    // A ring inside another is a hole. A line makes no hole, but the triangles must follow it.
    // The points are numbered from 0, in the order in which they are given here.
    let park = Region::new()
        .ring(&fence)
        .ring(&pond)
        .line(&uphill_path)
        .line(&downhill_path);

    // The two paths cross. By default that is an error, which names the edges.
    if let Err(error) = triangulate(&park) {
        println!("By default: {error}");
    }

    // Splitting adds a point at the crossing, with the mean of the heights of both paths.
    let mesh = Constrained::new().crossings(Crossings::Split).mesh(&park)?;
    let given = mesh.points.len() - mesh.added;
    println!(
        "With splitting, these points are added: {:?}",
        &mesh.points[given..]
    );

    // Each triangle is three numbers of points, counterclockwise. None lies in the pond.
    println!("{} triangles:", mesh.cells.len());
    for cell in &mesh.cells {
        let corners = cell.map(|corner| mesh.points[corner as usize]);
        println!("  {cell:?} at {corners:?}");
    }
    Ok(())
}
