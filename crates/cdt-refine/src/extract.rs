//! From the triangulation of one refined domain to flat arrays.

use cdt_hier::{Constraint, LayerMesh, RIM};
use planar_map::{FaceId, VertexId};

use crate::blend::blends;
use crate::domain::{Domain, OUTSIDE};
use crate::mesher::Mesher;
use crate::options::RefineOptions;
use crate::{Blend, RefineError, Refined};

/// One domain that has been refined, with the mesh that it came from.
pub(crate) struct Extraction<'a, const D: usize> {
    pub(crate) points: &'a [[f64; D]],
    pub(crate) coarse: &'a LayerMesh<D>,
    /// The coarse cell that has the label 0.
    pub(crate) first_cell: usize,
    pub(crate) domain: &'a Domain,
    pub(crate) mesher: &'a Mesher<'a>,
}

impl<const D: usize> Extraction<'_, D> {
    /// The domain's triangles, numbered as if it were the only one.
    pub(crate) fn refined(&self, options: &RefineOptions) -> Result<Refined<D>, RefineError> {
        let mut refined = Refined {
            angle: self.mesher.degrees(),
            ..Refined::default()
        };
        let faces = self.faces();
        let mut numbers = vec![RIM; self.mesher.labels.len()];
        for (number, face) in (0..).zip(&faces) {
            numbers[face.index()] = number;
        }

        self.write_cells(&faces, &numbers, &mut refined.mesh);
        self.list_pieces(&faces, &numbers, &mut refined);

        for face in self.mesher.possibly_bad() {
            let Some(bad) = self.mesher.judge(face)? else {
                continue;
            };
            if bad.is_skinny {
                refined.poor.push(numbers[face.index()]);
            }
            if bad.is_large {
                refined.large.push(numbers[face.index()]);
            }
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

    /// Writes `faces` as the cells of `mesh`. `numbers` has the cell of each face, or [`RIM`].
    fn write_cells(&self, faces: &[FaceId], numbers: &[u32], mesh: &mut LayerMesh<D>) {
        let map = self.mesher.cdt.map();
        let corners = |&face: &FaceId| map.corners(face).map(|corner| self.name(corner));
        mesh.cells = faces.iter().map(corners).collect();

        let beyond = |face: &FaceId| {
            let [ab, bc, ca] = face.sides();
            [bc, ca, ab].map(|side| numbers[map.twin(side).face().index()])
        };
        mesh.neighbours = faces.iter().map(beyond).collect();

        // Each triangle has the attributes of the coarse cell that labels it.
        let of_faces = |values: &[u32]| {
            faces
                .iter()
                .map(|&face| values[self.coarse_cell(face)])
                .collect()
        };
        mesh.regions = of_faces(&self.coarse.regions);
        mesh.depths = of_faces(&self.coarse.depths);
        if !self.coarse.zones.is_empty() {
            mesh.zones = of_faces(&self.coarse.zones);
        }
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

    /// Lists the pieces of the segments as constraints, and counts those that fail to conform.
    fn list_pieces(&self, faces: &[FaceId], numbers: &[u32], refined: &mut Refined<D>) {
        let cdt = &self.mesher.cdt;
        let sides = faces.iter().flat_map(|face| face.sides());
        for piece in sides.filter(|&side| cdt.is_fixed(side)) {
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
            let constraint = Constraint::new(ends.map(|end| self.name(end)), source);
            refined.mesh.constraints.push(constraint);
            if self.mesher.fails_to_conform(piece) {
                refined.nonconforming += 1;
            }
        }
    }

    /// The added vertices, with their further coordinates from `blends`.
    fn new_points(&self, blends: &[Blend]) -> Vec<[f64; D]> {
        let coarse = |point: usize| {
            self.points
                .get(point)
                .unwrap_or_else(|| &self.coarse.added[point - self.points.len()])
        };
        let point = |new: usize| {
            let vertex = VertexId::new((self.domain.names.len() + new) as u32);
            let place = self.mesher.cdt.point(vertex);
            std::array::from_fn(|k| {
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
