"""Scores `shod learn` on a folder of labelled pages, with a third of them held out from tuning.

FOLDER holds `lists/` and `sites/`. Each of their folders has HTML pages and `truth.csv`, whose column `page` names
each record's file. Where a cell has several lines, any one of them is right.

    lists    hand-written lists, from three examples
    unaided  the same lists with no example: each true field against its best column
    point    sites, from one example
    learn    sites, from three examples
    single   hand-written lists, from one example

The score is F1 over page, field and value, the examples aside. Every third folder, by name, is held out: its failures
are never shown, and its own score only with --held-out.

One choice of examples can be lucky. With --draws, a folder's score is the mean over several random choices, and
--some-fields also leaves a random part of the fields out of each.
"""

from __future__ import annotations

import argparse
import csv
import io
import random
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from measure import best, shod

Record = dict[str, str]
Cells = Counter[tuple[str, str, str]]

HELD_OUT_EVERY = 3
# For each job, its folder and the number of examples.
JOBS = {
    "lists": ("lists", 3),
    "unaided": ("lists", 0),
    "point": ("sites", 1),
    "learn": ("sites", 3),
    "single": ("lists", 1),
}
TABLE_ROWS = 10_000


@dataclass(frozen=True)
class Result:
    score: float
    wrapper: str
    missed: list[str]
    surplus: list[str]


def records(text: str) -> list[Record]:
    return list(csv.DictReader(io.StringIO(text)))


def tidy(cell: str | None) -> str:
    return " ".join((cell or "").split("\n")[0].split())


def choose_examples(truth: list[Record], count: int, seed: int | None) -> list[Record]:
    """The first, middle and last record of the first page, or the first three pages. One is the fullest of these."""
    first = [record for record in truth if record["page"] == truth[0]["page"]]
    if seed is not None:
        chosen = random.Random(seed).sample(first if len(first) >= 3 else truth, 3)
    else:
        chosen = [first[0], first[len(first) // 2], first[-1]] if len(first) >= 3 else truth[:3]
    return [max(chosen, key=lambda record: sum(map(bool, record.values())))] if count == 1 else chosen[:count]


def with_some_fields(truth: list[Record], seed: int | None) -> list[Record]:
    """The records with at least two of their fields, and not all if there are more."""
    draw = random.Random(seed)
    fields = [field for field in truth[0] if field != "page"]
    kept = ["page", *draw.sample(fields, draw.randint(2, max(2, len(fields) - 1)))]
    return [{field: cell for field, cell in record.items() if field in kept} for record in truth]


def f1(shared: int, wanted: int, found: int) -> float:
    return 2 * shared / max(wanted + found, 1)


def by_cells(truth: list[Record], examples: list[Record], got: list[Record], wrapper: str) -> Result:
    first_spelling = {
        (record["page"], field, other): cell.split("\n")[0]
        for record in truth
        for field, cell in record.items()
        for other in cell.split("\n")[1:]
    }

    def cells(found: list[Record]) -> Cells:
        counted: Cells = Counter()
        for record in found:
            page = Path(record["page"]).name
            for field in truth[0]:
                if field != "page" and (value := tidy(record.get(field))):
                    counted[page, field, first_spelling.get((page, field, value), value)] += 1
        return counted

    def listed(counted: Cells) -> list[str]:
        return [f"{field}: {value}" for _, field, value in counted]

    wanted = cells(truth) - cells(examples)
    found = cells(got) - cells(examples)
    score = f1((wanted & found).total(), wanted.total(), found.total())
    return Result(score, wrapper, listed(wanted - found), listed(found - wanted))


def by_columns(truth: list[Record], got: list[Record], wrapper: str) -> Result:
    def columns(found: list[Record]) -> dict[str, Counter[str]]:
        names = [name for name in (found[0] if found else {}) if name not in ("page", "line")]
        return {name: Counter(filter(None, (" ".join(record[name].split()) for record in found))) for name in names}

    scores, missed, surplus = [], [], []
    offered = list(columns(got).values()) or [Counter()]
    for name, wanted in columns(truth).items():
        each = [f1((wanted & found).total(), wanted.total(), found.total()) for found in offered]
        nearest = offered[each.index(max(each))]
        scores.append(max(each))
        missed += [f"{name}: {value}" for value in wanted - nearest][:3]
        surplus += [f"{name}: {value}" for value in nearest - wanted][:3]
    return Result(mean(scores), wrapper, missed, surplus)


def attempt(binary: Path, site: Path, count: int, seed: int | None, some_fields: bool) -> Result:
    truth = records((site / "truth.csv").read_text(encoding="utf-8"))
    if some_fields:
        truth = with_some_fields(truth, seed)
    examples = choose_examples(truth, count, seed)
    pages = sorted(site.glob("*.html"))
    with tempfile.TemporaryDirectory() as scratch:
        given, wrapper = Path(scratch, "examples.csv"), Path(scratch, "wrapper.yaml")
        with given.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(truth[0]))
            writer.writeheader()
            writer.writerows({field: cell.split("\n")[0] for field, cell in one.items()} for one in examples)
        options: list[str | Path] = ["--examples", given] if examples else []
        subprocess.run([binary, "learn", *pages, *options, "-o", wrapper], capture_output=True, check=False)
        done = subprocess.run([binary, "extract", wrapper, *pages, "--source"], capture_output=True, check=False)
        text = wrapper.read_text(encoding="utf-8") if wrapper.exists() else ""
    got = records(done.stdout.decode(errors="replace"))
    locators = "\n".join(text.split("\n\n")[1:3])
    return by_cells(truth, examples, got, locators) if examples else by_columns(truth, got, locators)


def show(result: Result, name: str, with_failures: bool) -> None:
    print(f"  {result.score:.3f} {name}")
    if with_failures:
        lines = [f"- {line}" for line in result.missed[:8]] + [f"+ {line}" for line in result.surplus[:8]]
        print(result.wrapper, *(line[:150] for line in lines), sep="\n")


def score(binary: Path, job: str, options: argparse.Namespace) -> None:
    folder, count = JOBS[job]
    parts: dict[str, list[float]] = {"tuned": [], "held out": []}
    for number, site in enumerate(sorted((options.folder / folder).iterdir()), start=1):
        is_held_out = number % HELD_OUT_EVERY == 0
        if (is_held_out and not options.held_out) or not site.match(options.only):
            continue
        seeds = range(options.seed, options.seed + options.draws) if options.draws and count else [None]
        results = {seed: attempt(binary, site, count, seed, options.some_fields) for seed in seeds}
        parts["held out" if is_held_out else "tuned"].append(mean(result.score for result in results.values()))
        for seed, result in results.items():
            if result.score < options.below and not is_held_out:
                show(result, site.name if seed is None else f"{site.name}, seed {seed}", options.failures)
    print(job, *(f"{part} {mean(scores):.3f} ({len(scores)})" for part, scores in parts.items() if scores), sep=", ")


def time_large_table(binary: Path, old: Path) -> None:
    """Learns one long table with two binaries in turn, from three examples and from none."""
    rows = [
        [f"P-{number:05}", f"Part {number * 7919 % 1000} of lot {number % 97}", f"{number * 31 % 900}.50", f"/p/{number}"]
        for number in range(TABLE_ROWS)
    ]
    body = "".join(f'<TR><TD>{code}<TD><A HREF="{link}">{name}</A><TD>{price}\n' for code, name, price, link in rows)
    with tempfile.TemporaryDirectory() as scratch:
        page, given = Path(scratch, "parts.html"), Path(scratch, "examples.csv")
        page.write_text(f"<H1>Parts</H1><TABLE><TR><TH>Code<TH>Name<TH>Price\n{body}</TABLE>")
        examples = [["code", "name", "price", "link"], rows[0], rows[len(rows) // 2], rows[-1]]
        given.write_text("".join(",".join(row) + "\n" for row in examples))
        for what, options in (("three examples", ["--examples", str(given)]), ("no example", [])):
            costs = best({"new": [binary, "learn", page, *options], "old": [old, "learn", page, *options]}, Path(scratch), 3)
            print(f"{TABLE_ROWS} rows, {what}: {costs['new'].seconds:.2f} s, and {costs['old'].seconds:.2f} s before")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("jobs", nargs="*", default=list(JOBS), metavar="JOB")
    parser.add_argument("--held-out", action="store_true", help="score the held-out part too")
    parser.add_argument("--only", default="*", metavar="GLOB", help="score only the folders of this name")
    parser.add_argument("--below", type=float, default=0.99, help="name the tuned folders that score less")
    parser.add_argument("--failures", action="store_true", help="show their locators, and what they miss and add")
    parser.add_argument("--draws", type=int, metavar="N", help="take the examples at random, so many times")
    parser.add_argument("--seed", type=int, default=1, help="the seed of the first draw")
    parser.add_argument("--some-fields", action="store_true", help="ask for a random part of the fields in each draw")
    parser.add_argument("--beside", type=Path, metavar="OLD", help="only time a long table, beside an earlier binary")
    options = parser.parse_args()
    if options.some_fields and not options.draws:
        parser.error("--some-fields needs --draws")
    binary = shod()
    if options.beside:
        time_large_table(binary, options.beside)
        return
    for job in options.jobs:
        score(binary, job, options)


if __name__ == "__main__":
    main()
