//! Writes small DICOM RT structure sets, in implicit little-endian.

// Tags, with the group in the high half and the element in the low one.
pub(crate) const MODALITY: u32 = 0x0008_0060;
pub(crate) const SPACING_BETWEEN_SLICES: u32 = 0x0018_0088;
const STRUCTURE_SET_ROI_SEQUENCE: u32 = 0x3006_0020;
const ROI_NUMBER: u32 = 0x3006_0022;
const REFERENCED_FRAME_OF_REFERENCE: u32 = 0x3006_0024;
const ROI_NAME: u32 = 0x3006_0026;
const ROI_CONTOUR_SEQUENCE: u32 = 0x3006_0039;
const CONTOUR_SEQUENCE: u32 = 0x3006_0040;
const CONTOUR_GEOMETRIC_TYPE: u32 = 0x3006_0042;
pub(crate) const CONTOUR_SLAB_THICKNESS: u32 = 0x3006_0044;
pub(crate) const CONTOUR_OFFSET_VECTOR: u32 = 0x3006_0045;
const CONTOUR_DATA: u32 = 0x3006_0050;
const REFERENCED_ROI_NUMBER: u32 = 0x3006_0084;
const ITEM: u32 = 0xfffe_e000;

/// An element with its tag and length.
pub(crate) fn element(tag: u32, value: impl AsRef<[u8]>) -> Vec<u8> {
    let value = value.as_ref();
    // The group is written first.
    let tag = tag.rotate_left(16).to_le_bytes();
    let length = (value.len() as u32).to_le_bytes();
    [&tag, &length, value].concat()
}

fn sequence(tag: u32, items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let items = items.into_iter().flat_map(|item| element(ITEM, item));
    element(tag, Vec::from_iter(items))
}

/// A contour of some geometric type. `extra` holds further elements, such as its thickness.
pub(crate) fn contour(kind: &str, extra: &[u8], data: &str) -> Vec<u8> {
    let kind = element(CONTOUR_GEOMETRIC_TYPE, kind);
    let data = element(CONTOUR_DATA, data);
    [&kind, extra, &data].concat()
}

/// The data of a square that starts at `x` and at a y of 0.
pub(crate) fn square_data(x: f64, side: f64, z: f64) -> String {
    let right = x + side;
    format!(r"{x}\0\{z}\{right}\0\{z}\{right}\{side}\{z}\{x}\{side}\{z}")
}

/// Closed contours of such a square, one at each height.
pub(crate) fn squares(x: f64, side: f64, heights: impl IntoIterator<Item = i32>) -> Vec<Vec<u8>> {
    heights
        .into_iter()
        .map(|z| contour("CLOSED_PLANAR", &[], &square_data(x, side, z.into())))
        .collect()
}

#[derive(Default)]
pub(crate) struct StructureSet {
    /// Further elements of the data set itself.
    pub(crate) extra: Vec<u8>,
    /// The number, the frame of reference and the name of each structure.
    entries: Vec<Vec<u8>>,
    /// Items of contours, each with the number of its structure.
    drawings: Vec<Vec<u8>>,
}

impl StructureSet {
    pub(crate) fn with(self, name: &str, contours: Vec<Vec<u8>>) -> Self {
        self.with_in_frame("1.2", name, contours)
    }

    pub(crate) fn with_in_frame(mut self, frame: &str, name: &str, contours: Vec<Vec<u8>>) -> Self {
        let number = element(ROI_NUMBER, (self.entries.len() + 1).to_string());
        let frame = element(REFERENCED_FRAME_OF_REFERENCE, frame);
        let name = element(ROI_NAME, name);
        self.entries.push([number, frame, name].concat());
        self.with_more(contours)
    }

    /// Gives the last structure another item of contours.
    pub(crate) fn with_more(mut self, contours: Vec<Vec<u8>>) -> Self {
        let number = element(REFERENCED_ROI_NUMBER, self.entries.len().to_string());
        let contours = sequence(CONTOUR_SEQUENCE, contours);
        self.drawings.push([contours, number].concat());
        self
    }

    pub(crate) fn bytes(self) -> Vec<u8> {
        let modality = element(MODALITY, "RTSTRUCT");
        let entries = sequence(STRUCTURE_SET_ROI_SEQUENCE, self.entries);
        let drawings = sequence(ROI_CONTOUR_SEQUENCE, self.drawings);
        [modality, self.extra, entries, drawings].concat()
    }
}
