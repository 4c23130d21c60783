//! The triangulation that users hold: checked input, keys, constraints of several edges, and the
//! report of each edit.

mod arrays;
mod chains;
mod changes;
mod constraints;
mod elements;
mod log;
mod queries;
mod routing;
#[cfg(feature = "serde")]
mod stored;
mod trace;
mod vertices;

use dt2d::{Axis, BuildError, Control, InputError, Position};
use planar_map::{FaceId, VertexId};
use rustc_hash::FxHashSet;
use simplex_mesh::ensure_memory;
use site_order::Sites;

pub use self::arrays::Arrays;
use self::chains::Chains;
pub use self::changes::Changes;
use self::log::Log;
pub use self::queries::Location;
pub use self::trace::Step;
use crate::cdt::Cdt;
use crate::locator::Locator;
use crate::{EditError, FaceKey, VertexKey, keys};

/// The most bytes for each point that a bulk build holds at once.
const BUILD_BYTES: usize = 240;

/// A constrained Delaunay triangulation whose vertices and constraints come, go and move.
///
/// It covers the convex hull of its vertices. Every edit is exact, and one that fails changes
/// nothing.
///
/// ```
/// use cdt_edit::{Editable, Location};
///
/// let mut mesh = Editable::new();
/// let west = mesh.insert([0.0, 0.0])?;
/// let east = mesh.insert([9.0, 0.0])?;
/// mesh.insert([5.0, 1.0])?;
/// let south = mesh.insert([5.0, -1.0])?;
/// assert!(mesh.edge_faces([west, east]).is_none());
///
/// mesh.add_constraint(west, east)?;
/// assert!(matches!(mesh.locate([2.0, 0.0])?, Location::Edge(_)));
/// assert_eq!(mesh.changes().made_faces().count(), 2);
///
/// mesh.remove(south)?;
/// assert_eq!((mesh.faces().count(), mesh.point(south)), (1, None));
/// # Ok::<(), cdt_edit::EditError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editable {
    cdt: Cdt,
    locator: Locator,
    /// The numbers of removed vertices, to be used again. Each has an even version.
    free_vertices: Vec<VertexId>,
    chains: Chains,
    /// The vertices that are there only because constraints cross.
    steiner_points: FxHashSet<VertexId>,
    crossings: Crossings,
    log: Log,
}

/// What to do where two constraints cross at a place that is no vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Crossings {
    /// Refuse the edit, and name the constraint that is in the way.
    #[default]
    Reject,
    /// Add a vertex at the nearest `f64` point, and lead both through it. It goes again when they
    /// cease to cross.
    Split,
}

impl Crossings {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Reject, Self::Split];

    /// Its name in Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reject => "reject",
            Self::Split => "split",
        }
    }
}

impl Default for Editable {
    fn default() -> Self {
        Self::of_cdt(Cdt::new(Axis::Z))
    }
}

impl Editable {
    /// No vertices. Crossings are rejected.
    pub fn new() -> Self {
        Self::default()
    }

    /// The triangulation of `points`, built at once, and the vertex of each. Equal points share
    /// one.
    ///
    /// # Errors
    /// A coordinate is not finite, or there are too many points for the limit or the memory.
    pub fn from_points(
        points: impl IntoIterator<Item: Position<2>>,
    ) -> Result<(Self, Vec<VertexKey>), InputError> {
        let points = dt2d::positions(points);
        Self::from_points_with(&points, &Control::new())
            .map_err(|error| error.into_input(points.len()))
    }

    /// [`Editable::from_points`], under a `control`.
    ///
    /// # Errors
    /// A coordinate is not finite, there are too many points, the memory is too short, or `control`
    /// ended the build.
    pub fn from_points_with(
        points: &[[f64; 2]],
        control: &Control,
    ) -> Result<(Self, Vec<VertexKey>), BuildError> {
        ensure_memory(BUILD_BYTES * points.len())?;
        let Sites { order, duplicates } = Sites::of(points)?;
        let sites = order.iter().map(|&index| points[index as usize]);
        let cdt = Cdt::of_sites(sites, Axis::Z, control)?;
        let editable = Self::of_cdt(cdt);
        control.admit(editable.faces().count() as u64)?;

        let mut vertices = vec![VertexKey::default(); points.len()];
        for (vertex, &index) in (1..).map(VertexId::new).zip(&order) {
            vertices[index as usize] = editable.vertex_key(vertex);
        }
        for duplicate in duplicates {
            vertices[duplicate.index as usize] = vertices[duplicate.first as usize];
        }
        Ok((editable, vertices))
    }

    /// Chooses what later edits do at crossings.
    #[must_use]
    pub fn crossings(self, crossings: Crossings) -> Self {
        Self { crossings, ..self }
    }

    /// The bare triangulation, for the crates above.
    #[doc(hidden)]
    pub fn cdt(&self) -> &Cdt {
        &self.cdt
    }

    fn of_cdt(cdt: Cdt) -> Self {
        Self {
            locator: Locator::new(&cdt),
            cdt,
            free_vertices: Vec::new(),
            chains: Chains::default(),
            steiner_points: FxHashSet::default(),
            crossings: Crossings::default(),
            log: Log::default(),
        }
    }

    #[inline]
    fn vertex_key(&self, vertex: VertexId) -> VertexKey {
        keys::pack(vertex.into(), self.cdt.map().vertex_version(vertex))
    }

    #[inline]
    fn face_key(&self, face: FaceId) -> FaceKey {
        keys::pack(face.into(), self.cdt.map().face_version(face))
    }

    /// The vertex that `key` names.
    #[inline]
    fn vertex(&self, key: VertexKey) -> Result<VertexId, EditError> {
        let vertex = VertexId::new(keys::index(key));
        let map = self.cdt.map();
        // Packing a key makes its version odd, so a removed vertex, whose version is even, must be
        // ruled out first.
        let is_there = vertex.index() < map.vertex_limit() && map.vertex_version(vertex) % 2 == 1;
        if is_there && self.vertex_key(vertex) == key {
            Ok(vertex)
        } else {
            Err(EditError::StaleVertex(key))
        }
    }

    /// The triangle that `key` names.
    #[inline]
    fn face(&self, key: FaceKey) -> Option<FaceId> {
        let face = FaceId::new(keys::index(key));
        let map = self.cdt.map();
        let is_there = face.index() < map.face_limit() && map.is_finite(face);
        (is_there && self.face_key(face) == key).then_some(face)
    }
}
