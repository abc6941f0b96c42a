import numpy as np
import pytest

from irandsge.errors import UserError
from tests.data.helpers import build, codes, file_source

# A flow for 1370Q1-1389Q4, which the sources below report in pieces and in different units.
QUARTERS = 100 * np.exp(np.cumsum(np.random.default_rng(3).normal(0.01, 0.05, 80)))
YEARS = QUARTERS.reshape(-1, 4).sum(axis=1)


def spliced(root, *sources, how="growth", measure="flow"):
    named = [file_source(root, "abcd"[k], *source) for k, source in enumerate(sources)]
    return build(root, {"measure": measure, "splice": how, "sources": named})


def spans(series):
    return [(each["start"], each["end"], each["source"][0]) for each in series.spans()]


def test_each_end_and_gap_meets_the_series_at_the_nearest_shared_period(tmp_path):
    series = spliced(tmp_path, (1371, [10, None, 30, 40]), (1370, [1, 2, 3, 3, 2, 3]))
    assert list(series.annual) == [5, 10, 15, 30, 40, 60]
    assert [source for *_, source in spans(series)] == list("babab")


def test_without_splice_only_the_best_source_counts(tmp_path):
    series = spliced(tmp_path, (1371, [10]), (1370, [1, 2, 3]), how=None)
    assert spans(series) == [("1371", "1371", "a")]
    assert "b.csv: x is not used for 1370-1372" in series.notices[0]["text"]


def test_base_years_and_units_cancel(tmp_path):
    series = spliced(tmp_path, ("1380Q2", QUARTERS[41:]), ("1370Q1", QUARTERS[:43] / 1000))
    np.testing.assert_allclose(series.quarterly, QUARTERS)
    np.testing.assert_allclose(series.annual, YEARS)


def test_annual_early_and_quarterly_later(tmp_path):
    series = spliced(tmp_path, ("1380Q1", QUARTERS[40:]), (1991, YEARS[:12] * 7))
    np.testing.assert_allclose(series.annual, YEARS)
    assert series.annual_only_years == list(range(1370, 1380))
    assert series.describe() == "b.csv: x, 1370-1379; a.csv: x, 1380Q1-1389Q4"


def test_worse_quarters_extend_better_years_but_do_not_overrule_them(tmp_path):
    series = spliced(tmp_path, (1370, YEARS[:12]), ("1380Q1", QUARTERS[40:] * 3))
    np.testing.assert_allclose(series.quarterly, QUARTERS[48:])
    assert "b.csv: x is not used for 1380Q1-1381Q4" in series.notices[0]["text"]
    np.testing.assert_allclose(series.annual, YEARS)


def test_an_annual_source_bridges_two_quarterly_ones_that_never_meet(tmp_path):
    series = spliced(tmp_path, ("1370Q1", QUARTERS[:20]), ("1380Q1", QUARTERS[40:60] * 50), (1370, YEARS / 9))
    np.testing.assert_allclose(series.annual, YEARS)
    np.testing.assert_allclose(series.quarterly.dropna(), np.r_[QUARTERS[:20], QUARTERS[40:60]])
    assert [source for *_, source in spans(series)] == list("acbcab")


def test_one_annual_source_gives_all_the_growth_across_a_gap(tmp_path):
    """The earlier quarters drift from the years, and a better annual source covers only half the gap."""
    drifting = QUARTERS[:20] * np.repeat([1, 1.1, 1.2, 1.3, 1.4], 4)
    half = YEARS[:8] * [1, 1, 1, 1, 1, 1, 2, 2]
    series = spliced(
        tmp_path, ("1380Q1", QUARTERS[40:]), ("1370Q1", drifting), (1370, half), (1370, YEARS / 9)
    )
    np.testing.assert_allclose(series.annual.loc[1374:], YEARS[4:])


def test_sources_that_never_meet_are_refused(tmp_path):
    with pytest.raises(UserError, match=r"no period is shared by \(a.csv: x, 1370\) and \(b.csv: x, 1371\)"):
        spliced(tmp_path, (1370, [1]), (1371, [2]))


def test_growth_rates_through_a_change_of_sign_are_refused(tmp_path):
    with pytest.raises(UserError, match="in 1370, where one source is 1 and b.csv: x is -2"):
        spliced(tmp_path, (1370, [1]), (1370, [-2, 3]))


@pytest.mark.parametrize(("second", "warnings"), [(0.51, []), (50, ["levels_differ"])])
def test_levels_are_joined_unscaled_with_a_warning_if_they_disagree(tmp_path, second, warnings):
    series = spliced(tmp_path, (1370, [0.5]), (1370, [second, 0.6]), how="level", measure="rate")
    assert list(series.annual) == [0.5, 0.6]
    assert codes(series.notices) == warnings
