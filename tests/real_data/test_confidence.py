"""Sensor residuals follow each other closely. A confidence must hold all the same."""

import pytest

from harness.coverage import CHANNELS, CONFIDENCE, coverage
from harness.real_data import LARGEST

SETS = [
    pytest.param(name, marks=[pytest.mark.long] if name == LARGEST else []) for name in CHANNELS
]


@pytest.mark.parametrize("name", SETS)
def test_an_interval_from_draws_holds_as_often_as_it_says(db, name):
    runs, held, drawn = coverage(db, name, seeds=40)
    assert drawn > runs / 2
    assert held >= CONFIDENCE * runs
