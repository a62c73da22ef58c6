"""What the benchmarks share: the binary under test, and the CPU time and peak memory of a whole process."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def shod() -> Path:
    """The binary that $SHOD names, else a fresh release build."""
    if named := os.environ.get("SHOD"):
        return Path(named).resolve()
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return ROOT / "target" / "release" / "shod"


def once(command: Command, output: Path) -> Cost:
    """Runs a command with its standard output in a file. GNU time starts it, since a child inherits its parent's peak."""
    with output.open("wb") as out, tempfile.NamedTemporaryFile() as peak, tempfile.TemporaryFile() as messages:
        process = subprocess.Popen(["time", "-f", "%M", "-o", peak.name, *command], stdout=out, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            messages.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{messages.read().decode(errors='replace')}")
        return Cost(usage.ru_utime + usage.ru_stime, int(peak.read().split()[-1]) / 1024)


def best(commands: dict[str, Command], folder: Path, rounds: int = 5) -> dict[str, Cost]:
    """Each command's quickest run. They take turns, so that a busy spell falls on all. Outputs are FOLDER/NAME.out."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            costs[name].append(once(command, folder / f"{name}.out"))
    return {name: min(runs, key=lambda cost: cost.seconds) for name, runs in costs.items()}
