//! The codes of Gmsh's format, and how it spells names and bounding boxes.

use crate::base::names;

/// The most bytes in a physical name, and those of them that are kept for a number that tells two
/// apart.
pub(super) const LONGEST_NAME: usize = 127;

pub(super) const ROOM_FOR_NUMBER: usize = 8;

/// The types of a block.
pub(super) const NODES: u8 = 0;

pub(super) const LINES: u8 = 1;

pub(super) const TRIANGLES: u8 = 2;

pub(super) const TETRAHEDRA: u8 = 4;

/// `name` as it can stand in quotes, in at most `longest` bytes.
pub(super) fn physical_name(name: &str, longest: usize) -> String {
    let name = names::one_line(name).replace(['"', '\\'], "_");
    name[..name.floor_char_boundary(longest)].to_owned()
}

/// The least and the greatest corner of the box around `points`, as six numbers.
pub(super) fn bounds(mut points: impl Iterator<Item = [f64; 3]>) -> String {
    let mut low = points.next().unwrap_or_default();
    let mut high = low;
    for point in points {
        for axis in 0..3 {
            low[axis] = low[axis].min(point[axis]);
            high[axis] = high[axis].max(point[axis]);
        }
    }
    let numbers: Vec<_> = low.iter().chain(&high).map(|x| format!("{x:?}")).collect();
    numbers.join(" ")
}
