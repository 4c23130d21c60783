//! The pieces of a VTK XML file, and the arrays in and beside them.

use roxmltree::Node;

use super::arrays::{Arrays, split};
use crate::base::error::{Result, refuse};
use crate::base::limits::Expansion;
use crate::bytes::xml;
use crate::{Crs, Space};

/// A part of the data set, with points of its own.
pub(super) struct Piece<'a, 'xml> {
    node: Node<'a, 'xml>,
    /// The field data of the whole data set.
    fields: Option<Node<'a, 'xml>>,
    pub(super) arrays: &'a Arrays<'a>,
}

/// Parses `file`, and gives its pieces to `read`. There is at least one.
pub(super) fn with_pieces<T>(
    file: &[u8],
    read: impl FnOnce(&[Piece<'_, '_>]) -> Result<T>,
) -> Result<T> {
    let (xml, appended) = split(file)?;
    let document = xml::parse(&xml, "not a VTK XML file")?;
    let arrays = Arrays::new(document.root_element(), appended, Expansion::of(file))?;

    // The root holds the data set, and that holds the field data and the pieces.
    let sets = document.root_element().children();
    let parts = sets.flat_map(|set| set.children());
    let fields = parts.clone().find(|node| node.has_tag_name("FieldData"));
    let nodes = parts.filter(|node| node.has_tag_name("Piece"));
    let pieces: Vec<_> = nodes
        .map(|node| Piece {
            node,
            fields,
            arrays: &arrays,
        })
        .collect();

    let is_read =
        |piece: &Piece<'_, '_>| piece.is_in("PolyData") || piece.is_in("UnstructuredGrid");
    if pieces.is_empty() || !pieces.iter().all(is_read) {
        let kind = document
            .root_element()
            .attribute("type")
            .unwrap_or("unknown");
        refuse!("it has no piece of polygonal data or of an unstructured grid; its type is {kind}");
    }
    read(&pieces)
}

impl<'a, 'xml> Piece<'a, 'xml> {
    /// The array of this name, or the first, in a `section` of the piece or in the field data.
    pub(super) fn find(&self, section: &str, name: Option<&str>) -> Option<Node<'a, 'xml>> {
        let sections = self.node.children().chain(self.fields);
        let mut arrays = sections
            .filter(|node| node.has_tag_name(section))
            .flat_map(|node| node.children());
        arrays.find(|node| {
            (node.has_tag_name("DataArray") || node.has_tag_name("Array"))
                && (name.is_none() || node.attribute("Name") == name)
        })
    }

    pub(super) fn indices(&self, section: &str, name: &str) -> Result<Option<Vec<u32>>> {
        self.find(section, Some(name))
            .map(|node| self.arrays.indices(node))
            .transpose()
    }

    /// The array `name` as `read` takes it, or `None` if anything is wrong with it. That is no
    /// error, since no check needs the array, and another program may use its name for something
    /// else.
    pub(super) fn optional<T>(
        &self,
        section: &str,
        name: &str,
        read: impl Fn(&Arrays<'a>, Node<'a, 'xml>) -> Result<T>,
    ) -> Option<T> {
        read(self.arrays, self.find(section, Some(name))?).ok()
    }

    /// A string in the field data.
    pub(super) fn text(&self, name: &str) -> Option<String> {
        self.optional("FieldData", name, Arrays::text)
            .filter(|text| !text.is_empty())
    }

    /// The coordinate system in the field data.
    pub(super) fn crs(&self) -> Option<Crs> {
        Crs::verbatim(&self.text(super::CRS)?)
    }

    /// The directions of the axes in the field data.
    pub(super) fn space(&self) -> Option<Space> {
        Space::named(&self.text(super::SPACE)?)
    }

    fn is_in(&self, kind: &str) -> bool {
        self.node
            .parent()
            .is_some_and(|parent| parent.has_tag_name(kind))
    }

    /// How many `items`, such as `Points`, the piece says that it has.
    pub(super) fn declared(&self, items: &str) -> Option<usize> {
        self.node
            .attribute(format!("NumberOf{items}").as_str())?
            .trim()
            .parse()
            .ok()
    }

    pub(super) fn coordinates(&self) -> Result<Vec<f64>> {
        let coordinates = self
            .find("Points", None)
            .map(|node| self.arrays.reals(node))
            .transpose()?;
        let coordinates = coordinates.unwrap_or_default();
        if coordinates.len() % 3 != 0 || self.declared("Points") != Some(coordinates.len() / 3) {
            refuse!("the arrays do not hold the number of points that the piece declares");
        }
        Ok(coordinates)
    }

    /// The cells of polygonal data in one `section`, such as `Lines`. Their indices are of declared
    /// points.
    pub(super) fn cells(&self, section: &str) -> Result<CellList> {
        if !self.is_in("PolyData") {
            refuse!("this is not polygonal data");
        }
        let corners = self.indices(section, "connectivity")?.unwrap_or_default();
        let ends = self.indices(section, "offsets")?.unwrap_or_default();
        let mut offsets = vec![0];
        offsets.extend(ends.into_iter().map(|end| end as usize));
        let is_whole = offsets.is_sorted() && offsets.last() == Some(&corners.len());
        if !is_whole || self.declared(section).unwrap_or(0) != offsets.len() - 1 {
            refuse!("the arrays of the {section} do not hold the cells that the piece declares");
        }

        let points = self.declared("Points").unwrap_or(0);
        if let Some(at) = corners.iter().position(|&point| point as usize >= points) {
            let cell = offsets.partition_point(|&offset| offset <= at) - 1;
            refuse!(
                "cell {cell} of the {section}: there is no point {}",
                corners[at]
            );
        }
        Ok(CellList { corners, offsets })
    }
}

/// Cells of any size.
pub(super) struct CellList {
    pub(super) corners: Vec<u32>,
    /// Where each cell starts, and where the last ends.
    offsets: Vec<usize>,
}

impl CellList {
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.offsets
            .windows(2)
            .map(|range| &self.corners[range[0]..range[1]])
    }
}
