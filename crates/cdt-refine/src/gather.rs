//! From a layer's mesh to its domains, and from their refined triangles back to one mesh.

use std::array::from_fn;
use std::ops::Range;

use cdt_hier::{Constraint, LayerMesh, RIM};
use geom_predicates::vector::sorted_ends;
use planar_map::{FaceId, VertexId};

use crate::blend::blends;
use crate::budget::{self, Progress};
use crate::domain::{Domain, OUTSIDE, Sources};
use crate::mesher::Mesher;
use crate::shape::Shape;
use crate::{Blend, RefineError, Refinement};

/// A refined mesh, and what in it misses the bounds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Refined<const D: usize = 2> {
    /// The triangles. The new points follow those in [`added`](LayerMesh::added) that it had, and
    /// have the further coordinates of the coarse mesh at their place. Where that ended at its
    /// hull, the hull is now among the constraints.
    pub mesh: LayerMesh<D>,
    /// The least angle that was pursued everywhere, in degrees. It is less than was asked if the
    /// budget ran out.
    pub angle: f64,
    /// The triangles with an angle less than was pursued in their polygon, ascending.
    ///
    /// They are in sharp corners of the input, between edges that nearly touch, beside edges that
    /// may not be split, or as small as floats allow.
    pub poor: Vec<u32>,
    /// The triangles that are too large, for one of the last two reasons.
    pub large: Vec<u32>,
    /// How many edges could not be made to conform, since floats have no point to split them at.
    pub nonconforming: usize,
    /// The blend of each new point, if they were asked for.
    #[doc(hidden)]
    pub blends: Vec<Blend>,
}

pub(crate) fn refine<const D: usize>(
    options: &Refinement,
    points: &[[f64; D]],
    mesh: &LayerMesh<D>,
) -> Result<Refined<D>, RefineError> {
    if !mesh.fits(points) {
        return Err(RefineError::Mismatch);
    }
    let control = options.control.for_mesh();
    let areas: Vec<f64> = (0..mesh.cells.len())
        .map(|cell| options.area_in(mesh, cell))
        .collect();
    let progress = Progress::new(
        &control,
        mesh.cells.len(),
        needed_cells(points, mesh, &areas),
    )?;
    let sources: Sources = mesh
        .constraints
        .iter()
        .map(|edge| (sorted_ends(edge.ends), edge.source))
        .collect();

    let parts = work_share::map_by_size(domains(mesh), Range::len, |cells| {
        let domain = Domain::new(points, mesh, cells.clone(), &sources, &control)?;
        let mesher = budget::refine(&domain, &areas[cells.clone()], options, &progress)?;
        Part {
            points,
            coarse: mesh,
            first_cell: cells.start,
            domain: &domain,
            mesher: &mesher,
        }
        .refined(options)
    });

    let mut whole = Refined {
        mesh: without_cells(mesh),
        angle: options.min_angle,
        ..Refined::default()
    };
    let first_new = points.len() + mesh.added.len();
    for part in parts {
        let new_before = whole.mesh.added.len() - mesh.added.len();
        whole.append(part?, first_new as u32, new_before as u32);
        control.admit(whole.mesh.cells.len() as u64)?;
    }
    Ok(whole)
}

/// The fewest triangles that can keep to the `areas`.
fn needed_cells<const D: usize>(points: &[[f64; D]], mesh: &LayerMesh<D>, areas: &[f64]) -> f64 {
    let bounded = mesh
        .cells
        .iter()
        .zip(areas)
        .filter(|(_, area)| area.is_finite());
    let shape = |cell: &[u32; 3], area: &f64| {
        Shape::of(
            cell.map(|corner| mesh.place(points, corner)),
            area.sqrt().recip(),
        )
    };
    // An area that overflows gives NaN, which `min` passes over.
    bounded
        .map(|(cell, area)| (shape(cell, area).double_area.abs() / 2.0).min(f64::MAX))
        .sum()
}

/// The ranges of the cells that are refined together.
fn domains<const D: usize>(mesh: &LayerMesh<D>) -> Vec<Range<usize>> {
    let mut start = 0;
    let mut domains = Vec::new();
    for run in mesh.regions.chunk_by(|a, b| mesh.is_welded || a == b) {
        domains.push(start..start + run.len());
        start += run.len();
    }
    domains
}

/// All of `mesh` that refinement leaves as it is.
fn without_cells<const D: usize>(mesh: &LayerMesh<D>) -> LayerMesh<D> {
    let mut rest = mesh.clone();
    rest.cells = Vec::new();
    rest.neighbours = Vec::new();
    rest.regions = Vec::new();
    rest.depths = Vec::new();
    rest.zones = Vec::new();
    rest.constraints = Vec::new();
    rest
}

impl<const D: usize> Refined<D> {
    /// Appends `part`, whose new points are numbered from `first_new` as if there were not so many
    /// `new_before`.
    fn append(&mut self, mut part: Self, first_new: u32, new_before: u32) {
        let first_cell = self.mesh.cells.len() as u32;
        if first_cell > 0 {
            let ends = part
                .mesh
                .constraints
                .iter_mut()
                .flat_map(|constraint| &mut constraint.ends);
            for point in part
                .mesh
                .cells
                .as_flattened_mut()
                .iter_mut()
                .chain(ends)
                .filter(|point| **point >= first_new)
            {
                *point += new_before;
            }
            let cells = part
                .mesh
                .neighbours
                .as_flattened_mut()
                .iter_mut()
                .chain(&mut part.poor)
                .chain(&mut part.large);
            for cell in cells.filter(|cell| **cell != RIM) {
                *cell += first_cell;
            }
        }
        self.mesh.append(part.mesh);
        self.angle = self.angle.min(part.angle);
        self.poor.append(&mut part.poor);
        self.large.append(&mut part.large);
        self.nonconforming += part.nonconforming;
        self.blends.append(&mut part.blends);
    }
}

/// One domain that has been refined.
struct Part<'a, const D: usize> {
    points: &'a [[f64; D]],
    coarse: &'a LayerMesh<D>,
    /// The coarse cell that has the label 0.
    first_cell: usize,
    domain: &'a Domain,
    mesher: &'a Mesher<'a>,
}

impl<const D: usize> Part<'_, D> {
    /// Its triangles, numbered as if it were the only domain.
    fn refined(&self, options: &Refinement) -> Result<Refined<D>, RefineError> {
        let mut refined = Refined {
            angle: self.mesher.degrees(),
            ..Refined::default()
        };
        let faces = self.faces();
        let mut numbers = vec![RIM; self.mesher.labels.len()];
        for (number, face) in (0..).zip(&faces) {
            numbers[face.index()] = number;
        }
        let map = self.mesher.cdt.map();
        let of_faces = |values: &[u32]| {
            faces
                .iter()
                .map(|&face| values[self.coarse_cell(face)])
                .collect()
        };
        let mesh = &mut refined.mesh;
        mesh.cells = faces
            .iter()
            .map(|&face| map.corners(face).map(|corner| self.name(corner)))
            .collect();
        let beyond = |face: &FaceId| {
            let [ab, bc, ca] = face.sides();
            [bc, ca, ab].map(|side| numbers[map.twin(side).face().index()])
        };
        mesh.neighbours = faces.iter().map(beyond).collect();
        mesh.regions = of_faces(&self.coarse.regions);
        mesh.depths = of_faces(&self.coarse.depths);
        if !self.coarse.zones.is_empty() {
            mesh.zones = of_faces(&self.coarse.zones);
        }
        self.list_pieces(&faces, &numbers, &mut refined);

        for face in self.mesher.left_bad() {
            let [is_skinny, is_large] = self.mesher.faults(face)?;
            refined
                .poor
                .extend(is_skinny.then_some(numbers[face.index()]));
            refined
                .large
                .extend(is_large.then_some(numbers[face.index()]));
        }
        refined.poor.sort_unstable();
        refined.large.sort_unstable();

        let blends = if D > 2 || options.keeps_blends {
            blends(self.domain, self.mesher)
        } else {
            Vec::new()
        };
        refined.mesh.added = self.new_points(&blends);
        if options.keeps_blends {
            refined.blends = blends;
        }
        Ok(refined)
    }

    /// The triangles that are inside, region after region.
    fn faces(&self) -> Vec<FaceId> {
        let labelled = (0..).map(FaceId::new).zip(&self.mesher.labels);
        let mut faces: Vec<_> = labelled
            .filter(|&(_, &label)| label != OUTSIDE)
            .map(|(face, _)| face)
            .collect();
        if self.coarse.is_welded {
            faces.sort_by_cached_key(|&face| self.coarse.regions[self.coarse_cell(face)]);
        }
        faces
    }

    fn coarse_cell(&self, face: FaceId) -> usize {
        self.first_cell + self.mesher.labels[face.index()] as usize
    }

    /// The number of `vertex` in the result.
    #[inline]
    fn name(&self, vertex: VertexId) -> u32 {
        match vertex.index().checked_sub(self.domain.names.len()) {
            None => self.domain.names[vertex.index()],
            Some(new) => (self.points.len() + self.coarse.added.len() + new) as u32,
        }
    }

    fn list_pieces(&self, faces: &[FaceId], numbers: &[u32], refined: &mut Refined<D>) {
        let cdt = &self.mesher.cdt;
        for piece in faces
            .iter()
            .flat_map(|face| face.sides())
            .filter(|&side| cdt.is_fixed(side))
        {
            // The outside has the greatest number, so each piece is listed from one side.
            if numbers[piece.face().index()] > numbers[cdt.map().twin(piece).face().index()] {
                continue;
            }
            let [a, b] = cdt.map().ends(piece);
            let ends = if cdt.point(a) < cdt.point(b) {
                [a, b]
            } else {
                [b, a]
            };
            let source = self.domain.segments[self.mesher.segment_of(piece) as usize].source;
            refined
                .mesh
                .constraints
                .push(Constraint::new(ends.map(|end| self.name(end)), source));
            refined.nonconforming += usize::from(self.mesher.fails_to_conform(piece));
        }
    }

    fn new_points(&self, blends: &[Blend]) -> Vec<[f64; D]> {
        let coarse = |point: usize| {
            self.points
                .get(point)
                .unwrap_or_else(|| &self.coarse.added[point - self.points.len()])
        };
        let point = |new: usize| {
            let place = self
                .mesher
                .cdt
                .point(VertexId::new((self.domain.names.len() + new) as u32));
            from_fn(|k| {
                if k < 2 {
                    place[k]
                } else {
                    blends[new].of(|point| coarse(point)[k])
                }
            })
        };
        (0..self.mesher.added()).map(point).collect()
    }
}
