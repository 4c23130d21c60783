//! The dBASE table of a Shapefile's properties.
//!
//! Numbers go from text to text, so that long identifiers keep every digit.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use serde_json::Value;

use super::Feature;
use crate::error::{Result, refuse};

pub(super) struct Table<'a> {
    fields: Vec<Field<'a>>,
    /// All the records. Each starts with a byte that marks it as deleted or not.
    records: &'a [u8],
    record_size: usize,
    /// That of the `.cpg` file.
    declared: Option<&'static Encoding>,
    /// For text that is not UTF-8, if none is declared.
    fallback: &'static Encoding,
}

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    size: usize,
}

impl<'a> Table<'a> {
    pub(super) fn parse(bytes: &'a [u8], code_page: Option<&[u8]>) -> Result<Self> {
        let Some(head) = bytes.first_chunk::<32>() else { refuse!("this is not a dBASE table") };
        let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize;
        let [start, record_size] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        let descriptors = bytes.get(32..start).ok_or("the header is cut short")?.as_chunks::<32>().0;
        let fields: Vec<_> =
            descriptors.iter().take_while(|field| field[0] != b'\r').map(Field::new).collect();
        if fields.iter().map(|field| field.size).sum::<usize>() >= record_size {
            refuse!("the fields do not fit in a record");
        }
        let held = (bytes.len() - start) / record_size;
        if held < count {
            refuse!("record {}: the file is cut short", held + 1);
        }
        let records = &bytes[start..start + count * record_size];
        let (declared, fallback) = (code_page.and_then(encoding), driver_encoding(head[29]));
        Ok(Self { fields, records, record_size, declared, fallback })
    }

    /// Whether an editor has marked the record at `index` as deleted, and left it in the files.
    pub(super) fn is_deleted(&self, index: usize) -> bool {
        self.records.get(index * self.record_size) == Some(&b'*')
    }

    /// Gives each feature its record as properties.
    pub(super) fn describe(&self, features: &mut [Feature]) -> Result<()> {
        let records = self.records.chunks(self.record_size);
        if records.len() != features.len() {
            refuse!("it has {} records, and the .shp file has {}", records.len(), features.len());
        }
        for (feature, record) in features.iter_mut().zip(records) {
            let (mut rest, mut members) = (&record[1..], Vec::new());
            for field in &self.fields {
                let bytes;
                (bytes, rest) = rest.split_at(field.size);
                members.push(format!(
                    "{}:{}",
                    Value::from(self.text(field.name)),
                    self.json(field.kind, bytes)
                ));
            }
            feature.properties = Some(format!("{{{}}}", members.join(",")));
        }
        Ok(())
    }

    /// A value in JSON. One that is not of its declared kind stays text. Memos are in another file, and are null.
    fn json(&self, kind: u8, bytes: &[u8]) -> String {
        let text = self.text(bytes);
        let text = text.trim_end_matches([' ', '\0']);
        let word = text.trim_start();
        let value = match (kind, bytes) {
            (b'I', &[a, b, c, d]) => i32::from_le_bytes([a, b, c, d]).into(),
            (b'B', &[a, b, c, d, e, f, g, h]) => f64::from_le_bytes([a, b, c, d, e, f, g, h]).into(),
            _ if word.is_empty() => Value::Null,
            (b'C', _) => text.into(),
            (b'N' | b'F', _) if word.starts_with('*') => Value::Null,
            (b'N' | b'F', _) => return number(word),
            (b'L', _) if matches!(word, "T" | "t" | "Y" | "y") => true.into(),
            (b'L', _) if matches!(word, "F" | "f" | "N" | "n") => false.into(),
            (b'D', _) if word == "00000000" => Value::Null,
            (b'D', _) if word.len() == 8 && word.bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("{}-{}-{}", &word[..4], &word[4..6], &word[6..]).into()
            }
            (b'D', _) => word.into(),
            _ => Value::Null,
        };
        value.to_string()
    }

    fn text<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        match (self.declared, str::from_utf8(bytes)) {
            (None, Ok(text)) => text.into(),
            (declared, _) => declared.unwrap_or(self.fallback).decode_without_bom_handling(bytes).0,
        }
    }
}

impl<'a> Field<'a> {
    fn new(descriptor: &'a [u8; 32]) -> Self {
        let name = descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default();
        Self { name, kind: descriptor[11], size: descriptor[16].into() }
    }
}

/// `word` as it is, if JSON allows that.
fn number(word: &str) -> String {
    if word.parse::<serde_json::Number>().is_ok() {
        return word.to_owned();
    }
    let value = word.parse::<i64>().map(Value::from).or_else(|_| word.parse::<f64>().map(Value::from));
    value.unwrap_or_else(|_| word.into()).to_string()
}

/// The encoding that a `.cpg` file names, by a label or by the number of a code page.
fn encoding(name: &[u8]) -> Option<&'static Encoding> {
    let name = str::from_utf8(name).ok()?.trim().to_lowercase();
    let label = match name.trim_start_matches("ansi").trim_start_matches("cp").trim() {
        "65001" => "utf-8".into(),
        "866" => "ibm866".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "950" => "big5".into(),
        page if page.starts_with("8859") => format!("iso-8859-{}", page[4..].trim_start_matches('-')),
        page if page.parse::<u16>().is_ok() => format!("windows-{page}"),
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// The encoding of the language driver in a table's header.
fn driver_encoding(driver: u8) -> &'static Encoding {
    let page = match driver {
        0x13 | 0x7b => "932",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0x26 | 0x65 => "866",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        _ => "1252",
    };
    encoding(page.as_bytes()).unwrap_or(WINDOWS_1252)
}
