//! Reading a mesh of triangles or of tetrahedra.

use super::document::{Piece, with_piece};
use crate::MeshFile;
use crate::error::{Result, refuse};

pub(crate) fn read_grid(file: &[u8]) -> Result<MeshFile> {
    with_piece(file, |piece| {
        let (Some(cells), Some(types)) =
            (piece.indices("Cells", "connectivity")?, piece.indices("Cells", "types")?)
        else {
            refuse!("this is not an unstructured grid with points and cells");
        };
        let corners = if types.first() == Some(&super::cell_type(3).into()) { 3 } else { 4 };
        if let Some(cell) = types.iter().position(|&kind| kind != u32::from(super::cell_type(corners))) {
            refuse!(
                "cell {cell} has the VTK type {}: the cells must be all triangles or all tetrahedra",
                types[cell]
            );
        }
        if piece.declared("Cells") != Some(types.len()) || cells.len() != corners * types.len() {
            refuse!("the arrays do not hold the number of cells that the piece declares");
        }
        mesh(piece, corners, cells)
    })
}

pub(crate) fn read_surface(file: &[u8]) -> Result<MeshFile> {
    with_piece(file, |piece| {
        let polygons = piece.cells("Polys")?;
        for other in ["Verts", "Lines", "Strips"] {
            if piece.declared(other).is_some_and(|count| count > 0) {
                refuse!("it has {other}, and a surface must be all triangles");
            }
        }
        if let Some((i, cell)) = polygons.iter().enumerate().find(|(_, cell)| cell.len() != 3) {
            refuse!("cell {i}: it has {} corners, and a surface must be all triangles", cell.len());
        }
        mesh(piece, 3, polygons.corners)
    })
}

fn mesh(piece: &Piece<'_, '_>, corners: usize, cells: Vec<u32>) -> Result<MeshFile> {
    Ok(MeshFile {
        objects: Vec::new(),
        dimension: 3,
        coordinates: piece.coordinates()?,
        corners,
        cells,
        neighbours: piece.indices("CellData", "neighbours")?,
        slabs: piece.indices("CellData", "slabs")?,
        regions: piece.indices("CellData", "regions")?,
        edges: piece.indices("FieldData", "edges")?,
    })
}
