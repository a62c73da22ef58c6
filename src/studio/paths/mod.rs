//! The Paths view's requests: the pathways along some relations, from a source through a step to a product.

mod drawing;
mod labels;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Studio;
use super::reply::Reply;
use super::search::{Names, facts, members, spare_keys};
use super::shelf::identity;
use super::terms::Terms;
use crate::diagnostic::limits;
use crate::model::{Predicate, Relation, Term, Type};

/// More than this can be neither laid out quickly nor read.
const MOST_LINKS: usize = 400;

/// The direction in which a relation's name suggests following it: into a step, or out of one.
fn direction(relation: &Relation) -> &'static str {
    match relation.symbol.name().to_lowercase() {
        name if name.ends_with("input") => "backward",
        name if name.ends_with("output") => "forward",
        _ => "",
    }
}

#[derive(Deserialize)]
pub struct LinksRequest {
    /// Without one, the ontology that seems to be about pathways is named.
    ontology: Option<String>,
}

pub fn links(studio: &Studio, request: LinksRequest) -> Reply {
    let shelf = studio.shelf()?;
    let Some(id) = request.ontology else {
        let likely =
            shelf.ontologies.iter().find(|it| it.relations.iter().any(|relation| !direction(relation).is_empty()));
        return Ok(json!({"ontology": likely.map(|ontology| identity(ontology))}));
    };
    let terms = Terms::of(shelf.ontology(&id)?);
    let may_be_key = |kind: &Type| kind.takes_keys() || *kind == Type::Any;
    let linking =
        terms.relations.iter().filter(|relation| relation.arguments.len() == 2 && relation.kinds().all(may_be_key));
    let relations = linking.map(|relation| {
        let (symbol, types) = (&relation.symbol, relation.kinds().map(Type::name).collect::<Vec<_>>().join(", "));
        json!({"id": symbol.iri(), "label": symbol.name(), "note": format!("({types})"), "direction": direction(relation)})
    });
    Ok(json!({"categories": terms.tree(), "relations": relations.collect::<Value>()}))
}

type Edge = (usize, usize);
type Nodes = FxHashSet<usize>;

/// The nodes that some edges lead to from the starts, which are among them.
fn reach(edges: impl Iterator<Item = Edge>, starts: &Nodes) -> Nodes {
    let mut next: IndexMap<usize, Vec<usize>> = IndexMap::new();
    edges.for_each(|(from, to)| next.entry(from).or_default().push(to));
    let (mut reached, mut waiting) = (starts.clone(), Vec::from_iter(starts.iter().copied()));
    while let Some(node) = waiting.pop() {
        waiting.extend(next.get(&node).into_iter().flatten().filter(|&&to| reached.insert(to)));
    }
    reached
}

/// The edges that lie on a way from a source, through a step, to a product.
fn pathways(edges: &[Edge], [sources, steps, products]: [&Nodes; 3]) -> Vec<Edge> {
    let after = |starts: &Nodes| reach(edges.iter().copied(), starts);
    let before = |ends: &Nodes| reach(edges.iter().map(|&(from, to)| (to, from)), ends);
    let (fed, feeding) = (after(sources), before(products));
    let passed: Nodes = steps.iter().copied().filter(|step| fed.contains(step) && feeding.contains(step)).collect();
    let (above, below) = (before(&passed), after(&passed));
    let is_on_a_way = |(from, to): &Edge| {
        (fed.contains(from) && above.contains(to)) || (below.contains(from) && feeding.contains(to))
    };
    edges.iter().copied().filter(is_on_a_way).collect()
}

/// The edges in groups that share no node, the largest first.
fn groups(edges: &[Edge]) -> Vec<Vec<Edge>> {
    let mut groups = Vec::new();
    let mut rest = edges.to_vec();
    while let Some(&(start, _)) = rest.first() {
        let both_ways = rest.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
        let joined = reach(both_ways, &Nodes::from_iter([start]));
        groups.push(Vec::from_iter(rest.extract_if(.., |(from, _)| joined.contains(from))));
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}

#[derive(Deserialize)]
struct Link {
    id: String,
    backward: bool,
}

/// A category that is left out, or empty, stands for every instance.
#[derive(Deserialize)]
pub struct Request {
    ontology: String,
    links: Vec<Link>,
    source: Option<String>,
    step: Option<String>,
    product: Option<String>,
}

pub fn paths(studio: &Studio, request: Request) -> Reply {
    studio.knowing(|known| {
        let (terms, mut inquiry) = (Terms::of(known.shelf.ontology(&request.ontology)?), known.inquiry()?);
        let (mut nodes, mut edges, mut steps) = (IndexSet::<Term>::new(), IndexSet::new(), Nodes::default());
        let spare = spare_keys(&mut inquiry.reasoner, &known)?;
        for Link { id, backward } in &request.links {
            let all = facts(&mut inquiry.reasoner, &Predicate::relation(terms.relation(id)?.symbol.clone(), 2))?;
            for fact in all.into_iter().filter(|fact| !fact.iter().any(|term| spare.contains(term))) {
                let [first, second] = [0, 1].map(|place| nodes.insert_full(fact[place].clone()).0);
                edges.insert(if *backward { (second, first) } else { (first, second) });
                steps.extend(backward.then_some(first));
            }
        }
        let (mut ends, mut picked) = (Vec::new(), Nodes::default());
        for category in [&request.source, &request.step, &request.product] {
            let Some(iri) = category.as_ref().filter(|iri| !iri.is_empty()) else {
                ends.push((0..nodes.len()).collect());
                continue;
            };
            let members = members(&mut inquiry.reasoner, terms.category(iri)?)?;
            ends.push(members.iter().filter_map(|member| nodes.get_index_of(member)).collect::<Nodes>());
            picked.extend(ends.last().into_iter().flatten());
        }
        let edges = pathways(&Vec::from_iter(edges), [&ends[0], &ends[1], &ends[2]]);
        if edges.len() > MOST_LINKS {
            let finding =
                limits::exceeded(format!("these pathways have {} links, and {MOST_LINKS} can be drawn", edges.len()));
            return Err(finding.advise("choose a source, a step or a product").into());
        }
        let drawn: IndexSet<usize> = edges.iter().flat_map(|&(from, to)| [from, to]).collect();
        let names = Names::of(drawn.iter().map(|&node| &nodes[node]), &known)?;
        let things = Vec::from_iter(drawn.iter().map(|&node| (names.text(&nodes[node]), nodes[node].text().into())));
        let labels: IndexMap<usize, String> = drawn.into_iter().zip(labels::distinct(&things)).collect();
        Ok(drawing::draw(&groups(&edges), |node| {
            let kinds = [steps.contains(&node).then_some("step"), picked.contains(&node).then_some("picked")];
            let kind = kinds.into_iter().flatten().collect::<Vec<_>>().join(" ");
            drawing::Node { label: labels[&node].clone(), key: nodes[node].text().into(), kind }
        }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_edges_of_a_whole_way_through_the_step_are_kept() {
        // 0 → 1 → 2 → 3, with a way round the step, a dead end, another source, and a circle after the step.
        let edges = [(0, 1), (1, 2), (2, 3), (0, 3), (1, 4), (5, 1), (2, 6), (6, 2)];
        let [source, step, product] = [0, 1, 3].map(|node| Nodes::from_iter([node]));
        assert_eq!(pathways(&edges, [&source, &step, &product]), [(0, 1), (1, 2), (2, 3), (2, 6), (6, 2)]);
        assert_eq!(pathways(&edges, [&product, &step, &source]), []);
    }
}
