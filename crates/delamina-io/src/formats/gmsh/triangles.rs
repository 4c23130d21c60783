//! Triangles in Gmsh's format 4.1: a physical surface for each material, and physical curves for
//! the constrained edges.
//!
//! Only points that are corners are written, since a solver would give the others unknowns without
//! equations.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::syntax::{LINES, LONGEST_NAME, NODES, NUMBER, TRIANGLES, bounds, physical_name};
use crate::MeshParts;
use crate::base::error::Result;
use crate::data::mesh_parts::check_indices;
use crate::formats::common::groups::{Group, OUTSIDE, UniqueNames, places_by_key};
use crate::formats::common::numbered::write_element;

/// The properties that may name a feature's material.
const NAMING: [&str; 4] = ["material", "name", "Name", "NAME"];

pub(super) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let cells = mesh.triangles()?;
    check_indices("point", mesh.edges.unwrap_or_default(), mesh.point_count())?;
    let mut names = UniqueNames::new(|name: &str| physical_name(name, LONGEST_NAME - NUMBER));
    let (tags, surfaces) = surfaces(mesh, &mut names);
    let (lines, curves) = curves(mesh, cells, &tags, &surfaces, &mut names);

    let mut numbers = vec![None; mesh.point_count()];
    for &corner in cells.as_flattened() {
        numbers[corner as usize] = Some(0);
    }
    let mut points = Vec::new();
    for (number, point) in numbers
        .iter_mut()
        .zip(mesh.points())
        .filter(|(number, _)| number.is_some())
    {
        *number = Some(points.len() as u32);
        points.push(point);
    }
    // Each block is its dimension, its group and the corners of its elements.
    let renumbered = |corners: &[u32]| {
        corners
            .iter()
            .filter_map(|&corner| numbers[corner as usize])
            .collect::<Vec<_>>()
    };
    let mut blocks = Vec::new();
    for group in &curves {
        blocks.push((
            1,
            group,
            renumbered(
                &group
                    .members
                    .iter()
                    .flat_map(|&at| lines[at as usize])
                    .collect::<Vec<_>>(),
            ),
        ));
    }
    for group in &surfaces {
        blocks.push((
            2,
            group,
            renumbered(
                &group
                    .members
                    .iter()
                    .flat_map(|&at| cells[at as usize])
                    .collect::<Vec<_>>(),
            ),
        ));
    }

    writeln!(out, "$PhysicalNames\n{}", blocks.len())?;
    for (dimension, group, _) in &blocks {
        writeln!(out, "{dimension} {} \"{}\"", group.key, group.name)?;
    }
    writeln!(
        out,
        "$EndPhysicalNames\n$Entities\n0 {} {} 0",
        curves.len(),
        surfaces.len()
    )?;
    for (_, group, corners) in &blocks {
        writeln!(
            out,
            "{0} {1} 1 {0} 0",
            group.key,
            bounds(corners.iter().map(|&corner| points[corner as usize]))
        )?;
    }
    writeln!(
        out,
        "$EndEntities\n$Nodes\n{0} {1} {0} {1}",
        surfaces.len().min(1),
        points.len()
    )?;
    if let Some(first) = surfaces.first() {
        writeln!(out, "2 {} {NODES} {}", first.key, points.len())?;
        for tag in 1..=points.len() {
            writeln!(out, "{tag}")?;
        }
        for [x, y, z] in points.iter() {
            writeln!(out, "{x:?} {y:?} {z:?}")?;
        }
    }

    let count = cells.len() + lines.len();
    writeln!(
        out,
        "$EndNodes\n$Elements\n{} {count} {} {count}",
        blocks.len(),
        count.min(1)
    )?;
    for (dimension, group, corners) in &blocks {
        // The triangles keep their numbers, and the lines follow them.
        let (kind, first) = if *dimension == 1 {
            (LINES, cells.len())
        } else {
            (TRIANGLES, 0)
        };
        writeln!(
            out,
            "{dimension} {} {kind} {}",
            group.key,
            group.members.len()
        )?;
        for (&at, element) in group.members.iter().zip(corners.chunks(dimension + 1)) {
            write_element(out, first + at as usize + 1, element, " ")?;
        }
    }
    Ok(writeln!(out, "$EndElements")?)
}

/// The tag of each triangle, and their groups: by region attribute, or else by feature.
fn surfaces(
    mesh: &MeshParts<'_>,
    names: &mut UniqueNames<impl Fn(&str) -> String>,
) -> (Vec<u32>, Vec<Group<u32>>) {
    let mut words: FxHashMap<u32, String> = FxHashMap::default();
    let tags: Vec<u32> = match (mesh.attributes, mesh.cell_features()) {
        (Some(attributes), _) => {
            let tags = tags_for(attributes);
            let tag = |attribute: &f64| tags[&(attribute + 0.0).to_bits()];
            words = tags
                .iter()
                .map(|(&bits, &tag)| (tag, format!("region_{}", f64::from_bits(bits))))
                .collect();
            attributes.iter().map(tag).collect()
        }
        (None, Some(features)) => features.map(|feature| feature + 1).collect(),
        (None, None) => vec![1; mesh.cell_count() as usize],
    };
    let given_name = |tag: u32| {
        let feature = mesh.properties?.get(tag as usize - 1)?;
        let text = NAMING
            .iter()
            .find_map(|key| serde_json::from_str::<String>(feature.property(key)?).ok());
        text.filter(|name| !name.is_empty())
    };
    let group = |(key, members): (u32, Vec<u32>)| {
        let name = words
            .remove(&key)
            .or_else(|| given_name(key))
            .or(mesh.name.map(String::from));
        Group {
            key,
            name: names.take(&name.unwrap_or_else(|| format!("region_{key}"))),
            members,
        }
    };
    let groups = places_by_key(&tags).into_iter().map(group).collect();
    (tags, groups)
}

/// A tag for each distinct one of `values`, by its bits: the value itself if it can be one, and
/// else one after all of those.
fn tags_for(values: &[f64]) -> FxHashMap<u64, u32> {
    /// Tags are positive `int`s, and room is left for those that follow.
    const GREATEST: f64 = 1e9;

    let mut values: Vec<f64> = values.iter().map(|value| value + 0.0).collect();
    values.sort_by(f64::total_cmp);
    values.dedup_by_key(|value| value.to_bits());
    let own = |value: f64| {
        ((1.0..=GREATEST).contains(&value) && value.fract() == 0.0).then_some(value as u32)
    };
    let mut last = values
        .iter()
        .filter_map(|&value| own(value))
        .max()
        .unwrap_or(0);
    let mut tags = FxHashMap::default();
    for value in values {
        last += u32::from(own(value).is_none());
        tags.insert(value.to_bits(), own(value).unwrap_or(last));
    }
    tags
}

/// The constrained edges, each with its lesser material on the left, and their groups: by marker,
/// or else by their materials.
fn curves(
    mesh: &MeshParts<'_>,
    cells: &[[u32; 3]],
    tags: &[u32],
    surfaces: &[Group<u32>],
    names: &mut UniqueNames<impl Fn(&str) -> String>,
) -> (Vec<[u32; 2]>, Vec<Group<u32>>) {
    /// The tag beyond the boundary. It is the greatest, so the mesh is on the left there.
    const NONE: u32 = u32::MAX;

    let edges: &[[u32; 2]] = mesh.edges.unwrap_or_default().as_chunks().0;
    let mut on_left: FxHashMap<_, _> = edges
        .iter()
        .flat_map(|&[a, b]| [([a, b], NONE), ([b, a], NONE)])
        .collect();
    for (&[a, b, c], &tag) in cells.iter().zip(tags) {
        for side in [[a, b], [b, c], [c, a]] {
            on_left.entry(side).and_modify(|left| *left = tag);
        }
    }
    let mut lines = Vec::new();
    let mut keys = Vec::new();
    for (at, &[a, b]) in edges.iter().enumerate() {
        let [left, right] = [[a, b], [b, a]].map(|side| on_left[&side]);
        let marker = mesh.edge_markers.map_or(0, |markers| markers[at]);
        if left.min(right) != NONE {
            lines.push(if left <= right { [a, b] } else { [b, a] });
            keys.push((
                marker == 0,
                marker,
                if marker == 0 {
                    [left.min(right), left.max(right)]
                } else {
                    [0; 2]
                },
            ));
        }
    }

    let marker_tags = tags_for(
        &keys
            .iter()
            .filter(|key| !key.0)
            .map(|key| f64::from(key.1))
            .collect::<Vec<_>>(),
    );
    let mut last = marker_tags.values().copied().max().unwrap_or(0);
    let name_of = |tag: u32| {
        surfaces
            .binary_search_by_key(&tag, |group| group.key)
            .map_or(OUTSIDE, |at| &surfaces[at].name)
    };
    let mut groups = Vec::new();
    for ((is_unmarked, marker, sides), members) in places_by_key(&keys) {
        last += u32::from(is_unmarked);
        let (key, name) = match is_unmarked {
            true => (last, sides.map(name_of).join("_to_")),
            false => (
                marker_tags[&f64::from(marker).to_bits()],
                format!("marker_{marker}"),
            ),
        };
        groups.push(Group {
            key,
            name: names.take(&name),
            members,
        });
    }
    (lines, groups)
}
