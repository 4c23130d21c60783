//! Tetrahedra as the input of Abaqus and CalculiX: a set of elements for each material, and for
//! each interface a surface and a set of nodes.

use std::io::{self, Write};

use geom_predicates::vector::sorted;
use rustc_hash::FxHashMap;

use super::common::groups::{Groups, held_cells};
use super::common::numbered::{NumberedMesh, write_element};
use crate::base::error::{Result, refuse};
use crate::bytes::rows::Rows;
use crate::bytes::text;
use crate::{MaterialParts, MeshFile, MeshParts};

/// The most letters of a name. The limit is 80, of which CalculiX takes one, and a number may have
/// to tell two apart.
const LONGEST_NAME: usize = 70;

/// CalculiX reads only so many characters of a number.
const LONGEST_NUMBER: usize = 20;

/// The most entries on a line of a set.
const ON_A_LINE: usize = 16;

/// The face of an element that is opposite each of its corners.
const FACES: [&str; 4] = ["S3", "S4", "S2", "S1"];

pub(crate) fn write(out: &mut impl Write, mesh: &MeshParts<'_>) -> Result<()> {
    for remark in mesh.remarks() {
        writeln!(out, "** {remark}")?;
    }
    writeln!(out, "*NODE")?;
    for (number, point) in (1u64..).zip(mesh.points()) {
        let [x, y, z] = point.map(short_number);
        writeln!(out, "{number}, {x}, {y}, {z}")?;
    }
    let Some(parts) = &mesh.materials else {
        let name = set_name(mesh.name.unwrap_or("solid"));
        writeln!(out, "*ELEMENT, TYPE=C3D4, ELSET={name}")?;
        return mesh.for_each_cell(|i, cell| write_element(out, i + 1, cell, ", "));
    };

    let cells = held_cells(mesh)?;
    let Groups {
        materials,
        interfaces,
    } = Groups::of(parts, set_name);
    for group in materials {
        writeln!(out, "*ELEMENT, TYPE=C3D4, ELSET={}", group.name)?;
        for at in group.members {
            write_element(out, at as usize + 1, &cells[at as usize], ", ")?;
        }
    }

    let faces = faces_behind(cells, parts);
    for group in interfaces {
        writeln!(out, "*NSET, NSET={}", group.name)?;
        let corners = group
            .members
            .iter()
            .flat_map(|&at| parts.triangles[at as usize]);
        write_nodes(out, corners.collect())?;
        writeln!(out, "*SURFACE, NAME={}, TYPE=ELEMENT", group.name)?;
        for at in group.members {
            let Some((cell, face)) = faces[at as usize] else {
                refuse!("triangle {at} is no facet of a cell of the material behind it");
            };
            writeln!(out, "{}, {face}", cell + 1)?;
        }
    }
    Ok(())
}

/// For each triangle, the cell behind it and the name of that face.
fn faces_behind(
    cells: &[[u32; 4]],
    parts: &MaterialParts<'_>,
) -> Vec<Option<(usize, &'static str)>> {
    let places: FxHashMap<_, _> = parts
        .triangles
        .iter()
        .enumerate()
        .map(|(at, &corners)| (sorted(corners), at))
        .collect();
    let mut faces = vec![None; parts.triangles.len()];
    for (cell, corners) in cells.iter().enumerate() {
        for (opposite, face) in FACES.into_iter().enumerate() {
            // XOR with 1, 2 and 3 gives the three other corners.
            let facet = sorted([1, 2, 3].map(|step| corners[opposite ^ step]));
            if let Some(&at) = places.get(&facet)
                && parts.sides[at][0] == parts.of_cells[cell]
            {
                faces[at] = Some((cell, face));
            }
        }
    }
    faces
}

/// Writes the distinct `nodes` of a set, counted from 1.
fn write_nodes(out: &mut impl Write, mut nodes: Vec<u32>) -> io::Result<()> {
    nodes.sort_unstable();
    nodes.dedup();
    for line in nodes.chunks(ON_A_LINE) {
        write_element(out, line[0] as usize + 1, &line[1..], ", ")?;
    }
    Ok(())
}

/// `x` with all its digits, or as many as fit.
fn short_number(x: f64) -> String {
    let shortest_exact = format!("{x:?}");
    if shortest_exact.len() <= LONGEST_NUMBER {
        return shortest_exact;
    }
    (12..=15)
        .rev()
        .map(|digits| format!("{x:.digits$e}"))
        .find(|text| text.len() <= LONGEST_NUMBER)
        .expect("thirteen digits always fit")
}

/// `name` as letters of ASCII, digits and underscores, with a letter first.
fn set_name(name: &str) -> String {
    let start = if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        ""
    } else {
        "M"
    };
    let letters = name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    start.chars().chain(letters).take(LONGEST_NAME).collect()
}

/// Reads the nodes and the elements of the type C3D4. Each block of those is a material, counted
/// from 1.
pub(crate) fn read(bytes: &[u8]) -> Result<MeshFile> {
    enum Block {
        Nodes,
        Cells,
        Other,
    }

    let text = text::decode(bytes).replace(',', " ").to_ascii_uppercase();
    let mut mesh = NumberedMesh::default();
    let mut block = None;
    let mut material = 0;
    for row in Rows::new(&text)? {
        let first = row.words[0];
        if first.starts_with("**") {
            continue;
        }

        if !first.starts_with('*') {
            match block {
                Some(Block::Nodes) => {
                    mesh.number_node(&row)?;
                    mesh.coordinates.extend(row.point::<3>(1)?);
                }
                Some(Block::Cells) => mesh.add_cell(&row, material)?,
                Some(Block::Other) => {}
                None => {
                    return Err(
                        row.problem("this is no input of Abaqus, which starts with a keyword")
                    );
                }
            }
            continue;
        }

        // A keyword starts a block. `*NODE PRINT` and its like ask for output, and list no nodes.
        let settings = row.words[1..].concat();
        let asks_for_output = ["PRINT", "FILE", "OUTPUT"]
            .iter()
            .any(|word| settings.starts_with(word));
        block = Some(match first {
            "*NODE" if !asks_for_output => Block::Nodes,
            "*ELEMENT" if settings.contains("TYPE=C3D4") => {
                material += 1;
                Block::Cells
            }
            "*ELEMENT" if settings.contains("TYPE=C3D") => {
                return Err(row.problem("these elements are no tetrahedra of 4 nodes"));
            }
            _ => Block::Other,
        });
    }

    if material == 0 {
        refuse!("it has no elements of the type C3D4, and only those are read");
    }
    Ok(mesh.finish())
}
