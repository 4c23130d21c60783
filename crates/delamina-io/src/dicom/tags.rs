//! The elements that are read (PS3.6, sections 6 and 7).

/// A group and an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(pub(super) u16, pub(super) u16);

pub(super) const STORED_CLASS: Tag = Tag(0x0002, 0x0002);
pub(super) const TRANSFER_SYNTAX: Tag = Tag(0x0002, 0x0010);
pub(super) const CHARACTER_SET: Tag = Tag(0x0008, 0x0005);
pub(super) const MODALITY: Tag = Tag(0x0008, 0x0060);
pub(super) const SLICE_SPACING: Tag = Tag(0x0018, 0x0088);
pub(super) const ROIS: Tag = Tag(0x3006, 0x0020);
pub(super) const ROI_NUMBER: Tag = Tag(0x3006, 0x0022);
pub(super) const FRAME: Tag = Tag(0x3006, 0x0024);
pub(super) const ROI_NAME: Tag = Tag(0x3006, 0x0026);
pub(super) const ROI_COLOUR: Tag = Tag(0x3006, 0x002a);
pub(super) const ROI_CONTOURS: Tag = Tag(0x3006, 0x0039);
pub(super) const CONTOURS: Tag = Tag(0x3006, 0x0040);
pub(super) const CONTOUR_TYPE: Tag = Tag(0x3006, 0x0042);
pub(super) const SLAB_THICKNESS: Tag = Tag(0x3006, 0x0044);
pub(super) const SLAB_OFFSET: Tag = Tag(0x3006, 0x0045);
pub(super) const CONTOUR_POINTS: Tag = Tag(0x3006, 0x0046);
pub(super) const SOURCE_PLANES: Tag = Tag(0x3006, 0x004a);
pub(super) const CONTOUR_DATA: Tag = Tag(0x3006, 0x0050);
pub(super) const REFERENCED_ROI: Tag = Tag(0x3006, 0x0084);
pub(super) const PIXEL_DATA: Tag = Tag(0x7fe0, 0x0010);
pub(super) const ITEM: Tag = Tag(0xfffe, 0xe000);
pub(super) const ITEM_END: Tag = Tag(0xfffe, 0xe00d);
pub(super) const SEQUENCE_END: Tag = Tag(0xfffe, 0xe0dd);

pub(super) const SEQUENCES: [Tag; 4] = [ROIS, ROI_CONTOURS, CONTOURS, SOURCE_PLANES];
pub(super) const VALUES: [Tag; 15] = [
    STORED_CLASS,
    TRANSFER_SYNTAX,
    CHARACTER_SET,
    MODALITY,
    SLICE_SPACING,
    ROI_NUMBER,
    FRAME,
    ROI_NAME,
    ROI_COLOUR,
    CONTOUR_TYPE,
    SLAB_THICKNESS,
    SLAB_OFFSET,
    CONTOUR_POINTS,
    CONTOUR_DATA,
    REFERENCED_ROI,
];
