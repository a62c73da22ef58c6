"""Matching generated people with typing errors, beside Splink: time, peak memory and pairwise F1.

usage: python3 benches/identity.py [RECORDS [THREADS]] [--alone] [--split]        (needs splink, unless --alone)

Both start from one CSV file and end with the groups in a file. Shod gets the columns and nothing else. Splink gets
comparisons and blocking rules that suit these columns, and the best of several thresholds, chosen in hindsight.
With --split, Shod reads the same records from files of 10,000 each.
"""

from __future__ import annotations

import csv
import json
import random
import string
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from pathlib import Path

from measure import Command, once, shod

COLUMNS = ["given", "surname", "born", "street", "city", "postcode", "email"]
THINGS = "http://people.example/"
SAME_AS = "<http://www.w3.org/2002/07/owl#sameAs>"
THRESHOLDS = [0.1, 0.5, 0.9, 0.99]
# How many records a person has, and the chances that a value of a further record is mistyped, lost or replaced.
RECORDS_OF_ONE = [1, 1, 1, 2, 2, 3]
MISTYPED, LOST, REPLACED = 0.2, 0.08, 0.03

Person = dict[str, str]


def words(rng: random.Random, count: int) -> Callable[[], str]:
    """Draws from `count` made-up words, of which a few are common and most are rare, as names are."""
    onsets = "b br c ch d f g gr h j k l m n p r s sh st t th v w z".split()
    endings = ["", "", "", "n", "r", "l", "s", "ck", "tt"]

    def word() -> str:
        return "".join(rng.choice(onsets) + rng.choice("aeiou") + rng.choice(endings) for _ in range(rng.choice([2, 2, 3])))

    stock = [word().title() for _ in range(count)]
    weights = list(accumulate(1 / (rank + 10) for rank in range(count)))
    return lambda: rng.choices(stock, cum_weights=weights)[0]


def people(rng: random.Random) -> Iterator[Person]:
    given, surname, street, city = (words(rng, count) for count in (3000, 50_000, 10_000, 1000))
    while True:
        address = f"{rng.randint(1, 200)} {street()} {rng.choice(['Street', 'Road', 'Lane', 'Avenue'])}"
        person = {
            "given": given(),
            "surname": surname(),
            "street": address,
            "city": city(),
            "postcode": str(rng.randint(10_000, 99_999)),
        }
        person["born"] = f"{rng.randint(1930, 2005)}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"
        email = f"{person['given'][0]}{person['surname']}{rng.randint(1, 99)}@{rng.choice(['mail', 'post', 'net'])}.example"
        yield {**person, "email": email.lower() if rng.random() < 0.6 else ""}


def mistype(rng: random.Random, text: str) -> str:
    at = rng.randrange(len(text))
    key = rng.choice(string.digits if text[at].isdigit() else string.ascii_lowercase)
    before, letter, after = text[:at], text[at], text[at + 1 :]
    return before + rng.choice([key + after, after, letter + key + after, after[:1] + letter + after[1:]])


def retype(rng: random.Random, value: str, another: str) -> str:
    luck = rng.random()
    if luck < LOST or not value:
        return ""
    if luck < LOST + REPLACED:
        return another
    return mistype(rng, value) if luck < LOST + REPLACED + MISTYPED else value


def write_people(path: Path, count: int) -> list[int]:
    """Writes `count` records in no order, with their numbers as `id`. Gives the person of each."""
    rng = random.Random(1)
    records: list[tuple[int, list[str]]] = []
    strangers = people(rng)
    for number, person in enumerate(people(rng)):
        records.append((number, [person[column] for column in COLUMNS]))
        for _ in range(rng.choice(RECORDS_OF_ONE) - 1):
            stranger = next(strangers)
            records.append((number, [retype(rng, person[column], stranger[column]) for column in COLUMNS]))
        if len(records) >= count:
            break
    del records[count:]
    rng.shuffle(records)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["id", *COLUMNS], *([number, *values] for number, (_, values) in enumerate(records))])
    return [person for person, _ in records]


def write_parts(data: Path, folder: Path, size: int = 10_000) -> Path:
    header, *lines = data.read_text(encoding="utf-8").splitlines(keepends=True)
    folder.mkdir()
    for start in range(0, len(lines), size):
        (folder / f"{start:09}.csv").write_text("".join([header, *lines[start : start + size]]), encoding="utf-8")
    return folder


def write_project(folder: Path, data: Path) -> Path:
    ontology = {"ontology": "people", "version": "1", "categories": {"Person": []}}
    relations = {f"p.{column}": f"{{{{ record['{column}'] }}}}" for column in COLUMNS}
    instance = {"key": THINGS + "{{ id }}", "categories": ["p.Person"], "relations": relations}
    ontologies = {"ontologies": {"p": "people.yaml"}}
    files = {
        "people.yaml": {**ontology, "relations": {column: ["Person", "STRING"] for column in COLUMNS}},
        "wrapper.yaml": {"wrapper": 1, **ontologies, "pages": [str(data)], "records": {"table": "auto"}, "instances": [instance]},
        "project.yaml": {
            "project": 1,
            **ontologies,
            "sources": ["wrapper.yaml"],
            "same": {"p.Person": {"alike": list(relations)}},
        },
    }
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content))
    return folder / "project.yaml"


def with_splink(data: str, threads: str, links: str) -> None:
    """Prints each record's group at the middle threshold, and keeps the scored pairs so that others can be tried."""
    import duckdb
    import splink.comparison_library as compare
    from splink import DuckDBAPI, Linker, SettingsCreator, block_on

    connection = duckdb.connect(config={"threads": threads})
    database = DuckDBAPI(connection)
    blocks = [
        ("given", "surname"),
        ("surname", "born"),
        ("given", "born"),
        ("born", "city"),
        ("postcode",),
        ("street",),
        ("email",),
    ]
    settings = SettingsCreator(
        link_type="dedupe_only",
        unique_id_column_name="id",
        blocking_rules_to_generate_predictions=[block_on(*columns) for columns in blocks],
        comparisons=[
            compare.NameComparison("given"),
            compare.NameComparison("surname"),
            *(compare.DamerauLevenshteinAtThresholds(column, 1) for column in ("born", "postcode")),
            *(compare.LevenshteinAtThresholds(column, 2) for column in ("street", "email")),
            compare.LevenshteinAtThresholds("city", 2).configure(term_frequency_adjustments=True),
        ],
    )
    linker = Linker(database.register(connection.read_csv(data, all_varchar=True)), settings)
    linker.training.estimate_probability_two_random_records_match(
        [block_on("given", "surname", "born"), block_on("email")], recall=0.6
    )
    linker.training.estimate_u_using_random_sampling(max_pairs=1e6)
    for columns in (("given", "surname"), ("born", "city")):
        linker.training.estimate_parameters_using_expectation_maximisation(block_on(*columns))
    pairs = linker.inference.predict(threshold_match_probability=THRESHOLDS[0])
    groups = linker.clustering.cluster_pairwise_predictions_at_threshold(pairs, THRESHOLDS[1])
    csv.writer(sys.stdout).writerows(groups.as_duckdbpyrelation().select("id, cluster_id").fetchall())
    pairs.as_duckdbpyrelation().select("id_l, id_r, match_probability").write_csv(links, header=False)


def f1(links: Iterable[tuple[int, int]], truth: list[int]) -> float:
    """Over all pairs of records that the links connect."""
    parents = list(range(len(truth)))

    def root(record: int) -> int:
        while parents[record] != record:
            parents[record] = parents[parents[record]]
            record = parents[record]
        return record

    def pairs(groups: Iterable[object]) -> int:
        return sum(size * (size - 1) // 2 for size in Counter(groups).values())

    for left, right in links:
        parents[root(left)] = root(right)
    found = [root(record) for record in range(len(truth))]
    return 2 * pairs(zip(found, truth, strict=True)) / (pairs(found) + pairs(truth))


def aliases(triples: Path) -> Iterator[tuple[int, int]]:
    with triples.open(encoding="utf-8") as lines:
        for alias, _, key, _ in (line.split() for line in lines if SAME_AS in line):
            yield int(alias[len(THINGS) + 1 : -1]), int(key[len(THINGS) + 1 : -1])


def timed(command: Command, output: Path) -> str:
    start = time.perf_counter()
    cost = once(command, output)
    return f"{time.perf_counter() - start:6.1f} s {cost.seconds:6.1f} s of CPU {cost.megabytes:6.0f} MB"


def main(count: int = 100_000, threads: int = 2, *, alone: bool, split: bool) -> None:
    binary = shod()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data, output, links = folder / "people.csv", folder / "output", folder / "links.csv"
        truth = write_people(data, count)
        print(f"{count} records of {len(set(truth))} people, {threads} threads")
        pages = write_parts(data, folder / "parts") if split else data
        cost = timed([binary, "run", write_project(folder, pages), "--format", "nt", f"-j{threads}"], output)
        print(f"Shod   {cost}  F1 {f1(aliases(output), truth):.4f}")
        if not alone:
            cost = timed([sys.executable, __file__, "--splink", data, str(threads), links], output)
            scored = [(int(left), int(right), float(score)) for left, right, score in csv.reader(links.read_text().splitlines())]
            best = max(f1(((left, right) for left, right, score in scored if score >= least), truth) for least in THRESHOLDS)
            print(f"Splink {cost}  F1 {best:.4f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--splink"]:
        with_splink(*sys.argv[2:])
    else:
        numbers = [int(argument) for argument in sys.argv[1:] if not argument.startswith("--")]
        main(*numbers, alone="--alone" in sys.argv, split="--split" in sys.argv)
