"""Why a model has no unique stable solution: its roots, and the variables behind them."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eig

from irandsge.errors import UserError
from irandsge.modfile.expression import Symbol
from irandsge.solve.messages import equation_label, error_in_model, indented, listing
from irandsge.solve.perturbation.linearisation import Linearisation

# As in Dynare, a unit root counts as stable.
STABLE = 1 + 1e-6
_ROOTS_SHOWN = 5


class WrongRootCount(UserError):
    """The model is indeterminate if it has `too_many_stable` roots, and explosive otherwise."""

    too_many_stable = False


@dataclass(frozen=True)
class _Root:
    value: complex
    variables: list[str]
    # The part of the root that belongs to lagged variables, from 0 to 1.
    predetermined: float

    def __str__(self) -> str:
        text = f"{self.value.real:.6g}"
        if self.value.imag:
            text = f"{self.value.real:.4g} +/- {self.value.imag:.4g}i (modulus {abs(self.value):.6g})"
        return f"root {text}, mostly in {listing(self.variables)}"


def wrong_count(linear: Linearisation, future: np.ndarray, present: np.ndarray, stable: int) -> UserError:
    program = linear.program
    roots = _roots(linear, future, present)
    forward = listing(program.variables[i] for i in program.led)
    count = (
        f"It has {len(future) - stable} root(s) outside the unit circle for {len(program.led)} "
        f"forward-looking variable(s){f' ({forward})' if forward else ''}."
    )
    if stable > len(program.lagged):
        suspects = [root for root in roots if abs(root.value) < STABLE]
        suspects.sort(key=lambda root: (round(root.predetermined, 1), -abs(root.value)))
        cause = (
            f"the model is indeterminate, with many stable solutions. {count} "
            "The stable roots most tied to forward-looking variables:"
        )
        remedy = (
            "Check that policy rules respond strongly enough (the Taylor principle), and the dates of leads."
        )
    else:
        suspects = [root for root in roots if abs(root.value) >= STABLE]
        suspects.sort(key=lambda root: (-round(root.predetermined, 1), abs(root.value)))
        cause = (
            f"the model is explosive, with no stable solution. {count} "
            "The unstable roots most tied to lagged variables:"
        )
        remedy = "Check for a persistence above 1, a debt that no rule pulls back, and misdated variables."
    plain = _error(linear, cause + indented(map(str, suspects[:_ROOTS_SHOWN])), remedy)
    error = WrongRootCount(plain.cause, file=plain.file, place=plain.place, remedy=plain.remedy)
    error.too_many_stable = stable > len(program.lagged)
    return error


def rank_failure(
    linear: Linearisation, future: np.ndarray, present: np.ndarray, missing: np.ndarray
) -> UserError:
    """`missing` is a direction among the lagged variables from which no stable path starts."""
    program = linear.program
    weights = np.abs(missing)
    names = [program.variables[i] for i in program.lagged[weights > 0.1 * weights.max(initial=0)]]
    misplaced = [
        root
        for root in _roots(linear, future, present)
        if (abs(root.value) >= STABLE) == (root.predetermined > 0.5)
    ]
    cause = (
        "the rank condition fails. The number of unstable roots is right, but they belong to the wrong "
        f"variables: no jump of the forward-looking ones can keep {listing(names)} stable."
    )
    remedy = (
        "Look for one part of the model that explodes and another that is indeterminate, and correct both."
    )
    return _error(linear, cause + indented(map(str, misplaced[:_ROOTS_SHOWN])), remedy)


def _error(linear: Linearisation, cause: str, remedy: str) -> UserError:
    hints = "".join(f"\n{hint}" for hint in _timing_hints(linear)[:3])
    return error_in_model(linear.program, f"Blanchard-Kahn: {cause.rstrip()}{hints}", remedy)


def _roots(linear: Linearisation, future: np.ndarray, present: np.ndarray) -> list[_Root]:
    """Finite roots, one of each complex pair, with participation factors (which do not depend on units)."""
    program = linear.program
    names = [program.variables[i] for i in (*program.lagged, *program.led)]
    (alpha, beta), left, right = eig(present, future, left=True, right=True, homogeneous_eigvals=True)
    participation = np.abs((left.conj().T @ future).T * right)
    roots = []
    for i in np.flatnonzero(np.abs(beta) > 1e-10 * np.abs(alpha)):
        value = complex(alpha[i] / beta[i])
        # A repeated root can have no participation factors; its eigenvector then has to do.
        shares = participation[:, i] if participation[:, i].sum() > 1e-12 else np.abs(right[:, i])
        shares = shares / shares.sum()
        order = np.argsort(-shares.round(6), kind="stable")[:4]
        variables = [names[j] for j in order if shares[j] >= 0.2 * shares.max()]
        if value.imag >= 0:
            roots.append(_Root(value, variables, float(shares[: len(program.lagged)].sum())))
    return roots


def _timing_hints(linear: Linearisation) -> list[str]:
    """Equations like k(+1) = (1-delta)*k + i, in which a variable that is never lagged accumulates."""
    program = linear.program
    hints = []
    for row, equation in enumerate(program.model.equations):
        for column in np.setdiff1d(np.flatnonzero(linear.lead[row, : program.n_declared]), program.lagged):
            name = program.variables[column]
            carried_over = -linear.current[row, column] / linear.lead[row, column]
            decays = np.count_nonzero(linear.lead[row]) == 1 and carried_over < 1 - 1e-9
            if carried_over > 0 and (decays or equation.left == Symbol(name, 1)):
                hints.append(
                    f"Timing: {name} looks like a stock, but has a lead in {equation_label(program, row)}. "
                    f"A stock is dated when it is chosen: write {name} for {name}(+1) and {name}(-1) "
                    f"for {name} throughout, or declare 'predetermined_variables {name};'."
                )
    return hints
