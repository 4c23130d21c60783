//! Tetrahedra in the text form of Gmsh's format 4.1: a physical volume for each material, and a
//! physical surface for each interface. Triangles are written by [`msh_triangles`], and read here.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Groups, MaterialParts, Reading, held_cells, msh_triangles, write_element};
use crate::error::{Result, refuse};
use crate::rows::Rows;
use crate::{MeshFile, MeshParts, names, text};

/// The most bytes in a physical name, and those of them that are kept for a number that tells two
/// apart.
pub(super) const LONGEST_NAME: usize = 127;
pub(super) const NUMBER: usize = 8;

/// The types of a block.
pub(super) const NODES: u8 = 0;
pub(super) const LINES: u8 = 1;
pub(super) const TRIANGLES: u8 = 2;
const TETRAHEDRA: u8 = 4;

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    match &mesh.materials {
        _ if mesh.corners == 3 => msh_triangles::write(out, mesh),
        Some(materials) if mesh.cell_count() > 0 => write_groups(out, mesh, materials),
        _ => write_one_volume(out, mesh),
    }
}

fn write_one_volume(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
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
fn write_groups(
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

pub(super) fn physical_name(name: &str, longest: usize) -> String {
    let name = names::one_line(name).replace(['"', '\\'], "_");
    name[..name.floor_char_boundary(longest)].to_owned()
}

/// The least and the greatest corner of the box around `points`, as six numbers.
pub(super) fn bounds(points: impl Iterator<Item = [f64; 3]>) -> String {
    let widen = |[low, high]: [[f64; 3]; 2], [p, _]: [[f64; 3]; 2]| {
        [
            [0, 1, 2].map(|i| low[i].min(p[i])),
            [0, 1, 2].map(|i| high[i].max(p[i])),
        ]
    };
    let corners = points.map(|p| [p, p]).reduce(widen).unwrap_or_default();
    corners
        .as_flattened()
        .iter()
        .map(|x| format!("{x:?}"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Reads the tetrahedra, or else the triangles. A cell's material or region is the first physical
/// group of its entity, or else the entity's own number.
pub(crate) fn read(bytes: &[u8]) -> Result<MeshFile> {
    let text = text::decode(bytes);
    let mut rows = Rows::new(&text)?;
    if rows.next().is_none_or(|row| row.words[0] != "$MeshFormat") {
        refuse!("this is no Gmsh mesh: it does not start with $MeshFormat");
    }
    if !matches!(rows.expect("the version")?.words[..], ["4.1", "0", ..]) {
        refuse!(
            "only the text form of Gmsh's format 4.1 is read; save it as that, or convert it with meshio"
        );
    }
    let mut reading = Reading::default();
    let mut groups = FxHashMap::default();
    let mut flat = Flat::default();
    while let Some(row) = rows.next() {
        match row.words[0] {
            "$Entities" => groups = read_groups(&mut rows)?,
            "$Nodes" => read_nodes(&mut rows, &mut reading)?,
            "$Elements" => read_cells(&mut rows, &groups, &mut reading, &mut flat)?,
            _ => {}
        }
    }
    if !reading.cells.is_empty() || flat.triangles.is_empty() && flat.other.is_none() {
        return Ok(reading.finish());
    }
    if let Some(kind) = flat.other {
        refuse!(
            "it has elements of the type {kind}, and only tetrahedra of 4 nodes and triangles of 3 are read"
        );
    }
    Ok(flat.into_mesh(reading.finish()))
}

/// The elements of fewer than three dimensions.
#[derive(Default)]
struct Flat {
    triangles: Vec<[u32; 3]>,
    regions: Vec<u32>,
    lines: Vec<[u32; 2]>,
    /// The type of some element of a surface that is no triangle.
    other: Option<u8>,
}

impl Flat {
    /// Lines make it a constrained mesh. Gmsh saves only those in a group, so the rims of the
    /// regions are added.
    fn into_mesh(mut self, nodes: MeshFile) -> MeshFile {
        let is_constrained = !self.lines.is_empty();
        if is_constrained {
            let of_cell = |(&[a, b, c], &region): (&[u32; 3], &u32)| {
                [[a, b], [b, c], [c, a]].map(|[a, b]| ([a.min(b), a.max(b)], region))
            };
            let mut sides: Vec<_> = self
                .triangles
                .iter()
                .zip(&self.regions)
                .flat_map(of_cell)
                .collect();
            sides.sort_unstable();
            let listed: FxHashSet<_> = self
                .lines
                .iter()
                .map(|&[a, b]| [a.min(b), a.max(b)])
                .collect();
            let alone = sides
                .chunk_by(|a, b| a == b)
                .filter(|alike| alike.len() == 1)
                .map(|alone| alone[0].0);
            self.lines
                .extend(alone.filter(|side| !listed.contains(side)));
        }
        MeshFile {
            corners: 3,
            cells: self.triangles.into_flattened(),
            regions: is_constrained.then_some(self.regions),
            edges: is_constrained.then(|| self.lines.into_flattened()),
            materials: None,
            ..nodes
        }
    }
}

/// The first physical group of each surface and volume that has any, by its dimension and its
/// number.
fn read_groups(rows: &mut Rows<'_>) -> Result<FxHashMap<(usize, u32), u32>> {
    let header = rows.expect("the numbers of entities")?;
    let mut groups = FxHashMap::default();
    for dimension in 0..4 {
        for _ in 0..header.get::<u64>(dimension, "a number of entities")? {
            let row = rows.expect("the last entity")?;
            if dimension >= 2 && row.get::<u32>(7, "a number of groups")? > 0 {
                groups.insert(
                    (dimension, row.get(0, "an entity")?),
                    row.get::<i32>(8, "a group")?.unsigned_abs(),
                );
            }
        }
    }
    Ok(groups)
}

fn read_nodes(rows: &mut Rows<'_>, reading: &mut Reading) -> Result<()> {
    for _ in 0..rows
        .expect("the number of blocks")?
        .get::<u64>(0, "a number of blocks")?
    {
        let count: u64 = rows
            .expect("the last block of nodes")?
            .get(3, "a number of nodes")?;
        for _ in 0..count {
            reading.number_node(&rows.expect("the last node")?)?;
        }
        for _ in 0..count {
            reading
                .coordinates
                .extend(rows.expect("the last node")?.point::<3>(0)?);
        }
    }
    Ok(())
}

fn read_cells(
    rows: &mut Rows<'_>,
    groups: &FxHashMap<(usize, u32), u32>,
    reading: &mut Reading,
    flat: &mut Flat,
) -> Result<()> {
    for _ in 0..rows
        .expect("the number of blocks")?
        .get::<u64>(0, "a number of blocks")?
    {
        let block = rows.expect("the last block of elements")?;
        let dimension = block.get(0, "a dimension")?;
        let entity = block.get(1, "an entity")?;
        let group = *groups.get(&(dimension, entity)).unwrap_or(&entity);
        let kind: u8 = block.get(2, "a type of element")?;
        if dimension == 3 && kind != TETRAHEDRA {
            return Err(block.problem(format!(
                "these elements have the type {kind}, and are no tetrahedra of 4 nodes"
            )));
        }
        for _ in 0..block.get::<u64>(3, "a number of elements")? {
            let row = rows.expect("the last element")?;
            match (dimension, kind) {
                (3, _) => reading.add_cell(&row, group)?,
                (2, TRIANGLES) => {
                    flat.triangles.push(reading.corners(&row)?);
                    flat.regions.push(group);
                }
                (2, _) => flat.other = Some(kind),
                (1, LINES) => flat.lines.push(reading.corners(&row)?),
                _ => {}
            }
        }
    }
    Ok(())
}
