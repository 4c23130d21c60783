//! Builds a square edge by edge, cuts it along a diagonal, flips the diagonal, and removes it.
//!
//! ```text
//!   3 --- 2        3 --- 2
//!   |   / |   =>   | \   |
//!   | /   |        |   \ |
//!   0 --- 1        0 --- 1
//! ```
//!
//! Run it with `cargo run -p planar-map --example square`.
#![expect(clippy::print_stdout, reason = "the example shows its results")]

use planar_map::{End, MapFault, PlanarMap, VertexId};

fn main() -> Result<(), MapFault> {
    // A map cannot grow, so ask for all the room at the start: four vertices and five edges.
    let mut map = PlanarMap::new(4, 5);
    let [a, b, c, d] = [0, 1, 2, 3].map(VertexId::new);

    // The map knows no coordinates. Each end of a new edge is therefore a vertex without edges, or
    // the start of a half-edge that has the face to be entered on its left.
    let ab = map.insert_edge(End::Isolated(a), End::Isolated(b));
    let bc = map.insert_edge(End::Before(map.twin(ab)), End::Isolated(c));
    let cd = map.insert_edge(End::Before(map.twin(bc)), End::Isolated(d));
    map.insert_edge(End::Before(map.twin(cd)), End::Before(ab));
    print_faces("A square", &map);

    // The inside is on the left of both ab and cd, so this edge runs through it from a to c.
    let diagonal = map.insert_edge(End::Before(ab), End::Before(cd));
    print_faces("With a diagonal", &map);

    // A flip keeps the handle of the edge valid.
    map.flip(diagonal);
    print_faces("With the other diagonal", &map);
    let neighbours: Vec<usize> = map.star(b).map(|edge| map.head(edge).index()).collect();
    println!("Counterclockwise around vertex 1: {neighbours:?}");

    map.remove_edge(diagonal);
    print_faces("Without the diagonal", &map);
    map.validate()
}

/// Prints the corners of each face. The outer face is among them, and runs clockwise.
fn print_faces(title: &str, map: &PlanarMap) {
    println!("{title}:");
    // Faces are numbered on request, and the numbers hold until the next edit.
    let faces = map.faces();
    for face in faces.iter() {
        let boundary = map.boundary(faces.first_edge(face));
        let corners: Vec<usize> = boundary.map(|edge| map.origin(edge).index()).collect();
        println!("  face {} has the corners {corners:?}", face.index());
    }
}
