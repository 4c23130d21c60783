//! Reading a table a few megabytes at a time. Its start decides the layout, the columns and the
//! decimal mark.

use std::io::Read;

use super::reader::Table;
use super::records::Records;
use crate::PointFile;
use crate::base::error::Result;
use crate::base::limits;
use crate::bytes::text;
use crate::data::cloud::Visit;
use crate::data::source::Source;

/// The bytes that are read at once.
const CHUNK: u64 = 2 << 20;

/// Gives the points of the table in `file` to `visit`. Its planes and contours are not read.
pub(crate) fn read_batches(
    source: &Source<'_>,
    file: impl Read,
    visit: Visit<'_>,
) -> Result<PointFile> {
    let mut chunks = Chunks {
        file,
        cut_off: Vec::new(),
        has_ended: false,
    };

    let mut text = String::new();
    chunks.append_to(&mut text)?;
    let (mut table, mut data) = Table::start(&text, source)?;
    table.columns.planes = None;
    table.columns.contour = None;
    loop {
        // Quotes may hold line breaks, so the last row of a chunk may go on in the next. But no row
        // is longer than this.
        let margin = if chunks.has_ended { 0 } else { limits::LINE };
        table.read(&mut data, margin)?;
        visit(table.columns.coordinates.len(), &table.file.coordinates)?;
        table.file.coordinates.clear();
        table.lines.clear();
        if chunks.has_ended {
            table.check_last_count()?;
            let (file, _) = table.finish();
            return Ok(file);
        }

        let Records {
            rest,
            separator,
            line,
        } = data;
        text = rest.to_owned();
        chunks.append_to(&mut text)?;
        data = Records {
            rest: &text,
            separator,
            line,
        };
    }
}

/// A file as chunks of text. Each ends at the end of a line, so that no letter is cut in two.
struct Chunks<R> {
    file: R,
    /// The start of a line that was left for the next chunk.
    cut_off: Vec<u8>,
    has_ended: bool,
}

impl<R: Read> Chunks<R> {
    fn append_to(&mut self, text: &mut String) -> Result<()> {
        let mut bytes = std::mem::take(&mut self.cut_off);
        let added = self.file.by_ref().take(CHUNK).read_to_end(&mut bytes)?;
        self.has_ended = (added as u64) < CHUNK;
        if !self.has_ended
            && let Some(end) = memchr::memrchr2(b'\n', b'\r', &bytes)
        {
            self.cut_off = bytes.split_off(end + 1);
        }
        text.push_str(&text::decode(&bytes));
        Ok(())
    }
}
