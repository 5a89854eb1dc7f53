"""The results as Markdown, with the conditions under which they were measured."""

import platform
import re
from collections.abc import Mapping
from pathlib import Path

import duckdb

from benches.lab import CORES, Lab
from benches.rows import Row
from harness import real_data
from harness.queries import one_row

HEADINGS = ("Name", "Work", "PlatoDB", "Against", "Its time", "Reached", "Target", "Met", "Notes")
VERDICTS = {True: "yes", False: "**no**", None: ""}


def conditions(lab: Lab) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    postgres = one_row(lab.db, "SHOW server_version")[0].split()[0]
    data = "Real data" if real_data.is_available() else "Generated data (PLATODB_DATA is not set)"
    size = "" if lab.scale == 1 else f", cut to {lab.scale:g} of the size that the targets are for"
    return (
        f"{data}{size}. {model[1] if model else platform.machine()}, {CORES} cores; "
        f"PostgreSQL {postgres}; DuckDB {duckdb.__version__}. Medians of {lab.rounds} rounds."
    )


def table(results: Mapping[str, list[Row]]) -> str:
    body = [
        (name, r.work, r.ours, r.peer, r.theirs, r.reached, r.target, VERDICTS[r.met], r.note)
        for name, rows in results.items()
        for r in rows
    ]
    widths = [max(map(len, column)) for column in zip(HEADINGS, *body, strict=True)]
    lines = [HEADINGS, tuple("-" * width for width in widths), *body]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
