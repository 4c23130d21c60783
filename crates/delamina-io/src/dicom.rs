//! DICOM RT structure sets (PS3.3, sections C.8.8.5 and C.8.8.6).

use dicom_core::Tag;
use dicom_dictionary_std::tags;
use dicom_object::InMemDicomObject as Item;
use dicom_transfer_syntax_registry::entries::{EXPLICIT_VR_LITTLE_ENDIAN, IMPLICIT_VR_LITTLE_ENDIAN};

use crate::error::{Problem, Result, refuse};
use crate::{PointFile, Structure};

/// Every contour point of the structures with the name `wanted`, or of all.
pub(crate) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<PointFile> {
    let root = open(bytes).map_err(|problem| problem.at("not a readable DICOM file"))?;
    if root.get(tags::ROI_CONTOUR_SEQUENCE).is_none() {
        refuse!(
            "this is no RT structure set with contours: its modality is {:?}",
            text(&root, tags::MODALITY)
        );
    }
    let (mut file, mut names) =
        (PointFile { dimension: 3, planes: Some(Vec::new()), ..PointFile::default() }, Vec::new());
    for contours in items(&root, tags::ROI_CONTOUR_SEQUENCE) {
        let number = |item: &Item, tag| item.get(tag).and_then(|element| element.to_int::<i64>().ok());
        let own = number(contours, tags::REFERENCED_ROI_NUMBER);
        let entry = items(&root, tags::STRUCTURE_SET_ROI_SEQUENCE)
            .iter()
            .find(|entry| number(entry, tags::ROI_NUMBER) == own);
        let name =
            entry.map_or_else(|| format!("ROI {}", own.unwrap_or(0)), |entry| text(entry, tags::ROI_NAME));
        if wanted.is_none_or(|wanted| wanted == name) {
            add_structure(&mut file, name.clone(), items(contours, tags::CONTOUR_SEQUENCE))?;
        }
        names.push(name);
    }
    match wanted {
        Some(wanted) if file.structures.is_empty() => {
            refuse!("there is no structure {wanted:?}; the structures are {names:?}")
        }
        _ => Ok(file),
    }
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

fn add_structure(file: &mut PointFile, name: String, contours: &[Item]) -> Result<()> {
    let mut structure = Structure { name, contours: Vec::new() };
    for (i, contour) in contours.iter().enumerate() {
        let place =
            |problem: Problem| problem.at(format!("structure {:?}, contour {}", structure.name, i + 1));
        let coordinates = coordinates(contour).map_err(place)?;
        let (label, size) = (file.count() as u32, coordinates.len() / 3);
        if text(contour, tags::CONTOUR_GEOMETRIC_TYPE) == "OPEN_NONPLANAR" {
            file.planes = None;
        }
        file.planes.iter_mut().for_each(|labels| labels.extend(std::iter::repeat_n(label, size)));
        file.coordinates.extend(coordinates);
        structure.contours.push(size);
    }
    file.structures.push(structure);
    Ok(())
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
