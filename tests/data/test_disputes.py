"""Where two sources disagree, a third decides."""

import numpy as np
import pytest

from tests.data.helpers import build, codes, file_source

QUARTERS = 100 * np.exp(np.cumsum(np.random.default_rng(7).normal(0.04, 0.01, 40)))
YEARS = QUARTERS.reshape(-1, 4).mean(axis=1)


def stepped(values, at, by=1.06):
    """With a false rise at one period, as a bad join leaves."""
    return values * np.where(np.arange(len(values)) >= at, by, 1)


def entry(root, *sources, measure="price", splice="growth"):
    listed = [file_source(root, name, start, values, **keys) for name, start, values, keys in sources]
    return {"measure": measure, "splice": splice, "sources": listed}


def quarters(name, values=QUARTERS, **keys):
    return name, "1380Q1", values, keys


def years(name, values=YEARS, **keys):
    return name, 1380, values, keys


def verdicts(series):
    return [code for code in codes(series.notices) if code != "source_passed_over"]


@pytest.mark.parametrize("quarter", range(4))
@pytest.mark.parametrize("referee", [years("c", 7 * YEARS), quarters("c", 7 * QUARTERS)])
def test_a_false_step_in_the_best_source_is_replaced(tmp_path, quarter, referee):
    wrong = stepped(QUARTERS, 16 + quarter)
    series = build(tmp_path, entry(tmp_path, quarters("a", wrong), quarters("b", 3 * QUARTERS[:30]), referee))
    # The latest figures keep their published level, and all growth is the true one.
    np.testing.assert_allclose(series.quarterly, 1.06 * QUARTERS)
    np.testing.assert_allclose(series.annual, 1.06 * YEARS)
    assert codes(series.notices) == ["source_overruled"]
    told = series.notices[-1]["args"]
    assert (told["periods"], told["replaced"]) == (f"1384Q{quarter + 1}", "1384Q1-1384Q4")
    assert "c.csv" in told["referee"]
    assert [k // 4 for k, point in series.quarters.items() if "b.csv" in point.sources[0]] == [1384] * 4
    assert series.overlaps[0]["largest_gap"] == pytest.approx(100 * np.log(1.06), abs=1e-3)


def test_the_best_source_stays_where_the_third_agrees_with_it(tmp_path):
    series = build(tmp_path, entry(tmp_path, quarters("a"), quarters("b", stepped(QUARTERS, 17)), years("c")))
    assert series.quarterly.tolist() == QUARTERS.tolist()
    assert verdicts(series) == ["source_upheld"]


def test_each_dispute_has_its_own_verdict(tmp_path):
    sources = quarters("a", stepped(QUARTERS, 9)), quarters("b", stepped(QUARTERS, 29)), years("c")
    series = build(tmp_path, entry(tmp_path, *sources))
    np.testing.assert_allclose(series.quarterly, 1.06 * QUARTERS)
    assert verdicts(series) == ["source_overruled", "source_upheld"]


def test_the_annual_figure_outweighs_a_copy_of_the_wrong_quarters(tmp_path):
    wrong = stepped(QUARTERS, 16)
    series = build(
        tmp_path, entry(tmp_path, quarters("a", wrong), quarters("copy", wrong), quarters("b"), years("c"))
    )
    np.testing.assert_allclose(series.quarterly, 1.06 * QUARTERS)


@pytest.mark.parametrize(
    "third",
    [
        years("c", stepped(YEARS, 4, 1.03)),
        years("c", YEARS[:4]),
        ("c", 2001, YEARS, {"year": "calendar"}),
    ],
    ids=["half-way", "too short", "calendar years"],
)
def test_a_third_source_that_cannot_tell_changes_nothing(tmp_path, third):
    wrong = stepped(QUARTERS, 16)
    series = build(tmp_path, entry(tmp_path, quarters("a", wrong), quarters("b"), third))
    assert series.quarterly.tolist() == wrong.tolist()
    assert "sources_disagree" in verdicts(series) and "source_overruled" not in verdicts(series)


def test_small_gaps_that_add_up_in_a_year_are_a_dispute(tmp_path):
    drifting = QUARTERS * 1.015 ** np.clip(np.arange(40) - 15, 0, 4)
    series = build(tmp_path, entry(tmp_path, quarters("a", drifting), years("c"), quarters("b")))
    np.testing.assert_allclose(series.quarterly, 1.015**4 * QUARTERS)
    assert verdicts(series) == ["source_overruled"]


@pytest.mark.parametrize("quarter", [17, 19])
@pytest.mark.parametrize(("measure", "splice"), [("price", "level"), ("price", "growth"), ("rate", "level")])
def test_one_mistyped_figure_is_replaced_and_no_other_moves(tmp_path, quarter, measure, splice):
    typed = np.where(np.arange(40) == quarter, 1.3 * QUARTERS, QUARTERS)
    sources = quarters("a", typed), quarters("b"), years("c")
    series = build(tmp_path, entry(tmp_path, *sources, measure=measure, splice=splice))
    np.testing.assert_allclose(series.quarterly, QUARTERS)
    np.testing.assert_allclose(series.annual, YEARS)


def test_years_are_settled_too(tmp_path):
    series = build(tmp_path, entry(tmp_path, years("a", stepped(YEARS, 4)), years("b"), years("c")))
    np.testing.assert_allclose(series.annual, 1.06 * YEARS)


@pytest.mark.parametrize("listed_first", [True, False])
def test_the_losers_months_go_from_that_year_and_its_others_fit_the_quarters(tmp_path, listed_first):
    months = ("a", "1380M01", np.repeat(stepped(QUARTERS, 16), 3), {})
    pair = [months, quarters("b", 1.06 * QUARTERS)][:: 1 if listed_first else -1]
    series = build(tmp_path, entry(tmp_path, *pair, years("c")))
    expected = {12 * 1380 + k: 1.06 * QUARTERS[k // 3] for k in range(120) if k // 12 != 4}
    assert {month: point.value for month, point in series.months.items()} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("code", "best", "measure", "length"),
    [
        ("source_kept_as_own", years("a", stepped(YEARS, 4)), "price", 10),
        ("source_kept_as_revised", years("a", stepped(YEARS, 4), optional=True), "flow", 8),
        ("source_kept_for_quarters", quarters("a", stepped(QUARTERS, 16), optional=True), "price", 10),
    ],
)
def test_some_sources_are_not_overruled_by_copies(tmp_path, code, best, measure, length):
    copies = (years(name, YEARS[:length], optional=True) for name in "bc")
    series = build(tmp_path, entry(tmp_path, best, *copies, measure=measure))
    np.testing.assert_allclose(series.annual, stepped(YEARS, 4))
    assert set(verdicts(series)) == {code}
