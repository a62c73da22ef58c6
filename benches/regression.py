"""The benchmarks' jobs beside an earlier binary: CPU time on one thread, taking turns, with the outputs compared.

usage: python3 benches/regression.py OLD [--lubm FOLDER] [--rounds N]

FOLDER is that of benches/lubm.py. The status is 1 if any job takes more than a twentieth longer than it did.
"""

from __future__ import annotations

import argparse
import filecmp
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import bulk
import datalog
import faculty_corpus
from measure import Command, best, once, shod

TOLERANCE = 1.05


@dataclass(frozen=True)
class Job:
    name: str
    arguments: Command
    # It runs before each round, in the shell, with the side's own knowledge base as $KB.
    before: str = ":"


def page_jobs(binary: Path, folder: Path) -> Iterator[Job]:
    faculty_corpus.write(folder, 1000)
    pages, wrapper = folder / "pages", folder / "tokens.yaml"
    for kind in faculty_corpus.LOCATORS:
        yield Job(f"extract by {kind}", ["extract", folder / f"{kind}.yaml", pages])
    yield Job("run to SHOE", ["run", wrapper, pages])
    yield Job("run to N-Triples", ["run", wrapper, pages, "--format", "nt"])
    archive = bulk.write_warc(folder / "a.warc.gz", 10_000, 10)
    yield Job("extract from WARC", ["extract", wrapper, archive])
    yield Job("run into a knowledge base", ["run", wrapper, archive, "--kb", "$KB"], before='rm -f "$KB"')
    yield Job("the same, nothing changed", ["run", wrapper, archive, "--kb", "$KB"])
    yield Job("query the knowledge base", ["query", "title(?who, ?title)", "--kb", "$KB", "--format=csv"])
    once([binary, "run", wrapper, pages, "--format", "nt"], folder / "claims.nt")
    yield Job("check N-Triples", ["check", folder / "claims.nt"])


def query_jobs(folder: Path) -> Iterator[Job]:
    for number, task in enumerate(datalog.tasks()):
        home = folder / f"task{number}"
        home.mkdir()
        datalog.write(task, home)
        yield Job(f"query: {task.name}", ["query", task.query, home / task.ontology, home / "pages", "--format=csv"])


def lubm_jobs(binary: Path, lubm: Path, folder: Path) -> Iterator[Job]:
    ontology, data = lubm / "univ-bench.owl", folder / "lubm.nt"
    once([binary, "convert", *sorted((lubm / "data").iterdir()), "--format", "nt"], data)
    queries = [lubm / f"queries/q{number}.rq" for number in range(1, 15)]
    yield Job("LUBM, 14 queries", ["query", *queries, ontology, data, "--format=csv"])


def compare(job: Job, binaries: dict[str, Path], folder: Path, rounds: int) -> float:
    """Prints a row of the table, and gives the new time as a share of the old."""
    commands: dict[str, Command] = {}
    for side, binary in binaries.items():
        base = folder / f"{side}.kb"
        arguments = [base if argument == "$KB" else argument for argument in job.arguments]
        commands[side] = ["sh", "-c", f'KB="$0"; {job.before}; exec "$@"', base, binary, *arguments, "-j1"]
    old, new = best(commands, folder, rounds).values()
    outputs = "same" if filecmp.cmp(folder / "old.out", folder / "new.out", shallow=False) else "differ"
    share = new.seconds / old.seconds
    times = f"{old.seconds:.3f} | {new.seconds:.3f} | {share:.2f}"
    print(f"| {job.name} | {times} | {old.megabytes:.0f} | {new.megabytes:.0f} | {outputs} |", flush=True)
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("--lubm", type=Path)
    parser.add_argument("--rounds", type=int, default=7)
    chosen = parser.parse_args()
    binaries = {"old": chosen.old.resolve(), "new": shod()}
    print("| Job | Old s | New s | New / old | Old MB | New MB | Outputs |\n|---|--:|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jobs = [*page_jobs(binaries["old"], folder), *query_jobs(folder)]
        if chosen.lubm:
            jobs += lubm_jobs(binaries["old"], chosen.lubm, folder)
        slower = [job.name for job in jobs if compare(job, binaries, folder, chosen.rounds) > TOLERANCE]
    if slower:
        sys.exit(f"slower than before: {'; '.join(slower)}")


if __name__ == "__main__":
    main()
