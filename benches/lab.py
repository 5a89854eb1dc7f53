"""The server that the benchmarks share, and how statements are sent to it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from psycopg import pq

from benches.timing import Call, fastest
from harness.server import Connection, Server, Settings

OUTPUT = Path(__file__).resolve().parents[1] / "target" / "bench"
CORES = len(os.sched_getaffinity(0))

# Everything fits in memory, and nothing runs in the background.
SERVER_SETTINGS: Settings = {
    "shared_buffers": "2GB",
    "work_mem": "512MB",
    "maintenance_work_mem": "512MB",
    "max_wal_size": "8GB",
    "checkpoint_timeout": "1d",
    "autovacuum": "off",
    "random_page_cost": "1.1",
    "max_worker_processes": CORES + 8,
    "max_parallel_workers": CORES,
    "max_parallel_workers_per_gather": 0,
    "jit": "off",
}

JIT: Settings = {"jit": "on", "jit_above_cost": 0}
SERIAL: list[Settings] = [{}, JIT]
PARALLEL: list[Settings] = [
    {
        "max_parallel_workers_per_gather": workers,
        "parallel_setup_cost": 0,
        "parallel_tuple_cost": 0,
        "min_parallel_table_scan_size": 0,
        **serial,
    }
    for workers in sorted({max(1, CORES - 1), CORES})
    for serial in SERIAL
]
JOINS: list[Settings] = [
    {**workers, **method}
    for workers in (SERIAL[0], *PARALLEL)
    if "jit" not in workers
    for method in ({"enable_hashjoin": "off"}, {"enable_mergejoin": "off"})
]

_statement_numbers = count()


def progress(message: str) -> None:
    print(f"==> {message}", file=sys.stderr, flush=True)


def prepare(db: Connection, query: str) -> Call:
    """Prepares a statement, and gives a call that runs it straight through libpq."""
    name = f"bench{next(_statement_numbers)}"
    db.execute(f"PREPARE {name} AS {query}")
    execute, encoded_name = db.pgconn.exec_prepared, name.encode()

    def call() -> None:
        result = execute(encoded_name, None)
        if result.status != pq.ExecStatus.TUPLES_OK:
            raise RuntimeError(f"{query}: {result.error_message.decode()}")

    return call


@dataclass(eq=False)
class Lab:
    """One run of the benchmarks. Its methods keep a connection for each choice of settings."""

    server: Server
    scale: float
    rounds: int

    def __post_init__(self) -> None:
        self._connections: dict[str, Connection] = {}

    def connection(self, settings: Settings) -> Connection:
        key = repr(settings)
        if key not in self._connections:
            self._connections[key] = self.server.connect(settings)
            # With statements of its own, psycopg would deallocate ours too after an ALTER.
            self._connections[key].prepare_threshold = None
        return self._connections[key]

    @property
    def db(self) -> Connection:
        return self.connection({})

    def close(self) -> None:
        """Closes the connections. They are opened again when needed."""
        while self._connections:
            self._connections.popitem()[1].close()

    @contextmanager
    def on_one_core(self) -> Iterator[None]:
        """Keeps the open backends on one core. On a shared host, one core can run at half the speed
        of another for a minute, and backends that take turns each stay on their own."""
        cores = os.sched_getaffinity(0)
        backends = [db.info.backend_pid for db in self._connections.values()]
        for backend in backends:
            os.sched_setaffinity(backend, {max(cores)})
        try:
            yield
        finally:
            for backend in backends:
                os.sched_setaffinity(backend, cores)

    def scaled(self, points: int) -> int:
        return max(1000, round(points * self.scale))

    def create(self, table: str, query: str) -> None:
        self.db.execute(f"CREATE TABLE {table} AS {query}")
        self.db.execute(f"VACUUM (FREEZE, ANALYZE) {table}")

    def statement(self, query: str) -> Call:
        return prepare(self.db, query)

    def best_statement(self, query: str, choices: list[Settings]) -> Call:
        """The statement under whichever settings make it fastest."""
        return fastest([prepare(self.connection(settings), query) for settings in choices])
