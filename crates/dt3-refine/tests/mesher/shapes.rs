//! Shapes with known topology and volume.

use std::f64::consts::PI;

use dt3_refine::{Implicit, MaterialMesh, OUTSIDE, Refinement};
use geom_predicates::vector::{closest_on, distance, length};
use simplex_mesh::Angles;
use simplex_mesh::MeshView;
use test_kit::phantoms;

use crate::checker::{check, least_angle, longest_edge};

type Point = [f64; 3];

/// One material of a shape.
struct Known<'a> {
    /// The distance from its surface, negative inside. The first that is negative at a point has
    /// it.
    depth: &'a (dyn Fn(Point) -> f64 + Sync),
    volume: f64,
    /// Its parts, holes and cavities.
    shape: [usize; 3],
}

/// Meshes `known` in a cube of this `reach`, as a surface and as a solid, and checks both. Gives
/// the solid.
#[track_caller]
fn check_known(
    known: &[Known<'_>],
    reach: f64,
    [size, tolerance]: [f64; 2],
    slack: f64,
) -> MaterialMesh {
    let material = |p: Point| {
        known
            .iter()
            .position(|own| (own.depth)(p) < 0.0)
            .map_or(OUTSIDE, |at| at as u32 + 1)
    };
    let domain = Implicit::new([[-reach; 3], [reach; 3]], material);
    let options = Refinement::new().size(size).tolerance(tolerance);
    let surface = options.surface(&domain).unwrap();
    let solid = options.solid(&domain).unwrap();

    for (mesh, case) in [(&surface, "surface"), (&solid, "solid")] {
        let shapes = check(mesh, |_| size, case);
        assert_eq!(mesh.lost, []);
        assert!(
            mesh.points
                .as_flattened()
                .iter()
                .all(|&x| f64::from(x as f32) == x)
        );
        for (material, own) in (1..).zip(known) {
            let shape = shapes[&material];
            assert_eq!(
                [shape.parts, shape.holes, shape.cavities],
                own.shape,
                "{case}"
            );
            let ratio = mesh.surface(material).volume() / own.volume;
            assert!((ratio - 1.0).abs() < slack, "{case}: {ratio} of the volume");
            let farthest = farthest(mesh, material, own.depth);
            assert!(farthest <= tolerance, "{case}: {farthest} from the surface");
        }
        let triangles = Angles::of_triangles(MeshView::new(&mesh.points, &mesh.triangles)).unwrap();
        assert!(triangles.least > 20.0, "{case}: {triangles:?}");
    }
    assert!(surface.cells.is_empty());
    assert!(least_angle(&solid) > 15.0, "{}", least_angle(&solid));
    solid
}

/// How far from where `depth` is zero the surface of `material` gets, at 28 points of each
/// triangle.
fn farthest(mesh: &MaterialMesh, material: u32, depth: &dyn Fn(Point) -> f64) -> f64 {
    let surface = mesh.surface(material);
    let mut farthest: f64 = 0.0;
    for triangle in &surface.triangles {
        let [a, b, c] = triangle.map(|corner| surface.points[corner as usize]);
        for (i, j) in (0..=6).flat_map(|i| (0..=6 - i).map(move |j| (f64::from(i), f64::from(j)))) {
            let p = [0, 1, 2].map(|k| (i * a[k] + j * b[k] + (6.0 - i - j) * c[k]) / 6.0);
            farthest = farthest.max(depth(p).abs());
        }
    }
    farthest
}

fn block(centre: Point, half: Point) -> impl Fn(Point) -> f64 {
    move |p| {
        let beyond = [0, 1, 2].map(|k| (p[k] - centre[k]).abs() - half[k]);
        length(beyond.map(|x| x.max(0.0))) + beyond.into_iter().fold(f64::MIN, f64::max).min(0.0)
    }
}

fn ball_volume(radius: f64) -> f64 {
    4.0 / 3.0 * PI * radius.powi(3)
}

#[test]
fn a_sphere_has_inner_nodes_and_its_volume() {
    let ball = Known {
        depth: &|p| length(p) - 1.0,
        volume: ball_volume(1.0),
        shape: [1, 0, 0],
    };
    let mesh = check_known(&[ball], 1.0, [0.25, 0.01], 0.001);
    assert!(mesh.points.iter().filter(|&&p| length(p) < 0.9).count() > 200);
}

#[test]
fn a_torus_has_one_hole() {
    let torus = Known {
        depth: &|p| -phantoms::torus(2.0, 0.6)(p),
        volume: 2.0 * PI * PI * 2.0 * 0.36,
        shape: [1, 1, 0],
    };
    check_known(&[torus], 3.0, [0.6, 0.02], 0.003);
}

#[test]
fn nested_shells_keep_their_cavities() {
    let shell = |inner: f64, outer: f64| move |p: Point| (inner - length(p)).max(length(p) - outer);
    let volume = |inner: f64, outer: f64| ball_volume(outer) - ball_volume(inner);
    let outer = shell(0.8, 1.0);
    let middle = shell(0.6, 0.8);
    let inner = shell(0.2, 0.4);
    let known = [
        Known {
            depth: &outer,
            volume: volume(0.8, 1.0),
            shape: [1, 0, 1],
        },
        Known {
            depth: &middle,
            volume: volume(0.6, 0.8),
            shape: [1, 0, 1],
        },
        Known {
            depth: &inner,
            volume: volume(0.2, 0.4),
            shape: [1, 0, 1],
        },
    ];
    let mesh = check_known(&known, 1.0, [0.3, 0.01], 0.005);
    let mut interfaces = mesh.sides.clone();
    interfaces.dedup();
    assert_eq!(interfaces, [[1, 0], [2, 0], [2, 1], [3, 0]]);
}

#[test]
fn two_touching_boxes_share_one_face() {
    let left = block([-0.5, 0.0, 0.0], [0.5; 3]);
    let right = block([0.4, 0.1, 0.0], [0.4, 0.3, 0.35]);
    let known = [
        Known {
            depth: &left,
            volume: 1.0,
            shape: [1, 0, 0],
        },
        Known {
            depth: &right,
            volume: 0.8 * 0.6 * 0.7,
            shape: [1, 0, 0],
        },
    ];
    let mut mesh = check_known(&known, 1.1, [0.25, 0.02], 0.01);

    // Only the shared triangles are left on the surface of the first.
    for sides in mesh.sides.iter_mut().filter(|sides| **sides != [2, 1]) {
        *sides = [OUTSIDE; 2];
    }
    let shared = mesh.surface(1).area();
    assert!((shared / (0.6 * 0.7) - 1.0).abs() < 0.05, "{shared}");
}

#[test]
fn a_plate_far_thinner_than_the_size_has_no_holes() {
    let flat = block([0.0; 3], [0.9, 0.7, 0.025]);
    let tilted = |[x, y, z]: Point| flat([0.8 * x + 0.6 * z, y, 0.8 * z - 0.6 * x]);
    check_known(
        &[Known {
            depth: &tilted,
            volume: 1.8 * 1.4 * 0.05,
            shape: [1, 0, 0],
        }],
        1.0,
        [0.5, 0.01],
        0.02,
    );
}

#[test]
fn a_branching_tube_reaches_every_tip() {
    let limbs = [
        [[0.0, 0.0, -1.0], [0.0; 3]],
        [[0.0; 3], [0.7, 0.0, 0.8]],
        [[0.0; 3], [-0.6, 0.3, 0.8]],
    ];
    let twig = [[0.35, 0.0, 0.4], [0.35, -0.9, 0.5]];
    let rod = |axis: [Point; 2], radius: f64, p: Point| distance(closest_on(axis, p), p) - radius;
    let tube = |p: Point| {
        limbs
            .into_iter()
            .map(|limb| rod(limb, 0.1, p))
            .fold(rod(twig, 0.03, p), f64::min)
    };

    // The volume is counted on a fine grid.
    let places = || (0..220).map(|i| -1.1 + (f64::from(i) + 0.5) * 0.01);
    let points =
        places().flat_map(|x| places().flat_map(move |y| places().map(move |z| [x, y, z])));
    let volume = points.filter(|&p| tube(p) < 0.0).count() as f64 * 1e-6;
    let mesh = check_known(
        &[Known {
            depth: &tube,
            volume,
            shape: [1, 0, 0],
        }],
        1.15,
        [0.3, 0.01],
        0.02,
    );
    for [_, tip] in limbs.into_iter().chain([twig]) {
        assert!(
            mesh.points.iter().any(|&p| distance(p, tip) < 0.11),
            "{tip:?}"
        );
    }
}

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
        let triangles: Vec<_> = mesh
            .triangles
            .iter()
            .copied()
            .filter(|corners| corners.iter().all(is_within))
            .collect();
        longest_edge(&mesh.points, &triangles)
    };
    assert!(longest_within(0.0..2.0) > 2.5 * longest_within(3.95..4.1));
}

#[test]
fn each_material_has_its_own_size() {
    let domain = Implicit::new([[-1.0; 3], [1.0; 3]], |p| {
        u32::from(length(p) < 1.0) + u32::from(length(p) < 0.4)
    });
    let mesh = Refinement::new()
        .size(0.5)
        .size_of(2, 0.1)
        .tolerance(0.02)
        .solid(&domain)
        .unwrap();
    check(
        &mesh,
        |material| if material == 2 { 0.1 } else { 0.5 },
        "two sizes",
    );
    assert!(longest_edge(&mesh.points, &mesh.cells) > 0.4 && least_angle(&mesh) > 15.0);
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
        assert_eq!(
            Vec::from_iter(mesh.lost.iter().map(|lost| (lost.point, lost.material))),
            [(speck, 1)]
        );
    }

    let mesh = options.min_volume(0.001).solid(&domain).unwrap();
    let shape = check(&mesh, |_| 0.4, "least volume")[&1];
    assert_eq!([shape.parts, shape.cavities, mesh.lost.len()], [1, 0, 3]);
}

#[test]
fn the_box_cuts_off_a_shape_that_goes_beyond_it() {
    let mesh = Refinement::new()
        .size(0.4)
        .tolerance(0.01)
        .solid(&Implicit::new([[0.0; 3], [1.0; 3]], |_| 7))
        .unwrap();
    check(&mesh, |_| 0.4, "full box");
    assert!((mesh.surface(7).volume() - 1.0).abs() < 0.005);
}

#[test]
fn a_sheet_that_thins_out_leaves_no_crumbs() {
    let mut crumbs = 0;
    for tolerance in [0.02, 0.03, 0.05] {
        let wavy = |[x, y, z]: Point| {
            (z - 0.3 * x).abs() < 0.1 * (-6.0 * (x + 1.0)).exp() + 0.002 * (9.0 * y).sin()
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
            assert_eq!(
                [shape.parts, shape.holes, shape.cavities],
                [parts, 0, 0],
                "case {case} at {thickness}"
            );
        }
    }
}
