//! Random edits on small lattices, each judged by brute force, and named cases.

mod cases;
mod changes;
mod costs;
mod drawing;
mod judge;
mod model;
mod queries;
mod stored;

use std::collections::BTreeMap;

use cdt_edit::Crossings;

use crate::model::{Model, Scene};

/// Runs `edits` random edits for each seed, and counts what came of them.
fn run(
    scene: Scene,
    seeds: u64,
    edits: usize,
    after_each: impl Fn(&mut Model),
) -> BTreeMap<&'static str, usize> {
    let mut outcomes = BTreeMap::new();
    for seed in 0..seeds {
        let mut model = Model::new(scene, seed);
        for _ in 0..edits {
            for outcome in model.edit() {
                *outcomes.entry(outcome).or_default() += 1;
            }
            after_each(&mut model);
        }
    }
    outcomes
}

/// Checks that each of the `wanted` outcomes came about at least five times.
#[track_caller]
fn assert_reached(outcomes: &BTreeMap<&str, usize>, wanted: &[&str]) {
    for outcome in wanted {
        let count = outcomes.get(outcome).copied().unwrap_or(0);
        assert!(count >= 5, "too few of {outcome}: {outcomes:?}");
    }
}

#[test]
fn points_alone_have_the_triangles_of_the_definition() {
    let scene = Scene {
        most_vertices: 8,
        most_constraints: 0,
        ..Scene::default()
    };
    let outcomes = run(scene, 40, 40, |model| judge::by_definition(&model.mesh));
    assert_reached(
        &outcomes,
        &[
            "inserted",
            "repeated",
            "removed",
            "moved",
            "occupied",
            "flattened",
            "unflattened",
        ],
    );
}

#[test]
fn constraints_that_may_not_cross_have_the_triangles_of_a_fresh_build() {
    for reach in [[1, 1], [2, 2], [4, 4]] {
        let scene = Scene {
            reach,
            ..Scene::default()
        };
        let outcomes = run(scene, 60, 70, |model| model.check_exactly());
        assert_reached(
            &outcomes,
            &[
                "constrained",
                "unconstrained",
                "crosses",
                "moved",
                "removed",
                "stale",
            ],
        );
    }
}

#[test]
fn constraints_that_cross_have_the_triangles_of_a_fresh_build() {
    for reach in [[1, 1], [2, 2], [5, 5]] {
        let scene = Scene {
            reach,
            crossings: Crossings::Split,
            ..Scene::default()
        };
        let outcomes = run(scene, 50, 70, |model| model.check_exactly());
        assert_reached(&outcomes, &["split", "joined"]);
    }
}

#[test]
fn constraints_pass_through_collinear_states() {
    for crossings in [Crossings::Reject, Crossings::Split] {
        let scene = Scene {
            reach: [4, 1],
            off_line: 0.1,
            most_vertices: 7,
            crossings,
            ..Scene::default()
        };
        let outcomes = run(scene, 100, 70, |model| model.check_exactly());
        assert_reached(&outcomes, &["flattened", "unflattened", "constrained"]);
    }
}

#[test]
fn any_scale_gives_the_same() {
    for scale in [2f64.powi(1020), 2f64.powi(-1000), 5e-324, 0.1] {
        let scene = Scene {
            scale,
            ..Scene::default()
        };
        let outcomes = run(scene, 8, 50, |model| model.check_exactly());
        assert_reached(&outcomes, &["constrained", "moved"]);
    }
}

/// Most of these lattices are as fine as `f64` itself, so rounding a crossing visibly bends both
/// constraints.
#[test]
fn crossings_that_round_badly_end_in_valid_triangles() {
    for (offset, scale) in [
        (2f64.powi(52) + 64.0, 1.0),
        (0.0, 5e-324),
        (1.0, f64::EPSILON / 2.0),
        (0.0, 0.1),
    ] {
        let scene = Scene {
            reach: [9, 9],
            offset,
            scale,
            crossings: Crossings::Split,
            ..Scene::default()
        };
        let outcomes = run(scene, 25, 70, |model| model.check_as_routed());
        assert_reached(&outcomes, &["split", "joined"]);
    }
}

#[test]
fn many_vertices_are_found_through_the_samples_and_the_grid() {
    let scene = Scene {
        reach: [30, 30],
        most_vertices: 1500,
        most_constraints: 30,
        ..Scene::default()
    };
    for seed in 0..3 {
        let mut model = Model::new(scene, seed);
        // A far vertex leaves all the others in one cell of the grid.
        model.insert([1e9 * seed as f64, 40.0]);
        for _ in 0..12 {
            for _ in 0..500 {
                model.edit_unchecked();
            }
            assert!(model.mesh.is_valid());
            model.compare_with_fresh_build();
        }
        assert!(model.mesh.vertex_count() > 500);
    }
}

#[test]
fn queries_agree_with_brute_force() {
    for (reach, off_line) in [([3, 3], 1.0), ([4, 1], 0.05)] {
        let scene = Scene {
            reach,
            off_line,
            ..Scene::default()
        };
        run(scene, 60, 50, queries::check);
    }
}

#[test]
fn what_is_stored_comes_back_with_its_keys() {
    let scene = Scene {
        crossings: Crossings::Split,
        off_line: 0.6,
        ..Scene::default()
    };
    run(scene, 30, 60, |model| {
        model.mesh = stored::round_trip(&model.mesh);
    });
}
