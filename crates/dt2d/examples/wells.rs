//! Triangulates a few wells, finds the triangle and the nearest well for a house, and shares a
//! field among the wells by distance.
//!
//! Run it with `cargo run -p dt2d --example wells`.
#![expect(clippy::print_stdout, reason = "the example shows its results")]

use dt2d::voronoi::{Rect, Voronoi};
use dt2d::{InputError, Location};

fn main() -> Result<(), InputError> {
    // The last well repeats the second.
    let wells = [
        [1.0, 1.0],
        [9.0, 1.0],
        [9.0, 7.0],
        [1.0, 7.0],
        [4.0, 4.0],
        [9.0, 1.0],
    ];
    let triangulation = dt2d::triangulate(&wells)?;

    // Corners are positions in `wells`, counterclockwise.
    println!("Triangles: {:?}", triangulation.triangles());
    for repeat in triangulation.duplicates() {
        println!("Well {} repeats well {}", repeat.index, repeat.first);
    }

    // Queries answer with the triangulation's own vertices. `input_index` leads back to `wells`.
    let house = [6.0, 2.0];
    if let Location::Face(face) = triangulation.locate(house)? {
        let corners = triangulation.corners(face);
        let around = corners.map(|vertex| triangulation.input_index(vertex));
        println!("The house is between the wells {around:?}");
    }
    if let Some(vertex) = triangulation.nearest(house)? {
        println!("Its nearest well is {}", triangulation.input_index(vertex));
    }

    // A Voronoi cell holds the places that are nearest to one well. The outer cells have no bounds,
    // so clip them to the field. The repeated well gets an empty polygon.
    let field = Rect::new([0.0, 0.0], [10.0, 8.0]).expect("the field has an area");
    let cells = Voronoi::from(triangulation).polygons(field);
    for (well, polygon) in cells.iter().enumerate() {
        println!("Well {well} serves {polygon:.2?}");
    }
    Ok(())
}
