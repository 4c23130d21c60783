//! A folder as an input, which stands for the files of points in it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::base::error::{Result, refuse};
use crate::base::paths;

const EXTENSIONS: [&str; 4] = ["las", "laz", "npy", "xyz"];

/// `paths`, with each folder replaced by the `.las`, `.laz`, `.npy` and `.xyz` files in it, in the
/// order of their names.
///
/// # Errors
/// A folder cannot be read, or has no such file.
pub fn point_files(paths: &[PathBuf]) -> std::result::Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(files_in(path).map_err(|problem| problem.in_file(path))?);
        } else {
            files.push(path.clone());
        }
    }
    Ok(files)
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        // Among the hidden ones are the `._` files that macOS leaves beside each of its own.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let path = entry.path();
        if !is_hidden && !path.is_dir() && EXTENSIONS.contains(&paths::extension(&path).as_str()) {
            files.push(path);
        }
    }

    if files.is_empty() {
        refuse!("this is a folder without .las, .laz, .npy or .xyz files; name a file in it");
    }
    files.sort();
    Ok(files)
}
