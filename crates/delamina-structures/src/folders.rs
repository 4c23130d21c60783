//! The files of contours that some paths name or hold.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use delamina_io::{Error, Selection, may_hold_contours, split_name};
use walkdir::{DirEntry, WalkDir};

use crate::UniqueStems;

/// One file of a batch.
pub struct Input {
    /// As it was given or found.
    pub path: PathBuf,
    /// Its stem, with its folders before it if another file has that stem. No other file of the
    /// batch has the same.
    pub tag: String,
}

/// The files of a batch.
#[derive(Default)]
pub struct Found {
    /// Each once, in the order of the paths, and by name within a folder.
    pub inputs: Vec<Input>,
    /// How many files in the folders hold no contours.
    pub passed_over: usize,
    /// The folders that could not be listed, or hold no contours.
    pub errors: Vec<(PathBuf, Error)>,
}

impl Found {
    /// Takes each file of `paths`, and searches each folder to any depth. Hidden files and folders
    /// are left out.
    pub fn among(paths: &[PathBuf], selection: &Selection) -> Self {
        let mut found = Self::default();
        let mut files = Vec::new();
        for path in paths {
            if path.is_dir() {
                files.extend(found.search(path, selection));
            } else {
                files.push(path.clone());
            }
        }

        // One file may be reached by several paths.
        let mut seen = HashSet::new();
        let mut distinct = Vec::new();
        for file in files {
            let canonical = fs::canonicalize(&file).unwrap_or_else(|_| file.clone());
            if seen.insert(canonical) {
                distinct.push(file);
            }
        }

        for (tag, path) in tags(&distinct).into_iter().zip(distinct) {
            found.inputs.push(Input { path, tag });
        }
        found
    }

    /// The files of contours in `folder`, at any depth.
    fn search(&mut self, folder: &Path, selection: &Selection) -> Vec<PathBuf> {
        let is_shown = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let mut files = Vec::new();
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_shown) {
            match entry {
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry) if may_hold_contours(entry.path(), selection) => {
                    files.push(entry.into_path())
                }
                Ok(_) => self.passed_over += 1,
                // What a link back to a folder above leads to has been searched already.
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    let problem = match error.io_error() {
                        Some(cause) => cause.to_string(),
                        None => error.to_string(),
                    };
                    let error = Error::about(&path, problem);
                    self.errors.push((path, error));
                }
            }
        }
        if files.is_empty() {
            let error = Error::about(folder, "this folder has no files of contours");
            self.errors.push((folder.to_owned(), error));
        }
        files
    }
}

/// A distinct tag for each of `files`.
///
/// The files of different patients often share a name, and are told apart by as few of their
/// folders as it takes.
fn tags(files: &[PathBuf]) -> Vec<String> {
    let paths: Vec<_> = files.iter().map(|file| folders_and_stem(file)).collect();
    // The last `depth` names of a path.
    let tag = |path: &[String], depth: usize| path[path.len().saturating_sub(depth)..].join("-");

    // Each file takes the first tag that no other has at the same depth, ignoring case.
    let mut unique_tags: Vec<Option<String>> = vec![None; files.len()];
    let deepest = paths.iter().map(Vec::len).max().unwrap_or(0);
    for depth in 1..=deepest {
        let mut counts: HashMap<String, usize> = HashMap::new();
        for path in &paths {
            *counts.entry(tag(path, depth).to_lowercase()).or_default() += 1;
        }
        for (path, unique) in paths.iter().zip(&mut unique_tags) {
            let tag = tag(path, depth);
            if unique.is_none() && counts[&tag.to_lowercase()] == 1 {
                *unique = Some(tag);
            }
        }
    }

    // Files that no folder tells apart keep their stems, and get numbers.
    let mut stems = UniqueStems::default();
    let mut tags = Vec::new();
    for (unique, path) in unique_tags.into_iter().zip(&paths) {
        let tag = unique.unwrap_or_else(|| tag(path, 1));
        tags.push(stems.of(&tag));
    }
    tags
}

/// The names of the folders that lead to `file`, and then its stem.
fn folders_and_stem(file: &Path) -> Vec<String> {
    let mut names = Vec::new();
    if let Some(parent) = file.parent() {
        for component in parent.components() {
            if let Component::Normal(name) = component {
                names.push(name.to_string_lossy().into_owned());
            }
        }
    }

    // The end of a name such as RS.1.2.246 is no extension.
    let has_extension = file
        .extension()
        .is_some_and(|end| end.as_encoded_bytes().iter().any(u8::is_ascii_alphabetic));
    let (stem, extension) = split_name(file);
    names.push(if has_extension {
        stem
    } else {
        stem + &extension
    });
    names
}
