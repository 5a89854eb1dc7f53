"""All pairs of a table, beside masked matrix products in NumPy."""

from collections.abc import Iterator

import numpy as np

from benches.contest import Side, contest
from benches.groups.real import needs_data
from benches.lab import Lab, progress
from benches.rows import Row, faster
from harness import real_data
from harness.queries import Floats, memory, on_grid, one_row

TARGET = 2
# What the peer may lose to rounding.
ROUNDING = 1e-7
CHANNELS = ("temperature", "humidity", "light", "co2", "pir")
GENERATED_POINTS = 10_080

# Whether generated series number `key` has a reading at `i`.
GAPS = {
    "an outage in each": f"(i + key * 7919) % {GENERATED_POINTS} >= key % 300",
    "a random 5% missing in each": "hashint8extended(i, key) % 20 <> 0",
}


def masked_matrix(series: Floats) -> Floats:
    """Pearson's r of each two rows, where NaN is a gap."""
    present = ~np.isnan(series)
    x = np.where(present, series - np.nanmean(series, axis=1, keepdims=True), 0)
    mask = present.astype(float)
    n, sums = mask @ mask.T, x @ mask.T
    with np.errstate(invalid="ignore", divide="ignore"):
        variations = (x * x) @ mask.T - sums * sums / n
        return np.asarray((x @ x.T - sums * sums.T / n) / np.sqrt(variations * variations.T))


def compare(lab: Lab, work: str, table: str, points: str) -> Row:
    """`points` is a query for (key, i, v), whose keys count from 0."""
    lab.create(f"{table}_points", points)
    lab.db.execute(f"CREATE INDEX ON {table}_points (key)")
    lab.create(table, f"SELECT key, segtree_agg(i, v) AS tree FROM {table}_points GROUP BY key")
    keys = range(one_row(lab.db, f"SELECT count(*) FROM {table}")[0])
    series = on_grid(lab.db, [f"SELECT i, v FROM {table}_points WHERE key = {key}" for key in keys])
    exact = masked_matrix(series)

    call = f"approx_corr_matrix('{table}', 'key', 'tree', 0.01)"
    query = f"SELECT sum(answer) FROM {call}"
    with lab.server.connect({"work_mem": "4MB"}) as db:
        db.execute(f"SELECT sum(length(segtree_send(tree))) FROM {table}")
        before = memory(db, "VmHWM")
        db.execute(query)
        grown = memory(db, "VmHWM") - before
    rows = [r for r in lab.db.execute(f"SELECT * FROM {call}") if r.answer is not None]
    for r in rows:
        if not r.lo - ROUNDING <= exact[int(r.key_a), int(r.key_b)] <= r.hi + ROUNDING:
            raise AssertionError(f"{r} does not hold {exact[int(r.key_a), int(r.key_b)]}")
    note = f"{len(rows):,} defined pairs, {grown / 2**20:.0f} MB"
    ours, peer = contest(
        lab,
        [
            Side(work, lab.statement(query), note, all(r.met for r in rows)),
            Side("masked products in NumPy", lambda: masked_matrix(series)),
        ],
    )
    return faster(ours, peer, TARGET)


def channels(lab: Lab) -> Iterator[Row]:
    progress("Making the channels' trees")
    real_data.load(lab.db, "keti_building")
    means = ", ".join(f"avg({channel})" for channel in CHANNELS)
    points = f"""
        SELECT (room * {len(CHANNELS)} + nth - 1)::int AS key, i, v
        FROM (SELECT dense_rank() OVER (ORDER BY room) - 1 AS room,
                     floor(date_part('epoch', ts) / 10)::bigint AS i, ARRAY[{means}] AS means
              FROM keti_building GROUP BY keti_building.room, 2) AS bins,
             unnest(means) WITH ORDINALITY AS channel (v, nth) WHERE v IS NOT NULL"""
    yield compare(lab, "the 80 channels of 16 rooms, 10 s step", "channels", points)


def generated(lab: Lab) -> Iterator[Row]:
    count = max(20, round(1000 * lab.scale))
    for number, (gaps, has_reading) in enumerate(GAPS.items()):
        progress(f"Generating {count:,} series with {gaps}")
        points = f"""
            SELECT key, i,
                   round(2000 + 300 * sin(i::float8 / 229 + key) + 200 * random()) / 100 AS v
            FROM generate_series(0, {count - 1}) AS key,
                 generate_series(0, {GENERATED_POINTS - 1}) AS i
            WHERE {has_reading}"""
        work = f"{count:,} generated series of {GENERATED_POINTS:,} points, {gaps}"
        yield compare(lab, work, f"generated_{number}", points)


BENCHMARKS = {"many-channels": needs_data(channels), "many-series": generated}
