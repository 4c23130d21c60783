//! A hierarchy's edits in place, beside fresh builds by the other algorithm.

use std::collections::{BTreeMap, BTreeSet};

use cdt_hier::{
    Algorithm, Constrained, Constraint, Crossings, Duplicate, Hierarchy, RIM, Region, RegionMesh,
};
use test_kit::{Random, canonical, outlines, samples};

type Path = Vec<[f64; 2]>;

/// All that a mesh tells, in a form that does not depend on the order of its triangles.
#[derive(Debug, PartialEq)]
struct Essence {
    /// The triangles, by their sorted corners.
    triangles: BTreeMap<[u32; 3], Triangle>,
    constraints: BTreeSet<Constraint>,
    duplicates: Vec<Duplicate>,
    points: Path,
}

#[derive(Debug, PartialEq)]
struct Triangle {
    depth: u32,
    /// For each corner, the sorted corners of the neighbour opposite it.
    neighbours: BTreeMap<u32, Option<[u32; 3]>>,
}

fn essence(mesh: &RegionMesh) -> Essence {
    let sorted = |cell: usize| canonical(&[mesh.cells[cell]])[0];
    let mut triangles = BTreeMap::new();
    for (cell, &corners) in mesh.cells.iter().enumerate() {
        let beyond =
            mesh.neighbours[cell].map(|other| (other != RIM).then(|| sorted(other as usize)));
        let triangle = Triangle {
            depth: mesh.depths[cell],
            neighbours: corners.into_iter().zip(beyond).collect(),
        };
        triangles.insert(sorted(cell), triangle);
    }
    let constraints = BTreeSet::from_iter(mesh.constraints.iter().copied());

    // Nothing was listed twice.
    assert_eq!(triangles.len(), mesh.cells.len());
    assert_eq!(constraints.len(), mesh.constraints.len());
    Essence {
        triangles,
        constraints,
        duplicates: mesh.duplicates.clone(),
        points: mesh.points.clone(),
    }
}

#[derive(Clone, Debug)]
struct Drawing {
    rings: Vec<Path>,
    lines: Vec<Path>,
    spots: Path,
}

impl Drawing {
    fn region(&self) -> Region {
        let mut region = Region::new();
        for ring in &self.rings {
            region = region.ring(ring);
        }
        for line in &self.lines {
            region = region.line(line);
        }
        region.points(&self.spots)
    }

    /// Moves, adds or takes away a point or a path. New points are often old ones, so that paths
    /// touch and share edges.
    fn change(&mut self, random: &mut Random, pool: &[[f64; 2]]) {
        let centre = pool[random.below(pool.len())];
        let paths = if random.below(3) == 0 {
            &mut self.lines
        } else {
            &mut self.rings
        };
        let at = random.below(paths.len().max(1));
        match random.below(8) {
            0 => self.spots[random.below(60)] = centre,
            1 => self.spots.insert(random.below(60), centre),
            2 if self.spots.len() > 60 => _ = self.spots.remove(random.below(60)),
            3 => {
                let mut path: Path = (0..3).map(|_| near(random, pool, centre)).collect();
                let repeats_its_start = random.below(2) == 0;
                if repeats_its_start {
                    path.push(path[0]);
                }
                paths.insert(at, path);
            }
            4 if paths.len() > 3 => _ = paths.remove(at),
            _ if paths.is_empty() => {}
            kind => {
                let path = &mut paths[at];
                let corner = random.below(path.len());
                match kind {
                    5 => path.insert(corner, near(random, pool, path[corner])),
                    6 if path.len() > 3 => _ = path.remove(corner),
                    _ => path[corner] = near(random, pool, path[corner]),
                }
            }
        }
    }
}

/// One of the points of `pool` that are nearest to `centre`.
fn near(random: &mut Random, pool: &[[f64; 2]], centre: [f64; 2]) -> [f64; 2] {
    let distance = |p: &[f64; 2]| (p[0] - centre[0]).hypot(p[1] - centre[1]);
    let mut sorted = pool.to_vec();
    sorted.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    sorted[random.below(14)]
}

/// The points that the edits choose from: a lattice for even seeds, and scattered for odd ones.
fn pool(random: &mut Random, seed: u64) -> Path {
    if seed.is_multiple_of(2) {
        return samples::lattice(random, 150, 14);
    }
    let unit = samples::uniform::<2>(random, 90);
    unit.iter().map(|p| p.map(|x| 28.0 * x - 14.0)).collect()
}

/// Spots from `pool` and, for most seeds, a square with a hole that has an island.
fn first_drawing(pool: &[[f64; 2]], seed: u64) -> Drawing {
    let square = |r: f64| vec![[-r, -r], [r, -r], [r, r], [-r, r]];
    let rings = if seed.is_multiple_of(5) {
        Vec::new()
    } else {
        [13.5, 9.5, 4.5].map(square).to_vec()
    };
    Drawing {
        rings,
        lines: Vec::new(),
        spots: pool[..64].to_vec(),
    }
}

#[test]
fn edits_in_place_give_the_mesh_of_a_fresh_build() {
    let mut in_place = 0;
    let mut with_islands = 0;
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let pool = pool(random, seed);
        let mut drawing = first_drawing(&pool, seed);
        let options = Constrained::new().crossings(Crossings::Split);
        let mut hierarchy = Hierarchy::new();
        let key = hierarchy.insert(drawing.region());

        for step in 0..150 {
            let mut next = drawing.clone();
            let changes = if random.below(3) == 2 { 2 } else { 1 };
            for _ in 0..changes {
                next.change(random, &pool);
            }
            let fresh = options
                .algorithm(Algorithm::Hierarchical)
                .mesh(&next.region())
                .unwrap();
            // A crossing ends the editing in place, so only a few are let through.
            if fresh.added > 0 && step % 30 != 0 {
                continue;
            }

            hierarchy.replace(key, next.region());
            assert_eq!(hierarchy.triangulate(&options).unwrap(), [key]);
            let mesh = hierarchy.mesh(key).unwrap();
            assert_eq!(
                essence(mesh),
                essence(&fresh),
                "seed {seed}: {drawing:?} to {next:?}"
            );

            let is_edit = mesh.algorithm == Algorithm::Insertion && mesh.work < 150;
            in_place += usize::from(is_edit);
            with_islands += usize::from(is_edit && mesh.depths.contains(&1));
            if fresh.added == 0 {
                drawing = next;
            }
        }
    }
    assert!(in_place > 4000, "{in_place}");
    assert!(with_islands > 1000, "{with_islands}");
}

#[test]
fn a_small_change_of_a_child_costs_it_and_its_parent_a_few_steps() {
    let random = &mut Random::new(1);
    let rings = outlines::sieve(random, 20_000);
    let mut hierarchy = Hierarchy::new();
    let mut own = Region::new().ring(&rings[0]);
    for ring in &rings[2..] {
        own = own.ring(ring);
    }
    let parent = hierarchy.insert(own.clone());
    let mut outline = rings[1].clone();
    let child = hierarchy.insert_within(parent, Region::new().ring(&outline));

    let mut costs = Vec::new();
    for corner in 0..6 {
        outline[corner][0] += 1e-3;
        hierarchy.replace(child, Region::new().ring(&outline));
        let rebuilt = hierarchy.triangulate(&Constrained::new()).unwrap();
        assert_eq!(rebuilt, [parent, child]);

        let mesh = hierarchy.mesh(parent).unwrap();
        let fresh = cdt_hier::triangulate(&own.clone().ring(&outline)).unwrap();
        assert_eq!(essence(mesh), essence(&fresh));
        costs.push(mesh.work);
    }

    // The first two rounds are whole builds, and the rest are edits in place.
    assert!(costs[..2].iter().all(|&work| work > 20_000), "{costs:?}");
    assert!(costs[2..].iter().all(|&work| work < 300), "{costs:?}");
}

#[test]
fn a_mesh_is_serialised() {
    let ring = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [0.0, 0.0]];
    let mesh = cdt_hier::triangulate(&Region::new().ring(&ring)).unwrap();
    let json = serde_json::to_string(&mesh).unwrap();
    let copy: RegionMesh = serde_json::from_str(&json).unwrap();
    assert_eq!(essence(&copy), essence(&mesh));
}
