//! The shelling against the brute-force oracle and against insertion, and the shape and cost of its
//! order.

use std::collections::HashSet;
use std::ops::ControlFlow;

use dt_flats::{BuildError, Control, FlatSet, InputError, Mesh, Shelling, Streamed};
use simplex_mesh::{Cover, check};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

fn start<const D: usize, const N: usize>(points: &[[f64; D]], labels: &[u32]) -> Shelling<D, N> {
    let flats = FlatSet::from_labels(points, labels, D - 1).unwrap();
    Shelling::new(points, &flats).unwrap()
}

/// The mesh, validated.
#[track_caller]
fn build<const D: usize, const N: usize>(points: &[[f64; D]], labels: &[u32]) -> Mesh<N> {
    let mesh = start(points, labels).mesh(&Control::default()).unwrap();
    let verdict = check(points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
    let violation = verdict.map(|verdict| verdict.violation);
    assert_eq!(violation, Ok(None), "{points:?} {labels:?}");
    mesh
}

fn count<const D: usize, const N: usize>(points: &[[f64; D]], labels: &[u32]) -> Streamed {
    start::<D, N>(points, labels)
        .stream(&Control::default(), |_| ControlFlow::Continue(()))
        .unwrap()
}

/// Whether each cell shares with those before it just the faces of some, and not all, of its
/// facets.
fn is_shelling<const N: usize>(cells: &[[u32; N]]) -> bool {
    let mut seen: HashSet<Vec<u32>> = HashSet::new();
    for (number, mut cell) in cells.iter().copied().enumerate() {
        cell.sort_unstable();

        // A face is a mask with a bit for each of its corners.
        let mut shared = Vec::new();
        for mask in 1..1_usize << N {
            let corners = (0..N).filter(|i| mask >> i & 1 == 1).map(|i| cell[i]);
            let is_new = seen.insert(corners.collect());
            if !is_new {
                shared.push(mask);
            }
        }

        let is_facet = |mask: &&usize| mask.count_ones() as usize == N - 1;
        let facets: Vec<_> = shared.iter().filter(is_facet).collect();
        let is_in_a_facet = |mask: &usize| facets.iter().any(|&facet| mask & !facet == 0);
        let is_attached = number == 0 || (1..N).contains(&facets.len());
        if !is_attached || !shared.iter().all(is_in_a_facet) {
            return false;
        }
    }
    true
}

fn against_the_oracle<const D: usize, const N: usize>(cases: u64, most: usize) {
    let mut cells = 0;
    for seed in 0..cases {
        let (points, labels) = match seed % 4 {
            0 => samples::on_flats::<D>(seed, &[1, 2, D - 1], most / 3 + 1),
            1 => samples::on_flats(seed, &[2, 2, 1, 0, 3], most / 4),
            _ => {
                // A lattice, with or without exact steps, is a stack.
                let lattice = samples::lattice::<D>(&mut Random::new(seed), most, 1);
                let step = [1.0, 0.1][seed as usize % 2];
                let layer = |p: &[f64; D]| (p[1] + 1.0) as u32;
                lattice
                    .iter()
                    .map(|p| (p.map(|x| x * step + 7.0 * step), layer(p)))
                    .unzip()
            }
        };
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);

        let mesh = build::<D, N>(&points, &labels);
        let expected = oracle::delaunay::<D, N>(&points);
        assert_eq!(canonical(&mesh.cells), expected, "{points:?} {labels:?}");
        assert!(is_shelling(&mesh.cells), "{points:?} {labels:?}");
        cells += mesh.cells.len() as u64;
    }
    assert!(cells > 5 * cases, "{cells}");
}

#[test]
fn small_lattices_and_flats_at_every_scale() {
    against_the_oracle::<4, 5>(84, 12);
    against_the_oracle::<5, 6>(56, 11);
    against_the_oracle::<6, 7>(28, 11);
}

fn against_insertion<const D: usize, const N: usize>(
    cases: u64,
    dimensions: &[usize],
    most: usize,
) {
    let mut cells = 0;
    for seed in 0..cases {
        let (points, labels) = samples::on_flats::<D>(seed, dimensions, most);
        let mesh = build::<D, N>(&points, &labels);
        let inserted = dt_linear::insert(&points, &Control::default()).unwrap();
        let is_same = canonical(&mesh.cells) == canonical::<N>(&inserted.cells);
        assert!(is_same, "{dimensions:?}, seed {seed}");
        assert_eq!(mesh.dimension, inserted.dimension);
        assert_eq!(mesh.duplicates, inserted.duplicates);
        assert!(is_shelling(&mesh.cells), "{dimensions:?}, seed {seed}");
        cells += mesh.cells.len();
    }
    assert!(cells > 10 * most, "{cells}");
}

#[test]
fn larger_flats_of_mixed_dimensions_agree_with_insertion() {
    against_insertion::<4, 5>(6, &[2, 2, 2], 70);
    against_insertion::<4, 5>(6, &[3, 3, 1, 0, 2], 50);
    against_insertion::<5, 6>(3, &[1, 2, 3, 4], 25);
    against_insertion::<6, 7>(3, &[5, 4, 2], 16);
}

/// `m` points on each of three skew lines, which span (m - 1)³ cells.
fn skew_lines(m: u32) -> (Vec<[f64; 5]>, Vec<u32>) {
    let random = &mut Random::new(1);
    let origins = [
        [0.0; 5],
        [0.0, 0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 1.0],
    ];
    let mut points = Vec::new();
    let mut labels = Vec::new();
    // Line i runs along axis i.
    for (line, origin) in origins.into_iter().enumerate() {
        for _ in 0..m {
            let mut point = origin;
            point[line] = random.unit();
            points.push(point);
            labels.push(line as u32);
        }
    }
    (points, labels)
}

#[test]
fn a_stream_holds_a_linear_queue_where_the_front_is_quadratic() {
    let (points, labels) = skew_lines(40);
    let streamed = count::<5, 6>(&points, &labels);
    assert_eq!(streamed.cells, 39 * 39 * 39);
    let n = points.len();
    let front = streamed.peak_front;
    assert!((3 * n..=4 * n).contains(&front), "{front}");
}

/// A parabola with a point inside it, and eight lone points. Stars are large and walks long, so
/// Lemma 1 needs its hierarchy.
fn parabola(m: u32) -> (Vec<[f64; 4]>, Vec<u32>) {
    let random = &mut Random::new(1);
    let mut rows: Vec<_> = (0..m)
        .map(|_| random.whole(1 << 12) / 4096.0)
        .map(|t| ([t, t * t, 0.0, 0.0], 0))
        .collect();
    rows.push(([0.0, 0.5, 0.0, 0.0], 0));
    rows.extend((1..9).map(|label| ([0; 4].map(|_| random.whole(8) / 8.0), label)));
    rows.into_iter().unzip()
}

#[test]
fn planes_cost_a_logarithm_a_cell() {
    let cost = |m| {
        let (points, labels) = parabola(m);
        let mesh = build::<4, 5>(&points, &labels);
        mesh.work as f64 / mesh.cells.len() as f64
    };
    let small = cost(100);
    let large = cost(1600);
    assert!(large < 2.0 * small, "{small} {large}");
}

#[test]
fn a_flat_with_too_many_cells_is_searched_in_a_tree() {
    let lines = samples::skew_lines(&mut Random::new(1), 90);
    let mut rows: Vec<_> = lines.iter().map(|&[x, y, z]| ([x, y, z, 0.0], 0)).collect();
    rows.extend([([0.1, 0.2, 0.0, 5.0], 1), ([0.2, 0.1, 0.0, -5.0], 2)]);
    rows.extend((0..4).map(|i| ([f64::from(i) / 2.0 - 0.8, 0.3, 0.0, 5.0], 1)));
    let (points, labels): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let mesh = build::<4, 5>(&points, &labels);
    let streamed = count::<4, 5>(&points, &labels);
    assert_eq!(streamed.cells, mesh.cells.len() as u64);
}

#[test]
fn a_point_off_its_flat_is_named_wherever_it_stands() {
    let random = &mut Random::new(1);
    let plane: Vec<_> = samples::lattice(random, 30, 9)
        .iter()
        .map(|&[u, v]| [u, v, u + v, 0.0, 2.0])
        .collect();
    for stray in 0..30 {
        let mut points = plane.clone();
        points[stray][3] = 0.25;
        let error = FlatSet::from_labels(&points, &[7; 30], 2).unwrap_err();
        let InputError::OffFlat {
            index,
            dimension: 2,
            distance,
        } = error
        else {
            panic!("{error}")
        };
        assert_eq!(index, stray, "{error}");
        assert!((distance - 0.25).abs() < 1e-9, "{error}");

        let wider = FlatSet::from_labels(&points, &[7; 30], 9).unwrap();
        assert_eq!(wider.dimensions(), [3]);
    }

    let cloud = samples::uniform::<4>(random, 9);
    let error = FlatSet::from_labels(&cloud, &[0; 9], 9).unwrap_err();
    assert!(matches!(error, InputError::OffFlat { dimension: 3, .. }));
}

#[test]
fn a_build_ends_with_its_reason() {
    let (mut points, labels) = skew_lines(30);
    let stop = Control::default().progress(|_| ControlFlow::Break(()));
    let stopped = start::<5, 6>(&points, &labels).mesh(&stop);
    assert_eq!(stopped, Err(BuildError::Stopped));
    let limited = start::<5, 6>(&points, &labels).mesh(&Control::default().max_cells(9));
    assert_eq!(limited, Err(BuildError::TooManyCells { limit: 9 }));

    let two_lines = count::<5, 6>(&points[..60], &labels[..60]);
    assert_eq!(two_lines.dimension, 3);
    assert_eq!(count::<5, 6>(&[], &[]).cells, 0);

    let flats = FlatSet::from_labels(&points, &labels, 1).unwrap();
    points[4][4] = 1.0;
    for others in [&points[..], &points[5..]] {
        let error = Shelling::<5, 6>::new(others, &flats).unwrap_err();
        assert_eq!(error, BuildError::NotOn("the flats given"));
    }
}
