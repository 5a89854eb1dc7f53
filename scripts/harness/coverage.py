"""How often an interval with a confidence holds the answer, on the real data.

Most real series are so short that a guarantee is quicker than draws. So the trees here have small
leaves, and each query has too few nodes for its samples, which leaves it nothing but draws.
"""

from harness import real_data
from harness.server import Connection

CONFIDENCE = 0.95
MAX_NODES = 1500

# For each set: its time, which rows, what is correlated, a step, and the most points in a leaf.
CHANNELS = {
    "keti_building": ("ts", "room = '413'", ("temperature", "humidity", "light"), "NULL", 64),
    "beijing_air": ("ts", "station = 'Dongsi'", ("o3", "no2", "temp"), "NULL", 16),
    "wind_scada": ("ts", "turbine = 'R80736'", ("power", "wind_speed"), "interval '10 min'", 64),
    "mitbih_100": ("i", "true", ("mlii", "v5"), "NULL", 256),
    "intel_temp": ("i", "true", ("mote16", "mote17", "mote18"), "NULL", 4),
    "solar_thermal": ("ts", "true", ("temp1_c", "temp2_c"), "interval '1 min'", 256),
    "plug_power": ("ts", "true", ("water_fountain_w", "coffeemaker_w"), "interval '1 s'", 1536),
}


def coverage(db: Connection, name: str, seeds: int) -> tuple[int, int, int]:
    """Counts the runs, those that held, and those whose interval was not the guarantee's.

    The truth is the guaranteed answer at eps 0, which other tests hold against plain SQL.
    """
    real_data.load(db, name)
    time, rows, columns, step, kappa = CHANNELS[name]
    trees = ", ".join(
        f"""segtree_agg({time}, {column}, {step}, '{{"kappa": {kappa}}}')""" for column in columns
    )
    call = f"approx_query('corr(a, b)', 0, a, b, max_nodes => {MAX_NODES}"
    db.execute(
        f"""CREATE TEMP TABLE drawn AS
            WITH built (trees) AS (SELECT ARRAY[{trees}] FROM {name} WHERE {rows}),
                 channel AS (SELECT c.* FROM built, unnest(trees) WITH ORDINALITY AS c (tree, nth))
            SELECT a, b, approx_corr(a, b, 0) AS exact, {call}) AS sure
            FROM channel AS x (a, i) JOIN channel AS y (b, j) ON i < j"""
    )
    results = []
    for seed in range(seeds):
        db.execute(f"SET platodb.seed = {seed}")
        results += db.execute(
            f"""SELECT (exact).answer BETWEEN r.lo AND r.hi AS holds,
                       r.bound <> (sure).bound AS is_drawn
                FROM drawn, {call}, confidence => {CONFIDENCE}) AS r"""
        ).fetchall()
    db.execute("RESET platodb.seed; DROP TABLE drawn")
    return len(results), sum(r.holds for r in results), sum(r.is_drawn for r in results)
