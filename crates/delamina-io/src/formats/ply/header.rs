//! The header of a PLY file, which declares its elements and their properties.

use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;
use crate::bytes::array::Scalar;

#[derive(Default)]
pub(super) struct Header {
    pub(super) is_text: bool,
    big_endian: bool,
    pub(super) elements: Vec<Element>,
}

/// A kind of item, such as `vertex` or `face`. The file has `count` of them in a row.
pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
}

/// One number, or one list of numbers, of each item of an element.
pub(super) struct Property {
    pub(super) name: String,
    /// The type of the length, if this is a list.
    pub(super) length: Option<Scalar>,
    pub(super) scalar: Scalar,
}

impl Header {
    /// The header, and the data after it.
    pub(super) fn parse(file: &[u8]) -> Result<(Self, &[u8])> {
        let mut header = Self::default();
        let mut end = 0;
        // Binary data may start with any byte, so only the first line can tell how lines end.
        let line_end = if file.starts_with(b"ply\r") && file.get(4) != Some(&b'\n') {
            b'\r'
        } else {
            b'\n'
        };

        for (number, line) in (1usize..).zip(file.split_inclusive(|&byte| byte == line_end)) {
            let in_line = |problem: Problem| problem.at(format!("line {number}"));
            end += line.len();
            limits::check_line(line.len()).map_err(in_line)?;

            let line = String::from_utf8_lossy(line);
            let words: Vec<_> = line.split_whitespace().collect();
            match words[..] {
                ["ply"] if number == 1 => {}
                ["ply"] => break,
                _ if number == 1 => break,
                ["end_header"] => return Ok((header, &file[end..])),
                _ => header.add(&words).map_err(in_line)?,
            }
        }
        refuse!("this is not a PLY file with a whole header")
    }

    fn add(&mut self, words: &[&str]) -> Result<()> {
        let (length, scalar, name) = match *words {
            ["property", "list", length, scalar, name] => {
                (Some(self.scalar(length)?), scalar, name)
            }
            ["property", scalar, name] => (None, scalar, name),
            _ => return self.add_other(words),
        };

        let property = Property {
            name: name.to_owned(),
            length,
            scalar: self.scalar(scalar)?,
        };
        self.elements
            .last_mut()
            .ok_or("a property comes before any element")?
            .properties
            .push(property);
        Ok(())
    }

    fn add_other(&mut self, words: &[&str]) -> Result<()> {
        match *words {
            [] | ["comment" | "obj_info", ..] | ["format", "binary_little_endian", _] => {}
            ["format", "binary_big_endian", _] => self.big_endian = true,
            ["format", "ascii", _] => self.is_text = true,
            ["element", name, count] => {
                self.elements.push(Element {
                    name: name.to_owned(),
                    count: count.parse()?,
                    properties: Vec::new(),
                });
            }
            _ => refuse!("this is not a line of a PLY header"),
        }
        Ok(())
    }

    fn scalar(&self, name: &str) -> Result<Scalar> {
        let (kind, size) = match name {
            "char" | "int8" => ('i', 1),
            "uchar" | "uint8" => ('u', 1),
            "short" | "int16" => ('i', 2),
            "ushort" | "uint16" => ('u', 2),
            "int" | "int32" => ('i', 4),
            "uint" | "uint32" => ('u', 4),
            "float" | "float32" => ('f', 4),
            "double" | "float64" => ('f', 8),
            _ => refuse!("{name:?} is not a type of PLY"),
        };
        Ok(Scalar {
            kind,
            size,
            big_endian: self.big_endian,
        })
    }
}
