//! The summary, for people or as JSON, and the notes that go to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use delamina::Angles;
use delamina_io::{Crs, printable};
use serde_json::{Map, Value, json};

/// The characters in the longest bar of a histogram.
const LONGEST_BAR: u64 = 40;

/// What a command has to say: labelled lines for people, and an object for `--json`. Both keep the
/// order in which they are filled.
#[derive(Default)]
pub(crate) struct Report {
    lines: Vec<(&'static str, String)>,
    object: Map<String, Value>,
    /// What makes the command fail, once the report is printed.
    pub(crate) failure: Option<String>,
}

impl Report {
    /// Adds a fact that reads the same to people as in JSON.
    pub(crate) fn add(&mut self, key: &'static str, value: impl Into<Value> + Display) {
        self.say(key, &value);
        self.set(key, value);
    }

    /// Adds a line for people.
    pub(crate) fn say(&mut self, label: &'static str, text: impl Display) {
        self.lines.push((label, text.to_string()));
    }

    /// Adds a key to the JSON object.
    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.object.insert(key.to_owned(), value.into());
    }

    /// Whether the JSON object says `true` under `key`.
    pub(crate) fn is_true(&self, key: &str) -> bool {
        self.object.get(key) == Some(&Value::Bool(true))
    }

    /// Adds the columns that gave the coordinates, if the input is a table.
    pub(crate) fn columns(&mut self, columns: &[String]) {
        if !columns.is_empty() {
            self.say("columns", columns.join(", "));
            self.set("columns", columns);
        }
    }

    /// Adds the seconds taken to read, to compute and to write.
    pub(crate) fn time(&mut self, read: f64, compute: f64, write: f64) {
        let text = format!("{read:.3} to read, {compute:.3} to compute, {write:.3} to write");
        self.say("seconds", text);
        self.set_time(read, compute, write);
    }

    /// Adds those seconds to the JSON object only.
    pub(crate) fn set_time(&mut self, read: f64, compute: f64, write: f64) {
        let seconds = json!({"read": read, "compute": compute, "write": write});
        self.set("seconds", seconds);
    }

    /// Adds the `files` that were written to the JSON object.
    pub(crate) fn set_files(&mut self, files: &[PathBuf]) {
        let names: Vec<_> = files.iter().map(|path| path.to_string_lossy()).collect();
        self.set("files", names);
    }

    /// Adds a length, of which people see six digits.
    pub(crate) fn add_measure(&mut self, key: &'static str, length: f64) {
        self.say(key, brief(length, 6));
        self.set(key, length);
    }

    /// Adds a count that people see only if it is not 0.
    pub(crate) fn add_if_any(&mut self, key: &'static str, count: usize) {
        if count > 0 {
            self.add(key, count)
        } else {
            self.set(key, count)
        }
    }

    /// Adds the range of a mesh's `angles`, and how many cells have their least angle in each step.
    pub(crate) fn angles(&mut self, angles: Option<&Angles>) {
        let Some(Angles {
            least,
            greatest,
            histogram,
        }) = angles
        else {
            return;
        };
        self.say(
            "angles",
            format!("from {least:.1}° to {greatest:.1}°; the least of each cell is"),
        );
        let most = histogram.iter().copied().max().unwrap_or(1);
        for (step, &count) in histogram.iter().enumerate() {
            if count == 0 {
                continue;
            }
            let from = step * Angles::STEP;
            let to = from + Angles::STEP;
            let bar = "#".repeat((LONGEST_BAR * count).div_ceil(most) as usize);
            self.say("", format!("{from:>2}° to {to:>2}° {count:>9} {bar}"));
        }
        self.set(
            "angles",
            json!({"least": least, "greatest": greatest, "histogram": histogram}),
        );
    }

    /// Adds the input's coordinate system, and how many of its points are withheld.
    pub(crate) fn survey(&mut self, crs: Option<&Crs>, withheld: usize) {
        self.add_if_any("withheld", withheld);
        if let Some(crs) = crs.filter(|crs| crs.is_declared()) {
            self.say("crs", crs);
            self.set("crs", crs.as_str());
        }
    }

    /// Adds `errors`. The last is the report's failure, and the others are printed now.
    pub(crate) fn fail_with(&mut self, mut errors: Vec<String>) {
        self.set("errors", errors.clone());
        self.failure = errors.pop();
        for error in errors {
            note("error", error);
        }
    }

    /// Prints the report, and returns its failure if it has one.
    ///
    /// Any line may hold a name from a file, so control characters are escaped. In JSON the escapes
    /// stand for the same values.
    pub(crate) fn print(self, out: &mut dyn Write, json: bool) -> anyhow::Result<()> {
        let line = |(label, text): &(&str, String)| format!("{label:<12}{}\n", printable(text));
        let text = if json {
            format!("{}\n", printable(&Value::Object(self.object).to_string()))
        } else {
            self.lines.iter().map(line).collect()
        };
        send(out, text.as_bytes())?;
        match self.failure {
            Some(failure) => Err(anyhow::Error::msg(failure)),
            None => Ok(()),
        }
    }
}

/// Writes `bytes`. A reader that has left, as `head` does, is no error.
pub(crate) fn send(out: &mut dyn Write, bytes: &[u8]) -> anyhow::Result<()> {
    match out.write_all(bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// `x` rounded to so many significant `digits`, with an exponent only if it is very small or large.
pub(crate) fn brief(x: f64, digits: usize) -> String {
    let rounded = format!("{x:.*e}", digits - 1).parse().unwrap_or(x);
    if rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A `volume`, and the same in cm³ if that is known.
pub(crate) fn volume_in_words(volume: f64, cubic_centimetres: Option<f64>) -> String {
    let volume = brief(volume, 6);
    match cubic_centimetres {
        Some(metric) => format!("{volume}, or {} cm³", brief(metric, 6)),
        None => volume,
    }
}

/// Prints an error or a warning. If standard error is closed, there is no one to tell.
pub(crate) fn note(kind: &str, message: impl Display) {
    writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string())).ok();
}

/// Prints each of `warnings`.
pub(crate) fn warn(warnings: impl IntoIterator<Item: Display>) {
    for warning in warnings {
        note("warning", warning);
    }
}
