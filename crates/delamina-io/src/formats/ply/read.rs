//! Reading the vertices and triangles of a PLY file. Other elements and properties are passed over.

use super::header::{Element, Header, Property};
use crate::MeshFile;
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::array::Scalar;
use crate::bytes::text;
use crate::data::mesh_file::Wanted;
use crate::formats::common::surface::{check_corners, surface};

/// How many of the element `name` the header at the start of a file declares.
pub(crate) fn declared(head: &[u8], name: &str) -> Option<u64> {
    let (header, _) = Header::parse(head).ok()?;
    header
        .elements
        .iter()
        .find(|element| element.name == name)
        .map(|element| element.count)
}

pub(crate) fn read(file: &[u8], wanted: Wanted) -> Result<MeshFile> {
    // Only text starts with a byte-order mark.
    let file = if file.starts_with(b"ply") {
        file.into()
    } else {
        text::narrow(file)
    };

    let (header, rest) = Header::parse(&file)?;
    let mut data = Data {
        rest,
        is_text: header.is_text,
    };

    let mut found = Found::default();
    for element in &header.elements {
        match element.name.as_str() {
            "vertex" => limits::check_points(element.count)?,
            "face" => limits::check_cells(element.count)?,
            _ => {}
        }

        let roles = roles(element, wanted)?;
        // Items without properties take no bytes, however many are declared.
        if roles.is_empty() {
            continue;
        }
        for i in 0..element.count {
            let item = found.add(&mut data, &element.properties, &roles);
            item.map_err(|problem| problem.at(format!("{} {i}", element.name)))?;
        }
    }

    if !data.rest.trim_ascii().is_empty() {
        refuse!("there is more data than the header declares");
    }
    if !header
        .elements
        .iter()
        .any(|element| element.name == "vertex")
    {
        refuse!("it has no element `vertex`");
    }
    surface(found.coordinates, found.cells)
}

/// What a property means to the reader.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Axis(usize),
    Corners,
    Other,
}

/// The role of each property of `element`. Checks that those which are needed are there once.
fn roles(element: &Element, wanted: Wanted) -> Result<Vec<Role>> {
    if wanted == Wanted::Points && element.name != "vertex" {
        return Ok(vec![Role::Other; element.properties.len()]);
    }
    let role = |property: &Property| match (&*element.name, &*property.name, property.length) {
        ("vertex", "x", None) => Role::Axis(0),
        ("vertex", "y", None) => Role::Axis(1),
        ("vertex", "z", None) => Role::Axis(2),
        ("face", "vertex_indices" | "vertex_index", Some(_)) => Role::Corners,
        _ => Role::Other,
    };

    let roles: Vec<_> = element.properties.iter().map(role).collect();
    let has = |wanted| roles.iter().filter(|&&role| role == wanted).count() == 1;
    match element.name.as_str() {
        "vertex" if !(0..3).map(Role::Axis).all(has) => {
            refuse!("the vertices do not have x, y and z")
        }
        "face" if !has(Role::Corners) => refuse!("the faces do not have the list vertex_indices"),
        "tristrips" => refuse!("strips of triangles are not supported"),
        _ => Ok(roles),
    }
}

/// The vertices and the triangles so far.
#[derive(Default)]
struct Found {
    coordinates: Vec<f64>,
    cells: Vec<u32>,
}

impl Found {
    /// Reads one item of an element.
    fn add(&mut self, data: &mut Data<'_>, properties: &[Property], roles: &[Role]) -> Result<()> {
        let mut point = None;
        for (property, &role) in properties.iter().zip(roles) {
            let length = match property.length {
                Some(scalar) => data.index(scalar)?,
                None => 1,
            };

            if role == Role::Corners {
                check_corners(length as usize)?;
            }
            for _ in 0..length {
                match role {
                    Role::Axis(axis) => {
                        point.get_or_insert([0.0; 3])[axis] = data.number(property.scalar)?
                    }
                    Role::Corners => self.cells.push(data.index(property.scalar)?),
                    Role::Other => data.number(property.scalar).map(drop)?,
                }
            }
        }
        if let Some(point) = point {
            self.coordinates.extend(point);
        }
        Ok(())
    }
}

/// The numbers that are yet to be read.
struct Data<'a> {
    rest: &'a [u8],
    is_text: bool,
}

impl Data<'_> {
    fn number(&mut self, scalar: Scalar) -> Result<f64> {
        const SHORT: &str = "the file is cut short";

        if !self.is_text {
            let bytes = self.rest.split_off(..scalar.size).ok_or(SHORT)?;
            return Ok(scalar.reals(bytes)?[0]);
        }

        self.rest = self.rest.trim_ascii_start();
        let length = self
            .rest
            .iter()
            .take_while(|byte| !byte.is_ascii_whitespace())
            .count();
        let bytes = self.rest.split_off(..length.max(1)).ok_or(SHORT)?;
        let word = String::from_utf8_lossy(bytes);
        let is_single = (scalar.kind, scalar.size) == ('f', 4);
        let number = if is_single {
            word.parse::<f32>().map(f64::from)
        } else {
            word.parse()
        };
        number.or_else(|_| refuse!("{word:?} is not a number"))
    }

    fn index(&mut self, scalar: Scalar) -> Result<u32> {
        match self.number(scalar)? {
            number if f64::from(number as u32) == number => Ok(number as u32),
            number => refuse!("{number} is not an index or a length"),
        }
    }
}
