//! The sizes of cells, and what becomes of things that are small, thin or cut off by the box.

use dt3_refine::{Implicit, OUTSIDE, Refinement};
use geom_predicates::vector::{distance, length};
use test_kit::phantoms;

use crate::checker::{check, least_angle, longest_edge};

type Point = [f64; 3];

#[test]
fn triangles_are_small_only_where_the_shape_bends() {
    let ellipsoid = phantoms::ellipsoid([4.0, 4.0, 1.0]);
    let domain = Implicit::new([[-4.0; 3], [4.0; 3]], |p| u32::from(ellipsoid(p) > 0.0));
    let mesh = Refinement::new()
        .size(4.0)
        .tolerance(0.01)
        .surface(&domain)
        .unwrap();

    let longest_within = |radii: std::ops::Range<f64>| {
        let is_within = |corner: &u32| radii.contains(&length(mesh.points[*corner as usize]));
        let mut triangles = mesh.triangles.clone();
        triangles.retain(|corners| corners.iter().all(is_within));
        longest_edge(&mesh.points, &triangles)
    };
    let where_flat = longest_within(0.0..2.0);
    let at_the_equator = longest_within(3.95..4.1);
    assert!(where_flat > 2.5 * at_the_equator);
}

#[test]
fn each_material_has_its_own_size() {
    let material = |p: Point| match length(p) {
        ..0.4 => 2,
        0.4..1.0 => 1,
        _ => OUTSIDE,
    };
    let domain = Implicit::new([[-1.0; 3], [1.0; 3]], material);
    let mesh = Refinement::new()
        .size(0.5)
        .size_of(2, 0.1)
        .tolerance(0.02)
        .solid(&domain)
        .unwrap();

    let size = |material| if material == 2 { 0.1 } else { 0.5 };
    check(&mesh, size, "two sizes");
    assert!(longest_edge(&mesh.points, &mesh.cells) > 0.4);
    assert!(least_angle(&mesh) > 15.0);
}

#[test]
fn a_seed_finds_a_small_part_or_cavity_and_a_speck_is_reported() {
    let part = [0.9, 0.9, 0.9];
    let cavity = [0.1, 0.1, 0.1];
    let speck = [-0.9, 0.9, 0.9];
    let material = |p: Point| {
        let is_body = length(p) < 0.7 && distance(p, cavity) > 0.011;
        u32::from(is_body || distance(p, part) < 0.011 || distance(p, speck) < 0.001)
    };
    let domain = Implicit::new([[-1.0; 3], [1.0; 3]], material)
        .seed(part)
        .seed(cavity)
        .seed(speck);
    let options = Refinement::new().size(0.4).tolerance(0.02);

    for mesh in [
        options.surface(&domain).unwrap(),
        options.solid(&domain).unwrap(),
    ] {
        let shape = check(&mesh, |_| 0.4, "specks")[&1];
        assert_eq!([shape.parts, shape.holes, shape.cavities], [2, 0, 1]);
        assert_eq!(mesh.lost.len(), 1);
        assert_eq!(mesh.lost[0].point, speck);
        assert_eq!(mesh.lost[0].material, 1);
    }

    let mesh = options.min_volume(0.001).solid(&domain).unwrap();
    let shape = check(&mesh, |_| 0.4, "least volume")[&1];
    assert_eq!([shape.parts, shape.cavities], [1, 0]);
    assert_eq!(mesh.lost.len(), 3);
}

#[test]
fn the_box_cuts_off_a_shape_that_goes_beyond_it() {
    let domain = Implicit::new([[0.0; 3], [1.0; 3]], |_| 7);
    let options = Refinement::new().size(0.4).tolerance(0.01);
    let mesh = options.solid(&domain).unwrap();
    check(&mesh, |_| 0.4, "full box");
    assert!((mesh.surface(7).volume() - 1.0).abs() < 0.005);
}

#[test]
fn a_sheet_that_thins_out_leaves_no_crumbs() {
    let mut crumbs = 0;
    for tolerance in [0.02, 0.03, 0.05] {
        let wavy = |[x, y, z]: Point| {
            let half_thickness = 0.1 * (-6.0 * (x + 1.0)).exp() + 0.002 * (9.0 * y).sin();
            (z - 0.3 * x).abs() < half_thickness
        };
        let domain = Implicit::new([[-1.0; 3], [1.0; 3]], |p| u32::from(wavy(p)));
        let mesh = Refinement::new()
            .size(0.3)
            .tolerance(tolerance)
            .solid(&domain)
            .unwrap();
        assert_eq!(check(&mesh, |_| 0.3, "wedge")[&1].parts, 1);
        crumbs += mesh.lost.len();
    }
    assert!(crumbs > 0);
}

#[test]
fn plates_rods_and_gaps_little_thicker_than_the_tolerance_keep_their_topology() {
    let tolerance = 0.02;
    for thickness in [0.021, 0.025, 0.03, 0.04] {
        // The distance from the sheet z = 0.3 x + 0.2 y², to first order.
        let height =
            |[x, y, z]: Point| ((z - 0.3 * x - 0.2 * y * y) / (1.09 + 0.16 * y * y).sqrt()).abs();
        let plate = |p: Point| height(p) < thickness / 2.0;
        let rod = |p: Point| height(p).hypot(p[1]) < thickness / 2.0;
        let gap = |p: Point| !plate(p);
        let cases: [(&(dyn Fn(Point) -> bool + Sync), usize); 3] =
            [(&plate, 1), (&rod, 1), (&gap, 2)];

        for (case, (is_inside, parts)) in cases.into_iter().enumerate() {
            let domain =
                Implicit::new([[-0.5; 3], [0.5; 3]], |p| u32::from(is_inside(p))).seed([0.0; 3]);
            let mesh = Refinement::new()
                .size(0.3)
                .tolerance(tolerance)
                .surface(&domain)
                .unwrap();
            let shape = check(&mesh, |_| 0.3, "thin")[&1];
            let counts = [shape.parts, shape.holes, shape.cavities];
            assert_eq!(counts, [parts, 0, 0], "case {case} at {thickness}");
        }
    }
}
