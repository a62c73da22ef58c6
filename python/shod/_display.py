"""Rows as a table in a notebook, or in a terminal."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from itertools import islice

ROWS = 20
LONGEST_IN_NOTEBOOK = 300
LONGEST_IN_TERMINAL = 40


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def html_table(columns: Sequence[object], rows: Iterable[Sequence[object]], total: int, note: str) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        texts = (html.escape(_shown(cell, LONGEST_IN_NOTEBOOK)) for cell in cells)
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{text}</{tag}>' for text in texts) + "</tr>"

    body = "".join(row("td", cells) for cells in islice(rows, ROWS))
    table = f"<table><thead>{row('th', columns)}</thead><tbody>{body}</tbody></table>" if columns else ""
    # Without these classes a notebook sets the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}<p>{html.escape(_footer(total, note))}</p></div>'


def text_table(columns: Sequence[object], rows: Iterable[Sequence[object]], total: int, note: str) -> str:
    texts = [[_shown(cell, LONGEST_IN_TERMINAL) for cell in row] for row in [columns, *islice(rows, ROWS)] if columns]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
    return "\n".join([*lines, _footer(total, note)])


def _footer(total: int, note: str) -> str:
    return f"… and {total - ROWS} more. {note}" if total > ROWS else note


def _shown(value: object, longest: int) -> str:
    if isinstance(value, list):
        value = "; ".join(_shown(item, longest) for item in value)
    text = "" if value is None else str(value)
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return "".join(character if character.isprintable() else " " for character in text)
