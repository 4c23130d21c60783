//! Label maps, as arrays on their way between the two languages.

use std::collections::HashMap;
use std::path::PathBuf;

use delamina::field::{Grid, LabelError, LabelMap, Segment};
use delamina_io::{Frame, GridFile, LabelFile, LabelOutput, Space};
use label_map::{Scan, whole};
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::Column;
use crate::errors::{file_error, value_error};
use crate::worker;

/// A grid, and what its coordinates mean.
#[derive(FromPyObject)]
pub(crate) struct PlacedGrid {
    shape: [u64; 3],
    affine: [[f64; 4]; 3],
    space: Option<String>,
    unit: Option<f64>,
}

/// A label map from Python.
#[derive(FromPyObject)]
pub(crate) struct Voxels<'py> {
    values: Values<'py>,
    placed: PlacedGrid,
    has_spacing: bool,
    names: HashMap<i64, String>,
    colours: HashMap<i64, [u8; 3]>,
}

/// The value of each voxel, with the first axis changing fastest.
#[derive(FromPyObject)]
enum Values<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Short(PyReadonlyArray1<'py, i16>),
    Middle(PyReadonlyArray1<'py, i32>),
    Long(PyReadonlyArray1<'py, i64>),
    Single(PyReadonlyArray1<'py, f32>),
    Double(PyReadonlyArray1<'py, f64>),
}

/// The value of each voxel on its way to Python, in the smallest of these types that holds all
/// labels.
#[derive(IntoPyObject)]
pub(crate) enum LabelValues {
    Bytes(Column<u8>),
    Short(Column<i16>),
    Long(Column<i64>),
}

impl PlacedGrid {
    pub(crate) fn file(&self) -> PyResult<GridFile> {
        let grid = Grid::from_affine(self.shape, self.affine).map_err(value_error)?;
        let space = self.space.as_deref().and_then(Space::named);
        Ok(GridFile {
            grid,
            frame: Frame {
                space,
                unit: self.unit,
                reference: None,
            },
            warnings: Vec::new(),
        })
    }
}

impl Voxels<'_> {
    /// The array is not copied, since it is read here and now, under the GIL.
    pub(crate) fn file(&self) -> PyResult<LabelFile> {
        let GridFile {
            grid,
            frame,
            warnings,
        } = self.placed.file()?;
        let mut segments = match &self.values {
            Values::Bytes(values) => scan(&grid, values, |value| Ok(value.into())),
            Values::Short(values) => scan(&grid, values, |value| Ok(value.into())),
            Values::Middle(values) => scan(&grid, values, |value| Ok(value.into())),
            Values::Long(values) => scan(&grid, values, Ok),
            Values::Single(values) => scan(&grid, values, |value| whole(value.into())),
            Values::Double(values) => scan(&grid, values, whole),
        }?;
        for segment in &mut segments {
            if let Some(name) = self.names.get(&segment.label) {
                segment.name.clone_from(name);
            }
            segment.colour = self.colours.get(&segment.label).copied();
        }
        Ok(LabelFile {
            map: LabelMap::new(grid, segments),
            frame,
            has_spacing: self.has_spacing,
            warnings,
        })
    }
}

/// The segments of a grid of `values`, each of which is converted by `label`.
fn scan<T: Element + Copy + PartialEq>(
    grid: &Grid,
    values: &PyReadonlyArray1<'_, T>,
    label: fn(T) -> Result<i64, LabelError>,
) -> PyResult<Vec<Segment>> {
    let mut scan = Scan::new(grid);
    for row in values.as_slice()?.chunks(grid.size()[0]) {
        scan.row(row, label).map_err(value_error)?;
    }
    scan.finish().map_err(value_error)
}

impl LabelValues {
    pub(crate) fn of(map: &LabelMap) -> PyResult<Self> {
        let labels = || map.segments.iter().map(|segment| segment.label);
        if labels().all(|label| u8::try_from(label).is_ok()) {
            paint(map, |label| label as u8).map(Self::Bytes)
        } else if labels().all(|label| i16::try_from(label).is_ok()) {
            paint(map, |label| label as i16).map(Self::Short)
        } else {
            paint(map, |label| label).map(Self::Long)
        }
    }
}

/// The label of each voxel, converted by `value`, with the first axis changing fastest.
fn paint<T: Copy>(map: &LabelMap, value: fn(i64) -> T) -> PyResult<Column<T>> {
    let [width, height, depth] = map.grid.size();
    let mut voxels = Vec::new();
    voxels
        .try_reserve_exact(width * height * depth)
        .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    voxels.resize(width * height * depth, value(0));
    for (k, slice) in voxels.chunks_mut(width * height).enumerate() {
        map.paint(k, slice, value);
    }
    Ok(Column(voxels))
}

/// Writes a label map, and gives the warnings.
#[pyfunction]
pub(crate) fn save_labels(
    py: Python<'_>,
    voxels: Voxels<'_>,
    path: PathBuf,
) -> PyResult<Vec<String>> {
    let file = voxels.file()?;
    worker::run(py, 1, move |_| {
        LabelOutput::new(&path, None)
            .and_then(|output| output.write(&file.map, &file.frame))
            .map_err(file_error)
    })
}
