"""The stable solution of the linear model, by structure-preserving doubling.

With states s, variables f that appear with a lead, and shocks e, one sparse elimination gives

    s_t = E s_{t-1} + Y f_{t+1} + ...,     f_t = X s_{t-1} + F f_{t+1} + ...

Each doubling step turns this relation across m periods into the same one across 2m. X tends to the decision
rule of f. E and F both vanish exactly when the solution is stable and unique: the Blanchard-Kahn test.
"""

import math

import numpy as np

from irandsge.estimate.kernels.dense import (
    copy_block,
    dot,
    largest_entry,
    matrix,
    multiply,
    multiply_add,
    padded,
    put_row,
    solve_in_place,
    transposed,
)
from irandsge.estimate.kernels.jit import kernel
from irandsge.estimate.kernels.layout_types import Core, Status

_DOUBLINGS = 29
# Largest relative gap between the rule that was found and the rule that it implies.
_ACCEPTED_GAP = 1e-11


@kernel
def _reduced_form(
    core: Core, slopes: np.ndarray, guess: np.ndarray, shifted: bool
) -> tuple[bool, np.ndarray]:
    """Each variable in terms of [s_{t-1} | f_{t+1} - guess s_t | e_t], from column padded(size) on."""
    n, ns, nf = core.size, core.n_states, len(core.leads)
    first = padded(n)
    work = matrix(n, first + ns + nf + core.n_shocks)
    scales = np.zeros(n)
    for i in range(len(core.entries)):
        row = core.entries[i, 1]
        scales[row] = max(scales[row], abs(slopes[core.entries[i, 0]]))
    for i in range(len(core.entries)):
        row, column = core.entries[i, 1], core.entries[i, 2]
        slope = slopes[core.entries[i, 0]] / scales[row]
        if column < n:
            work[row, column] += slope
            continue
        work[row, first + column - n] = -slope
        if shifted and ns <= column - n < ns + nf:
            for state in range(ns):
                work[row, core.kept[state]] += slope * guess[column - n - ns, state]
    return solve_in_place(work, n), work


@kernel
def _double(states: np.ndarray, leads: np.ndarray, x: np.ndarray, limit: float) -> int:
    """From states = [E | Y] and leads = [X | F], iterate until `x` is the limit of X, or E or F explodes."""
    ns, nf = len(states), len(leads)
    e, y, f = matrix(ns, ns), matrix(ns, nf), matrix(nf, nf)
    copy_block(e, states[:, :ns])
    copy_block(y, states[:, ns:])
    copy_block(x, leads[:, :ns])
    copy_block(f, leads[:, ns:])
    next_e, inner_e, inner_y, next_f = matrix(ns, ns), matrix(ns, ns), matrix(ns, nf), matrix(nf, nf)
    minus_x, identity = matrix(nf, ns), matrix(nf, nf)
    for i in range(nf):
        identity[i, i] = 1.0
    system = matrix(nf, 2 * padded(nf) + padded(ns))
    u, v = system[:nf, padded(nf) : padded(nf) + padded(ns)], system[:nf, padded(nf) + padded(ns) :]
    for _ in range(_DOUBLINGS):
        backward, forward = largest_entry(e[:ns]), largest_entry(f[:nf])
        converged = backward * forward < 1e-16
        backward, forward = backward / limit, forward * limit
        if converged and max(backward, forward) < 1e-2:
            return Status.OK.value
        if max(backward, forward) > 1e30:
            one_sided = min(backward, forward) < 1e-2
            return Status.NO_UNIQUE_SOLUTION.value if one_sided else Status.UNDECIDED.value
        limit *= limit
        # [U | V] = (I - X Y)^-1 [X E | F]
        for i in range(nf):
            put_row(minus_x, i, -1.0, x, i, 0)
        multiply_add(system, identity, minus_x[:nf, :ns], y[:ns, : padded(nf)])
        multiply(u, x[:nf, :ns], e[:ns, : padded(ns)])
        copy_block(v, f[:nf, : padded(nf)])
        if not solve_in_place(system, nf):
            break
        # E <- E (E + Y U),  Y <- Y + E Y V,  X <- X + F U,  F <- F V
        multiply_add(inner_e, e, y[:ns, :nf], u)
        multiply(inner_y, y[:ns, :nf], v)
        multiply(next_e, e[:ns, :ns], inner_e)
        multiply_add(y, y, e[:ns, :ns], inner_y)
        multiply_add(x, x, f[:nf, :nf], u)
        multiply(next_f, f[:nf, :nf], v)
        e, next_e, f, next_f = next_e, e, next_f, f
    return Status.UNDECIDED.value


@kernel
def _attempt(core: Core, slopes: np.ndarray, guess: np.ndarray, shifted: bool, rules: np.ndarray) -> int:
    """Solve for the distance of f's rule from `guess`, which is left holding the rule if one is found."""
    ns, nf, kept = core.n_states, len(core.leads), len(core.kept)
    both, width = ns + nf, ns + nf + core.n_shocks
    regular, work = _reduced_form(core, slopes, guess, shifted)
    if not regular:
        return Status.UNDECIDED.value
    reduced = work[:, padded(core.size) :]
    rows = matrix(kept + nf, width)
    for i in range(kept + nf):
        put_row(rows, i, 1.0, reduced, core.kept[i] if i < kept else core.leads[i - kept], 0)
    for i in range(nf):
        for j in range(ns):
            rows[kept + i, j] -= guess[i, j]
    rule = matrix(nf, ns)
    status = _double(rows[:ns, :both], rows[kept : kept + nf, :both], rule, core.stable_limit)
    if status != Status.OK.value:
        return status
    # The expected leads are X s_t = (I - X Y)^-1 X (E s_{t-1} + shocks' part), with the first E and Y.
    system = matrix(nf, padded(nf) + width)
    expected = system[:nf, padded(nf) : padded(nf) + width]
    multiply(expected, rule[:nf, :ns], rows[:ns, :width])
    for i in range(nf):
        for j in range(nf):
            system[i, j] = (i == j) - expected[i, ns + j]
    if not solve_in_place(system, nf):
        return Status.UNDECIDED.value
    multiply_add(rules, rows, rows[: kept + nf, ns:both], expected)
    gap = 0.0
    for i in range(nf):
        size, miss = 1e-3, 0.0
        for j in range(ns):
            guess[i, j] += rule[i, j]
            size += abs(guess[i, j])
            miss += abs(rules[kept + i, j] - rule[i, j])
        gap += miss / size
    return Status.OK.value if gap < _ACCEPTED_GAP * (nf + 1) else Status.UNDECIDED.value


@kernel
def decision_rules(core: Core, slopes: np.ndarray) -> tuple[int, np.ndarray, np.ndarray]:
    """(status, the kept variables in terms of [s_{t-1} | columns to ignore, one a lead | e_t], X)."""
    ns, nf = core.n_states, len(core.leads)
    rules, guess = matrix(len(core.kept) + nf, ns + nf + core.n_shocks), matrix(nf, ns)
    status = Status.UNDECIDED.value
    for attempt in range(3):
        # A guess of zero fails where an equation has no current variable, or where an unstable backward block
        # pins down a forward one. Almost any other guess works; an inexact rule is its own best guess.
        if attempt > 0 and not 0.0 < largest_entry(guess[:nf, :ns]) < 1e12:
            for i in range(nf):
                for j in range(ns):
                    guess[i, j] = 0.5 * math.sin(attempt + 12.9 * (i + 1) * (j + 1.7))
        status = _attempt(core, slopes, guess, attempt > 0, rules)
        if status != Status.UNDECIDED.value:
            break
    return status, rules, guess


@kernel
def rules_back(
    core: Core, slopes: np.ndarray, lead_rule: np.ndarray, rules_bar: np.ndarray, slopes_bar: np.ndarray
) -> bool:
    """Add to `slopes_bar` what `rules_bar` implies. False if the rules have no derivative.

    The rules y = G [s_{t-1}; e] solve  A G + [A_lag | B] = 0,  where A = A_now + A_lead X adds the leads'
    rule X to the states' columns. A change in an equation is worth its multiplier, and the multipliers solve

        A' L + (leads' rows) A_lead' L T' = G_bar,

    where T is the states' rows of G. Only W = A_lead' L T' feeds back, and it is a sum that doubling finds.
    """
    n, ns, nf = core.size, core.n_states, len(core.leads)
    first, width = padded(n), ns + core.n_shocks
    forward, backward = matrix(n, first + width), matrix(n, first + padded(width) + nf)
    lead_slopes, sizes = matrix(nf, n), np.zeros(n)
    for i in range(len(core.entries)):
        sizes[core.entries[i, 1]] = max(sizes[core.entries[i, 1]], abs(slopes[core.entries[i, 0]]))
    for i in range(len(core.entries)):
        row, column = core.entries[i, 1], core.entries[i, 2] - n
        slope = slopes[core.entries[i, 0]] / sizes[row]
        if column < 0:
            forward[row, column + n] += slope
        elif ns <= column < ns + nf:
            lead_slopes[column - ns, row] = slope
            for state in range(ns):
                forward[row, core.kept[state]] += slope * lead_rule[column - ns, state]
        else:
            forward[row, first + (column if column < ns else column - nf)] = -slope
    for i in range(n):
        for j in range(n):
            backward[i, j] = forward[j, i]
    for i in range(len(core.kept)):
        for j in range(width):
            backward[core.kept[i], first + j] = rules_bar[i, j]
    for i in range(nf):
        backward[core.leads[i], first + padded(width) + i] = -1.0
    if not (solve_in_place(forward, n) and solve_in_place(backward, n)):
        return False
    rules, multipliers, by_lead = (
        forward[:, first:],
        backward[:, first:],
        backward[:, first + padded(width) :],
    )

    states, expected = matrix(ns, width), matrix(nf, width)
    for i in range(ns):
        put_row(states, i, 1.0, rules, core.kept[i], 0)
    multiply(expected, lead_rule[:nf, :ns], states[:, :width])
    # W = A_lead' L_0 T' + F W T_s', with L_0 the multipliers without feedback.
    power, feedback, summed = transposed(states[:ns, :width]), matrix(nf, nf), matrix(nf, ns)
    scratch, next_power, next_feedback = matrix(nf, width), matrix(ns, ns), matrix(nf, nf)
    multiply(scratch, lead_slopes[:nf, :n], multipliers[:, :width])
    multiply(summed, scratch[:nf, :width], power[:, :ns])
    multiply(feedback, lead_slopes[:nf, :n], by_lead[:, :nf])
    for _ in range(40):
        if largest_entry(feedback[:nf, :nf]) * largest_entry(power[:ns, :ns]) < 1e-15:
            break
        multiply(scratch, feedback[:nf, :nf], summed[:, :ns])
        multiply_add(summed, summed, scratch[:nf, :ns], power[:, :ns])
        multiply(next_power, power[:ns, :ns], power[:, :ns])
        multiply(next_feedback, feedback[:nf, :nf], feedback[:, :nf])
        power, next_power, feedback, next_feedback = next_power, power, next_feedback, feedback
    else:
        return False
    multiply_add(multipliers, multipliers, by_lead[:n, :nf], summed[:, :ns])

    for i in range(len(core.entries)):
        row, column = core.entries[i, 1], core.entries[i, 2] - n
        if column < 0:
            effect = dot(multipliers, row, rules, column + n, 0, width)
        elif ns <= column < ns + nf:
            effect = dot(multipliers, row, expected, column - ns, 0, width)
        else:
            effect = multipliers[row, column if column < ns else column - nf]
        slopes_bar[core.entries[i, 0]] -= effect / sizes[row]
    return True
