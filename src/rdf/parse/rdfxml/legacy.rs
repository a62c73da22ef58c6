//! What early files meant and did not say.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::rdf::graph::{Graph, Node};
use crate::rdf::vocabulary::is_built_in;

/// Where a saved file without `xml:base` was published. Its `ID`s and its element names meet only at that address,
/// which is the namespace that ends in the file's name, or a default namespace whose elements the file defines.
pub fn home(graph: &Graph) -> Option<String> {
    fn stem(url: &str) -> &str {
        let file = url.rsplit('/').next().unwrap_or(url);
        file.split('.').next().unwrap_or(file)
    }
    let text = graph.source.text();
    let after = |mark: &'static str| text.match_indices(mark).map(move |(at, _)| name_at(&text[at + mark.len()..]));
    let ids: FxHashSet<&str> = after("ID=\"").chain(after("ID='")).collect();
    if ids.is_empty() || !graph.base.starts_with("file:") {
        return None;
    }
    let homes = || graph.prefixes.iter().filter_map(|(prefix, namespace)| Some((prefix, namespace.strip_suffix('#')?)));
    let file = stem(graph.source.name());
    let by_name = homes().find(|(_, home)| stem(home) == file);
    let by_use = || {
        homes()
            .find(|(prefix, home)| prefix.is_empty() && !is_built_in(home) && after("<").any(|name| ids.contains(name)))
    };
    by_name.or_else(by_use).map(|(_, home)| home.to_owned()).filter(|home| oxiri::Iri::parse(&**home).is_ok())
}

fn name_at(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && !"_-.:".contains(c)).unwrap_or(text.len())]
}

/// Before `nodeID`, programs wrote a blank node as a relative name of this form.
pub fn is_generated(written: &str) -> bool {
    let number = written.trim_start_matches('#').strip_prefix("_anon");
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

/// `resource="Book"` means `#Book` where the file describes that, and says nothing of a document called `Book`.
/// So does `<Book>` where the default namespace is that of DAML.
pub fn join_bare_names(bare_names: &[(Node, String)], graph: &mut Graph) {
    if bare_names.is_empty() {
        return;
    }
    let described: FxHashSet<Node> = graph.triples.iter().map(|triple| triple.subject).collect();
    let meant: FxHashMap<Node, Node> = (bare_names.iter())
        .filter_map(|(bare, iri)| Some((*bare, graph.find(iri)?)))
        .filter(|(bare, id)| described.contains(id) && !described.contains(bare))
        .collect();
    for triple in &mut graph.triples {
        for node in [&mut triple.predicate, &mut triple.object] {
            *node = meant.get(node).copied().unwrap_or(*node);
        }
    }
}
