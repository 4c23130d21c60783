//! What the formats of surfaces share: STL, PLY, OBJ, glTF and 3MF.

use crate::base::error::{Result, refuse};
use crate::{MeshFile, MeshParts};

/// The points of `mesh`, each coordinate as the nearest `f32`.
pub(crate) fn rounded_points(mesh: &MeshParts<'_>) -> Result<Vec<[f32; 3]>> {
    let round = |(i, point): (usize, [f64; 3])| {
        let rounded = point.map(|x| x as f32);
        if !rounded.iter().all(|x| x.is_finite()) {
            refuse!("point {i} is {point:?}, which is beyond the 32-bit floats of this format");
        }
        Ok(rounded)
    };
    mesh.points().enumerate().map(round).collect()
}

/// A surface as it was read. Checks that the triangles name its points.
pub(crate) fn surface(coordinates: Vec<f64>, cells: Vec<u32>) -> Result<MeshFile> {
    let count = coordinates.len() / 3;
    if let Some(at) = cells.iter().position(|&point| point as usize >= count) {
        refuse!("face {}: there is no vertex {}", at / 3, cells[at]);
    }
    Ok(MeshFile {
        dimension: 3,
        coordinates,
        corners: 3,
        cells,
        ..MeshFile::default()
    })
}

pub(crate) fn check_corners(count: usize) -> Result<()> {
    if count != 3 {
        refuse!("this face has {count} corners, and a surface must be all triangles");
    }
    Ok(())
}
