"""Default trees of regularly spaced data are small, and queries read little of them."""

import pytest

from harness import real_data
from harness.queries import one_row, pages_touched
from series import MOTES, STATIONS, TURBINES, Series, lead, mote, station, tree_table, turbine

RAW_BYTES_A_POINT = 16


def chained(pair, column):
    return Series(f"{pair}.{column}", pair, "ts", column)


REGULAR_SERIES = [
    *(chained(pair, column) for pair in ("smooth", "rough") for column in "ab"),
    *(station(name, column) for name in STATIONS[::4] for column in ("o3", "so2", "temp")),
    *(turbine(name, column) for name in TURBINES[::2] for column in ("power", "wind_speed")),
    *(lead(name) for name in ("mlii", "v5")),
    *(mote(number) for number in MOTES[::10]),
]
each_series = pytest.mark.parametrize("series", REGULAR_SERIES, ids=lambda series: series.name)


@pytest.fixture(scope="module", autouse=True)
def _chained_pairs(db):
    for pair in ("smooth", "rough", "irregular"):
        db.execute(f"CREATE UNLOGGED TABLE {pair} AS {real_data.pair_query(db, pair)}")


def info(db, series):
    table = tree_table(db, series)
    query = f"SELECT i.*, pg_column_size(tree) AS stored FROM {table}, segtree_info(tree) AS i"
    return one_row(db, query)


@each_series
def test_a_tree_takes_at_most_two_and_a_half_bytes_a_point(db, series):
    tree = info(db, series)
    assert tree.bytes / tree.n <= 2.5
    assert tree.stored / tree.n <= 2.5


@each_series
def test_a_summary_takes_at_most_two_percent_of_the_raw_points(db, series):
    tree = info(db, series)
    assert 0 < tree.summary_bytes / (tree.n * RAW_BYTES_A_POINT) <= 0.02


def test_the_smooth_query_touches_under_a_tenth_of_its_trees_pages(db):
    a, b = (tree_table(db, chained("smooth", column)) for column in "ab")
    pages = one_row(
        db,
        """SELECT sum(pg_relation_size(reltoastrelid)) / current_setting('block_size')::int
           FROM pg_class WHERE oid IN (%s::regclass, %s::regclass)""",
        (a, b),
    )[0]
    query = f"SELECT r.* FROM {a} AS a, {b} AS b, approx_corr(a.tree, b.tree, 0.01) AS r"
    assert one_row(db, query).met
    assert 0 < pages_touched(db, query) < pages / 10


# A pair, a call, and the most nodes and pages that it may read: a quarter more than it does.
WORK = [
    ("smooth", "approx_corr(a.tree, b.tree, 0.01)", 560, 42),
    ("smooth", "approx_corr(a.tree, b.tree, 0.001)", 2250, 225),
    ("smooth", "approx_xcorr(a.tree, b.tree, '3605 s', 0.01)", 1080, 78),
    (
        "smooth",
        "approx_corr(a.tree, b.tree, 0.01, '2020-01-17 14:21', '2020-04-08 11:47')",
        600,
        58,
    ),
    ("smooth", "approx_var_pop(a.tree, 1e-6)", 1, 6),
    ("rough", "approx_corr(a.tree, b.tree, 0.001)", 1780, 194),
    ("irregular", "approx_corr(a.tree, b.tree, 0.01)", 200, 32),
]


@pytest.mark.parametrize(("pair", "call", "nodes", "pages"), WORK)
def test_a_query_reads_no_more_than_it_did(db, pair, call, nodes, pages):
    a, b = (tree_table(db, chained(pair, column)) for column in "ab")
    query = f"SELECT r.* FROM {a} AS a, {b} AS b, {call} AS r"
    r = one_row(db, query)
    assert r.met
    assert r.nodes <= nodes
    assert pages_touched(db, query) <= pages
