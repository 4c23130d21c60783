//! A hierarchy's edits in place, beside fresh builds by the other algorithm.

use std::collections::{BTreeMap, BTreeSet};

use cdt_hier::{
    Algorithm, Constrained, Constraint, Crossings, Duplicate, Hierarchy, RIM, Region, RegionMesh,
};
use test_kit::{Random, canonical, outlines, samples};

type Path = Vec<[f64; 2]>;

/// Each triangle with its depth and the corners of its neighbours, and all else that a mesh tells.
type Essence = (
    BTreeMap<[u32; 3], (u32, BTreeMap<u32, Option<[u32; 3]>>)>,
    BTreeSet<Constraint>,
    Vec<Duplicate>,
    Path,
);

fn essence(mesh: &RegionMesh) -> Essence {
    let name = |cell: u32| (cell != RIM).then(|| canonical(&[mesh.cells[cell as usize]])[0]);
    let describe = |cell: usize| {
        let beyond = mesh.cells[cell]
            .into_iter()
            .zip(mesh.neighbours[cell].map(name));
        (
            name(cell as u32).unwrap(),
            (mesh.depths[cell], beyond.collect()),
        )
    };
    let cells: BTreeMap<_, _> = (0..mesh.cells.len()).map(describe).collect();
    let constraints = BTreeSet::from_iter(mesh.constraints.iter().copied());
    assert_eq!(
        [cells.len(), constraints.len()],
        [mesh.cells.len(), mesh.constraints.len()]
    );
    (
        cells,
        constraints,
        mesh.duplicates.clone(),
        mesh.points.clone(),
    )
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
                path.extend((random.below(2) == 0).then_some(path[0]));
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

#[test]
fn edits_in_place_give_the_mesh_of_a_fresh_build() {
    let mut in_place = 0;
    let mut with_islands = 0;
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let pool: Path = if seed % 2 == 0 {
            samples::lattice(random, 150, 14)
        } else {
            samples::uniform::<2>(random, 90)
                .iter()
                .map(|p| p.map(|x| 28.0 * x - 14.0))
                .collect()
        };
        let square = |r: f64| vec![[-r, -r], [r, -r], [r, r], [-r, r]];
        let rings = if seed % 5 == 0 {
            Vec::new()
        } else {
            [13.5, 9.5, 4.5].map(square).to_vec()
        };
        let mut drawing = Drawing {
            rings,
            lines: Vec::new(),
            spots: pool[..64].to_vec(),
        };
        let options = Constrained::new().crossings(Crossings::Split);
        let mut hierarchy = Hierarchy::new();
        let key = hierarchy.insert(drawing.region());
        for step in 0..150 {
            let mut next = drawing.clone();
            for _ in 0..1 + random.below(3) / 2 {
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
    assert!(
        in_place > 4000 && with_islands > 1000,
        "{in_place}, {with_islands}"
    );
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
        assert_eq!(
            hierarchy.triangulate(&Constrained::new()).unwrap(),
            [parent, child]
        );
        let mesh = hierarchy.mesh(parent).unwrap();
        let fresh = cdt_hier::triangulate(&own.clone().ring(&outline)).unwrap();
        assert_eq!(essence(mesh), essence(&fresh));
        costs.push(mesh.work);
    }
    assert!(
        costs[..2].iter().all(|&work| work > 20_000) && costs[2..].iter().all(|&work| work < 300),
        "{costs:?}"
    );
}

#[test]
fn a_mesh_is_serialised() {
    let mesh = cdt_hier::triangulate(&Region::new().ring(&[
        [0.0, 0.0],
        [2.0, 0.0],
        [0.0, 2.0],
        [0.0, 0.0],
    ]))
    .unwrap();
    let copy: RegionMesh = serde_json::from_str(&serde_json::to_string(&mesh).unwrap()).unwrap();
    assert_eq!(essence(&copy), essence(&mesh));
}
