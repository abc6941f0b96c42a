"""What a model file says, as it stands at a computing command."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from irandsge.base.notices import Notice
from irandsge.modfile.expression import Expression
from irandsge.modfile.prior_function import PriorFunction
from irandsge.modfile.steady_function import SteadyFunction
from irandsge.modfile.volatility import Ladder

# The names of a Ramsey planner's Lagrange multipliers.
MULTIPLIER = re.compile(r"MULT_\d+")
# Commands that read the solution or the estimates before them, and change nothing.
FOLLOW_UPS = ("forecast", "conditional_forecast", "evaluate_planner_objective")
# Commands that study the observables at one point of the parameters.
AT_A_POINT = ("shock_decomposition", "calib_smoother", "identification")
# The parameter_set of a shock_decomposition that names none, after an estimation.
THE_ESTIMATE = "estimate"


@dataclass(frozen=True)
class Place:
    """A line of the file as the user wrote it, before macro expansion."""

    file: str
    line: int


@dataclass(frozen=True)
class Declaration:
    name: str
    long_name: str
    tex: str
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Equation:
    left: Expression
    right: Expression
    name: str
    place: Place
    tags: dict[str, str] = field(default_factory=dict)

    def regime(self, tag: str) -> set[str]:
        """The constraints that its tag `bind` or `relax` lists."""
        return set(self.tags.get(tag, "").replace(",", " ").split())


@dataclass(frozen=True)
class Assignment:
    name: str
    value: Expression
    place: Place


@dataclass(frozen=True)
class WrittenPrior:
    """Dynare's prior: `family` is its name without `_pdf`; `p3` and `p4` are the third and fourth fields."""

    family: str
    mean: float | None
    sd: float | None
    p3: float | None = None
    p4: float | None = None


@dataclass(frozen=True)
class EstimatedParameter:
    """`name` is `alpha`, `stderr e` or `corr e1, e2`; an observed variable means its measurement error."""

    name: str
    prior: WrittenPrior | None
    place: Place
    initial: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Restriction:
    """A range that the response of `variable` to the shock `other` must meet in one of these periods.

    If `other` is a variable, it is for their correlation, and the periods are leads of `other`.
    """

    variable: str
    other: str
    first: int
    last: int
    lower: float
    upper: float


@dataclass(frozen=True)
class DatedShock:
    shock: str
    first: int
    last: int
    value: float

    @property
    def by_period(self) -> dict[int, float]:
        return dict.fromkeys(range(self.first, self.last + 1), self.value)


@dataclass(frozen=True)
class Search:
    """How an estimation comes by its point."""

    # False under mode_compute=0.
    climbs: bool = True
    mode_file: str = ""
    # load_mh_file: there is a posterior, even under mh_replic=0.
    reuses_draws: bool = False
    # mh_posterior_mode_estimation: the draws look for the mode, and leave the parameters where they began.
    by_draws: bool = False


@dataclass(frozen=True)
class Command:
    """A computing command, such as `stoch_simul` or `perfect_foresight`, with the options that count."""

    name: str
    options: dict[str, float | str | bool]
    variables: tuple[str, ...]
    place: Place
    # Of conditional_variance_decomposition.
    horizons: tuple[int, ...] = ()
    # Of osr: the parameters with their bounds, and the weights of `x` or `x, y`.
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)
    # Of conditional_forecast: values by variable and period, and a shock for each variable.
    # Of occbin_solver, `paths` has the surprises by shock and period.
    paths: dict[str, dict[int, float]] = field(default_factory=dict)
    controls: tuple[str, ...] = ()
    # Of stoch_simul, when every command is run: the periods to simulate, and those that moments leave out.
    simulation: tuple[int, int] | None = None
    # Of a command that reads data: whether the file has saved the last simulation as its datafile.
    reads_simulation: bool = False
    # Called as a MATLAB function, which reports a failure and lets the file go on.
    is_called: bool = False
    # Of estimation, when every command is run.
    search: Search = Search()

    @property
    def draws(self) -> bool:
        """Whether an estimation asks for Metropolis draws."""
        return self.options.get("mh_replic") != 0 or self.search.reuses_draws

    @property
    def stays(self) -> bool:
        """Whether an estimation neither searches nor draws. Without a mode, Dynare never draws."""
        search = self.search
        return not (search.climbs or search.by_draws or (search.mode_file and self.draws))


@dataclass(frozen=True)
class Planner:
    """Sets the policy that the equations leave open: with commitment (Ramsey), or under `discretion`."""

    objective: Expression
    discount: float
    instruments: tuple[str, ...]
    discretion: bool
    place: Place


@dataclass(frozen=True)
class Constraint:
    """OccBin: it starts to bind where `bind` holds, and stops where `relax` does, or else `bind` does not."""

    name: str
    bind: Expression
    relax: Expression | None


@dataclass(frozen=True)
class Skipped:
    place: Place
    text: str
    reason: str


@dataclass(frozen=True)
class Model:
    """Timing is end-of-period throughout: `predetermined_variables` are already shifted."""

    path: Path
    variables: dict[str, Declaration]
    shocks: dict[str, Declaration]
    parameters: dict[str, Declaration]
    equations: tuple[Equation, ...]
    # Parameters that are never set, or only in `steady_state_model`, are absent.
    parameter_values: dict[str, float] = field(default_factory=dict)
    # `#` variables in order of definition; equations refer to them by name.
    local_variables: dict[str, Expression] = field(default_factory=dict)
    linear: bool = False
    steady_state_model: tuple[Assignment, ...] = ()
    initval: dict[str, float] = field(default_factory=dict)
    endval: dict[str, float] = field(default_factory=dict)
    # Keyed like estimated parameters: `stderr e`, `corr e1, e2`, and `stderr y` for a measurement error.
    shock_values: dict[str, float] = field(default_factory=dict)
    dated_shocks: tuple[DatedShock, ...] = ()
    estimated: tuple[EstimatedParameter, ...] = ()
    observables: tuple[str, ...] = ()
    command: Command | None = None
    skipped: tuple[Skipped, ...] = ()
    # The file itself and everything it includes.
    sources: tuple[Path, ...] = ()
    # Perfect foresight: `steady` after a block replaces its endogenous values by the steady state at its
    # exogenous ones. `endval` holds only what that block names; the rest keep their initial values.
    steady_after_initval: bool = False
    steady_after_endval: bool = False
    # Perfect foresight: values at (name, period <= 0). If there are any, all others start at zero.
    histval: dict[tuple[str, int], float] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    # With a planner there are fewer equations than variables, until `solve.policy.planner` adds its own.
    planner: Planner | None = None
    # After steady(nocheck), steady_state_model need not solve the equations. Estimation always checks.
    nocheck: bool = False
    # It runs before steady_state_model, which then starts with `x = x` for each name that it sets.
    steady_function: SteadyFunction | None = None
    # OccBin. `equations` hold while nothing binds; each of these replaces the one of its name in some regime.
    constraints: tuple[Constraint, ...] = ()
    binding_equations: tuple[Equation, ...] = ()
    # Tagged [static]: in the steady state they stand, in order, for the equations tagged [dynamic].
    static_equations: tuple[Equation, ...] = ()
    # By observable, what its data gain each period on top of the variable.
    observation_trends: dict[str, float] = field(default_factory=dict)
    # The same, for slopes that move with the estimated parameters.
    moving_trends: dict[str, Expression] = field(default_factory=dict)
    # The last of `shocks`, from varexo_det: they have no variance, and `forecast` announces their paths.
    deterministic: tuple[str, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    prior_function: PriorFunction | None = None
    # Only the likelihood reads these. Their parameters are among the others.
    volatility: tuple[Ladder, ...] = ()

    def __post_init__(self) -> None:
        # Dropping steady_state_model drops the code that goes with it.
        if not self.steady_state_model:
            object.__setattr__(self, "steady_function", None)

    @property
    def lacks_priors(self) -> bool:
        """Whether it is to be estimated by maximum likelihood."""
        return bool(self.estimated) and not any(each.prior for each in self.estimated)
