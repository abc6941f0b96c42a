"""New figures within an unfinished quarter, through the real workflow. They are SIMULATED."""

from datetime import date, timedelta

import numpy as np
import pytest

from tests.workflow.harness import SHORT_CHAINS, Study, computed
from tests.workflow.small import TINY_MODEL

CONFIG = f"""\
estimation: {SHORT_CHAINS}
report: {{languages: [en]}}
data:
  series:
    prices: {{measure: price, sources: [{{file: prices.csv}}]}}
    dollar: {{measure: price, sources: [{{file: dollar.csv}}]}}
    real: {{measure: price, sources: [{{formula: dollar / prices}}]}}
models:
  ar:
    file: ar.mod
    observables: {{real: {{series: real, variable: y}}}}
"""


@pytest.mark.system
def test_a_new_month_or_day_reruns_the_series_and_the_data_page_but_no_model(tmp_path):
    study, rng = Study.create(tmp_path / "study"), np.random.default_rng(0)
    prices = [f"{1398 + k // 12}M{k % 12 + 1:02d},{100 + k + rng.random():.2f}\n" for k in range(75)]
    dollar = [f"{date(2019, 3, 21) + timedelta(k)},{1000 + k + 99 * rng.random():.1f}\n" for k in range(2285)]

    def run(months, days):
        (study.folder / "prices.csv").write_text("period,x\n" + "".join(prices[:months]))
        (study.folder / "dollar.csv").write_text("date,x\n" + "".join(dollar[:days]))
        return computed(study.run(cores=1))

    (study.folder / "config.yaml").write_text(CONFIG)
    (study.folder / "ar.mod").write_text(TINY_MODEL.partition("varobs")[0])
    assert "posterior/ar/data" in run(73, 2230)
    # To Ordibehesht 1404, and to 30 Khordad: one day short of the quarter.
    series = {"series/prices", "series/dollar", "series/real"}
    pages = {"render_data/report", "render_index/report", "manifest/study"}
    assert run(74, 2284) == series | pages
    page = (study.results / "report/data/index.html").read_text("utf-8")
    assert "2 of 3 months of 1404Q1" in page and "1404/03/30" in page
    assert "posterior/ar/data" in run(75, 2285)
