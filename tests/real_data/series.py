"""The series of the real data, each as a default tree and as the points that plain SQL sees."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cache

from harness.server import Connection

ROOMS = (413, 415, 417, 419, 421, 422, 423, 424, 442, 446, 448, 452, 454, 456, 458, 462)
STATIONS = (
    *("Aotizhongxin", "Changping", "Dingling", "Dongsi", "Guanyuan", "Gucheng"),
    *("Huairou", "Nongzhanguan", "Shunyi", "Tiantan", "Wanliu", "Wanshouxigong"),
)
TURBINES = ("R80711", "R80721", "R80736", "R80790")
MOTES = tuple(number for number in range(1, 55) if number not in (5, 15))


@dataclass(frozen=True)
class Series:
    name: str
    rows: str
    time: str
    value: str
    step: timedelta | None = None


def room(number: int, column: str, step: timedelta | None = None) -> Series:
    name = f"{number}.{column}" + (f"@{step.seconds}s" if step else "")
    return Series(name, f"keti_building WHERE room = '{number}'", "ts", column, step)


def station(name: str, column: str) -> Series:
    return Series(f"{name}.{column}", f"beijing_air WHERE station = '{name}'", "ts", column)


def turbine(name: str, column: str) -> Series:
    """Always has a step, since a few times repeat."""
    rows = f"wind_scada WHERE turbine = '{name}'"
    return Series(f"{name}.{column}", rows, "ts", column, timedelta(minutes=10))


def lead(name: str) -> Series:
    return Series(f"ecg.{name}", "mitbih_100", "i", name)


def mote(number: int) -> Series:
    return Series(f"mote{number}", "intel_temp", "i", f"mote{number}")


@cache
def tree_table(db: Connection, series: Series) -> str:
    """Names a table that holds the series' tree, in the column `tree`."""
    table = f'"{series.name} tree"'
    step = f", interval '{series.step}'" if series.step else ""
    tree = f"segtree_agg({series.time}, {series.value}{step})"
    db.execute(f"CREATE TABLE {table} AS SELECT {tree} AS tree FROM {series.rows}")
    return table


@cache
def points_table(db: Connection, series: Series) -> str:
    """Names a table (t, v) of the series' points, made without the extension."""
    table = f'"{series.name} points"'
    points = f"SELECT {series.time} AS t, {series.value} AS v FROM {series.rows}"
    points = f"SELECT t, v FROM ({points}) AS readings WHERE v IS NOT NULL"
    if series.step:
        start = f"date_bin('{series.step}', t, '2000-01-01 00:00+00')"
        points = f"SELECT {start} AS t, avg(v) AS v FROM ({points}) AS present GROUP BY 1"
    db.execute(f"CREATE UNLOGGED TABLE {table} AS {points}; ANALYZE {table}")
    return table
