"""SHACL validation beside pyshacl-turbo: CPU time on one thread, with the numbers of results compared.

usage: python3 benches/shapes.py        (needs pyshacl-turbo and pyoxigraph)

The peer reads N-Triples. Shod reads the same file, and also the pages that it was made from.
"""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

import faculty_corpus
from measure import Command, Cost, best, once, shod

PAGES = 1000
SHAPES = """@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix f: <urn:shoe:faculty-ont:1.0#> .
f:Shape a sh:NodeShape ; sh:targetClass f:Faculty ;
  sh:property [ sh:path f:fullName ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ; sh:minLength 3 ] ,
    [ sh:path f:title ; sh:minCount 1 ; sh:maxLength 19 ] ,
    [ sh:path f:office ; sh:maxCount 1 ] ,
    [ sh:path f:phone ; sh:minCount 1 ; sh:pattern "[0-9]{4}$" ; sh:not [ sh:pattern "555-0100$" ] ] .
"""


def with_peer(data: Path, shapes: Path) -> None:
    from pyoxigraph import Store
    from pyshacl_turbo import validate

    store = Store()
    store.bulk_load(path=data)
    print(validate(store, shacl_graph=str(shapes))[2])


def measure(binary: Path, pages: int, chosen: list[str], rounds: int) -> dict[str, Cost]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        faculty_corpus.write(folder, pages)
        wrapper, data, shapes = folder / "tokens.yaml", folder / "data.nt", folder / "shapes.ttl"
        shapes.write_text(SHAPES)
        once([binary, "run", wrapper, folder / "pages", "--format", "nt"], data)
        # Results give the status 1.
        check: Command = ["sh", "-c", '"$@"; [ $? = 1 ]', "sh", binary, "check", "--shapes", shapes, "--format=shacl", "-j1"]
        commands: dict[str, Command] = {
            "from HTML": [*check, wrapper, folder / "pages"],
            "from N-Triples": [*check, data],
            "pyshacl-turbo": [sys.executable, __file__, data, shapes],
        }
        costs = best({name: commands[name] for name in chosen}, folder, rounds)
        wanted = data.read_text("utf-8").count('555-0100"')
        for name in chosen:
            mark = "NotConstraintComponent)" if name == "pyshacl-turbo" else "sh:result ["
            if (folder / f"{name}.out").read_text("utf-8").count(mark) != wanted:
                sys.exit(f"{name} does not have {wanted} results")
        print(f"\n{pages} pages, {wanted} results")
        return costs


def main() -> None:
    binary, ours = shod(), ["from HTML", "from N-Triples"]
    os.environ.update(RAYON_NUM_THREADS="1")
    costs = measure(binary, PAGES, [*ours, "pyshacl-turbo"], rounds=3)
    for name, cost in costs.items():
        ratio = costs["pyshacl-turbo"].seconds / cost.seconds
        print(f"{name:16}{cost.seconds:7.2f} s{cost.megabytes:6.0f} MB{ratio:6.1f} times as fast as the peer")
    for name, cost in measure(binary, 10 * PAGES, ours, rounds=2).items():
        print(f"{name:16}{cost.seconds:7.2f} s{cost.megabytes:6.0f} MB{cost.seconds / costs[name].seconds:6.1f} times as long")


if __name__ == "__main__":
    with_peer(Path(sys.argv[1]), Path(sys.argv[2])) if len(sys.argv) > 1 else main()
