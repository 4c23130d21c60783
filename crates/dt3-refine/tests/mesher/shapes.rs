//! Shapes with known topology and volume.

use std::f64::consts::PI;

use dt3_refine::{Implicit, MaterialMesh, OUTSIDE, Refinement};
use geom_predicates::vector::{closest_on, distance, length};
use simplex_mesh::{Angles, MeshView};
use test_kit::phantoms;

use crate::checker::{check, least_angle};

type Point = [f64; 3];

/// One material of a shape.
struct Known<'a> {
    /// The distance from its surface, negative inside. A point belongs to the first material whose
    /// depth is negative there.
    depth: &'a (dyn Fn(Point) -> f64 + Sync),
    volume: f64,
    /// Its parts, holes and cavities.
    shape: [usize; 3],
}

/// How a known shape is meshed, and how near its volume must come.
struct Setup {
    /// Half the side of the cube about the origin that is meshed.
    reach: f64,
    size: f64,
    tolerance: f64,
    /// The share of its volume by which a material may be off.
    slack: f64,
}

/// Meshes `known` as a surface and as a solid, and checks both. Gives the solid.
#[track_caller]
fn check_known(known: &[Known<'_>], setup: Setup) -> MaterialMesh {
    let material = |p: Point| match known.iter().position(|own| (own.depth)(p) < 0.0) {
        Some(at) => at as u32 + 1,
        None => OUTSIDE,
    };
    let domain = Implicit::new([[-setup.reach; 3], [setup.reach; 3]], material);
    let options = Refinement::new()
        .size(setup.size)
        .tolerance(setup.tolerance);

    let surface = options.surface(&domain).unwrap();
    check_against(&surface, known, &setup, "surface");
    assert!(surface.cells.is_empty());

    let solid = options.solid(&domain).unwrap();
    check_against(&solid, known, &setup, "solid");
    let least = least_angle(&solid);
    assert!(least > 15.0, "{least}");
    solid
}

/// `mesh` must be valid and well shaped, and each of its materials must be the known one.
#[track_caller]
fn check_against(mesh: &MaterialMesh, known: &[Known<'_>], setup: &Setup, case: &str) {
    let shapes = check(mesh, |_| setup.size, case);
    assert_eq!(mesh.lost, []);
    let is_single_precision = |&x: &f64| f64::from(x as f32) == x;
    assert!(mesh.points.as_flattened().iter().all(is_single_precision));

    for (material, own) in (1..).zip(known) {
        let shape = shapes[&material];
        let counts = [shape.parts, shape.holes, shape.cavities];
        assert_eq!(counts, own.shape, "{case}");

        let ratio = mesh.surface(material).volume() / own.volume;
        assert!(
            (ratio - 1.0).abs() < setup.slack,
            "{case}: {ratio} of the volume"
        );

        let farthest = farthest(mesh, material, own.depth);
        assert!(
            farthest <= setup.tolerance,
            "{case}: {farthest} from the surface"
        );
    }

    let triangles = Angles::of_triangles(MeshView::new(&mesh.points, &mesh.triangles)).unwrap();
    assert!(triangles.least > 20.0, "{case}: {triangles:?}");
}

/// How far from where `depth` is zero the surface of `material` gets, at 28 points of each
/// triangle.
fn farthest(mesh: &MaterialMesh, material: u32, depth: &dyn Fn(Point) -> f64) -> f64 {
    let surface = mesh.surface(material);
    let mut farthest: f64 = 0.0;
    for triangle in &surface.triangles {
        let [a, b, c] = triangle.map(|corner| surface.points[corner as usize]);
        for i in 0..=6 {
            for j in 0..=6 - i {
                let [u, v, w] = [i, j, 6 - i - j].map(f64::from);
                let p = [0, 1, 2].map(|k| (u * a[k] + v * b[k] + w * c[k]) / 6.0);
                farthest = farthest.max(depth(p).abs());
            }
        }
    }
    farthest
}

/// The distance from a box that reaches `half` from its `centre` along each axis, negative inside.
fn block(centre: Point, half: Point) -> impl Fn(Point) -> f64 {
    move |p| {
        let beyond = [0, 1, 2].map(|k| (p[k] - centre[k]).abs() - half[k]);
        let outside = length(beyond.map(|x| x.max(0.0)));
        let inside = beyond.into_iter().fold(f64::MIN, f64::max).min(0.0);
        outside + inside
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
    let setup = Setup {
        reach: 1.0,
        size: 0.25,
        tolerance: 0.01,
        slack: 0.001,
    };

    let mesh = check_known(&[ball], setup);
    assert!(mesh.points.iter().filter(|&&p| length(p) < 0.9).count() > 200);
}

#[test]
fn a_torus_has_one_hole() {
    let torus = Known {
        depth: &|p| -phantoms::torus(2.0, 0.6)(p),
        volume: 2.0 * PI * PI * 2.0 * 0.36,
        shape: [1, 1, 0],
    };
    let setup = Setup {
        reach: 3.0,
        size: 0.6,
        tolerance: 0.02,
        slack: 0.003,
    };
    check_known(&[torus], setup);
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
    let setup = Setup {
        reach: 1.0,
        size: 0.3,
        tolerance: 0.01,
        slack: 0.005,
    };

    let mesh = check_known(&known, setup);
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
    let setup = Setup {
        reach: 1.1,
        size: 0.25,
        tolerance: 0.02,
        slack: 0.01,
    };
    let mut mesh = check_known(&known, setup);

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
    let plate = Known {
        depth: &tilted,
        volume: 1.8 * 1.4 * 0.05,
        shape: [1, 0, 0],
    };
    let setup = Setup {
        reach: 1.0,
        size: 0.5,
        tolerance: 0.01,
        slack: 0.02,
    };
    check_known(&[plate], setup);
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
    let known = Known {
        depth: &tube,
        volume,
        shape: [1, 0, 0],
    };
    let setup = Setup {
        reach: 1.15,
        size: 0.3,
        tolerance: 0.01,
        slack: 0.02,
    };

    let mesh = check_known(&[known], setup);
    for [_, tip] in limbs.into_iter().chain([twig]) {
        let is_reached = mesh.points.iter().any(|&p| distance(p, tip) < 0.11);
        assert!(is_reached, "{tip:?}");
    }
}
