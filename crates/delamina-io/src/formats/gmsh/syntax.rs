//! The codes of Gmsh's format, and how it spells names and bounding boxes.

use crate::base::names;

/// The most bytes in a physical name, and those of them that are kept for a number that tells two
/// apart.
pub(super) const LONGEST_NAME: usize = 127;

pub(super) const NUMBER: usize = 8;

/// The types of a block.
pub(super) const NODES: u8 = 0;

pub(super) const LINES: u8 = 1;

pub(super) const TRIANGLES: u8 = 2;

pub(super) const TETRAHEDRA: u8 = 4;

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
