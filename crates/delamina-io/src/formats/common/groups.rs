//! The named groups that solvers expect: one for each material, and one for each interface between
//! two materials.

use std::collections::{BTreeMap, HashSet};

use rustc_hash::FxHashMap;

use crate::base::error::{Result, refuse};
use crate::{Cells, MaterialParts, MeshParts};

/// What the material 0 is called in the name of an interface.
pub(crate) const OUTSIDE: &str = "outside";

/// The cells of one material, or the triangles between two.
pub(crate) struct Group<K> {
    /// What its members share: a material, two materials, or a tag.
    pub(crate) key: K,
    pub(crate) name: String,
    /// The indices of its cells or triangles.
    pub(crate) members: Vec<u32>,
}

/// The groups of a mesh, in the order of their materials. No two have the same name, even in
/// another case.
pub(crate) struct Groups {
    pub(crate) materials: Vec<Group<u32>>,
    pub(crate) interfaces: Vec<Group<[u32; 2]>>,
}

impl Groups {
    /// The groups of `parts`. `fit` makes a name fit for the format, and leaves room for a number
    /// after it.
    pub(crate) fn of(parts: &MaterialParts<'_>, fit: impl Fn(&str) -> String) -> Self {
        let mut names = UniqueNames::new(fit);
        let mut materials = Vec::new();
        for (key, members) in places_by_key(parts.of_cells) {
            let given = parts
                .names
                .iter()
                .find(|(material, name)| *material == key && !name.is_empty());
            let name = match given {
                Some((_, name)) => name.clone(),
                None => key.to_string(),
            };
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
pub(crate) struct UniqueNames<F> {
    fit: F,
    taken: HashSet<String>,
    /// The last number that each name was given.
    copies: FxHashMap<String, usize>,
}

impl<F: Fn(&str) -> String> UniqueNames<F> {
    pub(crate) fn new(fit: F) -> Self {
        Self {
            fit,
            taken: HashSet::new(),
            copies: FxHashMap::default(),
        }
    }

    /// `name`, with a number after it if it is taken.
    pub(crate) fn take(&mut self, name: &str) -> String {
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

/// For each distinct one of `keys`, the indices at which it stands.
pub(crate) fn places_by_key<K: Copy + Ord>(keys: &[K]) -> BTreeMap<K, Vec<u32>> {
    let mut places: BTreeMap<K, Vec<u32>> = BTreeMap::new();
    for (place, &key) in (0..).zip(keys) {
        places.entry(key).or_default().push(place);
    }
    places
}

/// The tetrahedra of `mesh`, which has materials.
pub(crate) fn held_cells<'a>(mesh: &MeshParts<'a>) -> Result<&'a [[u32; 4]]> {
    let Cells::Held(cells) = mesh.cells else {
        refuse!("a spool holds no materials")
    };
    Ok(cells.as_chunks().0)
}
