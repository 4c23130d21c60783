//! The check of surfaces finds each kind of fault.

use surface_check::{SurfaceFault, check, check_open};

type Surface = (Vec<[f64; 3]>, Vec<[u32; 3]>);

/// Corners of cubes, each at a place and of a size. A negative size turns one inside out.
fn tetrahedra(list: &[([f64; 3], f64)]) -> Surface {
    let (mut points, mut triangles) = Surface::default();
    for &([x, y, z], size) in list {
        let first = points.len() as u32;
        points.extend([
            [x, y, z],
            [x + size, y, z],
            [x, y + size, z],
            [x, y, z + size],
        ]);
        triangles
            .extend([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]].map(|t| t.map(|v| v + first)));
    }
    (points, triangles)
}

fn judge((points, triangles): &Surface) -> Result<[usize; 2], SurfaceFault> {
    check(points, triangles).map(|shape| [shape.parts, shape.cavities])
}

#[test]
fn shells_must_face_away_from_the_solid() {
    let outer = ([0.0; 3], 20.0);
    assert_eq!(judge(&tetrahedra(&[outer, ([30.0; 3], 1.0)])), Ok([2, 0]));
    assert_eq!(judge(&tetrahedra(&[outer, ([5.0; 3], -4.0)])), Ok([1, 1]));
    assert_eq!(
        judge(&tetrahedra(&[outer, ([5.0; 3], -4.0), ([4.0; 3], 0.5)])),
        Ok([2, 1])
    );
    assert_eq!(
        judge(&tetrahedra(&[outer, ([5.0; 3], 1.0)])),
        Err(SurfaceFault::Inward(4))
    );
    assert_eq!(
        judge(&tetrahedra(&[([0.0; 3], -1.0)])),
        Err(SurfaceFault::Inward(0))
    );
}

#[test]
fn shells_may_not_cross_or_touch() {
    for place in [
        [0.5, 0.5, 0.5],
        [1.0, 1.0, 1.0],
        [3.0, 0.0, 0.0],
        [1.0, 1.0, -3.0],
        [1.0, 0.0, 0.0],
    ] {
        let fault = judge(&tetrahedra(&[([0.0; 3], 3.0), (place, 3.0)]));
        assert!(
            matches!(fault, Err(SurfaceFault::Crossing(0..4, 4..8))),
            "{place:?}: {fault:?}"
        );
    }
    assert_eq!(
        judge(&tetrahedra(&[
            ([0.0; 3], 3.0),
            ([1.0, 1.0, 1f64.next_up()], 3.0)
        ])),
        Ok([2, 0])
    );
}

#[test]
fn neighbours_may_not_fold_onto_each_other() {
    let points = [
        [0.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [0.0, 2.0, 0.0],
        [1.0, 0.5, 0.0],
        [1.0, -1.0, 0.0],
    ];
    assert_eq!(
        check_open(&points, &[[0, 1, 2], [1, 0, 3]]),
        Err(SurfaceFault::Crossing(0, 1))
    );
    assert_eq!(check_open(&points, &[[0, 1, 2], [1, 0, 4]]), Ok(4));
}

#[test]
fn links_must_be_those_of_a_manifold() {
    let spoil = |edit: fn(&mut Surface)| {
        let mut surface = tetrahedra(&[([0.0; 3], 1.0), ([1.0, 0.0, 0.0], 1.0)]);
        edit(&mut surface);
        judge(&surface).unwrap_err()
    };
    assert_eq!(spoil(|s| s.1[2][0] = 8), SurfaceFault::BadCorner(2));
    assert_eq!(spoil(|s| s.0[1][0] = f64::NAN), SurfaceFault::BadCorner(0));
    assert_eq!(spoil(|s| s.0[3] = [0.5, 0.5, 0.0]), SurfaceFault::Flat(0));
    assert!(matches!(
        spoil(|s| s.1.truncate(7)),
        SurfaceFault::Open(4..7, 4..7)
    ));
    assert!(matches!(
        spoil(|s| s.1[0].swap(0, 1)),
        SurfaceFault::Branching(..) | SurfaceFault::Open(..)
    ));
    let weld = |(_, triangles): &mut Surface| {
        for corner in triangles.as_flattened_mut() {
            if *corner == 4 {
                *corner = 1;
            }
        }
    };
    assert_eq!(spoil(weld), SurfaceFault::Pinched(1));
}
