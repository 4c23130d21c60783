//! The medial axis beside those that are known, and beside brute force.

use std::collections::HashSet;
use std::ops::ControlFlow;

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh};
use medial_axis::{Axis, AxisError, MedialAxis};
use simplex_mesh::{BuildError, Control};
use test_kit::{Random, outlines, samples};

type Point = [f64; 2];
type Rings = Vec<Vec<Point>>;

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn nearest_on([a, b]: [Point; 2], p: Point) -> Point {
    let step = [b[0] - a[0], b[1] - a[1]];
    let share = ((p[0] - a[0]) * step[0] + (p[1] - a[1]) * step[1])
        / (step[0] * step[0] + step[1] * step[1]).max(1e-300);
    [0, 1].map(|k| a[k] + share.clamp(0.0, 1.0) * step[k])
}

fn distance_to(segments: &[[Point; 2]], p: Point) -> f64 {
    segments
        .iter()
        .map(|&segment| distance(nearest_on(segment, p), p))
        .fold(f64::INFINITY, f64::min)
}

fn segments(axis: &Axis) -> Vec<[Point; 2]> {
    let pairs = axis
        .lines
        .iter()
        .flat_map(|line| line.vertices.array_windows());
    pairs
        .map(|ends: &[u32; 2]| ends.map(|end| axis.points[end as usize]))
        .collect()
}

fn mesh(rings: &Rings) -> (Vec<Point>, LayerMesh) {
    let points = rings.concat();
    let mut ranges = Vec::new();
    let mut start = 0;
    for ring in rings {
        ranges.push(start..start + ring.len());
        start += ring.len();
    }
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .layer(&Layer::new(&points).polygon(ranges))
        .unwrap();
    (points, mesh)
}

fn trace(rings: &Rings, options: MedialAxis) -> Axis {
    let (points, mesh) = mesh(rings);
    options.trace(&points, &mesh).unwrap()
}

/// The connected parts and the loops of a graph.
fn topology(edges: impl Iterator<Item = [u32; 2]>) -> [usize; 2] {
    let mut parts: Vec<Vec<u32>> = Vec::new();
    let mut loops = 0;
    for ends in edges {
        let touched: Vec<_> = parts
            .extract_if(.., |part| ends.iter().any(|end| part.contains(end)))
            .collect();
        loops += usize::from(
            ends[0] == ends[1]
                || touched
                    .iter()
                    .any(|part| ends.iter().all(|end| part.contains(end))),
        );
        parts.push([touched.concat(), ends.to_vec()].concat());
    }
    [parts.len(), loops]
}

fn topology_of(axis: &Axis) -> [usize; 2] {
    topology(
        axis.lines
            .iter()
            .map(|line| [line.vertices[0], line.vertices[line.vertices.len() - 1]]),
    )
}

/// That of the triangles: each fills one loop of their edges.
fn topology_of_area(rings: &Rings) -> [usize; 2] {
    let (_, LayerMesh { cells, .. }) = mesh(rings);
    let sides = cells.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let edges: HashSet<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    let [parts, loops] = topology(edges.into_iter());
    [parts, loops - cells.len()]
}

/// Checks the axis of `rings` against its definition, to within `slack`.
#[track_caller]
fn check(rings: &Rings, tolerance: f64, slack: f64) -> Axis {
    let (points, mesh) = mesh(rings);
    let axis = MedialAxis::new()
        .tolerance(tolerance)
        .trace(&points, &mesh)
        .unwrap();
    let points = [points, mesh.added].concat();
    let slots =
        (0..3 * mesh.cells.len()).filter(|&slot| mesh.neighbours[slot / 3][slot % 3] == u32::MAX);
    let rim: Vec<_> = slots
        .map(|slot| [1, 2].map(|step| points[mesh.cells[slot / 3][(slot + step) % 3] as usize]))
        .collect();
    let is_inside = |p: Point| {
        let is_right = |[a, b]: &&[Point; 2]| {
            (a[1] > p[1]) != (b[1] > p[1])
                && a[0] + (p[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > p[0]
        };
        distance_to(&rim, p) <= slack || rim.iter().filter(is_right).count() % 2 == 1
    };
    for (&p, &radius) in axis.points.iter().zip(&axis.radii) {
        assert!(
            is_inside(p) && (distance_to(&rim, p) - radius).abs() <= slack,
            "{p:?} has not the radius {radius} in {rings:?}"
        );
    }
    let lines = segments(&axis);
    assert!(
        lines
            .iter()
            .all(|&[a, b]| is_inside([0, 1].map(|k| a[k].midpoint(b[k])))),
        "{rings:?}"
    );

    // The disk on a point of an edge is grown by halving until the boundary cuts it. Its centre
    // must be near the lines.
    for &[a, b] in rim
        .iter()
        .step_by(1 + rim.len() / 40)
        .filter(|&&[a, b]| distance(a, b) > 1e6 * slack)
    {
        let normal = [a[1] - b[1], b[0] - a[0]].map(|x| x / distance(a, b));
        for share in [0.13, 0.5, 0.92] {
            let centre =
                |radius: f64| [0, 1].map(|k| a[k] + share * (b[k] - a[k]) + radius * normal[k]);
            let mut low = 0.0;
            let mut high = 1e5;
            for _ in 0..70 {
                let radius = f64::midpoint(low, high);
                if distance_to(&rim, centre(radius)) > radius * (1.0 - 1e-13) - 0.01 * slack {
                    low = radius
                } else {
                    high = radius
                }
            }
            // A disk that starts in a sliver would grow on outside.
            let low = if is_inside(centre(low)) { low } else { 0.0 };
            assert!(
                distance_to(&lines, centre(low)) <= tolerance + 1e4 * slack,
                "{:?} is missed in {rings:?}",
                centre(low)
            );
        }
    }
    axis
}

/// Checks that `axis` and the `known` segments are each within `tolerance` of the other.
#[track_caller]
fn check_known(axis: &Axis, known: &[[Point; 2]], tolerance: f64) {
    for (these, those) in [(&segments(axis)[..], known), (known, &segments(axis))] {
        for (&[a, b], step) in these
            .iter()
            .flat_map(|segment| (0..=8).map(move |step| (segment, f64::from(step) / 8.0)))
        {
            let p = [0, 1].map(|k| a[k] + step * (b[k] - a[k]));
            assert!(distance_to(those, p) <= tolerance, "{p:?}");
        }
    }
}

fn curve(from: f64, to: f64, point: impl Fn(f64) -> Point) -> Vec<[Point; 2]> {
    (0..2000)
        .map(|i| [i, i + 1].map(|i| point(from + (to - from) * f64::from(i) / 2000.0)))
        .collect()
}

fn rectangle([x0, y0, x1, y1]: [f64; 4]) -> Vec<Point> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

fn circle(radius: f64, count: usize) -> Vec<Point> {
    let turns = (0..count).map(|i| i as f64 / count as f64 * std::f64::consts::TAU);
    turns
        .map(|turn| [radius * turn.cos(), radius * turn.sin()])
        .collect()
}

#[test]
fn a_rectangle_has_a_spine_and_four_ribs_and_a_square_a_cross() {
    let axis = check(&vec![rectangle([0.0, 0.0, 6.0, 2.0])], 1e-3, 1e-12);
    let left = [1.0, 1.0];
    let right = [5.0, 1.0];
    check_known(
        &axis,
        &[
            [left, right],
            [left, [0.0, 0.0]],
            [left, [0.0, 2.0]],
            [right, [6.0, 0.0]],
            [right, [6.0, 2.0]],
        ],
        1e-12,
    );
    assert_eq!((axis.points.len(), axis.lines.len()), (6, 5));
    let cross = check(&vec![rectangle([0.0, 0.0, 2.0, 2.0])], 1e-3, 1e-12);
    assert_eq!((cross.points.len(), cross.lines.len()), (5, 4));
}

#[test]
fn an_l_has_two_parabolas_about_its_inner_corner() {
    let fork = 2.0 * (2.0 - 2f64.sqrt());
    let mut half = vec![
        [[2.0, 1.0], [7.0, 1.0]],
        [[7.0, 1.0], [8.0, 0.0]],
        [[7.0, 1.0], [8.0, 2.0]],
        [[0.0; 2], [fork; 2]],
    ];
    half.extend(curve(fork, 2.0, |x| [x, 1.0 + (x - 2.0).powi(2) / 4.0]));
    let mirrored: Vec<_> = half
        .iter()
        .map(|segment| segment.map(|[x, y]| [y, x]))
        .collect();
    let ring = vec![
        [0.0, 0.0],
        [8.0, 0.0],
        [8.0, 2.0],
        [2.0, 2.0],
        [2.0, 8.0],
        [0.0, 8.0],
    ];
    for tolerance in [1e-2, 1e-5] {
        let axis = check(&vec![ring.clone()], tolerance, 1e-12);
        check_known(&axis, &[&half[..], &mirrored].concat(), tolerance + 1e-7);
        assert_eq!(axis.lines.len(), 7);
    }
}

#[test]
fn a_spike_over_an_edge_gives_an_arc_of_a_parabola_with_few_vertices() {
    let ring = vec![
        [-20.0, 0.0],
        [20.0, 0.0],
        [20.0, 30.0],
        [0.001, 30.0],
        [0.0, 2.0],
        [-0.001, 30.0],
        [-20.0, 30.0],
    ];
    for tolerance in [1e-2, 1e-4, 1e-6] {
        let axis = check(&vec![ring.clone()], tolerance, 1e-11);
        let near: Vec<_> = segments(&axis)
            .into_iter()
            .filter(|[a, b]| a[0].abs().max(b[0].abs()) <= 2.0)
            .collect();
        for [p, _] in curve(-1.5, 1.5, |x| [x, 1.0 + x * x / 4.0]) {
            assert!(distance_to(&near, p) <= tolerance, "{p:?}");
        }
        // A chord of the length l is off by l² / 16.
        assert!(
            (near.len() as f64) < 3.0 / tolerance.sqrt(),
            "{}",
            near.len()
        );
    }
}

#[test]
fn a_ring_has_its_middle_circle_for_a_loop() {
    let rings = vec![circle(3.0, 500), circle(1.0, 301)];
    assert_eq!(topology_of(&check(&rings, 1e-4, 1e-11)), [1, 1]);
    let pruned = trace(&rings, MedialAxis::new().tolerance(1e-4).prune(0.01));
    check_known(
        &pruned,
        &curve(0.0, std::f64::consts::TAU, |turn| {
            [2.0 * turn.cos(), 2.0 * turn.sin()]
        }),
        2e-4,
    );
    assert!(
        pruned.lines.len() == 1
            && pruned
                .radii
                .iter()
                .all(|radius| (radius - 1.0).abs() < 1e-4)
    );
}

#[test]
fn tangled_rings_on_a_lattice_have_the_parts_and_loops_of_their_area() {
    for seed in 0..1500 {
        let random = &mut Random::new(seed);
        let (offset, slack) = if seed % 4 == 0 {
            (1e6, 1e-7)
        } else {
            (0.0, 1e-11)
        };
        let mut ring = |count| {
            samples::lattice::<2>(random, count, 2 + seed as usize % 5)
                .iter()
                .map(|p| p.map(|x| x + offset))
                .collect()
        };
        let rings = vec![ring(3 + seed as usize % 9), ring(seed as usize % 7)];
        let axis = check(&rings, 1e-3, slack);

        let [parts, loops] = topology_of_area(&rings);
        assert_eq!(topology_of(&axis), [parts, loops], "seed {seed}: {rings:?}");
    }
}

#[test]
fn turned_lattices_are_in_line_and_on_circles_only_up_to_rounding() {
    // The later seeds have a notch, a crack, or corners one rounding apart, where a disk could
    // escape.
    for seed in (0..1000).chain([1699, 1886, 2037, 2043, 2894, 7097, 10152, 16532, 22412]) {
        let random = &mut Random::new(seed);
        let (sine, cosine) = if seed % 2 == 0 {
            std::f64::consts::FRAC_PI_4.sin_cos()
        } else {
            (6.0 * random.unit()).sin_cos()
        };
        let mut rings = vec![samples::lattice::<2>(random, 4 + seed as usize % 9, 4)];
        if seed % 3 == 0 {
            rings[0] = (0..24)
                .map(|i| {
                    [[i, 0], [6, i - 6], [18 - i, 6], [0, 24 - i]][i as usize / 6]
                        .map(|x| f64::from(x) - 3.0)
                })
                .collect();
            rings.extend(
                samples::lattice::<2>(random, 3, 2)
                    .iter()
                    .map(|&[x, y]| rectangle([x, y, x + 1.0, y + 1.0])),
            );
        }
        for p in rings.iter_mut().flatten() {
            *p = [cosine * p[0] - sine * p[1], sine * p[0] + cosine * p[1]];
            *p = p.map(|x| match seed % 5 {
                0 => f64::from(x as f32),
                1 => x + 10f64.powi(seed as i32 % 7),
                2 => x + random.unit() / 10f64.powi(8 + seed as i32 % 7),
                _ => x,
            });
        }
        let [parts, loops] = topology_of(&check(&rings, 1e-3, 1e-7));
        let [parts_of_area, holes] = topology_of_area(&rings);
        // Where three edges all but meet, they may enclose a hole that is no more than a point.
        let (_, LayerMesh { added, .. }) = mesh(&rings);
        let all = [rings.concat(), added].concat();
        let has_specks = all
            .iter()
            .any(|&p| all.iter().any(|&q| p != q && distance(p, q) < 1e-11));
        assert!(
            parts == parts_of_area && (loops == holes || (has_specks && loops < holes)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_hole_that_touches_the_shell_has_its_loop_whatever_the_corners_there() {
    let hole = vec![[4.0, 4.0], [5.0, 6.0], [3.0, 6.0]];
    for tip in [4.0, 4.0f64.next_down()] {
        let notched = vec![
            [0.0, 0.0],
            [3.5, 0.0],
            [4.0, tip],
            [8.0, 8.0],
            [8.0, 9.0],
            [0.0, 9.0],
        ];
        let flat = rectangle([0.0, tip, 8.0, 9.0]);
        let spiked = vec![
            [0.0, 0.0],
            [9.0, 0.0],
            [9.0, 3.0],
            [4.0, tip],
            [9.0, 5.0],
            [9.0, 9.0],
            [0.0, 9.0],
        ];
        for shell in [notched, flat, spiked] {
            assert_eq!(
                topology_of(&check(&vec![shell, hole.clone()], 1e-3, 1e-11)),
                [1, 1]
            );
        }
    }
}

#[test]
fn a_parabola_is_kept_beside_corners_that_single_precision_has_bent() {
    let ring = vec![
        [0.7240772247314453, 5.068541526794434],
        [1.4481544494628906, 5.792618751525879],
        [1.4481544494628906, 7.2407732009887695],
        [2.8963088989257812, 5.792618751525879],
        [3.620387077331543, 5.068541526794434],
        [0.7240772247314453, 2.172231674194336],
    ];
    check(&vec![ring], 1e-4, 1e-9);
}

#[test]
fn combs_spirals_sieves_and_circles_are_traced() {
    for seed in 0..8 {
        let random = &mut Random::new(seed);
        let count = 40 + 60 * seed as usize;
        let jittered = circle(1.0, count)
            .iter()
            .map(|p| p.map(|x| x * (1.0 + 1e-7 * random.unit())))
            .collect();
        let shapes = [
            outlines::comb(random, count),
            outlines::spiral(random, count),
            outlines::sieve(random, count),
        ];
        for rings in shapes
            .into_iter()
            .chain([vec![circle(1.0, count)], vec![jittered]])
        {
            assert_eq!(
                topology_of(&check(&rings, 1e-4, 1e-9)),
                [1, rings.len() - 1],
                "seed {seed}"
            );
        }
    }
}

#[test]
fn edges_with_many_points_that_are_nearly_in_line_are_traced() {
    for seed in 0..100 {
        let random = &mut Random::new(seed);
        let corners = samples::uniform::<2>(random, 3 + seed as usize % 3);
        let sides = (0..corners.len()).map(|i| [corners[i], corners[(i + 1) % corners.len()]]);
        let ring = sides.flat_map(|[a, b]| {
            (0..7).map(move |i| [0, 1].map(|k| a[k] + f64::from(i) / 7.0 * (b[k] - a[k])))
        });
        check(&vec![ring.collect()], 1e-4, 1e-8);
    }
}

/// A river of the width 2 along the x axis, with a bay of the depth 3, a tributary of the length
/// 12, and an island.
fn river() -> Rings {
    let bank = [
        [60.0, 1.0],
        [41.0, 1.0],
        [41.0, 13.0],
        [40.0, 13.0],
        [40.0, 1.0],
        [21.0, 1.0],
        [21.0, 4.0],
        [20.0, 4.0],
        [20.0, 1.0],
    ];
    vec![
        [&[[0.0, 1.0], [0.0, -1.0], [60.0, -1.0]], &bank[..]].concat(),
        rectangle([28.0, 0.3, 32.0, 0.6]),
    ]
}

#[test]
fn pruning_takes_the_corners_and_then_the_bay_and_then_the_tributary() {
    let highest = |axis: &Axis, x: f64| {
        axis.points
            .iter()
            .filter(|p| (p[0] - x).abs() < 1.0)
            .map(|p| p[1])
            .fold(0.0, f64::max)
    };
    for (length, ends, bay, tributary) in [
        (1.0, 4, 3.5, 12.5),
        (5.0, 3, 0.0, 12.5),
        (15.0, 2, 0.0, 0.0),
    ] {
        let axis = trace(&river(), MedialAxis::new().prune(length));
        assert_eq!(topology_of(&axis), [1, 1]);
        let degree = |vertex| {
            axis.lines
                .iter()
                .flat_map(|line| [line.vertices[0], line.vertices[line.vertices.len() - 1]])
                .filter(|&end| end == vertex)
                .count()
        };
        assert_eq!(
            (0..axis.points.len() as u32)
                .filter(|&vertex| degree(vertex) == 1)
                .count(),
            ends
        );
        assert!(
            (highest(&axis, 20.5) - bay).abs() < 0.1
                && (highest(&axis, 40.5) - tributary).abs() < 0.1
        );
        assert!(
            [[1.0, 0.0], [59.0, 0.0]]
                .iter()
                .all(|&end| distance_to(&segments(&axis), end) < 1e-9)
        );
    }
}

#[test]
fn the_centre_line_is_one_line_that_passes_the_island_on_its_wide_side() {
    let axis = trace(&river(), MedialAxis::new().centre_line());
    assert_eq!(axis.lines.len(), 1);
    assert!(
        [[1.0, 0.0], [30.0, -0.35], [59.0, 0.0]]
            .iter()
            .all(|&p| distance_to(&segments(&axis), p) < 1e-9)
    );
}

#[test]
fn the_centre_line_is_one_line_also_with_islands_at_its_ends() {
    let islands = [
        rectangle([2.0, 2.0, 4.0, 4.0]),
        rectangle([26.0, 2.0, 28.0, 4.0]),
    ];
    for count in [1, 2] {
        let rings = [&[rectangle([0.0, 0.0, 30.0, 6.0])], &islands[..count]].concat();
        let axis = trace(&rings, MedialAxis::new().centre_line());
        assert_eq!((axis.lines.len(), topology_of(&axis)), (1, [1, 0]));
    }
}

#[test]
fn scaling_by_a_power_of_two_scales_the_axis() {
    let axis = trace(&river(), MedialAxis::new());
    for exponent in [-900, 900, 1017] {
        let rings = river()
            .iter()
            .map(|ring| samples::scaled(ring, exponent))
            .collect();
        assert_eq!(
            trace(&rings, MedialAxis::new()).points,
            samples::scaled(&axis.points, exponent)
        );
    }
}

#[test]
fn bad_lengths_and_limits_are_errors() {
    let (points, mesh) = mesh(&river());
    let error = |options: MedialAxis| options.trace(&points, &mesh).unwrap_err();
    assert_eq!(
        error(MedialAxis::new().tolerance(0.0)),
        AxisError::Tolerance(0.0)
    );
    assert_eq!(error(MedialAxis::new().prune(-1.0)), AxisError::Prune(-1.0));
    assert_eq!(
        error(MedialAxis::new().control(Control::new().max_cells(9))),
        BuildError::TooManyCells { limit: 9 }.into()
    );
    assert_eq!(
        error(MedialAxis::new().control(Control::new().progress(|_| ControlFlow::Break(())))),
        BuildError::Stopped.into()
    );
    assert_eq!(
        MedialAxis::new().trace(&points[..3], &mesh),
        Err(AxisError::Mismatch)
    );
}
