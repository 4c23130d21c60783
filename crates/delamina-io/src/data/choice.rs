//! Which structures a name or a pattern means.

use wildmatch::WildMatch;

use crate::base::error::{Problem, Result, refuse};

/// The places among `names` of the structures that `wanted` means. The first of these rules that
/// finds any decides.
///
/// 1. Those of exactly that name.
/// 2. As `Lung#2`, the second of the name `Lung`.
/// 3. Those whose name it is in another case, if that is one name.
/// 4. As a pattern with `*` and `?`, all that it matches in any case.
pub(crate) fn choose(names: &[&str], wanted: &str) -> Result<Vec<usize>> {
    let places = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&at| fits(names[at])).collect()
    };

    let exact = places(&|name| name == wanted);
    if !exact.is_empty() {
        return Ok(exact);
    }

    if let Some((stem, number)) = wanted.rsplit_once('#')
        && let Ok(number @ 1..) = number.parse::<usize>()
        && let Some(&at) = places(&|name| name == stem).get(number - 1)
    {
        return Ok(vec![at]);
    }

    let lower = wanted.to_lowercase();
    let in_any_case = places(&|name| name.to_lowercase() == lower);
    if let Some(&first) = in_any_case.first() {
        let spellings: Vec<_> = in_any_case.iter().map(|&at| names[at]).collect();
        if spellings.iter().any(|&name| name != names[first]) {
            refuse!(
                "{wanted:?} may be any of the structures {spellings:?}; write it in the case of one"
            );
        }
        return Ok(in_any_case);
    }

    let pattern = WildMatch::new(&lower);
    let matches = places(&|name| pattern.matches(&name.to_lowercase()));
    if matches.is_empty() {
        refuse!("there is no structure {wanted:?}; the structures are {names:?}");
    }
    Ok(matches)
}

/// The places among `names` of the structures that `wanted` means, by the rules of
/// [`Selection`](crate::Selection).
///
/// # Errors
/// It means none, or is ambiguous.
pub fn choose_structures(
    names: &[&str],
    wanted: &str,
) -> std::result::Result<Vec<usize>, crate::Error> {
    choose(names, wanted).map_err(Problem::alone)
}

/// As [`choose`], but if that finds nothing, the file's `stem` means all of `names`.
pub(crate) fn choose_or_all(
    names: &[&str],
    wanted: &str,
    stem: Option<&str>,
) -> Result<Vec<usize>> {
    match choose(names, wanted) {
        Err(_) if stem == Some(wanted) => Ok((0..names.len()).collect()),
        outcome => outcome,
    }
}
