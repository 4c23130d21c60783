//! Each algorithm on the inputs that it is for, on one thread, in cells a second.

mod fields;
mod files;

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::ops::ControlFlow;

use criterion::{Criterion, SamplingMode, Throughput};
use delamina::constrained::{self, Constrained, Hierarchy, Region};
use delamina::voronoi::{Diagram, Metric};
use delamina::{Algorithm, Delaunay, FlatSet};
use test_kit::{Random, outlines, phantoms, samples, stacks};

const N: usize = 200_000;

/// Whether the filter, if it is the first argument, is a part of `group/name`. That spares the
/// set-up of the rest.
fn wanted(group: &str, name: &str) -> bool {
    let filter = std::env::args()
        .nth(1)
        .filter(|word| !word.starts_with('-'));
    filter.is_none_or(|filter| format!("{group}/{name}").contains(&filter))
}

/// Times `build`, which returns its number of cells.
fn time(criterion: &mut Criterion, group: &str, name: &str, build: impl Fn() -> u64) {
    if !wanted(group, name) {
        return;
    }
    let mut group = criterion.benchmark_group(group);
    let cells = build();
    group
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(cells));
    group.bench_function(name, |bencher| bencher.iter(&build));
}

fn plane(criterion: &mut Criterion, random: &mut Random) {
    let inputs = [
        ("uniform", samples::uniform(random, N)),
        ("lattice", samples::lattice(random, N, 250)),
        ("circle", samples::circle(random, N)),
    ];
    for (name, points) in inputs {
        time(criterion, "plane", name, || {
            delamina::triangulate(&points).unwrap().cells.len() as u64
        });
    }
}

fn regions(criterion: &mut Criterion, random: &mut Random) {
    let of = |rings: outlines::Rings| {
        rings
            .iter()
            .fold(Region::new(), |region, ring| region.ring(ring))
    };
    let mut terrain = |spots: usize| {
        let side = ((N - spots) / 20).isqrt() as f64;
        let spots: Vec<_> = samples::uniform::<2>(random, spots)
            .iter()
            .map(|p| p.map(|x| x * side))
            .collect();
        of(outlines::sieve(random, N - spots.len())).points(&spots)
    };
    let inputs = [
        ("sieve", terrain(0)),
        ("few spots", terrain(N / 4)),
        ("half spots", terrain(N / 2)),
        ("terrain", terrain(N / 10 * 9)),
        ("spiral", of(outlines::spiral(random, N))),
        ("comb", of(outlines::comb(random, N / 20))),
    ];
    for (name, region) in inputs {
        for &algorithm in constrained::Algorithm::ALL {
            let options = Constrained::new().algorithm(algorithm);
            time(criterion, name, algorithm.name(), || {
                options.mesh(&region).unwrap().cells.len() as u64
            });
        }
    }
}

/// A hierarchy's update after one point of a region has moved, beside a fresh build of that region.
fn moved_point(criterion: &mut Criterion, random: &mut Random) {
    let rings = outlines::sieve(random, N / 2);
    let spots = samples::uniform::<2>(random, N / 2);
    let with_hole = |shift: f64| {
        let mut hole = rings[1].clone();
        hole[0][0] += shift;
        rings[2..]
            .iter()
            .fold(Region::new().ring(&rings[0]).ring(&hole), |region, ring| {
                region.ring(ring)
            })
    };
    let with_spot = |shift: f64| Region::new().points(&[[0.5 + shift, 0.5]]).points(&spots);
    for (name, regions) in [
        ("moved corner", [0.0, 1e-3].map(with_hole)),
        ("moved spot", [0.0, 1e-3].map(with_spot)),
    ] {
        let hierarchy = RefCell::new(Hierarchy::new());
        let key = hierarchy.borrow_mut().insert(Region::new());
        let turn = Cell::new(0);
        time(criterion, name, "in place", || {
            let mut hierarchy = hierarchy.borrow_mut();
            hierarchy.replace(key, regions[turn.replace(1 - turn.get())].clone());
            hierarchy.triangulate(&Constrained::new()).unwrap();
            hierarchy.mesh(key).unwrap().cells.len() as u64
        });
        time(criterion, name, "afresh", || {
            constrained::triangulate(&regions[0]).unwrap().cells.len() as u64
        });
    }
}

/// A solid beside the slabs that it is chosen from, both in contour points a second.
fn solids(criterion: &mut Criterion, name: &str, rings: &[Vec<[f64; 3]>]) {
    let points = rings.concat();
    let count = points.len() as u64;
    time(criterion, name, "reconstruct", || {
        delamina::solid::reconstruct(rings).map(|_| count).unwrap()
    });
    time(criterion, name, "slabs", || {
        Delaunay::new().slabs(&points).map(|_| count).unwrap()
    });
}

/// Contours whose slabs have a quadratic number of cells, or of rings around a place, in contour
/// points a second.
fn awkward_solids(criterion: &mut Criterion) {
    let heights = [0.0, 1.0, 2.0];
    let cylinder = heights
        .map(|z| stacks::ellipse([z, 0.0, z], [50.0; 2], 6000))
        .to_vec();
    let mut nested = Vec::new();
    for z in heights {
        for ring in 1..=600 {
            let radius = (f64::from(ring) + 0.3 * z) / 2.0;
            let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
            nested.push(corners.map(|[x, y]| [x * radius, y * radius, z]).to_vec());
        }
    }
    for (name, rings) in [
        ("dense leaning cylinder", cylinder),
        ("nested rings", nested),
    ] {
        let count = rings.concat().len() as u64;
        time(criterion, name, "reconstruct", || {
            delamina::solid::reconstruct(&rings).map(|_| count).unwrap()
        });
    }
}

/// Each diagram beside the triangulation of the same million sites, in sites a second.
fn diagrams(criterion: &mut Criterion, random: &mut Random) {
    let sites: Vec<_> = samples::uniform::<2>(random, 1_000_000)
        .iter()
        .map(|p| p.map(|x| 0.7 * x))
        .collect();
    let count = sites.len() as u64;
    time(criterion, "voronoi", "triangulation", || {
        black_box(delamina::triangulate(&sites))
            .map(|_| count)
            .unwrap()
    });
    for &metric in Metric::ALL {
        time(criterion, "voronoi", metric.name(), || {
            black_box(Diagram::new(metric, &sites))
                .map(|_| count)
                .unwrap()
        });
    }
    let flips = Delaunay::new().algorithm(Algorithm::Flips);
    time(criterion, "plane", "flips", || {
        flips.mesh(&sites[..N]).unwrap().result.cells.len() as u64
    });
}

fn space(criterion: &mut Criterion, name: &str, points: &[[f64; 3]], algorithms: &[Algorithm]) {
    for &algorithm in algorithms {
        let options = Delaunay::new().algorithm(algorithm);
        time(criterion, name, algorithm.name(), || {
            options.mesh(points).unwrap().result.cells.len() as u64
        });
    }
}

/// Uniform points in up to six dimensions, dealt in turn to `flats` level flats of `spanned`
/// dimensions if there are any.
fn rows(
    criterion: &mut Criterion,
    random: &mut Random,
    [dimension, n, flats, spanned]: [usize; 4],
) {
    let labels: Vec<_> = (0..n).map(|i| (i % flats.max(1)) as u32).collect();
    let places = samples::uniform::<6>(random, flats);
    let coordinate = |at: usize| {
        let label = labels[at / dimension] as usize;
        let axis = at % dimension;
        if (axis + label) % dimension < spanned {
            random.unit()
        } else {
            places[label][axis]
        }
    };
    let coordinates: Vec<_> = (0..n * dimension).map(coordinate).collect();
    let set: Option<FlatSet> =
        delamina::flats_of_rows(&coordinates, dimension, &labels, spanned).ok();
    let (name, rival) = match set {
        Some(_) => (
            format!("{flats} {spanned}-flats in {dimension}d"),
            Algorithm::Shelling,
        ),
        None => (format!("uniform {dimension}d"), Algorithm::Linear),
    };
    for algorithm in [Algorithm::Incremental, rival] {
        let options = set
            .iter()
            .fold(Delaunay::new().algorithm(algorithm), Delaunay::flats);
        time(criterion, &name, algorithm.name(), || {
            (options
                .mesh_rows(&coordinates, dimension)
                .unwrap()
                .result
                .cells
                .len()
                / (dimension + 1)) as u64
        });
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .unwrap();
    let criterion = &mut Criterion::default().sample_size(10).configure_from_args();
    let random = &mut Random::new(1);
    plane(criterion, random);
    regions(criterion, random);
    moved_point(criterion, &mut Random::new(2));
    diagrams(criterion, &mut Random::new(2));
    let two = [Algorithm::TwoPlanes, Algorithm::Incremental];
    let many = [Algorithm::Incremental, Algorithm::Shelling];
    let pair = samples::layers(random, 2, N, 0.02);
    let contours = samples::contours(random, 100, N / 200);
    space(criterion, "pair", &pair, &two);
    space(
        criterion,
        "wedge",
        &samples::wedge(random, N),
        &[two[0], Algorithm::Hyperbolic, two[1]],
    );
    space(criterion, "skew", &samples::skew_lines(random, 1000), &two);
    space(
        criterion,
        "layers",
        &samples::layers(random, 50, N / 2, 0.02),
        &many,
    );
    space(criterion, "contours", &contours, &many);
    space(
        criterion,
        "lattice",
        &samples::lattice(random, N / 4, 20),
        &many,
    );
    space(criterion, "cloud", &samples::uniform(random, N / 2), &many);
    time(criterion, "pair", "stream", || {
        Delaunay::new()
            .stream(&pair, |_| ControlFlow::Continue(()))
            .unwrap()
            .result
            .cells
    });
    time(criterion, "contours", "slabs", || {
        Delaunay::new()
            .slabs(&contours)
            .unwrap()
            .result
            .mesh
            .cells
            .len() as u64
    });
    solids(
        criterion,
        "torus",
        &phantoms::slices(|[x, y, z]| phantoms::torus(0.6, 0.3)([x, z, y]), 100, 400),
    );
    awkward_solids(criterion);
    fields::sweeps(criterion);
    fields::label_maps(criterion);
    files::table_to_grid(criterion, &mut Random::new(3));
    for (dimension, n) in [(2, N), (3, N / 4), (4, 10_000), (5, 2000), (6, 500)] {
        rows(criterion, random, [dimension, n, 0, dimension]);
    }
    for shape in [[4, 4000, 8, 2], [4, 4000, 4, 3], [5, 300, 4, 1]] {
        rows(criterion, random, shape);
    }
    criterion.final_summary();
}
