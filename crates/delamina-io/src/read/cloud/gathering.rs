//! Reading files into a [`Cloud`], several at once, since decoding LAZ or text takes longer than
//! triangulating it.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::{panic, thread};

use geom_predicates::vector::box_around;

use super::batches;
use crate::base::error::{Problem, refuse, warnings_of};
use crate::base::paths;
use crate::bytes::input::Input;
use crate::data::cloud::{Cloud, Part};
use crate::read::several::check_dimension;
use crate::{Crs, Error, PointFile, ScratchFolder, Selection, declare_crs};

/// The memory for each thread that reads. The decoder of LAZ reserves most of it for its stack,
/// which `ulimit -v` counts.
const THREAD_BYTES: u64 = 120_000_000;
/// Each thread keeps three files open.
const MOST_THREADS: usize = 32;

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
    /// The bytes that the readers may take together.
    pub memory: u64,
    /// The most files that are read at once.
    pub threads: usize,
    /// Is told the share of the files that have been read, many times a second.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

/// One input, once its points are in a store.
struct Gathered {
    part: Part,
    /// The least x and y, and the greatest.
    bounds: [[f64; 2]; 2],
    /// All else that it says.
    file: PointFile,
}

/// The inputs, which the threads take in order.
struct Queue<'a> {
    paths: &'a [PathBuf],
    /// The bytes that one thread may take.
    memory: u64,
    /// How many inputs have been taken, and how many of those are done.
    begun: AtomicUsize,
    ended: AtomicUsize,
    has_failed: AtomicBool,
}

impl Gathering<'_> {
    /// Reads all of `paths`.
    ///
    /// # Errors
    /// A file cannot be read, the files differ in their dimension or coordinate system, or the disk
    /// is full.
    pub fn read(&self, paths: &[PathBuf]) -> Result<Cloud, Error> {
        let threads = self
            .threads
            .min(paths.len())
            .min((self.memory / THREAD_BYTES) as usize)
            .clamp(1, MOST_THREADS);
        let stores: io::Result<Vec<_>> = (0..threads).map(|_| self.scratch.file()).collect();
        let stores = stores.map_err(|error| self.scratch.blame(error))?;
        let queue = Queue {
            paths,
            memory: self.memory / threads as u64,
            begun: AtomicUsize::new(0),
            ended: AtomicUsize::new(0),
            has_failed: AtomicBool::new(false),
        };

        // This thread does its share too, in the store 0.
        let work = &|store: usize| self.work(&queue, &stores[store], store);
        let mut inputs = thread::scope(|scope| {
            // The work can do without a thread that the system refuses.
            let start = |store| {
                thread::Builder::new()
                    .spawn_scoped(scope, move || work(store))
                    .ok()
            };

            let others: Vec<_> = (1..threads).filter_map(start).collect();
            let mut inputs = work(0);
            for other in others {
                match other.join() {
                    Ok(theirs) => inputs.extend(theirs),
                    Err(payload) => panic::resume_unwind(payload),
                }
            }
            inputs
        });

        // Inputs are begun in order, so all before one that failed are here. The error that is
        // reported is therefore that of the first bad input, however the threads ran.
        inputs.sort_by_key(|&(at, _)| at);
        let inputs: Result<Vec<_>, _> = inputs.into_iter().map(|(_, input)| input).collect();
        Self::join(inputs?, stores)
    }

    /// Reads inputs into `out`, the store of that number, until none is left or one has failed.
    /// Returns the position of each among the paths, and its result.
    fn work(
        &self,
        queue: &Queue<'_>,
        out: &File,
        store: usize,
    ) -> Vec<(usize, Result<Gathered, Error>)> {
        let mut inputs = Vec::new();
        while !queue.has_failed.load(Relaxed) {
            let at = queue.begun.fetch_add(1, Relaxed);
            let Some(path) = queue.paths.get(at) else {
                break;
            };
            let input = self.gather(path, queue, out, store);
            queue.has_failed.fetch_or(input.is_err(), Relaxed);
            queue.ended.fetch_add(1, Relaxed);
            inputs.push((at, input));
        }
        inputs
    }

    /// Appends the points of the file at `path` to `out`, which is the store of that number.
    fn gather(
        &self,
        path: &Path,
        queue: &Queue<'_>,
        mut out: &File,
        store: usize,
    ) -> Result<Gathered, Error> {
        let selection = Selection {
            is_for_several: queue.paths.len() > 1,
            keeps_order: true,
            ..self.selection.clone()
        };

        let opened = self.open(path)?;
        let start = out
            .stream_position()
            .map_err(|error| self.scratch.blame(error))?;
        let mut part = Part {
            path: path.to_owned(),
            count: 0,
            store,
            start,
        };
        let mut bounds = NO_BOUNDS;

        // A full disk is not the fault of the input, so its error is kept apart from the reader's.
        let mut disk_error = None;
        let mut visit = |dimension: usize, coordinates: &[f64]| {
            (self.progress)(queue.ended.load(Relaxed) as f64 / queue.paths.len() as f64);
            check_batch(dimension, coordinates, part.count)?;
            for point in coordinates.chunks_exact(dimension) {
                bounds = box_around(bounds, [[point[0], point[1]]; 2]);
            }
            part.count += (coordinates.len() / dimension) as u64;

            if let Err(error) = out.write_all(bytemuck::cast_slice(coordinates)) {
                disk_error = Some(error);
                refuse!("the disk is full");
            }
            Ok(())
        };
        let read = batches::read(path, opened, &selection, queue.memory, &mut visit);
        if let Some(error) = disk_error {
            return Err(self.scratch.blame(error));
        }

        let mut file = read.map_err(|problem| problem.in_file(path))?;
        if self.refuses_shapes {
            file.check_has_no_edges(path)?;
        }
        if let Some(crs) = self.crs {
            file.warnings.extend(declare_crs(&mut file.crs, crs));
        }

        if !file.point_data.is_empty() {
            file.warnings
                .push("the markers and attributes of its points are left out".into());
        }
        file.warnings = warnings_of(path, file.warnings);
        Ok(Gathered {
            part,
            bounds,
            file: file.without_points(),
        })
    }

    /// The file at `path`. Readers go back and forth, so a pipe is first copied.
    fn open(&self, path: &Path) -> Result<File, Error> {
        if !paths::is_standard(path) && path.is_file() {
            return File::open(path).map_err(|error| Problem::from(error).in_file(path));
        }
        let mut pipe = Input::Path(path)
            .stream()
            .map_err(|problem| problem.in_file(path))?;
        let mut copy = || {
            let mut file = self.scratch.file()?;
            io::copy(&mut pipe, &mut file)?;
            file.rewind()?;
            Ok(file)
        };
        copy().map_err(|error| self.scratch.blame(error))
    }

    fn join(inputs: Vec<Gathered>, stores: Vec<File>) -> Result<Cloud, Error> {
        let mut bounds = NO_BOUNDS;
        let mut parts: Vec<Part> = Vec::new();
        let mut files: Vec<(String, PointFile)> = Vec::new();
        for input in inputs {
            if let Some((_, first)) = files.first() {
                let path = &input.part.path;
                check_dimension(path, input.file.dimension, &parts[0].path, first.dimension)?;
            }
            bounds = box_around(bounds, input.bounds);
            files.push((input.part.path.display().to_string(), input.file));
            parts.push(input.part);
        }

        let all = PointFile::join(files)?;
        Ok(Cloud {
            dimension: all.dimension,
            count: parts.iter().map(|part| part.count).sum(),
            bounds,
            is_planar: all.is_planar,
            crs: all.crs,
            space: all.declared.space,
            columns: all.columns,
            withheld: all.withheld,
            classes: all.classes,
            warnings: all.warnings,
            parts,
            stores,
        })
    }
}

/// Checks a batch of points, of which the first has the index `first` in its file.
fn check_batch(dimension: usize, coordinates: &[f64], first: u64) -> Result<(), Problem> {
    if !matches!(dimension, 2 | 3) {
        refuse!("tiles take points of two or three coordinates, and these have {dimension}");
    }
    if let Some(at) = coordinates.iter().position(|x| !x.is_finite()) {
        let point = first + (at / dimension) as u64;
        refuse!(
            "point {point}: the coordinate {} is not finite",
            coordinates[at]
        );
    }
    Ok(())
}

/// The bounds of no points.
const NO_BOUNDS: [[f64; 2]; 2] = [[f64::MAX; 2], [f64::MIN; 2]];
