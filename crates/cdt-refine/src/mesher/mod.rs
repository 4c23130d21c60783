//! Delaunay refinement (Chew 1993, Ruppert 1995): each bad triangle gets a point in its circle, and
//! so goes.
//!
//! A triangle is *skinny* if an angle is too small, and *large* if it breaks a bound on size.
//! [`placement`] chooses its point. If that lies beyond a segment or too near to one, the segment
//! is split instead, as [`segments`] says. Wide rooms with a bound on the area are first
//! [filled](fill) with a lattice, which leaves only their margins to be refined.
//!
//! # Why it ends
//! A point for a large triangle is at a distance from all others that the bound sets, so there is
//! room for only so many. A point for a skinny one keeps a distance in proportion to that
//! triangle's shortest side. So it is enough that those sides do not shrink for ever. Each added
//! vertex holds the longest such side in its line of descent, its *pedigree*, and a triangle is
//! left alone if its own has fallen far below that. A side between two unrelated features of the
//! input starts a new line, since no refinement can have made it shorter than their distance. Nor
//! is a side refined that is only a few roundings long.

mod fill;
mod mend;
mod placement;
mod queue;
mod relocate;
mod segments;
mod smooth;

use cdt_edit::Cdt;
use geom_predicates::Point2;
use geom_predicates::planar::centroid;
use planar_map::{FaceId, HalfEdge, VertexId};
use simplex_mesh::BuildError;

use self::placement::Search;
use self::queue::{Entry, Queue};
use crate::budget::Tally;
use crate::domain::{Domain, OUTSIDE};
use crate::shape::Shape;
use crate::{RefineError, Refinement, Splitting};

/// Stands for the segment of a vertex that is on none, or is given.
const NO_SEGMENT: u32 = u32::MAX;

/// No side of fewer roundings is refined. Rounding would spoil the angles of the new triangles.
const RESOLUTION: f64 = 8.0;
/// Nor is one whose scaled square is less than this, since products of three such would underflow.
const LEAST_SQUARE: f64 = 1e-90;

/// The vertices after which the progress is reported, and room is made for more.
const BATCH: usize = 1 << 12;

/// Where a vertex came from.
#[derive(Clone, Copy)]
struct Origin {
    segment: u32,
    /// The square of its pedigree, scaled. A given vertex has none, and so never the lesser.
    pedigree: f32,
    /// How often it has been moved to mend a triangle.
    moves: u8,
}

impl Origin {
    const GIVEN: Self = Self {
        segment: NO_SEGMENT,
        pedigree: f32::INFINITY,
        moves: 0,
    };
}

/// A triangle that breaks a bound.
#[derive(Clone, Copy)]
struct Bad {
    face: FaceId,
    shape: Shape,
    is_skinny: bool,
    is_large: bool,
    /// The greatest area and the longest side here, scaled.
    max_area: f64,
    max_length: f64,
    /// The length that the size bounds call for here, scaled.
    spacing: f64,
}

/// The functions of the least angle that are needed.
struct Angle {
    degrees: f64,
    square_sine: f64,
    /// The height of the off-centre, in lengths of the shortest side.
    off_centre: f64,
    /// A point encroaches on a piece if it sees that under an obtuse angle whose cosine has a
    /// greater square.
    lens: f64,
}

pub(crate) struct Mesher<'a> {
    pub(crate) cdt: Cdt,
    /// For each triangle, a coarse cell of the same region and zone, or [`OUTSIDE`].
    pub(crate) labels: Vec<u32>,
    origins: Vec<Origin>,
    domain: &'a Domain,
    options: &'a Refinement,
    /// For each coarse cell, the greatest area and the spacing that suits it, both scaled.
    sizes: Vec<[f64; 2]>,
    angle: Angle,
    queue: Queue,
    /// The ends of the pieces that may keep the mesh from conforming.
    suspects: Vec<[VertexId; 2]>,
    search: Search,
    /// Working space for the neighbours of a vertex.
    link: Vec<Point2>,
    /// The bad triangles that were left as they were. Some have gone since.
    abandoned: Vec<Entry>,
    /// How many vertices were added for the sake of size.
    for_size: usize,
}

impl<'a> Mesher<'a> {
    /// A mesher for `degrees` in place of the angle in the `options`. `areas` has the bound in each
    /// coarse cell.
    pub(crate) fn new(
        domain: &'a Domain,
        areas: &[f64],
        options: &'a Refinement,
        degrees: f64,
    ) -> Self {
        let size = |&area: &f64| {
            let area = area * domain.scale * domain.scale;
            [area, placement::spacing_for(area)]
        };
        // Inside this lens, a point would make a triangle with the piece whose other angles are too
        // small.
        let lens = (2.0 * degrees.clamp(20.0, 45.0)).to_radians().cos().powi(2);
        Self {
            cdt: domain.cdt.clone(),
            labels: domain.labels.clone(),
            origins: vec![Origin::GIVEN; domain.names.len()],
            domain,
            options,
            sizes: areas.iter().map(size).collect(),
            angle: Angle {
                degrees,
                // An angle that equals the bound but for rounding, as in a lattice, is good.
                square_sine: degrees.to_radians().sin().powi(2) * (1.0 - 1e-12),
                off_centre: placement::off_centre_height(degrees),
                lens: if options.splitting == Splitting::Conforming {
                    0.0
                } else {
                    lens
                },
            },
            queue: Queue::new(),
            suspects: Vec::new(),
            search: Search::default(),
            abandoned: Vec::new(),
            link: Vec::new(),
            for_size: 0,
        }
    }

    /// Refines until nothing is left to mend, and says so. Gives up once `is_too_costly` says to.
    pub(crate) fn run(
        &mut self,
        tally: &mut Tally<'_>,
        mut is_too_costly: impl FnMut(&Self) -> bool,
    ) -> Result<bool, RefineError> {
        self.fill_rooms(tally)?;
        for face in (0..self.labels.len() as u32).map(FaceId::new) {
            if self.is_inside(face) {
                self.examine(face)?;
            }
        }
        if self.is_conforming() {
            self.suspects
                .extend(self.domain.segments.iter().map(|segment| segment.ends));
        }
        let mut next_report = 0;
        loop {
            if self.origins.len() >= next_report {
                if is_too_costly(self) {
                    return Ok(false);
                }
                let batch = self.origins.len().min(BATCH);
                next_report = self.origins.len() + batch;
                self.make_room(batch)?;
                tally.report(self.added())?;
            }
            if let Some(ends) = self.suspects.pop() {
                self.conform(ends)?;
            } else if let Some(entry) = self.queue.pop() {
                if self.cdt.map().face_version(entry.face) == entry.version {
                    self.mend(entry)?;
                }
            } else {
                return Ok(true);
            }
        }
    }

    /// How many vertices have been added.
    pub(crate) fn added(&self) -> usize {
        self.origins.len() - self.domain.names.len()
    }

    /// How many of those were for the sake of size.
    pub(crate) fn added_for_size(&self) -> usize {
        self.for_size
    }

    /// The least angle that this mesher pursues.
    pub(crate) fn degrees(&self) -> f64 {
        self.angle.degrees
    }

    /// The segment that an added `vertex` is on.
    pub(crate) fn segment_at(&self, vertex: VertexId) -> Option<u32> {
        Some(self.origins[vertex.index()].segment).filter(|&segment| segment != NO_SEGMENT)
    }

    /// Triangles that are inside, among which are all that are bad.
    pub(crate) fn left_bad(&self) -> Vec<FaceId> {
        if self.options.smoothing > 0 {
            // A move that is taken back renames its triangles.
            return self
                .cdt
                .map()
                .finite_faces()
                .filter(|&face| self.is_inside(face))
                .collect();
        }
        let is_there = |entry: &&Entry| self.cdt.map().face_version(entry.face) == entry.version;
        self.abandoned
            .iter()
            .filter(is_there)
            .map(|entry| entry.face)
            .collect()
    }

    /// Whether `piece` should conform, and does not.
    pub(crate) fn fails_to_conform(&self, piece: HalfEdge) -> bool {
        self.is_conforming() && self.offending_side(piece).is_some()
    }

    /// Whether the triangle `face` is skinny, and whether it is large.
    pub(crate) fn faults(&self, face: FaceId) -> Result<[bool; 2], RefineError> {
        Ok(self
            .judge(face)?
            .map_or([false; 2], |bad| [bad.is_skinny, bad.is_large]))
    }

    /// Makes room for so many more `vertices`, so that a lack of memory is an error.
    pub(crate) fn make_room(&mut self, vertices: usize) -> Result<(), BuildError> {
        let map = self.cdt.map_mut().try_reserve(vertices, 2 * vertices);
        let all = map
            .and(self.labels.try_reserve(2 * vertices))
            .and(self.origins.try_reserve(vertices));
        all.map_err(|_| BuildError::OutOfMemory)
    }

    fn is_conforming(&self) -> bool {
        self.options.splitting == Splitting::Conforming
    }

    #[inline(always)]
    fn triangle(&self, face: FaceId) -> [Point2; 3] {
        self.cdt
            .map()
            .corners(face)
            .map(|corner| self.cdt.point(corner))
    }

    #[inline(always)]
    fn is_inside(&self, face: FaceId) -> bool {
        self.labels[face.index()] != OUTSIDE
    }

    /// What is wrong with `face`, which is inside.
    #[inline(always)]
    fn judge(&self, face: FaceId) -> Result<Option<Bad>, RefineError> {
        let corners = self.triangle(face);
        let shape = Shape::of(corners, self.domain.scale);
        let [max_area, mut spacing] = self.sizes[self.labels[face.index()] as usize];
        let mut is_large = shape.double_area > 2.0 * max_area;
        let mut max_length = f64::INFINITY;
        if let Some(size) = &self.options.size {
            let at = centroid(corners);
            let size = size(at);
            if size.is_nan() || size <= 0.0 {
                return Err(RefineError::Size { at, size });
            }
            max_length = size * self.domain.scale;
            is_large |= shape.greatest_square() > max_length * max_length;
            spacing = spacing.min(placement::spacing_under(max_length));
        }
        let is_skinny = shape.is_skinnier_than(self.angle.square_sine);
        Ok((is_skinny | is_large).then_some(Bad {
            face,
            shape,
            is_skinny,
            is_large,
            max_area,
            max_length,
            spacing,
        }))
    }

    /// Queues `face`, which is inside, if it is bad.
    #[inline(always)]
    fn examine(&mut self, face: FaceId) -> Result<(), RefineError> {
        if let Some(bad) = self.judge(face)? {
            let entry = Entry {
                face,
                version: self.cdt.map().face_version(face),
            };
            self.queue.push(entry, self.urgency(&bad));
        }
        Ok(())
    }

    /// The square of the length by which `bad` is queued.
    #[inline(always)]
    fn urgency(&self, bad: &Bad) -> f64 {
        // A vertex that encroaches on a piece goes before all else. Until the piece is split, the
        // vertex hides it from new points, which could then come too near to it.
        for side in bad.face.sides() {
            if self.cdt.is_fixed(side)
                && self.encroaches(self.cdt.point(self.cdt.map().apex(side)), side)
            {
                return 0.0;
            }
        }
        placement::urgency(bad)
    }

    /// Examines all that the last edit has made.
    #[inline]
    fn examine_changes(&mut self) -> Result<(), RefineError> {
        for at in 0..self.cdt.map().journal().len() {
            let face = self.cdt.map().journal()[at].face;
            if self.is_inside(face) {
                self.examine(face)?;
            }
            if self.is_conforming() {
                let pieces = face
                    .sides()
                    .into_iter()
                    .filter(|&side| self.cdt.is_fixed(side));
                self.suspects
                    .extend(pieces.map(|piece| self.cdt.map().ends(piece)));
            }
        }
        self.cdt.map_mut().clear_journal();
        Ok(())
    }
}
