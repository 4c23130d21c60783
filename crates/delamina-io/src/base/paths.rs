//! What a path says: its extension, its folder, and whether it is standard input or output.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The extension of `path`, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The extension that chooses the format of `path`: `chosen`, or else its own.
pub(crate) fn format_name(path: &Path, chosen: Option<&str>) -> String {
    match chosen {
        Some(name) => name.trim_start_matches('.').to_lowercase(),
        None => extension(path),
    }
}

/// Whether `path` stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The extensions that have two parts.
const DOUBLE_EXTENSIONS: [&str; 3] = [".nii.gz", ".seg.nrrd", ".seg.nhdr"];

/// The name of the file at `path`, cut into its stem and its whole extension.
///
/// ```
/// let (stem, extension) = delamina_io::split_name("scans/liver.v2.nii.gz".as_ref());
/// assert_eq!((&*stem, &*extension), ("liver.v2", ".nii.gz"));
/// ```
pub fn split_name(path: &Path) -> (String, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let lower = name.to_ascii_lowercase();
    let double = DOUBLE_EXTENSIONS
        .iter()
        .find_map(|extension| lower.strip_suffix(extension))
        .map(str::len);

    // A dot at the start hides a file, and begins no extension.
    let dot = double.or(name.rfind('.')).filter(|&at| at > 0);
    let (stem, extension) = name.split_at(dot.unwrap_or(name.len()));
    (stem.to_owned(), extension.to_owned())
}

/// The `chosen` format, or else the whole extension of `path`, in lower case and without its first
/// dot.
pub(crate) fn whole_extension(path: &Path, chosen: Option<&str>) -> String {
    let (_, own) = split_name(path);
    format_name(path, Some(chosen.unwrap_or(&own)))
}

/// Where `path` leads, whether or not a file is there.
pub(crate) fn resolved(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

/// The folder that holds `target`.
pub(crate) fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(Path::new("."))
}
