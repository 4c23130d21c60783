//! The check of surfaces can be reached through this crate.

use contour_solid::{Shape, SurfaceFault, check, check_open};

#[test]
fn a_tetrahedron_is_closed_until_it_loses_a_triangle() {
    let points = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
    ];
    let triangles = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];
    let shape: Shape = check(&points, &triangles).unwrap();
    assert_eq!([shape.parts, shape.holes, shape.cavities], [1, 0, 0]);

    let open = &triangles[1..];
    assert!(matches!(check(&points, open), Err(SurfaceFault::Open(..))));
    assert_eq!(check_open(&points, open), Ok(3));
}
