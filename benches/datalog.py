"""Queries beside clingo: the SHOE paper's experiment at three sizes, and a transitive closure of a million facts.

usage: python3 benches/datalog.py        (needs clingo)

Both sides read every assertion from files, on one thread. clingo gets only the rules that the query depends on,
and only counts its answers; shod checks its markup and prints them. A further, untimed run of clingo gives the
answers to compare.
"""

from __future__ import annotations

import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from html.parser import HTMLParser
from itertools import count, islice
from pathlib import Path

from measure import ROOT, Command, best, once, shod

ONTOLOGY = ROOT / "fixtures/ontologies/cs-dept.html"
ASSERTIONS = 38_159
PAGE = 500
CHAIN = 1415
RANKS = ["AssistantProfessor", "AssociateProfessor", "FullProfessor", "Lecturer", "PostDoc"]
CLINGO = """
import sys
from clingo import Control
control = Control(["--warn=none"])
control.load(sys.argv[1])
control.ground([("base", [])])
rows = lambda found: "\\n".join(",".join(value.string for value in atom.arguments) for atom in found)
control.solve(on_model=lambda model: print((rows if sys.argv[2:] else len)(model.symbols(shown=True))))
"""
GRAPH = """ontology: graph
version: 1
relations: {edge: [Entity, Entity], path: [Entity, Entity]}
rules:
  - {if: 'edge(?x, ?y)', then: 'path(?x, ?y)'}
  - {if: 'path(?x, ?y), edge(?y, ?z)', then: 'path(?x, ?z)'}
"""

# A claimant, a name, and for a relation its other argument.
Claim = tuple[str, str, str | None]
# A name and its variables.
Atom = tuple[str, list[str]]


@dataclass
class Task:
    name: str
    query: str
    ontology: Path
    use: str
    claims: Iterator[Claim]
    rules: str


class Rules(HTMLParser):
    """The Horn rules of an ontology, read without the product's help."""

    def __init__(self) -> None:
        super().__init__()
        self.rules: list[tuple[Atom, list[Atom]]] = []
        self.relation = ""
        self.atoms: list[Atom] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: (value or "").lstrip(".") for name, value in attrs}
        if tag == "def-category":
            self.rules += [((parent, ["X"]), [(given["name"], ["X"])]) for parent in given["isa"].split()]
        elif tag == "def-relation":
            self.relation = given["name"]
        elif tag == "def-arg" and not given["type"].isupper():
            self.rules.append(((given["type"], ["X" + given["pos"]]), [(self.relation, ["X1", "X2"])]))
        elif tag in ("category", "relation"):
            self.atoms.append((given["name"], [given["for"].upper()] if tag == "category" else []))
        elif tag == "arg":
            self.atoms[-1][1].append(given["value"].upper())

    def handle_endtag(self, tag: str) -> None:
        if tag == "def-inference":
            self.rules.append((self.atoms.pop(), self.atoms))
            self.atoms = []

    def needed_for(self, names: set[str]) -> str:
        while more := {name for head, body in self.rules if head[0] in names for name, _ in body} - names:
            names |= more
        kept = [
            [f"p_{name}({','.join(rest)})" for name, rest in [head, *body]]
            for head, body in self.rules
            if head[0] in names
        ]
        return "".join(f"{head} :- {', '.join(body)}.\n" for head, *body in kept)


def department(rng: random.Random, home: str) -> Iterator[Claim]:
    groups = [f"{home}group{number}" for number in range(6)]
    faculty = [f"{home}~faculty{number}" for number in range(40)]
    students = [f"{home}~student{number}" for number in range(160)]
    yield from [(home, "Department", None), (home, "head", faculty[0])]
    for group in groups:
        yield from [(group, "ResearchGroup", None), (group, "subOrganization", home)]
    for person in faculty + students:
        is_faculty = "faculty" in person
        # One in five of the faculty is known as such only by teaching or advising.
        if not is_faculty or rng.random() < 0.8:
            yield person, rng.choice(RANKS) if is_faculty else "GraduateStudent", None
        yield person, "name", f"Person {rng.randrange(10**6)}"
        yield person, "emailAddress", f"{person.rpartition('~')[2]}@{home.split('/')[2]}"
        if is_faculty:
            yield from ((person, "teacherOf", f"{home}course{rng.randrange(90)}") for _ in range(2))
            yield person, "doctoralDegreeFrom", f"http://www.u{rng.randrange(200)}.example.edu/"
        else:
            yield person, "advisor", rng.choice(faculty)
    yield from sorted((rng.choice([home, *groups]), "member", person) for person in faculty + students)
    for paper in (f"{home}papers/{number}" for number in range(150)):
        yield from [(paper, "ConferencePaper", None), (paper, "name", f"On topic {rng.randrange(10**6)}")]
        yield from ((paper, "publicationAuthor", rng.choice(people)) for people in (faculty, students))


def tasks() -> Iterator[Task]:
    rules, home = Rules(), "http://cs.u0.example.edu/"
    rules.feed(ONTOLOGY.read_text())
    program = (
        rules.needed_for({"member", "Faculty"}) + f'answer(X) :- p_member("{home}",X), p_Faculty(X). #show answer/1.\n'
    )
    for times in (1, 10, 100):
        rng = random.Random(times)
        claims = (claim for number in count() for claim in department(rng, f"http://cs.u{number}.example.edu/"))
        query, use = f"member(<{home}>, ?x), Faculty(?x)", 'ID="cs-dept-ontology" VERSION="1.0"'
        yield Task(
            f"{ASSERTIONS * times:,} assertions", query, ONTOLOGY, use, islice(claims, ASSERTIONS * times), program
        )
    links = (
        (f"http://example.edu/{number}", "edge", f"http://example.edu/{number + 1}") for number in range(CHAIN - 1)
    )
    program = "path(X,Y) :- p_edge(X,Y). path(X,Z) :- path(X,Y), p_edge(Y,Z). #show path/2.\n"
    yield Task("transitive closure", "path(?x, ?y)", Path("graph.yaml"), 'ID="graph" VERSION="1"', links, program)


def markup(claims: list[Claim], use: str) -> str:
    lines, speaker = [], None
    for key, name, value in claims:
        if key != speaker:
            lines.append(
                ("</INSTANCE>\n" if speaker else "") + f'<INSTANCE KEY="{key}">\n<USE-ONTOLOGY {use} PREFIX="o">'
            )
            speaker = key
        lines.append(
            f'<RELATION NAME="o.{name}"><ARG POS=2 VALUE="{value}"></RELATION>'
            if value
            else f'<CATEGORY NAME="o.{name}">'
        )
    return "\n".join(["<HTML><BODY>", *lines, "</INSTANCE></BODY></HTML>\n"])


def write(task: Task, folder: Path) -> None:
    (folder / "pages").mkdir()
    (folder / "graph.yaml").write_text(GRAPH)
    with (folder / "program.lp").open("w") as program:
        program.write(task.rules)
        for number, claims in enumerate(iter(lambda: list(islice(task.claims, PAGE)), [])):
            (folder / f"pages/{number:05}.html").write_text(markup(claims, task.use))
            program.writelines(
                f'p_{name}("{key}","{value}").\n' if value else f'p_{name}("{key}").\n' for key, name, value in claims
            )


def main() -> None:
    binary = shod()
    print("| Task | Answers | Shod s | clingo s | Times as fast | Shod MB | clingo MB |\n|---|--:|--:|--:|--:|--:|--:|")
    for task in tasks():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write(task, folder)
            clingo: Command = [sys.executable, "-c", CLINGO, folder / "program.lp"]
            query: Command = [binary, "query", task.query, folder / task.ontology, folder / "pages", "--format=csv", "-j1"]
            ours, theirs = best({"ours": query, "theirs": clingo}, folder, rounds=3).values()
            once([*clingo, "rows"], folder / "theirs.out")
            found, wanted = ((folder / f"{side}.out").read_text().split() for side in ("ours", "theirs"))
            if not wanted or sorted(found[1:]) != sorted(wanted):
                sys.exit(f"{task.name}: the answers differ")
            speeds = f"{ours.seconds:.3f} | {theirs.seconds:.3f} | {theirs.seconds / ours.seconds:.1f}"
            print(f"| {task.name} | {len(wanted):,} | {speeds} | {ours.megabytes:.0f} | {theirs.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
