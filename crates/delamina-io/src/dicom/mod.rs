//! DICOM RT structure sets (PS3.3, sections C.8.8.5 and C.8.8.6).

mod charset;
mod elements;
mod tags;

use std::collections::BTreeMap;

pub(crate) use self::elements::is_marked;
use self::elements::{File, Set};
use crate::error::{Problem, Result, refuse};
use crate::{PointFile, Structure, limits};

/// The class of a DICOMDIR.
const DIRECTORY: &[u8] = b"1.2.840.10008.1.3.10";
/// The most bytes of a name that are read. The standard allows 64 letters.
const LONGEST_NAME: usize = 1024;

/// Every contour point of the structure with the name `wanted`, or of all.
pub(crate) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<PointFile> {
    with_structures(bytes, wanted, |rois| {
        let drawn = rois.iter().filter(|roi| !roi.contours().is_empty()).count();
        if let Some(name) = wanted.filter(|_| drawn > 1) {
            let (first, last) = (format!("{name}#1"), format!("{name}#{}", rois.len()));
            refuse!(
                "{} structures are named {name:?}; choose one with --roi, from {first:?} to {last:?}",
                rois.len()
            );
        }
        let mut file = PointFile::for_contours();
        rois.iter().try_for_each(|roi| roi.add_to(&mut file)).map(|()| file)
    })
}

/// The same structures, one by one. All that have the name `wanted` are read.
pub(crate) fn read_each(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Result<PointFile>>> {
    let alone = |roi: &Roi<'_>| {
        let mut file = PointFile::for_contours();
        roi.add_to(&mut file).map(|()| file)
    };
    with_structures(bytes, wanted, |rois| Ok(rois.iter().map(alone).collect()))
}

fn with_structures<T>(
    bytes: &[u8],
    wanted: Option<&str>,
    read: impl Fn(&[Roi<'_>]) -> Result<T>,
) -> Result<T> {
    let file = File::open(bytes)?;
    let (root, ended) = file.data_set();
    let has_contours = root.items(tags::ROI_CONTOURS).is_some();
    if let Some(kind) = other_kind(&file.meta, &root).filter(|_| !has_contours) {
        refuse!("this is {kind}, not an RT structure set; look for a file of the modality RTSTRUCT");
    }
    for tag in [tags::ROIS, tags::ROI_CONTOURS] {
        limits::check_structures(root.items(tag).unwrap_or_default().len() as u64)?;
    }
    let rois = structures(&root);
    ended.map_err(|problem| place_fault(problem, &rois))?;
    if !has_contours {
        refuse!("it has no ROI Contour Sequence, so it is cut short or is no RT structure set with contours");
    }
    read(&match wanted {
        Some(wanted) => select(rois, wanted)?,
        None => rois,
    })
}

/// What the file is, if it says that it is no structure set.
fn other_kind(meta: &Set<'_>, root: &Set<'_>) -> Option<String> {
    Some(match &*String::from_utf8_lossy(root.value(tags::MODALITY)) {
        _ if meta.value(tags::STORED_CLASS) == DIRECTORY => "a DICOMDIR, which lists other files".to_owned(),
        "" | "RTSTRUCT" => return None,
        "RTDOSE" => "an RT dose".to_owned(),
        "RTPLAN" => "an RT plan".to_owned(),
        "SEG" => "a segmentation in voxels".to_owned(),
        "REG" => "a registration".to_owned(),
        image @ ("CT" | "MR" | "PT" | "NM" | "US" | "CR" | "DX" | "MG" | "XA" | "RTIMAGE") => {
            format!("an image ({image})")
        }
        other => format!("of the modality {other:?}"),
    })
}

/// Names the structure and the contour in which the reading ended, if it ended in one.
fn place_fault(problem: Problem, rois: &[Roi<'_>]) -> Problem {
    let Some(roi) = rois.iter().rfind(|roi| roi.drawing.is_some()) else { return problem };
    match (roi.drawing.is_some_and(|drawing| drawing.is_whole), roi.contours().len()) {
        (true, _) => problem.at(format!("after structure {:?}", roi.name)),
        (false, 0) => problem.at(format!("structure {:?}", roi.name)),
        (false, contour) => problem.at(format!("structure {:?}, contour {contour}", roi.name)),
    }
}

/// A region of interest.
struct Roi<'a> {
    name: String,
    /// Its item of the ROI Contour Sequence.
    drawing: Option<&'a Set<'a>>,
}

/// The structures in the order of their contours, and then those that are only named.
fn structures<'a>(root: &'a Set<'a>) -> Vec<Roi<'a>> {
    let [entries, drawings] = [tags::ROIS, tags::ROI_CONTOURS].map(|tag| root.items(tag).unwrap_or_default());
    let name = |entry: &Set<'_>| {
        let sets = [entry, root].map(|set| set.value(tags::CHARACTER_SET));
        let [name, set] = [entry.value(tags::ROI_NAME), sets[usize::from(sets[0].is_empty())]]
            .map(|text| &text[..text.len().min(LONGEST_NAME)]);
        charset::decode(name, set)
    };
    let numbered =
        entries.iter().enumerate().rev().map(|(i, entry)| (whole(entry.value(tags::ROI_NUMBER)), i));
    let (numbered, mut is_drawn) = (BTreeMap::from_iter(numbered), vec![false; entries.len()]);
    let mut rois = Vec::new();
    for (i, drawing) in drawings.iter().enumerate() {
        let number = whole(drawing.value(tags::REFERENCED_ROI));
        // The number follows the contours, so a file that ends among them has lost it.
        let entry =
            if drawing.is_whole { numbered.get(&number).copied() } else { (i < entries.len()).then_some(i) };
        entry.into_iter().for_each(|entry| is_drawn[entry] = true);
        let name =
            entry.map_or_else(|| format!("ROI {}", number.unwrap_or(0)), |entry| name(&entries[entry]));
        rois.push(Roi { name, drawing: Some(drawing) });
    }
    let undrawn = entries.iter().zip(is_drawn).filter(|&(_, is_drawn)| !is_drawn);
    rois.extend(undrawn.map(|(entry, _)| Roi { name: name(entry), drawing: None }));
    rois
}

/// The structures of the name `wanted`. Failing that, `Lung#2` is the second of the name `Lung`.
fn select<'a>(rois: Vec<Roi<'a>>, wanted: &str) -> Result<Vec<Roi<'a>>> {
    let names: Vec<_> = rois.iter().map(|roi| roi.name.as_str()).collect();
    if names.contains(&wanted) {
        return Ok(rois.into_iter().filter(|roi| roi.name == wanted).collect());
    }
    let missing = crate::points::no_such_structure(wanted, &names);
    let chosen = wanted.rsplit_once('#').and_then(|(name, number)| {
        rois.into_iter().filter(|roi| roi.name == name).nth(number.parse::<usize>().ok()?.checked_sub(1)?)
    });
    chosen.map(|roi| vec![roi]).ok_or(missing)
}

impl Roi<'_> {
    fn contours(&self) -> &[Set<'_>] {
        self.drawing.and_then(|drawing| drawing.items(tags::CONTOURS)).unwrap_or_default()
    }

    fn add_to(&self, file: &mut PointFile) -> Result<()> {
        let (name, colour) = (self.name.clone(), self.drawing.and_then(colour));
        let mut structure = Structure { name, colour, ..Structure::default() };
        for (i, contour) in self.contours().iter().enumerate() {
            let place =
                |problem: Problem| problem.at(format!("structure {:?}, contour {}", self.name, i + 1));
            let coordinates = coordinates(contour).map_err(place)?;
            let kind = contour.value(tags::CONTOUR_TYPE);
            if kind == b"OPEN_NONPLANAR" {
                file.planes = None;
            }
            let closed = matches!(kind, b"CLOSED_PLANAR" | b"CLOSEDPLANAR_XOR");
            file.add_contour(&mut structure, coordinates.as_chunks().0, closed);
        }
        file.structures.push(structure);
        Ok(())
    }
}

fn colour(drawing: &Set<'_>) -> Option<[u8; 3]> {
    let levels = drawing.value(tags::ROI_COLOUR).split(|&byte| byte == b'\\');
    levels.map(|level| whole(level)?.try_into().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn coordinates(contour: &Set<'_>) -> Result<Vec<f64>> {
    let text = String::from_utf8_lossy(contour.value(tags::CONTOUR_DATA));
    let words = text.split_terminator('\\').map(|word| word.trim_matches([' ', '\0']));
    let numbers = words
        .map(|word| word.parse().or_else(|_| refuse!("{word:?} is not a number")))
        .collect::<Result<Vec<f64>>>()?;
    if numbers.len() % 3 != 0 {
        refuse!("its {} coordinates are not three for each point", numbers.len());
    }
    let held = numbers.len() / 3;
    match whole(contour.value(tags::CONTOUR_POINTS)) {
        Some(declared) if declared > held as i64 => {
            refuse!("it declares {declared} points, and holds {held}")
        }
        _ => Ok(numbers),
    }
}

/// The value of an integer string. Some writers give it a fraction of zero.
fn whole(text: &[u8]) -> Option<i64> {
    let number: f64 = str::from_utf8(text).ok()?.trim().parse().ok()?;
    (number.fract() == 0.0).then_some(number as i64)
}
