//! Tables of results, as CSV for a spreadsheet.

use std::path::Path;

use super::destination::{Destination, Encode};
use crate::Error;
use crate::base::error::{Problem, refuse};
use crate::base::names::one_line;
use crate::base::paths;

/// A place where a table can be written. Make it before the work, so that a bad path costs no time.
#[derive(Debug)]
pub struct SpreadsheetOutput {
    destination: Destination,
    separator: u8,
}

/// One field of a table.
#[derive(Clone, Debug)]
pub enum Field {
    /// It stays text, whatever it starts with.
    Text(String),
    /// A number, or an empty field.
    Number(Option<f64>),
}

impl SpreadsheetOutput {
    /// Checks that `path` is a `.csv` or `.tsv` file that can be written, and leaves it as it is.
    /// `-` is CSV on standard output.
    ///
    /// # Errors
    /// It is not.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let prepare = || {
            let separator = match paths::extension(path).as_str() {
                "csv" => b',',
                "tsv" => b'\t',
                _ if paths::is_standard(path) => b',',
                _ => refuse!("a table is written as .csv or .tsv"),
            };
            Ok(Self {
                destination: Destination::new(path, &[], true)?,
                separator,
            })
        };
        prepare().map_err(|problem: Problem| problem.in_output(path))
    }

    /// Checks that the file is not `input`.
    ///
    /// # Errors
    /// It is.
    pub fn spares(&self, input: &Path) -> Result<(), Error> {
        self.destination.spares(input)
    }

    /// Writes `rows` under `header` to a temporary file, which then takes the place of any older
    /// one.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, header: &[&str], rows: &[Vec<Field>]) -> Result<(), Error> {
        let encode: Encode<'_> = Box::new(|out| {
            let mut writer = csv::WriterBuilder::new()
                .delimiter(self.separator)
                .from_writer(out);
            writer.write_record(header)?;
            for row in rows {
                writer.write_record(row.iter().map(Field::to_text))?;
            }
            Ok(writer.flush()?)
        });
        self.destination
            .write(encode)
            .map_err(|problem| self.destination.blame(problem))
    }
}

impl Field {
    fn to_text(&self) -> String {
        match self {
            Self::Number(None) => String::new(),
            Self::Number(Some(x)) => to_twelve_digits(*x),
            Self::Text(text) => without_formulas(&one_line(text)),
        }
    }
}

/// `x` to twelve digits. Further digits of a measure show only how its sums were rounded.
fn to_twelve_digits(x: f64) -> String {
    // Adding zero turns a negative zero into a plain one.
    let rounded = format!("{x:.11e}").parse().unwrap_or(x) + 0.0;
    let is_plain = rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs());
    if is_plain {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// `text` with an apostrophe before each sign that a spreadsheet would take to start a formula.
///
/// Where the list separator is a semicolon, a spreadsheet also starts a field after each of those.
fn without_formulas(text: &str) -> String {
    let guard = |piece: &str| {
        let start = piece.trim_start_matches([' ', '"']);
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        if is_formula {
            format!("'{piece}")
        } else {
            piece.to_owned()
        }
    };
    text.split(';').map(guard).collect::<Vec<_>>().join(";")
}
