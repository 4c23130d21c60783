//! The voxels of an NRRD file: where they are, and how they are encoded.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Cursor};
use std::path::{Path, PathBuf};

use label_map::{Grid, Scan, Segment, whole};

use super::header::{Header, is_list};
use super::{NumberType, TYPES};
use crate::base::error::{Problem, Result, refuse};
use crate::base::{limits, paths};
use crate::bytes::array::Scalar;
use crate::bytes::input::Input;
use crate::bytes::stream::Stream;
use crate::bytes::{gzip, stream};
use crate::formats::common::voxels::{self, Coding};

/// The voxels that are yet to be read.
pub(super) struct Body<'a> {
    stream: Stream<'a>,
    scalar: Scalar,
    encoding: Encoding,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Raw,
    Gzip,
    Text,
}

impl Encoding {
    fn of(header: &Header) -> Result<Self> {
        match header.required("encoding")?.to_lowercase().as_str() {
            "raw" => Ok(Self::Raw),
            "gzip" | "gz" => Ok(Self::Gzip),
            "ascii" | "text" | "txt" => Ok(Self::Text),
            other => refuse!(
                "its voxels have the encoding {other:?}, which is not read; save them with gzip"
            ),
        }
    }
}

impl<'a> Body<'a> {
    /// Finds the first of so many `values`, which are in `rest` unless `header` names another file.
    pub(super) fn open(
        header: &Header,
        values: u64,
        rest: Stream<'a>,
        input: Input<'a>,
    ) -> Result<Self> {
        let encoding = Encoding::of(header)?;
        let scalar = scalar(header, encoding)?;
        let (mut stream, length) = match header.field("data file") {
            Some(name) => {
                let (stream, length) = detached(input, name)
                    .map_err(|problem| problem.at(format!("data file {name:?}")))?;
                (stream, Some(length))
            }
            None => (rest, None),
        };

        // Lines are skipped in the file, and bytes in what it expands to.
        let line_skip = header.numbers::<u64>("line skip")?;
        for _ in 0..line_skip.first().copied().unwrap_or(0) {
            if stream.skip_until(b'\n')? == 0 {
                refuse!("the file is cut short: it ends before its voxels start");
            }
        }

        if encoding == Encoding::Gzip {
            stream = gzip::unpacked(stream);
        }
        let skipped = match (header.numbers::<i64>("byte skip")?.first(), length) {
            (None, _) => 0,
            (Some(&count @ 0..), _) => count as u64,
            // The voxels are then the last bytes of the file.
            (Some(-1), Some(length)) if encoding == Encoding::Raw => {
                length.saturating_sub(values * scalar.size as u64)
            }
            _ => refuse!(
                "a negative `byte skip` is read only as -1, for raw voxels in a file of their own"
            ),
        };
        stream::skip(&mut stream, skipped)?;
        Ok(Self {
            stream,
            scalar,
            encoding,
        })
    }

    /// The segments of so many `layers` of `grid`, whose numbers for one voxel stand together.
    pub(super) fn read(&mut self, grid: &Grid, layers: usize) -> Result<Vec<Vec<Segment>>> {
        if self.encoding == Encoding::Text {
            return self.read_text(grid, layers);
        }
        let coding = Coding {
            scalar: self.scalar,
            scale: None,
        };
        voxels::read_interleaved(&mut self.stream, grid, coding, layers)
    }

    pub(super) fn finish(mut self) -> Result<()> {
        stream::finish(&mut self.stream)
    }

    fn read_text(&mut self, grid: &Grid, layers: usize) -> Result<Vec<Vec<Segment>>> {
        let [width, height, depth] = grid.size();
        let mut scans: Vec<_> = (0..layers).map(|_| Scan::new(grid)).collect();
        let mut rows = vec![Vec::new(); layers];
        let mut word = Vec::new();
        for row in 0..height * depth {
            for at in 0..width * layers {
                self.next_word(&mut word)?;
                if word.is_empty() {
                    refuse!(
                        "the file is cut short: its voxels end in slice {} of {depth}",
                        row / height + 1
                    );
                }
                rows[at % layers].push(label(&String::from_utf8_lossy(&word))?);
            }
            for (scan, labels) in scans.iter_mut().zip(&mut rows) {
                scan.row(labels, Ok)?;
                labels.clear();
            }
        }
        scans.into_iter().map(|scan| Ok(scan.finish()?)).collect()
    }

    /// Puts the next number into `word`, which is empty at the end of the file.
    fn next_word(&mut self, word: &mut Vec<u8>) -> Result<()> {
        word.clear();
        while let Some(&byte) = self.stream.fill_buf()?.first() {
            self.stream.consume(1);
            if !byte.is_ascii_whitespace() && byte != b',' {
                word.push(byte);
                limits::check_line(word.len()).map_err(|problem| problem.at("a voxel"))?;
            } else if !word.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

fn label(word: &str) -> Result<i64> {
    if let Ok(label) = word.parse() {
        return Ok(label);
    }
    let Ok(real) = word.parse() else {
        refuse!("the voxel {word:?} is not a number")
    };
    Ok(whole(real)?)
}

fn scalar(header: &Header, encoding: Encoding) -> Result<Scalar> {
    let name = header.required("type")?.to_lowercase();
    let is_named = |known: &&NumberType| known.names().any(|own| own == name);
    let Some(&NumberType { scalar, .. }) = TYPES.iter().find(is_named) else {
        refuse!("its voxels have the type {name:?}, which is neither real nor integer");
    };
    if scalar.size == 1 || encoding == Encoding::Text {
        return Ok(scalar);
    }

    let big_endian = match header.required("endian")?.to_lowercase().as_str() {
        "big" => true,
        "little" => false,
        other => refuse!("the field `endian` cannot have {other:?}"),
    };
    Ok(Scalar {
        big_endian,
        ..scalar
    })
}

/// The bytes of the data file of this `name`, and how many they are.
fn detached<'a>(input: Input<'a>, name: &str) -> Result<(Stream<'a>, u64)> {
    // Several files are given as a list, or as a pattern with its first number, its last and its
    // step.
    if is_list(name) || (name.contains('%') && name.split_whitespace().count() >= 4) {
        refuse!("voxels in several files are not read; save them as one .nrrd");
    }

    if let Input::Path(header) = input {
        let file = File::open(data_path(header, name)?)?;
        let length = file.metadata()?.len();
        return Ok((Box::new(BufReader::new(file)), length));
    }
    let Some(sibling) = input.sibling(&paths::extension(Path::new(name)))? else {
        refuse!("it was not given beside the header");
    };
    let length = sibling.bytes.len() as u64;
    Ok((Box::new(Cursor::new(sibling.bytes)), length))
}

/// Where the data file of this `name` is. It must be beside or below the `header`, since otherwise
/// a header could have any file read as voxels.
pub(super) fn data_path(header: &Path, name: &str) -> Result<PathBuf> {
    if paths::is_standard(header) {
        refuse!("standard input has no folder to look in; name the header as a file");
    }
    let folder = fs::canonicalize(paths::folder(&std::path::absolute(header)?))?;
    let path = fs::canonicalize(folder.join(name))?;
    if !path.starts_with(&folder) {
        refuse!("it is outside the folder of the header; move it beside the header");
    }
    if !path.is_file() {
        return Err(Problem::from("it is not an ordinary file"));
    }
    Ok(path)
}
