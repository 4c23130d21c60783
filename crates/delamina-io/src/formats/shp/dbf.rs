//! The dBASE table of a Shapefile's properties.
//!
//! Numbers go from text to text, so that long identifiers keep every digit. The crate `dbase` makes
//! floats of them.

use serde_json::Value;

use super::code_page::Decoder;
use crate::Feature;
use crate::base::error::{Result, refuse};
use crate::bytes::array::little_endian_word;
use crate::bytes::text;
use crate::data::properties::Object;

/// The bytes of the file's header, and of each descriptor of a field after it.
const BLOCK: usize = 32;
/// The offset of the language driver in the header.
const DRIVER: usize = 29;
/// The offsets in a descriptor, which starts with the field's name.
const KIND: usize = 11;
const SIZE: usize = 16;
const DECIMALS: usize = 17;

/// A table with one record for each shape.
pub(super) struct Table<'a> {
    fields: Vec<Field<'a>>,
    /// All the records. Each starts with a byte that marks it as deleted or not.
    records: &'a [u8],
    record_size: usize,
    decoder: Decoder,
}

/// One column. Its value takes `size` bytes of each record.
struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    size: usize,
}

impl<'a> Table<'a> {
    pub(super) fn parse(bytes: &'a [u8], code_page: Option<&[u8]>) -> Result<Self> {
        let Some(head) = bytes.first_chunk::<BLOCK>() else {
            refuse!("this is not a dBASE table")
        };
        let count = little_endian_word(&head[4..8]) as usize;
        let start = little_endian_word(&head[8..10]) as usize;
        let record_size = little_endian_word(&head[10..12]) as usize;

        let (descriptors, _) = bytes
            .get(BLOCK..start)
            .ok_or("the header is cut short")?
            .as_chunks::<BLOCK>();
        let descriptors = descriptors.iter().take_while(|field| field[0] != b'\r');
        let total_size =
            |fields: &[Field<'_>]| fields.iter().map(|field| field.size).sum::<usize>();

        // Some writers put the high byte of a long text's size where a number has its decimals.
        // That reading holds if the fields and the mark of deletion then fill a record exactly.
        let mut fields: Vec<_> = descriptors
            .clone()
            .map(|field| Field::new(field, field[KIND] == b'C'))
            .collect();
        if total_size(&fields) + 1 != record_size {
            fields = descriptors.map(|field| Field::new(field, false)).collect();
        }

        if total_size(&fields) >= record_size {
            refuse!("the fields do not fit in a record");
        }
        let held = (bytes.len() - start) / record_size;
        if held < count {
            refuse!("record {}: the file is cut short", held + 1);
        }

        let records = &bytes[start..start + count * record_size];
        Ok(Self {
            fields,
            records,
            record_size,
            decoder: Decoder::new(code_page, head[DRIVER]),
        })
    }

    /// Whether an editor has marked the record at `index` as deleted, and left it in the files.
    pub(super) fn is_deleted(&self, index: usize) -> bool {
        self.records.get(index * self.record_size) == Some(&b'*')
    }

    /// Gives each feature its record as properties. Returns a warning if their spelling is in
    /// doubt.
    pub(super) fn describe(mut self, features: &mut [Feature]) -> Result<Option<String>> {
        let records = self.records.chunks(self.record_size);
        if records.len() != features.len() {
            refuse!(
                "it has {} records, and the .shp file has {}",
                records.len(),
                features.len()
            );
        }

        let fields = std::mem::take(&mut self.fields);
        let names: Vec<_> = fields
            .iter()
            .map(|field| self.decoder.decode(field.name))
            .collect();
        for (feature, record) in features.iter_mut().zip(records) {
            let mut rest = &record[1..];
            let mut object = Object::default();
            for (field, name) in fields.iter().zip(&names) {
                let bytes;
                (bytes, rest) = rest.split_at(field.size);
                object.add(name, self.json(field.kind, bytes));
            }
            feature.properties = Some(object.finish());
        }
        Ok(self.decoder.warning)
    }

    /// A value in JSON. One that is not of its declared kind stays text. Memos are in another file,
    /// and are null.
    fn json(&mut self, kind: u8, bytes: &[u8]) -> String {
        // Only text has a code page, and the other kinds may be binary. A zero ends it, as in C.
        let text = match kind {
            b'C' => self.decoder.decode(text::before_zero(bytes)),
            _ => String::from_utf8_lossy(bytes),
        };
        let text = text.trim_end_matches([' ', '\0']);
        let word = text.trim_start();

        // The kinds are I for an integer and B for a double, both binary; C for text; N and F for
        // numbers as text; L for a Boolean; and D for a date.
        let value = match (kind, bytes) {
            (b'I', &[a, b, c, d]) => i32::from_le_bytes([a, b, c, d]).into(),
            (b'B', &[a, b, c, d, e, f, g, h]) => {
                f64::from_le_bytes([a, b, c, d, e, f, g, h]).into()
            }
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
}

impl<'a> Field<'a> {
    /// `is_long` says whether the size takes two bytes.
    fn new(descriptor: &'a [u8; BLOCK], is_long: bool) -> Self {
        let high = if is_long { descriptor[DECIMALS] } else { 0 };
        Self {
            name: text::before_zero(&descriptor[..KIND]),
            kind: descriptor[KIND],
            size: u16::from_le_bytes([descriptor[SIZE], high]).into(),
        }
    }
}

/// The number `word` as JSON: as it is if JSON allows that, or else respelt, or else as text.
fn number(word: &str) -> String {
    if word.parse::<serde_json::Number>().is_ok() {
        word.to_owned()
    } else if let Ok(whole) = word.parse::<i64>() {
        Value::from(whole).to_string()
    } else if let Ok(real) = word.parse::<f64>() {
        Value::from(real).to_string()
    } else {
        Value::from(word).to_string()
    }
}
