"""From the derivatives with respect to the decision rules, to those with respect to the Jacobian.

The rules y = G [s_{t-1}; e] solve  A G + [A_lag | B] = 0,  where A = A_now + A_lead X adds the leads' rule X
to the states' columns. A change in an equation is worth its multiplier, and the multipliers solve

    A' L + (leads' rows) A_lead' L T' = G_bar,

where T is the states' rows of G. Only W = A_lead' L T' feeds back, and it is a sum that doubling finds.
"""

import numpy as np

from irandsge.estimate.kernels.dense import (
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
from irandsge.estimate.kernels.layout_types import Core


@kernel
def rules_back(
    core: Core, slopes: np.ndarray, lead_rule: np.ndarray, rules_bar: np.ndarray, slopes_bar: np.ndarray
) -> bool:
    """Adds to `slopes_bar`. False if the rules have no derivative."""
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
