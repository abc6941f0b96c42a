import re
import shutil
from itertools import product
from pathlib import Path

import pytest
from pydantic import ValidationError

from irandsge.base.schema import EXPECTED, Strict, in_plain_words
from irandsge.base.yaml_file import Layer, read_layer, validate
from irandsge.errors import UserError
from irandsge.stages.runtime.plan import Plan
from irandsge.study.load import load_study
from irandsge.study.scenarios import claims_in, variants_for
from tests.study.fixtures import GROWTH

BASE = "data:\n  series:\n    gdp: {}\nmodels:\n  growth:\n    file: growth.mod\n"


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(GROWTH, tmp_path)

    def load(text, encoding="utf-8"):
        Path("config.yaml").write_text(text, encoding=encoding)
        return load_study()

    return load


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("sead: 1", "config.yaml, line 7, sead: unknown key 'sead'. Did you mean 'seed'?"),
        ("estimation: {drawz: 5}", "estimation.drawz: unknown key 'drawz'. Did you mean 'draws'?"),
        ("estimation: {chains: many}", "estimation.chains: this should be a whole number, not 'many'"),
        ("estimation: {chains: 0}", "estimation.chains: this should be 1 or more, not 0"),
        ("estimation: {sampler: x}", "'independence', 'random_walk' or 'smc', not 'x'"),
        ("estimation: 5", "estimation: this should be a block of 'key: value' lines, not 5"),
        ("report: {languages: []}", "this should be a list or block of 1 or more entries, not empty"),
        ("    title: 5", "title: this should be text, or {en: ..., fa: ...}, not 5"),
        ("    estimate: 5", "estimate: this should be true or false or a list such as [a, b], not 5"),
        ("    estimate: [../x]", "estimate.0: '../x' cannot name a folder"),
        ("    plausible: {a: [1]}", "plausible.a: this should be a list of two entries, not a list of 1"),
        ("    sweeps: {s: {parameter: a, values: [x]}}", "values.0: this should be a number, not 'x'"),
        pytest.param(
            f"    sweeps: {{s: {{parameter: g_y, values: {list(range(501))}}}}}",
            "sweeps.s.values: this should be a list of at most 500 entries, not a list of 501",
            id="long sweep",
        ),
        ("    estimation: {chain: 1}", "line 7, models.growth.estimation.chain: unknown key 'chain'"),
        (
            "    ratios:\n      g_y: {seris: gdp}",
            "line 8, models.growth.ratios.g_y.seris: unknown key 'seris'. Did you",
        ),
        (
            "    ratios: {g_y: {series: gpd}}",
            "ratios.g_y.series: there is no series 'gpd'. Did you mean 'gdp'?",
        ),
        ("    scenarios: {a: {extends: papr}}", "there is no scenario 'papr'. Did you mean 'paper'?"),
        ("    scenarios: {a: {extends: b}, b: {extends: a}}", "ends up extending itself"),
        ("    scenarios: {../up: {}}", "'../up' cannot name a folder"),
        ("    scenarios: {$(touch x): {}}", "cannot name a folder"),
        ("    scenarios: {Paper: {}}", "differ only in case"),
        ("    scenarios: {welfare.csv: {}}", "cannot end in .csv or .json"),
        ("    estimate: true", "there is nothing to estimate the model on"),
        ("  report: growth.mod", "a model's name cannot"),
        ("  defense:", "there is no model 'defense'"),
        ("  other: missing.mod", "missing.mod does not exist"),
        ("models: {}", 'line 7: this is not valid YAML: found duplicate key "models"'),
        ("\tseed: 1", "line 7: this is not valid YAML"),
        ("version: 2", "version: this irandsge reads version 1 of the format, not 2"),
    ],
)
def test_a_mistake_gives_one_message_with_its_place(study, addition, message):
    with pytest.raises(UserError) as raised:
        study(BASE + addition + "\n")
    assert message in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_by_windows_editors_and_persian_digits(study, encoding):
    assert study(BASE.replace("\n", "\r\n") + "seed:\u00a0۱۲۳ # بذر", encoding).config.seed == 123


def test_jalali_dates_and_small_numbers_keep_their_meaning(tmp_path):
    (tmp_path / "a.yaml").write_text("a: [1399-02-31, 1399.10, 1e-8, no]")
    assert read_layer(tmp_path / "a.yaml").content == {"a": ["1399-02-31", "1399.10", 1e-8, "no"]}


def test_scenarios_inherit_and_sweeps_expand(study):
    scenarios = (
        study(
            BASE + "    scenarios: {patient: {extends: data, parameters: {beta: 0.995}}}\n"
            "    sweeps: {share: {parameter: g_y, values: [0.1, 0.25], extends: patient}}\n"
        )
        .models["growth"]
        .scenarios
    )
    assert list(scenarios) == ["paper", "data", "patient", "share_0.1", "share_0.25"]
    assert (scenarios["share_0.1"].parameters, scenarios["share_0.1"].ratios) == (
        {"beta": 0.995, "g_y": 0.1},
        "data",
    )


def test_the_config_overrides_and_removes_what_the_model_declares(study):
    Path("growth.yaml").write_text("ratios: {g_y: {series: gdp, kind: stock}, i_y: {series: gdp}}")
    loaded = study(BASE + "    ratios: {g_y: {statistic: geometric_mean}, i_y: false}")
    ratios = loaded.models["growth"].description.ratios
    assert {name: (each.kind, each.statistic) for name, each in ratios.items()} == {
        "g_y": ("stock", "geometric_mean")
    }


def test_a_mistake_in_one_models_own_file_spares_the_others(study):
    Path("broken.mod").write_text("var x; model; x = y; end;")
    loaded = study(BASE + "  broken: broken.mod")
    assert list(loaded.models) == ["growth"]
    assert "broken.mod, line 1" in str(loaded.broken["broken"])


def test_the_order_of_keys_changes_no_job(study):
    def tickets(ratios):
        return {name: job.text() for name, job in Plan(study(BASE + f"    ratios: {ratios}")).jobs.items()}

    first = tickets("{g_y: {series: gdp, kind: stock}, i_y: {series: gdp}}")
    assert first == tickets("{i_y: {series: gdp}, g_y: {kind: stock, series: gdp}}")
    assert first != tickets("{i_y: {series: gdp}, g_y: {series: gdp}}")


def test_claims_follow_their_home_scenario(study):
    model = study(
        BASE + "    scenarios: {variant: {}, regime: {}, regime_variant: {extends: regime}}\n    claims:\n"
        "      - {id: 1, statement: a, sign: positive}\n"
        "      - {id: 2, statement: b, sign: positive, home: regime}\n"
        "      - {id: 3, statement: c, descending: [{}, {scenario: regime}]}\n"
    ).models["growth"]
    claims = model.description.claims
    judged = {
        name: [each.id for each in claims_in(name, model.scenarios, claims)] for name in model.scenarios
    }
    assert judged == {
        "paper": ["1", "3"],
        "data": ["1"],
        "variant": ["1"],
        "regime": ["2"],
        "regime_variant": ["2"],
    }
    assert [variants_for(each, model.scenarios, claims) for each in claims] == [
        ["variant"],
        ["regime_variant"],
        [],
    ]


def test_a_script_that_the_model_calls_is_among_its_sources(study):
    Path("values.m").write_text("set_param_value('rho_a', 0.5);")
    Path("growth.mod").write_text(GROWTH.read_text().replace("rho_a = 0.8;", "values;"))
    assert list(Plan(study(BASE)).jobs["calibrate/growth/paper"].sources) == ["growth.mod", "values.m"]


@pytest.mark.parametrize(
    "addition",
    [
        "",
        "data:",
        "data: {}",
        "data:\n  sample: {start: 1370}",
        "data:\n  series:\n  sample:\n  filters:\n  fetch:",
        "estimation:\nreport:\nseed:\nversion:",
        "report:\n  languages:",
    ],
)
def test_a_block_may_be_left_out_or_empty(study, addition):
    loaded = study(f"models:\n  growth: growth.mod\n{addition}\n")
    assert (loaded.config.data.series, loaded.config.data.filters.smoothing) == ({}, 1600)
    assert (loaded.config.seed, loaded.config.report.languages) == (1404, ("en", "fa"))
    assert "solve/growth/paper" in Plan(loaded).jobs


def test_a_models_blocks_may_be_empty(study):
    loaded = study(BASE + "    scenarios:\n    claims:\n    labels:\n    estimation:\n")
    assert list(loaded.models["growth"].scenarios) == ["paper", "data"]


@pytest.mark.parametrize("models", ["", "models:"])
def test_a_study_needs_models_or_series_but_not_both(study, models):
    loaded = study(f"data:\n  series:\n    gdp:\n      sources:\n{models}")
    assert (loaded.models, loaded.config.data.series["gdp"].sources) == ({}, ())
    with pytest.raises(UserError, match="config.yaml: this study has no models and no series"):
        study(f"seed: 1\n{models}")


def test_a_sweep_takes_500_values(study):
    loaded = study(BASE + f"    sweeps: {{s: {{parameter: g_y, values: {list(range(500))}}}}}")
    assert len(loaded.models["growth"].scenarios) == 502


def schemas(base=Strict):
    return [each for child in base.__subclasses__() for each in (child, *schemas(child))]


def test_every_kind_of_mistake_in_every_key_has_plain_words():
    scalars = [None, True, -1, 0, 1.5, 10**30, "9" * 5000, float("nan"), "", "x y", b"\xff"]
    wrong = [*scalars, [], {}, [1] * 501, *([x] for x in scalars), *({"a": x} for x in scalars)]
    kinds = set()
    for schema in schemas():
        for key, value in product(schema.model_fields, wrong):
            try:
                schema.model_validate({key: value})
            except ValidationError as error:
                faults = error.errors()
                kinds |= {each["type"] for each in faults}
                for fault in (each for each in faults if each["type"] in EXPECTED):
                    assert not re.search("valid|Input|tuple|instance|pattern", in_plain_words([fault]))
                with pytest.raises(UserError):
                    validate(schema, {key: value}, [Layer(Path("--config"), {key: value})])
    assert len(kinds) > 20
    assert kinds - EXPECTED.keys() == {"value_error", "extra_forbidden"}
