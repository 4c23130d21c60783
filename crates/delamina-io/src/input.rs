//! Where the bytes of a file come from: a path, standard input, or memory.

use std::borrow::Cow;
use std::io::{self, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::error::{Problem, Result, refuse};
use crate::labels::stream::Stream;
use crate::{
    Error, LabelFile, MeshFile, PointFile, Selection, ShapeFile, contours, declared, labels,
    mesh_file, points, shapes,
};

/// A file that is already in memory. Reading it touches no disk.
///
/// ```
/// use delamina_io::InMemory;
///
/// let file = InMemory::new("plot.poly", b"0 2 0 0\n1\n1 1 2\n").beside("node", b"2\n1 0 0\n2 4 3\n");
/// assert_eq!(file.read_shapes(&Default::default())?.coordinates, [0.0, 0.0, 4.0, 3.0]);
/// # Ok::<(), delamina_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct InMemory<'a> {
    name: PathBuf,
    bytes: &'a [u8],
    /// Each after its extension, in lower case.
    siblings: Vec<(String, &'a [u8])>,
}

impl<'a> InMemory<'a> {
    /// The `bytes` of a file. Its `name` chooses the format and stands in errors, as a path would.
    pub fn new(name: impl Into<PathBuf>, bytes: &'a [u8]) -> Self {
        Self {
            name: name.into(),
            bytes,
            siblings: Vec::new(),
        }
    }

    /// Adds the file of the same stem with this `extension`, such as the `dbf` of a Shapefile.
    pub fn beside(mut self, extension: &str, bytes: &'a [u8]) -> Self {
        self.siblings
            .push((crate::format_name(&self.name, Some(extension)), bytes));
        self
    }

    /// As [`read_points`](crate::read_points).
    ///
    /// # Errors
    /// The bytes do not hold finite points.
    pub fn read_points(&self, selection: &Selection) -> std::result::Result<PointFile, Error> {
        points::read_from(Input::Memory(self), selection)
    }

    /// As [`read_shapes`](crate::read_shapes).
    ///
    /// # Errors
    /// The bytes are malformed.
    pub fn read_shapes(&self, selection: &Selection) -> std::result::Result<ShapeFile, Error> {
        shapes::read_from(Input::Memory(self), selection)
    }

    /// As [`read_structures`](crate::read_structures).
    ///
    /// # Errors
    /// The bytes hold no contours, or no structure of the selected name.
    pub fn read_structures(
        &self,
        selection: &Selection,
    ) -> std::result::Result<Vec<std::result::Result<PointFile, Error>>, Error> {
        contours::read_from(Input::Memory(self), selection)
    }

    /// As [`read_labels`](crate::read_labels).
    ///
    /// # Errors
    /// The bytes are no label map.
    #[doc(hidden)]
    pub fn read_labels(&self, selection: &Selection) -> std::result::Result<LabelFile, Error> {
        labels::read_from(Input::Memory(self), selection)
    }

    /// As [`read_mesh`](crate::read_mesh).
    ///
    /// # Errors
    /// The bytes are no such mesh.
    pub fn read_mesh(&self) -> std::result::Result<MeshFile, Error> {
        mesh_file::read_from(Input::Memory(self), None)
    }
}

/// A file that is to be read.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Path(&'a Path),
    Memory(&'a InMemory<'a>),
}

/// A file that is read with another.
pub(crate) struct Sibling<'a> {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Cow<'a, [u8]>,
}

impl Sibling<'_> {
    /// `problem`, said to be in this file.
    pub(crate) fn blame(&self, problem: Problem) -> Problem {
        problem.at(self.path.display())
    }
}

impl<'a> Input<'a> {
    pub(crate) fn name(self) -> &'a Path {
        match self {
            Self::Path(path) => path,
            Self::Memory(file) => &file.name,
        }
    }

    pub(crate) fn load(self) -> Result<Cow<'a, [u8]>> {
        let bytes: Cow<'_, [u8]> = match self {
            Self::Memory(file) => {
                check_head(&file.bytes[..file.bytes.len().min(declared::HEAD as usize)])?;
                file.bytes.into()
            }
            Self::Path(_) => read_checked(self.stream()?)?.into(),
        };
        refuse_unreadable(&bytes)?;
        Ok(bytes)
    }

    /// The bytes as they come, for a reader that does not hold them all.
    pub(crate) fn stream(self) -> Result<Stream<'a>> {
        match self {
            Self::Memory(file) => Ok(Box::new(file.bytes)),
            Self::Path(path) if crate::is_standard(path) => Ok(Box::new(io::stdin().lock())),
            Self::Path(path) if path.is_dir() => Err(Problem::system(
                ErrorKind::IsADirectory,
                "this is a folder; name a file in it",
            )),
            Self::Path(path) => Ok(Box::new(BufReader::with_capacity(
                1 << 16,
                std::fs::File::open(path)?,
            ))),
        }
    }

    /// The file of the same stem with this extension, if there is one.
    pub(crate) fn sibling(self, extension: &str) -> Result<Option<Sibling<'a>>> {
        if let Self::Memory(file) = self {
            let found = file.siblings.iter().find(|(own, _)| own == extension);
            let path = file.name.with_extension(extension);
            return Ok(found.map(|&(_, bytes)| Sibling {
                path,
                bytes: bytes.into(),
            }));
        }
        for path in siblings(self.name(), extension) {
            match std::fs::read(&path) {
                Ok(bytes) => {
                    return Ok(Some(Sibling {
                        path,
                        bytes: bytes.into(),
                    }));
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(Problem::from(error).at(path.display())),
            }
        }
        Ok(None)
    }
}

/// The other files that exist and may be read with the one at `path`.
pub fn read_with(path: &Path) -> Vec<PathBuf> {
    let extensions: &[&str] = match crate::extension(path).as_str() {
        "shp" => &["shx", "dbf", "cpg", "prj"],
        "nhdr" => return Vec::from_iter(labels::detached_data(path)),
        "ele" => &["node", "neigh"],
        "poly" if shapes::triangle::lists_no_vertices(path) => &["node"],
        "csv" | "tsv" | "txt" | "wkt" | "ewkt" => &["prj"],
        _ => &[],
    };
    extensions
        .iter()
        .filter_map(|extension| siblings(path, extension).find(|path| path.exists()))
        .collect()
}

/// `path` with `extension` in lower case, in upper case, and with a capital. Standard input has no
/// siblings.
fn siblings(path: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    let cases = [0, extension.len(), 1]
        .map(|upper| extension[..upper].to_uppercase() + &extension[upper..]);
    cases
        .into_iter()
        .filter(|_| !crate::is_standard(path))
        .map(|extension| path.with_extension(extension))
}

/// Refuses a file that starts with `head` and has no contents of its own.
pub(crate) fn refuse_placeholder(head: &[u8]) -> Result<()> {
    if head.is_empty() {
        refuse!("the file is empty");
    }
    if head.starts_with(b"version https://git-lfs") {
        refuse!("this is a Git LFS pointer, not the file that it stands for");
    }
    Ok(())
}

/// Refuses a file that starts with `head`, if it is a placeholder or is compressed.
pub(crate) fn refuse_unreadable(head: &[u8]) -> Result<()> {
    refuse_placeholder(head)?;
    match head {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            refuse!("this file is compressed; unpack it, or pipe it in and name the input -")
        }
        _ => Ok(()),
    }
}

/// Refuses a file that should not be loaded, by its first bytes.
fn check_head(head: &[u8]) -> Result<()> {
    labels::refuse_by_contents(head)?;
    declared::check(head)
}

/// All the bytes of `input`, unless the first of them declare a size beyond a limit.
fn read_checked(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input
        .by_ref()
        .take(declared::HEAD)
        .read_to_end(&mut bytes)?;
    check_head(&bytes)?;
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_past_a_limit_is_refused_before_the_body_is_read() {
        let array = format!(
            "{:117}\n",
            "{'descr': '<f8', 'fortran_order': False, 'shape': (300000000, 3)}"
        );
        let mut lidar = vec![0; 227];
        lidar[..4].copy_from_slice(b"LASF");
        lidar[24..26].copy_from_slice(&[1, 2]);
        lidar[107..111].copy_from_slice(&300_000_000u32.to_le_bytes());
        let headers = [
            [b"\x93NUMPY\x01\x00\x76\x00", array.as_bytes()].concat(),
            #[cfg(feature = "las")]
            lidar,
            b"ply\nformat ascii 1.0\nelement vertex 300000000\nend_header\n".to_vec(),
            br#"<VTKFile><PolyData><Piece NumberOfPoints="300000000">"#.to_vec(),
        ];
        for header in headers {
            let mut body = io::repeat(b' ').take(1 << 20);
            assert!(read_checked(header.as_slice().chain(&mut body)).is_err());
            assert!((1 << 20) - body.limit() <= declared::HEAD);
        }
    }
}
