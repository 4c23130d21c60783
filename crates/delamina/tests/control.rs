//! Progress, stopping and the limit on cells, in the plane.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use delamina::constrained::{Algorithm, Constrained, Crossings, Hierarchy, Layer, Region};
use delamina::edit::Editable;
use delamina::voronoi::{Diagram, Metric};
use delamina::{Control, Delaunay};
use test_kit::{Random, outlines, samples};

/// Runs `build` on one thread, and stops it at report number `stop_at`. Returns its error, and the
/// shares reported.
fn watch<T: Send, E: ToString>(
    build: &(impl Fn(&Control) -> Result<T, E> + Sync),
    limit: u64,
    stop_at: usize,
) -> (Option<String>, Vec<Option<f64>>) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&reports);
    let control = Control::new().max_cells(limit).progress(move |done| {
        let mut reports = shared.lock().unwrap();
        reports.push(done);
        if reports.len() == stop_at {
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
    (error, reports.lock().unwrap().clone())
}

/// `build` returns its number of cells. A limit far below that must end it in the first half of its
/// work.
#[track_caller]
fn check<E: ToString + Send>(build: impl Fn(&Control) -> Result<usize, E> + Sync) {
    let (cells, reports) = check_stops(&build);
    let (error, early) = watch(&build, cells / 20, 0);
    assert!(
        error.is_some() && 2 * early.len() <= reports,
        "{} of {reports} reports",
        early.len()
    );
}

/// Returns the number of cells, and that of reports.
#[track_caller]
fn check_stops<E: ToString + Send>(
    build: impl Fn(&Control) -> Result<usize, E> + Sync,
) -> (u64, usize) {
    let cells = build(&Control::new()).ok().unwrap() as u64;
    let (error, all) = watch(&build, cells, 0);
    assert_eq!(error, None);
    assert!(all.len() >= 4, "{all:?}");
    assert!(
        all.iter().flatten().is_sorted()
            && all.iter().flatten().all(|done| (0.0..=1.0).contains(done))
    );

    for stop_at in [1, all.len() / 2, all.len()] {
        let (error, reports) = watch(&build, cells, stop_at);
        assert!(error.unwrap().ends_with("the build was stopped"));
        assert_eq!(reports.len(), stop_at);
    }
    assert!(
        watch(&build, cells - 1, 0)
            .0
            .unwrap()
            .contains(&format!("more than {}", cells - 1))
    );
    (cells, all.len())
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
    let sieve = rings
        .iter()
        .fold(Region::new(), |region, ring| region.ring(ring));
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
    let mut start = 0;
    for ring in &rings[1..] {
        layer = layer.polygon(std::iter::once(start..start + ring.len()));
        start += ring.len();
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
