//! The cells of a Voronoi diagram as features, each with the id and the properties of its site.

use rustc_hash::FxHashSet;

use super::{Map, MapFeature, Polygons, is_id};
use crate::error::{Result, refuse};
use crate::properties::{Object, free_name, members};
use crate::{Crs, DiagramSource};

/// The properties that every cell has. A site's own of these names get a number.
const OWN: [&str; 3] = ["site", "x", "y"];

pub(crate) struct VoronoiCells<'a> {
    diagram: &'a dyn DiagramSource,
    /// Each site, with the corners of its cell.
    cells: Vec<(usize, Vec<[f64; 3]>)>,
    /// The names of all properties.
    taken: FxHashSet<String>,
    /// The property that takes a site's id, in a format that has no place for one.
    id_name: Option<String>,
}

impl<'a> VoronoiCells<'a> {
    pub(crate) fn new(diagram: &'a dyn DiagramSource) -> Self {
        let mut cells = Vec::new();
        let mut taken: FxHashSet<_> = OWN.into_iter().map(String::from).collect();
        diagram.for_each_polygon(&mut |site, corners| {
            cells.push((site as usize, corners.iter().map(|&[x, y]| [x, y, f64::NAN]).collect()));
            taken.extend(
                members(diagram.feature(site as usize).and_then(|own| own.properties.as_deref())).into_keys(),
            );
        });
        Self { diagram, cells, taken, id_name: None }
    }

    /// Makes each site's id one of its properties.
    pub(crate) fn with_ids_as_properties(self) -> Self {
        Self { id_name: Some(free_name("id", |name| self.taken.contains(name))), ..self }
    }
}

impl Map for VoronoiCells<'_> {
    fn crs(&self) -> Option<&Crs> {
        self.diagram.crs()
    }

    fn has_heights(&self) -> bool {
        false
    }

    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()> {
        for &(site, ref corners) in &self.cells {
            let Some([x, y]) = self.diagram.points().get(site) else {
                refuse!("site {site} is not among the points")
            };
            let feature = self.diagram.feature(site);
            let id = feature.and_then(|feature| feature.id.as_deref()).filter(is_id);

            let mut object = Object::default();
            for (name, value) in OWN.into_iter().zip([site.to_string(), format!("{x:?}"), format!("{y:?}")]) {
                object.add(name, value);
            }
            for (name, value) in members(feature.and_then(|feature| feature.properties.as_deref())) {
                let is_own = OWN.contains(&name.as_str());
                object.add(&free_name(&name, |name| is_own && self.taken.contains(name)), value);
            }
            if let Some((name, id)) = self.id_name.as_ref().zip(id) {
                object.add(name, id);
            }
            let number = site.to_string();
            let polygons = Polygons::Single(corners);
            visit(MapFeature { id: id.or(Some(&number)), properties: Some(&object.finish()), polygons })?;
        }
        Ok(())
    }
}
