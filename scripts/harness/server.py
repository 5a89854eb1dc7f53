"""Throwaway PostgreSQL servers, as made by scripts/server.

with throwaway_server({"work_mem": "64MB"}) as server, server.connect() as db:
    db.execute("SELECT segtree_agg(i, i) FROM generate_series(1, 10) AS i")
"""

import os
import secrets
import signal
import socket
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import psycopg
from psycopg.rows import namedtuple_row

SCRIPT = Path(__file__).resolve().parents[1] / "server"

# Of the superuser, on a server that listens on loopback.
PASSWORD = secrets.token_hex()

Connection = psycopg.Connection[Any]
Settings = Mapping[str, str | int]


@dataclass(frozen=True)
class Server:
    """A running server. Its superuser is `postgres`, and `host` is its socket's folder."""

    folder: Path
    host: str
    port: int
    dbname: str = "postgres"

    def database(self, name: str) -> "Server":
        """The same server, with another database to connect to."""
        return replace(self, dbname=name)

    @property
    def client_options(self) -> list[str]:
        return [
            f"--host={self.host}",
            f"--port={self.port}",
            "--username=postgres",
            f"--dbname={self.dbname}",
        ]

    @property
    def data_folder(self) -> Path:
        return self.folder / "private" / "data"

    def connect(self, settings: Settings | None = None) -> Connection:
        """Opens an autocommit connection whose rows are named tuples."""
        db = psycopg.connect(
            host=self.host,
            hostaddr="",  # or PGHOSTADDR would win over the socket
            port=self.port,
            user="postgres",
            dbname=self.dbname,
            options="",
            autocommit=True,
            row_factory=namedtuple_row,
        )
        for name, value in (settings or {}).items():
            db.execute("SELECT set_config(%s, %s, false)", (name, str(value)))
        return db

    def run(self, program: str, *arguments: str | Path) -> bytes:
        """Runs one of the server's programs as its owner, with PGDATA set, and gives its output."""
        done = subprocess.run(
            [SCRIPT, "exec", self.folder, program, *arguments], stdout=subprocess.PIPE
        )
        if done.returncode:
            raise RuntimeError(f"{program} failed:\n{done.stdout.decode()[-2000:]}")
        return done.stdout

    def client(self, program: str, *arguments: str | Path) -> bytes:
        """The same, for a program that connects to the database."""
        return self.run(program, *self.client_options, *arguments)

    def log(self) -> str:
        return (self.folder / "private" / "log").read_text()

    @contextmanager
    def replica(self) -> Iterator["Server"]:
        """A streaming replica, which lives in this server's folder."""
        data, port = self.folder / "private" / "replica", self.port + 1
        self.run(
            "pg_basebackup",
            *self.client_options[:3],
            f"--pgdata={data}",
            "--write-recovery-conf",
            "--checkpoint=fast",
            "--no-sync",
        )
        self.run(
            "pg_ctl",
            "start",
            "--wait",
            f"--pgdata={data}",
            f"--log={data}.log",
            f"--options=-p {port}",
        )
        try:
            yield replace(self, port=port)
        finally:
            self.run("pg_ctl", "stop", "--wait", f"--pgdata={data}", "--mode=immediate")

    def stop(self) -> None:
        self.run("pg_ctl", "stop", "--wait", "--mode", "fast")

    def start(self) -> None:
        """Starts the server again after `stop` or `kill`."""
        subprocess.run([SCRIPT, "start", self.folder], check=True)

    def kill(self) -> None:
        """Sends SIGKILL to every process of the server, and waits until they are gone."""
        postmaster = int((self.data_folder / "postmaster.pid").read_text().split()[0])
        os.kill(postmaster, signal.SIGSTOP)  # so that it starts no more children
        children = Path(f"/proc/{postmaster}/task/{postmaster}/children").read_text().split()
        processes = [*map(int, children), postmaster]
        for pid in processes:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        deadline = time.monotonic() + 30
        while any(Path(f"/proc/{pid}").exists() for pid in processes):
            if time.monotonic() > deadline:
                raise TimeoutError(f"some of the processes {processes} outlived SIGKILL")
            time.sleep(0.02)


@contextmanager
def throwaway_server(
    settings: Settings | None = None, pg_config: str | None = None
) -> Iterator[Server]:
    """Starts a server whose `postgres` database has the extension, as `make build` left it.

    The server lasts until a pipe from this process closes, so it goes even if we are killed.
    """
    options = [part for item in (settings or {}).items() for part in ("-c", f"{item[0]}={item[1]}")]
    report_and_wait = 'printf "%s\\n" "$PLATODB_SERVER" "$PGHOST" "$PGPORT"; exec cat'
    with subprocess.Popen(
        [SCRIPT, "run", *options, "sh", "-c", report_and_wait],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | ({"PG_CONFIG": pg_config} if pg_config else {}),
        start_new_session=True,
    ) as keeper:
        assert keeper.stdout is not None
        folder, host, port = (keeper.stdout.readline().rstrip("\n") for _ in range(3))
        if not port:
            raise RuntimeError("the server did not start; its errors are on stderr")
        server = Server(Path(folder), host, int(port))
        with server.connect() as db:
            db.execute("CREATE EXTENSION platodb")
        yield server


@contextmanager
def listening_server() -> Iterator[Server]:
    """A throwaway server that also takes connections on a free port of 127.0.0.1, with PASSWORD."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with throwaway_server({"listen_addresses": "127.0.0.1", "port": port}) as server:
        with server.connect() as db:
            db.execute(f"ALTER ROLE postgres PASSWORD '{PASSWORD}'")
        yield server
