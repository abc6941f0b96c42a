"""A VAR with stochastic volatility in the mean and Student errors, averaged over a grid of priors.

Each series x is less its pilot AR(1)'s mean and over its standard deviation, and u is that AR(1)'s
innovation. The system is triangular, so each equation is a regression of its own:

    u_it = b' (1, x_{t-1}, ..., x_{t-p}, u_{1t}, ..., u_{i-1,t}) + k s_it + s_it e_it

Here e is Student, and log s^2 is an AR(1). A particle filter runs over s and the Student scales, and
each particle holds the normal posterior of (b, k) (Chen and Liu 2000).

An annual figure, or one after a gap, enters as the weighted sum of its periods' equations (Chow and Lin
1971). An unknown regressor is replaced by the pilot's expectation of it, given the figures so far. Each
figure thus has a proper density given the earlier ones, and their product is the marginal likelihood.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg
from scipy.special import logsumexp, softmax

from irandsge.estimate.benchmarks.latent import Pilot, fit_pilot
from irandsge.estimate.benchmarks.panel import Estimate, Panel, Predictive
from irandsge.estimate.benchmarks.particles import Particles, Regression, Volatility, advance
from irandsge.estimate.sample.weights import resample

# Fewer lags are taken if the sample is short, or if an equation would have more lagged regressors than this.
LAGS, _PERIODS_A_LAG, _MOST_LAGGED = 4, 15, 32
_TRIAL_PARTICLES, _PARTICLES, _RUNS = 24, 128, 12
# An equation gets more rounds of runs until its log marginal likelihood has this error.
_WANTED_ERROR, _MOST_ROUNDS = 0.25, 8
_DRAWS, _ROOM = 1000, 2**21
_NEGLIGIBLE = 1e-9


class Prior(NamedTuple):
    """Lag l has the standard deviation `tightness` / l, and `cross` times that if it is another series'.

    `others` is that of the constant, of the earlier equations' innovations and of k.
    """

    tightness: float
    cross: float
    others: float
    volatility: Volatility


GRID = tuple(
    Prior(tightness, cross, others, Volatility(step, degrees))
    for (tightness, cross), others, step, degrees in product(
        ((0.05, 1.0), (0.2, 0.1), (0.2, 0.5)), (0.1, 0.5), (0.05, 0.25, 0.5, 0.9), (4.0, 30.0)
    )
)


class Whitened:
    """One series' figures as `values`, which are independent and standard normal under its pilot.

    They are `weights` [figures, periods] times the innovations, and the path is `impulses` times those.
    `rows` count from the start of `span`.
    """

    def __init__(self, panel: Panel, pilot: Pilot, span: range) -> None:
        rows, columns = np.nonzero(np.isfinite(panel.data))
        loadings = panel.loadings(rows, columns, span)
        self.rows, self.pilot = rows - span.start, pilot
        self.impulses = np.tril(linalg.toeplitz(pilot.persistence ** np.arange(len(span))))
        self.impulses[:, 0] /= math.sqrt(1 - pilot.persistence**2)
        on_innovations = loadings @ self.impulses
        root = np.linalg.cholesky(on_innovations @ on_innovations.T)
        gaps = (panel.data[rows, columns] - pilot.mean * loadings.sum(axis=1)) / pilot.sd
        self.weights = linalg.solve_triangular(root, on_innovations, lower=True)
        self.values = linalg.solve_triangular(root, gaps, lower=True)
        self.log_jacobians = -np.log(pilot.sd * root.diagonal())


class System:
    """A panel as one regression for each of `pilots`, in their order.

    `paths` [lags + periods, series] are the expected x given all the figures, after `lags` rows of zeros.
    """

    def __init__(self, panel: Panel, pilots: dict[str, Pilot], lags: int, span: range) -> None:
        self.lags, self.persistence = lags, np.array([pilot.persistence for pilot in pilots.values()])
        self.series = [Whitened(panel.only([name]), pilot, span) for name, pilot in pilots.items()]
        self.paths = np.zeros((lags + len(span), len(pilots)))
        gains = [each.weights @ each.impulses.T for each in self.series]
        designs: list[list[np.ndarray]] = [[] for _ in pilots]
        for _, place in sorted((row, place) for place, x in enumerate(self.series) for row in x.rows):
            own, figure = self.series[place], len(designs[place])
            periods = np.flatnonzero(np.abs(own.weights[figure]) > _NEGLIGIBLE)
            designs[place].append(own.weights[figure, periods] @ self.regressors(place, periods))
            self.paths[lags:, place] += gains[place][figure] * own.values[figure]
        self.regressions = [
            Regression(own.values, np.array(design), np.diff(own.rows, prepend=own.rows[0] - 1.0))
            for own, design in zip(self.series, designs, strict=True)
        ]

    def regressors(self, place: int, periods: np.ndarray) -> np.ndarray:
        """Return [periods, regressors] of an equation: a one, each lag of each series, the innovations."""
        past = self.paths[periods[:, None] + np.arange(self.lags)[::-1]]
        innovations = self.paths[periods + self.lags] - self.persistence * past[:, 0]
        return np.hstack([np.ones((len(periods), 1)), past.reshape(len(periods), -1), innovations[:, :place]])

    def spreads(self, place: int, prior: Prior) -> np.ndarray:
        """Return the prior standard deviations of an equation's coefficients, with k last."""
        # A persistent series is large beside its innovation, so the others' equations take less of it.
        by_series = prior.cross * np.sqrt(1 - self.persistence**2)
        by_series[place] = 1
        of_lags = np.outer(prior.tightness / np.arange(1, self.lags + 1), by_series)
        return np.concatenate([[prior.others], of_lags.ravel(), np.full(place + 1, prior.others)])


class Run(NamedTuple):
    """One filter of one equation. The mean of exp(`log_weight`) over runs is the marginal likelihood."""

    prior: Prior
    particles: Particles
    log_weight: float


@dataclass(frozen=True, eq=False)
class FittedSvVar:
    """Each equation's filters, and the last row that they have seen. With `yearly` a row is a year."""

    pilots: dict[str, Pilot]
    yearly: bool
    lags: int
    runs: Sequence[Sequence[Run]]
    last_rows: Sequence[int]
    estimate: Estimate

    @property
    def series(self) -> tuple[str, ...]:
        return tuple(self.pilots)

    def facts(self) -> dict[str, Any]:
        """Return the posterior means of the grid's settings; the tightness is the mean over equations."""
        equations = []
        for runs in self.runs:
            settings = [(*run.prior[:-1], *run.prior.volatility[:2]) for run in runs]
            means = softmax([run.log_weight for run in runs]) @ np.array(settings)
            names = (*Prior._fields[:-1], *Volatility._fields[:2])
            equations.append(dict(zip(names, means.tolist(), strict=True)))
        about = {"series": list(self.series), "yearly": self.yearly, "lags": self.lags, "decay": 1.0}
        about |= {"tightness": float(np.mean([x["tightness"] for x in equations])), "equations": equations}
        return about | {"log_marginal": self.estimate.value, "simulation_error": self.estimate.error}

    def forecast(
        self, panel: Panel, rows: np.ndarray, columns: np.ndarray, rng: np.random.Generator
    ) -> Predictive:
        """Take the filters on through the figures that `panel` has gained, and forecast from their draws."""
        if self.yearly:
            years = panel.yearly_rows()
            if not years or ((rows - years.start) % years.step).any():
                # A series has gained quarterly figures since the fit.
                return _fit(panel, False, rng, 1).forecast(panel, rows, columns, rng)
            panel, rows = panel.on_rows(years), (rows - years.start) // years.step
        span = panel.span_with(rows, columns)
        system, draws = System(panel, self.pilots, self.lags, span), []
        for place, (runs, own) in enumerate(zip(self.runs, system.series, strict=True)):
            new = Regression(
                *(x[own.rows + span.start > self.last_rows[place]] for x in system.regressions[place])
            )
            draws.append(_draw_equation(runs, new, len(span) - 1 - own.rows[-1], rng))
        reach = max(len(panel.columns[column].weights) for column in columns) - 1
        first = min(rows.min() - reach - span.start, *(own.rows[-1] + 1 for own in system.series))
        # The panel's loadings take the series by name.
        order = [panel.series.index(name) for name in self.series]
        loadings = panel.loadings(rows, columns, span[first:]).toarray()
        loadings = loadings.reshape(len(rows), -1, len(order))[..., order]
        means, _, sds = np.array(list(self.pilots.values())).T
        slopes, parts = (loadings * sds).reshape(len(rows), -1), []
        # A draw's path takes room as the square of its length.
        batch = max(1, _ROOM // slopes.shape[1] ** 2)
        for start in range(0, _DRAWS, batch):
            paths = _simulate(
                system, [Draws(*(x[start : start + batch] for x in own)) for own in draws], first, rng
            )
            cells = slopes @ paths.reshape(len(paths), slopes.shape[1], -1)
            parts.append((cells[..., 0] + loadings.sum(axis=1) @ means, cells[..., 1:] @ cells[..., 1:].mT))
        return Predictive(*map(np.concatenate, zip(*parts, strict=True)))


class Draws(NamedTuple):
    """Draws of an equation: b and k, then s and the error's scale, in its last period and those after."""

    coefficients: np.ndarray
    volatilities: np.ndarray
    scales: np.ndarray


def _draw_equation(runs: Sequence[Run], new: Regression, periods: int, rng: np.random.Generator) -> Draws:
    """Take the runs through the `new` figures, and draw from them all, `periods` ahead."""
    later = [advance(run.particles, new, run.prior.volatility, rng) for run in runs]
    logs = np.array([run.log_weight + more.sum() for run, (_, more) in zip(runs, later, strict=True)])
    counts, parts = np.bincount(resample(logs, _DRAWS, rng), minlength=len(runs)), []
    for run, (particles, _), count in zip(runs, later, counts, strict=True):
        chosen = resample(np.zeros(len(particles.means)), count, rng)
        means, covariances, last = (x[chosen] for x in particles)
        noise = np.linalg.cholesky(covariances) @ rng.standard_normal((*means.shape, 1))
        volatilities, tails = run.prior.volatility.draw(np.ones(periods + 1), count, rng)
        volatilities[0] = last
        for step in range(periods):
            volatilities[step + 1] *= volatilities[step] ** run.prior.volatility.persistence
        parts.append((means + noise[..., 0], volatilities.T, (volatilities * np.sqrt(tails)).T))
    shuffled = rng.permutation(_DRAWS)
    return Draws(*(np.concatenate(part)[shuffled] for part in zip(*parts, strict=True)))


def _simulate(system: System, draws: Sequence[Draws], first: int, rng: np.random.Generator) -> np.ndarray:
    """Return x from the period `first` on as [draw, period, series, 1 + errors]: its mean, then its slopes.

    The errors are standard normal, one for each period after a series' last figure. What the figures leave
    unknown before that is drawn.
    """
    lags, size, periods = system.lags, len(draws), len(system.paths) - system.lags
    count = len(draws[0].coefficients)
    ends = [own.rows[-1] for own in system.series]
    unknown = [(period, x) for period in range(first, periods) for x in range(size) if period > ends[x]]
    paths = np.zeros((count, lags + periods - first, size, 1 + len(unknown)))
    paths[..., 0] = system.paths[first:]
    for place, (own, (coefficients, volatilities, _)) in enumerate(zip(system.series, draws, strict=True)):
        impulses = np.pad(own.impulses, ((lags, 0), (0, 0)))[first:]
        open_ = (impulses - impulses @ own.weights.T @ own.weights)[:, : ends[place] + 1]
        if len(free := np.flatnonzero(np.abs(open_).max(axis=0) > _NEGLIGIBLE)):
            errors = coefficients[:, -1:] + rng.standard_normal((count, len(free)))
            innovations = (
                coefficients[:, :-1] @ system.regressors(place, free).T + volatilities[:, :1] * errors
            )
            paths[:, :, place, 0] += innovations @ open_[:, free].T
    for error, (period, place) in enumerate(unknown, 1):
        (coefficients, volatilities, scales), row = draws[place], lags + period - first
        # On each series from the longest lag to this period.
        slopes = np.zeros((count, lags + 1, size))
        slopes[:, :lags] = coefficients[:, 1 : 1 + lags * size].reshape(count, lags, size)[:, ::-1]
        slopes[:, lags, :place] = coefficients[:, 1 + lags * size : -1]
        slopes[:, lags - 1] += system.persistence * (np.eye(size)[place] - slopes[:, lags])
        window = paths[:, row - lags : row + 1].reshape(count, (lags + 1) * size, -1)
        own_path = paths[:, row, place]
        own_path[:] = (slopes.reshape(count, 1, -1) @ window)[:, 0]
        own_path[:, 0] += coefficients[:, 0] + coefficients[:, -1] * volatilities[:, period - ends[place]]
        own_path[:, error] = scales[:, period - ends[place]]
    return paths[:, lags:]


def fit_sv_var(panel: Panel, seed: int, precise: bool, grid: Sequence[Prior] = GRID) -> FittedSvVar:
    """Filter the panel under each prior. Its period is the year if all its figures are annual."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, 5)))
    years = panel.yearly_rows()
    return _fit(
        panel.on_rows(years) if years else panel, bool(years), rng, _MOST_ROUNDS if precise else 1, grid
    )


def _fit(
    panel: Panel, yearly: bool, rng: np.random.Generator, rounds: int, grid: Sequence[Prior] = GRID
) -> FittedSvVar:
    span, pilots = panel.span, _ordered_pilots(panel)
    lags = max(1, min(LAGS, len(span) // _PERIODS_A_LAG, _MOST_LAGGED // len(pilots)))
    system, equations, value, variance = System(panel, pilots, lags, span), [], 0.0, 0.0
    for place, own in enumerate(system.series):
        scored = own.rows + span.start >= panel.presample
        logs: list[float] = []
        for runs in islice(_rounds(system, place, scored, grid, rng), rounds):
            logs += [run.log_weight for run in runs]
            if (own_variance := len(logs) * softmax(logs).var(ddof=1)) <= _WANTED_ERROR**2:
                break
        value += logsumexp(logs) - math.log(len(logs)) + own.log_jacobians[scored].sum()
        variance += own_variance
        equations.append(runs)
    last_rows = [own.rows[-1] + span.start for own in system.series]
    return FittedSvVar(
        pilots, yearly, lags, equations, last_rows, Estimate(float(value), math.sqrt(variance))
    )


def _ordered_pilots(panel: Panel) -> dict[str, Pilot]:
    """Return each series' pilot, in the order of the equations.

    An equation sees the same period of those before it. So series that end in an aggregate come last, and
    before them those that end early. Among equals the least persistent lead, as market prices do.
    """
    pilots = {name: fit_pilot(panel.only([name])) for name in panel.series}

    def rank(name: str) -> tuple[bool, int, float]:
        row, column = panel.latest(name)
        return len(panel.columns[column].weights) > 1, -row, pilots[name].persistence

    return {name: pilots[name] for name in sorted(pilots, key=rank)}


def _rounds(
    system: System, place: int, scored: np.ndarray, grid: Sequence[Prior], rng: np.random.Generator
) -> Iterator[list[Run]]:
    """Yield rounds of filters of an equation. The priors of each are an importance sample of the grid.

    A small filter under each prior says where they are best spent. Its noise is tempered, and biases nothing.
    """

    def run(prior: Prior, size: int, log_share: float = 0.0) -> Run:
        start = Particles.from_prior(system.spreads(place, prior), prior.volatility, size, rng)
        particles, logs = advance(start, system.regressions[place], prior.volatility, rng)
        return Run(prior, particles, float(logs[scored].sum() - log_share))

    trials = np.array([run(prior, _TRIAL_PARTICLES).log_weight for prior in grid]) / 2
    log_shares = trials - logsumexp(trials) + math.log(len(grid))
    while True:
        yield [run(grid[x], _PARTICLES, log_shares[x]) for x in resample(trials, _RUNS, rng)]
