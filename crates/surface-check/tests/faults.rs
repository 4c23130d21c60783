//! The check of surfaces finds each kind of fault.

use surface_check::{SurfaceFault, check, check_open};

#[derive(Default)]
struct Surface {
    points: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
}

/// Tetrahedra that are corners of cubes, each given by the place of its right angles and its size.
/// A negative size turns one inside out.
fn tetrahedra(list: &[([f64; 3], f64)]) -> Surface {
    let mut surface = Surface::default();
    for &([x, y, z], size) in list {
        let first = surface.points.len() as u32;
        surface.points.extend([
            [x, y, z],
            [x + size, y, z],
            [x, y + size, z],
            [x, y, z + size],
        ]);
        for triangle in [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]] {
            surface.triangles.push(triangle.map(|v| v + first));
        }
    }
    surface
}

/// The numbers of parts and of cavities, or the fault.
fn judge(surface: &Surface) -> Result<[usize; 2], SurfaceFault> {
    let shape = check(&surface.points, &surface.triangles)?;
    Ok([shape.parts, shape.cavities])
}

#[test]
fn shells_must_face_away_from_the_solid() {
    let outer = ([0.0; 3], 20.0);
    let beside = ([30.0; 3], 1.0);
    let cavity = ([5.0; 3], -4.0);
    let in_cavity = ([4.0; 3], 0.5);
    assert_eq!(judge(&tetrahedra(&[outer, beside])), Ok([2, 0]));
    assert_eq!(judge(&tetrahedra(&[outer, cavity])), Ok([1, 1]));
    assert_eq!(judge(&tetrahedra(&[outer, cavity, in_cavity])), Ok([2, 1]));

    let part_within_solid = tetrahedra(&[outer, ([5.0; 3], 1.0)]);
    assert_eq!(judge(&part_within_solid), Err(SurfaceFault::Inward(4)));

    let inside_out = tetrahedra(&[([0.0; 3], -1.0)]);
    assert_eq!(judge(&inside_out), Err(SurfaceFault::Inward(0)));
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
        let is_crossing = matches!(fault, Err(SurfaceFault::Crossing(0..4, 4..8)));
        assert!(is_crossing, "{place:?}: {fault:?}");
    }

    let barely_apart = tetrahedra(&[([0.0; 3], 3.0), ([1.0, 1.0, 1f64.next_up()], 3.0)]);
    assert_eq!(judge(&barely_apart), Ok([2, 0]));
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

    let folded = check_open(&points, &[[0, 1, 2], [1, 0, 3]]);
    assert_eq!(folded, Err(SurfaceFault::Crossing(0, 1)));

    let spread_out = check_open(&points, &[[0, 1, 2], [1, 0, 4]]);
    assert_eq!(spread_out, Ok(4));
}

#[test]
fn links_must_be_those_of_a_manifold() {
    let spoil = |edit: fn(&mut Surface)| {
        let mut surface = tetrahedra(&[([0.0; 3], 1.0), ([1.0, 0.0, 0.0], 1.0)]);
        edit(&mut surface);
        judge(&surface).unwrap_err()
    };

    let no_such_point = spoil(|surface| surface.triangles[2][0] = 8);
    assert_eq!(no_such_point, SurfaceFault::BadCorner(2));

    let not_finite = spoil(|surface| surface.points[1][0] = f64::NAN);
    assert_eq!(not_finite, SurfaceFault::BadCorner(0));

    let collinear = spoil(|surface| surface.points[3] = [0.5, 0.5, 0.0]);
    assert_eq!(collinear, SurfaceFault::Flat(0));

    let one_missing = spoil(|surface| surface.triangles.truncate(7));
    assert!(matches!(one_missing, SurfaceFault::Open(4..7, 4..7)));

    let one_flipped = spoil(|surface| surface.triangles[0].swap(0, 1));
    assert!(matches!(
        one_flipped,
        SurfaceFault::Branching(..) | SurfaceFault::Open(..)
    ));

    // Points 1 and 4 are at the same place, one in each tetrahedron.
    let weld = |surface: &mut Surface| {
        for corner in surface.triangles.as_flattened_mut() {
            if *corner == 4 {
                *corner = 1;
            }
        }
    };
    assert_eq!(spoil(weld), SurfaceFault::Pinched(1));
}
