"""Superset saves the documented views and dataset, and charts what SQL gives."""

import pytest

from harness.examples import examples


def chart(superset, dataset, **query):
    request = {
        "datasource": {"id": dataset, "type": "table"},
        "queries": [{"row_limit": 5000, **query}],
    }
    return superset.call("chart/data", request)["result"][0]["data"]


@pytest.mark.parametrize(
    ("view", "column"),
    [
        ("correlations", "corr"),
        ("daily_correlations", "corr"),
        ("temperatures", "mean"),
        ("pairs", "corr"),
    ],
)
def test_a_view_is_a_dataset(superset, server, database, view, column):
    dataset = superset.call(
        "dataset/", {"database": database, "schema": "reports", "table_name": view}
    )["id"]
    described = superset.call(f"dataset/{dataset}")["result"]["columns"]
    assert all(one["type_generic"] is not None for one in described), described
    rows = chart(superset, dataset, columns=[one["column_name"] for one in described])
    with server.connect() as db:
        plain = [row[0] for row in db.execute(f"SELECT {column} FROM reports.{view}")]
    assert len(plain) > 1
    assert sorted(row[column] for row in rows) == pytest.approx(sorted(plain))


def test_the_virtual_dataset_follows_the_range_of_a_chart(superset, server, database):
    (sql,) = examples("docs/bi.md", "Superset")
    request = {"database": database, "schema": "reports", "table_name": "ranged", "sql": sql}
    dataset, seen = superset.call("dataset/", request)["id"], set()
    for since, until in [
        (None, None),
        ("2025-06-02", "2025-06-04"),
        ("2025-06-05", None),
        (None, "2025-06-03"),
    ]:
        shown = f"{since or ''} : {until or ''}" if since or until else "No filter"
        rows = chart(superset, dataset, columns=["room", "corr"], time_range=shown)
        with server.connect() as db:
            plain = dict(
                db.execute(
                    "SELECT room, corr FROM reports.correlation(%s, %s)", (since, until)
                ).fetchall()
            )
        assert {row["room"]: row["corr"] for row in rows} == pytest.approx(plain)
        seen.add(plain["attic"])
    assert len(seen) == 4
