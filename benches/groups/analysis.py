"""The best lag and all pairs, beside the self-joins that they replace."""

from collections.abc import Iterator
from dataclasses import replace

from benches.contest import ROUNDING, Side, contest
from benches.groups.windows import indexed_pair
from benches.lab import JOINS, Lab, progress
from benches.rows import Row, faster
from harness import real_data
from harness.queries import one_row

TARGET = 100
MAX_LAG = 500
TIMED_LAGS = (-MAX_LAG, 1, MAX_LAG)

_LOOK_ALIKE_ROOMS = """
    SELECT room::text,
           timestamptz '2020-01-01' + (5 * i + floor(3 * random())) * interval '1 s' AS ts,
           round(2300 + 100 * sin(i / 2750.0 + room) + 100 * sin(i / (9000.0 + 500 * room))
                 + 5 * random()) / 100 AS temperature
    FROM generate_series(1, 16) AS room, generate_series(1, 130000) AS i"""


def best_lag(lab: Lab) -> Iterator[Row]:
    pair, lags = indexed_pair(lab), 2 * MAX_LAG + 1

    def self_join(lag: str) -> str:
        return f"""SELECT corr(x.a, y.b) FROM {pair.rows} x
                   JOIN {pair.rows} y ON y.ts = x.ts + interval '{lag}'"""

    query = f"SELECT r.* FROM {pair.trees}, approx_best_lag(a, b, '{5 * MAX_LAG} s', 0.01) AS r"
    r = one_row(lab.db, query)
    exact = one_row(lab.db, self_join(f"{r.lag.total_seconds()} s")).corr
    if not r.lo - ROUNDING <= exact <= r.hi + ROUNDING:
        raise AssertionError(f"{query} gave {r}, but the answer at that lag is {exact}")
    note = f"{r.nodes:,} nodes, {'certain' if r.certain else 'within eps of the best'}"
    sides = [Side(f"best of {lags:,} lags, eps 0.01", lab.statement(query), note, r.met)]
    sides += [Side("", lab.best_statement(self_join(f"{5 * lag} s"), JOINS)) for lag in TIMED_LAGS]

    ours, *joins = contest(lab, sides)
    scaled = [lags * min(times) for times in zip(*(join.times for join in joins), strict=True)]
    name = f"a self-join for each, scaled from the fastest of {len(TIMED_LAGS)}"
    yield faster(ours, replace(joins[0], name=name, times=scaled), TARGET)


def all_pairs(lab: Lab) -> Iterator[Row]:
    progress("Making the rooms' trees")
    rows = _LOOK_ALIKE_ROOMS
    if real_data.is_available():
        real_data.load(lab.db, "keti_building")
        rows = "SELECT room, ts, temperature FROM keti_building WHERE temperature IS NOT NULL"
    lab.create("rooms", rows)
    lab.create(
        "room_trees",
        "SELECT room, segtree_agg(ts, temperature, '10 s') AS tree FROM rooms GROUP BY room",
    )
    bins = """SELECT room, date_bin('10 s', ts, '2000-01-01') AS ts, avg(temperature) AS v
              FROM rooms GROUP BY 1, 2"""
    lab.create("room_bins", bins)
    join = """SELECT a.room AS a, b.room AS b, corr(a.v, b.v)
              FROM room_bins a JOIN room_bins b ON a.ts = b.ts AND a.room < b.room GROUP BY 1, 2"""

    query = "SELECT * FROM approx_corr_matrix('room_trees', 'room', 'tree', 0.01)"
    exact = {(r.a, r.b): r.corr for r in lab.db.execute(join)}
    answers = lab.db.execute(query).fetchall()
    for r in answers:
        if not r.lo - ROUNDING <= exact[r.key_a, r.key_b] <= r.hi + ROUNDING:
            raise AssertionError(f"{r} does not hold {exact[r.key_a, r.key_b]}")
    note, met = f"{sum(r.nodes for r in answers):,} nodes", all(r.met for r in answers)
    ours, from_rows, from_bins = contest(
        lab,
        [
            Side(
                f"{len(answers)} pairs of rooms, 10 s step, eps 0.01",
                lab.statement(query),
                note,
                met,
            ),
            Side(
                "date_bin and a self-join",
                lab.best_statement(f"WITH room_bins AS ({bins}) {join}", JOINS),
            ),
            Side("a self-join of stored bins", lab.best_statement(join, JOINS)),
        ],
    )
    yield faster(ours, from_rows, TARGET)
    yield faster(ours, from_bins)


BENCHMARKS = {"best-lag": best_lag, "all-pairs": all_pairs}
