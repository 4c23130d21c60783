//! The triangulation that is being refined, and what is known of its vertices and triangles.

use cdt_edit::Cdt;
use geom_predicates::Point2;
use planar_map::{FaceId, HalfEdge, VertexId};
use simplex_mesh::BuildError;

use super::candidates::PetalSearch;
use super::queue::{Entry, Queue};
use crate::Splitting;
use crate::domain::{Domain, OUTSIDE};
use crate::options::RefineOptions;
use crate::shape::equilateral_side;

/// Stands for the segment of a vertex that is on none, or is given.
const NO_SEGMENT: u32 = u32::MAX;

/// No side of fewer roundings is refined. Rounding would spoil the angles of the new triangles.
pub(super) const RESOLUTION: f64 = 8.0;
/// Nor is one whose scaled square is less than this, since products of three such would underflow.
pub(super) const LEAST_SQUARE: f64 = 1e-90;

/// The share of its greatest height that a new triangle is given, so that rounding does not leave
/// it bad.
pub(super) const MARGIN: f64 = 0.999;

/// The vertices after which the progress is reported, and room is made for more.
pub(super) const BATCH: usize = 1 << 12;

/// The refinement of one domain to one least angle.
pub(crate) struct Mesher<'a> {
    pub(crate) cdt: Cdt,
    /// For each triangle, a coarse cell of the same region and zone, or [`OUTSIDE`].
    pub(crate) labels: Vec<u32>,
    /// One for each vertex.
    pub(super) provenances: Vec<Provenance>,
    pub(super) domain: &'a Domain,
    pub(super) options: &'a RefineOptions,
    /// One for each coarse cell.
    pub(super) sizes: Vec<SizeBound>,
    pub(super) angle: AngleBound,
    pub(super) queue: Queue,
    /// The ends of the pieces that may keep the mesh from conforming.
    pub(super) suspects: Vec<[VertexId; 2]>,
    pub(super) search: PetalSearch,
    /// Working space for the neighbours of a vertex.
    pub(super) link: Vec<Point2>,
    /// The bad triangles that were left as they were. Some have gone since.
    pub(super) abandoned: Vec<Entry>,
    /// How many vertices were added for the sake of size.
    pub(super) for_size: usize,
}

/// Where a vertex came from.
#[derive(Clone, Copy)]
pub(super) struct Provenance {
    /// The segment that it was added on, or [`NO_SEGMENT`].
    pub(super) segment: u32,
    /// The square of its inherited length, scaled. That of a given vertex is infinite, and so is
    /// never the lesser.
    pub(super) inherited: f32,
    /// How often it has been moved to mend a triangle.
    pub(super) moves: u8,
}

impl Provenance {
    const GIVEN: Self = Self {
        segment: NO_SEGMENT,
        inherited: f32::INFINITY,
        moves: 0,
    };

    /// That of a vertex which is added on no segment.
    #[inline]
    pub(super) fn free(inherited: f64) -> Self {
        Self::on_segment(NO_SEGMENT, inherited)
    }

    #[inline]
    pub(super) fn on_segment(segment: u32, inherited: f64) -> Self {
        Self {
            segment,
            inherited: inherited as f32,
            moves: 0,
        }
    }
}

/// The bound on the area within a coarse cell, scaled.
#[derive(Clone, Copy)]
pub(super) struct SizeBound {
    pub(super) max_area: f64,
    /// The length of the sides to aim for.
    pub(super) spacing: f64,
}

impl SizeBound {
    fn new(area: f64, scale: f64) -> Self {
        let max_area = area * scale * scale;
        // The slack lets a lattice bend a little before it needs another vertex. It was tuned on
        // lakes and letters.
        let spacing = 0.97 * equilateral_side(max_area);
        Self { max_area, spacing }
    }
}

/// The least angle, and the functions of it that are needed.
pub(super) struct AngleBound {
    pub(super) degrees: f64,
    pub(super) square_sine: f64,
    /// The height of the [off-centre](super::placement), in lengths of the shortest side.
    pub(super) off_centre: f64,
    /// A point encroaches on a piece if it sees the piece under an obtuse angle whose squared
    /// cosine is greater than this. Such points form a lens, which for 0 is the diametral circle.
    pub(super) lens: f64,
}

impl AngleBound {
    fn new(degrees: f64, splitting: Splitting) -> Self {
        let lens = if splitting == Splitting::Conforming {
            0.0
        } else {
            // Inside this lens, a point would make a triangle with the piece whose other angles are
            // too small.
            (2.0 * degrees.clamp(20.0, 45.0)).to_radians().cos().powi(2)
        };
        Self {
            degrees,
            // An angle that equals the bound but for rounding, as in a lattice, is good.
            square_sine: degrees.to_radians().sin().powi(2) * (1.0 - 1e-12),
            off_centre: MARGIN * 0.5 / (degrees.to_radians() / 2.0).tan(),
            lens,
        }
    }
}

impl<'a> Mesher<'a> {
    /// A mesher for `degrees` in place of the angle in the `options`. `areas` has the bound in each
    /// coarse cell.
    pub(crate) fn new(
        domain: &'a Domain,
        areas: &[f64],
        options: &'a RefineOptions,
        degrees: f64,
    ) -> Self {
        Self {
            cdt: domain.cdt.clone(),
            labels: domain.labels.clone(),
            provenances: vec![Provenance::GIVEN; domain.names.len()],
            domain,
            options,
            sizes: areas
                .iter()
                .map(|&area| SizeBound::new(area, domain.scale))
                .collect(),
            angle: AngleBound::new(degrees, options.splitting),
            queue: Queue::new(),
            suspects: Vec::new(),
            search: PetalSearch::default(),
            abandoned: Vec::new(),
            link: Vec::new(),
            for_size: 0,
        }
    }

    /// How many vertices have been added.
    pub(crate) fn added(&self) -> usize {
        self.provenances.len() - self.domain.names.len()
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
        let segment = self.provenances[vertex.index()].segment;
        (segment != NO_SEGMENT).then_some(segment)
    }

    /// The segment that `piece` is a part of.
    pub(crate) fn segment_of(&self, piece: HalfEdge) -> u32 {
        let [a, b] = self.cdt.map().ends(piece);
        // Added vertices have the greater numbers. If both ends are given, the piece is a whole
        // segment.
        self.segment_at(a.max(b))
            .unwrap_or_else(|| self.domain.segment_between([a, b]))
    }

    /// Triangles that are inside, among which are all that are bad.
    pub(crate) fn possibly_bad(&self) -> Vec<FaceId> {
        if self.options.smoothing > 0 {
            // A move that is taken back renumbers its triangles, so `abandoned` may miss some.
            let faces = self.cdt.map().finite_faces();
            return faces.filter(|&face| self.is_inside(face)).collect();
        }
        let current = self
            .abandoned
            .iter()
            .filter(|&&entry| self.is_current(entry));
        current.map(|entry| entry.face).collect()
    }

    /// Whether the triangle of `entry` is still there.
    #[inline(always)]
    pub(super) fn is_current(&self, entry: Entry) -> bool {
        self.cdt.map().face_version(entry.face) == entry.version
    }

    /// Makes room for so many more `vertices`, so that a lack of memory is an error.
    pub(super) fn make_room(&mut self, vertices: usize) -> Result<(), BuildError> {
        let faces = 2 * vertices;
        let out_of_memory = |_| BuildError::OutOfMemory;
        self.cdt
            .map_mut()
            .try_reserve(vertices, faces)
            .map_err(out_of_memory)?;
        self.labels.try_reserve(faces).map_err(out_of_memory)?;
        self.provenances
            .try_reserve(vertices)
            .map_err(out_of_memory)
    }

    pub(super) fn is_conforming(&self) -> bool {
        self.options.splitting == Splitting::Conforming
    }

    #[inline(always)]
    pub(super) fn triangle(&self, face: FaceId) -> [Point2; 3] {
        self.cdt
            .map()
            .corners(face)
            .map(|corner| self.cdt.point(corner))
    }

    /// The ends of `side`, and its apex.
    #[inline(always)]
    pub(super) fn corners_from(&self, side: HalfEdge) -> [Point2; 3] {
        [side, side.next(), side.prev()].map(|edge| self.cdt.point(self.cdt.map().origin(edge)))
    }

    #[inline(always)]
    pub(super) fn is_inside(&self, face: FaceId) -> bool {
        self.labels[face.index()] != OUTSIDE
    }
}
