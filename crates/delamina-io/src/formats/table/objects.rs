//! The structures of a table, where a column names them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::data::places::Places;
use crate::{PointFile, Structure};

/// The contours of a table, each with its structure.
#[derive(Default)]
pub(super) struct Objects {
    /// In the order in which they first come.
    pub(super) names: Vec<String>,
    numbers: FxHashMap<String, usize>,
    contours: Vec<ContourRows>,
    /// Whether a name changed within a run of one contour.
    splits_a_run: bool,
}

/// One contour of a table.
struct ContourRows {
    rows: Range<usize>,
    /// The number of its structure.
    structure: usize,
}

impl Objects {
    /// Adds the next row, which has `name`. `starts_run` says whether its contour differs from the
    /// last row's.
    pub(super) fn add(&mut self, name: &str, starts_run: bool) {
        let number = match self.numbers.get(name) {
            Some(&number) => number,
            None => {
                let number = self.names.len();
                self.names.push(name.to_owned());
                self.numbers.insert(name.to_owned(), number);
                number
            }
        };

        let row = self.contours.last().map_or(0, |last| last.rows.end);
        match self.contours.last_mut() {
            Some(last) if !starts_run && last.structure == number => last.rows.end += 1,
            _ => {
                self.splits_a_run |= !starts_run;
                self.contours.push(ContourRows {
                    rows: row..row + 1,
                    structure: number,
                });
            }
        }
    }

    /// Whether the names look like those of structures. A column called `name` or `label` may name
    /// single points instead, and then breaks the contours into fragments. Or it may name single
    /// contours, and then each structure has just one.
    pub(super) fn are_plausible(&self) -> bool {
        let fragments = self
            .contours
            .iter()
            .filter(|contour| contour.rows.len() < 3)
            .count();
        let names_points = self.splits_a_run && 2 * fragments >= self.contours.len();
        let names_contours = self.names.len() > 1 && self.names.len() == self.contours.len();
        !names_points && !names_contours
    }

    /// Whether the rows of each structure follow each other.
    pub(super) fn are_in_blocks(&self) -> bool {
        self.contours.is_sorted_by_key(|contour| contour.structure)
    }

    /// The rows of each contour of each structure.
    fn rows(&self) -> Vec<Vec<Range<usize>>> {
        let mut rows = vec![Vec::new(); self.names.len()];
        for contour in &self.contours {
            rows[contour.structure].push(contour.rows.clone());
        }
        rows
    }

    pub(super) fn structures(&self) -> Vec<Structure> {
        self.names
            .iter()
            .zip(self.rows())
            .map(|(name, rows)| structure(name.clone(), rows.iter()))
            .collect()
    }

    /// All the contours in their order, as one structure.
    pub(super) fn as_one(&self, name: String) -> Structure {
        structure(name, self.contours.iter().map(|contour| &contour.rows))
    }

    /// Each structure by itself, with its rows of `table`.
    pub(super) fn split(&self, table: &PointFile) -> Vec<PointFile> {
        let each = self.structures().into_iter().zip(self.rows());
        each.map(|(structure, rows)| PointFile {
            structures: vec![structure],
            ..rows_of(table, &rows)
        })
        .collect()
    }

    /// The structures whose numbers are `chosen`, one after another.
    pub(super) fn gather(&self, table: &PointFile, chosen: &[usize]) -> PointFile {
        let structures = self.structures();
        let rows = self.rows();
        let rows: Vec<_> = chosen
            .iter()
            .flat_map(|&number| rows[number].clone())
            .collect();
        let structures = chosen
            .iter()
            .map(|&number| structures[number].clone())
            .collect();
        PointFile {
            structures,
            ..rows_of(table, &rows)
        }
    }
}

fn structure<'a>(name: String, contours: impl Iterator<Item = &'a Range<usize>>) -> Structure {
    let contours: Vec<_> = contours.map(Range::len).collect();
    Structure {
        name,
        closed: vec![true; contours.len()],
        contours,
        colour: None,
    }
}

/// The points of `table` in these `ranges` of its rows, without any structure.
fn rows_of(table: &PointFile, ranges: &[Range<usize>]) -> PointFile {
    let rows = || ranges.iter().cloned().flatten();
    let point = |row: usize| &table.coordinates[row * table.dimension..][..table.dimension];
    PointFile {
        dimension: table.dimension,
        coordinates: rows().flat_map(point).copied().collect(),
        planes: table
            .planes
            .as_ref()
            .map(|labels| rows().map(|row| labels[row]).collect()),
        columns: table.columns.clone(),
        structures: Vec::new(),
        declared: table.declared.clone(),
        places: match &table.places {
            Places::Lines(lines) => Places::Lines(rows().map(|row| lines[row]).collect()),
            other => other.clone(),
        },
        ..PointFile::default()
    }
}
