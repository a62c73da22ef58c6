"""The JSON Schemas agree with the loaders, by a validator and a reader of YAML that share no code with Shod.

$SHOD names the binary; the default is the one that `cargo test` builds.
"""

import copy
import json
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest
import yaml
from jsonschema import Draft7Validator

ROOT = Path(__file__).resolve().parents[2]
SHOD = Path(os.environ.get("SHOD", ROOT / "target/debug/shod")).resolve()
SCHEMAS = {path.name.split(".")[0]: json.loads(path.read_text()) for path in (ROOT / "schemas").glob("*.schema.json")}
VALIDATORS = {kind: Draft7Validator(schema) for kind, schema in SCHEMAS.items()}
# A user names the keys of these maps, and those of an example's record.
NAMED = {"ontologies", "page", "fields", "params", "macros", "map", "units", "relations", "same"}
NAMED |= {"use", "renames", "types", "categories", "constants"}


class Loader(yaml.SafeLoader):
    """Reads dates and `=` as texts, as editors and YAML 1.2 do."""


for tag in ("timestamp", "value"):
    Loader.add_constructor(f"tag:yaml.org,2002:{tag}", Loader.construct_scalar)


class Sample(NamedTuple):
    place: str
    text: str
    kind: str
    tree: dict
    may_be_wrong: bool


def texts():
    """Each text of YAML in the repository: its place, and whether it may be there to show an error."""
    for folder in ("wrappers", "fixtures", "tests"):
        for path in sorted((ROOT / folder).rglob("*.yaml")):
            yield path.name, path.read_text(), False
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        for name, block in re.findall(r"(?ms)^```yaml(?: file=(\S+))?\n(.*?)^```$", path.read_text()):
            if not (name and (ROOT / name).exists()):
                yield f"{path.name} {name}", block, False
    for path in sorted((ROOT / "tests/cases").rglob("*.case")):
        head, *sections = re.split(r"(?m)^-- (.+) --\n", path.read_text(errors="replace"))
        for name, body in zip(sections[::2], sections[1::2], strict=True):
            if name.endswith((".yaml", ".yml")):
                yield f"{path.name} {name}", body, True


def samples():
    for place, text, may_be_wrong in texts():
        try:
            tree = json.loads(json.dumps(yaml.load(text, Loader)))
        except (yaml.YAMLError, TypeError, ValueError, RecursionError):
            assert may_be_wrong, place
            continue
        if isinstance(tree, dict):
            # What gives no version is a file to include.
            kind = next((kind for kind in SCHEMAS if kind in tree), "wrapper")
            yield Sample(place, text, kind, tree, may_be_wrong)


SAMPLES = list(samples())


def is_refused_by_shod(sample, folder):
    """Whether its own keys or values are wrong, whatever the files that it names may hold."""
    (folder / "file.yaml").write_text(sample.text)
    command = [SHOD, "check", "file.yaml", "--format", "json", "--offline"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return re.search(r"\b(unknown-key|missing-key|bad-setting|newer-format|yaml)\b[]\"]", done.stdout + done.stderr)


def fixed_keys(tree, path=(), is_named=False):
    """The path of each key that is Shod's word, and not the user's."""
    if isinstance(tree, list):
        for index, item in enumerate(tree):
            yield from fixed_keys(item, (*path, index))
    elif isinstance(tree, dict):
        for key, value in tree.items():
            if not is_named:
                yield (*path, key)
            is_example = key == "records" and path[:1] == ("examples",)
            is_category = key == "categories" and path != ()
            if not is_example:
                yield from fixed_keys(value, (*path, key), key in NAMED and not is_named and not is_category)


def misspelt(tree, path):
    """A copy that has the key twice, so that it is not refused only for lacking one."""
    parent = tree = copy.deepcopy(tree)
    for step in path[:-1]:
        parent = parent[step]
    parent[path[-1] + "x"] = parent[path[-1]]
    return tree


@pytest.mark.parametrize("kind", ["wrapper", "project", "ontology"])
def test_a_schema_is_sound_and_describes_each_key(kind):
    Draft7Validator.check_schema(SCHEMAS[kind])
    sections = [SCHEMAS[kind], *SCHEMAS[kind]["definitions"].values()]
    assert all(key["description"] for section in sections for key in section.get("properties", {}).values())


def test_whatever_shod_loads_is_valid(tmp_path):
    assert {sample.kind for sample in SAMPLES} == set(SCHEMAS)
    invalid = [sample for sample in SAMPLES if not VALIDATORS[sample.kind].is_valid(sample.tree)]
    assert [sample.place for sample in invalid if not (sample.may_be_wrong and is_refused_by_shod(sample, tmp_path))] == []


def test_a_misspelt_key_is_not_valid_at_any_depth():
    tried = set()
    for sample in SAMPLES:
        validator = VALIDATORS[sample.kind]
        # One of each key at each depth of each section is enough.
        paths = {(sample.kind, path[0], len(path), path[-1]): path for path in fixed_keys(sample.tree)}
        if paths.keys() - tried and validator.is_valid(sample.tree):
            for path in (paths[place] for place in paths.keys() - tried):
                assert not validator.is_valid(misspelt(sample.tree, path)), (sample.place, path)
            tried |= paths.keys()
    assert len(tried) > 150


@pytest.mark.parametrize(
    ("text", "is_valid"),
    [
        ("fields: {born: {type: year}}", False),
        ("fields: {born: {optional: maybe}}", False),
        ("fields: {born: td}", False),
        ("fields: {land: {lookup: {by: name}}}", False),
        ("records: {table: auto, header: -1}", False),
        ("records: {css: [li, p]}", False),
        ("params: {kind: date}\nfields: {born: {type: '{{ params.kind }}'}}", True),
        ("fields: {born: , css: {missing: [null, 0, no]}}", True),
    ],
)
def test_the_schema_and_shod_agree_on_a_value(text, is_valid, tmp_path):
    text = f"wrapper: 1\n{text}\n"
    sample = Sample("", text, "wrapper", yaml.load(text, Loader), False)
    assert VALIDATORS["wrapper"].is_valid(sample.tree) == is_valid
    assert bool(is_refused_by_shod(sample, tmp_path)) != is_valid
