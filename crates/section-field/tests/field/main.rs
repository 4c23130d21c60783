//! Fields against solids of known shape.

mod filling;
mod labels;
mod properties;
mod smoothing;
mod stacks;
mod sweeps;

use section_field::{Field, Grid, LabelMap, Mask};

/// A grid that fills the cube from -1 to 1, with `size` voxels along its sides.
fn cube(size: [usize; 3]) -> Grid {
    let steps = size.map(|side| 2.0 / side as f64);
    let first_centre = steps.map(|step| step / 2.0 - 1.0);
    upright_grid(size.map(|side| side as u64), first_centre, steps)
}

/// A grid whose steps run along the axes.
fn upright_grid(size: [u64; 3], first_centre: [f64; 3], [x, y, z]: [f64; 3]) -> Grid {
    let steps = [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]];
    Grid::new(size, first_centre, steps).unwrap()
}

/// A grid of unit voxels, whose centres are at whole numbers from 0.
fn unit_grid(size: [u64; 3]) -> Grid {
    Grid::spaced(size, [1.0; 3]).unwrap()
}

/// The centres of all the voxels of `grid`.
fn centres(grid: &Grid) -> impl Iterator<Item = [f64; 3]> {
    let [width, height, depth] = grid.size();
    let voxels = (0..width * height * depth)
        .map(move |at| [at % width, at / width % height, at / (width * height)]);
    voxels.map(|voxel| grid.point(voxel.map(|index| index as f64)))
}

/// The map that has the `label` of each voxel's centre.
fn labelled(grid: Grid, label: impl FnMut([f64; 3]) -> u8) -> LabelMap {
    let labels: Vec<_> = centres(&grid).map(label).collect();
    LabelMap::from_voxels(grid, &labels).unwrap()
}

/// The voxels whose centres are in `phantom`.
fn voxels(grid: Grid, phantom: impl Fn([f64; 3]) -> f64) -> Mask {
    let mut map = labelled(grid, |p| u8::from(phantom(p) > 0.0));
    match map.segments.pop() {
        Some(segment) => segment.mask,
        None => Mask::default(),
    }
}

/// The Dice coefficient: 1 for equal masks, and 0 for masks that share no voxel.
fn dice(a: &Mask, b: &Mask) -> f64 {
    2.0 * a.within(b).count() as f64 / (a.count() + b.count()) as f64
}

/// The Dice coefficient of `field` and `phantom`. It also checks the field's bounds and seeds.
#[track_caller]
fn likeness(field: &Field, phantom: impl Fn([f64; 3]) -> f64) -> f64 {
    let grid = cube([81; 3]);
    let mask = field.mask(&grid);

    let negative = voxels(grid, |p| -field.value(p));
    assert_eq!(mask, negative, "the field is negative beyond its bounds");
    assert!(field.seeds().iter().all(|&seed| field.value(seed) < 0.0));

    dice(&mask, &voxels(grid, phantom))
}

/// The volume that `field` encloses, by counting `count` points along each side of its box.
fn volume(field: &Field, count: u64) -> f64 {
    let [low, high] = field.bounds().unwrap();
    let [x, y, z] = [0, 1, 2].map(|axis| (high[axis] - low[axis]) / count as f64);

    // The grid is sheared, so that no flat face falls between its planes.
    let drift = 1.0 / count as f64;
    let steps = [
        [x, y * drift, z * drift],
        [x * drift, y, 0.0],
        [0.0, 0.0, z],
    ];
    let grid = Grid::new([count + 3; 3], [low[0] - x, low[1] - y, low[2] - z], steps).unwrap();
    field.mask(&grid).count() as f64 * grid.voxel_volume()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "{found} is not within {share} of {expected}"
    );
}
