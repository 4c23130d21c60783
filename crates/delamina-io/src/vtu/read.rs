//! Reading a grid of triangles or of tetrahedra.

use roxmltree::{Document, Node};

use super::arrays::{Arrays, split};
use crate::MeshFile;
use crate::error::{Problem, Result, refuse};

pub(crate) fn read(file: &[u8]) -> Result<MeshFile> {
    let (xml, appended) = split(file)?;
    let document = Document::parse(&xml).map_err(|error| Problem::from(error).at("not a VTK XML file"))?;
    let arrays = Arrays::new(document.root_element(), appended)?;
    let [piece] = document.descendants().filter(|node| node.has_tag_name("Piece")).collect::<Vec<_>>()[..]
    else {
        refuse!("the grid must have exactly one piece");
    };
    let indices =
        |section, name| find(piece, section, Some(name)).map(|node| arrays.indices(node)).transpose();
    let (Some(points), Some(cells), Some(types)) =
        (find(piece, "Points", None), indices("Cells", "connectivity")?, indices("Cells", "types")?)
    else {
        refuse!("this is not an unstructured grid with points and cells");
    };
    let corners = if types.first() == Some(&super::cell_type(3).into()) { 3 } else { 4 };
    if let Some(cell) = types.iter().position(|&kind| kind != super::cell_type(corners).into()) {
        refuse!(
            "cell {cell} has the VTK type {}: the cells must be all triangles or all tetrahedra",
            types[cell]
        );
    }
    let coordinates = arrays.reals(points)?;
    let declared = |name: &str| piece.attribute(name).and_then(|count| count.trim().parse::<usize>().ok());
    let whole = coordinates.len() % 3 == 0 && declared("NumberOfPoints") == Some(coordinates.len() / 3);
    if !whole || declared("NumberOfCells") != Some(types.len()) || cells.len() != corners * types.len() {
        refuse!("the arrays do not hold the number of points and cells that the piece declares");
    }
    let (neighbours, slabs) = (indices("CellData", "neighbours")?, indices("CellData", "slabs")?);
    Ok(MeshFile { dimension: 3, coordinates, corners, cells, neighbours, slabs, ..MeshFile::default() })
}

fn find<'a, 'xml>(piece: Node<'a, 'xml>, section: &str, name: Option<&str>) -> Option<Node<'a, 'xml>> {
    let mut arrays = piece.children().find(|node| node.has_tag_name(section))?.children();
    arrays.find(|node| node.has_tag_name("DataArray") && (name.is_none() || node.attribute("Name") == name))
}
