//! The elements that an XML file repeats, such as the items of a feed: what its records most likely are.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::diagnostic::Span;
use crate::page::{ElementId, Page};

/// Parts of one kind of element that are named.
const MOST_PARTS: usize = 50;
/// Levels below an element at which a part may lie.
const DEEPEST: usize = 4;
/// The records of RSS and Atom, of which a feed may have just one.
const FEED_RECORDS: [&str; 2] = ["item", "entry"];

/// The elements of one name whose parents have one name.
pub struct Repeated {
    pub selector: String,
    pub elements: Vec<ElementId>,
    pub parts: Vec<Part>,
}

/// Where such an element has a value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Part {
    /// The names that lead down to it, as a selector spells them; none for the element itself.
    pub path: Vec<String>,
    pub attribute: Option<String>,
}

fn name(page: &Page, id: ElementId) -> String {
    let written = page.tree()[id].tag().map_or("", |tag| page.name_of(&page.tags()[tag]));
    written.replace(':', "|").replace('.', "\\.")
}

impl Repeated {
    /// The records of a feed first, then those with the most source.
    pub fn all(page: &Page) -> Vec<Self> {
        let tree = page.tree();
        let mut kinds = IndexMap::<(String, String), Vec<ElementId>, FxBuildHasher>::default();
        for id in page.elements_in(page.span()) {
            if let Some(parent) = tree[id].parent().filter(|&parent| tree[parent].tag().is_some()) {
                kinds.entry((name(page, parent), name(page, id))).or_default().push(id);
            }
        }
        let mut parents = IndexMap::<&str, usize, FxBuildHasher>::default();
        kinds.keys().for_each(|(_, own)| *parents.entry(own).or_default() += 1);
        let mut all = Vec::new();
        for ((parent, own), elements) in &kinds {
            let has_twin = elements.windows(2).any(|pair| tree[pair[0]].parent() == tree[pair[1]].parent());
            if has_twin || FEED_RECORDS.contains(&own.as_str()) {
                let selector = if parents[own.as_str()] > 1 { format!("{parent} > {own}") } else { own.clone() };
                all.push(Self { selector, elements: elements.clone(), parts: Vec::new() });
            }
        }
        let is_record = |kind: &Self| FEED_RECORDS.contains(&name(page, kind.elements[0]).as_str());
        let size = |kind: &Self| kind.elements.iter().map(|&id| tree[id].outer().len()).sum::<usize>();
        all.sort_by_cached_key(|kind| std::cmp::Reverse((is_record(kind), size(kind))));
        all.truncate(MOST_PARTS);
        all.iter_mut().for_each(|kind| kind.parts = parts(page, &kind.elements));
        all.retain(|kind| !kind.parts.is_empty());
        all
    }
}

fn parts(page: &Page, elements: &[ElementId]) -> Vec<Part> {
    let tree = page.tree();
    let mut parts = IndexSet::<Part, FxBuildHasher>::default();
    let mut waiting: Vec<(ElementId, Vec<String>)> = elements.iter().rev().map(|&id| (id, Vec::new())).collect();
    while let Some((id, path)) = waiting.pop().filter(|_| parts.len() < MOST_PARTS) {
        let children: Vec<ElementId> = tree.children(id).collect();
        let has_own_text = || {
            let before = children.first().map_or(tree[id].inner.end(), |&first| tree[first].outer().start());
            !page.view().is_blank(Span::new(tree[id].inner.start(), before))
        };
        // Markup within a text, as in Atom's XHTML, makes no parts of its own.
        let is_text = has_own_text() || path.len() == DEEPEST;
        if is_text {
            parts.insert(Part { path: path.clone(), attribute: None });
        }
        for attribute in tree[id].tag().into_iter().flat_map(|tag| page.attributes(&page.tags()[tag])) {
            if !attribute.name.is_empty() && !attribute.name.starts_with("xmlns") {
                parts.insert(Part { path: path.clone(), attribute: Some(attribute.name.into()) });
            }
        }
        let below = children.iter().rev().filter(|_| !is_text);
        waiting.extend(below.map(|&child| (child, [&path[..], &[name(page, child)]].concat())));
    }
    parts.into_iter().collect()
}

impl Part {
    /// Such as `author name` or `link href`.
    pub fn title(&self) -> String {
        let words: Vec<&str> = self.path.iter().chain(&self.attribute).map(String::as_str).collect();
        if words.is_empty() { "text".into() } else { words.join(" ") }
    }

    /// Its values in one element.
    pub fn values(&self, page: &Page, element: ElementId) -> Vec<String> {
        let tree = page.tree();
        let step = |holders: Vec<ElementId>, wanted: &String| {
            holders.into_iter().flat_map(|id| tree.children(id)).filter(|&id| name(page, id) == *wanted).collect()
        };
        let value = |id: ElementId| match &self.attribute {
            Some(attribute) => {
                Some(page.value_of(&page.attribute(&page.tags()[tree[id].tag()?], attribute)?).into_owned())
            }
            None => Some(page.text(tree[id].inner).into_owned()),
        };
        self.path.iter().fold(vec![element], step).into_iter().filter_map(value).collect()
    }
}
