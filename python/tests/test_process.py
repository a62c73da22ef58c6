"""What the package does to the process that it lives in."""

import os
import signal
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import shod

COMMAND = Path(sysconfig.get_path("scripts")) / "shod"
ITEMS = "wrapper: 1\nrecords: {start: <LI>}\nfields: {number: {regex: '.+', type: number}}"


def test_other_threads_run_during_a_job(server):
    # The server is a thread of this process, so it could not answer a job that held the GIL.
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(shod.tables, [f"{server.url}/fixtures/site/faculty.html"] * 4))
    assert [len(table) for (table,) in found] == [4] * 4


@pytest.mark.parametrize("job", ["shod.tables(url)", "shod.Wrapper('wrappers/faculty.yaml').extract(url)"])
def test_ctrl_c_stops_a_job_and_the_next_one_runs(server, job):
    script = f"""
import shod, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
url = "{server.url}/slow"
try:
    {job}
except KeyboardInterrupt:
    print(len(shod.Wrapper("wrappers/faculty.yaml").extract()))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        assert server.is_asked.wait(60)
        process.send_signal(signal.SIGINT)
        assert (process.stdout.read(), process.wait()) == ("4\n", 0)


@pytest.mark.parametrize("is_in_job", [True, False])
def test_a_panic_is_an_error(is_in_job):
    with pytest.raises(shod.Error, match="Shod has failed: on purpose") as raised:
        shod._native.panic("on purpose", is_in_job)
    assert raised.value.findings[0].code == "internal"


def test_a_stream_reads_only_a_little_ahead(server):
    Path("long.html").write_text("<LI>1" * 3000)
    with shod.Wrapper(ITEMS).stream([f"{server.url}/long.html?{number}" for number in range(200)], jobs=1) as records:
        assert next(records) == {"number": 1}
    assert list(records) == []
    assert len(server.requests) < 100


def test_a_stream_tells_findings_as_they_come():
    records = shod.Wrapper(ITEMS).stream(["<LI>1<LI>x", "<LI>2" * 3000])
    with pytest.warns(shod.FindingWarning, match="bad-number"):
        assert sum(record["number"] for record in records) == 6001
    assert [finding.file for finding in records.findings] == ["<text 1>"]
    assert (records.report.counts["records"], records.report.is_clean) == (3001, False)


def test_no_other_package_is_needed():
    script = """
import sys
sys.modules.update(pandas=None, polars=None, rdflib=None, numpy=None, pyarrow=None, typing_extensions=None)
import shod
print(len(shod.tables("fixtures/site/faculty.html")[0]), shod.Wrapper("wrappers/faculty.yaml").run().is_clean)
shod.read_html("fixtures/site/faculty.html")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "4 True\n" and "pip install pandas" in done.stderr


def test_the_command_has_its_output_and_status():
    def run(*arguments):
        done = subprocess.run(arguments, capture_output=True, text=True)
        return done.returncode, done.stdout

    assert run(COMMAND, "--version") == run(sys.executable, "-m", "shod", "--version") == (0, f"shod {shod.__version__}\n")
    status, out = run(COMMAND, "extract", "fixtures/site/faculty.html")
    assert (status, out.splitlines()[0], len(out.splitlines())) == (0, "Name,Title,Office,Joined,Interests", 5)
    assert run(COMMAND, "extract", "fixtures/site/faculty.html", "--table", "9")[0] == 1
    assert run(COMMAND, "run", os.fsdecode(b"gone\xff.yaml"))[0] == 2


def test_ctrl_c_ends_the_command_without_a_traceback(server):
    with subprocess.Popen([COMMAND, "extract", f"{server.url}/slow"], stderr=subprocess.PIPE, text=True) as process:
        assert server.is_asked.wait(60)
        process.send_signal(signal.SIGINT)
        messages = process.stderr.read()
    assert (process.returncode, "interrupted" in messages, "Traceback" in messages) == (2, True, False)


def test_all_that_is_public_has_a_docstring():
    for name in shod.__all__:
        thing = getattr(shod, name)
        members = vars(thing).items() if isinstance(thing, type) else []
        methods = [it for key, it in members if not key.startswith("_") and (callable(it) or isinstance(it, property))]
        assert all(it.__doc__ for it in [thing, *methods]), name
