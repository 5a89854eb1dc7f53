"""The other ways to correlate a pair, each under the settings that suit it best."""

import ctypes
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path

import duckdb

from benches.contest import ROUNDING, Side
from benches.lab import CORES, JOINS, OUTPUT, PARALLEL, SERIAL, Lab
from benches.pairs import Pair
from benches.timing import fastest
from harness.queries import Floats, one_row, paired_values

Peer = Callable[[Lab, Pair], Side]

SAMPLE_SEEDS = 20


@cache
def serial(lab: Lab, pair: Pair) -> Side:
    return Side("serial corr()", lab.best_statement(pair.exact_query, SERIAL))


def parallel(lab: Lab, pair: Pair) -> Side:
    return Side("parallel corr()", lab.best_statement(pair.exact_query, PARALLEL))


def join(lab: Lab, pair: Pair) -> Side:
    for column in "ab":
        table = f"{pair.rows}_{column}"
        lab.create(table, f"SELECT ts, {column} FROM {pair.rows} WHERE {column} IS NOT NULL")
        lab.db.execute(f"ALTER TABLE {table} ADD PRIMARY KEY (ts)")
    query = f"SELECT corr(a, b) FROM {pair.rows}_a JOIN {pair.rows}_b USING (ts)"
    return Side("corr() over a join", lab.best_statement(query, JOINS))


def table_sample(method: str, percent: int) -> Peer:
    def peer(lab: Lab, pair: Pair) -> Side:
        name = f"TABLESAMPLE {method} ({percent})"
        query = f"{pair.exact_query} {name}"
        answers = (one_row(lab.db, f"{query} REPEATABLE ({n})").corr for n in range(SAMPLE_SEEDS))
        # An empty sample gives no answer, which counts as a guess of 0.
        errors = sorted(abs((answer or 0) - pair.corr) for answer in answers)
        note = f"sampling is off by {errors[SAMPLE_SEEDS // 2]:.2g}, at worst {errors[-1]:.2g}"
        return Side(name, lab.statement(query), f"{note} in {SAMPLE_SEEDS} tries")

    return peer


@cache
def _arrays(lab: Lab, pair: Pair) -> tuple[Floats, Floats]:
    """The values at shared times. The in-memory peers are spared the work of matching them."""
    return paired_values(lab.db, pair.rows)


def _checked(name: str, call: Callable[[], float], pair: Pair) -> Side:
    if not abs(call() - pair.corr) <= ROUNDING:
        raise AssertionError(f"{name} gave {call()}, but the answer is {pair.corr}")
    return Side(name, call)


@cache
def duck(lab: Lab, pair: Pair) -> Side:
    def with_threads(threads: int) -> Callable[[], float]:
        db = duckdb.connect(config={"threads": threads})
        db.register("arrays", dict(zip("ab", _arrays(lab, pair), strict=True)))
        db.execute("CREATE TABLE pair AS FROM arrays; PREPARE ask AS SELECT corr(a, b) FROM pair")
        return lambda: float(db.execute("EXECUTE ask").fetchall()[0][0])

    return _checked("DuckDB in memory", fastest([with_threads(n) for n in {1, CORES}]), pair)


@cache
def _compiled_scan() -> Callable[[int, int, int], float]:
    library = OUTPUT / "scan.so"
    flags = ["-O3", "-march=native", "-fopenmp-simd", "-shared", "-fPIC"]
    source = Path(__file__).with_name("scan.c")
    subprocess.run(["cc", *flags, source, "-o", library, "-lm"], check=True)
    function = ctypes.CDLL(str(library)).correlation
    function.argtypes = (ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t)
    function.restype = ctypes.c_double
    return function


@cache
def loop(lab: Lab, pair: Pair) -> Side:
    scan, (a, b) = _compiled_scan(), _arrays(lab, pair)
    arguments = (a.ctypes.data, b.ctypes.data, len(a))  # The cache keeps the arrays alive.
    return _checked("in-memory loop", lambda: scan(*arguments), pair)


ALL: list[Peer] = [
    serial,
    parallel,
    join,
    table_sample("SYSTEM", 1),
    table_sample("BERNOULLI", 1),
    duck,
    loop,
]
