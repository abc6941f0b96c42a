"""A forecast at second order, when everyone knows the paths of some shocks: Dynare's `varexo_det`.

The news w_t stacks those shocks from period t on, and joins the states x. With every other shock at zero,

    y_t - ybar = g_x x + g_w w + (g_xx(x, x) + 2 g_xw(x, w) + g_ww(w, w) + g_ss) / 2.

Each second derivative solves the equation of `second_order`. News of next period is today's shock tomorrow,
so those in w follow one date after another. The path is not pruned.

Dynare 5.3 leaves terms out of g_xw and g_ww, so that its path is not accurate to second order.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.errors import UserError
from irandsge.solve.perturbation.second_order import SecondOrder

MOST_TERMS = 50_000_000


def announced_path(
    second: SecondOrder,
    state: np.ndarray,
    paths: Mapping[str, Sequence[float | None]],
    periods: int,
    *,
    as_dynare: bool = False,
) -> np.ndarray:
    """Return levels [period, variable], from the deviations of the states and of the shocks' `paths`."""
    first = second.first
    n, m, k = len(first.variables), len(state), len(paths)
    dates = max([1, *map(len, paths.values())])
    if (terms := n * (dates * k) ** 2) > MOST_TERMS:
        cause = f"at order 2 these announced paths need {terms:,} terms, and the limit is {MOST_TERMS:,}"
        raise UserError(cause, remedy="Shorten them, or use order=1 or perfect foresight.")
    known = np.zeros((periods + dates, k))
    for column, path in zip(known.T, paths.values(), strict=True):
        column[: len(path)] = [value or 0.0 for value in path]
    slopes, mixed, squares = _terms(second, [first.shocks.index(x) for x in paths], dates, as_dynare)
    levels, point = np.empty((periods, n)), np.append(state, np.zeros(len(first.shocks)))
    with np.errstate(all="ignore"):
        for period, row in enumerate(levels):
            news = known[period : period + dates].ravel()
            row[:] = second.slopes @ point + (second.at(point[:, None])[:, 0] + second.risk) / 2
            row += (slopes + point[:m] @ mixed + squares @ news / 2) @ news
            point[:m] = row[first.states]
    if not np.isfinite(levels).all():
        cause = "at order 2 the forecast explodes, since it strays too far from the steady state"
        raise UserError(cause, remedy="Use order=1 or perfect foresight.")
    return first.steady_state + levels


def _terms(
    second: SecondOrder, shocks: list[int], dates: int, as_dynare: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return g_w [n, r], g_xw [n, m, r] and g_ww [n, r, r]; r counts the `shocks` at each of the `dates`."""
    first, led, k = second.first, second.led, len(shocks)
    n, m, r = len(first.variables), len(first.states), dates * len(shocks)
    blocks = [slice(date * k, (date + 1) * k) for date in range(dates)]
    steps = list(zip(blocks, blocks[1:], strict=False))

    slopes, tomorrow = np.zeros((2, n, r))
    slopes[:, :k] = first.impact[:, shocks]
    for sooner, later in steps:
        tomorrow[:, later] = slopes[:, sooner]
        slopes[:, later] = second.anticipate @ slopes[led, sooner]

    # How the states and the news move the equations' arguments, and next period's states.
    by_states, h_x, h_w = second.arguments[:, :m], second.slopes[first.states, :m], slopes[first.states]
    by_news = np.vstack([0 * slopes, slopes, second.slopes[:, :m] @ h_w, np.zeros((len(first.shocks), r))])
    by_news[3 * n + np.array(shocks, dtype=int), np.arange(k)] = 1
    # That news moves next period's variables directly is what Dynare leaves out in places.
    partly = by_news.copy()
    by_news[2 * n : 3 * n] += tomorrow

    def from_forecasts(forms: np.ndarray) -> np.ndarray:
        return np.tensordot(second.anticipate, forms, 1)

    mixed = second.curvature(by_states, partly if as_dynare else by_news)
    mixed += from_forecasts(h_x.T @ second.forward @ h_w)
    for sooner, later in steps:
        mixed[:, :, later] += from_forecasts(h_x.T @ mixed[led, :, sooner])

    squares, across = second.curvature(by_news, by_news), np.zeros((len(led), r, r))
    across[:, :, k:] = h_w.T @ mixed[led, :, : r - k]
    back = across.transpose(0, 2, 1)
    if as_dynare:
        squares = np.where(_is_sooner(dates, k), second.curvature(partly, by_news), squares)
        # It also takes the two shocks of this term the other way round.
        swapped = back.reshape(len(led), dates, k, dates, k).transpose(0, 1, 4, 3, 2).reshape(back.shape)
        back = np.where(_is_sooner(dates, k), swapped, back)
    squares += from_forecasts(h_w.T @ second.forward @ h_w + across + back)
    for sooner, later in steps:
        squares[:, later, k:] += from_forecasts(squares[led, sooner, : r - k])
    return slopes, mixed, np.where(_is_sooner(dates, k).T, squares.transpose(0, 2, 1), squares)


def _is_sooner(dates: int, shocks: int) -> np.ndarray:
    """Return [r, r]: whether the row's news is of an earlier date than the column's."""
    date = np.repeat(np.arange(dates), shocks)
    return date[:, None] < date
