"""How the CPU time of `shod check` grows with the modules of an ontology, and with the length of its lists.

usage: python3 benches/ontologies.py [SCALE]        (SCALE multiplies every size; it is 1 unless given)
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from measure import Command, best, shod

PREFIXES = (
    "@prefix : <http://e.example/o#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
)


def names(letter: str, count: int) -> str:
    return " ".join(f":{letter}{number}" for number in range(count))


def one_of(count: int) -> list[str]:
    return [f":A owl:equivalentClass [ owl:oneOf ({names('i', count)}) ] ."]


def all_different(count: int) -> list[str]:
    members = "".join(f":i{number} a :P .\n" for number in range(count))
    return [f"{members}[] a owl:AllDifferent ; owl:distinctMembers ({names('i', count)}) ."]


def all_disjoint(count: int) -> list[str]:
    members = "".join(f":i{number} a :C{number} .\n" for number in range(count))
    return [f"{members}[] a owl:AllDisjointClasses ; owl:members ({names('C', count)}) ."]


def modules(count: int) -> list[str]:
    """Each has 25 classes with a member each, and imports the one before it."""

    def module(number: int) -> str:
        own = f"http://e.example/m{number}"
        imports = f"; owl:imports <http://e.example/m{number - 1}>" if number else ""
        classes = (f"<{own}#C{at}> a owl:Class ; rdfs:subClassOf :Top . <{own}#x{at}> a <{own}#C{at}> ." for at in range(25))
        return "\n".join([f"<{own}> a owl:Ontology {imports} .", *classes])

    return [module(number) for number in range(count)]


SHAPES: list[tuple[Callable[[int], list[str]], int]] = [
    (modules, 80),
    (one_of, 10_000),
    (all_different, 10_000),
    (all_disjoint, 10_000),
]


def main() -> None:
    binary = shod()
    scale = float(sys.argv[1]) if len(sys.argv) > 1 else 1
    print(f"{'':14}{'size':>8}{'CPU s':>8}{'at ten times':>14}{'ratio':>8}")
    for shape, usual in SHAPES:
        size = round(usual * scale)
        with tempfile.TemporaryDirectory() as name:
            commands: dict[str, Command] = {}
            for label, count in (("small", size), ("large", 10 * size)):
                folder = Path(name, label)
                folder.mkdir()
                for number, text in enumerate(shape(count)):
                    (folder / f"m{number}.ttl").write_text(PREFIXES + text)
                commands[label] = [binary, "check", folder, "-j1"]
            costs = best(commands, Path(name), rounds=3)
        small, large = costs["small"].seconds, costs["large"].seconds
        print(f"{shape.__name__:14}{size:8}{small:8.3f}{large:14.3f}{large / small:8.1f}")


if __name__ == "__main__":
    main()
