"""An estimated model with a floor reaches its report, and no forecast there passes through the floor."""

import pytest

from irandsge.base.files import read_csv
from tests.workflow.harness import errors_in
from tests.workflow.small import tiny_study

pytestmark = pytest.mark.system


def test_the_plain_forecast_is_left_out_and_a_requested_one_is_refused(tmp_path):
    study = tiny_study(tmp_path)
    study.edit("ar.mod", "var y", "var r y")
    study.edit("ar.mod", "model(linear);", "model; r = max(0, 1 + y);")
    study.run(cores=1)
    pages = "".join(path.read_text() for path in study.results.rglob("*.html"))
    assert "reaches past a kink" in pages
    assert "Median forecast" not in pages
    tables = list(study.results.glob("ar/**/forecast.csv"))
    assert len(tables) == 2
    assert not any(row["mean"] for table in tables for row in read_csv(table))

    study.set_key("models", "{ar: {file: ar.mod, analyses: {ahead: {forecast: {periods: 4}}}}}")
    (error,) = errors_in(study.attempt(cores=1).stdout)
    assert "past the kink" in error
