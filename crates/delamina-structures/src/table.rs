//! The table of a batch, with a row for each structure.

use std::path::Path;

use contour_solid::Solid;
use delamina_io::{Error, Field, SpreadsheetOutput};

use crate::cubic_centimetres;

const HEADER: [&str; 17] = [
    "file",
    "name",
    "volume",
    "volume_cm3",
    "area_x_spacing",
    "area_x_spacing_cm3",
    "area",
    "centroid_x",
    "centroid_y",
    "centroid_z",
    "parts",
    "holes",
    "cavities",
    "planes",
    "spacing",
    "warnings",
    "error",
];

/// The number of columns that are measures: all but the file, the name, the warnings and the error.
const MEASURES: usize = HEADER.len() - 4;

/// What became of one structure, or of a file that could not be read.
#[derive(Default)]
pub struct Row {
    name: String,
    measures: [Option<f64>; MEASURES],
    /// Each is a sentence.
    pub warnings: Vec<String>,
    /// Why it has no solid, or why that was not written.
    pub errors: Vec<String>,
}

impl Row {
    /// A row without measures. The name is empty for a file as a whole.
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    /// Takes the measures of `solid`, whose `unit` may be known in millimetres.
    pub fn measure(&mut self, solid: &Solid, unit: Option<f64>) {
        let [x, y, z] = solid.centroid.map(Some);
        let count = |count: usize| Some(count as f64);
        self.measures = [
            Some(solid.volume),
            cubic_centimetres(solid.volume, unit),
            Some(solid.area_times_spacing),
            cubic_centimetres(solid.area_times_spacing, unit),
            Some(solid.area),
            x,
            y,
            z,
            count(solid.shape.parts),
            count(solid.shape.holes),
            count(solid.shape.cavities),
            count(solid.planes),
            Some(solid.spacing),
        ];
    }
}

/// Where the table goes.
pub struct Table(SpreadsheetOutput);

impl Table {
    /// Checks that a table can be written at `path`, and that this is none of the `inputs`.
    ///
    /// # Errors
    /// The path cannot be written, or is one of the inputs.
    pub fn new<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self, Error> {
        let output = SpreadsheetOutput::new(path)?;
        for input in inputs {
            output.spares(input)?;
        }
        Ok(Self(output))
    }

    /// Writes `rows`, each after its file.
    ///
    /// # Errors
    /// The file could not be written.
    pub fn write<'a>(
        &self,
        rows: impl IntoIterator<Item = (&'a Path, &'a Row)>,
    ) -> Result<(), Error> {
        let mut lines = Vec::new();
        for (file, row) in rows {
            let mut fields = vec![
                Field::Text(file.display().to_string()),
                Field::Text(row.name.clone()),
            ];
            fields.extend(row.measures.map(Field::Number));
            fields.push(Field::Text(row.warnings.join(" | ")));
            fields.push(Field::Text(row.errors.join(" | ")));
            lines.push(fields);
        }
        self.0.write(&HEADER, &lines)
    }
}
