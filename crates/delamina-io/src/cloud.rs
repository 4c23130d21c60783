//! The points of many files, gathered on disk.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::error::{Problem, Result, refuse, warnings_of};
use crate::input::Input;
use crate::{CommonCrs, Crs, Error, PointFile, ScratchFolder, Selection, Space, batches, declare_crs};

/// How many points [`Cloud::for_each_block`] gives at once.
const BLOCK: usize = 1 << 13;

/// The extensions of the files that a folder of points stands for.
const EXTENSIONS: [&str; 4] = ["las", "laz", "npy", "xyz"];

/// Points of two or three finite coordinates, numbered file after file, that need not fit in memory.
#[derive(Debug)]
pub struct Cloud {
    /// The coordinates of a point.
    pub dimension: usize,
    /// How many points there are.
    pub count: u64,
    /// The least x, y and z, and the greatest. Points in the plane are at 0.
    pub bounds: [[f64; 3]; 2],
    /// Whether all files declare that a third coordinate is only a height.
    pub is_planar: bool,
    /// The coordinate system.
    pub crs: Option<Crs>,
    /// The directions of the axes in a patient.
    pub space: Option<Space>,
    /// The columns of the first table that gave the coordinates.
    pub columns: Vec<String>,
    /// How many LiDAR points are marked as withheld. They are left out.
    pub withheld: usize,
    /// How many of the others are of each class, whether that was read or not.
    pub classes: BTreeMap<u8, usize>,
    /// What was left out or guessed.
    pub warnings: Vec<String>,
    /// Each file, after the index of its first point.
    files: Vec<(u64, PathBuf)>,
    coordinates: File,
}

/// How files become a [`Cloud`].
pub struct Gathering<'a> {
    /// What is read of each.
    pub selection: &'a Selection,
    /// The coordinate system, in the place of their own.
    pub crs: Option<&'a Crs>,
    /// Whether a line or a polygon is an error. If not, its vertices are points.
    pub refuses_shapes: bool,
    /// Where the points are kept.
    pub scratch: &'a ScratchFolder,
    /// The bytes that a reader may take.
    pub memory: u64,
    /// Is told the share of the files that have been read, many times a second.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Gathering<'_> {
    /// Reads all of `paths`.
    ///
    /// # Errors
    /// A file cannot be read, the files differ in their dimension or coordinate system, or the disk is full.
    pub fn read(&self, paths: &[PathBuf]) -> std::result::Result<Cloud, Error> {
        let mut cloud = Cloud {
            dimension: 0,
            count: 0,
            bounds: [[f64::MAX; 3], [f64::MIN; 3]],
            is_planar: true,
            crs: None,
            space: None,
            columns: Vec::new(),
            withheld: 0,
            classes: BTreeMap::new(),
            warnings: Vec::new(),
            files: Vec::new(),
            coordinates: self.scratch.file().map_err(|error| self.scratch.blame(error))?,
        };
        let mut common = CommonCrs::default();
        for (at, path) in paths.iter().enumerate() {
            let done = at as f64 / paths.len() as f64;
            let mut file = self.add(&mut cloud, path, paths.len() > 1, done)?;
            file.warnings.extend(self.crs.and_then(|crs| declare_crs(&mut file.crs, crs)));
            if !file.point_data.is_empty() {
                file.warnings.push("the markers and attributes of its points are left out".into());
            }
            common.add(&path.display().to_string(), file.crs.as_ref())?;
            cloud.take_in(file, path);
        }
        let (crs, doubts) = common.finish();
        cloud.crs = crs;
        cloud.warnings.extend(doubts);
        Ok(cloud)
    }

    /// Adds the points of one file to `cloud`, and returns the rest of it.
    fn add(
        &self,
        cloud: &mut Cloud,
        path: &Path,
        is_of_several: bool,
        done: f64,
    ) -> std::result::Result<PointFile, Error> {
        let selection =
            Selection { is_for_several: is_of_several, keeps_order: true, ..self.selection.clone() };
        let opened = self.open(path)?;
        cloud.files.push((cloud.count, path.to_owned()));
        // A full disk is not the fault of the input, so its error goes past the reader.
        let mut refusal = None;
        let mut visit = |dimension: usize, coordinates: &[f64]| {
            (self.progress)(done);
            cloud.admit(dimension, coordinates)?;
            refusal = cloud.coordinates.write_all(bytemuck::cast_slice(coordinates)).err();
            if refusal.is_some() { refuse!("the disk is full") } else { Ok(()) }
        };
        let read = batches::read(path, opened, &selection, self.memory, &mut visit);
        if let Some(error) = refusal {
            return Err(self.scratch.blame(error));
        }
        let file = read.map_err(|problem| problem.in_file(path))?;
        if self.refuses_shapes {
            file.check_has_no_edges(path)?;
        }
        Ok(file)
    }

    /// The file at `path`. Readers go back and forth, so a pipe is first copied.
    fn open(&self, path: &Path) -> std::result::Result<File, Error> {
        if !crate::is_standard(path) && path.is_file() {
            return File::open(path).map_err(|error| Problem::from(error).in_file(path));
        }
        let mut pipe = Input::Path(path).stream().map_err(|problem| problem.in_file(path))?;
        let mut copy = || {
            let mut file = self.scratch.file()?;
            io::copy(&mut pipe, &mut file)?;
            file.rewind()?;
            Ok(file)
        };
        copy().map_err(|error| self.scratch.blame(error))
    }
}

impl Cloud {
    /// Gives the index of the first point of each block, and the block's coordinates, to `visit`.
    ///
    /// # Errors
    /// The disk cannot be read, or `visit` fails.
    pub fn for_each_block<E: From<io::Error>>(
        &self,
        mut visit: impl FnMut(u64, &[f64]) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut file = &self.coordinates;
        file.rewind()?;
        let mut block = Vec::new();
        for first in (0..self.count).step_by(BLOCK) {
            block.resize((self.count - first).min(BLOCK as u64) as usize * self.dimension, 0.0);
            file.read_exact(bytemuck::cast_slice_mut(&mut block))?;
            visit(first, &block)?;
        }
        Ok(())
    }

    /// Where the point at `index` came from, in words.
    pub fn place(&self, index: u64) -> String {
        let (first, path) = &self.files[self.files.partition_point(|&(first, _)| first <= index) - 1];
        format!("point {} of {}", index - first, path.display())
    }

    /// Checks and counts some more points.
    fn admit(&mut self, dimension: usize, coordinates: &[f64]) -> Result<()> {
        if !matches!(dimension, 2 | 3) {
            refuse!("tiles take points of two or three coordinates, and these have {dimension}");
        }
        if self.dimension != 0 && dimension != self.dimension {
            refuse!(
                "its points have {dimension} coordinates, and those of {} have {}",
                self.files[0].1.display(),
                self.dimension
            );
        }
        self.dimension = dimension;
        let [low, high] = &mut self.bounds;
        for point in coordinates.chunks_exact(dimension) {
            for k in 0..3 {
                let x = point.get(k).copied().unwrap_or(0.0);
                if !x.is_finite() {
                    let first = self.files.last().map_or(0, |&(first, _)| first);
                    refuse!("point {}: the coordinate {x} is not finite", self.count - first);
                }
                low[k] = if x < low[k] { x } else { low[k] };
                high[k] = if x > high[k] { x } else { high[k] };
            }
            self.count += 1;
        }
        Ok(())
    }

    /// Adds what the `file` at `path` says beside its points.
    fn take_in(&mut self, file: PointFile, path: &Path) {
        self.is_planar &= file.is_planar;
        self.space = self.space.or(file.declared.space);
        if self.columns.is_empty() {
            self.columns = file.columns;
        }
        self.withheld += file.withheld;
        for (class, count) in file.classes {
            *self.classes.entry(class).or_default() += count;
        }
        self.warnings.extend(warnings_of(path, file.warnings));
    }
}

/// `paths`, with each folder replaced by the `.las`, `.laz`, `.npy` and `.xyz` files in it, in the order of their names.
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
        if !is_hidden && !path.is_dir() && EXTENSIONS.contains(&crate::extension(&path).as_str()) {
            files.push(path);
        }
    }
    if files.is_empty() {
        refuse!("this is a folder without .las, .laz, .npy or .xyz files; name a file in it");
    }
    files.sort();
    Ok(files)
}
