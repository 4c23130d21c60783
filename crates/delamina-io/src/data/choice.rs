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
    let all = |fits: &dyn Fn(&str) -> bool| {
        (0..names.len())
            .filter(|&at| fits(names[at]))
            .collect::<Vec<_>>()
    };
    let exact = all(&|name| name == wanted);
    if !exact.is_empty() {
        return Ok(exact);
    }
    let lower = wanted.to_lowercase();
    let in_any_case = all(&|name| name.to_lowercase() == lower);
    if let Some((stem, number)) = wanted.rsplit_once('#')
        && let Some(copy) = number
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
        && let Some(&at) = all(&|name| name == stem).get(copy)
    {
        return Ok(vec![at]);
    }
    if let Some(&first) = in_any_case.first() {
        if in_any_case.iter().any(|&at| names[at] != names[first]) {
            let spellings: Vec<_> = in_any_case.iter().map(|&at| names[at]).collect();
            refuse!(
                "{wanted:?} may be any of the structures {spellings:?}; write it in the case of one"
            );
        }
        return Ok(in_any_case);
    }
    let pattern = WildMatch::new(&lower);
    let matches = all(&|name| pattern.matches(&name.to_lowercase()));
    if matches.is_empty() {
        Err(no_such_structure(wanted, names))
    } else {
        Ok(matches)
    }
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

fn no_such_structure(wanted: &str, names: &[&str]) -> Problem {
    format!("there is no structure {wanted:?}; the structures are {names:?}").into()
}

/// [`choose`], where `stem` means all of `names`.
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
