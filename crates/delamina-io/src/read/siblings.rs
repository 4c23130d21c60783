//! Which other files are read with a file, so that no output overwrites one of them.

use std::path::{Path, PathBuf};

use crate::base::error::{Result, if_built};
use crate::base::paths;
use crate::bytes::input::sibling_paths;
#[cfg(feature = "nrrd")]
use crate::formats::nrrd;
use crate::formats::triangle;

/// The other files that exist and may be read with the one at `path`.
pub fn read_with(path: &Path) -> Vec<PathBuf> {
    let extensions: &[&str] = match paths::extension(path).as_str() {
        "shp" => &["shx", "dbf", "cpg", "prj"],
        "nhdr" => return Vec::from_iter(detached_data(path)),
        "ele" => &["node", "neigh"],
        "poly" if triangle::lists_no_vertices(path) => &["node"],
        "csv" | "tsv" | "txt" | "wkt" | "ewkt" => &["prj"],
        _ => &[],
    };

    let existing = |extension: &&str| {
        let mut candidates = sibling_paths(path, extension).into_iter();
        candidates.find(|path| path.exists())
    };
    extensions.iter().filter_map(existing).collect()
}

/// The file that holds the voxels of the detached NRRD header at `path`.
fn detached_data(path: &Path) -> Option<PathBuf> {
    let found: Result<PathBuf> = if_built!("nrrd", nrrd::detached_data(path));
    found.ok()
}
