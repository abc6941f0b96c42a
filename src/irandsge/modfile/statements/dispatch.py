"""The top level of a file. As in Dynare, a line that starts with an unknown word is MATLAB."""

import re
from collections.abc import Callable

from irandsge.errors import UserError
from irandsge.modfile.model import AT_A_POINT, FOLLOW_UPS
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.passes import ParsedFile
from irandsge.modfile.script.read import read_matlab_line, read_verbatim
from irandsge.modfile.statements import (
    boundaries,
    commands,
    declarations,
    equations,
    follow_ups,
    others,
    policy,
)
from irandsge.modfile.statements.estimated import read_estimated, read_observation_trends, read_restrictions
from irandsge.modfile.statements.occbin import read_constraints, read_occbin_command
from irandsge.modfile.statements.shocks import read_shocks
from irandsge.modfile.statements.trends import read_trend

_EQUALS = re.compile(r"\s*=\s*(\[?)")
_POLICY: dict[str, Callable[[ParsedFile, Token], None]] = {
    **dict.fromkeys(("osr", "ramsey_policy", "discretionary_policy"), commands.read_command),
    "osr_params": policy.read_rule_parameters,
    "osr_params_bounds": policy.read_rule_bounds,
    "optim_weights": policy.read_weights,
    "planner_objective": policy.read_objective,
    "ramsey_model": policy.read_ramsey_model,
    **dict.fromkeys(FOLLOW_UPS, follow_ups.read_follow_up),
    "conditional_forecast_paths": follow_ups.read_forecast_paths,
}
# Before `=`, these are plain names.
_ASSIGNABLE = {*others.WORDS, *_POLICY}
_READERS: dict[str, Callable[[ParsedFile, Token], None]] = {
    **dict.fromkeys(others.WORDS, others.read_other),
    **_POLICY,
    **dict.fromkeys(AT_A_POINT, follow_ups.read_at_a_point),
    **dict.fromkeys(("trend_var", "log_trend_var"), read_trend),
    **dict.fromkeys(("var", "varexo", "varexo_det", "parameters"), declarations.read_declaration),
    "predetermined_variables": declarations.read_predetermined,
    "varobs": declarations.read_observables,
    "model": equations.read_model,
    "steady_state_model": equations.read_steady_state_model,
    **dict.fromkeys(("initval", "endval", "histval"), boundaries.read_boundary),
    "homotopy_setup": boundaries.read_homotopy,
    "steady": boundaries.read_steady,
    "load_params_and_steady_state": boundaries.read_stored_values,
    "occbin_constraints": read_constraints,
    **dict.fromkeys(("occbin_setup", "occbin_solver"), read_occbin_command),
    "observation_trends": read_observation_trends,
    **dict.fromkeys(("irf_calibration", "moment_calibration"), read_restrictions),
    "resid": boundaries.read_resid,
    "shocks": read_shocks,
    **dict.fromkeys(("estimated_params", "estimated_params_init", "estimated_params_bounds"), read_estimated),
    **dict.fromkeys(("stoch_simul", "estimation", "simul"), commands.read_command),
    **dict.fromkeys(("perfect_foresight_setup", "perfect_foresight_solver"), commands.read_command),
    "periods": commands.read_periods,
    "verbatim": read_verbatim,
}


def read_statements(draft: ParsedFile) -> None:
    try:
        _read_all(draft)
    except UserError as problem:
        if "is not supported" not in problem.cause:
            others.refuse_rewriting(draft.scanner)
        raise


def _read_all(draft: ParsedFile) -> None:
    scanner = draft.scanner
    while (token := scanner.peek()).kind != "end":
        if token.text == ";":
            scanner.take()
        elif token.text in draft.declared_at and (token.word not in _READERS or _is_assigned(draft, token)):
            declarations.read_parameter_assignment(draft, scanner.take())
        elif token.word in _READERS and not (token.word in _ASSIGNABLE and _is_assigned(draft, token)):
            _READERS[token.word](draft, scanner.take())
        else:
            read_matlab_line(draft, _READERS)


def _is_assigned(draft: ParsedFile, token: Token) -> bool:
    """Whether the word before `=` is a plain name. `sigma_e = [...]` is Dynare's covariance matrix."""
    found = _EQUALS.match(draft.scanner.text, token.start + len(token.text))
    return found is not None and not (token.word == "sigma_e" and found[1])
