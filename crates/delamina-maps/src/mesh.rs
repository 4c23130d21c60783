//! The triangles of a map.

use std::borrow::Cow;

use cdt_hier::{Algorithm, Constraint, Control, Duplicate, Layer, LayerMesh};
use cdt_refine::{Blend, Refinement};
use rustc_hash::FxHashSet;

use crate::heights::{DrapedHeights, Draping, drape};
use crate::{Map, MapError, Meshing};

/// A [`LayerMesh`] of either dimension, with all its points. The fields that are not described here
/// are those of that type.
#[expect(missing_docs, reason = "`LayerMesh` describes them")]
pub struct MapMesh<'a> {
    pub(crate) map: &'a Map,
    /// The coordinates of the added points.
    added: Vec<f64>,
    /// The height of each point, given or added, if any was missing.
    pub(crate) heights: Option<Vec<f64>>,
    /// What became of the missing heights.
    pub draping: Draping,
    pub cells: Vec<[u32; 3]>,
    pub neighbours: Vec<[u32; 3]>,
    pub regions: Vec<u32>,
    pub depths: Vec<u32>,
    pub(crate) zones: Vec<u32>,
    pub(crate) seeds_on_walls: Vec<usize>,
    pub constraints: Vec<Constraint>,
    pub duplicates: Vec<Duplicate>,
    pub empty: Vec<usize>,
    pub outside: Vec<u32>,
    pub algorithm: Algorithm,
    pub(crate) is_welded: bool,
    pub(crate) overlaps: Vec<[u32; 2]>,
    /// What refinement achieved, if it was asked for.
    pub quality: Option<Quality>,
}

/// What a refinement achieved. The fields that are not described here are those of
/// [`Refined`](cdt_refine::Refined).
#[expect(missing_docs, reason = "`Refined` describes them")]
pub struct Quality {
    /// How many points it added. They are the last.
    pub added: usize,
    pub angle: f64,
    /// The angle that was asked for.
    pub(crate) wanted: f64,
    pub poor: Vec<u32>,
    pub large: Vec<u32>,
    pub nonconforming: usize,
    pub(crate) blends: Vec<Blend>,
    /// Whether polygons that were refined each on its own share an edge.
    pub(crate) has_seams: bool,
}

/// The points of a map and its triangles, with the heights that draping gave them.
pub(crate) struct Draped<'a> {
    pub(crate) points: Cow<'a, [[f64; 3]]>,
    pub(crate) mesh: LayerMesh<3>,
    /// The heights of all points, if any was missing.
    found: Option<DrapedHeights>,
}

impl Map {
    /// Triangulates the map, drapes its points that have no height, and refines it.
    ///
    /// # Errors
    /// Those that [`explain`](Self::explain) words.
    pub fn triangulate(
        &self,
        meshing: &Meshing,
        control: &Control,
    ) -> Result<MapMesh<'_>, MapError> {
        let refinement = self.refinement(meshing)?;
        let refinement = refinement.map(|refinement| refinement.control(control.clone()));
        if self.file.dimension == 3 {
            return MapMesh::of_draped(self, self.draped(meshing, control)?, refinement);
        }

        let layer = self.layer_for::<2>(meshing);
        let mesh = meshing.constrained.layer_with(&layer, control)?;
        let points = self.file.coordinates.as_chunks().0;
        MapMesh::refined(self, points, mesh, refinement)
    }

    /// Triangulates a map with heights, and fills in the missing heights from the points around
    /// them.
    pub(crate) fn draped(
        &self,
        meshing: &Meshing,
        control: &Control,
    ) -> Result<Draped<'_>, MapError> {
        let layer = self.layer_for::<3>(meshing);
        let mut points = Cow::Borrowed(self.file.coordinates.as_chunks().0);
        let mut mesh = meshing.constrained.layer_with(&layer, control)?;
        let found = drape(&layer, &points, &mesh)?;
        if let Some(DrapedHeights { heights, .. }) = &found {
            let all_points = points.to_mut().iter_mut().chain(&mut mesh.added);
            for (point, &height) in all_points.zip(heights) {
                point[2] = height;
            }
        }
        Ok(Draped {
            points,
            mesh,
            found,
        })
    }

    /// `D` is the dimension of the file.
    fn layer_for<const D: usize>(&self, meshing: &Meshing) -> Layer<'_, D> {
        let layer = self.layer_over(self.file.coordinates.as_chunks().0);
        if meshing.is_welded {
            layer.weld()
        } else {
            layer
        }
    }
}

/// Whether two polygons of `mesh` have an edge in the same place.
fn has_seams<const D: usize>(points: &[[f64; D]], mesh: &LayerMesh<D>) -> bool {
    let has_several_polygons = mesh.regions.first() != mesh.regions.last();
    if mesh.is_welded || !has_several_polygons {
        return false;
    }
    let mut seen = FxHashSet::default();
    for edge in &mesh.constraints {
        let place = edge
            .ends
            .map(|end| mesh.place(points, end).map(f64::to_bits));
        if !seen.insert(place) {
            return true;
        }
    }
    false
}

impl<'a> MapMesh<'a> {
    pub(crate) fn of_draped(
        map: &'a Map,
        draped: Draped<'_>,
        refinement: Option<Refinement>,
    ) -> Result<Self, MapError> {
        // New points take their heights from the draped ones.
        let mesh = Self::refined(map, &draped.points, draped.mesh, refinement)?;
        let Some(DrapedHeights {
            mut heights,
            draping,
        }) = draped.found
        else {
            return Ok(mesh);
        };
        for point in heights.len()..mesh.given() + mesh.added() {
            heights.push(mesh.point(point)[2]);
        }
        Ok(Self {
            heights: Some(heights),
            draping,
            ..mesh
        })
    }

    fn refined<const D: usize>(
        map: &'a Map,
        points: &[[f64; D]],
        mesh: LayerMesh<D>,
        refinement: Option<Refinement>,
    ) -> Result<Self, MapError> {
        let Some(refinement) = refinement else {
            return Ok(Self::new(map, mesh));
        };
        let fine = refinement.refine(points, &mesh).map_err(MapError::Refine)?;
        let quality = Quality {
            added: fine.mesh.added.len() - mesh.added.len(),
            angle: fine.angle,
            wanted: refinement.wanted_angle(),
            poor: fine.poor,
            large: fine.large,
            nonconforming: fine.nonconforming,
            blends: fine.blends,
            has_seams: has_seams(points, &mesh),
        };
        Ok(Self {
            quality: Some(quality),
            ..Self::new(map, fine.mesh)
        })
    }

    fn new<const D: usize>(map: &'a Map, mesh: LayerMesh<D>) -> Self {
        Self {
            map,
            added: mesh.added.into_flattened(),
            heights: None,
            draping: Draping::default(),
            cells: mesh.cells,
            neighbours: mesh.neighbours,
            regions: mesh.regions,
            depths: mesh.depths,
            zones: mesh.zones,
            seeds_on_walls: mesh.seeds_on_walls,
            constraints: mesh.constraints,
            duplicates: mesh.duplicates,
            empty: mesh.empty,
            outside: mesh.outside,
            algorithm: mesh.algorithm,
            is_welded: mesh.is_welded,
            overlaps: mesh.overlaps,
            quality: None,
        }
    }

    /// How many points the map has.
    pub fn given(&self) -> usize {
        self.map.file.coordinates.len() / self.map.file.dimension
    }

    /// How many points were added, at crossings or by refinement.
    pub fn added(&self) -> usize {
        self.added.len() / self.map.file.dimension
    }

    /// The coordinates of a given or added point. A given one is as it was before any draping.
    pub(crate) fn point(&self, index: usize) -> &[f64] {
        let dimension = self.map.file.dimension;
        match index.checked_sub(self.given()) {
            None => &self.map.file.coordinates[index * dimension..][..dimension],
            Some(added) => &self.added[added * dimension..][..dimension],
        }
    }

    /// The coordinates of all points, with the heights that draping gave them.
    pub(crate) fn coordinates(&self) -> Vec<f64> {
        let mut coordinates = [&self.map.file.coordinates[..], &self.added].concat();
        if let Some(heights) = &self.heights {
            let points = coordinates.as_chunks_mut::<3>().0;
            for (point, &height) in points.iter_mut().zip(heights) {
                point[2] = height;
            }
        }
        coordinates
    }
}
