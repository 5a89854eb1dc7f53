"""Every SQL example in the README and the docs runs, and prints what its page shows."""

import re

import pytest

from harness.examples import ROOT, examples, examples_and_outputs, run_page
from harness.queries import one_row

PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted((ROOT / "docs").glob("*.md")))]
# These have tests of their own: below, in test_shards.py and in test_integrations.py.
RUN_ELSEWHERE = {"docs/scaling.md", "docs/integrations.md", "docs/bi.md"}
PLAIN_TYPES = {"text", "float8", "int8", "int4", "bool", "timestamptz", "interval"}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page) and page not in RUN_ELSEWHERE]
)
def test_the_examples_of_a_page_run_in_order_and_print_what_it_shows(database, db, page):
    db.execute("DROP EXTENSION platodb")
    run_page(database, page)
    assert one_row(db, "SELECT count(*) FROM pg_extension WHERE extname = 'platodb'")[0] == 1


@pytest.mark.parametrize("page", PAGES)
def test_every_table_of_psql_that_a_page_shows_follows_its_example(page):
    """Elsewhere, it would be compared with nothing."""
    text = (ROOT / page).read_text()
    compared = "".join(shown for _, shown in examples_and_outputs(page))
    rule = re.compile(r"^-{3,}(\+-+)*$", re.MULTILINE)
    assert len(rule.findall(text)) == len(rule.findall(compared))


@pytest.mark.parametrize("zone", ["Asia/Kolkata", "America/New_York"])
@pytest.mark.parametrize("page", ["sql", "series", "tracking", "dashboards", "tutorial"])
@pytest.mark.long
def test_the_examples_run_in_other_time_zones(database, db, page, zone):
    db.execute(f"DROP EXTENSION platodb; ALTER DATABASE {database.dbname} SET TimeZone = '{zone}'")
    # The pages show what their examples print in UTC.
    assert "rows)" in run_page(database, f"docs/{page}.md", checks_outputs=False)


def test_a_bi_tool_that_samples_every_view_meets_only_plain_columns(database, db):
    db.execute("DROP EXTENSION platodb")
    run_page(database, "docs/bi.md")
    db.execute("SET ROLE dashboard")
    views = db.execute(
        "SELECT table_name FROM information_schema.tables WHERE table_schema = 'reports'"
    ).fetchall()
    assert len(views) >= 4
    for (view,) in views:
        sample = db.execute(f"SELECT * FROM reports.{view} LIMIT 100")
        assert sample.rowcount > 0
        assert {column.type_display for column in sample.description} <= PLAIN_TYPES


@pytest.mark.parametrize("page", PAGES)
def test_the_links_of_a_page_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]*)", (ROOT / page).read_text()):
        assert ((ROOT / page).parent / target).exists(), target
