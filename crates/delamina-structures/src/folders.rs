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
    /// Its stem, or with its folders too if another has that stem. No other file of the batch has
    /// the same.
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
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(fs::canonicalize(file).unwrap_or_else(|_| file.clone())));
        found.inputs = tags(&files)
            .into_iter()
            .zip(files)
            .map(|(tag, path)| Input { path, tag })
            .collect();
        found
    }

    fn search(&mut self, folder: &Path, selection: &Selection) -> Vec<PathBuf> {
        let is_shown = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let mut files = Vec::new();
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_shown)
        {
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
                    let problem = error
                        .io_error()
                        .map_or_else(|| error.to_string(), ToString::to_string);
                    self.errors
                        .push((path.clone(), Error::about(&path, problem)));
                }
            }
        }
        if files.is_empty() {
            self.errors.push((
                folder.to_owned(),
                Error::about(folder, "this folder has no files of contours"),
            ));
        }
        files
    }
}

/// The files of different patients often share a name, and are told apart by as few of their
/// folders as it takes.
fn tags(files: &[PathBuf]) -> Vec<String> {
    let names = |file: &PathBuf| {
        let folders = file.parent().into_iter().flat_map(Path::components);
        let folders = folders
            .filter(|folder| matches!(folder, Component::Normal(_)))
            .map(Component::as_os_str);
        // The end of a name such as RS.1.2.246 is no extension.
        let has_extension = file
            .extension()
            .is_some_and(|end| end.as_encoded_bytes().iter().any(u8::is_ascii_alphabetic));
        let (stem, extension) = split_name(file);
        let stem = if has_extension {
            stem
        } else {
            stem + &extension
        };
        folders
            .map(|name| name.to_string_lossy().into_owned())
            .chain([stem])
            .collect::<Vec<_>>()
    };
    let names: Vec<_> = files.iter().map(names).collect();
    let tag = |names: &[String], depth: usize| names[names.len().saturating_sub(depth)..].join("-");

    let mut tags: Vec<Option<String>> = vec![None; files.len()];
    for depth in 1..=names.iter().map(Vec::len).max().unwrap_or(0) {
        let mut counts: HashMap<String, usize> = HashMap::new();
        for names in &names {
            *counts.entry(tag(names, depth).to_lowercase()).or_default() += 1;
        }
        for (names, known) in names.iter().zip(&mut tags) {
            let tag = tag(names, depth);
            if known.is_none() && counts[&tag.to_lowercase()] == 1 {
                *known = Some(tag);
            }
        }
    }
    let mut stems = UniqueStems::default();
    tags.into_iter()
        .zip(&names)
        .map(|(known, names)| stems.of(&known.unwrap_or_else(|| tag(names, 1))))
        .collect()
}
