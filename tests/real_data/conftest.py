import pytest

from harness import real_data
from harness.server import throwaway_server

# Serial plans make PostgreSQL's own float8 sums repeatable.
SETTINGS = {"shared_buffers": "512MB", "work_mem": "256MB", "max_parallel_workers_per_gather": 0}


@pytest.fixture(scope="session")
def db():
    """A database with the extension, and a table for all but the largest real set."""
    if not real_data.is_available():
        pytest.skip("the real-data tests were skipped, since PLATODB_DATA is not set")
    with throwaway_server(SETTINGS) as server, server.connect({"jit": "off"}) as db:
        for name in real_data.SETS.keys() - {real_data.LARGEST}:
            real_data.load(db, name)
        for name, sensor in real_data.SENSOR_COLUMNS.items():
            db.execute(f"CREATE INDEX ON {name} ({sensor})")
        yield db
