"""Runs the SQL examples of a page of the docs through psql, in order.

A page that says that it uses the tables of the README comes after the README's examples.
"""

import re
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from harness.server import PASSWORD, Server

ROOT = Path(__file__).resolve().parents[2]

# What each BI tool would put in the place of its macros.
_MACROS = {
    "$__timeFrom()": "'2025-06-02T00:00:00Z'",
    "$__timeTo()": "'2025-06-04T00:00:00Z'",
    "${room:sqlstring}": "'attic'",
    "{{room}}": "'attic'",
    "{{since}}": "date '2025-06-02'",
    "{% if from_dttm %}": "",
    "{% if to_dttm %}": "",
    "{% endif %}": "",
    "{{ from_dttm }}": "2025-06-02T00:00:00",
    "{{ to_dttm }}": "2025-06-04T00:00:00",
}


def examples(page: str, section: str | None = None) -> list[str]:
    text = (ROOT / page).read_text()
    if section:
        text = text.split(f"\n## {section}\n")[1].split("\n## ")[0]
    return re.findall(r"^```sql\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def run_page(
    server: Server,
    page: str,
    variables: Mapping[str, str] | None = None,
    section: str | None = None,
) -> str:
    """Gives psql's output."""
    script = ""
    follows_readme = "tables of the [README]" in (ROOT / page).read_text().replace("\n", " ")
    for example in (examples("README.md") if follows_readme else []) + examples(page, section):
        script += example.rstrip().removesuffix(";") + (
            "\n" if example.split("\n")[-2].startswith("\\") else ";\n"
        )
    for macro, value in _MACROS.items():
        script = script.replace(macro, value)
    options = [
        f"--set={name}={value}"
        for name, value in {"ON_ERROR_STOP": "1", **(variables or {})}.items()
    ]
    with tempfile.TemporaryDirectory() as folder:
        psql = [
            str(server.folder / "bin" / "psql"),
            "--no-psqlrc",
            "--quiet",
            *options,
            *server.client_options,
        ]
        done = subprocess.run(
            psql,
            input=script,
            cwd=folder,
            env={"PGPASSWORD": PASSWORD},
            text=True,
            capture_output=True,
        )
    if done.returncode:
        raise RuntimeError(f"{page}: {done.stderr}")
    return done.stdout
