//! The formats from which solvers take meshes, with named groups for the materials and for their
//! interfaces.

pub(crate) mod inp;
pub(crate) mod msh;
mod msh_triangles;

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
        let names = self
            .names
            .iter()
            .map(|(material, name)| (material.to_string(), name.as_str().into()));
        serde_json::Value::Object(names.collect()).to_string()
    }
}

/// The cells of one material, or the triangles between two.
struct Group<K> {
    key: K,
    name: String,
    members: Vec<u32>,
}

/// The groups of a mesh, in the order of their materials. No two have the same name, even in
/// another case.
struct Groups {
    materials: Vec<Group<u32>>,
    interfaces: Vec<Group<[u32; 2]>>,
}

impl Groups {
    /// `fit` makes a name fit for the format, and leaves room for a number after it.
    fn of(parts: &MaterialParts<'_>, fit: impl Fn(&str) -> String) -> Self {
        let mut names = UniqueNames::new(fit);
        let mut materials = Vec::new();
        for (key, members) in places_by_key(parts.of_cells) {
            let given = parts
                .names
                .iter()
                .find(|(material, name)| *material == key && !name.is_empty());
            let name = given.map_or_else(|| key.to_string(), |(_, name)| name.clone());
            materials.push(Group {
                key,
                name: names.take(&name),
                members,
            });
        }

        let name = |material: u32| {
            materials
                .iter()
                .find(|group| group.key == material)
                .map_or(OUTSIDE, |group| group.name.as_str())
        };
        let mut interfaces = Vec::new();
        for (key, members) in places_by_key(parts.sides) {
            interfaces.push(Group {
                key,
                name: names.take(&key.map(name).join("_to_")),
                members,
            });
        }
        Self {
            materials,
            interfaces,
        }
    }
}

/// Names that a function has made fit for a format, and that differ in more than case.
struct UniqueNames<F> {
    fit: F,
    taken: HashSet<String>,
    /// The last number that each name was given.
    copies: FxHashMap<String, usize>,
}

impl<F: Fn(&str) -> String> UniqueNames<F> {
    fn new(fit: F) -> Self {
        Self {
            fit,
            taken: HashSet::new(),
            copies: FxHashMap::default(),
        }
    }

    /// `name`, with a number after it if it is taken.
    fn take(&mut self, name: &str) -> String {
        let name = (self.fit)(name);
        let copy = self.copies.entry(name.to_lowercase()).or_insert(1);
        let mut unique = name.clone();
        while !self.taken.insert(unique.to_lowercase()) {
            *copy += 1;
            unique = format!("{name}_{copy}");
        }
        unique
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
    let crate::Cells::Held(cells) = mesh.cells else {
        refuse!("a spool holds no materials")
    };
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
        self.cells.extend(self.corners::<4>(row)?);
        self.materials.push(material);
        Ok(())
    }

    /// The places of the nodes of the element whose number starts `row`.
    fn corners<const N: usize>(&self, row: &Row<'_>) -> Result<[u32; N]> {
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

    fn finish(self) -> MeshFile {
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
