//! Meshes whose nodes and elements have numbers of their own, as in Gmsh and Abaqus.

use rustc_hash::FxHashMap;

use crate::MeshFile;
use crate::base::error::Result;
use crate::bytes::rows::Row;

/// Writes the row of an element: its `number`, and its `corners` counted from 1.
pub(crate) fn write_element(
    out: &mut impl std::io::Write,
    number: usize,
    corners: &[u32],
    separator: &str,
) -> std::io::Result<()> {
    write!(out, "{number}")?;
    for &corner in corners {
        write!(out, "{separator}{}", u64::from(corner) + 1)?;
    }
    writeln!(out)
}

/// A mesh that is being read from a file whose nodes have numbers of their own.
#[derive(Default)]
pub(crate) struct NumberedMesh {
    /// The index of the node with each number.
    pub(crate) places: FxHashMap<u64, u32>,
    pub(crate) coordinates: Vec<f64>,
    pub(crate) cells: Vec<u32>,
    pub(crate) materials: Vec<u32>,
}

impl NumberedMesh {
    /// Gives the next index to the node whose number starts `row`.
    pub(crate) fn number_node(&mut self, row: &Row<'_>) -> Result<()> {
        let number = row.get(0, "the number of a node")?;
        let place = u32::try_from(self.places.len())?;
        match self.places.insert(number, place) {
            Some(_) => Err(row.problem(format!("there is already a node {number}"))),
            None => Ok(()),
        }
    }

    /// Adds the tetrahedron whose number starts `row`.
    pub(crate) fn add_cell(&mut self, row: &Row<'_>, material: u32) -> Result<()> {
        self.cells.extend(self.corners::<4>(row)?);
        self.materials.push(material);
        Ok(())
    }

    /// The indices of the nodes of the element whose number starts `row`.
    pub(crate) fn corners<const N: usize>(&self, row: &Row<'_>) -> Result<[u32; N]> {
        let mut corners = [0; N];
        for (word, corner) in (1..).zip(&mut corners) {
            let number: u64 = row.get(word, "the number of a node")?;
            *corner = *self
                .places
                .get(&number)
                .ok_or_else(|| row.problem(format!("there is no node {number}")))?;
        }
        Ok(corners)
    }

    pub(crate) fn finish(self) -> MeshFile {
        let Self {
            coordinates,
            cells,
            materials,
            ..
        } = self;
        MeshFile {
            dimension: 3,
            coordinates,
            corners: 4,
            cells,
            materials: Some(materials),
            ..MeshFile::default()
        }
    }
}
