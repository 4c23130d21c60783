//! NumPy's `.npy` arrays.

use std::io::{self, Write};

use npyz::{DType, NpyHeader, Order};

use crate::array::Scalar;
use crate::error::{Problem, Result, refuse};

/// An array of one or two dimensions, still as bytes.
pub(crate) struct Npy<'a> {
    pub(crate) shape: Vec<u64>,
    scalar: Scalar,
    by_columns: bool,
    bytes: &'a [u8],
}

impl<'a> Npy<'a> {
    pub(crate) fn parse(mut file: &'a [u8]) -> Result<Self> {
        let header = NpyHeader::from_reader(&mut file)
            .map_err(|error| Problem::from(error).at("not a NumPy array"))?;
        let DType::Plain(name) = header.dtype() else {
            refuse!("the array has named fields, not plain numbers")
        };
        let (name, size) = (name.to_string(), name.size_field() as usize);
        let scalar =
            Scalar { kind: name.chars().nth(1).unwrap_or('?'), size, big_endian: name.starts_with('>') };
        let length = header.shape().iter().try_fold(size as u64, |length, &side| length.checked_mul(side));
        let Some(bytes) = length.and_then(|length| file.get(..usize::try_from(length).ok()?)) else {
            refuse!("the file is cut short: it does not hold an array of shape {:?}", header.shape());
        };
        Ok(Self {
            shape: header.shape().to_vec(),
            scalar,
            by_columns: header.order() == Order::Fortran,
            bytes,
        })
    }

    /// The length of a row.
    pub(crate) fn width(&self) -> Result<usize> {
        match self.shape[..] {
            [_, width] if width > 0 => Ok(width as usize),
            _ => refuse!("the array has the shape {:?}, not one row for each item", self.shape),
        }
    }

    /// The numbers, row by row.
    pub(crate) fn reals(&self) -> Result<Vec<f64>> {
        self.scalar.reals(self.bytes).map(|values| self.by_rows(values))
    }

    /// The indices, row by row.
    pub(crate) fn indices(&self) -> Result<Vec<u32>> {
        self.scalar.indices(self.bytes).map(|values| self.by_rows(values))
    }

    fn by_rows<T: Copy>(&self, values: Vec<T>) -> Vec<T> {
        match self.shape[..] {
            [rows, width] if self.by_columns => {
                (0..rows * width).map(|at| values[(at % width * rows + at / width) as usize]).collect()
            }
            _ => values,
        }
    }
}

/// Writes the header of an array of `scalar`, such as `f8`, in this machine's byte order.
pub(crate) fn write_header(out: &mut dyn Write, scalar: &str, shape: &[u64]) -> io::Result<()> {
    let order = if cfg!(target_endian = "big") { '>' } else { '<' };
    let shape: String = shape.iter().map(|side| format!("{side},")).collect();
    let text = format!("{{'descr': '{order}{scalar}', 'fortran_order': False, 'shape': ({shape})}}");
    // Version 1.0, and 118 bytes of text, so that the data starts on a multiple of 64.
    out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(out, "{text:117}")
}
