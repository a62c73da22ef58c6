"""Runs a wrapper over many archives on a Spark cluster, and writes N-Quads and findings.

    spark-submit --archives job.zip#job shod_spark.py --wrapper job/faculty.yaml --output out crawl/*.warc.gz

Each archive is one task, which runs `shod run`. A task writes nothing itself: it hands its lines to Spark, whose
commit protocol keeps those of one successful attempt alone. So retries and speculation neither lose nor repeat a claim.
"""

from __future__ import annotations

import argparse
import json
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from pyspark import SparkFiles
from pyspark.sql import SparkSession

# Lines go to Spark many at a time, since handing over a row costs more than making a claim.
CHUNK_BYTES = 256 << 10


def located(name: str) -> str:
    """A file that `--files` or `--archives` shipped, else the name itself."""
    shipped = Path(SparkFiles.get(name))
    return str(shipped) if shipped.exists() else name


def lines_of(archive: str, job: argparse.Namespace) -> Iterator[tuple[str, str]]:
    """The claims, findings and counts of one archive, each under its kind."""
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        report, messages = scratch / "report.json", stack.enter_context((scratch / "messages").open("w+b"))

        def start(command: list[str], source: subprocess.Popen[bytes] | None) -> subprocess.Popen[bytes]:
            stdin = source.stdout if source else subprocess.DEVNULL
            process = stack.enter_context(subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE, stderr=messages))
            stack.callback(process.kill)
            return process

        reader = start([word.replace("{}", archive) for word in shlex.split(job.read)], None) if job.read else None
        options = ["--format", "nq", "--report", str(report), "--jobs", str(job.threads), *shlex.split(job.options)]
        shod = start([located(job.shod), "run", *options, "--", located(job.wrapper), "-" if reader else archive], reader)
        if reader and reader.stdout:
            reader.stdout.close()
        while shod.stdout and (lines := shod.stdout.readlines(CHUNK_BYTES)):
            yield "claims", b"".join(lines).decode().removesuffix("\n")
        # Status 1 means bad pages, which are findings. Any other failure may have cut the claims short.
        if shod.wait() not in (0, 1) or (reader and reader.wait() != 0):
            messages.seek(0)
            raise RuntimeError(f"{archive} was not read to its end:\n{messages.read().decode(errors='replace')[-4000:]}")
        told = json.loads(report.read_text(encoding="utf-8"))
    for finding in told.pop("findings"):
        yield "findings", json.dumps({"archive": archive, **finding})
    yield "reports", json.dumps({"archive": archive, **told})


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, fromfile_prefix_chars="@"
    )
    parser.add_argument("archives", nargs="+", help="as the executors see them; @FILE lists one a line")
    parser.add_argument("--wrapper", required=True, help="a path on the executors, or one that was shipped")
    parser.add_argument("--output", required=True, help="a new folder, on any file system that Spark writes")
    parser.add_argument("--shod", default="shod", help="the command on the executors")
    parser.add_argument("--read", help="a command that prints the archive {}, such as 'hdfs dfs -cat {}'")
    parser.add_argument("--threads", type=int, default=1, help="for each task; match spark.task.cpus")
    parser.add_argument("--options", default="", help="more options for `shod run`, as --options='--encoding latin1'")
    return parser.parse_args()


def main() -> None:
    job = arguments()
    archives = list(dict.fromkeys(filter(None, job.archives)))
    job.archives = None
    with SparkSession.builder.appName("shod").getOrCreate() as spark:
        lines = spark.sparkContext.parallelize(archives, len(archives)).flatMap(lambda name: lines_of(name, job))
        spark.createDataFrame(lines, "kind string, value string").write.partitionBy("kind").text(job.output)


if __name__ == "__main__":
    main()
