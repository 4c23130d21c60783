//! What is refined in one go: a polygon, or all that are welded, in a triangulation of their hull.
//!
//! The triangles outside are kept too. They are what stops a rounded point from pushing one edge
//! across another.

use std::ops::Range;

use cdt_edit::{Cdt, FIXED};
use cdt_hier::{Constrained, LayerMesh, RIM, Region};
use geom_predicates::Point2;
use geom_predicates::planar::scale_for;
use geom_predicates::vector::sorted_ends;
use planar_map::{FaceId, VertexId};
use rustc_hash::{FxBuildHasher, FxHashMap};
use simplex_mesh::Control;
use site_order::bounding_box;

use crate::RefineError;

/// The label of a triangle that is not to be meshed.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// A constrained edge of the coarse mesh, or a side of its rim.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) ends: [VertexId; 2],
    /// The input edge that it is a part of, in the layer's numbers.
    pub(crate) source: [u32; 2],
}

pub(crate) struct Domain {
    pub(crate) cdt: Cdt,
    /// For each triangle, its position among the coarse cells of this domain, or [`OUTSIDE`].
    pub(crate) labels: Vec<u32>,
    /// The layer's number of each vertex. The first entry is the ghost's.
    pub(crate) names: Vec<u32>,
    pub(crate) segments: Vec<Segment>,
    /// The position of each segment, by its sorted ends.
    segment_between: FxHashMap<[VertexId; 2], u32>,
    /// The power of two that brings the extent to about 1, so that products of lengths stay in
    /// range.
    pub(crate) scale: f64,
}

/// The source of each constraint of a mesh, by its sorted ends.
pub(crate) type Sources = FxHashMap<[u32; 2], [u32; 2]>;

impl Domain {
    /// That of some `cells` of the `mesh` of a layer over `points`. No other cell is a neighbour of
    /// theirs.
    pub(crate) fn new<const D: usize>(
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
        cells: Range<usize>,
        sources: &Sources,
        control: &Control,
    ) -> Result<Self, RefineError> {
        let mut part = Part::of(points, mesh, cells.clone());
        let segments = part.segments(sources);
        part.fill_hull(control)?;
        let mut cdt = Cdt::of_cells(&part.places, &part.cells, &part.neighbours)?;
        for segment in &segments {
            let edge = cdt.map().edge_between(segment.ends[0], segment.ends[1]);
            cdt.map_mut()
                .set_mark(edge.ok_or(RefineError::Mismatch)?, FIXED);
        }
        // Row 0 is no triangle.
        let mut labels: Vec<u32> = [OUTSIDE].into_iter().chain(0..cells.len() as u32).collect();
        labels.resize(cdt.map().face_limit(), OUTSIDE);

        Ok(Self {
            cdt,
            labels,
            names: [RIM].into_iter().chain(part.names).collect(),
            segment_between: segments
                .iter()
                .map(|segment| sorted_ends(segment.ends))
                .zip(0..)
                .collect(),
            segments,
            scale: scale_for(bounding_box(part.places.into_iter())),
        })
    }

    /// Whether `vertex` is one of the coarse mesh.
    #[inline]
    pub(crate) fn is_given(&self, vertex: VertexId) -> bool {
        vertex.index() < self.names.len()
    }

    /// The position of the segment that has these `ends`.
    pub(crate) fn segment_between(&self, ends: [VertexId; 2]) -> u32 {
        self.segment_between[&sorted_ends(ends)]
    }

    /// The triangles that `first` reaches without crossing a segment. They are marked in
    /// `is_reached`.
    pub(crate) fn room_at(&self, first: FaceId, is_reached: &mut [bool]) -> Vec<FaceId> {
        let mut room = Vec::new();
        let mut stack = vec![first];
        while let Some(face) = stack.pop() {
            if !std::mem::replace(&mut is_reached[face.index()], true) {
                room.push(face);
                let doors = face
                    .sides()
                    .into_iter()
                    .filter(|&side| !self.cdt.is_fixed(side));
                stack.extend(doors.map(|door| self.cdt.map().twin(door).face()));
            }
        }
        room
    }

    /// The triangles that are to be meshed.
    pub(crate) fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.cdt
            .map()
            .finite_faces()
            .filter(|face| self.labels[face.index()] != OUTSIDE)
    }
}

/// Some cells of a mesh, in numbers of their own.
struct Part {
    /// The layer's number of each point.
    names: Vec<u32>,
    places: Vec<Point2>,
    cells: Vec<[u32; 3]>,
    neighbours: Vec<[u32; 3]>,
}

impl Part {
    fn of<const D: usize>(points: &[[f64; D]], mesh: &LayerMesh<D>, cells: Range<usize>) -> Self {
        let mut names = Vec::new();
        let mut numbers = FxHashMap::with_capacity_and_hasher(cells.len() / 2, FxBuildHasher);
        let mut number = |name: u32| {
            *numbers.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() as u32 - 1
            })
        };
        let own_cells = mesh.cells[cells.clone()]
            .iter()
            .map(|cell| cell.map(&mut number))
            .collect();
        let own = |cell: u32| {
            if cell == RIM {
                RIM
            } else {
                cell - cells.start as u32
            }
        };
        Self {
            places: names.iter().map(|&name| mesh.place(points, name)).collect(),
            names,
            cells: own_cells,
            neighbours: mesh.neighbours[cells.clone()]
                .iter()
                .map(|beyond| beyond.map(own))
                .collect(),
        }
    }

    /// The sides that are constrained or on the rim, each once.
    fn segments(&self, sources: &Sources) -> Vec<Segment> {
        let mut segments = Vec::new();
        for (slot, &beyond) in self.neighbours.as_flattened().iter().enumerate() {
            if (beyond as usize) < slot / 3 {
                continue;
            }
            let ends = side(&self.cells, slot);
            let named = ends.map(|end| self.names[end as usize]);
            // The hull of points without a polygon has sides that no input edge stands for.
            if let Some(source) = sources
                .get(&sorted_ends(named))
                .copied()
                .or((beyond == RIM).then_some(named))
            {
                segments.push(Segment {
                    ends: ends.map(|end| VertexId::new(end + 1)),
                    source,
                });
            }
        }
        segments
    }

    /// Appends the triangles between the rim and the hull. Nothing within the rim bears on them.
    fn fill_hull(&mut self, control: &Control) -> Result<(), RefineError> {
        let slots = self
            .neighbours
            .as_flattened()
            .iter()
            .enumerate()
            .filter(|&(_, &beyond)| beyond == RIM);
        let rim: Vec<_> = slots
            .map(|(slot, _)| (side(&self.cells, slot), slot))
            .collect();
        // Each side of the rim brings its own two points, so point i of the region is an end of
        // side i / 2.
        let ends: Vec<u32> = rim.iter().flat_map(|&(ends, _)| ends).collect();
        let places: Vec<_> = ends.iter().map(|&end| self.places[end as usize]).collect();
        let edges: Vec<_> = (0..rim.len() as u32).map(|i| [2 * i, 2 * i + 1]).collect();
        let unlimited = control.for_part().max_cells(u64::MAX);
        let hull =
            Constrained::new().mesh_with(&Region::new().points(&places).edges(&edges), &unlimited);
        let mut hull = hull.map_err(RefineError::of_region)?;
        for corner in hull.cells.as_flattened_mut() {
            *corner = ends[*corner as usize];
        }

        // The triangles to the right of the rim are outside, and so are all that they reach without
        // crossing it.
        let rim: FxHashMap<_, _> = rim.into_iter().collect();
        let rim_at = |slot: usize| {
            let [a, b] = side(&hull.cells, slot);
            rim.get(&[b, a]).copied()
        };
        let mut outside: Vec<usize> = Vec::new();
        let mut numbers = vec![RIM; hull.cells.len()];
        let mut stack: Vec<_> = (0..3 * hull.cells.len())
            .filter(|&slot| rim_at(slot).is_some())
            .map(|slot| slot / 3)
            .collect();
        while let Some(cell) = stack.pop() {
            if numbers.get(cell) == Some(&RIM) {
                numbers[cell] = (self.cells.len() + outside.len()) as u32;
                outside.push(cell);
                stack.extend(
                    (0..3)
                        .filter(|i| rim_at(3 * cell + i).is_none())
                        .map(|i| hull.neighbours[cell][i] as usize),
                );
            }
        }
        for cell in outside {
            let beyond = [0, 1, 2].map(|i| match rim_at(3 * cell + i) {
                Some(slot) => {
                    self.neighbours[slot / 3][slot % 3] = numbers[cell];
                    (slot / 3) as u32
                }
                None => numbers
                    .get(hull.neighbours[cell][i] as usize)
                    .copied()
                    .unwrap_or(RIM),
            });
            self.cells.push(hull.cells[cell]);
            self.neighbours.push(beyond);
        }
        Ok(())
    }
}

/// The side opposite corner `slot % 3` of cell `slot / 3`, with that cell on its left.
fn side(cells: &[[u32; 3]], slot: usize) -> [u32; 2] {
    [1, 2].map(|step| cells[slot / 3][(slot + step) % 3])
}
