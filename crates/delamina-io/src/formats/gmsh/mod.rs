//! The text form of Gmsh's format 4.1.
//!
//! A file has sections such as `$Nodes` and `$Elements`, each in blocks. A block belongs to an
//! *entity*: a curve, a surface or a volume. Entities belong to named *physical groups*. Both are
//! identified by a number, their *tag*.

mod read;
mod syntax;
mod tetrahedra;
mod triangles;

use std::io::Write;

pub(crate) use self::read::read;
use crate::MeshParts;
use crate::base::error::Result;

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    match &mesh.materials {
        _ if mesh.corners == 3 => triangles::write(out, mesh),
        Some(materials) if mesh.cell_count() > 0 => tetrahedra::write_groups(out, mesh, materials),
        _ => tetrahedra::write_one_volume(out, mesh),
    }
}
