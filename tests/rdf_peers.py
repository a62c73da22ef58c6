"""Compares Shod with other RDF tools: each output format with rdflib and pyoxigraph, and inference with owlrl and,
on LUBM, with reasonable.

usage: python3 tests/rdf_peers.py SHOD [ONTOLOGIES] [LUBM_FOLDER]        (needs rdflib, pyoxigraph, owlrl and reasonable)
"""

from __future__ import annotations

import csv
import gzip
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import owlrl
import pyoxigraph
import rdflib
import reasonable
from rdflib import OWL, RDF, Literal, URIRef
from rdflib.compare import isomorphic

NS = "http://e.org/o#"
PREFIXES = f"@prefix : <{NS}> . @prefix owl: <{OWL}> . @prefix rdfs: <{rdflib.RDFS}> .\n"
AWKWARD = [
    'q"uote',
    "back\\slash\\u0041",
    "</script><!--",
    "a&amp;b ]]>",
    "é😀\u202e",
    "'''\"\"\"",
    "100% #1 {x}|^`",
    "@en",
    "_:b",
]
ONTOLOGY = """ontology: t
version: 1
categories: {T: {}}
relations: {text: [T, STRING], link: [T, T], size: [T, NUMBER], wide: [STRING, T, DATE]}
"""
WRAPPER = """wrapper: 1
ontologies: {t: t.yaml}
base: http://e.org/
records: {table: auto}
instances:
  - key: 'k/{{ Text | iri }}'
    categories: [t.T]
    relations:
      t.text: ['{{ Text }}', {value: '{{ Text }}', lang: en-GB}]
      t.link: 'raw/{{ Text }}'
      t.size: '-12.50'
      t.wide: {args: ['{{ Text }}', me, '1997-03-04']}
"""
SYNTAXES = {
    "nt": ("nt", "nt"),
    "nq": ("nquads", "nq"),
    "ttl": ("turtle", "ttl"),
    "jsonld": ("json-ld", "jsonld"),
    "rdfxml": ("xml", "rdf"),
}


def shod(*arguments: object) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([sys.argv[1], *map(str, arguments)], capture_output=True, check=False)


def read(data: bytes | str, syntax: str) -> rdflib.Graph:
    graph = rdflib.Graph()
    graph += (quad[:3] for quad in rdflib.Dataset().parse(data=data, format=syntax).quads())
    return graph


def formats(folder: Path) -> None:
    (folder / "t.yaml").write_text(ONTOLOGY)
    (folder / "w.yaml").write_text(WRAPPER)
    with (folder / "p.csv").open("w", encoding="utf-8", newline="") as page:
        csv.writer(page).writerows([["Text", "Other"], *([text, "x"] for text in AWKWARD)])
    graphs = []
    for name, (for_rdflib, extension) in SYNTAXES.items():
        done = shod("run", folder / "w.yaml", folder / "p.csv", "--format", name)
        assert done.returncode == 0, done.stderr.decode()
        quads = pyoxigraph.parse(done.stdout, pyoxigraph.RdfFormat.from_extension(extension))
        graphs += [read(done.stdout, for_rdflib), read("".join(f"{quad.triple} .\n" for quad in quads), "nt")]
    texts = {str(value) for value in graphs[0].objects(None, URIRef("urn:shoe:t:1#text"))}
    assert texts == set(AWKWARD) and len(graphs[0]) == 9 * len(AWKWARD), texts
    assert all(isomorphic(graph, graphs[0]) for graph in graphs)
    print(f"formats: rdflib and pyoxigraph read the same {len(graphs[0])} triples from all {len(SYNTAXES)}")


def random_ontology(rng: random.Random) -> str:
    """It has no keys, since owlrl never compares the last property of one, and so merges too much."""

    def some(letter: str, count: int) -> str:
        return f":{letter}{rng.randrange(count)}"

    def c() -> str:
        return some("C", 6)

    def p() -> str:
        return some("p", 4)

    def i() -> str:
        return some("i", 6)

    def restriction(constraint: str) -> str:
        return f"[ a owl:Restriction ; owl:onProperty {p()} ; {constraint} ]"

    kinds = ["Transitive", "Symmetric", "Functional", "InverseFunctional", "Irreflexive", "Asymmetric"]
    one = f'"1"^^<{rdflib.XSD.nonNegativeInteger}>'
    axioms = [
        lambda: f"{c()} rdfs:subClassOf {c()}",
        lambda: f"{c()} owl:{rng.choice(['equivalentClass', 'disjointWith'])} {c()}",
        lambda: f"{p()} {rng.choice(['rdfs:subPropertyOf', 'owl:inverseOf', 'owl:equivalentProperty'])} {p()}",
        lambda: f"{p()} rdfs:{rng.choice(['domain', 'range'])} {c()}",
        lambda: f"{p()} a owl:{rng.choice(kinds)}Property",
        lambda: f"{p()} owl:propertyChainAxiom ({p()} {p()})",
        lambda: f"{c()} owl:equivalentClass [ owl:intersectionOf ({c()} {restriction('owl:someValuesFrom ' + c())}) ]",
        lambda: f"[ owl:unionOf ({c()} {c()}) ] rdfs:subClassOf {c()}",
        lambda: f"{c()} rdfs:subClassOf {restriction('owl:allValuesFrom ' + c())}",
        lambda: f"{c()} rdfs:subClassOf {restriction('owl:maxCardinality ' + one)}",
        lambda: f"{c()} owl:equivalentClass {restriction('owl:hasValue ' + i())}",
        lambda: f"{i()} owl:{rng.choice(['sameAs', 'differentFrom'])} {i()}",
    ]
    lines = [f":C{n} a owl:Class" for n in range(6)] + [f":p{n} a owl:ObjectProperty" for n in range(4)]
    lines += [rng.choice(axioms)() for _ in range(6)]
    lines += [f"{i()} a {c()}" for _ in range(4)] + [f"{i()} {p()} {i()}" for _ in range(6)]
    return PREFIXES + " .\n".join(lines) + " .\n"


def facts(graph: rdflib.Graph, namespace: str) -> set:
    """What a graph says of individuals in the terms of one namespace, and which of them are the same."""
    return {
        (s, p, o)
        for s, p, o in graph
        if isinstance(s, URIRef)
        and ((o if p == RDF.type else p).startswith(namespace) or (p == OWL.sameAs and s != o and not isinstance(o, Literal)))
    }


def closure(graph: rdflib.Graph) -> bool:
    """Adds what owlrl concludes, and gives whether it finds a contradiction."""
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return (None, URIRef("http://www.daml.org/2002/03/agents/agent-ont#error"), None) in graph


def inference(folder: Path, count: int) -> None:
    path, tally = folder / "o.ttl", {"same": 0, "both inconsistent": 0, "more": 0}
    for seed in range(count):
        path.write_text(text := random_ontology(random.Random(seed)))
        graph = read(text, "turtle")
        is_wrong = closure(graph)
        assert is_wrong == (b"error[inconsistent]" in shod("check", path).stdout), f"seed {seed}:\n{text}"
        ours, theirs = (
            facts(read(shod("convert", path, "--inferred", "--format", "nt").stdout, "nt"), NS),
            facts(graph, NS),
        )
        assert is_wrong or ours >= theirs, f"seed {seed} lacks {list(theirs - ours)[:3]}:\n{text}"
        # Shod also takes what has `p some C` to be in the domain of `p`, and knows a restriction that is written twice.
        assert is_wrong or ours == theirs or "someValuesFrom" in text, f"seed {seed} adds {list(ours - theirs)[:3]}:\n{text}"
        tally["both inconsistent" if is_wrong else "same" if ours == theirs else "more"] += 1
    print(f"inference: of {count} ontologies, {tally}")


def lubm(folder: Path) -> None:
    namespace, files = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#", sorted((folder / "data").iterdir())
    graph = rdflib.Graph().parse(folder / "univ-bench.owl", format="xml")
    for path in files:
        graph.parse(data=gzip.decompress(path.read_bytes()), format="xml", publicID=path.resolve().as_uri())
    reasoner = reasonable.PyReasoner()
    reasoner.from_graph(graph)
    for subject, verb, value in reasoner.reason():
        is_string = isinstance(value, Literal) and value.datatype == rdflib.XSD.string
        graph.add((subject, verb, Literal(str(value)) if is_string else value))
    output = shod("convert", folder / "univ-bench.owl", *files, "--inferred", "--format", "nt").stdout
    ours, theirs = facts(read(output, "nt"), namespace), facts(graph, namespace)
    # A research assistant works for some group, and so for some organization. reasonable lacks that rule, scm-svf1.
    assistants = graph.subjects(RDF.type, URIRef(namespace + "ResearchAssistant"))
    employed = {(assistant, RDF.type, URIRef(namespace + "Employee")) for assistant in assistants}
    assert ours == theirs | employed, (list(ours - theirs - employed)[:5], list(theirs - ours)[:5])
    print(f"LUBM: the same {len(theirs)} facts, and {len(ours - theirs)} more research assistants as employees")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        formats(Path(name))
        inference(Path(name), int(sys.argv[2]) if len(sys.argv) > 2 else 300)
    if len(sys.argv) > 3:
        lubm(Path(sys.argv[3]))
