"""Findings, and the three ways in which they reach a caller: in a report, as a warning, and as an error."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._display import counted, html_table

# Findings that a warning or a report prints before the rest are only counted.
SHOWN = 10


@dataclass(frozen=True)
class Finding:
    """A fault in a page, a wrapper or an ontology. It prints as it does in the terminal, with its source line."""

    severity: str
    """`error` or `warning`."""
    code: str
    """The stable name of its kind, such as `ambiguous-date`."""
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    help: str | None = None
    """What to do about it."""
    _text: str = field(default="", repr=False, compare=False)

    @property
    def is_error(self) -> bool:
        """Whether something is wrong, and not only worth a look."""
        return self.severity == "error"

    def __str__(self) -> str:
        help_line = f"\n  = help: {self.help}" if self.help else ""
        return self._text or f"{self.severity}[{self.code}]: {self.message}{help_line}"


class _WithFindings(Exception):
    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = list(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return printed(self.findings)


class Error(_WithFindings):
    """A job could not be done. `findings` say why."""


class NoTableError(Error, ValueError):
    """No table fits. It is a `ValueError` too, as that of `pandas.read_html` is."""


class FindingWarning(_WithFindings, UserWarning):
    """A job gave a result, and has `findings` too. After an error among them, records may be missing from the result."""


class Report:
    """What a job read, and what it found wrong. Every result is one."""

    findings: list[Finding]
    """Errors and warnings, in input order."""
    counts: dict[str, int]
    """`pages`, `unchanged`, `passed_over`, `records`, `rejected`, `claims` and `merged`."""
    is_whole: bool
    """Whether all that was named was read to its end."""

    def __init__(self, findings: list[Finding], counts: dict[str, int], is_whole: bool, shacl: str | None) -> None:
        self.findings = findings
        self.counts = counts
        self.is_whole = is_whole
        self._shacl = shacl

    def _take_over(self, report: Report) -> None:
        Report.__init__(self, report.findings, report.counts, report.is_whole, report._shacl)

    @property
    def errors(self) -> list[Finding]:
        """The findings that are errors."""
        return [finding for finding in self.findings if finding.is_error]

    @property
    def warnings(self) -> list[Finding]:
        """The other findings."""
        return [finding for finding in self.findings if not finding.is_error]

    @property
    def is_clean(self) -> bool:
        """Whether no finding is an error."""
        return not self.errors

    def to_shacl(self) -> str:
        """The results of the shapes as the W3C's validation report, in Turtle.

        Raises `Error` if there is no result, but an error has kept a file or a record from the shapes.
        """
        if self._shacl is None:
            raise Error(self.errors)
        return self._shacl

    def _summary(self) -> str:
        nouns = {"pages": "page", "records": "record", "claims": "claim"}
        counts = {name: count for name, count in self.counts.items() if count or name == "pages"}
        parts = [counted(n, nouns[name]) if name in nouns else f"{n} {name.replace('_', ' ')}" for name, n in counts.items()]
        return f"{', '.join(parts)}; {counted(len(self.errors), 'error')}, {counted(len(self.warnings), 'warning')}"

    def __str__(self) -> str:
        return "\n\n".join(filter(None, [printed(self.findings), self._summary()]))

    def __repr__(self) -> str:
        return f"<shod.{type(self).__name__}: {self._summary()}>"

    def _repr_html_(self) -> str:
        columns = ["severity", "code", "message", "file", "line", "help"] if self.findings else []
        rows = ([getattr(finding, name) for name in columns] for finding in self.findings)
        return html_table(columns, rows, len(self.findings), self._summary())


def printed(findings: Sequence[Finding]) -> str:
    """Errors come first if not all can be shown."""
    if len(findings) <= SHOWN:
        return "\n\n".join(map(str, findings))
    shown = sorted(findings, key=lambda finding: not finding.is_error)[:SHOWN]
    return f"{printed(shown)}\n\n{counted(len(findings) - SHOWN, 'more finding')} in `.findings`"


def usage(message: str, help: str) -> Error:
    return Error([Finding("error", "usage", message, help=help)])


def bug(message: str) -> Error:
    """What a panic becomes."""
    help = "this is a fault of Shod itself; please report it, with the input"
    return Error([Finding("error", "internal", f"Shod has failed: {message}", help=help)])


def warn(findings: Sequence[Finding]) -> None:
    """Warns at the caller's own line."""
    if not findings:
        return
    level = 1
    frame: Any = sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame = frame.f_back
        level += 1
    warnings.warn(FindingWarning(findings), stacklevel=level)


def refuse_if_unread(report: Report) -> Report:
    """A job that could read none of its inputs has no result."""
    if not report.is_whole and not report.counts["pages"]:
        raise Error(report.findings)
    return report


def told(report: Report) -> Report:
    """For a job whose caller may never look at its findings."""
    warn(refuse_if_unread(report).findings)
    return report


def told_if_whole(report: Report) -> Report:
    """The same for a job that has no result unless all its inputs were read."""
    if not report.is_whole:
        raise Error(report.findings)
    return told(report)
