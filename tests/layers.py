"""Fails if a file of src/ uses a part of PostgreSQL that belongs behind one module's door."""

import re
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"

# The only place under src/ that may use some names, what the names do, and the names.
DOORS = [
    ("pg/", "know PostgreSQL", r"pgrx|pg_sys"),
    (
        "pg/spi/",
        "run SQL",
        r"SPI_\w+|pgrx::spi|Spi(Client)?|pg_parse_query|raw_parser|pg_plan_quer\w+|Portal[A-Z]\w+"
        r"|Executor(Start|Run)|ProcessUtility|query_to_xml",
    ),
    (
        "pg/spi/",
        "change the role or the settings",
        r"SetUserIdAndSecContext|SetConfigOption|set_config_option\w*|BeginInternalSubTransaction",
    ),
    (
        "pg/raw/cleanup.rs",
        "register code that runs in an abort or an exit",
        r"Register(Sub)?XactCallback|register_(sub)?xact_callback|CacheRegister\w+"
        r"|MemoryContextRegisterResetCallback|leak_and_drop_on_delete"
        r"|RegisterResourceReleaseCallback|(before|on)_(shmem|proc)_exit",
    ),
]


def offences(path):
    name = path.relative_to(SOURCE).as_posix()
    for number, line in enumerate(path.read_text().splitlines(), 1):
        code = "" if line.lstrip().startswith("//") else line
        for door, purpose, names in DOORS:
            if not name.startswith(door) and (found := re.search(rf"\b({names})\b", code)):
                yield f"src/{name}:{number}: {found[0]}: only src/{door} may {purpose}"


if __name__ == "__main__":
    sys.exit("\n".join(each for path in SOURCE.rglob("*.rs") for each in offences(path)) or 0)
