//! Bad options, the control, and the ends of the range of coordinates.

use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dt3_refine::{BuildError, Control, Domain, Implicit, MaterialMesh, RefineError, Refinement};
use geom_predicates::vector::distance;

use crate::checker::{check, least_angle};

fn ball(centre: f64, radius: f64) -> impl Domain {
    Implicit::new([[centre - radius; 3], [centre + radius; 3]], move |p| {
        u32::from(distance(p, [centre; 3]) < radius)
    })
}

#[test]
fn bad_options_are_named() {
    let error = |options: Refinement| options.solid(&ball(0.0, 1.0)).unwrap_err();
    let bad_size = |value| RefineError::NotALength {
        option: "size",
        value,
    };
    assert_eq!(error(Refinement::new().size(0.0)), bad_size(0.0));
    assert_eq!(error(Refinement::new().size_of(3, -1.0)), bad_size(-1.0));
    assert!(matches!(
        error(Refinement::new().tolerance(f64::NAN)),
        RefineError::NotALength {
            option: "tolerance",
            ..
        }
    ));

    for bounds in [
        [[1.0; 3], [0.0; 3]],
        [[0.0; 3]; 2],
        [[0.0; 3], [f64::INFINITY; 3]],
        [[0.0; 3], [1e30; 3]],
    ] {
        let outcome = Refinement::new().surface(&Implicit::new(bounds, |_| 1));
        assert_eq!(outcome, Err(RefineError::Bounds(bounds)));
    }

    let seed = [0.0, f64::INFINITY, 0.0];
    let domain = Implicit::new([[0.0; 3], [1.0; 3]], |_| 1).seed(seed);
    let outcome = Refinement::new().surface(&domain);
    assert_eq!(outcome, Err(RefineError::Seed(seed)));
}

#[test]
fn nothing_gives_an_empty_mesh() {
    let empty = Implicit::new([[0.0; 3], [1.0; 3]], |_| 0);
    assert_eq!(Refinement::new().solid(&empty), Ok(MaterialMesh::default()));

    let flat = Implicit::new([[0.0; 3], [1.0, 1.0, 0.0]], |_| 1);
    let mesh = Refinement::new().tolerance(0.1).solid(&flat).unwrap();
    assert_eq!(mesh.cells.len(), 0);
}

#[test]
fn an_absurd_size_is_refused_before_any_work_with_a_fair_estimate() {
    let looks = AtomicUsize::new(0);
    let domain = Implicit::new([[-1.0; 3], [1.0; 3]], |p| {
        looks.fetch_add(1, Relaxed);
        u32::from(distance(p, [0.0; 3]) < 1.0)
    });
    for options in [
        Refinement::new().size(1e-3),
        Refinement::new().tolerance(1e-9),
        Refinement::new().size(1e-300),
    ] {
        let outcome = options.solid(&domain);
        assert!(matches!(outcome, Err(RefineError::TooFine { .. })));
    }
    assert!(looks.load(Relaxed) < 30_000);

    for (size, tolerance) in [(0.1, 0.05), (1.0, 0.002)] {
        let options = Refinement::new().size(size).tolerance(tolerance);
        let limited = options.clone().control(Control::new().max_cells(100));
        let estimate = |refusal| match refusal {
            Err(RefineError::TooFine { estimate }) => estimate,
            other => panic!("{other:?}"),
        };

        let cells = options.solid(&domain).unwrap().cells.len();
        let of_solid = estimate(limited.solid(&domain)) / cells as f64;
        assert!((0.25..1.5).contains(&of_solid), "{of_solid}");

        let triangles = options.surface(&domain).unwrap().triangles.len();
        let of_surface = estimate(limited.surface(&domain)) / triangles as f64;
        assert!((0.25..1.5).contains(&of_surface), "{of_surface}");
    }
}

#[test]
fn the_limit_on_cells_is_exact() {
    let domain = ball(0.0, 1.0);
    let options = Refinement::new().size(0.15).tolerance(0.01);
    let limited = |limit| options.clone().control(Control::new().max_cells(limit));
    let too_many = |limit| Err(BuildError::TooManyCells { limit }.into());

    let solid = options.solid(&domain).unwrap();
    let count = solid.cells.len() as u64;
    assert_eq!(limited(count).solid(&domain), Ok(solid));
    assert_eq!(limited(count - 1).solid(&domain), too_many(count - 1));

    let surface = options.surface(&domain).unwrap();
    let count = surface.triangles.len() as u64;
    assert_eq!(limited(count).surface(&domain), Ok(surface));
    assert_eq!(limited(count - 1).surface(&domain), too_many(count - 1));
}

#[test]
fn the_work_stops_at_whichever_report_says_so() {
    let run = |stop_at: usize| {
        let reports = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&reports);
        let heed = move |_| {
            let report = counter.fetch_add(1, Relaxed) + 1;
            if report == stop_at {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let options = Refinement::new()
            .size(0.5)
            .tolerance(0.02)
            .control(Control::new().progress(heed));
        let outcome = options.solid(&ball(0.0, 1.0)).map(drop);
        (outcome, reports.load(Relaxed))
    };

    // Reports count from 1, so this run is never stopped.
    let (_, all) = run(0);
    assert!(all > 20);
    for stop_at in [1, all / 3, all / 2, all - 1, all] {
        let (outcome, reports) = run(stop_at);
        assert_eq!(outcome, Err(BuildError::Stopped.into()));
        assert_eq!(reports, stop_at);
    }
}

#[test]
fn any_scale_and_any_place_will_do() {
    for (centre, radius) in [(0.0, 1e-24), (0.0, 1e24), (5e6, 1.0), (1e11, 1.0)] {
        let options = Refinement::new()
            .size(0.4 * radius)
            .tolerance(0.02 * radius);
        let mesh = options.solid(&ball(centre, radius)).unwrap();
        let case = format!("{radius} at {centre}");
        check(&mesh, |_| 0.4 * radius, &case);

        let ratio = mesh.surface(1).volume() / (4.0 / 3.0 * PI * radius.powi(3));
        assert!((ratio - 1.0).abs() < 0.005, "{case}: {ratio}");
        assert!(least_angle(&mesh) > 15.0, "{case}");
    }

    let outcome = Refinement::new().solid(&ball(1e15, 1.0));
    assert!(matches!(outcome, Err(RefineError::TooFar { .. })));
}
