"""Shod turns legacy HTML into tables, records and checked knowledge.

    frame = shod.read_html("staff.html")[0]         # a pandas DataFrame for each table
    wrapper = shod.Wrapper("faculty.yaml")          # says where records are, and what they mean
    records = wrapper.extract("site/").records
    graph = wrapper.run("site/").to_rdflib()

A fault in a page is a `Finding` in the result, and a `FindingWarning`. A job that cannot be done raises `Error`.
"""

from ._findings import Error, Finding, FindingWarning, NoTableError, Report
from ._jobs import check, convert, diff, extract, learn, query
from ._knowledge_base import KnowledgeBase, StoredSource
from ._native import VERSION
from ._options import Options
from ._results import Answers, Extraction, MainRecords, Output, RecordStream
from ._tables import Table, read_html, tables
from ._values import Key, Literal, Record
from ._wrapper import Wrapper

__version__ = VERSION
__all__ = [
    "Answers",
    "Error",
    "Extraction",
    "Finding",
    "FindingWarning",
    "Key",
    "KnowledgeBase",
    "Literal",
    "MainRecords",
    "NoTableError",
    "Options",
    "Output",
    "Record",
    "RecordStream",
    "Report",
    "StoredSource",
    "Table",
    "Wrapper",
    "check",
    "convert",
    "diff",
    "extract",
    "learn",
    "query",
    "read_html",
    "tables",
]

# Tracebacks and pickles then use the names that are public.
for _name in __all__:
    globals()[_name].__module__ = __name__
