//! The summary, for people or as JSON, and the notes that go to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::{Map, Value};

/// What a command has to say.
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

    pub(crate) fn print(self, json: bool) -> anyhow::Result<()> {
        let line = |(label, text): &(&str, String)| format!("{label:<12}{text}\n");
        let text = if json {
            format!("{}\n", Value::Object(self.object))
        } else {
            self.lines.iter().map(line).collect()
        };
        match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => self.failure.map_or(Ok(()), |failure| Err(anyhow::Error::msg(failure))),
        }
    }
}

/// Prints an error or a warning. If standard error is closed, there is no one to tell.
pub(crate) fn note(kind: &str, message: impl Display) {
    writeln!(io::stderr(), "{kind}: {message}").ok();
}
