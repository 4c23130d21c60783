//! Triangles in Gmsh's format 4.1: a physical surface for each material, and physical curves for
//! the constrained edges.
//!
//! Only points that are corners are written, since a solver would give the others unknowns without
//! equations.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::syntax::{
    LINES, LONGEST_NAME, NODES, ROOM_FOR_NUMBER, TRIANGLES, bounds, physical_name,
};
use crate::MeshParts;
use crate::base::error::Result;
use crate::data::mesh_parts::check_indices;
use crate::formats::common::groups::{Group, OUTSIDE, UniqueNames, places_by_key};
use crate::formats::common::numbered::write_element;

/// The properties that may name a feature's material.
const NAMING: [&str; 4] = ["material", "name", "Name", "NAME"];

/// The elements of one physical group, which is also one entity.
struct ElementBlock<'a> {
    /// 1 for lines, and 2 for triangles.
    dimension: usize,
    group: &'a Group<u32>,
    /// The corners of its elements, as indices of the points that are written.
    corners: Vec<u32>,
}

pub(super) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let cells = mesh.triangles()?;
    check_indices("point", mesh.edges.unwrap_or_default(), mesh.point_count())?;
    let mut names =
        UniqueNames::new(|name: &str| physical_name(name, LONGEST_NAME - ROOM_FOR_NUMBER));
    let (tags, surfaces) = surfaces(mesh, &mut names);
    let (lines, curves) = curves(mesh, cells, &tags, &surfaces, &mut names);

    let (points, new_indices) = used_points(mesh, cells);
    let renumbered = |corner: u32| new_indices[corner as usize];
    let mut blocks = Vec::new();
    for group in &curves {
        let corners = group.members.iter().flat_map(|&at| lines[at as usize]);
        let corners = corners.filter_map(renumbered).collect();
        blocks.push(ElementBlock {
            dimension: 1,
            group,
            corners,
        });
    }

    for group in &surfaces {
        let corners = group.members.iter().flat_map(|&at| cells[at as usize]);
        let corners = corners.filter_map(renumbered).collect();
        blocks.push(ElementBlock {
            dimension: 2,
            group,
            corners,
        });
    }

    writeln!(out, "$PhysicalNames\n{}", blocks.len())?;
    for ElementBlock {
        dimension, group, ..
    } in &blocks
    {
        writeln!(out, "{dimension} {} \"{}\"", group.key, group.name)?;
    }
    writeln!(out, "$EndPhysicalNames")?;

    writeln!(out, "$Entities\n0 {} {} 0", curves.len(), surfaces.len())?;
    for block in &blocks {
        let tag = block.group.key;
        let bounds = bounds(block.corners.iter().map(|&corner| points[corner as usize]));
        writeln!(out, "{tag} {bounds} 1 {tag} 0")?;
    }
    writeln!(out, "$EndEntities")?;

    write_nodes(out, &points, surfaces.first())?;
    write_elements(out, &blocks, cells.len(), lines.len())
}

/// The points that are corners of `cells`, and for each point of `mesh` its index among those.
fn used_points(mesh: &MeshParts<'_>, cells: &[[u32; 3]]) -> (Vec<[f64; 3]>, Vec<Option<u32>>) {
    let mut is_used = vec![false; mesh.point_count()];
    for &corner in cells.as_flattened() {
        is_used[corner as usize] = true;
    }

    let mut points = Vec::new();
    let mut new_indices = vec![None; mesh.point_count()];
    for (index, point) in mesh.points().enumerate() {
        if is_used[index] {
            new_indices[index] = Some(points.len() as u32);
            points.push(point);
        }
    }
    (points, new_indices)
}

/// All nodes are in one block, of the first `surface`. Without a surface there are none.
fn write_nodes(
    out: &mut impl Write,
    points: &[[f64; 3]],
    surface: Option<&Group<u32>>,
) -> Result<()> {
    let count = points.len();
    match surface {
        Some(surface) => {
            writeln!(out, "$Nodes\n1 {count} 1 {count}")?;
            writeln!(out, "2 {} {NODES} {count}", surface.key)?;
            for tag in 1..=count {
                writeln!(out, "{tag}")?;
            }
            for [x, y, z] in points {
                writeln!(out, "{x:?} {y:?} {z:?}")?;
            }
        }
        None => writeln!(out, "$Nodes\n0 {count} 0 {count}")?,
    }
    Ok(writeln!(out, "$EndNodes")?)
}

/// Writes `blocks`, which have so many `triangles` and `lines`. The triangles keep their numbers,
/// and those of the lines follow.
fn write_elements(
    out: &mut impl Write,
    blocks: &[ElementBlock<'_>],
    triangles: usize,
    lines: usize,
) -> Result<()> {
    let count = triangles + lines;
    let least_number = count.min(1);
    writeln!(
        out,
        "$Elements\n{} {count} {least_number} {count}",
        blocks.len()
    )?;
    for block in blocks {
        let Group { key, members, .. } = block.group;
        let dimension = block.dimension;
        let (kind, first) = if dimension == 1 {
            (LINES, triangles)
        } else {
            (TRIANGLES, 0)
        };
        writeln!(out, "{dimension} {key} {kind} {}", members.len())?;
        for (&at, element) in members.iter().zip(block.corners.chunks(dimension + 1)) {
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
    let mut attribute_names: FxHashMap<u32, String> = FxHashMap::default();
    let tags: Vec<u32> = match (mesh.attributes, mesh.cell_features()) {
        (Some(attributes), _) => {
            let tags = tags_for(attributes);
            let tag = |attribute: &f64| tags[&(attribute + 0.0).to_bits()];
            attribute_names = tags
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

    let mut groups = Vec::new();
    for (key, members) in places_by_key(&tags) {
        let name = attribute_names
            .remove(&key)
            .or_else(|| given_name(key))
            .or(mesh.name.map(String::from))
            .unwrap_or_else(|| format!("region_{key}"));
        let name = names.take(&name);
        groups.push(Group { key, name, members });
    }
    (tags, groups)
}

/// A tag for each distinct one of `values`, by its bits: the value itself if it can be one, and
/// else one after all of those.
fn tags_for(values: &[f64]) -> FxHashMap<u64, u32> {
    /// Tags are positive `int`s, and room is left for those that follow.
    const GREATEST: f64 = 1e9;

    // Adding zero makes both zeros one value.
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
        let tag = match own(value) {
            Some(tag) => tag,
            None => {
                last += 1;
                last
            }
        };
        tags.insert(value.to_bits(), tag);
    }
    tags
}

/// What the edges of one physical curve share. Marked curves come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum CurveKey {
    Marker(i32),
    /// The tags of the surfaces on both sides, the lesser first.
    Between([u32; 2]),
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

    // The tag of the triangle on the left of each constrained edge, in both directions.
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
    let mut markers = Vec::new();
    for (at, &[a, b]) in edges.iter().enumerate() {
        let left = on_left[&[a, b]];
        let right = on_left[&[b, a]];
        if left == NONE && right == NONE {
            continue;
        }

        lines.push(if left <= right { [a, b] } else { [b, a] });
        match mesh.edge_markers.map_or(0, |markers| markers[at]) {
            0 => keys.push(CurveKey::Between([left.min(right), left.max(right)])),
            marker => {
                keys.push(CurveKey::Marker(marker));
                markers.push(f64::from(marker));
            }
        }
    }

    // A marker is its own tag where it can be. The other curves get the tags after those.
    let marker_tags = tags_for(&markers);
    let mut last = marker_tags.values().copied().max().unwrap_or(0);
    let name_of = |tag: u32| {
        surfaces
            .binary_search_by_key(&tag, |group| group.key)
            .map_or(OUTSIDE, |at| &surfaces[at].name)
    };

    let mut groups = Vec::new();
    for (curve, members) in places_by_key(&keys) {
        let (key, name) = match curve {
            CurveKey::Marker(marker) => {
                let tag = marker_tags[&f64::from(marker).to_bits()];
                (tag, format!("marker_{marker}"))
            }
            CurveKey::Between(sides) => {
                last += 1;
                (last, sides.map(name_of).join("_to_"))
            }
        };
        let name = names.take(&name);
        groups.push(Group { key, name, members });
    }
    (lines, groups)
}
