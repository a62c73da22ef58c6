"""Runs the Spark job on a local cluster of two executors, and compares its output with that of a single run.

usage: python3 benches/bulk_spark.py        (needs pyspark and Java 17)
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pyspark
from bulk import record
from measure import ROOT, shod

ARCHIVES, PAGES = 6, 400
# Notes its executor. The first time that it is run it gives half of its claims, and is killed.
FLAKY = """#!/bin/sh
pwd >> {folder}/executors
if mkdir {folder}/failed 2>/dev/null; then {shod} "$@" | head -c 900000; kill -9 $$; fi
exec {shod} "$@"
"""


def write_archives(folder: Path) -> list[Path]:
    """Timetables, whose relation of four arguments needs blank nodes; and in each archive a page without records."""
    page = (ROOT / "fixtures/site/timetable.html").read_bytes()
    paths = [folder / f"{number}.warc.gz" for number in range(ARCHIVES)]
    for path in paths:
        pages = [record(f"http://d{path.name[0]}-{at}.example/", page) for at in range(PAGES)]
        path.write_bytes(b"".join([*pages, record(f"http://e{path.name[0]}.example/", b"<p>Moved")]))
    return paths


def submit(folder: Path, name: str, options: list[str | Path]) -> tuple[list[str], list[str]]:
    home = Path(pyspark.__file__).parent
    settings = {"SPARK_HOME": str(home), "SPARK_LOCAL_IP": "127.0.0.1", "SPARK_SCALA_VERSION": "2.13"}
    environment = {**os.environ, **settings, "PYSPARK_PYTHON": sys.executable}
    cluster = ["--master", "local-cluster[2,1,1024]", "--conf", "spark.ui.enabled=false", "--archives", "job.zip#job"]
    job: list[str | Path] = [ROOT / "cluster/shod_spark.py", "--wrapper", "job/wrappers/timetable.yaml", "--output", name]
    command = [home / "bin/spark-submit", *cluster, *job, *options]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stdout + done.stderr[-6000:])

    def lines(kind: str) -> list[str]:
        return sorted(line for part in (folder / name).glob(f"kind={kind}/part-*") for line in part.read_text().splitlines())

    return lines("claims"), [json.loads(line)["file"] for line in lines("findings")]


def main(folder: Path) -> None:
    binary, archives = shod(), write_archives(folder)
    for part in ("wrappers", "fixtures/ontologies"):
        shutil.copytree(ROOT / part, folder / "job" / part)
    shutil.make_archive(str(folder / "job"), "zip", folder / "job")
    shutil.rmtree(folder / "job")
    single: list[str | Path] = [binary, "run", ROOT / "wrappers/timetable.yaml", *archives, "--format", "nq"]
    claims = subprocess.run([*single, "--report", folder / "r.json"], capture_output=True, text=True, check=False).stdout
    wanted = sorted(claims.splitlines()), [it["file"] for it in json.loads((folder / "r.json").read_text())["findings"]]
    flaky = folder / "flaky"
    flaky.write_text(FLAKY.format(folder=folder, shod=binary))
    flaky.chmod(0o755)
    runs: dict[str, list[str | Path]] = {"plain": ["--shod", binary], "failing": ["--shod", flaky, "--read", "cat {}"]}
    for name, options in runs.items():
        if submit(folder, name, [*options, *archives]) != wanted:
            sys.exit(f"{name}: the output is not that of a single run")
        print(f"{name}: the same {len(wanted[0])} quads and {len(wanted[1])} findings as a single run")
    attempts = (folder / "executors").read_text().splitlines()
    print(f"failing: {len(attempts)} attempts for {ARCHIVES} archives, on {len(set(attempts))} executors")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
