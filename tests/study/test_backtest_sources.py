"""At each origin the series are made again from their sources as they stood. All figures are SIMULATED."""

import numpy as np
import pytest
import yaml
from scipy import signal

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import series_vintages
from irandsge.base.files import read_csv, read_json
from irandsge.data.as_known import SeriesAsKnown
from irandsge.data.periods import parse_label
from irandsge.data.prepare import load_series
from irandsge.data.settings import DataSettings, Filters, Sample
from irandsge.study.model_yaml import Observable
from irandsge.study.observables import observed_columns
from tests.workflow.harness import Study

FIRST, LENGTH = 4 * 1378, 72
SERIES = """
total:
  measure: flow
  splice: growth
  seasonal: x13
  sources: [{file: q.csv, series: new}, {file: q.csv, series: old}]
prices: {measure: price, seasonal: stl, sources: [{file: q.csv, series: prices}]}
population: {measure: price, sources: [{file: y.csv, series: heads}]}
gdp: {measure: flow, per_head: true, sources: [{formula: total}]}
real: {measure: flow, sources: [{file: q.csv, series: prices_too, deflate: prices}]}
wages: {measure: flow, interpolate: {method: denton}, sources: [{file: y.csv, series: wages}]}
inflation: {sources: [{formula: log(prices / previous(prices))}]}
share: {measure: rate, sources: [{file: y.csv, series: share}]}
"""
SETTINGS = DataSettings(series=yaml.safe_load(SERIES))


def write_sources(folder, changed_after="9999", end="9999", new_from="1393Q1"):
    """The source `new` has a base of its own, and overlaps `old` for a year."""
    rng, quarters = np.random.default_rng(0), FIRST + np.arange(LENGTH)
    growth = 0.02 + signal.lfilter([1], [1, -0.5], rng.normal(0, 0.01, (3, LENGTH)))
    levels = np.exp(growth.cumsum(axis=1) + np.resize([0.1, -0.05, 0.02, -0.07], LENGTH))
    years = quarters[3::4]
    annual = np.exp(rng.normal(0.02, 0.01, (3, len(years))).cumsum(axis=1)) * [[1], [1], [0.02]]
    begins = parse_label(new_from)[0]
    by_quarter = {
        "new": np.where(quarters >= begins, 700 * levels[0], np.nan),
        "old": np.where(quarters < begins + 4, levels[0], np.nan),
        "prices": levels[1],
        "prices_too": levels[2],
    }
    by_year = dict(zip(("heads", "wages", "share"), annual, strict=True))

    def last(label):
        index, frequency = parse_label(label)
        return index if frequency == "quarterly" else 4 * index + 3

    folder.mkdir(exist_ok=True)
    for name, ends, table in (("q", quarters, by_quarter), ("y", years, by_year)):
        values = np.array(list(table.values())).T
        values *= np.where(ends[:, None] > last(changed_after), rng.uniform(1.1, 1.4, values.shape), 1)
        labels = [f"{k // 4}Q{k % 4 + 1}" if name == "q" else str(k // 4) for k in ends]
        rows = [
            [x, *map(repr, row)]
            for x, row, k in zip(labels, values.tolist(), ends, strict=True)
            if k <= last(end)
        ]
        text = "\n".join(",".join(row) for row in [["period", *table], *rows])
        (folder / f"{name}.csv").write_text(text.replace("nan", "") + "\n")
    return folder


def figures(series):
    return {(at, k): x.value for at in ("annual", "quarterly") for k, x in series.points(at).items()}


@pytest.mark.parametrize("name", ["total", "prices", "gdp", "real", "wages", "inflation"])
def test_a_series_is_what_the_files_of_the_time_would_have_made(name, tmp_path):
    then = load_series(name, SETTINGS, write_sources(tmp_path / "then", end="1394Q4"))
    known = SeriesAsKnown(SETTINGS, write_sources(tmp_path / "now", changed_after="1394Q4"))(name, "1394Q4")
    assert figures(known) == pytest.approx(figures(then), rel=1e-12)
    today = figures(load_series(name, SETTINGS, tmp_path / "now"))
    assert {key: today[key] for key in figures(then)} != pytest.approx(figures(then), rel=1e-4)


@pytest.mark.parametrize("origin", ["1391Q2", "1393Q1", "1394Q3"])
def test_no_later_figure_changes_an_origins_data_or_benchmark_of_no_change(origin, tmp_path):
    links = {x: Observable(series=x, variable="g", growth=True) for x in ("gdp", "real", "wages")}
    links["inflation"] = Observable(series="inflation", variable="g", log=False, detrend="demean")

    def first_vintage(folder):
        series = {name: load_series(name, SETTINGS, folder) for name in links}
        columns, known = (
            observed_columns(links, series, "quarterly", Filters()),
            SeriesAsKnown(SETTINGS, folder),
        )
        settings = BacktestSettings(first_origin=origin)

        def made(name, end):
            """Only the first origin is looked at, so the others are spared X-13."""
            return known(name, end) if end == origin else series[name].within(Sample(end=end))

        return series_vintages(columns, series, made, "quarterly", Filters(), settings)[1][0]

    one, other = (
        first_vintage(write_sources(tmp_path / "a")),
        first_vintage(write_sources(tmp_path / "b", origin)),
    )
    np.testing.assert_array_equal(one.data, other.data)
    # The quarter of the origin is known, though its year's population is not.
    assert np.isfinite(one.data[-1, 0])
    assert len(one.targets) == 8
    for ours, theirs in zip(one.targets, other.targets, strict=True):
        assert (ours.offset, ours.no_change) == pytest.approx((theirs.offset, theirs.no_change), abs=1e-12)
        assert ours.actual != theirs.actual


def test_a_series_keeps_todays_units_before_the_source_that_sets_them_begins(tmp_path):
    known = SeriesAsKnown(SETTINGS, write_sources(tmp_path))("total", "1390Q4")
    assert known.annual.to_numpy() == pytest.approx(load_series("total", SETTINGS, tmp_path).annual[:13])


def test_quarters_that_are_too_few_to_adjust_wait(tmp_path):
    known = SeriesAsKnown(SETTINGS, write_sources(tmp_path))
    assert [len(known("prices", x).quarters) for x in ("1381Q3", "1381Q4")] == [0, 16]
    assert len(known("prices", "1381Q3").years) == 3
    assert [len(known("wages", x).quarters) for x in ("1378", "1379")] == [0, 8]


MODEL = """var g; varexo e; parameters rho mu; rho = 0.5; mu = 0.01;
model; g = mu + rho * (g(-1) - mu) + e; end; steady_state_model; g = mu; end;
shocks; var e; stderr 0.01; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 0.01, 0.02; end;
"""
CONFIG = {
    "backtest": {"first_origin": "1392Q3", "starts": 1, "tuning": 0, "draws": 200, "posterior_sample": 10},
    "data": {"series": yaml.safe_load(SERIES)},
    "models": {
        "m": {
            "file": "m.mod",
            "ratios": {"mu": {"series": "share"}},
            "observables": {"y": {"series": "gdp", "variable": "g", "growth": True}},
        }
    },
}


@pytest.mark.system
def test_no_later_figure_changes_a_studys_forecasts(tmp_path):
    study = Study.create(tmp_path)
    (tmp_path / "m.mod").write_text(MODEL)
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(CONFIG))
    found = []
    for changed_after in ("9999", "1392Q4"):
        write_sources(tmp_path, changed_after)
        study.run("results/m/data/backtest.csv")
        found.append(read_csv(study.results / "m/data/backtest.csv"))
    names = [name for name in found[0][0] if name.startswith(("model", "ar", "bvar", "no_change"))]
    for one, other in zip(*found, strict=True):
        same = [float(one[x]) == pytest.approx(float(other[x]), abs=1e-12) for x in names]
        assert all(same) if one["origin"] <= "1392Q4" else not any(same)
    facts = read_json(study.results / "m/data/backtest.json")
    shares = [float(row["share"]) for row in read_csv(tmp_path / "y.csv") if row["period"] < "1392"]
    assert facts["estimations"][0]["fixed"]["mu"] == pytest.approx(np.mean(shares))
    assert [each["code"] for each in facts["notices"]] == ["leak_revisions"]


def test_x13_tries_a_smaller_model_where_its_own_choice_does_not_converge(tmp_path):
    """It does not on these figures, which turn wild after 1392."""
    total = load_series("total", SETTINGS, write_sources(tmp_path, "1392Q4")).quarterly
    by_quarter = np.diff(np.log(total.to_numpy()[:53])).reshape(-1, 4).mean(axis=0)
    assert by_quarter == pytest.approx(0.02, abs=0.01)


@pytest.mark.system
def test_a_dated_data_file_gets_each_origins_ratios_or_the_papers_where_those_break_a_guard(tmp_path):
    study = Study.create(write_sources(tmp_path))
    shares = [float(row["share"]) for row in read_csv(tmp_path / "y.csv")]
    growth = np.random.default_rng(1).normal(0.02, 0.01, LENGTH)
    # 1999Q2 is the spring of 1378.
    rows = [f"{1999 + (k + 1) // 4}Q{(k + 1) % 4 + 1},{x}" for k, x in enumerate(growth)]
    (tmp_path / "g.csv").write_text("\n".join(["period,g", *rows]))
    (tmp_path / "m.mod").write_text(MODEL.replace("mu = 0.01", "mu = 0.5") + "varobs g;")
    guard = {"condition": f"mu > {np.mean(shares[:16]) + 1e-6}", "meaning": "Growth is high"}
    entry = {"file": "m.mod", "datafile": "g.csv", "ratios": {"mu": {"series": "share"}}, "guards": [guard]}
    backtest = CONFIG["backtest"] | {"first_origin": rows[63].partition(",")[0]}
    (tmp_path / "config.yaml").write_text(
        yaml.safe_dump(CONFIG | {"models": {"m": entry}, "backtest": backtest})
    )
    study.run("results/m/data/backtest.csv")
    facts = read_json(study.results / "m/data/backtest.json")
    assert [each["fixed"]["mu"] for each in facts["estimations"]] == pytest.approx(
        [0.5, np.mean(shares[:17])]
    )
    assert [each["args"] for each in facts["notices"] if "ratios" in each["code"]] == [{"origins": "2015Q1"}]
