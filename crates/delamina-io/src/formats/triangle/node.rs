//! The list of vertices in a `.node` file, which also starts a `.poly` file.

use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::input::Input;
use crate::bytes::rows::{Row, Rows};
use crate::bytes::text;
use crate::data::places::Places;
use crate::data::source::Source;
use crate::{PointData, PointFile};

pub(crate) fn read_node(source: &Source<'_>) -> Result<PointFile> {
    let vertices = Vertices::of_node_file(&source.bytes)?;
    Ok(PointFile {
        dimension: vertices.dimension(),
        coordinates: vertices.coordinates(),
        is_planar: vertices.is_planar,
        point_data: vertices.data,
        places: Places::Lines(vertices.lines),
        ..PointFile::default()
    })
}

/// The marker in this word of `row`. As in Triangle, one that is left out is 0.
pub(super) fn marker(row: &Row<'_>, word: usize) -> Result<i32> {
    // NumPy writes a marker as it does the coordinates, so it is read as a real number.
    let value = if word < row.words.len() {
        row.real(word, "a marker")?
    } else {
        0.0
    };
    if f64::from(value as i32) != value {
        return Err(row.problem(format!(
            "the marker {value} is not a whole number of 32 bits"
        )));
    }
    Ok(value as i32)
}

/// A list of vertices as it was read.
#[derive(Default)]
pub(super) struct Vertices {
    /// x, y, and the third coordinate, the first attribute or NaN.
    pub(super) points: Vec<[f64; 3]>,
    /// Whether the file declares two dimensions.
    pub(super) is_planar: bool,
    has_heights: bool,
    has_markers: bool,
    pub(super) data: PointData,
    lines: Vec<u64>,
    /// The number of the first vertex.
    pub(super) first: u32,
}

impl Vertices {
    /// Those of the `.node` file beside `input`.
    pub(super) fn beside(input: Input<'_>) -> Result<Self> {
        let Some(node) = input.sibling("node")? else {
            let name = input.name().with_extension("node");
            refuse!(
                "there is no {} beside it",
                name.file_name().unwrap_or_default().display()
            );
        };
        Self::of_node_file(&node.bytes).map_err(|problem| node.blame(problem))
    }

    pub(super) fn dimension(&self) -> usize {
        if self.has_heights { 3 } else { 2 }
    }

    pub(super) fn coordinates(&self) -> Vec<f64> {
        self.points
            .iter()
            .flat_map(|point| &point[..self.dimension()])
            .copied()
            .collect()
    }

    fn of_node_file(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes);
        let mut rows = Rows::new(&text)?;
        let vertices = Self::read(&rows.expect("the number of vertices")?, &mut rows)?;
        rows.end()?;
        Ok(vertices)
    }

    /// Reads the vertices that `header` declares. It has their number, their dimension, and their
    /// numbers of attributes and of markers.
    pub(super) fn read(header: &Row<'_>, rows: &mut Rows<'_>) -> Result<Self> {
        let count = header.get(0, "a number of vertices")?;
        limits::check_points(count).map_err(|problem| header.problem(problem))?;
        let is_planar = match header.get_or(1, "a dimension", 2u32)? {
            2 => true,
            3 => false,
            other => return Err(header.problem(format!("the dimension is {other}, not 2 or 3"))),
        };

        let attributes = usize::from(header.get_or(2, "a number of attributes", 0u16)?);
        let mut vertices = Self {
            is_planar,
            has_heights: !is_planar || attributes > 0,
            has_markers: header.get_or(3, "a number of markers", 0u32)? > 0,
            ..Self::default()
        };

        // In the plane the first attribute is the height.
        vertices.data.width = attributes.saturating_sub(usize::from(is_planar));
        let last = format!("the last of its {count} vertices");
        for _ in 0..count {
            vertices.add(&rows.expect(&last)?)?;
        }
        Ok(vertices)
    }

    fn add(&mut self, row: &Row<'_>) -> Result<()> {
        let number: u32 = row.get(0, "the number of a vertex")?;

        // The first vertex says whether the file counts from 0 or from 1.
        if self.points.is_empty() {
            self.first = number.min(1);
        }
        let expected = self.first as usize + self.points.len();
        if number as usize != expected {
            return Err(row.problem(format!(
                "this is vertex {number}, where vertex {expected} should be"
            )));
        }

        let [x, y] = row.point(1)?;
        let z = if self.has_heights {
            row.real(3, "a height")?
        } else {
            f64::NAN
        };
        if z.is_infinite() {
            return Err(row.problem(format!("the coordinate {z} is not finite")));
        }

        let first_attribute = 1 + self.dimension();
        let after_attributes = first_attribute + self.data.width;
        for word in first_attribute..after_attributes {
            self.data.attributes.push(row.real(word, "an attribute")?);
        }
        if self.has_markers {
            self.data.markers.push(marker(row, after_attributes)?);
        }
        self.points.push([x, y, z]);
        self.lines.push(row.line);
        Ok(())
    }

    /// The index, from 0, of the vertex that this word of `row` names.
    pub(super) fn index(&self, row: &Row<'_>, word: usize) -> Result<u32> {
        let number: u32 = row.get(word, "the number of a vertex")?;
        let index = number
            .checked_sub(self.first)
            .filter(|&index| (index as usize) < self.points.len());
        index.ok_or_else(|| row.problem(format!("there is no vertex {number}")))
    }
}
