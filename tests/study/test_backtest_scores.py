"""Scores of densities against their definitions, and the coverage of intervals on SIMULATED errors."""

import numpy as np
import pytest
from scipy import integrate, signal, stats

from irandsge.analyses.backtest.scores import comparisons, contrast, crps, log_score


@pytest.mark.parametrize("outcome", [0.3, -9.0])
def test_the_scores_of_a_skewed_mixture_with_fat_tails_are_their_definitions(outcome):
    sds = np.exp(np.random.default_rng(0).standard_normal(200))
    normals = stats.norm(0.5 * sds, sds)
    grids = np.linspace(-150, outcome, 6000), np.linspace(outcome, 150, 6000)
    area = sum(
        integrate.simpson((normals.cdf(x[:, None]).mean(axis=1) - side) ** 2, x=x)
        for side, x in enumerate(grids)
    )
    assert crps(0.5 * sds, sds, outcome) == pytest.approx(area, rel=1e-4)
    assert log_score(0.5 * sds, sds, outcome) == pytest.approx(np.log(normals.pdf(outcome).mean()))


@pytest.mark.parametrize(("count", "horizon"), [(16, 4), (30, 1), (30, 4), (70, 4)])
@pytest.mark.parametrize(
    ("score", "power", "truth"), [("rmse", 2, 1.2), ("rmse", 2, 1), ("crps", 1, 0.8), ("log_score", 1, 0)]
)
def test_intervals_cover_although_forecasts_overlap(count, horizon, score, power, truth):
    shared, *own = signal.lfilter(
        np.ones(horizon), 1, np.random.default_rng(0).standard_normal((3, 1000, count + 3))
    )[..., 3:]
    first, second = (
        np.abs((truth or 1) * (shared + own[0] / 2)) ** power,
        np.abs(shared + own[1] / 2) ** power,
    )
    _, low, high = np.array([contrast(score, x, y, horizon) for x, y in zip(first, second, strict=True)]).T
    equally_good = truth in (0, 1)
    assert np.mean((low < truth) & (truth < high)) == pytest.approx(0.9, abs=0.035 if equally_good else 0.09)


def test_each_score_has_its_own_best_benchmark_and_few_forecasts_get_no_interval():
    case = {"actual": 0.0, "overlap": 4, "no_change": 0.5}
    for name, error, score, high in (("model", 1, -1, 1), ("ar", 2, -3, -0.5), ("bvar", 4, -2, 1)):
        case |= {
            name: error,
            f"{name}_log_score": score,
            f"{name}_crps": error,
            f"{name}_low": -1,
            f"{name}_high": high,
        }
    found = {(x.score, x.forecaster): x for x in comparisons([case] * 15, "model", [case] * 15)}
    best = {"rmse": "no_change", "crps": "ar", "log_score": "bvar", "coverage": "bvar"}
    assert dict(key for key, x in found.items() if x.best) == best
    assert found["rmse", "no_change"][2:6] == (15, 0.5, 0.25, 2)
    assert found["log_score", "bvar"][3:6] == (-2, 1, 1)
    assert np.isnan([x.low for x in found.values()]).all()
