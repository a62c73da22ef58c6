"""LUBM from N-Triples with its 14 queries, beside clingo and reasonable: CPU time on one thread, with answers compared.

usage: python3 benches/lubm.py FOLDER        (needs clingo, reasonable and pyoxigraph)

FOLDER has univ-bench.owl, data/*.owl.gz and queries/q1.rq to q14.rq. The peers are given a start: clingo reads facts
that are already in its own syntax, and reasonable only infers, its conclusions being queried outside the timing.
"""

from __future__ import annotations

import csv
import gzip
import io
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measure import Command, best, shod

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
NUMBERS = range(1, 15)
Answers = list[set[tuple[str, ...]]]


def local(iri: str) -> str:
    return iri.rsplit("#", 1)[-1]


def parse(data: bytes, syntax: str) -> Iterator[Any]:
    import pyoxigraph

    yield from pyoxigraph.parse(data, pyoxigraph.RdfFormat.from_extension(syntax), base_iri="http://example.edu/")


def rules(ontology: list[Any]) -> Iterator[str]:
    """The ontology's OWL 2 RL rules. Each restriction is a predicate, as it is in Shod."""
    said = {(triple.subject, local(triple.predicate.value)): triple.object for triple in ontology}

    def name(node: Any) -> str:
        return "p_" + re.sub(r"\W", "_", local(node.value))

    for triple in ontology:
        this, that, word = name(triple.subject), name(triple.object), local(triple.predicate.value)
        if word == "intersectionOf":
            cell, parts = triple.object, []
            while (cell, "first") in said:
                parts.append(name(said[cell, "first"]))
                cell = said[cell, "rest"]
            yield f"{this}(X) :- {', '.join(f'{part}(X)' for part in parts)}."
            yield from (f"{part}(X) :- {this}(X)." for part in parts)
        elif word == "someValuesFrom":
            yield f"{this}(X) :- {name(said[triple.subject, 'onProperty'])}(X,Y), {that}(Y)."
        elif that == "p_TransitiveProperty":
            yield f"{this}(X,Z) :- {this}(X,Y), {this}(Y,Z)."
        else:
            yield {
                "subClassOf": f"{that}(X) :- {this}(X).",
                "subPropertyOf": f"{that}(X,Y) :- {this}(X,Y).",
                "domain": f"{that}(X) :- {this}(X,_).",
                "range": f"{that}(Y) :- {this}(_,Y).",
                "inverseOf": f"{that}(Y,X) :- {this}(X,Y). {this}(Y,X) :- {that}(X,Y).",
            }.get(word, "")


def fact(triple: Any) -> str:
    subject, value = json.dumps(triple.subject.value), triple.object.value
    if triple.predicate.value == RDF + "type":
        return f"p_{local(value)}({subject})."
    return f"p_{local(triple.predicate.value)}({subject},{json.dumps(value)})."


def query_rule(number: int, query: str) -> str:
    head, body = re.sub(r"(?m)^(#|PREFIX).*", "", query).split("{")
    variables, atoms = re.findall(r"\?(\w+)", head), []
    for subject, verb, value in re.findall(r"(\?\w+|<[^>]+>)\s+(\w+:\w+)\s+(\?\w+|<[^>]+>|\w+:\w+)", body):
        terms = [f'"{term[1:-1]}"' if term[0] == "<" else term[1:] for term in (subject, value)]
        is_type = verb == "rdf:type"
        atoms.append(f"p_{value[3:]}({terms[0]})" if is_type else f"p_{verb[3:]}({','.join(terms)})")
    return f"q{number}({','.join(variables)}) :- {', '.join(atoms)}. #show q{number}/{len(variables)}."


def prepare(lubm: Path, folder: Path) -> None:
    ontology = list(parse((lubm / "univ-bench.owl").read_bytes(), "rdf"))
    files = (parse(gzip.decompress(path.read_bytes()), "rdf") for path in sorted((lubm / "data").iterdir()))
    data = dict.fromkeys(triple for file in files for triple in file if "example.edu" not in triple.subject.value)
    text = "".join(f"{triple.triple} .\n" for triple in data)
    (folder / "ontology.nt").write_text("".join(f"{triple.triple} .\n" for triple in ontology))
    (folder / "one.nt").write_text(text)
    (folder / "ten.nt").write_text("".join(re.sub(r"University0\b", f"University{n}", text) for n in range(10)))
    queries = (query_rule(number, (lubm / f"queries/q{number}.rq").read_text()) for number in NUMBERS)
    (folder / "program.lp").write_text("\n".join([*rules(ontology), *queries, *map(fact, data)]))


def run_reasonable(folder: Path, keep: bool) -> None:
    import reasonable

    reasoner = reasonable.PyReasoner()
    for name in ("ontology.nt", "one.nt"):
        reasoner.load_file(str(folder / name.replace(".nt", ".ttl")))
    triples = reasoner.reason()
    if keep:
        lines = (" ".join(term.n3() for term in triple) + " .\n" for triple in triples if triple[0].n3()[0] == "<")
        (folder / "closure.ttl").write_text("".join(lines))


def answers_of_reasonable(lubm: Path, folder: Path) -> Answers:
    import pyoxigraph

    run_reasonable(folder, keep=True)
    store: Any = pyoxigraph.Store()
    store.extend(parse((folder / "closure.ttl").read_bytes(), "ttl"))
    results = (store.query((lubm / f"queries/q{number}.rq").read_text()) for number in NUMBERS)
    return [{tuple(term.value for term in row) for row in rows} for rows in results]


def answers_of_clingo(folder: Path) -> Answers:
    from clingo import Control

    control = Control(["--warn=none"])
    control.load(str(folder / "program.lp"))
    control.ground([("base", [])])
    answers: Answers = [set() for _ in NUMBERS]
    with control.solve(yield_=True) as models:
        for atom in next(iter(models)).symbols(shown=True):
            answers[int(atom.name[1:]) - 1].add(tuple(term.string for term in atom.arguments))
    return answers


def answers_of_shod(output: Path) -> Answers:
    return [set(map(tuple, list(csv.reader(io.StringIO(table)))[1:])) for table in output.read_text().split("\n\n")]


def main(lubm: Path) -> None:
    binary, queries = shod(), [lubm / f"queries/q{number}.rq" for number in NUMBERS]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prepare(lubm, folder)
        for stem in ("ontology", "one"):
            (folder / f"{stem}.ttl").symlink_to(f"{stem}.nt")
        ask: Command = [binary, "query", "--format", "csv", "-j1", *queries, folder / "ontology.nt"]
        commands: dict[str, Command] = {
            "shod": [*ask, folder / "one.nt"],
            "clingo": [sys.executable, Path(__file__).with_name("peers.py"), "clingo", folder / "program.lp"],
            "reasonable": [sys.executable, __file__, "--reasonable", folder],
            "shod, ten times": [*ask, folder / "ten.nt"],
        }
        costs = best(commands, folder)
        ours = answers_of_shod(folder / "shod.out")
        for peer, theirs in [
            ("clingo", answers_of_clingo(folder)),
            ("reasonable", answers_of_reasonable(lubm, folder)),
        ]:
            if differing := [number for number, a, b in zip(NUMBERS, ours, theirs, strict=True) if a != b]:
                sys.exit(f"{peer} answers queries {differing} differently")
    print(f"{sum(map(len, ours))} answers       CPU s      MB   times Shod's time")
    for label, cost in costs.items():
        print(f"{label:17}{cost.seconds:8.3f}{cost.megabytes:8.0f}{cost.seconds / costs['shod'].seconds:8.1f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--reasonable"]:
        run_reasonable(Path(sys.argv[2]), keep=False)
    else:
        main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
