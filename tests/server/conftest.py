"""Tests that need more than one connection to one server: processes, crashes, dumps and drivers."""

from itertools import count

import pytest

from harness.server import throwaway_server

_numbers = count()


@pytest.fixture(scope="session")
def shared_server():
    with throwaway_server(
        {"shared_buffers": "256MB", "jit": "off", "max_wal_size": "4GB"}
    ) as server:
        yield server


@pytest.fixture
def database(shared_server):
    """A new database, with the extension, on a server that the tests share."""
    name = f"test_{next(_numbers)}"
    with shared_server.connect() as db:
        db.execute(f"CREATE DATABASE {name}")
    database = shared_server.database(name)
    with database.connect() as db:
        db.execute("CREATE EXTENSION platodb")
    yield database
    with shared_server.connect() as db:
        db.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def db(database):
    with database.connect() as db:
        yield db


@pytest.fixture
def own_server():
    """A server that the test may stop, kill or copy."""
    with throwaway_server() as server:
        yield server
