"""A config that uses every key of release 0.1.0 is accepted, and each value arrives where it was put."""

from pathlib import Path

import pytest
from pydantic import BaseModel
from ruamel.yaml import YAML

from irandsge.study.load import load_study

MODEL = """var y c; varexo e; parameters rho share; rho = 0.5; share = 0.6;
model; log(y) = rho*log(y(-1)) + e; c = share*y; end;
steady_state_model; y = 1; c = share; end; shocks; var e; stderr 0.1; end;"""

TEXT = {"en": "Words", "fa": "واژه‌ها"}
METHODS = ("hp", "one_sided_hp", "linear", "hamilton", "growth", "demean")
ESTIMATION = {"sampler": "random_walk", "chains": 2, "draws": 100, "warmup": 10, "starts": 3, "tuning": 50}
ESTIMATION |= {"posterior_sample": 20, "forecast_periods": 4}
READ = {"sheet": "Data", "encoding": "cp1256", "separator": "tab", "decimal": "/", "brackets": "negative"}
READ |= {"missing": ["-999"], "calendar": "jalali", "frequency": "quarterly", "dates": "day_first"}
READ |= {"country": "TUR", "periods_in": ["A"], "names_in": ["B"], "skip": ["12-15"], "duplicates": "last"}
WINDOW = {"start": "1370", "end": "1399Q4"}
DATA = {
    "sample": WINDOW,
    "filters": {"moments": "hamilton", "estimation": "growth", "smoothing": 677},
    "fetch": {"base_url": "http://127.0.0.1/v2", "vintage": "2026-01-31_2", "proxy": "http://127.0.0.1:1"}
    | {"timeout": 5, "retries": 1, "backoff": 0.5},
    "series": {
        "gdp": {
            "label": TEXT,
            "units": TEXT,
            "measure": "flow",
            "splice": "growth",
            "per_head": True,
            "seasonal": "x13",
            "interpolate": {"method": "chow_lin", "indicator": "cpi"},
            "sources": [
                {"file": "gdp.xlsx", "series": "GDP", "read": READ, "scale": 10, "deflate": "cpi"} | WINDOW,
                {"url": "http://127.0.0.1/gdp.csv", "sha256": "ab" * 32},
                {"worldbank": "NY.GDP.MKTP.KN", "database": 15, "country": "TUR", "frequency": "quarterly"},
                {"snapshot": "pwt.rgdpna"},
            ],
        },
        "cpi": {
            "measure": "price",
            "splice": "level",
            "seasonal": "stl",
            "interpolate": {"method": "denton"},
        },
        "population": {"measure": "stock"},
        "rate": {
            "measure": "rate",
            "sources": [{"formula": "log(cpi / previous(cpi)) + exp(year_ago('gdp'))^2 * 3 - 1"}],
        },
    },
}

PRIOR = {"family": "beta", "mean": 0.5, "sd": 0.1, "lower": 0.1, "upper": 0.9}
LINK = {"series": "gdp", "variable": "y", "log": False, "expression": "log(y)", "annual": "growth"}
MEASURE = {"of": "std", "variable": ["y"], "shock": ["e"], "size": 0.01, "unit": "points", "periods": [1, 4]}
MEASURE |= {"statistic": "peak", "threshold": 0.2, "across": "mean", "hp_filter": 1600, "relative_to": "c"}
MEASURE |= {"scenario": "slow", "parameters": {"rho": 0.7}}
BOUNDS = {"sign": "positive", "above": 1, "below": 3, "about": 2, "tolerance": 0.5, "holds_for": "most"}
DESCRIPTION = {
    **{"version": 1, "file": "mine.mod", "datafile": "mine.csv", "frequency": "annual", "periods": 8},
    **{"title": TEXT, "question": TEXT, "citation": TEXT, "order": 2, "labels": {"y": "تولید"}},
    **{"estimate": ["slow"], "estimation": {"preset": "paper"}, "plausible": {"rho": [0.1, 0.9]}},
    "parameters": {"rho": {"origin": "decoded", "note": TEXT, "guess": True}},
    "ratios": {
        "share": {"series": "gdp", "statistic": "geometric_mean", "kind": "stock", "expression": "value / 2"}
        | {"requires": ["rho"], "fallback": {"reason": TEXT, "value": 0.5}, "note": TEXT},
        "rho": {"series": "gdp", "statistic": "persistence"},
    },
    "guards": [{"condition": "c < y", "meaning": TEXT, "warn_only": True}],
    "scenarios": {
        "slow": {"extends": "data", "title": TEXT, "note": TEXT, "defines": {"SWITCH": 1}}
        | {"parameters": {"rho": 0.9}, "ratios": "paper", "priors": {"rho": PRIOR}}
    },
    "sweeps": {"grid": {"parameter": "rho", "values": [0.1, 0.25], "extends": "slow", "title": TEXT}},
    "observables": {
        f"obs_{method}": LINK
        | {"detrend": method, "measurement_error": 0.1, "measurement_error_prior": PRIOR, "unless": ["other"]}
        for method in METHODS
    }
    | {"other": LINK},
    "moments": {
        "gdp": LINK
        | {"detrend": "hp", "output": True, "published_model": {"std": 1}, "published_data": {"std": 2}}
    },
    "priors": {"share": PRIOR},
    "published_posterior": {"rho": {"mean": 0.5, "low": 0.4, "high": 0.6}},
    "figures": {
        "main": {"shock": "e", "variables": ["y"], "title": TEXT, "scenarios": ["slow"], "key": True},
        "swept": {"shock": "e", "variables": ["y"], "sweep": "grid"},
    },
    "oil_comparison": {"shock": "e", "oil": "y", "output": "y"}
    | {"consumption": "c", "investment": "c", "inflation": "y"},
    "claims": [
        {"id": "1a", "statement": TEXT, "headline": True, "home": "slow", "note": TEXT, **MEASURE, **BOUNDS}
        | {"descending": [MEASURE, {"variable": ["c"]}], "also": [MEASURE | BOUNDS]},
        {"id": "2b", "statement": TEXT, "untestable": TEXT},
    ],
    "tables": {
        "first": {"title": TEXT, "note": TEXT}
        | {"rows": [MEASURE | {"label": TEXT, "published_model": 1, "published_data": 2}]}
    },
    "welfare": {"discount": "0.99", "consumption": "c", "consumption_in_logs": True, "periods": 100}
    | {"measures": {"A": {"utility": "log(c)", "label": TEXT}}, "policies": {"share": [0.5, 0.7]}}
    | {"flags": {"low": {"when": "c < 0.1", "label": TEXT}}},
}
TOP = {"version": 1, "seed": 7, "data": DATA, "estimation": ESTIMATION, "report": {"languages": ["fa"]}}


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine.mod", *(f"workflow/models/{each}/model.mod" for each in ("empty", "kept", "dropped"))):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(MODEL)

    def loaded(config, beside_model=None):
        YAML(typ="safe").dump(config, Path("config.yaml"))
        if beside_model:
            YAML(typ="safe").dump(beside_model, Path("mine.yaml"))
        study = load_study()
        assert study.broken == {}
        return study

    return loaded


def at_the_keys_of(given, loaded):
    """What was loaded, as plain data, leaving out the keys that were not given."""
    if isinstance(given, dict):
        values = dict(loaded) if isinstance(loaded, BaseModel) else loaded
        return {key: at_the_keys_of(value, values[key]) for key, value in given.items()}
    if isinstance(given, list):
        return [at_the_keys_of(*pair) for pair in zip(given, loaded, strict=True)]
    return loaded


@pytest.mark.parametrize("in_config", [True, False])
def test_every_key_keeps_its_value(load, in_config):
    entry, own = (DESCRIPTION, None) if in_config else ("mine.mod", DESCRIPTION)
    study = load(TOP | {"models": {"mine": entry}}, own)
    model = study.models["mine"]
    assert at_the_keys_of(TOP, study.config) == TOP
    assert at_the_keys_of(DESCRIPTION, model.description) == DESCRIPTION
    assert list(model.scenarios) == ["paper", "data", "slow", "grid_0.1", "grid_0.25"]
    assert (model.estimation.draws, model.estimation.starts) == (1_650_000, 3)


def test_short_entries_and_defaults(load):
    models = {"empty": None, "kept": True, "dropped": False, "mine": "mine.mod"}
    study = load(
        {"models": models, "data": {"series": {"gdp": {"sources": [{"file": "a.csv", "read": {}}]}}}}
    )
    assert sorted(study.models) == ["empty", "kept", "mine"]
    data = {
        "filters": {"moments": "hp", "estimation": "growth", "smoothing": 1600},
        "fetch": {"timeout": 60, "retries": 4, "backoff": 2},
        "series": {"gdp": {"sources": [{"read": {"country": "IRN"}}]}},
    }
    defaults = {"version": 1, "seed": 1404, "report": {"languages": ["en", "fa"]}, "data": data}
    assert at_the_keys_of(defaults, study.config) == defaults


def test_false_removes_an_entry_of_the_models_own_file(load):
    entry = {"file": "mine.mod", "figures": {"swept": False}}
    study = load(TOP | {"models": {"mine": entry}}, DESCRIPTION)
    assert list(study.models["mine"].description.figures) == ["main"]
