"""The words of the closing summary, from files made up to have a known verdict."""

import pytest

import irandsge
from irandsge.analyses.changes.compute import COLUMNS, differences
from irandsge.base.files import write_csv, write_json
from irandsge.base.notices import notice
from irandsge.report.terminal import fit, grave_warnings, moves_in_words


def write_estimate(study, converged, notices=()):
    folder = study / "results/m/data/posterior"
    write_json(
        folder / "posterior.json",
        {"converged": converged, "chains": 4, "draws": 500, "notices": list(notices)},
    )
    write_csv(folder / "summary.csv", ["r_hat", "ess_bulk"], [[1.002, 1500.0], [1.004, 2500.0]])


def test_a_converged_estimate_still_shows_what_the_data_cannot_determine(tmp_path):
    lesser = notice("trend_removed", "A trend was removed.")
    write_estimate(tmp_path, True, [lesser, notice("not_identified", "No {parameters}.", parameters="rho")])
    lines = irandsge.summarise_study(tmp_path).splitlines()
    assert lines[:3] == [
        "m/data converged (largest R-hat 1.004, smallest effective sample 1,500).",
        "  ! No rho.",
        "",
    ]


def test_an_unconverged_estimate_says_so_and_what_to_do(tmp_path):
    write_estimate(tmp_path, False)
    text = irandsge.summarise_study(tmp_path)
    assert text.startswith("m/data has NOT converged") and "set `max_draws` to 2000" in text


def test_no_results_and_damaged_ones_are_one_error(tmp_path):
    with pytest.raises(irandsge.UserError, match="no results"):
        irandsge.summarise_study(tmp_path)
    write_estimate(tmp_path, True)
    (tmp_path / "results/m/data/posterior/posterior.json").write_text("{")
    with pytest.raises(irandsge.UserError, match="posterior.json: this result is damaged"):
        irandsge.summarise_study(tmp_path)


@pytest.mark.parametrize(
    ("ar", "bvar", "error", "words"),
    [
        (
            "-12",
            "-7",
            "0",
            "better than autoregressions (by 2.0 log points) and worse than a Minnesota VAR (by 3.0)",
        ),
        ("-10.5", "", "0.3", "fits about as well as autoregressions."),
        ("", "", "", "is -10.0; there is no benchmark"),
    ],
)
def test_fit_has_the_right_sign_and_respects_simulation_error(ar, bvar, error, words):
    values = {"model": "-10", "ar": ar, "bvar": bvar}
    assert words in fit(
        [{"name": x, "log_marginal": y, "simulation_error": error} for x, y in values.items()]
    )


def test_warnings_come_gravest_first_with_short_lists():
    notices = [
        notice("repeats_prior", "Prior: {parameters}.", parameters="a, b, c, d, e, f, g"),
        *(notice("not_identified", "No {parameters}.", parameters=name) for name in "xyx"),
    ]
    assert grave_warnings(notices) == ["No x. (1 more like it.)", "Prior: a, b, c, d and 3 more."]


def test_each_kind_of_change_is_a_sentence():
    def snapshot(series, ratio, mean, outcome):
        return [
            ["series", "", "", "gdp", series],
            *(["ratio", "m", scenario, "g_y", ratio] for scenario in ("data", "same")),
            ["posterior", "m", "data", "rho", [mean, 0.1]],
            ["claim", "m", "data", "3", outcome],
        ]

    rows = differences(
        snapshot({"1398": 1.0, "1399": 2.0}, 0.2, 0.9, "fails"),
        snapshot({"1398": 1.01, "1399": 2.5, "1400": 3.0}, 0.200001, 0.7, "holds"),
    )
    assert list(moves_in_words([dict(zip(COLUMNS, map(str, row), strict=True)) for row in rows])) == [
        "Claim 3 of m/data now holds; it failed before.",
        "The series gdp now has 3 values, 1398 to 1400; it had 2 values, 1398 to 1399.",
        "The series gdp was revised: 1399 rose from 2 to 2.5, and 1 other period moved less.",
        "The estimate of rho in m/data fell from 0.9 to 0.7.",
        "The calibrated g_y in m/data rose from 0.2 to 0.200001.",
    ]
