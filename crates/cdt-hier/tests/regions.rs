//! Many regions: hierarchies, layers, and their conformity.

use std::collections::BTreeMap;

use cdt_hier::{Constrained, Crossings, Hierarchy, Layer, RIM, Region, RegionError};
use test_kit::{Random, samples};

fn rectangle([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [[f64; 2]; 4] {
    [[a, b], [c, b], [c, d], [a, d]]
}

fn splitting() -> Constrained {
    Constrained::new().crossings(Crossings::Split)
}

/// The length of the sides that have no partner with the same ends.
fn open_length(triangles: impl Iterator<Item = [[f64; 2]; 3]>) -> f64 {
    // Adding zero turns -0.0 into 0.0, so that equal points have equal bits.
    let key = |p: [f64; 2], q: [f64; 2]| [p, q].map(|end| end.map(|x| (x + 0.0).to_bits()));
    let mut open = BTreeMap::new();
    for (a, b) in triangles.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]) {
        if open.remove(&key(b, a)).is_none() {
            let length = (a[0] - b[0]).hypot(a[1] - b[1]);
            assert_eq!(open.insert(key(a, b), length), None);
        }
    }
    open.values().sum()
}

/// The open length of all regions together. If they conform, it is the outermost perimeter.
fn rim_of(map: &Hierarchy) -> f64 {
    let meshes = map.keys().map(|key| map.mesh(key).unwrap());
    open_length(meshes.flat_map(|mesh| {
        mesh.cells
            .iter()
            .map(|cell| cell.map(|i| mesh.points[i as usize]))
    }))
}

#[test]
fn only_what_changed_is_built_again() {
    let lot = |x: f64| Region::new().ring(&rectangle([x, 1.0], [x + 2.0, 3.0]));
    let mut map = Hierarchy::new();
    let town = map.insert(Region::new().ring(&rectangle([0.0; 2], [9.0, 4.0])));
    let [west, east] = [1.0, 5.0].map(|x| map.insert_within(town, lot(x)));
    assert_eq!(map.triangulate(&splitting()).unwrap(), [town, west, east]);
    assert_eq!(map.triangulate(&splitting()).unwrap(), []);

    // A spot concerns only its own region.
    map.replace(west, lot(1.0).points(&[[2.0, 2.0]]));
    assert_eq!(map.triangulate(&splitting()).unwrap(), [west]);

    // An outline concerns the parent too.
    map.replace(east, lot(6.0));
    assert_eq!(map.triangulate(&splitting()).unwrap(), [town, east]);
    assert_eq!(map.parent(east), Some(town));
    assert_eq!(rim_of(&map), 26.0);

    assert_eq!(map.remove(west), Some(lot(1.0).points(&[[2.0, 2.0]])));
    assert_eq!(map.triangulate(&splitting()).unwrap(), [town]);
    assert_eq!(map.mesh(town).unwrap().cells.len(), 8);
    assert_eq!(map.remove(west), None);
}

#[test]
fn a_region_that_fails_is_named_and_the_others_are_kept() {
    let mut map = Hierarchy::new();
    let bad = map.insert(Region::new().ring(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]));
    let good = map.insert(Region::new().ring(&rectangle([0.0; 2], [1.0; 2])));
    assert_eq!(map.triangulate(&Constrained::new()).unwrap_err().key, bad);
    assert!(map.mesh(bad).is_none());
    assert!(map.mesh(good).is_some());
}

#[test]
fn regions_conform_whatever_is_drawn_over_their_borders() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let mut scribbled = |ring: &[[f64; 2]]| {
            let n = random.below(4);
            Region::new()
                .ring(ring)
                .line(&samples::lattice(random, n, 6))
        };
        let mut map = Hierarchy::new();
        let town = map.insert(scribbled(&rectangle([-7.0; 2], [7.0; 2])));
        let outline = [[-4.0, -3.0], [-1.0, -3.0], [1.0, 3.0], [-5.0, 2.0]];
        let west = map.insert_within(town, scribbled(&outline));
        map.insert_within(town, scribbled(&[[-1.0, -3.0], [4.0, -2.0], [0.0, 0.0]]));
        map.insert_within(west, scribbled(&[[-3.0, -1.0], [-1.0, 0.0], [-3.0, 1.0]]));
        map.triangulate(&splitting()).unwrap();
        assert_eq!(rim_of(&map), 56.0, "seed {seed}");

        map.replace(town, scribbled(&rectangle([-7.0; 2], [7.0; 2])));
        map.triangulate(&splitting()).unwrap();
        assert_eq!(rim_of(&map), 56.0, "seed {seed}");
    }
}

#[test]
fn the_polygons_of_a_layer_conform_along_its_lines() {
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let top = [0.7, 4.0];
        let bottom = [-0.9, -4.0];
        let west = vec![[-4.0, -4.0], bottom, top, [-4.0, 4.0]];
        let east = vec![bottom, [4.0, -4.0], [4.0, 4.0], top];
        let near_border = (0..4)
            .map(|_| random.unit())
            .map(|t| [0, 1].map(|k| bottom[k] + t * (top[k] - bottom[k])))
            .collect();
        let points = [west, east, near_border, samples::lattice(random, 8, 5)].concat();
        let layer = Layer::new(&points)
            .polygon(Some(0..4))
            .polygon(Some(4..8))
            .spots(8..9)
            .line(9..16)
            .spots(16..20);
        let mesh = splitting().layer(&layer).unwrap();

        let all = [&points[..], &mesh.added].concat();
        let rim = open_length(mesh.cells.iter().map(|cell| cell.map(|i| all[i as usize])));
        assert!((rim - 32.0).abs() < 1e-9, "seed {seed}: {rim}");

        let beyond = (8..20).filter(|&i| points[i as usize].iter().any(|x| x.abs() > 4.0));
        assert_eq!(mesh.outside, Vec::from_iter(beyond), "seed {seed}");

        for (cell, around) in mesh.neighbours.iter().enumerate() {
            for &neighbour in around.iter().filter(|&&neighbour| neighbour != RIM) {
                assert_eq!(mesh.regions[neighbour as usize], mesh.regions[cell]);
            }
        }
    }
}

#[test]
fn a_layer_finds_its_nesting_and_its_empty_polygons() {
    let square = |r: f64| rectangle([-r; 2], [r; 2]);
    let points = [
        square(1.0),
        square(9.0),
        square(5.0),
        square(5.0),
        square(3.0),
        square(7.0),
        [[0.0; 2]; 4],
    ]
    .concat();
    let layer = Layer::new(&points)
        .polygon(Some(0..4))
        .polygon([4..8, 8..12])
        .polygon([12..16, 16..20])
        .polygon(Some(20..24))
        .polygon(Some(24..28))
        .polygon(None);
    let mesh = Constrained::new().layer(&layer).unwrap();

    let depth_of_region = BTreeMap::from_iter(mesh.regions.iter().copied().zip(mesh.depths));
    assert_eq!(depth_of_region, [(0, 2), (1, 0), (2, 1), (3, 0)].into());
    assert_eq!(mesh.empty, [4, 5]);
}

#[test]
fn errors_of_a_layer_use_its_numbers() {
    let points = [
        rectangle([0.0; 2], [1.0; 2]),
        [[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]],
    ]
    .concat();
    let crossed = Layer::new(&points).polygon(Some(0..4)).polygon(Some(4..8));
    let error = Constrained::new().layer(&crossed).unwrap_err();
    assert_eq!(
        error.to_string(),
        "polygon 1: the edges [4, 5] and [6, 7] cross at [0.5, 0.5]"
    );

    let too_long = Layer::new(&points).line(5..9);
    let error = Constrained::new().layer(&too_long).unwrap_err();
    assert_eq!(error.error, RegionError::NoSuchPoint { index: 8 });
}

#[test]
fn seeds_spread_up_to_the_walls() {
    let points = [
        rectangle([0.0; 2], [1.0; 2]),
        rectangle([2.0, 0.0], [3.0, 1.0]),
        rectangle([4.0, 0.0], [5.0, 1.0]),
    ]
    .concat();
    // The sides of the three squares, and two walls that close the space between the first two.
    let mut walls: Vec<_> = (0..12).map(|i| [i, i / 4 * 4 + (i + 1) % 4]).collect();
    walls.extend([[1, 4], [2, 7]]);
    let layer = Layer::new(&points)
        .edges(&walls)
        .seeds(&[[0.5, 0.5]], &[[9.0, 9.0], [1.5, 0.5], [4.2, 0.1]]);
    let mesh = Constrained::new().layer(&layer).unwrap();

    let left = |cell: &[u32; 3]| {
        cell.iter()
            .map(|&i| points[i as usize][0] as u32)
            .min()
            .unwrap()
    };
    let zone_by_left_side = BTreeMap::from_iter(mesh.cells.iter().map(left).zip(mesh.zones));
    assert_eq!(zone_by_left_side, [(1, 1), (2, u32::MAX), (4, 2)].into());

    assert_eq!(mesh.cells.len(), 6);
    assert_eq!(mesh.constraints.len(), 11);
    let neighbours = mesh.neighbours.as_flattened();
    let inner_sides = neighbours.iter().filter(|&&cell| cell < 6).count();
    assert_eq!(inner_sides, 8);
}

#[test]
fn lines_may_cross_outside_every_polygon_when_crossings_are_rejected() {
    let triangle = [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]];
    let mesh = |lines: [[f64; 2]; 4]| {
        let points = [&triangle[..], &lines].concat();
        let layer = Layer::new(&points)
            .polygon(Some(0..3))
            .line(3..5)
            .line(5..7);
        Constrained::new().layer(&layer)
    };

    let apart = mesh([[6.0, 6.0], [8.0, 8.0], [6.0, 8.0], [8.0, 6.0]]).unwrap();
    assert_eq!(apart.cells.len(), 1);
    assert_eq!(apart.outside, [3, 4, 5, 6]);

    let from_corners = mesh([[8.0, 0.0], [6.0, 9.0], [0.0, 8.0], [9.0, 6.0]]).unwrap();
    assert_eq!(from_corners.cells.len(), 1);
    assert_eq!(from_corners.added.len(), 0);

    let within = mesh([[1.0, 1.0], [3.0, 3.0], [1.0, 3.0], [3.0, 1.0]]).unwrap_err();
    let crossing = RegionError::Crossing {
        edges: [[3, 4], [5, 6]],
        at: [2.0, 2.0],
    };
    assert_eq!(within.error, crossing);
}

#[test]
fn neighbours_that_must_conform_also_allow_crossings_outside() {
    let west = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
    let east = west.map(|[x, y]| [x + 2.0, y]);
    // The hole touches the shared edge, which the east must then cut too.
    let hole = [[2.0, 1.0], [1.0, 0.5], [1.0, 1.5]];
    let lines = [[0.0, 2.0], [3.0, 4.0], [4.0, 2.0], [1.0, 4.0]];
    let points = [&west[..], &hole, &east, &lines].concat();
    let layer = Layer::new(&points)
        .polygon([0..4, 4..7])
        .polygon(Some(7..11))
        .line(11..13)
        .line(13..15);
    let mesh = Constrained::new()
        .crossings(Crossings::Reject)
        .layer(&layer)
        .unwrap();
    assert_eq!(mesh.added, [[2.0, 1.0]]);
    assert_eq!(mesh.cells.len(), 9);
}
