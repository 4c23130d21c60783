//! NumPy's `.npy` arrays. The crate `npyz` does not serve, since it has no long floats.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::PointFile;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits;
use crate::bytes::array::Scalar;
use crate::data::cloud::Visit;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// An array of one or two dimensions, still as bytes.
pub(crate) struct Npy<'a> {
    pub(crate) shape: Vec<u64>,
    scalar: Scalar,
    by_columns: bool,
    bytes: &'a [u8],
}

/// What the start of a file says of its array.
pub(crate) struct Header {
    pub(crate) shape: Vec<u64>,
    pub(crate) scalar: Scalar,
    /// Whether the first axis changes fastest, as in Fortran.
    pub(crate) by_columns: bool,
    /// The bytes before the numbers.
    pub(crate) length: usize,
}

impl Header {
    /// The header of an array of labels, which may also be Booleans.
    pub(crate) fn of_labels(head: &[u8]) -> Result<Self> {
        Self::parse(head, |value| match value.get(1..4) {
            Some("|b1") => Ok(Scalar::little_endian('u', 1)),
            _ => scalar(value),
        })
    }

    /// The header that starts `file`. `scalar` reads the value of its key `descr`.
    fn parse(file: &[u8], scalar: fn(&str) -> Result<Scalar>) -> Result<Self> {
        let (header, data) = split(file).ok_or("not a NumPy array, or its header is cut short")?;
        let scalar = scalar(entry(header, "descr").unwrap_or_default())?;
        let order = entry(header, "fortran_order").unwrap_or_default();
        let by_columns = order.starts_with("True");
        let has_order = by_columns || order.starts_with("False");
        let shape = match entry(header, "shape") {
            Some(value) if has_order => shape(value),
            _ => None,
        };

        let Some(shape) = shape else {
            refuse!("the header does not give the array's shape and order");
        };
        Ok(Self {
            shape,
            scalar,
            by_columns,
            length: file.len() - data.len(),
        })
    }

    /// Where the numbers end, if a file of this `size` has them all.
    fn end_within(&self, size: u64) -> Result<u64> {
        let mut sides = self.shape.iter().copied();
        let bytes = sides.try_fold(self.scalar.size as u64, u64::checked_mul);
        match bytes.and_then(|bytes| bytes.checked_add(self.length as u64)) {
            Some(end) if end <= size => Ok(end),
            _ => refuse!(
                "the file is cut short: it does not hold an array of shape {:?}",
                self.shape
            ),
        }
    }
}

impl<'a> Npy<'a> {
    pub(crate) fn parse(file: &'a [u8]) -> Result<Self> {
        let header = Header::parse(file, scalar)?;
        let end = header.end_within(file.len() as u64)? as usize;
        refuse_second_array(&file[end..])?;
        Ok(Self::new(&header, &file[header.length..end]))
    }

    fn new(header: &Header, bytes: &'a [u8]) -> Self {
        Self {
            shape: header.shape.clone(),
            scalar: header.scalar,
            by_columns: header.by_columns,
            bytes,
        }
    }

    /// The length of a row.
    pub(crate) fn width(&self) -> Result<usize> {
        match self.shape[..] {
            [_, width] if (1..=limits::LINE as u64).contains(&width) => Ok(width as usize),
            _ => refuse!(
                "the array has the shape {:?}, not one row for each item",
                self.shape
            ),
        }
    }

    /// The numbers, row by row.
    pub(crate) fn reals(&self) -> Result<Vec<f64>> {
        self.scalar
            .reals(self.bytes)
            .map(|values| self.by_rows(values))
    }

    /// The indices, row by row.
    pub(crate) fn indices(&self) -> Result<Vec<u32>> {
        self.scalar
            .indices(self.bytes)
            .map(|values| self.by_rows(values))
    }

    pub(crate) fn markers(&self) -> Result<Vec<i32>> {
        self.scalar.markers(self.bytes)
    }

    /// `values`, which are in the order of the file, row by row.
    fn by_rows<T: Copy>(&self, values: Vec<T>) -> Vec<T> {
        match self.shape[..] {
            [rows, width] if self.by_columns => {
                let value = |at: u64| {
                    let row = at / width;
                    let column = at % width;
                    values[(column * rows + row) as usize]
                };
                (0..rows * width).map(value).collect()
            }
            _ => values,
        }
    }
}

/// Refuses a file whose first array is followed by `rest`, if that is another.
fn refuse_second_array(rest: &[u8]) -> Result<()> {
    if rest.starts_with(MAGIC) {
        refuse!("the file holds more than one array; join them, and save them as one");
    }
    Ok(())
}

/// The rows of the array in `file`, as points.
pub(crate) fn read_points(file: &[u8]) -> Result<PointFile> {
    let array = Npy::parse(file)?;
    Ok(PointFile {
        dimension: array.width()?,
        coordinates: array.reals()?,
        ..PointFile::default()
    })
}

/// Gives the rows of the array in `file`, which starts with `head`, to `visit` as points.
pub(crate) fn read_batches(head: &[u8], mut file: File, visit: Visit<'_>) -> Result<PointFile> {
    /// The rows in a batch.
    const BATCH: u64 = 1 << 14;

    let header = Header::parse(head, scalar)?;
    file.seek(SeekFrom::Start(header.end_within(file.metadata()?.len())?))?;
    let mut rest = Vec::new();
    (&file).take(MAGIC.len() as u64).read_to_end(&mut rest)?;
    refuse_second_array(&rest)?;

    let Header {
        scalar,
        by_columns,
        length,
        ..
    } = header;
    let whole = Npy::new(&header, &[]);
    let width = whole.width()?;
    let rows = whole.shape[0];

    // The visitor learns the dimension even of an array without rows.
    visit(width, &[])?;
    let mut bytes = Vec::new();
    for first in (0..rows).step_by(BATCH as usize) {
        let count = BATCH.min(rows - first);
        bytes.resize(count as usize * width * scalar.size, 0);
        // By rows a batch is one run of the file. By columns it is a run of each.
        let runs = if by_columns { width } else { 1 };
        let run_size = bytes.len() / runs;
        for (column, run) in (0..).zip(bytes.chunks_mut(run_size)) {
            let number = if by_columns {
                column * rows + first
            } else {
                first * width as u64
            };
            file.seek(SeekFrom::Start(length as u64 + number * scalar.size as u64))?;
            file.read_exact(run)?;
        }

        let batch = Npy {
            shape: vec![count, width as u64],
            bytes: &bytes,
            ..whole
        };
        let in_batch = |problem: Problem| problem.at(format!("in the rows from {first} on"));
        visit(width, &batch.reals().map_err(in_batch)?)?;
    }
    Ok(PointFile {
        dimension: width,
        ..PointFile::default()
    })
}

/// The string that `file` holds, if it is an array of one.
pub(crate) fn text(file: &[u8]) -> Option<String> {
    let (header, data) = split(file)?;
    let letter = match entry(header, "descr")?.get(1..3)? {
        "<U" => u32::from_le_bytes,
        ">U" => u32::from_be_bytes,
        _ => return None,
    };
    data.as_chunks()
        .0
        .iter()
        .map(|&word| char::from_u32(letter(word)))
        .collect()
}

/// The rows that the header at the start of a file declares.
pub(crate) fn declared_rows(head: &[u8]) -> Option<u64> {
    declared_shape(head)?.first().copied()
}

pub(crate) fn declared_shape(head: &[u8]) -> Option<Vec<u64>> {
    let (header, _) = split(head)?;
    shape(entry(header, "shape")?)
}

/// The header, which is a dictionary in Python's notation, and what follows it.
fn split(file: &[u8]) -> Option<(&str, &[u8])> {
    // After the version comes the header's length: in two bytes in version 1, and later in four.
    let (length, rest) = match *file.strip_prefix(MAGIC)? {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((header.utf8_chunks().next()?.valid(), data))
}

/// The header from the value of `key` onwards.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(key)?;
    let rest = rest.strip_prefix(['\'', '"'])?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

/// The type that the `value` of the key `descr` starts with, such as `'<f8'`.
fn scalar(value: &str) -> Result<Scalar> {
    if value.starts_with('[') {
        refuse!("the array has named fields, not plain numbers; stack them as columns");
    }
    let name = value.split(['\'', '"']).nth(1).unwrap_or_default();
    let mut letters = name.trim_start_matches(['<', '>', '|', '=']).chars();
    match (letters.next(), letters.as_str().parse()) {
        (Some(kind @ ('f' | 'i' | 'u')), Ok(size @ 1..=16)) => Ok(Scalar {
            kind,
            size,
            big_endian: name.starts_with('>'),
        }),
        _ => refuse!("the array has the type {name:?}, which is neither real nor integer"),
    }
}

/// The tuple that `value` starts with. Python 2 ends a long integer with `L`.
fn shape(value: &str) -> Option<Vec<u64>> {
    let (sides, _) = value.strip_prefix('(')?.split_once(')')?;
    let parse = |side: &str| side.trim().trim_end_matches('L').parse().ok();
    sides.trim_end().split_terminator(',').map(parse).collect()
}

/// Writes the header of an array of `scalar`, such as `f8`, in this machine's byte order.
pub(crate) fn write_header(out: &mut dyn Write, scalar: &str, shape: &[u64]) -> io::Result<()> {
    let order = if cfg!(target_endian = "big") {
        '>'
    } else {
        '<'
    };
    write_any_header(out, &format!("{order}{scalar}"), "False", shape)
}

/// Writes a header with these values of its keys.
pub(crate) fn write_any_header(
    out: &mut dyn Write,
    descr: &str,
    fortran_order: &str,
    shape: &[u64],
) -> io::Result<()> {
    let shape: String = shape.iter().map(|side| format!("{side},")).collect();
    let text =
        format!("{{'descr': '{descr}', 'fortran_order': {fortran_order}, 'shape': ({shape})}}");
    // Version 1.0, and 118 bytes of text, so that the data starts on a multiple of 64.
    out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(out, "{text:117}")
}
