"""Pairs of real series as their sensors gave them, each as a query for rows (ts, a, b).

A row is kept where either series has a reading, so each tree has its own gaps.
"""

from dataclasses import dataclass

from harness import real_data
from harness.server import Connection


@dataclass(frozen=True)
class Channel:
    column: str
    sensor: str | None = None
    # Only the rows that meet this condition count.
    condition: str = "true"


@dataclass(frozen=True)
class RealPair:
    name: str
    source: str
    a: Channel
    b: Channel
    step: str | None = None

    def query(self, db: Connection) -> str:
        """Loads the set that the pair is made from."""
        real_data.load(db, self.source)
        time = "i" if "i" in real_data.SETS[self.source] else "ts"
        if self.step:
            time = f"date_bin('{self.step}', ts, '2000-01-01')"
        of_a, of_b = (self._has_reading(channel) for channel in (self.a, self.b))
        return f"""SELECT {time} AS ts, avg({self.a.column}) FILTER (WHERE {of_a}) AS a,
                          avg({self.b.column}) FILTER (WHERE {of_b}) AS b
                   FROM {self.source} WHERE {of_a} OR {of_b} GROUP BY 1 ORDER BY 1"""

    def _has_reading(self, channel: Channel) -> str:
        present = f"{channel.column} IS NOT NULL AND {channel.condition}"
        if not channel.sensor:
            return present
        return f"{present} AND {real_data.SENSOR_COLUMNS[self.source]} = '{channel.sensor}'"


def _of_sensor(source: str, sensor: str, a: str, b: str, step: str | None = None) -> RealPair:
    name = f"{sensor} {a}, {b}"
    return RealPair(name, source, Channel(a, sensor), Channel(b, sensor), step)


def _of_set(source: str, a: str, b: str, step: str | None = None) -> RealPair:
    return RealPair(f"{a}, {b}", source, Channel(a), Channel(b), step)


def _of_rooms(a: str, b: str) -> RealPair:
    channels = (Channel("temperature", room) for room in (a, b))
    return RealPair(
        f"temperature of {a}, {b}", "keti_building", next(channels), next(channels), "10 s"
    )


SHORT = [
    *(
        _of_sensor("keti_building", room, "temperature", other)
        for room in ("413", "422", "448", "462")
        for other in ("humidity", "light")
    ),
    *(_of_rooms(a, b) for a, b in (("413", "415"), ("421", "422"), ("442", "446"))),
    *(
        _of_sensor("keti_building", room, "co2", "temperature", "10 s")
        for room in ("413", "421", "442")
    ),
    *(
        _of_sensor("beijing_air", "Dongsi", a, b)
        for a, b in (("pm25", "no2"), ("o3", "temp"), ("temp", "pres"))
    ),
    *(
        _of_sensor("wind_scada", "R80736", "power", other, "10 min")
        for other in ("wind_speed", "outdoor_temp")
    ),
    _of_set("mitbih_100", "mlii", "v5"),
]
LONG_AND_SMOOTH = [
    _of_set("solar_thermal", "temp1_c", "temp2_c", "1 min"),
    _of_set("solar_thermal", "temp2_c", "temp3_c", "1 min"),
]
PLUGS = [
    _of_set("plug_power", "water_fountain_w", "dishwasher_w", "1 s"),
    _of_set("plug_power", "water_fountain_w", "coffeemaker_w", "1 s"),
]
LONG = LONG_AND_SMOOTH + PLUGS

_IN_2016 = "ts < '2017-01-01 00:00+00'"
_IN_A_THIRD = "abs(hashint8(floor(date_part('epoch', ts) / 180)::bigint)::bigint) % 3 = 0"
# Sunlight rests near 0 at night.
RESTING = [
    RealPair(name, "weather_station", Channel("ghi", None, _IN_2016), Channel(other, None, kept))
    for name, other, kept in (
        ("ghi, dni", "dni", _IN_2016),
        ("ghi, air_temp", "air_temp", _IN_2016),
        ("ghi, a third of humidity", "humidity", f"{_IN_2016} AND {_IN_A_THIRD}"),
    )
]
ALL = SHORT + LONG + RESTING


def named(name: str) -> RealPair:
    return next(pair for pair in ALL if pair.name == name)
