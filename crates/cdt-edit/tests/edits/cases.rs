//! Named cases.

use cdt_edit::{ConstraintKey, Crossings, EditError, Editable, Location, SecondaryMap, VertexKey};

use crate::judge;

#[test]
fn what_is_not_finite_is_named() {
    let (mut mesh, vertices) = Editable::from_points([[0, 0], [1, 0], [0, 1]]).unwrap();
    let bad = [1.0, f64::INFINITY];
    let error = Some(EditError::NotFinite(bad));
    assert_eq!(mesh.insert(bad).err(), error);
    assert_eq!(mesh.move_to(vertices[0], bad).err(), error);
    assert_eq!(mesh.locate(bad).err(), error);
    assert_eq!(mesh.nearest(bad).err(), error);
    assert_eq!(mesh.conflicts(bad).err(), error);
    assert_eq!(mesh.sees([0, 0], bad).err(), error);
    assert!(Editable::from_points([[0.0, f64::NAN]]).is_err());
}

#[test]
fn keys_that_were_never_given_out_are_stale() {
    let (mut mesh, _) = Editable::from_points([[0, 0], [1, 0], [0, 1]]).unwrap();
    let (other, strangers) = Editable::from_points((0..99).map(|i| [i, i * i])).unwrap();

    let null = VertexKey::default();
    assert_eq!(mesh.remove(null), Err(EditError::StaleVertex(null)));

    // Three keys of the other mesh equal keys of this one.
    let is_known = |&&vertex: &&VertexKey| mesh.point(vertex).is_some();
    assert_eq!(strangers.iter().filter(is_known).count(), 3);

    for face in other.faces() {
        let location = mesh.locate_near([0.1, 0.1], face);
        assert!(matches!(location, Ok(Location::Face(_))));
    }
}

#[test]
fn the_extremes_of_f64_mix() {
    let values = [f64::MIN, -1.0, -5e-324, 0.0, 1e-300, 3.0, f64::MAX];
    let mut mesh = Editable::new().crossings(Crossings::Split);
    let vertices: Vec<_> = (0..49)
        .map(|i| mesh.insert([values[i * 3 % 7], values[i / 7]]).unwrap())
        .collect();
    for i in 0..6 {
        mesh.add_constraint(vertices[i], vertices[47 - 5 * i])
            .unwrap();
    }
    judge::check(&mesh);

    for vertex in vertices {
        assert_eq!(mesh.nearest(mesh.point(vertex).unwrap()), Ok(Some(vertex)));
        mesh.remove(vertex).unwrap();
        assert!(mesh.is_valid());
    }
    assert_eq!(mesh.vertex_count(), 0);
}

#[test]
fn a_constraint_leaves_an_edge_jutting_into_its_cavity() {
    // The long constraint crosses every triangle at the tip, which hangs from the short one.
    let points = [
        [-9.0, 0.0],
        [9.0, 0.0],
        [0.0, 1.0],
        [0.0, 9.0],
        [-1.0, -0.2],
        [1.0, -0.2],
        [-3.0, 2.0],
        [3.0, 2.0],
    ];
    for count in [6, 8] {
        let (mut mesh, vertices) = Editable::from_points(&points[..count]).unwrap();
        mesh.add_constraint(vertices[2], vertices[3]).unwrap();
        mesh.add_constraint(vertices[0], vertices[1]).unwrap();
        assert!(mesh.is_valid());
        judge::check(&mesh);
    }
}

#[test]
fn a_dragged_constraint_leaves_no_trail() {
    let (mesh, vertices) = Editable::from_points([[0, 0], [30, 7], [1, -3], [2, 9]]).unwrap();
    let mut mesh = mesh.crossings(Crossings::Split);
    let wall = mesh.add_constraint(vertices[0], vertices[1]).unwrap();
    let rope = mesh.add_constraint(vertices[2], vertices[3]).unwrap();

    for step in 0..200 {
        mesh.move_to(vertices[3], [f64::from(step) / 7.0, 9.0])
            .unwrap();
        assert_eq!(mesh.vertex_count(), 5);
        assert_eq!(mesh.chain(wall).count(), 3);
    }

    mesh.remove_constraint(rope).unwrap();
    assert!(mesh.chain(wall).eq([vertices[0], vertices[1]]));
}

#[test]
fn a_crossing_that_the_user_takes_over_stays() {
    let (mesh, corners) = Editable::from_points([[0, 0], [2, 0], [2, 2], [0, 2], [1, 9]]).unwrap();
    let mut mesh = mesh.crossings(Crossings::Split);
    mesh.add_constraint(corners[0], corners[2]).unwrap();
    let second = mesh.add_constraint(corners[1], corners[3]).unwrap();
    let middle = mesh.changes().added_vertices()[0];
    assert_eq!(mesh.remove(middle), Err(EditError::AtCrossing(middle)));

    mesh.add_constraint(middle, corners[4]).unwrap();
    mesh.remove_constraint(second).unwrap();
    assert_eq!(mesh.point(middle), Some([1.0, 1.0]));
    assert!(!mesh.is_crossing(middle));
}

#[test]
fn data_is_kept_beside_the_faces() {
    let mut mesh = Editable::new();
    let mut corners = SecondaryMap::new();
    for i in 0..200u8 {
        let x = f32::from(i.wrapping_mul(37));
        let y = f32::from(i.wrapping_mul(i));
        mesh.insert(mint::Point2 { x, y }).unwrap();

        for face in mesh.changes().removed_faces() {
            corners.remove(face).unwrap();
        }
        for face in mesh.changes().made_faces() {
            corners.insert(face, mesh.corners(face));
        }
    }

    let expected = mesh.faces().map(|face| (face, mesh.corners(face)));
    assert!(corners.drain().eq(expected));
}

/// A mesh that splits its crossings, with a constraint for each pair of indices in `segments`.
fn splitting<const N: usize>(
    points: [[f64; 2]; N],
    segments: &[[usize; 2]],
) -> (Editable, Vec<ConstraintKey>) {
    let (mesh, vertices) = Editable::from_points(points).unwrap();
    let mut mesh = mesh.crossings(Crossings::Split);
    let constraints = segments
        .iter()
        .map(|&[a, b]| mesh.add_constraint(vertices[a], vertices[b]).unwrap())
        .collect();
    (mesh, constraints)
}

#[test]
fn a_crossing_of_constraints_that_nearly_overlap_goes_too() {
    let points = [
        [0.0, 0.0],
        [3.0, 1.0],
        [2.0, 2.0 / 3.0],
        [1.0, -1.0],
        [1.0, 1.0],
    ];
    let (mut mesh, constraints) = splitting(points, &[[0, 1], [0, 2], [3, 4]]);
    assert_eq!(mesh.vertex_count(), 6);

    mesh.remove_constraint(constraints[2]).unwrap();
    let (never_crossed, _) = splitting(points, &[[0, 1], [0, 2]]);
    assert_eq!(judge::triangles(&mesh), judge::triangles(&never_crossed));
}

#[test]
fn a_constraint_that_is_bent_at_an_ordinary_vertex_takes_its_own_points_and_straightens() {
    let points = [[2.0, 3.0], [5.0, 2.0], [3.0, 4.0], [3.0, 1.0]];
    let (mut mesh, constraints) = splitting(points, &[[0, 1], [2, 3]]);
    let bend = mesh.insert([3.0, 8.0 / 3.0]).unwrap();
    let on_it = mesh.insert([4.25, 2.25]).unwrap();
    assert!(mesh.chain(constraints[0]).skip(1).take(2).eq([bend, on_it]));

    mesh.remove_constraint(constraints[1]).unwrap();
    assert_eq!(mesh.chain(constraints[0]).nth(1), Some(on_it));
    assert_eq!(mesh.vertex_count(), 6);
    judge::check(&mesh);
}
