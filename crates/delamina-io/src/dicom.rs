//! DICOM RT structure sets (PS3.3, sections C.8.8.5 and C.8.8.6).

use dicom_core::Tag;
use dicom_dictionary_std::tags;
use dicom_object::InMemDicomObject as Item;
use dicom_transfer_syntax_registry::entries::{EXPLICIT_VR_LITTLE_ENDIAN, IMPLICIT_VR_LITTLE_ENDIAN};

use crate::error::{Problem, Result, refuse};
use crate::{PointFile, Structure};

/// Every contour point of the structures with the name `wanted`, or of all.
pub(crate) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<PointFile> {
    let (root, mut file) = (structure_set(bytes)?, PointFile::for_contours());
    for roi in select(&root, wanted)? {
        add_structure(&mut file, roi)?;
    }
    Ok(file)
}

/// The same structures, one by one.
pub(crate) fn read_each(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Result<PointFile>>> {
    let alone = |roi| {
        let mut file = PointFile::for_contours();
        add_structure(&mut file, roi).map(|()| file)
    };
    Ok(select(&structure_set(bytes)?, wanted)?.into_iter().map(alone).collect())
}

/// A region of interest.
struct Roi<'a> {
    name: String,
    /// Its item of the ROI Contour Sequence.
    drawing: Option<&'a Item>,
}

/// The structures in the order of their contours, and then those that are only named.
fn select<'a>(root: &'a Item, wanted: Option<&str>) -> Result<Vec<Roi<'a>>> {
    let number = |item: &Item, tag| item.get(tag).and_then(|element| element.to_int::<i64>().ok());
    let (entries, drawings) =
        (items(root, tags::STRUCTURE_SET_ROI_SEQUENCE), items(root, tags::ROI_CONTOUR_SEQUENCE));
    let mut rois = Vec::new();
    let mut is_drawn = vec![false; entries.len()];
    for drawing in drawings {
        let own = number(drawing, tags::REFERENCED_ROI_NUMBER);
        let name = match entries.iter().position(|entry| number(entry, tags::ROI_NUMBER) == own) {
            Some(entry) => {
                is_drawn[entry] = true;
                text(&entries[entry], tags::ROI_NAME)
            }
            None => format!("ROI {}", own.unwrap_or(0)),
        };
        rois.push(Roi { name, drawing: Some(drawing) });
    }
    let undrawn = entries.iter().zip(is_drawn).filter(|&(_, is_drawn)| !is_drawn);
    rois.extend(undrawn.map(|(entry, _)| Roi { name: text(entry, tags::ROI_NAME), drawing: None }));
    if let Some(wanted) = wanted {
        let names: Vec<_> = rois.iter().map(|roi| roi.name.as_str()).collect();
        if !names.contains(&wanted) {
            return Err(crate::points::no_such_structure(wanted, &names));
        }
        rois.retain(|roi| roi.name == wanted);
    }
    Ok(rois)
}

fn structure_set(bytes: &[u8]) -> Result<Item> {
    let root = open(bytes).map_err(|problem| problem.at("not a readable DICOM file"))?;
    if root.get(tags::ROI_CONTOUR_SEQUENCE).is_none() {
        refuse!(
            "this is no RT structure set with contours: its modality is {:?}",
            text(&root, tags::MODALITY)
        );
    }
    Ok(root)
}

/// A file with its meta information, with or without the preamble, or a bare data set.
fn open(bytes: &[u8]) -> Result<Item> {
    let marked = [128, 0].into_iter().find(|&at| bytes.get(at..at + 4) == Some(b"DICM"));
    Ok(match marked {
        Some(at) => {
            let options =
                dicom_object::OpenFileOptions::new().read_preamble(dicom_object::file::ReadPreamble::Never);
            options.from_reader(&bytes[at..])?.into_inner()
        }
        None if bytes.get(4..6).is_some_and(|vr| vr.iter().all(u8::is_ascii_uppercase)) => {
            Item::read_dataset_with_ts(bytes, &EXPLICIT_VR_LITTLE_ENDIAN.erased())?
        }
        None => Item::read_dataset_with_ts(bytes, &IMPLICIT_VR_LITTLE_ENDIAN.erased())?,
    })
}

fn add_structure(file: &mut PointFile, Roi { name, drawing }: Roi<'_>) -> Result<()> {
    let mut structure = Structure { name, colour: drawing.and_then(colour), ..Structure::default() };
    let contours = drawing.map(|drawing| items(drawing, tags::CONTOUR_SEQUENCE)).unwrap_or_default();
    for (i, contour) in contours.iter().enumerate() {
        let place =
            |problem: Problem| problem.at(format!("structure {:?}, contour {}", structure.name, i + 1));
        let coordinates = coordinates(contour).map_err(place)?;
        let kind = text(contour, tags::CONTOUR_GEOMETRIC_TYPE);
        if kind == "OPEN_NONPLANAR" {
            file.planes = None;
        }
        let closed = matches!(kind.as_str(), "CLOSED_PLANAR" | "CLOSEDPLANAR_XOR");
        file.add_contour(&mut structure, coordinates.as_chunks().0, closed);
    }
    file.structures.push(structure);
    Ok(())
}

fn colour(drawing: &Item) -> Option<[u8; 3]> {
    drawing.get(tags::ROI_DISPLAY_COLOR)?.to_multi_int::<u8>().ok()?.try_into().ok()
}

fn coordinates(contour: &Item) -> Result<Vec<f64>> {
    let Some(data) = contour.get(tags::CONTOUR_DATA) else { return Ok(Vec::new()) };
    // As bytes, since data too long for explicit VR is stored with the VR "unknown".
    let bytes = data.to_bytes()?;
    let text = String::from_utf8_lossy(&bytes);
    let words = text.trim_end_matches(['\0', ' ']).split_terminator('\\').map(str::trim);
    let numbers = words
        .map(|word| word.parse().or_else(|_| refuse!("{word:?} is not a number")))
        .collect::<Result<Vec<f64>>>()?;
    if numbers.len() % 3 != 0 {
        refuse!("its {} coordinates are not three for each point", numbers.len());
    }
    Ok(numbers)
}

fn items(item: &Item, tag: Tag) -> &[Item] {
    item.get(tag).and_then(|element| element.items()).unwrap_or_default()
}

fn text(item: &Item, tag: Tag) -> String {
    item.get(tag).and_then(|element| element.to_str().ok()).unwrap_or_default().trim().to_owned()
}
