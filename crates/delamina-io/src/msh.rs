//! Tetrahedra in the text form of Gmsh's format 4.1, as one physical volume.

use std::io::Write;

use crate::error::Result;
use crate::{MeshParts, names};

/// The most bytes in a physical name.
const LONGEST_NAME: usize = 127;

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    let name = names::one_line(mesh.name.unwrap_or_default()).replace(['"', '\\'], "_");
    if !name.is_empty() {
        let name = &name[..name.floor_char_boundary(LONGEST_NAME)];
        writeln!(out, "$PhysicalNames\n1\n3 1 \"{name}\"\n$EndPhysicalNames")?;
    }
    let bound = |pick: fn(f64, f64) -> f64| {
        let [x, y, z] = mesh.points().reduce(|a, b| [0, 1, 2].map(|i| pick(a[i], b[i]))).unwrap_or_default();
        format!("{x:?} {y:?} {z:?}")
    };
    writeln!(out, "$Entities\n0 0 0 1\n1 {} {} 1 1 0\n$EndEntities", bound(f64::min), bound(f64::max))?;

    start_section(out, "Nodes", 0, mesh.point_count() as u64)?;
    (1..=mesh.point_count()).try_for_each(|tag| writeln!(out, "{tag}"))?;
    mesh.points().try_for_each(|[x, y, z]| writeln!(out, "{x:?} {y:?} {z:?}"))?;
    writeln!(out, "$EndNodes")?;

    start_section(out, "Elements", 4, mesh.cell_count())?;
    mesh.for_each_cell(|i, cell| {
        write!(out, "{}", i + 1)?;
        cell.iter().try_for_each(|&point| write!(out, " {}", u64::from(point) + 1))?;
        writeln!(out)
    })?;
    Ok(writeln!(out, "$EndElements")?)
}

/// Starts a section of one block, or of none if it is empty. The `kind` 0 is plain nodes, and 4 is tetrahedra.
fn start_section(out: &mut impl Write, name: &str, kind: u8, count: u64) -> std::io::Result<()> {
    match count {
        0 => writeln!(out, "${name}\n0 0 0 0"),
        _ => writeln!(out, "${name}\n1 {count} 1 {count}\n3 1 {kind} {count}"),
    }
}
