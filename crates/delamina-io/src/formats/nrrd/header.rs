//! The header of an NRRD file: lines of `field: value` and of `key:=value`, up to an empty one.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};
use std::str::FromStr;

use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::bytes::text;

#[derive(Default)]
pub(super) struct Header {
    /// By their names in lower case and without spaces, since `data file` is also spelt `datafile`.
    fields: BTreeMap<String, String>,
    /// What programs add of their own.
    pub(super) pairs: BTreeMap<String, String>,
}

impl Header {
    /// Leaves `stream` at the first byte after the header.
    pub(super) fn read(stream: &mut dyn BufRead) -> Result<Self> {
        let mut header = Self::default();
        let mut bytes = Vec::new();
        let mut length = 0;
        for number in 1.. {
            bytes.clear();
            length += stream
                .take(limits::LINE as u64 + 1)
                .read_until(b'\n', &mut bytes)? as u64;
            if number == 1 && !bytes.starts_with(b"NRRD000") {
                refuse!("this is not an NRRD file: it does not start with NRRD000");
            }
            limits::check_header(length)?;
            limits::check_line(bytes.len())
                .map_err(|problem| problem.at(format!("line {number}")))?;

            // Only a header whose voxels are in another file may end with its file.
            let may_end = || header.field("data file").is_some() || names_data_file(&bytes);
            if !bytes.ends_with(b"\n") && !may_end() {
                refuse!("the file is cut short: it ends within its header");
            }

            let line = text::decode(&bytes);
            let line = line.trim_end_matches(['\r', '\n']);
            if line.is_empty() {
                break;
            }
            if number > 1 && !line.starts_with('#') {
                header
                    .add(line)
                    .map_err(|problem| problem.at(format!("line {number}")))?;
            }

            // After `data file: LIST`, the rest of the header is the names of files.
            if header.field("data file").is_some_and(is_list) {
                break;
            }
        }
        Ok(header)
    }

    fn add(&mut self, line: &str) -> Result<()> {
        // The value of a field may have `:=` in it.
        if let Some((key, value)) = line.split_once(":=")
            && !key.contains(": ")
        {
            self.pairs.insert(key.to_owned(), unescaped(value));
        } else if let Some((name, value)) = line.split_once(':') {
            self.fields
                .insert(plain_name(name), value.trim().to_owned());
        } else {
            refuse!("{line:?} is neither a field nor a key with its value");
        }
        Ok(())
    }

    pub(super) fn field(&self, name: &str) -> Option<&str> {
        self.fields.get(&plain_name(name)).map(String::as_str)
    }

    pub(super) fn required(&self, name: &str) -> Result<&str> {
        self.field(name)
            .ok_or_else(|| format!("the header has no field `{name}`").into())
    }

    /// The numbers of the field `name`, which is empty if the header lacks it.
    pub(super) fn numbers<T: FromStr>(&self, name: &str) -> Result<Vec<T>> {
        let words = self.field(name).unwrap_or_default().split_whitespace();
        words
            .map(|word| {
                word.parse()
                    .or_else(|_| refuse!("the field `{name}` cannot have {word:?}"))
            })
            .collect()
    }
}

/// Whether the value of `data file` says that the names of several files follow.
pub(super) fn is_list(value: &str) -> bool {
    value.split_whitespace().next() == Some("LIST")
}

/// Whether `line` is the field `data file`.
fn names_data_file(line: &[u8]) -> bool {
    plain_name(&String::from_utf8_lossy(line)).starts_with("datafile:")
}

fn plain_name(name: &str) -> String {
    name.replace(' ', "").to_lowercase()
}

/// A value has two escapes: `\n` and `\\`.
fn unescaped(value: &str) -> String {
    let pieces: Vec<_> = value
        .split(r"\\")
        .map(|piece| piece.replace(r"\n", "\n"))
        .collect();
    pieces.join(r"\")
}
