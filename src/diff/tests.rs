//! Graphs of blank nodes beside copies of themselves, relabelled, shuffled and slightly changed.

use fastrand::Rng;

use super::{Change, Difference, Spelling, compare};
use crate::diagnostic::{Source, Span};
use crate::model::{Claim, Claims, Instance, Scope, Term};

/// A number is a blank node.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Blank(usize),
    Named(usize),
    Text(usize),
}

type Edge = (End, usize, End);

fn shuffled(edges: &[Edge], rng: &mut Rng) -> Claims {
    let mark = rng.u32(..);
    let term = |end: End| match end {
        End::Blank(number) => Term::Key(format!("_:{}", number as u32 ^ mark).into()),
        End::Named(number) => Term::Key(format!("http://e.example/{number}").into()),
        End::Text(number) => Term::Text(number.to_string().into()),
    };
    let claim = |&(subject, name, value): &Edge| {
        let symbol = crate::rdf::symbol(&format!("http://e.example/o#p{name}"), None);
        Claim::relation(symbol, [term(subject), term(value)].into(), Span::default())
    };
    let mut claims: Vec<Claim> = edges.iter().map(claim).collect();
    rng.shuffle(&mut claims);
    let scope = Scope::new(Vec::new());
    let instance = Instance { key: "k".into(), delegates: Vec::new(), scope, claims, span: Span::default() };
    Claims { source: Source::new("edges", ""), instances: vec![instance] }
}

fn differences(old: &[Edge], new: &[Edge], rng: &mut Rng) -> Vec<Difference> {
    compare(&[shuffled(old, rng)], &[shuffled(new, rng)], &[], &Spelling::default()).differences
}

/// Every node has the same number of links in and out under each name, so colours alone tell none apart.
fn regular(nodes: usize, rng: &mut Rng) -> Vec<Edge> {
    let mut edges = Vec::new();
    for name in 0..rng.usize(1..3) {
        let mut targets: Vec<usize> = (0..nodes).collect();
        rng.shuffle(&mut targets);
        edges.extend(targets.into_iter().enumerate().map(|(from, to)| (End::Blank(from), name, End::Blank(to))));
    }
    edges
}

/// Each node has a text out of `texts`, which is the last of its edges.
fn forest(nodes: usize, texts: usize, rng: &mut Rng) -> Vec<Edge> {
    let edges = (0..nodes).flat_map(|node| {
        let parent = if node < 2 { End::Named(node) } else { End::Blank(rng.usize(..node)) };
        [(parent, rng.usize(..2), End::Blank(node)), (End::Blank(node), 2, End::Text(rng.usize(..texts)))]
    });
    edges.collect()
}

fn list(values: impl IntoIterator<Item = usize>) -> Vec<Edge> {
    let cell = |(at, value)| [(End::Blank(at), 0, End::Text(value)), (End::Blank(at), 1, End::Blank(at + 1))];
    values.into_iter().enumerate().flat_map(cell).chain([(End::Named(0), 2, End::Blank(0))]).collect()
}

#[test]
fn relabelled_blank_nodes_are_no_change() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.usize(1..40);
        for edges in [regular(nodes, rng), forest(nodes, 2, rng), list(vec![7; nodes])] {
            assert_eq!(differences(&edges, &edges, rng), [], "seed {seed}");
        }
    }
}

#[test]
fn one_ring_of_six_is_not_two_of_three() {
    let ring = |nodes: std::ops::Range<usize>| {
        nodes.clone().zip(nodes.cycle().skip(1)).map(|(from, to)| (End::Blank(from), 0, End::Blank(to)))
    };
    let (one, two): (Vec<_>, Vec<_>) = (ring(0..6).collect(), ring(0..3).chain(ring(3..6)).collect());
    assert!(!differences(&one, &two, &mut Rng::with_seed(1)).is_empty());
}

#[test]
fn one_changed_value_is_one_row() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.usize(1..60);
        let old = forest(nodes, [1, 3, 1000][seed as usize % 3], rng);
        let mut new = old.clone();
        new[2 * rng.usize(..nodes) + 1].2 = End::Text(5000);
        let rows = differences(&old, &new, rng);
        let rows: Vec<_> = rows.iter().map(|row| (row.change(), row.new_value())).collect();
        assert_eq!(rows, [(Change::Changed, Some("5000"))], "seed {seed}");
    }
}

#[test]
fn an_item_that_is_put_into_a_long_list_moves_no_other() {
    let rng = &mut Rng::with_seed(1);
    for kinds in [1, 2, 5000] {
        let mut values: Vec<usize> = (0..2000).map(|_| rng.usize(..kinds)).collect();
        let old = list(values.clone());
        values.insert(700, 9999);
        assert_eq!(differences(&old, &list(values), rng).len(), 3, "{kinds} kinds of value");
    }
}
