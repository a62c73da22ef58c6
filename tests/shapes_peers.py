"""Compares Shod's results with pySHACL's, on seeded random shapes and graphs.

usage: python3 tests/shapes_peers.py SHOD [ROUNDS]        (needs pyshacl)

No shape is recursive, since the standard leaves that open. Only values of one kind are compared with a limit: pySHACL puts
a date or a truth in order with a number, where the standard asks for a result. The status is 1 if any round differs.
"""

import logging
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pyshacl
import rdflib
from rdflib import SH, BNode

PREFIXES = f"@prefix : <http://e.example/> . @prefix sh: <{SH}> . @prefix xsd: <{rdflib.XSD}> . @prefix rdfs: <{rdflib.RDFS}> .\n"
NODES = [":a", ":b", ":c", ":d", ":e"]
CLASSES = [":A", ":B", ":C"]
PROPERTIES = [":p", ":q", ":r"]
NUMBERS = ["1", "2", "3", "2.5"]
TEXTS = ['"a"', '"ab"', '"Bcd"', '"x"@en', '"y"@en', '"z"@de-at']
DATES = ['"2001-02-03"^^xsd:date', '"1999-12-31"^^xsd:date']
VALUES = NODES + NUMBERS + TEXTS + DATES + ["true"]
SHAPES = 5


def data(rng: random.Random) -> str:
    lines = [f"{rng.choice(NODES)} {rng.choice(PROPERTIES)} {rng.choice(VALUES + NODES)} ." for _ in range(18)]
    lines += [f"{rng.choice(NODES)} a {rng.choice(CLASSES)} ." for _ in range(4)]
    lines += [f"{rng.choice(NODES)} :n {rng.choice(NUMBERS)} ." for _ in range(4)]
    lines += [f"{rng.choice(NODES)} :m {rng.choice(NUMBERS)} ." for _ in range(4)]
    lines += [f"{rng.choice(NODES)} :t {rng.choice(DATES)} ." for _ in range(3)]
    return "\n".join([*lines, f"{rng.choice(CLASSES[:2])} rdfs:subClassOf :C ."])


def path(rng: random.Random, depth: int = 0) -> str:
    if depth == 2 or rng.random() < 0.6:
        return rng.choice(PROPERTIES)
    one, other = path(rng, depth + 1), path(rng, depth + 1)
    around = rng.choice(["zeroOrMorePath", "oneOrMorePath", "zeroOrOnePath"])
    inverse = f"[sh:inversePath {rng.choice(PROPERTIES)}]"
    return rng.choice([f"({one} {other})", f"[sh:alternativePath ({one} {other})]", f"[sh:{around} {one}]", inverse])


def constraints(rng: random.Random, later: list[str], has_path: bool) -> str:
    choices = [
        f"sh:class {rng.choice(CLASSES)}",
        f"sh:datatype xsd:{rng.choice(['integer', 'string', 'date', 'decimal', 'boolean'])}",
        f"sh:nodeKind sh:{rng.choice(['IRI', 'Literal', 'BlankNodeOrLiteral'])}",
        f"sh:{rng.choice(['min', 'max'])}Length {rng.randrange(1, 4)}",
        f'sh:pattern "{rng.choice(["^a", "b", "[0-9]$"])}"; sh:flags "{rng.choice(["i", "s"])}"',
        'sh:languageIn ("de" "fr")',
        f"sh:in ({' '.join(rng.sample(VALUES, 6))})",
        f"sh:hasValue {rng.choice(VALUES)}",
        f"sh:{rng.choice(['equals', 'disjoint'])} {rng.choice(PROPERTIES)}",
    ]
    if has_path:
        choices += [f"sh:minCount {rng.randrange(3)}", f"sh:maxCount {rng.randrange(3)}", "sh:uniqueLang true"]
    if later:
        choices += [f"sh:{rng.choice(['not', 'node'])} {rng.choice(later)}"] * 2
        choices.append(f"sh:{rng.choice(['and', 'or', 'xone'])} ({' '.join(rng.sample(later, min(2, len(later))))})")
    if later and has_path:
        choices.append(f"sh:qualifiedValueShape {rng.choice(later)}; sh:qualified{rng.choice(['Min', 'Max'])}Count 1")
    return "; ".join(dict.fromkeys(rng.sample(choices, rng.randrange(1, 3))))


def shapes(rng: random.Random) -> str:
    lines = []
    for number in range(SHAPES):
        name, later = f":S{number}", [f":S{other}" for other in range(number + 1, SHAPES)]
        targets = [f"Class {rng.choice(CLASSES)}", f"Node {rng.choice(NODES)}", f"SubjectsOf {rng.choice(PROPERTIES)}"]
        lines.append(f"{name} a sh:NodeShape; sh:target{rng.choice([*targets, 'ObjectsOf :p'])}; sh:property {name}p .")
        lines.append(f"{name}p sh:path {path(rng)}; {constraints(rng, later, True)} .")
        if rng.random() < 0.3:
            lines.append(f"{name} {constraints(rng, later, False)} .")
        if rng.random() < 0.2:
            lines.append(f"{name} sh:property {name}n . {name}n sh:path :n; sh:lessThan{rng.choice(['', 'OrEquals'])} :m .")
        if rng.random() < 0.3:
            bound = f"sh:{rng.choice(['min', 'max'])}{rng.choice(['In', 'Ex'])}clusive"
            ordered, limits = rng.choice([(":n", NUMBERS), (":t", DATES)])
            lines.append(f"{name} sh:property {name}r . {name}r sh:path {ordered}; {bound} {rng.choice(limits)} .")
        if rng.random() < 0.1:
            lines.append(f"{name} sh:closed true; sh:ignoredProperties (:q :r) .")
    return "\n".join(lines)


def results(report: rdflib.Graph) -> Counter[tuple[str, ...]]:
    parts = [SH.focusNode, SH.resultPath, SH.value, SH.sourceShape, SH.sourceConstraintComponent]
    terms = ([report.value(result, part) for part in parts] for result in report.objects(None, SH.result))
    return Counter(
        tuple("_" if isinstance(term, BNode) else term.n3() if term is not None else "" for term in row) for row in terms
    )


def main(shod: str, rounds: int) -> None:
    logging.disable(logging.CRITICAL)
    differing = compared = 0
    with tempfile.TemporaryDirectory() as name:
        files = Path(name) / "data.ttl", Path(name) / "shapes.ttl"
        for seed in range(rounds):
            rng = random.Random(seed)
            files[0].write_text(PREFIXES + data(rng))
            files[1].write_text(PREFIXES + shapes(rng))
            command = [shod, "check", str(files[0]), "--shapes", str(files[1]), "--format", "shacl"]
            done = subprocess.run(command, capture_output=True, text=True)
            assert done.returncode < 2, done.stderr
            ours = results(rdflib.Graph().parse(data=done.stdout, format="turtle"))
            theirs = results(pyshacl.validate(str(files[0]), shacl_graph=str(files[1]), max_validation_depth=50)[1])
            compared += theirs.total()
            if ours != theirs:
                differing += 1
                print(f"seed {seed}\n  only Shod: {list(ours - theirs)[:3]}\n  only pySHACL: {list(theirs - ours)[:3]}")
    print(f"{rounds - differing} of {rounds} rounds agree, on {compared} results")
    sys.exit(differing > 0)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 300)
