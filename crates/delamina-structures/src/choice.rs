//! Which of a file's structures are meant.

use delamina_io::Error;

/// Which of a file's structures some names mean.
pub(crate) struct StructureChoice {
    /// For each structure, the place of the first name that means it.
    pub(crate) ranks: Vec<Option<usize>>,
    /// Each name that chose nothing, and why.
    pub(crate) unmatched: Vec<(String, Error)>,
}

impl StructureChoice {
    /// The choice among `count` structures, of which `choose` gives those that one name means. With
    /// no `names`, all are chosen.
    pub(crate) fn among(
        count: usize,
        names: &[String],
        choose: impl Fn(&str) -> Result<Vec<usize>, Error>,
    ) -> Self {
        let default_rank = if names.is_empty() { Some(0) } else { None };
        let mut choice = Self {
            ranks: vec![default_rank; count],
            unmatched: Vec::new(),
        };
        for (rank, name) in names.iter().enumerate() {
            match choose(name) {
                Ok(places) => {
                    for at in places {
                        choice.ranks[at].get_or_insert(rank);
                    }
                }
                Err(error) => choice.unmatched.push((name.clone(), error)),
            }
        }
        choice
    }
}

/// Passes on the names that are `unmatched`. If there are `names` and all of them are unmatched, it
/// fails with the error of the first.
pub(crate) fn fail_if_none_matched(
    mut unmatched: Vec<(String, Error)>,
    names: &[String],
) -> Result<Vec<(String, Error)>, Error> {
    if !names.is_empty() && unmatched.len() == names.len() {
        let (_, error) = unmatched.swap_remove(0);
        Err(error)
    } else {
        Ok(unmatched)
    }
}
