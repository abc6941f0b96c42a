"""The arrays that describe one model and one data set to the compiled kernels. Indices are int64."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

# Where a variance grows by more than this after the first periods, a filter would lose its digits.
VAGUE = 1e6


class Status(IntEnum):
    """How an evaluation ended. UNDECIDED hands the draw to the slower, general solver."""

    OK = 0
    UNDECIDED = 1
    NO_STEADY_STATE = 2
    NO_UNIQUE_SOLUTION = 3
    BAD_CORRELATIONS = 4
    SINGULAR_FORECAST = 5


class Family(IntEnum):
    """Columns of the prior table: family, a, b, origin, width, log constant, lower, upper."""

    BETA = 0
    GAMMA = 1
    NORMAL = 2
    INV_GAMMA = 3
    INV_GAMMA2 = 4
    UNIFORM = 5
    WEIBULL = 6


class Instructions(NamedTuple):
    """A `solve.compile.tape.Tape`; `registers` has its full length, with the constants in place."""

    code: np.ndarray
    registers: np.ndarray
    outputs: np.ndarray


class Equations(NamedTuple):
    """From an estimated vector to the steady state and the Jacobian.

    `values` is [parameters | starting y | resting shocks | spare | spread]. Spread is a flat square matrix
    over the noises (shocks, then measurement errors): standard deviations on its diagonal, correlations
    below. Estimated parameter i goes to values[slots[i]].
    """

    values: np.ndarray
    slots: np.ndarray
    n_parameters: int
    n_variables: int
    n_declared: int
    n_shocks: int
    n_noises: int
    steady: Instructions
    dynamic: Instructions
    # The (row, column) of each entry of the Jacobian.
    dynamic_places: np.ndarray
    # Without steady_state_model, the static system is solved numerically. The starting y is the
    # steady state at the parameters `anchor`, which are NaN if none is known.
    numerical: bool
    anchor: np.ndarray
    static: Instructions
    static_places: np.ndarray
    # The `Scaling` of the equations and the variables there, by which the search judges what is small.
    weights: np.ndarray
    units: np.ndarray


class Core(NamedTuple):
    """The simultaneous part of the model, as `size` equations in `size` variables.

    Each row of `entries` is (entry of the Jacobian, equation, column). Columns below `size` are current
    variables; then come [lagged states | leads | shocks]. `kept` lists the variables that the filter needs,
    states first, and `leads` those that appear with a lead. Roots below `stable_limit` count as stable.
    """

    size: int
    n_states: int
    n_shocks: int
    entries: np.ndarray
    kept: np.ndarray
    leads: np.ndarray
    stable_limit: float


class Blocks(NamedTuple):
    """The sample, cut into blocks of `length` periods, and the variables tracked through a block.

    Tracked variables are the core's kept ones, then those that follow from them by substitution. Each row
    of `substitutions` is (tracked variable, entry of its own slope, entry of another slope, source, index),
    where source 0 is a lagged tracked variable, 1 a current one and 2 a shock. `carried` are the tracked
    variables that one block passes to the next. Each row of `cells` is (period in the block, tracked
    variable, noise that is its measurement error or -1), and `data` is [blocks, cells] with NaN gaps.
    """

    length: int
    # The empty periods before the data, in the first block.
    delay: int
    tracked: np.ndarray
    substitutions: np.ndarray
    carried: np.ndarray
    cells: np.ndarray
    data: np.ndarray
    # Cells of the flattened data before this one are the presample.
    first_counted: int
    in_logs: bool
    # Zero for a stationary start; otherwise the variance of every variable in the first period.
    initial_variance: float


class Ladders(NamedTuple):
    """The Markov chains of changing volatility, over the q shocks that they scale or shift.

    `levels` [regimes, ladders] gives each regime's level on each ladder, and `scaled` [ladders, q] is 1 where
    a ladder scales a shock. A row of `values` is a ladder's spread, rise, fall and leap, then its q means.
    Each row of `slots` is (estimated parameter, ladder, column of `values`). `noises` are the shocks' places
    among the noises.
    """

    levels: np.ndarray
    scaled: np.ndarray
    values: np.ndarray
    slots: np.ndarray
    noises: np.ndarray


class Runs(NamedTuple):
    """Runs of blocks that have the same gaps and need the same variables, from each of `firsts` to the next.

    The other arrays have a row a run, and are padded. `rows` are those of [M | N] transposed that it uses:
    the variables that enter, then each period's switching shocks. `columns` are its cells with data, the
    variables that leave, and one past all columns. `sizes` count the variables that enter and the columns
    but the last. `starts` say where each period's cells start among the columns, and where the last end.
    """

    firsts: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    sizes: np.ndarray
    starts: np.ndarray
    # The most figures in one period.
    most: int
