//! Reading a mesh of triangles or of tetrahedra.

use super::arrays::Arrays;
use super::document::{Piece, with_pieces};
use crate::MeshFile;
use crate::base::error::{Result, refuse};
use crate::data::mesh_file::Wanted;
use crate::data::mesh_parts::check_indices;

/// The array that marks the cells that a piece has only as copies of another's, and the bit that
/// does so.
const GHOSTS: &str = "vtkGhostType";
const DUPLICATE: u32 = 1;

/// The corners of the cells of a piece.
struct PieceCells {
    /// How many each has, unless there are none.
    corners: Option<usize>,
    all: Vec<u32>,
}

pub(crate) fn read_grid(file: &[u8], wanted: Wanted) -> Result<MeshFile> {
    with_pieces(file, |pieces| match wanted {
        Wanted::Cells => mesh(pieces, simplices),
        Wanted::Points => mesh(pieces, |_| {
            Ok(PieceCells {
                corners: None,
                all: Vec::new(),
            })
        }),
    })
}

pub(crate) fn read_surface(file: &[u8]) -> Result<MeshFile> {
    with_pieces(file, |pieces| mesh(pieces, triangles))
}

fn simplices(piece: &Piece<'_, '_>) -> Result<PieceCells> {
    const NO_CELLS: &str = "this is not an unstructured grid with points and cells";
    let Some(all) = piece.indices("Cells", "connectivity")? else {
        refuse!("{NO_CELLS}");
    };
    let Some(types) = piece.indices("Cells", "types")? else {
        refuse!("{NO_CELLS}");
    };

    // The first cell says what all must be.
    let is_of_triangles = types.first() == Some(&super::cell_type(3).into());
    let corners = if is_of_triangles { 3 } else { 4 };
    let expected = u32::from(super::cell_type(corners));
    if let Some(cell) = types.iter().position(|&kind| kind != expected) {
        refuse!(
            "cell {cell} has the VTK type {}: the cells must be all triangles or all tetrahedra",
            types[cell]
        );
    }

    if piece.declared("Cells") != Some(types.len()) || all.len() != corners * types.len() {
        refuse!("the arrays do not hold the number of cells that the piece declares");
    }
    Ok(PieceCells {
        corners: (!all.is_empty()).then_some(corners),
        all,
    })
}

fn triangles(piece: &Piece<'_, '_>) -> Result<PieceCells> {
    let polygons = piece.cells("Polys")?;
    for other in ["Verts", "Lines", "Strips"] {
        if piece.declared(other).is_some_and(|count| count > 0) {
            refuse!("it has {other}, and a surface must be all triangles");
        }
    }

    if let Some((i, cell)) = polygons
        .iter()
        .enumerate()
        .find(|(_, cell)| cell.len() != 3)
    {
        refuse!(
            "cell {i}: it has {} corners, and a surface must be all triangles",
            cell.len()
        );
    }
    Ok(PieceCells {
        corners: Some(3),
        all: polygons.corners,
    })
}

/// The `pieces` as one mesh, with the cells that `cells_of` finds in each.
fn mesh(
    pieces: &[Piece<'_, '_>],
    cells_of: fn(&Piece<'_, '_>) -> Result<PieceCells>,
) -> Result<MeshFile> {
    let mut mesh = MeshFile {
        dimension: 3,
        ..MeshFile::default()
    };
    let mut corners = None;
    for (number, piece) in pieces.iter().enumerate() {
        let cells = cells_of(piece)?;
        corners = corners.or(cells.corners);
        if cells.corners.is_some_and(|own| Some(own) != corners) {
            refuse!("piece {number}: the cells must be all triangles or all tetrahedra");
        }

        let coordinates = piece.coordinates()?;
        if pieces.len() == 1 {
            mesh.coordinates = coordinates;
            mesh.cells = cells.all;
            break;
        }
        check_indices("point", &cells.all, coordinates.len() / 3)
            .map_err(|problem| problem.at(format!("piece {number}")))?;
        append_cells(&mut mesh, piece, &cells.all, corners.unwrap_or(1))?;
        mesh.coordinates.extend(coordinates);
    }
    mesh.crs = pieces[0].crs();
    mesh.space = pieces[0].space();
    match pieces {
        [piece] => add_arrays(&mut mesh, piece)?,
        // Each piece numbers its own cells and points, so the arrays that hold such numbers mean
        // nothing in the whole.
        _ => mesh
            .notes
            .push(format!("its {} pieces were joined", pieces.len())),
    }

    // A grid without cells is of triangles if it has regions, since only triangles have those.
    mesh.corners = corners.unwrap_or(if mesh.regions.is_some() { 3 } else { 4 });
    Ok(mesh)
}

/// Adds the `cells` of `piece`, whose points will follow those of `mesh`. Copies of another piece's
/// cells are left out.
fn append_cells(
    mesh: &mut MeshFile,
    piece: &Piece<'_, '_>,
    cells: &[u32],
    corners: usize,
) -> Result<()> {
    let first = u32::try_from(mesh.coordinates.len() / 3)?;
    let ghosts = piece
        .optional("CellData", GHOSTS, Arrays::indices)
        .unwrap_or_default();
    for (at, cell) in cells.chunks(corners).enumerate() {
        let is_copy = ghosts.get(at).is_some_and(|bits| bits & DUPLICATE != 0);
        if !is_copy {
            mesh.cells.extend(cell.iter().map(|corner| first + corner));
        }
    }
    Ok(())
}

fn add_arrays(mesh: &mut MeshFile, piece: &Piece<'_, '_>) -> Result<()> {
    let points = mesh.coordinates.len() / 3;
    let data = &mut mesh.point_data;
    data.markers = piece
        .optional("PointData", "point_markers", Arrays::markers)
        .unwrap_or_default();
    data.attributes = piece
        .optional("PointData", "point_attributes", Arrays::reals)
        .unwrap_or_default();
    data.width = data.attributes.len().checked_div(points).unwrap_or(0);

    mesh.neighbours = piece.indices("CellData", "neighbours")?;
    mesh.slabs = piece.indices("CellData", "slabs")?;
    mesh.regions = piece.indices("CellData", "regions")?;
    mesh.edges = piece.indices("FieldData", "edges")?;
    mesh.materials = piece.optional("CellData", "materials", Arrays::indices);
    mesh.depths = piece.optional("CellData", "depths", Arrays::indices);
    mesh.attributes = piece.optional("CellData", "attributes", Arrays::reals);
    mesh.edge_sources = piece.optional("FieldData", "edge_sources", Arrays::indices);
    mesh.edge_markers = piece.optional("FieldData", "edge_markers", Arrays::markers);

    let features = piece.optional("CellData", "features", Arrays::indices);
    if let Some(regions) = &mesh.regions
        && let Some(features) = features
    {
        mesh.features = by_region(regions, &features, points);
    }
    Ok(())
}

/// The feature of each region, from that of each cell. A region without cells gets 0.
fn by_region(regions: &[u32], features: &[u32], points: usize) -> Option<Vec<u32>> {
    // The number of points bounds the memory. Only a map of little but empty polygons has more
    // regions than that.
    let last = *regions.iter().max()? as usize;
    if last >= points {
        return None;
    }
    let mut by_region = vec![0; last + 1];
    for (&region, &feature) in regions.iter().zip(features) {
        by_region[region as usize] = feature;
    }
    Some(by_region)
}
