"""Over postgres_fdw, trees are built on the shards, and only trees cross the network."""

from contextlib import ExitStack

import psycopg
import pytest

from harness.examples import run_page
from harness.queries import one_row
from harness.server import PASSWORD, listening_server

BUILD = """SELECT sensor, segtree_agg(ts, temperature, '1 min') AS a, segtree_agg(ts, humidity,
           '1 min') AS b FROM readings GROUP BY sensor"""


@pytest.fixture
def cluster():
    """Three servers: a coordinator and two shards, set up as docs/scaling.md says."""
    with ExitStack() as stack:
        coordinator, *shards = (stack.enter_context(listening_server()) for _ in range(3))
        variables = {"password": PASSWORD}
        for name, server in {
            "coordinator": coordinator,
            "shard0": shards[0],
            "shard1": shards[1],
        }.items():
            variables |= {f"{name}_host": "127.0.0.1", f"{name}_port": str(server.port)}
        run_page(coordinator, "docs/scaling.md", variables)
        yield coordinator, shards


def nodes(plan):
    yield plan
    for child in plan.get("Plans", []):
        yield from nodes(child)


def test_trees_are_built_on_the_shards_and_answer_as_the_rows_do(cluster):
    coordinator, shards = cluster
    with coordinator.connect({"enable_partitionwise_aggregate": "on"}) as db:
        plan = one_row(db, f"EXPLAIN (ANALYZE, VERBOSE, FORMAT JSON) {BUILD}")[0][0]["Plan"]
        scans = [node for node in nodes(plan) if node["Node Type"] == "Foreign Scan"]
        assert len(scans) == 2
        assert all(
            "segtree_agg" in scan["Remote SQL"] and scan["Actual Rows"] > 0 for scan in scans
        )
        assert sum(scan["Actual Rows"] for scan in scans) == 8
        assert not any(node["Node Type"] == "Aggregate" for node in nodes(plan))

        rows = db.execute(
            f"""SELECT r.*, corr FROM ({BUILD}) AS trees, approx_corr(a, b, 0.001) AS r,
                LATERAL (SELECT corr(temperature, humidity) FROM readings
                WHERE sensor = trees.sensor) AS exact"""
        ).fetchall()
        assert len(rows) == 8
        assert all(r.met and r.lo - 1e-12 <= r.corr <= r.hi + 1e-12 for r in rows)

        pushed = sorted(db.execute(BUILD).fetchall())
        db.execute("SET enable_partitionwise_aggregate = off")
        assert sorted(db.execute(BUILD).fetchall()) == pushed

    shards[1].stop()
    with coordinator.connect({"enable_partitionwise_aggregate": "on"}) as db:
        with pytest.raises(psycopg.OperationalError, match='could not connect to server "shard1"'):
            db.execute(BUILD)
        assert db.execute(BUILD.replace("GROUP BY", "WHERE sensor = 1 GROUP BY")).rowcount == 1
