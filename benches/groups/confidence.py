"""How often the interval of `confidence => 0.95` really holds the answer, on the real data."""

from collections.abc import Iterator
from statistics import median

from benches.lab import Lab, progress
from benches.rows import Row
from harness import real_data

# For each set: its time, its sensor, what is correlated, and a step.
CHANNELS = {
    "keti_building": (
        "ts",
        "room",
        ("temperature", "humidity", "light", "co2"),
        "interval '1 min'",
    ),
    "beijing_air": ("ts", "station", ("o3", "so2", "no2", "temp"), "interval '1 h'"),
    "wind_scada": ("ts", "turbine", ("power", "wind_speed", "outdoor_temp"), "interval '10 min'"),
    "mitbih_100": ("i", "i / 65000", ("mlii", "v5"), "1"),
    "intel_temp": ("i", "0::int", tuple(f"mote{number}" for number in range(16, 26)), "1"),
}
EPSILONS = (0.1, 0.05, 0.02, 0.01, 0.005)


def coverage(lab: Lab) -> Iterator[Row]:
    """The truth is the guaranteed answer at eps 0, which the tests hold against plain SQL."""
    if not real_data.is_available():
        progress("Skipped: coverage means nothing on generated data")
        return
    for name, (time, sensor, columns, step) in CHANNELS.items():
        real_data.load(lab.db, name)
        values = ", ".join(f"('{column}', {column})" for column in columns)
        lab.create(
            f"{name}_channels",
            f"""SELECT {sensor} AS sensor, channel, segtree_agg({time}, v, {step}) AS tree
                FROM {name}, LATERAL (VALUES {values}) AS c (channel, v) GROUP BY 1, 2""",
        )
        runs = lab.db.execute(
            f"""SELECT abs(likely.answer - exact.answer) <= likely.bound + exact.bound AS holds,
                       abs(likely.answer - exact.answer) / eps AS error,
                       sure.nodes::float8 / likely.nodes AS saving
                FROM {name}_channels AS x JOIN {name}_channels AS y
                     ON x.sensor = y.sensor AND x.channel < y.channel,
                     approx_corr(x.tree, y.tree, 0) AS exact, unnest(%s::float8[]) AS eps,
                     approx_corr(x.tree, y.tree, eps) AS sure,
                     approx_query('corr(a, b)', eps, x.tree, y.tree, confidence => 0.95) AS likely
                WHERE exact.answer IS NOT NULL""",
            (list(EPSILONS),),
        ).fetchall()
        worst, saving = max(run.error for run in runs), median(run.saving for run in runs)
        note = f"worst error {worst:.0f} times eps; a guarantee reads {saving:.0f} times the nodes"
        yield Row(
            f"{name}, {len(runs)} correlations",
            "",
            "",
            "",
            f"{sum(run.holds for run in runs) / len(runs):.0%} held",
            note=note,
        )


BENCHMARKS = {"confidence": coverage}
