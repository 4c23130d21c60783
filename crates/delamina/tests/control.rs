//! Progress, stopping and the limit on cells, in the plane.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use delamina::constrained::{Algorithm, Constrained, Crossings, Hierarchy, Layer, Region};
use delamina::edit::Editable;
use delamina::voronoi::{Diagram, Metric};
use delamina::{Control, Delaunay};
use test_kit::{Random, outlines, samples};

/// What came of a build.
struct Watched {
    error: Option<String>,
    /// The share of the work that was done, at each report.
    reports: Vec<Option<f64>>,
}

/// Runs `build` on one thread with a limit on its cells. Stops it at report number `stop_at`,
/// counted from 1.
fn watch<T: Send, E: ToString>(
    build: &(impl Fn(&Control) -> Result<T, E> + Sync),
    limit: u64,
    stop_at: Option<usize>,
) -> Watched {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&reports);
    let control = Control::new().max_cells(limit).progress(move |done| {
        let mut reports = shared.lock().unwrap();
        reports.push(done);
        if stop_at == Some(reports.len()) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let error = pool.install(|| build(&control).err().map(|error| error.to_string()));
    let reports = reports.lock().unwrap().clone();
    Watched { error, reports }
}

/// `build` returns its number of cells. A limit far below that must end it in the first half of its
/// work.
#[track_caller]
fn check<E: ToString + Send>(build: impl Fn(&Control) -> Result<usize, E> + Sync) {
    let (cells, reports) = check_stops(&build);
    let limited = watch(&build, cells / 20, None);
    assert!(limited.error.is_some());
    let early = limited.reports.len();
    assert!(2 * early <= reports, "{early} of {reports} reports");
}

/// Checks that `build` reports its progress, stops when told to, and keeps exactly to a limit on
/// its cells. Returns the number of cells, and that of reports.
#[track_caller]
fn check_stops<E: ToString + Send>(
    build: impl Fn(&Control) -> Result<usize, E> + Sync,
) -> (u64, usize) {
    let cells = build(&Control::new()).ok().unwrap() as u64;

    let whole = watch(&build, cells, None);
    assert_eq!(whole.error, None);
    let count = whole.reports.len();
    assert!(count >= 4, "{:?}", whole.reports);
    let shares: Vec<f64> = whole.reports.into_iter().flatten().collect();
    assert!(shares.is_sorted());
    assert!(shares.iter().all(|done| (0.0..=1.0).contains(done)));

    for stop_at in [1, count / 2, count] {
        let stopped = watch(&build, cells, Some(stop_at));
        assert!(stopped.error.unwrap().ends_with("the build was stopped"));
        assert_eq!(stopped.reports.len(), stop_at);
    }

    let too_few = cells - 1;
    let error = watch(&build, too_few, None).error.unwrap();
    assert!(error.contains(&format!("more than {too_few}")));
    (cells, count)
}

#[test]
fn points_and_diagrams_heed_the_control() {
    let points = samples::uniform::<2>(&mut Random::new(1), 200_000);
    check(|control| {
        Delaunay::new()
            .control(control.clone())
            .mesh(&points)
            .map(|mesh| mesh.result.cells.len())
    });
    check(|control| {
        delamina::planar::triangulate_with(&points, control).map(|planar| planar.faces().count())
    });
    check(|control| {
        Editable::from_points_with(&points, control).map(|(mesh, _)| mesh.faces().count())
    });
    for metric in [Metric::Euclidean, Metric::HalfPlane] {
        check(|control| {
            Diagram::with_control(metric, &points, control).map(|diagram| diagram.sites().len())
        });
    }
}

#[test]
fn regions_heed_the_control() {
    let random = &mut Random::new(1);
    let rings = outlines::sieve(random, 150_000);
    let mut sieve = Region::new();
    for ring in &rings {
        sieve = sieve.ring(ring);
    }
    let spots = samples::uniform::<2>(random, 150_000);

    for &algorithm in Algorithm::ALL {
        let options = Constrained::new()
            .algorithm(algorithm)
            .crossings(Crossings::Split);
        let cells = |region: &Region, control: &Control| {
            options
                .mesh_with(region, control)
                .map(|mesh| mesh.cells.len())
        };
        check(|control| cells(&Region::new().points(&spots), control));
        check(|control| cells(&Region::new().ring(&spots[..700]), control));
        if algorithm == Algorithm::Insertion {
            // It learns only at its end which triangles are inside.
            check_stops(|control| cells(&sieve, control));
        } else {
            check(|control| cells(&sieve, control));
        }
    }

    let points = rings[1..].concat();
    let mut layer = Layer::new(&points);
    for range in outlines::ranges(&rings[1..], 0) {
        layer = layer.polygon(std::iter::once(range));
    }
    check(|control| {
        Constrained::new()
            .layer_with(&layer, control)
            .map(|mesh| mesh.cells.len())
    });
    check(|control| {
        let mut hierarchy = Hierarchy::new();
        let key = hierarchy.insert(sieve.clone());
        hierarchy
            .triangulate_with(&Constrained::new(), control)
            .map(|_| hierarchy.mesh(key).unwrap().cells.len())
    });
}
