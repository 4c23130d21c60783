//! Writes small DICOM RT structure sets, in implicit little-endian.

/// An element with its tag and length.
pub(crate) fn element(tag: u32, value: impl AsRef<[u8]>) -> Vec<u8> {
    let value = value.as_ref();
    [
        &tag.rotate_left(16).to_le_bytes(),
        &(value.len() as u32).to_le_bytes(),
        value,
    ]
    .concat()
}

fn sequence(tag: u32, items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    element(
        tag,
        Vec::from_iter(
            items
                .into_iter()
                .flat_map(|item| element(0xfffe_e000, item)),
        ),
    )
}

/// A contour of some geometric type. `extra` holds further elements, such as its thickness.
pub(crate) fn contour(kind: &str, extra: &[u8], data: &str) -> Vec<u8> {
    [
        &element(0x3006_0042, kind),
        extra,
        &element(0x3006_0050, data),
    ]
    .concat()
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
    entries: Vec<Vec<u8>>,
    drawings: Vec<Vec<u8>>,
}

impl StructureSet {
    pub(crate) fn with(self, name: &str, contours: Vec<Vec<u8>>) -> Self {
        self.with_in_frame("1.2", name, contours)
    }

    pub(crate) fn with_in_frame(mut self, frame: &str, name: &str, contours: Vec<Vec<u8>>) -> Self {
        let number = element(0x3006_0022, (self.entries.len() + 1).to_string());
        self.entries.push(
            [
                number,
                element(0x3006_0024, frame),
                element(0x3006_0026, name),
            ]
            .concat(),
        );
        self.with_more(contours)
    }

    /// Gives the last structure another item of contours.
    pub(crate) fn with_more(mut self, contours: Vec<Vec<u8>>) -> Self {
        let number = element(0x3006_0084, self.entries.len().to_string());
        self.drawings
            .push([sequence(0x3006_0040, contours), number].concat());
        self
    }

    pub(crate) fn bytes(self) -> Vec<u8> {
        let entries = sequence(0x3006_0020, self.entries);
        let drawings = sequence(0x3006_0039, self.drawings);
        [
            element(0x0008_0060, "RTSTRUCT"),
            self.extra,
            entries,
            drawings,
        ]
        .concat()
    }
}
