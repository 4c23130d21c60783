//! From a layer's mesh to its domains, and from their refined triangles back to one mesh.

use std::ops::Range;

use cdt_hier::LayerMesh;
use geom_predicates::vector::sorted_ends;

use crate::domain::{Domain, Sources};
use crate::extract::Extraction;
use crate::options::RefineOptions;
use crate::progress::Progress;
use crate::shape::Shape;
use crate::{RefineError, Refined, budget};

/// Refines each domain of `mesh`, in parallel, and joins the results.
pub(crate) fn refine<const D: usize>(
    options: &RefineOptions,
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
    let needed = needed_cells(points, mesh, &areas);
    let progress = Progress::new(&control, mesh.cells.len(), needed)?;
    let sources: Sources = mesh
        .constraints
        .iter()
        .map(|edge| (sorted_ends(edge.ends), edge.source))
        .collect();

    let parts = work_share::map_by_size(domains(mesh), Range::len, |cells| {
        let domain = Domain::new(points, mesh, cells.clone(), &sources, &control)?;
        let mesher = budget::refine(&domain, &areas[cells.clone()], options, &progress)?;
        let extraction = Extraction {
            points,
            coarse: mesh,
            first_cell: cells.start,
            domain: &domain,
            mesher: &mesher,
        };
        extraction.refined(options)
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
    let needed_for = |(cell, max_area): (&[u32; 3], &f64)| {
        // Scaled so that the greatest area is 1.
        let corners = cell.map(|corner| mesh.place(points, corner));
        let shape = Shape::of(corners, max_area.sqrt().recip());
        // An area that overflows gives NaN, which `min` passes over.
        (shape.double_area.abs() / 2.0).min(f64::MAX)
    };
    bounded.map(needed_for).sum()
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
