//! Reading a file that is already in memory.

use std::path::PathBuf;

use super::{labels, mesh, points, shapes, structures};
use crate::base::paths;
use crate::bytes::input::{Input, MemoryFile};
use crate::{Error, LabelFile, MeshFile, PointFile, Selection, ShapeFile};

/// A file that is already in memory. Reading it touches no disk.
///
/// ```
/// use delamina_io::InMemory;
///
/// let nodes = b"2\n1 0 0\n2 4 3\n";
/// let file = InMemory::new("plot.poly", b"0 2 0 0\n1\n1 1 2\n").beside("node", nodes);
/// assert_eq!(file.read_shapes(&Default::default())?.coordinates, [0.0, 0.0, 4.0, 3.0]);
/// # Ok::<(), delamina_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct InMemory<'a> {
    name: PathBuf,
    bytes: &'a [u8],
    /// The extension, in lower case, and the bytes of each file beside it.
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
            .push((paths::format_name(&self.name, Some(extension)), bytes));
        self
    }

    /// As [`read_points`](crate::read_points).
    ///
    /// # Errors
    /// The bytes do not hold finite points.
    pub fn read_points(&self, selection: &Selection) -> std::result::Result<PointFile, Error> {
        points::read_from(self.input(), selection)
    }

    /// As [`read_shapes`](crate::read_shapes).
    ///
    /// # Errors
    /// The bytes are malformed.
    pub fn read_shapes(&self, selection: &Selection) -> std::result::Result<ShapeFile, Error> {
        shapes::read_from(self.input(), selection)
    }

    /// As [`read_structures`](crate::read_structures).
    ///
    /// # Errors
    /// The bytes hold no contours, or no structure of the selected name.
    pub fn read_structures(
        &self,
        selection: &Selection,
    ) -> std::result::Result<Vec<std::result::Result<PointFile, Error>>, Error> {
        structures::read_from(self.input(), selection)
    }

    /// As [`read_labels`](crate::read_labels).
    ///
    /// # Errors
    /// The bytes are no label map.
    #[doc(hidden)]
    pub fn read_labels(&self, selection: &Selection) -> std::result::Result<LabelFile, Error> {
        labels::read_from(self.input(), selection)
    }

    /// As [`read_mesh`](crate::read_mesh).
    ///
    /// # Errors
    /// The bytes are no such mesh.
    pub fn read_mesh(&self) -> std::result::Result<MeshFile, Error> {
        mesh::read_from(self.input(), None)
    }

    fn input(&self) -> Input<'_> {
        Input::Memory(MemoryFile {
            name: &self.name,
            bytes: self.bytes,
            siblings: &self.siblings,
        })
    }
}
