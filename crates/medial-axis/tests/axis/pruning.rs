//! Pruning and the centre line.

use medial_axis::{Axis, MedialAxis};

use crate::oracle::{Topology, distance_to, line_ends, segments, topology_of};
use crate::shapes::{Point, rectangle, river, trace};

/// The number of vertices at which exactly one line ends.
fn count_free_ends(axis: &Axis) -> usize {
    let mut degrees = vec![0; axis.points.len()];
    for end in line_ends(axis).flatten() {
        degrees[end as usize] += 1;
    }
    degrees.iter().filter(|&&degree| degree == 1).count()
}

/// How far the vertices within 1 of `x` reach above the x axis.
fn highest_near(axis: &Axis, x: f64) -> f64 {
    let near = axis.points.iter().filter(|p| (p[0] - x).abs() < 1.0);
    near.map(|p| p[1]).fold(0.0, f64::max)
}

#[track_caller]
fn assert_passes_through(axis: &Axis, points: &[Point]) {
    let lines = segments(axis);
    for &p in points {
        assert!(distance_to(&lines, p) < 1e-9, "{p:?}");
    }
}

#[test]
fn pruning_takes_the_corners_and_then_the_bay_and_then_the_tributary() {
    for (length, free_ends, bay, tributary) in [
        (1.0, 4, 3.5, 12.5),
        (5.0, 3, 0.0, 12.5),
        (15.0, 2, 0.0, 0.0),
    ] {
        let axis = trace(&river(), MedialAxis::new().prune(length));
        assert_eq!(topology_of(&axis), Topology { parts: 1, loops: 1 });
        assert_eq!(count_free_ends(&axis), free_ends);
        assert!((highest_near(&axis, 20.5) - bay).abs() < 0.1);
        assert!((highest_near(&axis, 40.5) - tributary).abs() < 0.1);
        assert_passes_through(&axis, &[[1.0, 0.0], [59.0, 0.0]]);
    }
}

#[test]
fn the_centre_line_is_one_line_that_passes_the_island_on_its_wide_side() {
    let axis = trace(&river(), MedialAxis::new().centre_line());
    assert_eq!(axis.lines.len(), 1);
    assert_passes_through(&axis, &[[1.0, 0.0], [30.0, -0.35], [59.0, 0.0]]);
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
        assert_eq!(axis.lines.len(), 1);
        assert_eq!(topology_of(&axis), Topology { parts: 1, loops: 0 });
    }
}
