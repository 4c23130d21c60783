//! Domains that break every assumption of the papers. The mesh must be valid all the same.

use dt3_refine::{Domain, Implicit, MaterialMesh, Refinement};
use geom_predicates::vector::distance;
use section_field::{Grid, Interpolation, LabelMap, Materials};
use test_kit::Random;

use crate::checker::{check, least_angle};

/// A few balls of several labels, with a share of the voxels changed at random.
fn noisy_map(random: &mut Random) -> LabelMap {
    let size = [0; 3].map(|_| 2 + random.below(8));
    let labels = 1 + random.below(4);
    let noise = [0.02, 0.2, 1.0][random.below(3)];
    let centres: Vec<_> = (0..labels)
        .map(|_| size.map(|side| random.unit() * side as f64))
        .collect();

    let mut voxels = Vec::new();
    for at in 0..size.iter().product() {
        let index =
            [at % size[0], at / size[0] % size[1], at / size[0] / size[1]].map(|i| i as f64);
        let ball = centres
            .iter()
            .position(|&centre| distance(centre, index) < 3.0);
        let label = if random.unit() < noise {
            random.below(labels + 1)
        } else {
            ball.map_or(0, |at| at + 1)
        };
        voxels.push(label as u8);
    }

    let spacing = [[1.0; 3], [0.7, 0.7, 2.5], [1.0, 1.5, 1.0]][random.below(3)];
    let grid = Grid::spaced(size.map(|side| side as u64), spacing).unwrap();
    LabelMap::from_voxels(grid, &voxels).unwrap()
}

fn field(random: &mut Random) -> Materials {
    let map = noisy_map(random);
    let length = [0.0, 0.0, 0.8][random.below(3)];
    let options = Interpolation::new().smoothing(length);
    options.materials(&map).unwrap()
}

/// Meshes `domain` at a random size and tolerance, as a surface for even seeds and as a solid for
/// odd ones.
fn checked_mesh(domain: &impl Domain, random: &mut Random, seed: u64) -> MaterialMesh {
    let size = [1.0, 2.5, 20.0][random.below(3)];
    let second_size = [size, size, 1.2][random.below(3)];
    let tolerance = [0.15, 0.4, 1.0, 3.0][random.below(4)];
    let options = Refinement::new()
        .size(size)
        .size_of(2, second_size)
        .tolerance(tolerance);

    let mesh = if seed.is_multiple_of(2) {
        options.surface(domain).unwrap()
    } else {
        options.solid(domain).unwrap()
    };
    let size_of = |material| if material == 2 { second_size } else { size };
    check(&mesh, size_of, &format!("seed {seed}"));
    mesh
}

#[test]
fn noisy_label_maps_give_valid_meshes() {
    let mut solids = 0;
    let mut poor = 0;
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let mesh = checked_mesh(&field(&mut random), &mut random, seed);
        if !mesh.cells.is_empty() {
            solids += 1;
            if least_angle(&mesh) < 10.0 {
                poor += 1;
            }
        }
    }

    assert!(solids > 20, "{solids} solids");
    assert_eq!(poor, 0, "of {solids} solids");
}

#[test]
fn raw_voxels_that_touch_at_edges_and_corners_give_manifolds() {
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let voxels: Vec<_> = (0..64)
            .map(|_| random.below(2 + seed as usize % 3) as u32)
            .collect();
        let material = |p: [f64; 3]| {
            let [i, j, k] = p.map(|x| (x as usize).min(3));
            voxels[16 * i + 4 * j + k]
        };
        let domain = Implicit::new([[0.0; 3], [4.0; 3]], material);

        let mesh = checked_mesh(&domain, &mut random, seed);
        assert!(!mesh.triangles.is_empty(), "seed {seed}");
        assert!(least_angle(&mesh) > 10.0, "seed {seed}");
    }
}

#[test]
fn a_material_that_is_noise_at_every_scale_still_ends() {
    let material = |p: [f64; 3]| {
        let mut hash = 0u64;
        for x in p {
            hash ^= x.to_bits();
            hash = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        }
        (hash % 3) as u32
    };
    let domain = Implicit::new([[0.0; 3], [1.5; 3]], material);

    for seed in 0..4 {
        checked_mesh(&domain, &mut Random::new(seed), seed);
    }
}

#[test]
fn the_threads_change_nothing() {
    let mesh = || {
        let options = Refinement::new().size(0.6).tolerance(0.1);
        options.solid(&field(&mut Random::new(3))).unwrap()
    };
    let on = |threads: usize| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        builder.build().unwrap().install(mesh)
    };

    let alone = on(1);
    assert!(alone.cells.len() > 5000, "{}", alone.cells.len());
    assert!(alone == on(2));
    assert!(alone == on(5));
}
