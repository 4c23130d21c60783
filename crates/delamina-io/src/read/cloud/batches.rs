//! Reading the points of a file a batch at a time, so that it need not fit in memory.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use crate::base::error::{Result, if_built, refuse};
use crate::bytes::input::Input;
use crate::bytes::stream::HEAD;
use crate::bytes::text;
use crate::data::cloud::Visit;
use crate::data::source::Source;
#[cfg(feature = "las")]
use crate::formats::las;
use crate::formats::numpy::npy;
use crate::formats::table;
use crate::read::format::Format;
use crate::read::load::refuse_unreadable;
use crate::read::{format, label_format, points};
use crate::{PointFile, Selection};

/// A file that is read whole takes up to this many times its size in memory.
const MEMORY_PER_BYTE: u64 = 8;

/// Gives the points of `file`, which is called `path`, to `visit`. Returns all else that it says.
/// The points are not checked to be finite.
///
/// LAS, LAZ, `.npy` and plain tables go by batches. Any other file is read whole, if it is small
/// beside `memory`.
pub(super) fn read(
    path: &Path,
    mut file: File,
    selection: &Selection,
    memory: u64,
    visit: Visit<'_>,
) -> Result<PointFile> {
    let mut head = Vec::new();
    file.by_ref().take(HEAD).read_to_end(&mut head)?;
    file.rewind()?;
    refuse_unreadable(&head)?;
    label_format::refuse_by_contents(&head)?;

    let load_head = || Ok(head.as_slice().into());
    let (source, format) = format::open_with(Input::Path(path), selection, load_head)?;
    match format {
        Format::Las => {
            let file = BufReader::with_capacity(1 << 16, file);
            return if_built!("las", las::read_batches(file, &selection.classes, visit));
        }
        Format::Npy => return npy::read_batches(&head, file, visit),
        Format::Table if is_plain(&source) => return table::read_batches(&source, file, visit),
        _ => {}
    }

    if file.metadata()?.len() > memory / MEMORY_PER_BYTE {
        refuse!(
            "it would be read whole, and is too large for that; raise --memory, or save it as \
             .las, .laz, .npy or a table in UTF-8"
        );
    }

    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    let source = Source {
        bytes: bytes.into(),
        ..source
    };
    let whole = points::read(&source, format)?;
    visit(whole.dimension, &whole.coordinates)?;
    Ok(whole)
}

/// Whether the table that starts with the bytes of `source` has a point on each line, and can be
/// cut at the byte that ends one.
fn is_plain(source: &Source<'_>) -> bool {
    // UTF-16 and UTF-32 have to be converted, and so come back as a copy.
    let is_wide = matches!(text::narrow(&source.bytes), std::borrow::Cow::Owned(_));
    let has_shapes = table::Geometries::find(source).is_some_and(|table| !table.names_coordinates);
    !is_wide && !has_shapes && source.selection.structure.is_none()
}
