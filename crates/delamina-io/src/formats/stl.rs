//! STL: triangles that each have their own corners. Written in binary, and read in binary or text.
//!
//! The crate `stl_io` does not serve: it rounds text to `f32`, and writes no title.

use std::io::Write;

use super::common::surface::{check_corners, rounded_points, surface};
use crate::base::error::{Result, refuse};
use crate::base::names;
use crate::bytes::rows::Rows;
use crate::bytes::text;
use crate::data::merge::Merged;
use crate::{MeshFile, MeshParts};

/// The bytes of the title, and of each triangle.
const TITLE: usize = 80;
const RECORD: usize = 50;

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    let points = rounded_points(mesh)?;
    let triangles = mesh.triangles()?;
    // A title that began with "solid" would be taken for the text form.
    let mut words = vec!["Delamina".to_owned()];
    words.extend(mesh.remarks());
    words.push(names::without_keywords(mesh.name.unwrap_or_default()));
    let title = words.join(" ");
    let mut title = title.as_bytes()[..title.floor_char_boundary(TITLE)].to_vec();
    title.resize(TITLE, b' ');

    out.write_all(&title)?;
    out.write_all(&u32::try_from(triangles.len())?.to_le_bytes())?;
    for triangle in triangles {
        let [a, b, c] = triangle.map(|point| points[point as usize]);
        let vectors = [normal([a, b, c]), a, b, c].map(|vector| vector.map(f32::to_le_bytes));
        out.write_all(vectors.as_flattened().as_flattened())?;
        out.write_all(&[0, 0])?;
    }
    Ok(())
}

/// The normal of a triangle. It has the length 1, or 0 if the triangle is flat.
fn normal(corners: [[f32; 3]; 3]) -> [f32; 3] {
    let [a, b, c] = corners.map(|corner| corner.map(f64::from));
    let cross = [[1, 2], [2, 0], [0, 1]]
        .map(|[i, j]| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]));
    let length = cross.iter().map(|x| x * x).sum::<f64>().sqrt();
    cross.map(|x| {
        if length > 0.0 {
            (x / length) as f32
        } else {
            0.0
        }
    })
}

/// Equal corners become one point. The stored normals are ignored.
pub(crate) fn read(bytes: &[u8]) -> Result<MeshFile> {
    // A binary file may start with "solid" too, so it is known by its exact size.
    let binary = bytes.get(TITLE..).and_then(<[u8]>::split_first_chunk);
    let binary = binary.map(|(count, records)| (u64::from(u32::from_le_bytes(*count)), records));
    let is_text = || {
        let text = text::narrow(bytes);
        text.trim_ascii_start()
            .get(..5)
            .is_some_and(|word| word.eq_ignore_ascii_case(b"solid"))
            && !text.contains(&0)
    };

    let mut merged = Merged::default();
    let cells = match binary {
        Some((count, records)) if records.len() as u64 == count * RECORD as u64 => {
            read_binary(records, &mut merged)
        }
        _ if is_text() => read_text(&text::decode(bytes), &mut merged)?,
        Some((count, records)) => {
            refuse!(
                "it declares {count} triangles of {RECORD} bytes, and has {} bytes for them",
                records.len()
            )
        }
        None => refuse!("this is too short to be STL"),
    };
    surface(merged.points.into_flattened(), cells)
}

fn read_binary(records: &[u8], merged: &mut Merged) -> Vec<u32> {
    let mut cells = Vec::new();
    for record in records.chunks(RECORD) {
        // The normal takes the first 12 bytes, and each corner 12 more.
        let (numbers, _) = record[12..48].as_chunks::<4>();
        for corner in numbers.as_chunks::<3>().0 {
            cells.push(merged.index(corner.map(|x| f32::from_le_bytes(x).into())));
        }
    }
    cells
}

fn read_text(text: &str, merged: &mut Merged) -> Result<Vec<u32>> {
    let mut cells = Vec::new();

    // How many of the corners belong to facets that have ended.
    let mut finished = 0;
    let mut is_ended = false;
    for row in Rows::new(text)? {
        let word = row.words[0].to_ascii_lowercase();
        match word.as_str() {
            "vertex" => cells.push(merged.index(row.point(1)?)),
            "endfacet" => {
                check_corners(cells.len() - finished).map_err(|problem| row.problem(problem))?;
                finished = cells.len();
            }
            "solid" | "facet" | "outer" | "endloop" | "endsolid" => {}
            _ => return Err(row.problem(format!("{word:?} is not a word of STL"))),
        }
        is_ended = word == "endsolid";
    }
    if !is_ended || finished != cells.len() {
        refuse!("the file is cut short after {} triangles", finished / 3);
    }
    Ok(cells)
}
