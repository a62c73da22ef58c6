//! How categories and instances are spelt in the output of `classify`, and found from what a user types.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, listing, quoted, suggestion};
use crate::model::axiom::split_iri;

/// A name goes by its last part, unless another has the same. Then it gets the last word of its namespace for a
/// prefix, and if that does not tell them apart either, it is written out.
pub struct Names<'a> {
    iris: IndexSet<&'a str>,
    /// How many names share each shorter spelling.
    uses: FxHashMap<String, usize>,
}

fn spellings(iri: &str) -> [String; 2] {
    let (namespace, name) = split_iri(iri);
    let word = namespace.rsplit(['/', ':', '#']).find(|word| word.starts_with(char::is_alphabetic)).unwrap_or_default();
    [name.into(), format!("{}.{name}", word.trim_start_matches("www.").split('.').next().unwrap_or(word))]
}

impl<'a> Names<'a> {
    pub fn new(iris: impl IntoIterator<Item = &'a str>) -> Self {
        let (iris, mut uses) = (IndexSet::from_iter(iris), FxHashMap::default());
        iris.iter().flat_map(|iri| spellings(iri)).for_each(|spelling| *uses.entry(spelling).or_default() += 1);
        Self { iris, uses }
    }

    pub fn spell(&self, iri: &str) -> String {
        spellings(iri)
            .into_iter()
            .find(|spelling| self.uses.get(spelling) == Some(&1))
            .unwrap_or_else(|| format!("<{iri}>"))
    }

    /// The place and IRI of the name that a user means.
    pub fn find(&self, typed: &str, kind: &str) -> Result<(usize, &'a str), Finding> {
        let bare = typed.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(typed);
        let fits = |(_, iri): &(usize, &str)| *iri == bare || spellings(iri).iter().any(|spelling| spelling == typed);
        match self.iris.iter().copied().enumerate().filter(fits).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] => Err(Finding::error("unknown-name", format!("{} is not among the {kind}", quoted(typed)))
                .advise(suggestion(typed, kind, self.iris.iter().map(|iri| self.spell(iri))))),
            ref several => Err(Finding::error("ambiguous-name", format!("{} has several meanings", quoted(typed)))
                .advise(format!("write one of {}", listing(several.iter().map(|(_, iri)| self.spell(iri)))))),
        }
    }
}
