//! Thinning by greedy insertion (Garland and Heckbert 1995).
//!
//! It starts from the corners of the rim and the breaklines. Each point that is left out waits in the triangle that holds it, and
//! the one that is farthest from the surface is inserted, until none is beyond the tolerance. Later points make some earlier ones
//! needless, so each is then tried for removal.

use std::collections::BinaryHeap;

use cdt_edit::{Cdt, FIXED, Place};
use geom_predicates::{Axis, Point2, orient2d};
use mesh_query::{blend, may_be_thin, weights_within};
use planar_map::{FaceId, GHOST, VertexId};
use simplex_mesh::{Control, RIM, ensure_memory};
use site_order::Sites;

use crate::{TerrainError, Tin};

/// Marks an edge of the rim, which has the terrain on just one side.
const ON_RIM: u8 = 2;
/// The most bytes for each point that are held at once, if all of them are kept.
const BYTES: usize = 256;
/// The end of a list.
const NONE: u32 = u32::MAX;

/// A point of the terrain, in curve order.
#[derive(Clone, Copy)]
struct Sample {
    place: Point2,
    height: f64,
    /// Its index in the terrain.
    point: u32,
    /// The next sample that waits in the same triangle.
    next: u32,
}

/// The samples that wait in one triangle.
#[derive(Clone, Copy)]
struct Bucket {
    first: u32,
    /// The one that is farthest from the surface, and how far that is.
    worst: u32,
    error: f64,
}

const EMPTY: Bucket = Bucket { first: NONE, worst: NONE, error: 0.0 };

struct Thinner {
    cdt: Cdt,
    samples: Vec<Sample>,
    /// The sample of each vertex.
    sample_of: Vec<u32>,
    /// That of each triangle.
    buckets: Vec<Bucket>,
    tolerance: f64,
}

/// `tin` with few points, and the others within `tolerance` of it.
pub(crate) fn thin(tin: &Tin, tolerance: f64, control: &Control) -> Result<Tin, TerrainError> {
    ensure_memory(BYTES * tin.points.len())?;
    let mut thinner = Thinner::new(tin, tolerance, control)?;
    let first_inserted = thinner.sample_of.len();
    thinner.insert_worst(control)?;
    thinner.remove_needless(first_inserted, control)?;
    // A triangle that was brought back may round its errors otherwise.
    thinner.insert_worst(control)?;
    Ok(thinner.finish(tin))
}

/// The edges of the rim of `tin`, each as long as the rim runs straight.
fn straight_stretches(tin: &Tin) -> Vec<[u32; 2]> {
    let rim = tin.rim();
    let mut next = vec![NONE; tin.points.len()];
    let mut is_corner = vec![false; tin.points.len()];
    for &[tail, head] in &rim {
        // Where the rim passes twice, it must keep the point.
        is_corner[tail as usize] |= std::mem::replace(&mut next[tail as usize], head) != NONE;
    }
    for &[tail, head] in &rim {
        is_corner[head as usize] |=
            !orient2d([tail, head, next[head as usize]].map(|point| tin.place(point))).is_zero();
    }
    for &end in tin.breaklines.as_flattened() {
        is_corner[end as usize] = true;
    }
    let stretch = |[tail, mut head]: [u32; 2]| {
        while !is_corner[head as usize] {
            head = next[head as usize];
        }
        [tail, head]
    };
    rim.into_iter().filter(|&[tail, _]| is_corner[tail as usize]).map(stretch).collect()
}

impl Thinner {
    /// The triangles of the rim and the breaklines, with all other points waiting.
    fn new(tin: &Tin, tolerance: f64, control: &Control) -> Result<Self, TerrainError> {
        let order = Sites::among((0..tin.points.len() as u32).collect(), |point| tin.place(point)).order;
        let sample = |&point: &u32| Sample {
            place: tin.place(point),
            height: tin.points[point as usize][2],
            point,
            next: NONE,
        };
        let samples: Vec<Sample> = order.iter().map(sample).collect();

        let rim = straight_stretches(tin);
        let mut is_fixed = vec![false; tin.points.len()];
        for &end in rim.iter().chain(&tin.breaklines).flatten() {
            is_fixed[end as usize] = true;
        }
        let (fixed, waiting): (Vec<u32>, Vec<u32>) =
            (0..samples.len() as u32).partition(|&at| is_fixed[order[at as usize] as usize]);
        let mut cdt = Cdt::of_sites(fixed.iter().map(|&at| samples[at as usize].place), Axis::Z, control)?;
        let mut vertex_of = vec![GHOST; tin.points.len()];
        for (number, &at) in (1..).zip(&fixed) {
            vertex_of[order[at as usize] as usize] = VertexId::new(number);
        }
        for (edges, mark) in [(&tin.breaklines, FIXED), (&rim, FIXED | ON_RIM)] {
            for ends in edges {
                let edge = cdt.connect(ends.map(|end| vertex_of[end as usize]), u64::MAX);
                cdt.map_mut().set_mark(edge.expect("the edges of one mesh meet only at their ends"), mark);
            }
        }

        let buckets = vec![EMPTY; cdt.map().face_limit()];
        let mut thinner = Self {
            cdt,
            samples,
            sample_of: [&[NONE], &fixed[..]].concat(),
            buckets,
            tolerance: tolerance.min(f64::MAX),
        };
        let mut face = thinner.cdt.map().finite_faces().next().expect("the terrain has triangles");
        for sample in waiting {
            if !thinner.put(sample, face) {
                face = thinner.face_from(face, thinner.samples[sample as usize].place);
                assert!(thinner.put(sample, face), "each point is within the rim");
            }
        }
        Ok(thinner)
    }

    fn insert_worst(&mut self, control: &Control) -> Result<(), TerrainError> {
        // The bits of numbers above zero have their order. An entry is stale if its triangle has another worst sample by now.
        let mut queue = BinaryHeap::new();
        let mut changed: Vec<FaceId> = self.cdt.map().finite_faces().collect();
        let mut homeless = Vec::new();
        loop {
            for face in changed.drain(..) {
                let Bucket { worst, error, .. } = self.buckets[face.index()];
                if error > self.tolerance {
                    queue.push((error.to_bits(), worst, u32::from(face)));
                }
            }
            let Some((bits, worst, face)) = queue.pop() else { return Ok(()) };
            let bucket = self.buckets[face as usize];
            if bucket.worst == worst && bucket.error.to_bits() == bits {
                control.tick(self.sample_of.len() as u64)?;
                self.insert(worst, FaceId::new(face), &mut homeless, &mut changed);
            }
        }
    }

    /// Makes a vertex of `sample`, which is in `face`. Leaves the new triangles in `changed`.
    fn insert(&mut self, sample: u32, face: FaceId, homeless: &mut Vec<u32>, changed: &mut Vec<FaceId>) {
        let p = self.samples[sample as usize].place;
        let place = self.cdt.reach(face, p).expect("the triangle holds the point");
        let vertex = self.cdt.map_mut().push_vertex(p);
        self.sample_of.push(sample);
        self.cdt.attach(vertex, place);
        self.cdt.map_mut().clear_journal();

        // The new triangles have the rows of the old ones, and two more.
        changed.extend(self.cdt.cavity_faces());
        self.evict(changed, homeless);
        homeless.retain(|&other| other != sample);
        changed.retain(|&face| self.cdt.map().is_finite(face));
        self.deal(homeless, changed);
    }

    /// Removes each vertex from `first` on without which all samples are still within the tolerance.
    fn remove_needless(&mut self, first: usize, control: &Control) -> Result<(), TerrainError> {
        let mut homeless = Vec::new();
        let mut faces = Vec::new();
        // The early ones were chosen for the coarsest surface, and so are the likeliest to be needless.
        for vertex in (first as u32..self.sample_of.len() as u32).map(VertexId::new) {
            control.tick(u64::from(u32::from(vertex)))?;
            let map = self.cdt.map();
            if map.star(vertex).any(|spoke| self.cdt.is_fixed(spoke)) {
                continue;
            }
            let sample = self.sample_of[vertex.index()];
            faces.clear();
            faces.extend(map.star(vertex).map(|spoke| spoke.face()));
            self.evict(&faces, &mut homeless);
            homeless.push(sample);

            self.cdt.detach(vertex);
            faces.clear();
            faces.extend(self.cdt.map().journal().iter().map(|touched| touched.face));
            faces.retain(|&face| !self.cdt.map().is_vacant(face));
            self.cdt.map_mut().clear_journal();
            self.deal(&mut homeless, &faces);

            if faces.iter().any(|face| self.buckets[face.index()].error > self.tolerance) {
                // The triangles are unique, so this brings back the old ones.
                let p = self.samples[sample as usize].place;
                let face = self.face_from(faces[0], p);
                faces.clear();
                self.insert(sample, face, &mut homeless, &mut faces);
            }
        }
        Ok(())
    }

    /// A triangle that holds `p`, which is within the hull and is no vertex. The search starts at the triangle `start`.
    fn face_from(&self, start: FaceId, p: Point2) -> FaceId {
        let map = self.cdt.map();
        match self.cdt.reach(start, p).unwrap_or_else(|fixed| self.cdt.locate(map.origin(fixed), p)) {
            Place::Face(face) => face,
            Place::Edge(edge) if map.is_finite(edge.face()) => edge.face(),
            Place::Edge(edge) => map.twin(edge).face(),
            other => unreachable!("a waiting point is at {other:?}"),
        }
    }

    /// Moves the samples of `faces` to `homeless`.
    fn evict(&mut self, faces: &[FaceId], homeless: &mut Vec<u32>) {
        self.buckets.resize(self.cdt.map().face_limit(), EMPTY);
        for face in faces {
            let mut sample = std::mem::replace(&mut self.buckets[face.index()], EMPTY).first;
            while sample != NONE {
                homeless.push(sample);
                sample = self.samples[sample as usize].next;
            }
        }
    }

    /// Puts each of `homeless` into one of `faces`, which cover them.
    fn deal(&mut self, homeless: &mut Vec<u32>, faces: &[FaceId]) {
        self.buckets.resize(self.cdt.map().face_limit(), EMPTY);
        // Samples come along a curve, so most are in the same triangle as the last.
        let mut last = 0;
        for sample in homeless.drain(..) {
            let mut tries = (last..faces.len()).chain(0..last);
            last =
                tries.find(|&at| self.put(sample, faces[at])).expect("the new triangles cover the old ones");
        }
    }

    /// Has `sample` wait in `face`, if that holds it.
    #[inline]
    fn put(&mut self, sample: u32, face: FaceId) -> bool {
        let corners = self.cdt.map().corners(face);
        let Sample { place, height, .. } = self.samples[sample as usize];
        let places = corners.map(|corner| self.cdt.place(corner));
        let Some(weights) = weights_within(&places, place) else { return false };
        let heights = corners.map(|corner| self.samples[self.sample_of[corner.index()] as usize].height);
        let bucket = &mut self.buckets[face.index()];
        // Queries pass over a sliver, and would find another height than its own. So no sample may stay in one.
        let is_lost = bucket.first == NONE && may_be_thin(&places);
        let error =
            if is_lost { f64::INFINITY } else { (blend(weights.into_iter().zip(heights)) - height).abs() };

        self.samples[sample as usize].next = std::mem::replace(&mut bucket.first, sample);
        if error > bucket.error {
            bucket.worst = sample;
            bucket.error = error;
        }
        true
    }

    /// Whether each triangle is part of the terrain: whether it is an odd number of the rim's edges from the outside.
    fn inside(&self) -> Vec<bool> {
        let map = self.cdt.map();
        let mut is_inside = vec![None; map.face_limit()];
        let outside = map.outgoing(GHOST).expect("the hull has the ghost around it").face();
        let mut reached = vec![(outside, false)];
        while let Some((face, is_in)) = reached.pop() {
            if is_inside[face.index()].is_none() {
                is_inside[face.index()] = Some(is_in);
                reached.extend(
                    face.sides().map(|side| (map.twin(side).face(), is_in ^ (map.mark(side) & ON_RIM != 0))),
                );
            }
        }
        is_inside.into_iter().map(|is_in| is_in == Some(true)).collect()
    }

    fn finish(self, whole: &Tin) -> Tin {
        let map = self.cdt.map();
        let is_inside = self.inside();
        let point = |vertex: VertexId| self.samples[self.sample_of[vertex.index()] as usize].point;
        let mut cells = vec![[0; 3]; map.face_limit()];
        let mut neighbours = vec![[RIM; 3]; map.face_limit()];
        for face in map.finite_faces() {
            cells[face.index()] = map.corners(face).map(point);
            neighbours[face.index()] = face.sides().map(|side| map.twin(side.next()).face().into());
        }

        let place = |point: u32| whole.points[point as usize];
        let mut tin =
            Tin::of_part(whole.points.len(), place, &cells, &neighbours, &is_inside, &whole.breaklines);
        for source in &mut tin.sources {
            *source = whole.sources[*source as usize];
        }
        tin.trimmed = whole.trimmed;
        tin.thinned = whole.points.len() - tin.points.len();
        tin.error = self.buckets.iter().fold(0.0, |most, bucket| bucket.error.max(most));
        tin
    }
}
