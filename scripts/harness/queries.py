"""Small ways to get results out of a connection."""

import ctypes
import re
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from harness.server import Connection

Floats = NDArray[np.float64]


def one_row(db: Connection, query: str, parameters: Sequence[object] | None = None) -> Any:
    (row,) = db.execute(query, parameters).fetchall()
    return row


def paired_values(db: Connection, rows: str) -> tuple[Floats, Floats]:
    """Fetches, bit for bit, columns a and b of the FROM item `rows` wherever both are present."""
    query = f"SELECT string_agg(float8send(a) || float8send(b), '') AS packed FROM {rows}"
    (row,) = db.execute(query, binary=True).fetchall()
    values = np.frombuffer(row.packed or b"", dtype=">f8")
    return values[0::2].astype(np.float64), values[1::2].astype(np.float64)


def on_grid(db: Connection, queries: Sequence[str]) -> Floats:
    """Makes the series (cell, value) of each query a row of one array, with NaN for a gap."""
    packed = "string_agg(int8send(cell) || float8send(value), '')"
    series = [
        np.frombuffer(
            db.execute(
                f"SELECT {packed} FROM ({query}) AS points (cell, value)", binary=True
            ).fetchall()[0][0],
            dtype=[("cell", ">i8"), ("value", ">f8")],
        )
        for query in queries
    ]
    first = min(points["cell"].min() for points in series)
    last = max(points["cell"].max() for points in series)
    grid = np.full((len(series), last - first + 1), np.nan)
    for row, points in zip(grid, series, strict=True):
        row[points["cell"] - first] = points["value"]
    return grid


def pages_touched(db: Connection, query: str) -> int:
    """Counts the buffers that a query asks for, once the catalog caches are warm."""
    db.execute(query)
    plan = one_row(db, f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) {query}")[0][0]["Plan"]
    return int(plan["Shared Hit Blocks"] + plan["Shared Read Blocks"])


def _toast_of(db: Connection, table: str) -> tuple[str, int]:
    """The name of a table's TOAST table, and the OID of its index."""
    toast, index = one_row(
        db,
        """SELECT indrelid::regclass::text, indexrelid FROM pg_class
           JOIN pg_index ON indrelid = reltoastrelid WHERE oid = %s::regclass""",
        (table,),
    )
    return toast, index


def chunks_read(db: Connection, query: str, table: str) -> int:
    """The TOAST chunks that a query fetches from a table."""
    fetched = f"SELECT pg_stat_get_xact_tuples_fetched({_toast_of(db, table)[1]})"
    with db.transaction():
        before = one_row(db, fetched)[0]
        db.execute(query)
        return int(one_row(db, fetched)[0] - before)


def share_read(db: Connection, query: str, table: str) -> float:
    """The same, as a share of all chunks that the table has."""
    stored = one_row(db, f"SELECT count(*) FROM {_toast_of(db, table)[0]}")[0]
    return chunks_read(db, query, table) / max(1, int(stored))


def memory(db: Connection, field: str) -> int:
    """One of the sizes that the kernel keeps of a connection's backend, in bytes."""
    status = Path(f"/proc/{db.info.backend_pid}/status").read_text()
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+) kB", status)
    return 1024 * int(kilobytes)


def cpu_seconds(db: Connection) -> float:
    """The processor time that a connection's backend has used, which waiting does not add to."""
    clock = ctypes.c_int()
    if error := ctypes.CDLL(None).clock_getcpuclockid(db.info.backend_pid, ctypes.byref(clock)):
        raise OSError(error, "the backend has no CPU clock")
    return time.clock_gettime(clock.value)
