//! Masks against plain sets of voxels, on small grids full of noise.

use std::collections::BTreeSet;

use label_map::{Grid, LabelError, LabelMap, Mask, Segment};
use test_kit::Random;

type Voxels = BTreeSet<[usize; 3]>;

const SIZE: [usize; 3] = [7, 6, 5];

fn grid() -> Grid {
    Grid::spaced(SIZE.map(|side| side as u64), [1.0; 3]).unwrap()
}

fn every_voxel() -> impl Iterator<Item = [usize; 3]> {
    let [width, height, depth] = SIZE;
    let voxel = move |at| [at % width, at / width % height, at / (width * height)];
    (0..width * height * depth).map(voxel)
}

/// A mask of random density, and its voxels.
fn noise(random: &mut Random) -> (Mask, Voxels) {
    let density = random.unit();
    let voxels: Voxels = every_voxel().filter(|_| random.unit() < density).collect();
    let values: Vec<_> = every_voxel().map(|voxel| voxels.contains(&voxel)).collect();

    let map = LabelMap::from_voxels(grid(), &values).unwrap();
    let mask = match map.segments.into_iter().next() {
        Some(segment) => segment.mask,
        None => Mask::default(),
    };
    (mask, voxels)
}

fn set(mask: &Mask) -> Voxels {
    mask.voxels().collect()
}

/// The components of `voxels`, found by flooding. `are_joined` is given the distances between two
/// voxels along the three axes.
fn flood(mut voxels: Voxels, are_joined: fn([usize; 3]) -> bool) -> BTreeSet<Voxels> {
    let mut components = BTreeSet::new();
    while let Some(first) = voxels.pop_first() {
        let mut component = Voxels::from([first]);
        let mut pending = vec![first];
        while let Some(a) = pending.pop() {
            let is_near =
                |b: &[usize; 3]| are_joined([0, 1, 2].map(|axis| a[axis].abs_diff(b[axis])));
            let near: Vec<_> = voxels.extract_if(.., is_near).collect();
            component.extend(&near);
            pending.extend(near);
        }
        components.insert(component);
    }
    components
}

#[test]
fn the_algebra_is_that_of_sets() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let (a, of_a) = noise(&mut random);
        let (b, of_b) = noise(&mut random);

        assert_eq!(set(&a), of_a);
        assert_eq!(a.count(), of_a.len() as u64);
        assert!(every_voxel().all(|voxel| a.contains(voxel) == of_a.contains(&voxel)));

        assert_eq!(set(&Mask::union([&a, &b])), &of_a | &of_b);
        assert_eq!(set(&a.within(&b)), &of_a & &of_b);
        assert_eq!(set(&a.without(&b)), &of_a - &of_b);

        for axis in 0..3 {
            let swapped = |mut voxel: [usize; 3]| {
                voxel.swap(axis, 2);
                voxel
            };
            let expected: Voxels = of_a.iter().copied().map(swapped).collect();
            assert_eq!(set(&a.sliced_across(axis)), expected);
            assert_eq!(a.sliced_across(axis).sliced_across(axis), a);
        }
    }
}

#[test]
fn parts_and_cavities_are_those_of_a_flood() {
    let mut cavity_count = 0;
    for seed in 0..200 {
        let (mask, voxels) = noise(&mut Random::new(seed));
        let sets = |masks: Vec<Mask>| masks.iter().map(set).collect::<BTreeSet<_>>();
        let by_faces = |apart: [usize; 3]| apart.iter().sum::<usize>() == 1;
        let by_corners = |apart: [usize; 3]| apart.iter().all(|&x| x <= 1);
        assert_eq!(sets(mask.parts()), flood(voxels.clone(), by_corners));
        assert_eq!(sets(mask.solid_parts()), flood(voxels.clone(), by_faces));

        // A cavity is a component of the other voxels that does not reach the sides of the grid.
        let others = &every_voxel().collect() - &voxels;
        let mut cavities = flood(others, by_faces);
        let is_inner =
            |voxel: &[usize; 3]| (0..3).all(|axis| (1..SIZE[axis] - 1).contains(&voxel[axis]));
        cavities.retain(|space| space.iter().all(is_inner));
        cavity_count += cavities.len();
        assert_eq!(sets(mask.cavities()), cavities, "seed {seed}");
    }
    assert!(cavity_count > 100);
}

#[test]
fn contours_part_the_centres_and_never_touch() {
    for seed in 0..100 {
        let (mask, voxels) = noise(&mut Random::new(seed));
        for axis in 0..3 {
            let contours = mask.contours(&grid(), axis);
            for voxel in every_voxel() {
                let centre = voxel.map(|index| index as f64);
                let is_inside = test_kit::stacks::encloses(&contours, centre, axis);
                let expected = voxels.contains(&voxel);
                assert_eq!(is_inside, expected, "seed {seed}, axis {axis}, {voxel:?}");
            }

            // No corner occurs twice.
            let corners = contours.concat();
            let distinct: BTreeSet<_> = corners.iter().map(|p| p.map(f64::to_bits)).collect();
            assert_eq!(distinct.len(), corners.len());
        }
    }
}

#[test]
fn an_overlap_goes_to_the_smallest() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let mut segments = Vec::new();
        let mut sets = Vec::new();
        for label in 1..=4 {
            let (mask, voxels) = noise(&mut random);
            segments.push(Segment::new(label, mask));
            sets.push(voxels);
        }

        let mut map = LabelMap::new(grid(), segments);
        let lost = map.resolve_overlaps();

        let owner = |voxel: &[usize; 3]| {
            (0..4)
                .filter(|&at| sets[at].contains(voxel))
                .min_by_key(|&at| sets[at].len())
        };
        for (at, segment) in map.segments.iter().enumerate() {
            let kept: Voxels = every_voxel()
                .filter(|voxel| owner(voxel) == Some(at))
                .collect();
            assert_eq!(set(&segment.mask), kept);
            assert_eq!(lost[at], (sets[at].len() - kept.len()) as u64);
        }
    }
}

#[test]
fn a_sheared_grid_finds_its_own_voxels() {
    let affine = [
        [0.0, -2.0, 0.5, 10.0],
        [1.5, 0.0, 0.0, -3.0],
        [0.0, 0.25, -4.0, 7.0],
    ];
    let grid = Grid::from_affine([4, 5, 6], affine).unwrap();

    let index = [1.0, 2.0, 3.0];
    let point = [7.5, -1.5, -4.5];
    assert_eq!(grid.point(index), point);
    for (found, expected) in grid.index(point).into_iter().zip(index) {
        assert!((found - expected).abs() < 1e-12);
    }

    assert_eq!(grid.affine(), affine);
    assert_eq!(grid.voxel_volume(), 11.8125);
    assert_eq!(grid.slice_axis(), 2);
}

#[test]
fn what_is_no_label_map_is_refused() {
    for size in [[0, 1, 1], [65_536, 1, 1], [2048, 2048, 1025], [u64::MAX; 3]] {
        let outcome = Grid::spaced(size, [1.0; 3]);
        assert!(matches!(outcome, Err(LabelError::Size { .. })));
    }
    for step in [0.0, f64::NAN, f64::INFINITY, 1e-200] {
        let outcome = Grid::spaced([1; 3], [1.0, step, 1.0]);
        assert!(matches!(outcome, Err(LabelError::Affine { .. })));
    }

    let too_few = LabelMap::from_voxels(grid(), &[0u8; 3]);
    assert!(matches!(too_few, Err(LabelError::Count { .. })));

    let mut random = Random::new(1);
    let mut noisy = |values: usize| {
        every_voxel()
            .map(|_| random.below(values) as u8)
            .collect::<Vec<_>>()
    };
    let grey = LabelMap::from_voxels(grid(), &noisy(256));
    assert!(matches!(grey, Err(LabelError::Grey { .. })));

    let map = LabelMap::from_voxels(grid(), &noisy(6)).unwrap();
    assert_eq!(map.segments.len(), 5);
}
