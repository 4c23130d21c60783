//! Voxels as plain arrays of numbers, which is how NIfTI, NRRD and NumPy store them.

use std::io::{Read, Write};

use label_map::{Grid, LabelError, LabelMap, Scan, Segment, whole};

use crate::base::error::{Result, refuse};
use crate::bytes::array::Scalar;
use crate::bytes::{floats, stream};

/// How the bytes of a voxel give its label.
#[derive(Clone, Copy)]
pub(crate) struct Coding {
    pub(crate) scalar: Scalar,
    pub(crate) scale: Option<Rescaling>,
}

/// What takes a stored number to the one that is meant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Rescaling {
    pub(crate) slope: f64,
    pub(crate) intercept: f64,
}

impl Rescaling {
    pub(crate) const NONE: Self = Self {
        slope: 1.0,
        intercept: 0.0,
    };
}

/// The segments of one array of the size of `grid`, which is next in `stream`.
pub(crate) fn read(stream: &mut dyn Read, grid: &Grid, coding: Coding) -> Result<Vec<Segment>> {
    Ok(read_interleaved(stream, grid, coding, 1)?.remove(0))
}

/// The segments of each of several arrays, whose numbers for one voxel stand together.
pub(crate) fn read_interleaved(
    stream: &mut dyn Read,
    grid: &Grid,
    coding: Coding,
    arrays: usize,
) -> Result<Vec<Vec<Segment>>> {
    let mut scans: Vec<_> = (0..arrays).map(|_| Scan::new(grid)).collect();
    match coding.scalar.size {
        1 => scan::<1>(stream, grid, coding, &mut scans)?,
        2 => scan::<2>(stream, grid, coding, &mut scans)?,
        4 => scan::<4>(stream, grid, coding, &mut scans)?,
        8 => scan::<8>(stream, grid, coding, &mut scans)?,
        size => refuse!("labels of {size} bytes are not read; save them as integers"),
    }
    scans.into_iter().map(|scan| Ok(scan.finish()?)).collect()
}

/// Gives each row of each interleaved array to its own scan. Voxels are compared as `N` bytes, and
/// only the first of each run is decoded.
fn scan<const N: usize>(
    stream: &mut dyn Read,
    grid: &Grid,
    coding: Coding,
    scans: &mut [Scan],
) -> Result<()> {
    let [width, height, depth] = grid.size();
    let arrays = scans.len();
    let label = |voxel: [u8; N]| coding.label(&voxel);
    let mut bytes = Vec::new();
    let mut array_row = Vec::new();
    for row in 0..height * depth {
        bytes.clear();
        if !stream::append(stream, (width * arrays * N) as u64, &mut bytes)? {
            refuse!(
                "the file is cut short: its voxels end in slice {} of {depth}",
                row / height + 1
            );
        }

        let voxels = bytes.as_chunks::<N>().0;
        if let [only] = scans {
            only.row(voxels, label)?;
            continue;
        }
        for (array, scan) in scans.iter_mut().enumerate() {
            array_row.clear();
            array_row.extend(voxels[array..].iter().step_by(arrays));
            scan.row(&array_row, label)?;
        }
    }
    Ok(())
}

impl Coding {
    fn label(self, voxel: &[u8]) -> std::result::Result<i64, LabelError> {
        let word = self.scalar.word(voxel);
        let stored = match (self.scalar.kind, self.scalar.size) {
            ('f', 8) => f64::from_bits(word),
            ('f', 4) => f32::from_bits(word as u32).into(),
            ('f', _) => floats::half(word as u16),
            _ => {
                let integer = self.scalar.integer(word);
                // The way through `f64` would round a large label.
                if self.scale.is_none()
                    && let Ok(label) = i64::try_from(integer)
                {
                    return Ok(label);
                }
                integer as f64
            }
        };
        let Rescaling { slope, intercept } = self.scale.unwrap_or(Rescaling::NONE);
        whole(stored * slope + intercept)
    }
}

/// The smallest type of integers that holds the labels of `map`, in little-endian order.
pub(crate) fn smallest_type(map: &LabelMap) -> Scalar {
    let labels = || map.segments.iter().map(|segment| segment.label);
    let least = labels().min().unwrap_or(0);
    let greatest = labels().max().unwrap_or(0);
    let kind = if least < 0 { 'i' } else { 'u' };
    let fits = |size: &usize| {
        // A signed type gives one bit to the sign.
        let bits = 8 * size - usize::from(kind == 'i');
        -(1 << bits) <= least && greatest < 1 << bits
    };
    match [1, 2, 4].into_iter().find(fits) {
        Some(size) => Scalar::little_endian(kind, size),
        None => Scalar::little_endian('i', 8),
    }
}

/// Writes the label of each voxel in the [`smallest_type`], row by row and slice by slice.
pub(crate) fn write(out: &mut dyn Write, map: &LabelMap) -> Result<()> {
    match smallest_type(map).size {
        1 => write_slices(out, map, |label| (label as u8).to_le_bytes()),
        2 => write_slices(out, map, |label| (label as u16).to_le_bytes()),
        4 => write_slices(out, map, |label| (label as u32).to_le_bytes()),
        _ => write_slices(out, map, i64::to_le_bytes),
    }
}

fn write_slices<const N: usize>(
    out: &mut dyn Write,
    map: &LabelMap,
    bytes: fn(i64) -> [u8; N],
) -> Result<()> {
    let [width, height, depth] = map.grid.size();
    let mut slice = vec![[0; N]; width * height];
    for k in 0..depth {
        slice.as_flattened_mut().fill(0);
        map.paint(k, &mut slice, bytes);
        out.write_all(slice.as_flattened())?;
    }
    Ok(())
}
