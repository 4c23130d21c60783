//! Each algorithm on the inputs that it is for, on one thread, in cells a second.

mod dimensions;
mod fields;
mod files;

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::ops::ControlFlow;

use criterion::{Criterion, SamplingMode, Throughput};
use delamina::constrained::{self, Constrained, Hierarchy, Region};
use delamina::voronoi::{Diagram, Metric};
use delamina::{Algorithm, Delaunay};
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

fn region_of(rings: &[Vec<[f64; 2]>]) -> Region {
    let mut region = Region::new();
    for ring in rings {
        region = region.ring(ring);
    }
    region
}

fn regions(criterion: &mut Criterion, random: &mut Random) {
    let mut terrain = |spot_count: usize| {
        // The spots are spread over the whole sieve.
        let side = ((N - spot_count) / 20).isqrt() as f64;
        let spots: Vec<_> = samples::uniform::<2>(random, spot_count)
            .iter()
            .map(|p| p.map(|x| x * side))
            .collect();
        region_of(&outlines::sieve(random, N - spot_count)).points(&spots)
    };
    let inputs = [
        ("sieve", terrain(0)),
        ("few spots", terrain(N / 4)),
        ("half spots", terrain(N / 2)),
        ("terrain", terrain(N / 10 * 9)),
        ("spiral", region_of(&outlines::spiral(random, N))),
        ("comb", region_of(&outlines::comb(random, N / 20))),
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
        let mut moved = rings.clone();
        let first_hole = &mut moved[1];
        first_hole[0][0] += shift;
        region_of(&moved)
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
            // The two regions take turns, so that each run has a point to move.
            hierarchy.replace(key, regions[turn.get()].clone());
            turn.set(1 - turn.get());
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
        delamina::solid::reconstruct(rings).unwrap();
        count
    });
    time(criterion, name, "slabs", || {
        Delaunay::new().slabs(&points).unwrap();
        count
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
            delamina::solid::reconstruct(&rings).unwrap();
            count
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
        black_box(delamina::triangulate(&sites).unwrap());
        count
    });
    for &metric in Metric::ALL {
        time(criterion, "voronoi", metric.name(), || {
            black_box(Diagram::new(metric, &sites).unwrap());
            count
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

fn inputs_in_space(criterion: &mut Criterion, random: &mut Random) {
    use Algorithm::{Hyperbolic, Incremental, Shelling, TwoPlanes};

    let pair = samples::layers(random, 2, N, 0.02);
    let contours = samples::contours(random, 100, N / 200);
    let wedge = samples::wedge(random, N);
    let skew = samples::skew_lines(random, 1000);
    let layers = samples::layers(random, 50, N / 2, 0.02);
    let lattice = samples::lattice(random, N / 4, 20);
    let cloud = samples::uniform(random, N / 2);

    space(criterion, "pair", &pair, &[TwoPlanes, Incremental]);
    space(
        criterion,
        "wedge",
        &wedge,
        &[TwoPlanes, Hyperbolic, Incremental],
    );
    space(criterion, "skew", &skew, &[TwoPlanes, Incremental]);
    space(criterion, "layers", &layers, &[Incremental, Shelling]);
    space(criterion, "contours", &contours, &[Incremental, Shelling]);
    space(criterion, "lattice", &lattice, &[Incremental, Shelling]);
    space(criterion, "cloud", &cloud, &[Incremental, Shelling]);

    time(criterion, "pair", "stream", || {
        let streamed = Delaunay::new().stream(&pair, |_| ControlFlow::Continue(()));
        streamed.unwrap().result.cells
    });
    time(criterion, "contours", "slabs", || {
        let slabs = Delaunay::new().slabs(&contours).unwrap().result;
        slabs.mesh.cells.len() as u64
    });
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
    inputs_in_space(criterion, random);
    // The torus stands on its edge, so that the planes cut it into one ring or two.
    let torus = |[x, y, z]: [f64; 3]| phantoms::torus(0.6, 0.3)([x, z, y]);
    solids(criterion, "torus", &phantoms::slices(torus, 100, 400));
    awkward_solids(criterion);
    fields::sweeps(criterion);
    fields::label_maps(criterion);
    files::table_to_grid(criterion, &mut Random::new(3));
    dimensions::all(criterion, random);
    criterion.final_summary();
}
