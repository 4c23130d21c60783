//! A DICOM image as a stream: its header is held, and its pixels are read as they come.

use std::io::{Cursor, Read};

use super::data_set::DataSet;
use super::file::{DEFLATED, File, PixelData};
use super::tags;
use crate::base::error::{Result, if_built, refuse};
use crate::base::limits;
use crate::bytes::stream::{self, HEAD, Stream};

/// All that an image says before its pixels.
pub(super) struct Header {
    /// The UID of the transfer syntax.
    pub(super) syntax: String,
    pub(super) big_endian: bool,
    /// The data set up to its pixels.
    bytes: Vec<u8>,
}

/// The value of Pixel Data, which is yet to be read.
pub(super) struct Pixels<'a> {
    pub(super) stream: Stream<'a>,
    /// Its bytes, unless it is a sequence of compressed frames.
    pub(super) length: Option<u32>,
}

impl Header {
    /// Reads up to the pixels. They are an error if the data set is damaged, and `None` if it ends
    /// without any.
    pub(super) fn read(mut stream: Stream<'_>) -> Result<(Self, Result<Option<Pixels<'_>>>)> {
        let mut head = Vec::new();
        stream::append(&mut stream, HEAD, &mut head)?;
        let file = File::as_stored(&head)?;
        let syntax = file.meta.value(tags::TRANSFER_SYNTAX);
        let is_deflated = syntax == DEFLATED;
        let syntax = String::from_utf8_lossy(syntax).into_owned();
        let mut header = Self {
            syntax,
            big_endian: file.big_endian,
            bytes: Vec::new(),
        };

        // What was read beyond the meta information goes back before the stream.
        let mut stream: Stream<'_> =
            Box::new(Cursor::new(file.stored_data_set().to_vec()).chain(stream));
        if is_deflated {
            stream = if_built!("dicom", super::file::inflating(stream))?;
        }

        // Only the elements tell where the header ends. The bytes double until they reach the
        // pixels, or the file ends.
        loop {
            let wanted = HEAD.max(header.bytes.len() as u64);
            let has_more = stream::append(&mut stream, wanted, &mut header.bytes)?;
            let (_, pixels) = File::up_to_pixels(&header.bytes, header.big_endian);
            match pixels {
                Ok(Some(PixelData { start, length })) => {
                    let stream = Box::new(Cursor::new(header.bytes.split_off(start)).chain(stream));
                    return Ok((header, Ok(Some(Pixels { stream, length }))));
                }
                ended if !has_more => return Ok((header, ended.map(|_| None))),
                _ if is_deflated => limits::check_header(header.bytes.len() as u64 + 1)?,
                _ => {}
            }
        }
    }

    /// The elements, as far as they could be read.
    pub(super) fn data_set(&self) -> DataSet<'_> {
        let (root, _) = File::up_to_pixels(&self.bytes, self.big_endian);
        root
    }
}

impl Pixels<'_> {
    /// Adds the next `count` bytes to `bytes`.
    pub(super) fn append(&mut self, count: u64, bytes: &mut Vec<u8>) -> Result<()> {
        if !stream::append(&mut self.stream, count, bytes)? {
            refuse!("the file is cut short: it ends within its pixels");
        }
        Ok(())
    }
}
