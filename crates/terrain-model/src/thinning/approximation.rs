//! A surface through some of a terrain's points, which knows how far the others are from it.
//!
//! Each triangle has a *bucket*: a linked list of the samples that wait in it. An edit empties the
//! buckets of the triangles that it replaces, and places those samples in the new triangles.

use cdt_edit::{Cdt, FIXED, Place};
use geom_predicates::{Axis, Point2};
use mesh_query::{blend, may_be_thin, weights_within};
use planar_map::{FaceId, GHOST, VertexId};
use simplex_mesh::{BuildError, Control, RIM};
use site_order::Sites;

use super::rim::{ON_RIM, inside, straight_stretches};
use crate::Tin;

/// The end of a list.
const NONE: u32 = u32::MAX;

/// On smooth ground a sample moves to a new triangle some tens of times. Where heights alternate,
/// the worst sample is always the one beside a vertex, and the work would be quadratic. So after
/// this many moves a sample, the samples are inserted in a scrambled order.
const MAX_MOVES: usize = 150;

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
    /// The head of the list.
    first: u32,
    /// The sample that is farthest from the surface.
    worst: u32,
    /// How far that sample is above or below the surface.
    error: f64,
}

const EMPTY: Bucket = Bucket {
    first: NONE,
    worst: NONE,
    error: 0.0,
};

pub(super) struct Approximation {
    cdt: Cdt,
    samples: Vec<Sample>,
    /// The sample of each vertex.
    sample_of: Vec<u32>,
    /// The bucket of each triangle.
    buckets: Vec<Bucket>,
    tolerance: f64,
    /// How often samples have been put into triangles.
    moves: usize,
    /// Working space: the samples that have lost their triangle.
    unplaced: Vec<u32>,
    /// The triangles that the last edit made.
    made: Vec<FaceId>,
}

impl Approximation {
    /// The triangles of the rim and the breaklines, with all other points waiting.
    pub(super) fn new(tin: &Tin, tolerance: f64, control: &Control) -> Result<Self, BuildError> {
        let all_points = (0..tin.points.len() as u32).collect();
        let order = Sites::among(all_points, |point| tin.place(point)).order;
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
        let (fixed, unplaced): (Vec<u32>, Vec<u32>) =
            (0..samples.len() as u32).partition(|&at| is_fixed[order[at as usize] as usize]);
        let fixed_places = fixed.iter().map(|&at| samples[at as usize].place);
        let mut cdt = Cdt::of_sites(fixed_places, Axis::Z, control)?;

        // The vertices are numbered from 1, after the ghost.
        let mut vertex_of = vec![GHOST; tin.points.len()];
        for (number, &at) in (1..).zip(&fixed) {
            vertex_of[order[at as usize] as usize] = VertexId::new(number);
        }
        for (edges, mark) in [(&tin.breaklines, FIXED), (&rim, FIXED | ON_RIM)] {
            for ends in edges {
                let edge = cdt.connect(ends.map(|end| vertex_of[end as usize]), u64::MAX);
                let edge = edge.expect("the edges of one mesh meet only at their ends");
                cdt.map_mut().set_mark(edge, mark);
            }
        }

        let made = cdt.map().finite_faces().collect();
        let sample_of = [&[NONE], &fixed[..]].concat();
        let mut surface = Self {
            cdt,
            samples,
            sample_of,
            buckets: Vec::new(),
            tolerance,
            moves: 0,
            unplaced,
            made,
        };
        surface.place_samples();
        Ok(surface)
    }

    /// More than the number of any vertex.
    pub(super) fn vertex_limit(&self) -> u32 {
        self.sample_of.len() as u32
    }

    pub(super) fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.cdt.map().finite_faces()
    }

    /// The greatest error of the samples in `face`, if that is beyond the tolerance.
    pub(super) fn excess(&self, face: FaceId) -> Option<f64> {
        let error = self.buckets[face.index()].error;
        (error > self.tolerance).then_some(error)
    }

    /// Makes a vertex of the worst sample in `face`, and returns the new triangles.
    pub(super) fn insert_worst_of(&mut self, face: FaceId) -> &[FaceId] {
        let mut sample = self.buckets[face.index()].worst;
        if self.moves > MAX_MOVES * self.samples.len() {
            // The greedy order has proved slow, so choose by a multiplicative hash instead.
            let hash = |sample: &u32| sample.wrapping_mul(0x9e37_79b9);
            sample = self.waiting_in(face).max_by_key(hash).unwrap_or(sample);
        }
        self.insert(sample, face);
        &self.made
    }

    /// Removes `vertex`, unless it is on a fixed edge, or some sample would then be beyond the
    /// tolerance.
    pub(super) fn remove_if_needless(&mut self, vertex: VertexId) {
        let map = self.cdt.map();
        if map.star(vertex).any(|spoke| self.cdt.is_fixed(spoke)) {
            return;
        }
        self.made.clear();
        self.made.extend(map.star(vertex).map(|spoke| spoke.face()));
        self.evict();
        // The vertex's own sample is placed last, so that its triangle is the one returned.
        let sample = self.sample_of[vertex.index()];
        self.unplaced.push(sample);

        self.cdt.map_mut().clear_journal();
        self.cdt.detach(vertex);
        let map = self.cdt.map();
        self.made.clear();
        for touched in map.journal() {
            if !map.is_vacant(touched.face) {
                self.made.push(touched.face);
            }
        }
        let face = self.place_samples();
        if self.made.iter().any(|&face| self.excess(face).is_some()) {
            // The triangulation is unique, so inserting the vertex again brings back the old
            // triangles.
            self.insert(sample, face);
        }
    }

    /// Makes a vertex of `sample`, which waits in `face`.
    fn insert(&mut self, sample: u32, face: FaceId) {
        let p = self.samples[sample as usize].place;
        let place = self
            .cdt
            .reach(face, p)
            .expect("the triangle holds the point");
        let vertex = self.cdt.map_mut().push_vertex(p);
        self.sample_of.push(sample);
        self.cdt.attach(vertex, place);

        // The new triangles reuse the numbers of the old ones, so their buckets hold the samples
        // that must move.
        self.made.clear();
        self.made.extend(self.cdt.cavity_faces());
        self.evict();
        self.unplaced.retain(|&other| other != sample);
        self.made.retain(|&face| self.cdt.map().is_finite(face));
        self.place_samples();
    }

    /// The samples in the bucket of `face`.
    fn waiting_in(&self, face: FaceId) -> impl Iterator<Item = u32> {
        let first = self
            .buckets
            .get(face.index())
            .map_or(NONE, |bucket| bucket.first);
        let link = |sample: u32| (sample != NONE).then_some(sample);
        std::iter::successors(link(first), move |&sample| {
            link(self.samples[sample as usize].next)
        })
    }

    /// Empties the buckets of the triangles in `made` into `unplaced`.
    fn evict(&mut self) {
        let mut unplaced = std::mem::take(&mut self.unplaced);
        for &face in &self.made {
            unplaced.extend(self.waiting_in(face));
            if let Some(bucket) = self.buckets.get_mut(face.index()) {
                *bucket = EMPTY;
            }
        }
        self.unplaced = unplaced;
    }

    /// Puts each unplaced sample into a triangle, and returns that of the last.
    fn place_samples(&mut self) -> FaceId {
        self.buckets.resize(self.cdt.map().face_limit(), EMPTY);
        self.moves += self.unplaced.len();
        let mut unplaced = std::mem::take(&mut self.unplaced);
        // Samples come along a curve, so most are in the same triangle as the last.
        let mut face = self.made[0];
        for sample in unplaced.drain(..) {
            while !self.put(sample, face) {
                face = self.face_from(face, self.samples[sample as usize].place);
            }
        }
        self.unplaced = unplaced;
        face
    }

    /// A triangle that holds `p`, which is within the hull and is no vertex. The search starts at
    /// the triangle `start`.
    fn face_from(&self, start: FaceId, p: Point2) -> FaceId {
        let map = self.cdt.map();
        let place = match self.cdt.reach(start, p) {
            Ok(place) => place,
            // A fixed edge is in the way, so search on from there.
            Err(fixed) => self.cdt.locate(map.origin(fixed), p),
        };
        match place {
            Place::Face(face) => face,
            Place::Edge(edge) if map.is_finite(edge.face()) => edge.face(),
            Place::Edge(edge) => map.twin(edge).face(),
            other => unreachable!("a waiting point is at {other:?}"),
        }
    }

    /// Adds `sample` to the bucket of `face` if the triangle holds it, and says whether it does.
    #[inline]
    fn put(&mut self, sample: u32, face: FaceId) -> bool {
        let corners = self.cdt.map().corners(face);
        let Sample { place, height, .. } = self.samples[sample as usize];
        let places = corners.map(|corner| self.cdt.place(corner));
        let Some(weights) = weights_within(&places, place) else {
            return false;
        };
        let heights =
            corners.map(|corner| self.samples[self.sample_of[corner.index()] as usize].height);

        let bucket = &mut self.buckets[face.index()];
        // Queries pass over a sliver, and would find another height than its own. So no sample may
        // stay in one: the first to arrive gets an infinite error, and will be inserted.
        let is_in_sliver = bucket.first == NONE && may_be_thin(&places);
        let error = if is_in_sliver {
            f64::INFINITY
        } else {
            (blend(weights.into_iter().zip(heights)) - height).abs()
        };
        self.samples[sample as usize].next = bucket.first;
        bucket.first = sample;
        if error > bucket.error {
            bucket.worst = sample;
            bucket.error = error;
        }
        true
    }

    /// The triangles within the rim of the `whole` terrain.
    pub(super) fn into_tin(self, whole: &Tin) -> Tin {
        let map = self.cdt.map();
        let point = |vertex: VertexId| self.samples[self.sample_of[vertex.index()] as usize].point;
        let mut cells = vec![[0; 3]; map.face_limit()];
        let mut neighbours = vec![[RIM; 3]; map.face_limit()];
        for face in map.finite_faces() {
            cells[face.index()] = map.corners(face).map(point);
            neighbours[face.index()] = face.sides().map(|side| map.twin(side.next()).face().into());
        }

        let place = |point: u32| whole.points[point as usize];
        let mut tin = Tin::of_part(
            whole.points.len(),
            place,
            &cells,
            &neighbours,
            &inside(&self.cdt),
            &whole.breaklines,
        );
        for source in &mut tin.sources {
            *source = whole.sources[*source as usize];
        }
        tin.trimmed = whole.trimmed;
        tin.thinned = whole.points.len() - tin.points.len();
        tin.error = self
            .buckets
            .iter()
            .fold(0.0, |most, bucket| bucket.error.max(most));
        tin
    }
}
