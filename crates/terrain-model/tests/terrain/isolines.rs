//! Isolines: level, joined, and apart from each other.

use cdt_hier::Layer;
use terrain_model::{Control, Isoline, Terrain, Tin};
use test_kit::{Random, oracle};

use crate::ground::{Point, build, height_at, rough_ground};

/// Whether two closed segments have a point in common.
fn meet([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let boxes_meet =
        (0..2).all(|k| a[k].min(b[k]) <= c[k].max(d[k]) && c[k].min(d[k]) <= a[k].max(b[k]));
    let straddles = |[p, q]: [Point; 2], r, s| {
        oracle::orientation(&[p, q, r]) * oracle::orientation(&[p, q, s]) <= 0
    };
    boxes_meet && straddles([a, b], c, d) && straddles([c, d], a, b)
}

/// Checks by trying all pairs that two segments meet only if they are consecutive in one line.
#[track_caller]
fn assert_apart(lines: &[Isoline], seed: u64) {
    struct Segment {
        line: usize,
        position: usize,
        ends: [Point; 2],
    }

    let mut earlier: Vec<Segment> = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        let last = line.points.len() - 2;
        for (position, &ends) in line.points.array_windows().enumerate() {
            let closes_ring = is_ring(line) && position == last;
            for other in &earlier {
                let is_consecutive = other.line == number
                    && (other.position + 1 == position || (closes_ring && other.position == 0));
                assert!(
                    is_consecutive || !meet(ends, other.ends),
                    "seed {seed}: {ends:?}"
                );
            }
            earlier.push(Segment {
                line: number,
                position,
                ends,
            });
        }
    }
}

fn is_ring(line: &Isoline) -> bool {
    line.points.first() == line.points.last()
}

/// Whether a tiny step along some axis leaves the terrain.
fn is_at_rim(tin: &Tin, [x, y]: Point) -> bool {
    let steps = [[1e-6, 0.0], [-1e-6, 0.0], [0.0, 1e-6], [0.0, -1e-6]];
    steps
        .iter()
        .any(|[u, v]| height_at(tin, [x + u, y + v]).is_none())
}

#[test]
fn isolines_are_joined_level_and_apart_where_levels_meet_points_and_flats() {
    let mut rings = 0;
    for seed in 0..45 {
        let points = rough_ground(seed);
        let tin = build(Terrain::new(), &points, Layer::new(&points));
        let interval = [1.0, 0.5][seed as usize % 2];
        let lines = tin.isolines(interval, &Control::new()).unwrap();
        assert_apart(&lines, seed);

        for line in lines {
            for &p in &line.points {
                let height = height_at(&tin, p).unwrap();
                assert!((height - line.height).abs() < 1e-6, "seed {seed}");
            }
            if is_ring(&line) {
                rings += 1;
            } else {
                assert!(is_at_rim(&tin, line.points[0]), "seed {seed}");
                assert!(is_at_rim(&tin, *line.points.last().unwrap()), "seed {seed}");
            }
        }
    }
    assert!(rings > 300, "{rings}");
}

#[test]
fn isolines_stay_apart_where_breaklines_all_but_meet_points() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let on_map = |[x, y, z]: [f64; 3]| [5e5 + 0.1 * x, 5.7e6 + 0.1 * y, z];
        let points: Vec<_> = rough_ground(seed)
            .into_iter()
            .map(|p| if seed % 2 == 0 { on_map(p) } else { p })
            .collect();
        let edges = [(); 4].map(|()| [(); 2].map(|()| random.below(points.len()) as u32));
        let tin = build(Terrain::new(), &points, Layer::new(&points).edges(&edges));

        let interval = [1.0, 0.3, 4.0, 1.0, 2.0][seed as usize % 5];
        let lines = tin.isolines(interval, &Control::new()).unwrap();
        assert_apart(&lines, seed);
    }
}

#[test]
fn a_breakline_on_an_even_slope_breaks_no_isoline() {
    let plain: Vec<_> = (0..49)
        .map(|at| [f64::from(at % 7), f64::from(at / 7)])
        .collect();
    let points: Vec<_> = plain
        .iter()
        .map(|&[x, y]| [5e5 + 0.8 * x - 0.6 * y, 5.7e6 + 0.6 * x + 0.8 * y, x + 0.5])
        .collect();
    let layer = Layer::new(&points).edges(&[[7, 13], [14, 41], [21, 27]]);
    let tin = build(Terrain::new(), &points, layer);

    let lines = tin.isolines(1.0, &Control::new()).unwrap();
    let heights: Vec<_> = lines.iter().map(|line| line.height).collect();
    assert_eq!(heights, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn a_hill_has_counterclockwise_rings_at_tidy_heights_and_none_at_its_summit() {
    let points = [
        [-4.0, 0.0, 0.0],
        [0.0, -4.0, 0.0],
        [4.0, 0.0, 0.0],
        [0.0, 4.0, 0.0],
        [0.0, 0.0, 0.4],
    ];
    let tin = build(Terrain::new(), &points, Layer::new(&points));
    let lines = tin.isolines(0.1, &Control::new()).unwrap();
    let heights: Vec<_> = lines.iter().map(|line| line.height).collect();
    assert_eq!(heights, [0.1, 0.2, 0.3]);

    // Each ring is a square with its corners on the axes, at `radius` from the origin.
    for (line, radius) in lines.iter().zip([3.0, 2.0, 1.0]) {
        let sides = line.points.array_windows();
        let twice_area: f64 = sides.map(|[a, b]| a[0] * b[1] - a[1] * b[0]).sum();
        assert!((twice_area - 4.0 * radius * radius).abs() < 1e-9);
    }
}
