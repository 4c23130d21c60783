//! Reading the tetrahedra or the triangles of a Gmsh mesh.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{LINES, TETRAHEDRA, TRIANGLES};
use crate::MeshFile;
use crate::base::error::{Result, refuse};
use crate::bytes::rows::Rows;
use crate::bytes::text;
use crate::formats::common::numbered::NumberedMesh;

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
    let mut reading = NumberedMesh::default();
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

fn read_nodes(rows: &mut Rows<'_>, reading: &mut NumberedMesh) -> Result<()> {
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
    reading: &mut NumberedMesh,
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
