//! The elements that are read (PS3.6, sections 6 and 7).

/// A group and an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(pub(super) u16, pub(super) u16);

pub(super) const STORED_CLASS: Tag = Tag(0x0002, 0x0002);
pub(super) const TRANSFER_SYNTAX: Tag = Tag(0x0002, 0x0010);
pub(super) const CHARACTER_SET: Tag = Tag(0x0008, 0x0005);
pub(super) const IMAGE_TYPE: Tag = Tag(0x0008, 0x0008);
pub(super) const MODALITY: Tag = Tag(0x0008, 0x0060);
pub(super) const SLICE_THICKNESS: Tag = Tag(0x0018, 0x0050);
pub(super) const SLICE_SPACING: Tag = Tag(0x0018, 0x0088);
pub(super) const SERIES: Tag = Tag(0x0020, 0x000e);
pub(super) const POSITION: Tag = Tag(0x0020, 0x0032);
pub(super) const ORIENTATION: Tag = Tag(0x0020, 0x0037);
pub(super) const IMAGE_FRAME: Tag = Tag(0x0020, 0x0052);
pub(super) const PLANE_POSITION: Tag = Tag(0x0020, 0x9113);
pub(super) const PLANE_ORIENTATION: Tag = Tag(0x0020, 0x9116);
pub(super) const FRAME_COUNT: Tag = Tag(0x0028, 0x0008);
pub(super) const ROWS: Tag = Tag(0x0028, 0x0010);
pub(super) const COLUMNS: Tag = Tag(0x0028, 0x0011);
pub(super) const PIXEL_SPACING: Tag = Tag(0x0028, 0x0030);
pub(super) const BITS_ALLOCATED: Tag = Tag(0x0028, 0x0100);
pub(super) const PADDING_VALUE: Tag = Tag(0x0028, 0x0120);
pub(super) const PIXEL_MEASURES: Tag = Tag(0x0028, 0x9110);
pub(super) const SEGMENTATION_TYPE: Tag = Tag(0x0062, 0x0001);
pub(super) const SEGMENTS: Tag = Tag(0x0062, 0x0002);
pub(super) const SEGMENT_NUMBER: Tag = Tag(0x0062, 0x0004);
pub(super) const SEGMENT_LABEL: Tag = Tag(0x0062, 0x0005);
pub(super) const SEGMENT_IDENTIFICATION: Tag = Tag(0x0062, 0x000a);
pub(super) const REFERENCED_SEGMENT: Tag = Tag(0x0062, 0x000b);
pub(super) const LAB_COLOUR: Tag = Tag(0x0062, 0x000d);
pub(super) const FULL_FRACTION: Tag = Tag(0x0062, 0x000e);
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
pub(super) const SHARED_GROUPS: Tag = Tag(0x5200, 0x9229);
pub(super) const FRAME_GROUPS: Tag = Tag(0x5200, 0x9230);
pub(super) const PIXEL_DATA: Tag = Tag(0x7fe0, 0x0010);
pub(super) const ITEM: Tag = Tag(0xfffe, 0xe000);
pub(super) const ITEM_END: Tag = Tag(0xfffe, 0xe00d);
pub(super) const SEQUENCE_END: Tag = Tag(0xfffe, 0xe0dd);

pub(super) const SEQUENCES: [Tag; 11] = [
    ROIS,
    ROI_CONTOURS,
    CONTOURS,
    SOURCE_PLANES,
    PLANE_POSITION,
    PLANE_ORIENTATION,
    PIXEL_MEASURES,
    SEGMENTS,
    SEGMENT_IDENTIFICATION,
    SHARED_GROUPS,
    FRAME_GROUPS,
];
pub(super) const VALUES: [Tag; 33] = [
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
    IMAGE_TYPE,
    SLICE_THICKNESS,
    SERIES,
    POSITION,
    ORIENTATION,
    IMAGE_FRAME,
    FRAME_COUNT,
    ROWS,
    COLUMNS,
    PIXEL_SPACING,
    BITS_ALLOCATED,
    PADDING_VALUE,
    SEGMENTATION_TYPE,
    SEGMENT_NUMBER,
    SEGMENT_LABEL,
    REFERENCED_SEGMENT,
    LAB_COLOUR,
    FULL_FRACTION,
];
