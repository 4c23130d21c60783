//! The formats from which solvers take tetrahedra, with named groups for the materials and for their interfaces.

pub(crate) mod inp;
pub(crate) mod msh;

use std::collections::{BTreeMap, HashSet};

use rustc_hash::FxHashMap;

use crate::error::{Result, refuse};
use crate::rows::Row;
use crate::{MeshFile, MeshParts};

/// What the material 0 is called in the name of an interface.
const OUTSIDE: &str = "outside";

/// The materials of a mesh of tetrahedra. 0 is the outside.
#[derive(Clone, Copy, Debug)]
pub struct MaterialParts<'a> {
    /// That of each cell.
    pub of_cells: &'a [u32],
    /// Each with its name.
    pub names: &'a [(u32, String)],
    /// The facets between two materials.
    pub triangles: &'a [[u32; 3]],
    /// For each of those, the material behind it and the one that it faces.
    pub sides: &'a [[u32; 2]],
}

impl MaterialParts<'_> {
    /// An object with the name of each material under its number.
    pub(crate) fn names_as_json(&self) -> String {
        let names = self.names.iter().map(|(material, name)| (material.to_string(), name.as_str().into()));
        serde_json::Value::Object(names.collect()).to_string()
    }
}

/// The cells of one material, or the triangles between two.
struct Group<K> {
    key: K,
    name: String,
    members: Vec<u32>,
}

/// The groups of a mesh, in the order of their materials. No two have the same name, even in another case.
struct Groups {
    materials: Vec<Group<u32>>,
    interfaces: Vec<Group<[u32; 2]>>,
}

impl Groups {
    /// `fit` makes a name fit for the format, and leaves room for a number after it.
    fn of(parts: &MaterialParts<'_>, fit: impl Fn(&str) -> String) -> Self {
        let mut taken = HashSet::new();
        let mut unique = |name: &str| {
            let name = fit(name);
            let mut tries = [name.clone()].into_iter().chain((2..).map(|copy| format!("{name}_{copy}")));
            tries.find(|name| taken.insert(name.to_lowercase())).expect("the tries do not end")
        };
        let mut materials = Vec::new();
        for (key, members) in places_by_key(parts.of_cells) {
            let given = parts.names.iter().find(|(material, name)| *material == key && !name.is_empty());
            let name = given.map_or_else(|| key.to_string(), |(_, name)| name.clone());
            materials.push(Group { key, name: unique(&name), members });
        }

        let name = |material: u32| {
            materials.iter().find(|group| group.key == material).map_or(OUTSIDE, |group| group.name.as_str())
        };
        let mut interfaces = Vec::new();
        for (key, members) in places_by_key(parts.sides) {
            interfaces.push(Group { key, name: unique(&key.map(name).join("_to_")), members });
        }
        Self { materials, interfaces }
    }
}

fn places_by_key<K: Copy + Ord>(keys: &[K]) -> BTreeMap<K, Vec<u32>> {
    let mut places: BTreeMap<K, Vec<u32>> = BTreeMap::new();
    for (place, &key) in (0..).zip(keys) {
        places.entry(key).or_default().push(place);
    }
    places
}

/// Writes the row of an element: its `number`, and its `corners` counted from 1.
fn write_element(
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

/// The tetrahedra of `mesh`, which has materials.
fn held_cells<'a>(mesh: &MeshParts<'a>) -> Result<&'a [[u32; 4]]> {
    let crate::Cells::Held(cells) = mesh.cells else { refuse!("a spool holds no materials") };
    Ok(cells.as_chunks().0)
}

/// A mesh that is being read from a file whose nodes have numbers of their own.
#[derive(Default)]
struct Reading {
    places: FxHashMap<u64, u32>,
    coordinates: Vec<f64>,
    cells: Vec<u32>,
    materials: Vec<u32>,
}

impl Reading {
    /// Gives the next place to the node whose number starts `row`.
    fn number_node(&mut self, row: &Row<'_>) -> Result<()> {
        let number = row.get(0, "the number of a node")?;
        let place = u32::try_from(self.places.len())?;
        match self.places.insert(number, place) {
            Some(_) => Err(row.problem(format!("there is already a node {number}"))),
            None => Ok(()),
        }
    }

    /// Adds the tetrahedron whose number starts `row`.
    fn add_cell(&mut self, row: &Row<'_>, material: u32) -> Result<()> {
        for word in 1..=4 {
            let number: u64 = row.get(word, "the number of a node")?;
            let place =
                self.places.get(&number).ok_or_else(|| row.problem(format!("there is no node {number}")))?;
            self.cells.push(*place);
        }
        self.materials.push(material);
        Ok(())
    }

    fn finish(self) -> MeshFile {
        let Self { coordinates, cells, materials, .. } = self;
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
