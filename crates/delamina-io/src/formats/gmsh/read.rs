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
            "only the text form of Gmsh's format 4.1 is read; save it as that, or convert it with \
             meshio"
        );
    }

    let mut mesh = NumberedMesh::default();
    let mut groups = FxHashMap::default();
    let mut surfaces = Surfaces::default();
    while let Some(row) = rows.next() {
        match row.words[0] {
            "$Entities" => groups = read_groups(&mut rows)?,
            "$Nodes" => read_nodes(&mut rows, &mut mesh)?,
            "$Elements" => read_cells(&mut rows, &groups, &mut mesh, &mut surfaces)?,
            _ => {}
        }
    }

    let has_surfaces = !surfaces.triangles.is_empty() || surfaces.other.is_some();
    if !mesh.cells.is_empty() || !has_surfaces {
        return Ok(mesh.finish());
    }
    if let Some(kind) = surfaces.other {
        refuse!(
            "it has elements of the type {kind}, and only tetrahedra of 4 nodes and triangles of \
             3 are read"
        );
    }
    Ok(surfaces.into_mesh(mesh.finish()))
}

/// The elements of surfaces and of curves.
#[derive(Default)]
struct Surfaces {
    triangles: Vec<[u32; 3]>,
    regions: Vec<u32>,
    lines: Vec<[u32; 2]>,
    /// The type of some element of a surface that is no triangle.
    other: Option<u8>,
}

impl Surfaces {
    /// The triangles as a mesh over `nodes`. Lines make it a constrained mesh.
    fn into_mesh(mut self, nodes: MeshFile) -> MeshFile {
        let is_constrained = !self.lines.is_empty();
        if is_constrained {
            self.add_rims_of_regions();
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

    /// Adds the edges around each region to the lines, since Gmsh saves only those lines that are
    /// in a group.
    fn add_rims_of_regions(&mut self) {
        let undirected = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut sides = Vec::new();
        for (&[a, b, c], &region) in self.triangles.iter().zip(&self.regions) {
            sides.extend([[a, b], [b, c], [c, a]].map(|edge| (undirected(edge), region)));
        }
        sides.sort_unstable();

        // An edge is on the rim of a region if only one of the region's triangles has it.
        let listed: FxHashSet<_> = self.lines.iter().copied().map(undirected).collect();
        for copies in sides.chunk_by(|a, b| a == b) {
            if let [(edge, _)] = copies
                && !listed.contains(edge)
            {
                self.lines.push(*edge);
            }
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
            // The tag and the six numbers of the box come before the groups.
            if dimension >= 2 && row.get::<u32>(7, "a number of groups")? > 0 {
                let entity = row.get(0, "an entity")?;
                let group: i32 = row.get(8, "a group")?;
                groups.insert((dimension, entity), group.unsigned_abs());
            }
        }
    }
    Ok(groups)
}

/// Reads the first row of a section, which has the number of its blocks.
fn count_blocks(rows: &mut Rows<'_>) -> Result<u64> {
    rows.expect("the number of blocks")?
        .get(0, "a number of blocks")
}

/// Each block has the numbers of all its nodes, and then their coordinates.
fn read_nodes(rows: &mut Rows<'_>, mesh: &mut NumberedMesh) -> Result<()> {
    for _ in 0..count_blocks(rows)? {
        let count: u64 = rows
            .expect("the last block of nodes")?
            .get(3, "a number of nodes")?;
        for _ in 0..count {
            mesh.number_node(&rows.expect("the last node")?)?;
        }
        for _ in 0..count {
            mesh.coordinates
                .extend(rows.expect("the last node")?.point::<3>(0)?);
        }
    }
    Ok(())
}

fn read_cells(
    rows: &mut Rows<'_>,
    groups: &FxHashMap<(usize, u32), u32>,
    mesh: &mut NumberedMesh,
    surfaces: &mut Surfaces,
) -> Result<()> {
    for _ in 0..count_blocks(rows)? {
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
                (3, _) => mesh.add_cell(&row, group)?,
                (2, TRIANGLES) => {
                    surfaces.triangles.push(mesh.corners(&row)?);
                    surfaces.regions.push(group);
                }
                (2, _) => surfaces.other = Some(kind),
                (1, LINES) => surfaces.lines.push(mesh.corners(&row)?),
                _ => {}
            }
        }
    }
    Ok(())
}
