//! Writing tetrahedra: a physical volume for each material, and a physical surface for each
//! interface.

use std::io::{self, Write};

use super::syntax::{LONGEST_NAME, NODES, NUMBER, TETRAHEDRA, TRIANGLES, bounds, physical_name};
use crate::base::error::Result;
use crate::formats::common::groups::{Groups, held_cells};
use crate::formats::common::numbered::write_element;
use crate::{MaterialParts, MeshParts};

pub(super) fn write_one_volume(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let name = physical_name(mesh.name.unwrap_or_default(), LONGEST_NAME);
    if !name.is_empty() {
        writeln!(out, "$PhysicalNames\n1\n3 1 \"{name}\"\n$EndPhysicalNames")?;
    }
    writeln!(
        out,
        "$Entities\n0 0 0 1\n1 {} 1 1 0\n$EndEntities",
        bounds(mesh.points())
    )?;
    write_nodes(out, mesh, 1)?;
    start_section(out, "Elements", [1, TETRAHEDRA.into()], mesh.cell_count())?;
    mesh.for_each_cell(|i, cell| write_element(out, i + 1, cell, " "))?;
    Ok(writeln!(out, "$EndElements")?)
}

/// A volume has the number of its material, both as an entity and as a group. The surfaces count
/// from 1.
pub(super) fn write_groups(
    out: &mut impl Write,
    mesh: &MeshParts<'_>,
    parts: &MaterialParts<'_>,
) -> Result<()> {
    let cells = held_cells(mesh)?;
    let Groups {
        materials,
        interfaces,
    } = Groups::of(parts, |name| physical_name(name, LONGEST_NAME - NUMBER));
    let surfaces = || (1i64..).zip(&interfaces);

    writeln!(
        out,
        "$PhysicalNames\n{}",
        interfaces.len() + materials.len()
    )?;
    for (tag, group) in surfaces() {
        writeln!(out, "2 {tag} \"{}\"", group.name)?;
    }
    for group in &materials {
        writeln!(out, "3 {} \"{}\"", group.key, group.name)?;
    }
    writeln!(
        out,
        "$EndPhysicalNames\n$Entities\n0 0 {} {}",
        interfaces.len(),
        materials.len()
    )?;
    for (tag, group) in surfaces() {
        let corners = group
            .members
            .iter()
            .flat_map(|&at| parts.triangles[at as usize]);
        writeln!(
            out,
            "{tag} {} 1 {tag} 0",
            bounds(corners.map(|corner| mesh.point(corner)))
        )?;
    }
    for group in &materials {
        let corners = group.members.iter().flat_map(|&at| cells[at as usize]);
        write!(
            out,
            "{0} {1} 1 {0}",
            group.key,
            bounds(corners.map(|corner| mesh.point(corner)))
        )?;
        // A surface that faces into the volume is listed with a minus.
        let around = surfaces().filter(|(_, surface)| surface.key.contains(&group.key));
        let around: Vec<_> = around
            .map(|(tag, surface)| {
                if surface.key[0] == group.key {
                    tag
                } else {
                    -tag
                }
            })
            .collect();
        write!(out, " {}", around.len())?;
        for tag in around.iter() {
            write!(out, " {tag}")?;
        }
        writeln!(out)?;
    }
    writeln!(out, "$EndEntities")?;
    write_nodes(out, mesh, materials[0].key)?;

    let count = parts.triangles.len() + cells.len();
    writeln!(
        out,
        "$Elements\n{} {count} 1 {count}",
        interfaces.len() + materials.len()
    )?;
    for (tag, group) in surfaces() {
        writeln!(out, "2 {tag} {TRIANGLES} {}", group.members.len())?;
        for &at in &group.members {
            write_element(
                out,
                cells.len() + at as usize + 1,
                &parts.triangles[at as usize],
                " ",
            )?;
        }
    }
    for group in &materials {
        writeln!(out, "3 {} {TETRAHEDRA} {}", group.key, group.members.len())?;
        for &at in &group.members {
            write_element(out, at as usize + 1, &cells[at as usize], " ")?;
        }
    }
    Ok(writeln!(out, "$EndElements")?)
}

/// All are in one block, of the entity `volume`, so that a reader keeps them in their order.
fn write_nodes(out: &mut impl Write, mesh: &MeshParts<'_>, volume: u32) -> io::Result<()> {
    start_section(
        out,
        "Nodes",
        [volume, NODES.into()],
        mesh.point_count() as u64,
    )?;
    for tag in 1..=mesh.point_count() {
        writeln!(out, "{tag}")?;
    }
    for [x, y, z] in mesh.points() {
        writeln!(out, "{x:?} {y:?} {z:?}")?;
    }
    writeln!(out, "$EndNodes")
}

/// Starts a section of one block of this volume and type, or of none if it is empty.
fn start_section(
    out: &mut impl Write,
    name: &str,
    [volume, kind]: [u32; 2],
    count: u64,
) -> io::Result<()> {
    match count {
        0 => writeln!(out, "${name}\n0 0 0 0"),
        _ => writeln!(
            out,
            "${name}\n1 {count} 1 {count}\n3 {volume} {kind} {count}"
        ),
    }
}
