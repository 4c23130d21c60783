//! Writing tetrahedra: a physical volume for each material, and a physical surface for each
//! interface.

use std::io::{self, Write};

use super::syntax::{
    LONGEST_NAME, NODES, ROOM_FOR_NUMBER, TETRAHEDRA, TRIANGLES, bounds, physical_name,
};
use crate::base::error::Result;
use crate::formats::common::groups::{Group, Groups, held_cells};
use crate::formats::common::numbered::write_element;
use crate::{MaterialParts, MeshParts};

pub(super) fn write_one_volume(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let name = physical_name(mesh.name.unwrap_or_default(), LONGEST_NAME);
    if !name.is_empty() {
        writeln!(out, "$PhysicalNames\n1\n3 1 \"{name}\"\n$EndPhysicalNames")?;
    }
    let bounds = bounds(mesh.points());
    writeln!(out, "$Entities\n0 0 0 1\n1 {bounds} 1 1 0\n$EndEntities")?;
    write_nodes(out, mesh, 1)?;
    start_section(out, "Elements", 1, TETRAHEDRA, mesh.cell_count())?;
    mesh.for_each_cell(|i, cell| write_element(out, i + 1, cell, " "))?;
    Ok(writeln!(out, "$EndElements")?)
}

/// Writes a mesh of several materials. A volume has the number of its material as its tag, both as
/// an entity and as a group. The surfaces count from 1.
pub(super) fn write_groups(
    out: &mut impl Write,
    mesh: &MeshParts<'_>,
    parts: &MaterialParts<'_>,
) -> Result<()> {
    let cells = held_cells(mesh)?;
    let groups = Groups::of(parts, |name| {
        physical_name(name, LONGEST_NAME - ROOM_FOR_NUMBER)
    });
    write_names(out, &groups)?;
    write_entities(out, &groups, mesh, cells, parts.triangles)?;
    write_nodes(out, mesh, groups.materials[0].key)?;
    Ok(write_elements(out, &groups, cells, parts.triangles)?)
}

/// Each interface, with its tag.
fn surfaces(groups: &Groups) -> impl Iterator<Item = (i64, &Group<[u32; 2]>)> {
    (1..).zip(&groups.interfaces)
}

fn write_names(out: &mut impl Write, groups: &Groups) -> io::Result<()> {
    let count = groups.interfaces.len() + groups.materials.len();
    writeln!(out, "$PhysicalNames\n{count}")?;
    for (tag, surface) in surfaces(groups) {
        writeln!(out, "2 {tag} \"{}\"", surface.name)?;
    }
    for volume in &groups.materials {
        writeln!(out, "3 {} \"{}\"", volume.key, volume.name)?;
    }
    writeln!(out, "$EndPhysicalNames")
}

/// An entity has its tag, its bounding box, its physical groups, and the entities that bound it.
fn write_entities(
    out: &mut impl Write,
    groups: &Groups,
    mesh: &MeshParts<'_>,
    cells: &[[u32; 4]],
    triangles: &[[u32; 3]],
) -> io::Result<()> {
    let Groups {
        materials,
        interfaces,
    } = groups;
    writeln!(
        out,
        "$Entities\n0 0 {} {}",
        interfaces.len(),
        materials.len()
    )?;
    for (tag, surface) in surfaces(groups) {
        let corners = surface
            .members
            .iter()
            .flat_map(|&at| triangles[at as usize]);
        let bounds = bounds(corners.map(|corner| mesh.point(corner)));
        writeln!(out, "{tag} {bounds} 1 {tag} 0")?;
    }

    for volume in materials {
        let material = volume.key;
        let corners = volume.members.iter().flat_map(|&at| cells[at as usize]);
        let bounds = bounds(corners.map(|corner| mesh.point(corner)));

        // A surface that faces into the volume is listed with a minus.
        let mut around = Vec::new();
        for (tag, surface) in surfaces(groups) {
            let [behind, in_front] = surface.key;
            if behind == material {
                around.push(tag);
            } else if in_front == material {
                around.push(-tag);
            }
        }

        write!(out, "{material} {bounds} 1 {material} {}", around.len())?;
        for tag in around {
            write!(out, " {tag}")?;
        }
        writeln!(out)?;
    }
    writeln!(out, "$EndEntities")
}

/// The tetrahedra keep their numbers, and those of the triangles follow.
fn write_elements(
    out: &mut impl Write,
    groups: &Groups,
    cells: &[[u32; 4]],
    triangles: &[[u32; 3]],
) -> io::Result<()> {
    let blocks = groups.interfaces.len() + groups.materials.len();
    let count = triangles.len() + cells.len();
    writeln!(out, "$Elements\n{blocks} {count} 1 {count}")?;
    for (tag, surface) in surfaces(groups) {
        writeln!(out, "2 {tag} {TRIANGLES} {}", surface.members.len())?;
        for &at in &surface.members {
            let number = cells.len() + at as usize + 1;
            write_element(out, number, &triangles[at as usize], " ")?;
        }
    }

    for Group { key, members, .. } in &groups.materials {
        writeln!(out, "3 {key} {TETRAHEDRA} {}", members.len())?;
        for &at in members {
            write_element(out, at as usize + 1, &cells[at as usize], " ")?;
        }
    }
    writeln!(out, "$EndElements")
}

/// All nodes are in one block, of the entity `volume`, so that a reader keeps them in their order.
fn write_nodes(out: &mut impl Write, mesh: &MeshParts<'_>, volume: u32) -> io::Result<()> {
    start_section(out, "Nodes", volume, NODES, mesh.point_count() as u64)?;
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
    volume: u32,
    kind: u8,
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
