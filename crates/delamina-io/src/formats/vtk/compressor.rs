//! The three ways in which VTK compresses a block of an array.

use std::io::Read;

use crate::base::contained::contained;
use crate::base::error::{Result, refuse};

/// The memory that a block under LZMA may ask for, in KiB. VTK's highest level takes 64 MiB.
const LZMA_MEMORY: u32 = 80 << 10;

#[derive(Clone, Copy)]
pub(super) enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

impl Compressor {
    pub(super) fn named(name: &str) -> Result<Self> {
        Ok(match name {
            "vtkZLibDataCompressor" => Self::Zlib,
            "vtkLZ4DataCompressor" => Self::Lz4,
            "vtkLZMADataCompressor" => Self::Lzma,
            _ => refuse!(
                "the compressor {name:?} is not supported; save the file with zlib, LZ4, LZMA or \
                 none"
            ),
        })
    }

    /// Expands `block` into `room`, and says whether it fills that exactly.
    pub(super) fn expand(self, block: &[u8], room: &mut [u8]) -> Result<bool> {
        contained(|| match self {
            Self::Zlib => fills(flate2::bufread::ZlibDecoder::new(block), room),
            Self::Lz4 => {
                lz4_flex::block::decompress_into(block, room).is_ok_and(|size| size == room.len())
            }
            Self::Lzma => fills(
                lzma_rust2::XzReader::new_mem_limit(block, false, LZMA_MEMORY),
                room,
            ),
        })
    }
}

/// Whether `stream` fills `room` exactly. The read beyond it brings the stream to its end, where it
/// tests its checksum.
fn fills(mut stream: impl Read, room: &mut [u8]) -> bool {
    stream.read_exact(room).is_ok() && stream.read(&mut [0]).is_ok_and(|more| more == 0)
}
