"""Dynare's prior families, given by mean, standard deviation and the optional third and fourth fields.

Each is a standard density of z = (x - origin) / width:

    beta        z^(a-1) (1-z)^(b-1)       inv_gamma   z^-(2a+1) exp(-1/z^2)      normal   exp(-z^2/2)
    gamma       z^(a-1) exp(-z)           inv_gamma2  z^-(a+1) exp(-1/z)         uniform  1 on [0, 1]
    weibull     z^(a-1) exp(-z^a)

As in Dynare, bounds cut the density off and do not rescale it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from irandsge.base.names import BOUNDS, kind_of
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.kernels.layout_types import Family
from irandsge.modfile.model import EstimatedParameter, WrittenPrior
from irandsge.modfile.parse.source import error_at

# The probability that Dynare cuts from each tail, unless the option prior_trunc says otherwise.
DEFAULT_TRUNCATION = 1e-10
# The family of a parameter that the file leaves to maximum likelihood; its log density is zero.
NO_PRIOR = "none"

_Function = Callable[[Any, float, float], Any]
_LOG_KERNEL: dict[str, _Function] = {
    "beta": lambda z, a, b: (a - 1) * np.log(z) + (b - 1) * np.log1p(-z),
    "gamma": lambda z, a, b: (a - 1) * np.log(z) - z,
    "normal": lambda z, a, b: -(z**2) / 2,
    "inv_gamma": lambda z, a, b: -(2 * a + 1) * np.log(z) - 1 / z**2,
    "inv_gamma2": lambda z, a, b: -(a + 1) * np.log(z) - 1 / z,
    "uniform": lambda z, a, b: 0 * z,
    "weibull": lambda z, a, b: (a - 1) * np.log(z) - z**a,
    NO_PRIOR: lambda z, a, b: 0 * z,
}
_CDF: dict[str, _Function] = {
    "beta": lambda z, a, b: special.betainc(a, b, z),
    "gamma": lambda z, a, b: special.gammainc(a, z),
    "normal": lambda z, a, b: special.ndtr(z),
    "inv_gamma": lambda z, a, b: special.gammaincc(a, 1 / z**2),
    "inv_gamma2": lambda z, a, b: special.gammaincc(a, 1 / z),
    "uniform": lambda z, a, b: z,
    "weibull": lambda z, a, b: -np.expm1(-(z**a)),
}
_QUANTILE: dict[str, _Function] = {
    "beta": lambda q, a, b: special.betaincinv(a, b, q),
    "gamma": lambda q, a, b: special.gammaincinv(a, q),
    "normal": lambda q, a, b: special.ndtri(q),
    "inv_gamma": lambda q, a, b: special.gammainccinv(a, q) ** -0.5,
    "inv_gamma2": lambda q, a, b: 1 / special.gammainccinv(a, q),
    "uniform": lambda q, a, b: q,
    "weibull": lambda q, a, b: (-np.log1p(-q)) ** (1 / a),
}


@dataclass(frozen=True)
class Prior:
    """`mean` and `sd` are those of the uncut density; it is zero outside [lower, upper]."""

    family: str
    mean: float
    sd: float
    origin: float
    width: float
    log_constant: float = 0.0
    a: float = 0.0
    b: float = 0.0
    lower: float = -math.inf
    upper: float = math.inf

    def logpdf(self, x: Any) -> Any:
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            value = self.log_constant + _LOG_KERNEL[self.family](
                (x - self.origin) / self.width, self.a, self.b
            )
        return np.where((self.lower <= x) & (x <= self.upper) & np.isfinite(value), value, -np.inf)[()]

    def cdf(self, x: Any) -> Any:
        """The distribution function of the prior cut to its bounds."""
        low, high = self.tails
        return (self._uncut_cdf(np.clip(x, self.lower, self.upper)) - low) / (high - low)

    def ppf(self, q: Any) -> Any:
        """Quantiles of the prior cut to its bounds."""
        low, high = self.tails
        return np.clip(self.uncut_quantile(low + (high - low) * np.asarray(q)), self.lower, self.upper)

    @cached_property
    def tails(self) -> tuple[float, float]:
        """The uncut distribution function at the two bounds."""
        if self.family == NO_PRIOR:
            raise UserError(
                "estimated_params gives no priors, so there is no posterior to sample",
                remedy="Give each parameter a prior, or call maximise_likelihood in place of estimate.",
            )
        return float(self._uncut_cdf(self.lower)), float(self._uncut_cdf(self.upper))

    def uncut_quantile(self, q: Any) -> Any:
        with np.errstate(all="ignore"):
            return self.origin + self.width * _QUANTILE[self.family](np.asarray(q, float), self.a, self.b)

    def _uncut_cdf(self, x: Any) -> Any:
        with np.errstate(all="ignore"):
            return _CDF[self.family]((np.asarray(x, float) - self.origin) / self.width, self.a, self.b)


def _decreasing_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Bisection on a log scale; scipy.optimize would add half a second to the start of every chain."""
    for _ in range(70):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if function(middle) > 0 else (low, middle)
    return low


def _inverse_gamma(mean: float, sd: float, origin: float) -> Prior:
    if math.isinf(sd):
        a, width = 1.0, mean / math.sqrt(math.pi)
    else:
        # E z^2 = 1 / (a - 1) and E z = 1 / poch(a - 1/2, 1/2).
        ratio = 1 + (sd / mean) ** 2
        excess = _decreasing_root(lambda c: special.poch(c + 0.5, 0.5) ** 2 / c - ratio, 1e-30, 1e14)
        a, width = 1 + excess, mean * math.sqrt(ratio * excess)
    return Prior("inv_gamma", origin + mean, sd, origin, width, math.log(2 / width) - math.lgamma(a), a)


def _uniform(written: WrittenPrior) -> Prior:
    if written.p3 is not None and written.p4 is not None:
        if written.mean is not None or written.sd is not None:
            raise ValueError("has both limits and a mean or standard deviation; leave one pair empty")
        low, high = written.p3, written.p4
    elif written.mean is None or written.sd is None:
        raise ValueError(
            "needs a mean and a standard deviation, or two limits in the third and fourth fields"
        )
    else:
        low, high = written.mean - written.sd * math.sqrt(3), written.mean + written.sd * math.sqrt(3)
    if not 0 < high - low < math.inf:
        raise ValueError("needs finite limits, the lower one first")
    return Prior(
        "uniform", (low + high) / 2, (high - low) / math.sqrt(12), low, high - low, -math.log(high - low)
    )


def _uncut(written: WrittenPrior) -> Prior:
    family, mean, sd = written.family, written.mean, written.sd
    if family == "uniform":
        return _uniform(written)
    if mean is None or sd is None or not math.isfinite(mean) or not sd > 0:
        raise ValueError("needs a finite mean and a positive standard deviation")
    if math.isinf(sd) and not family.startswith("inv_gamma"):
        raise ValueError("needs a finite standard deviation")
    if family == "normal":
        return Prior(family, mean, sd, mean, sd, -math.log(sd * math.sqrt(2 * math.pi)))
    origin = written.p3 or 0.0
    if not mean > origin or math.isinf(origin):
        raise ValueError(f"needs a mean above its lower limit, {origin:g}")
    if family == "beta":
        width = (1.0 if written.p4 is None else written.p4) - origin
        if not mean < origin + width < math.inf:
            raise ValueError(f"needs a mean below its upper limit, {origin + width:g}")
        share, largest = (mean - origin) / width, math.sqrt((mean - origin) * (origin + width - mean))
        if sd >= largest:
            raise ValueError(f"needs a standard deviation below {largest:.6g} with this mean")
        a, b = (((largest / sd) ** 2 - 1) * part for part in (share, 1 - share))
        return Prior(family, mean, sd, origin, width, -special.betaln(a, b) - math.log(width), a, b)
    if family == "gamma":
        a, width = ((mean - origin) / sd) ** 2, sd**2 / (mean - origin)
        return Prior(family, mean, sd, origin, width, -math.lgamma(a) - math.log(width), a)
    if family == "weibull":
        target = math.log1p((sd / (mean - origin)) ** 2)
        a = _decreasing_root(
            lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - target, 1e-2, 1e7
        )
        width = (mean - origin) / math.gamma(1 + 1 / a)
        return Prior(family, mean, sd, origin, width, math.log(a / width), a)
    if not mean > 0:
        raise ValueError("needs a positive mean")
    if family == "inv_gamma":
        return _inverse_gamma(mean, sd, origin)
    a = 2 + (mean / sd) ** 2
    return Prior(
        family, origin + mean, sd, origin, mean * (a - 1), -math.lgamma(a) - math.log(mean * (a - 1)), a
    )


def make_prior(estimated: EstimatedParameter, truncation: float = DEFAULT_TRUNCATION) -> Prior:
    """The prior of one line of estimated_params, cut to its bounds and by `truncation` in each tail."""
    name = estimated.name
    natural = None if kind_of(name) == "parameter" else BOUNDS[kind_of(name)]
    lower, upper = natural or (-math.inf, math.inf)
    lower = lower if estimated.lower is None else max(lower, estimated.lower)
    upper = upper if estimated.upper is None else min(upper, estimated.upper)
    if estimated.prior is None:
        return Prior(NO_PRIOR, math.nan, math.nan, 0.0, 1.0, lower=lower, upper=upper)
    try:
        prior = _uncut(estimated.prior)
    except ValueError as error:
        cause = f"the {estimated.prior.family} prior of '{name}' {error}"
        raise error_at(estimated.place, cause, "Correct this line of estimated_params.") from None
    low, high = prior.uncut_quantile([truncation, 1 - truncation])
    prior = replace(prior, lower=max(lower, float(low)), upper=min(upper, float(high)))
    if not (prior.lower < prior.upper and prior.tails[0] < prior.tails[1]):
        cause = f"the prior of '{name}' has no weight between its bounds, {lower:g} and {upper:g}"
        raise error_at(estimated.place, cause, "Widen the bounds or move the prior.")
    return prior


def initial_value(estimated: EstimatedParameter, calibrated: float) -> float:
    """Dynare's starting value: the line's own, else the prior mean as written there, else the file's."""
    if estimated.initial is not None:
        return estimated.initial
    if estimated.prior is None:
        return calibrated
    return make_prior(estimated).mean if estimated.prior.mean is None else estimated.prior.mean


def prior_notices(estimated: Sequence[EstimatedParameter]) -> list[Notice]:
    """The third and fourth fields, where Dynare 5.3 does something that its user may not expect."""
    found = []
    for each in estimated:
        if each.prior is None:
            continue
        family, p3, p4 = each.prior.family, each.prior.p3, each.prior.p4
        if p3 and family.startswith("inv_gamma"):
            text = "As in Dynare 5.3, the third field also moves the prior mean of {name}, by {shift}."
            found.append(notice("prior_shifted", text, name=each.name, shift=f"{p3:g}"))
        if p3 and family == "weibull":
            text = "The Weibull prior of {name} starts at {shift}, a shift that Dynare 5.3's density omits."
            found.append(notice("prior_weibull_shift", text, name=each.name, shift=f"{p3:g}"))
        unused = [p4] if family != "normal" else [p3, p4]
        if family not in ("beta", "uniform") and any(x is not None and math.isfinite(x) for x in unused):
            text = "As in Dynare 5.3, the limit after the prior of {name} is unused; bounds go before it."
            found.append(notice("prior_limit_unused", text, name=each.name))
    return found


def prior_table(priors: Sequence[Prior]) -> np.ndarray:
    """The priors as the compiled kernel reads them: one row each."""
    rows = [
        (Family["UNIFORM" if p.family == NO_PRIOR else p.family.upper()], p.a, p.b, p.origin, p.width)
        + (p.log_constant, p.lower, p.upper)
        for p in priors
    ]
    return np.array(rows, dtype=np.float64).reshape(-1, 8)
