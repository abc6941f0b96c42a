"""Running an analysis by its name, at one set of parameters or over a posterior's draws."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np
from pydantic import create_model

from irandsge.analyses.registry import declared, with_keys
from irandsge.analyses.subjects import Estimates, Models
from irandsge.base.notices import notice
from irandsge.base.schema import Strict, from_keywords
from irandsge.errors import UserError, did_you_mean
from irandsge.results.analysis import AnalysisResult, table_of
from irandsge.results.tables import column
from irandsge.study.at_draws import AtDraws, Draw, thinned, unsolved_draws, with_values


def checked(name: str, block: Any = None, /, **named: Any) -> Any:
    """Return the settings of the analysis `name`, given in Python as a dictionary, as keywords, or both."""
    if name not in with_keys():
        remedy = did_you_mean(str(name), with_keys()) or f"They are: {', '.join(with_keys())}."
        raise UserError(f"there is no analysis '{name}'", remedy=remedy)
    if block is not None and not hasattr(block, "items"):
        raise UserError(f"the settings of '{name}' must be a dictionary, not {block!r}")
    schema, given = with_keys()[name].settings, dict({} if block is None else block.items()) | named
    if with_keys()[name].needs == "estimates" and given.get("under") is not None:
        raise UserError("only a study has scenarios", remedy="Give parameter values, as in under={'phi': 3}.")
    if isinstance(schema, type) and issubclass(schema, Strict):
        return from_keywords(schema, given)
    field: dict[str, Any] = {name: (schema, ...)}
    return getattr(from_keywords(create_model(name, __base__=Strict, **field), {name: given}), name)


def check_rivals(name: str, against: object) -> None:
    """Raise unless the rules given in Python under `against`, or None, suit the analysis `name`."""
    if (against is not None) != (declared()[name].needs == "rivals"):
        cause = "needs 'against': the rules to compare" if against is None else "compares no rules"
        raise UserError(f"'{name}' {cause}")
    if against is not None and not isinstance(against, Mapping):
        cause = "each rule must be a set of parameter values, or a model"
        raise UserError(cause, remedy="Give each a name, as in {'tough': {'phi': 3}}.")
    if against and "baseline" in against:
        raise UserError("'baseline' is the name of this model's own rule", remedy="Choose another.")


def answer(name: str, subject: Models | Estimates, settings: Any) -> AnalysisResult:
    """Return what the `run` of the analysis `name` computes."""
    return import_module(f"irandsge.analyses.{name}.compute").run(subject, settings)


def answer_at_posterior(
    name: str, estimates: Estimates, centre: Draw, settings: Any, against: Mapping[str, Mapping[str, float]]
) -> AnalysisResult:
    """Return the answer from the data, or else that at the point estimate `centre`, with bands if it has any.

    Each rule `against` is a set of parameter values, which take the place of the estimates.
    """
    if estimates.under and "under" not in dict(settings):
        raise UserError(f"'{name}' takes no 'under'", remedy="Leave it out.")
    if declared()[name].needs == "estimates":
        return answer(name, estimates, settings)
    model = estimates.problem.model
    varying = {"baseline": AtDraws(model)} | {str(rule): with_values(model, x) for rule, x in against.items()}
    models = Models({rule: at.model_at(centre) for rule, at in varying.items()})
    draws = [estimates.problem.values(draw) for draw in estimates.sample]
    return answer_with_bands(name, models, settings, varying, draws)


def answer_with_bands(
    name: str, models: Models, settings: Any, varying: Mapping[str, AtDraws], draws: Sequence[Draw]
) -> AnalysisResult:
    """Return the answer for `models`, with `COLUMN_low` and `COLUMN_high` from asking again at each draw.

    The scenarios that are not `varying` stay as they are. Where there can be no bands, a notice says so.
    """
    from irandsge.estimate.summary.bands import band

    analysis, result = declared()[name], answer(name, models, settings)
    if analysis.slow or any(scenario.planner for scenario in varying.values()):
        draws = thinned(draws) if draws else ()

    def numbers(answered: AnalysisResult) -> np.ndarray:
        return np.array([column(answered.tables[analysis.kind].rows, key) for key in analysis.banded])

    missing, samples = np.isnan(numbers(result)), []
    for draw in draws if analysis.banded else ():
        try:
            moved = {scenario: at.model_at(draw) for scenario, at in varying.items()}
            sample = numbers(answer(name, Models({**models.by_name, **moved}), settings))
        except UserError:
            continue
        # Rules are compared at the same draws, so a draw that fails one of them is lost to all.
        if not np.isnan(sample[~missing]).any():
            samples.append(sample)
    if not samples:
        text = "This is at the point estimate, and has no bands for the uncertainty of the estimates."
        result.facts["notices"].append(notice("no_bands", text))
        return result
    rows = result.tables[analysis.kind].rows
    ends = np.where(missing, np.nan, band(np.array(samples))[[1, 3]]).transpose(2, 1, 0)
    header = [*rows[0], *(f"{key}_{end}" for key in analysis.banded for end in ("low", "high"))]
    cells = ([*row.values(), *own.ravel().tolist()] for row, own in zip(rows, ends, strict=True))
    result.tables[analysis.kind] = table_of(" ".join(header), cells)
    result.facts["notices"] += unsolved_draws(len(samples), len(draws))
    result.facts["draws"] = len(samples)
    return result
