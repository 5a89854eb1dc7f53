"""The real data sets: gzipped CSV files in the folder that PLATODB_DATA names."""

import gzip
import os
from pathlib import Path

from harness.server import Connection

# For each set, the columns that are not float8.
SETS = {
    "keti_building": {"ts": "timestamptz", "room": "text"},
    "beijing_air": {"ts": "timestamp", "station": "text", "wd": "text"},
    "wind_scada": {"ts": "timestamptz", "turbine": "text"},
    "mitbih_100": {"i": "bigint"},
    "intel_temp": {"i": "bigint"},
    "solar_thermal": {"ts": "timestamp"},
    "plug_power": {"ts": "timestamp"},
    "weather_station": {"ts": "timestamptz"},
}
LARGEST = "plug_power"
SENSOR_COLUMNS = {"keti_building": "room", "beijing_air": "station", "wind_scada": "turbine"}


def is_available() -> bool:
    return bool(os.environ.get("PLATODB_DATA"))


def load(db: Connection, name: str) -> None:
    """Copies a set into a table of its name, unless that is there already."""
    if db.execute("SELECT FROM pg_tables WHERE tablename = %s", (name,)).rowcount:
        return
    path = Path(os.environ["PLATODB_DATA"], f"{name}.csv.gz")
    with gzip.open(path) as file, db.transaction():
        header = file.readline().decode().strip().split(",")
        columns = ", ".join(f'"{column}" {SETS[name].get(column, "float8")}' for column in header)
        db.execute(f"CREATE TABLE {name} ({columns})")
        with db.cursor().copy(f"COPY {name} FROM STDIN (FORMAT csv, FREEZE)") as copy:
            while block := file.read(1 << 20):
                copy.write(block)
    db.execute(f"ANALYZE {name}")


def _chained(name: str, a: str, b: str) -> str:
    """The rows that have both columns, sensor after sensor, given new times 5 s apart."""
    sensor = SENSOR_COLUMNS[name]
    return f"""
        SELECT timestamptz '2020-01-01 00:00+00'
                   + interval '5 s' * (row_number() OVER (ORDER BY {sensor}, ts) - 1) AS ts,
               {a} AS a, {b} AS b
        FROM {name} WHERE {a} IS NOT NULL AND {b} IS NOT NULL"""


_PAIRS = {
    "smooth": ("keti_building", _chained("keti_building", "temperature", "humidity")),
    "rough": ("beijing_air", _chained("beijing_air", "o3", "so2")),
    "irregular": (
        "keti_building",
        """SELECT ts, temperature AS a, humidity AS b FROM keti_building
           WHERE room = '413' AND coalesce(temperature, humidity) IS NOT NULL ORDER BY ts""",
    ),
}


def pair_query(db: Connection, pair: str) -> str:
    """Loads what the smooth, rough or irregular pair is made from; gives a query for (ts, a, b)."""
    name, query = _PAIRS[pair]
    load(db, name)
    return query
