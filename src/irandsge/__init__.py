"""From raw Iranian statistics to solved and estimated DSGE models.

The names in `__all__` are the public interface; docs/python.md is the guide.

>>> import irandsge
>>> solution = irandsge.load("defence").with_parameters(rho_oil=0.8).solve()  # doctest: +SKIP
>>> solution.plot_irf("eps_oil", ["y", "pi"])  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from irandsge.api.analysis import Analysis, Forecast, OptimalRule, open_analysis
    from irandsge.api.command_result import CommandResult, Estimates
    from irandsge.api.model import Model
    from irandsge.api.opening import load, open_posterior
    from irandsge.api.plots import plot_irfs
    from irandsge.api.posterior import Posterior
    from irandsge.api.series import read_data, study_series
    from irandsge.api.solution import Solution, TransitionPath, open_solution
    from irandsge.errors import ResultWarning, UserError
    from irandsge.report.terminal import summarise_study
    from irandsge.scaffold import init_study, upgrade_study
    from irandsge.stages.runtime.leftovers import list_kept, prune_kept

__version__ = "0.2.0"
__all__ = [
    "Analysis",
    "CommandResult",
    "Estimates",
    "Forecast",
    "Model",
    "OptimalRule",
    "Posterior",
    "ResultWarning",
    "Solution",
    "TransitionPath",
    "UserError",
    "init_study",
    "list_kept",
    "load",
    "open_analysis",
    "open_posterior",
    "open_solution",
    "plot_irfs",
    "prune_kept",
    "read_data",
    "study_series",
    "summarise_study",
    "upgrade_study",
]

# Each is imported on first use: a job must set its number of threads before numpy loads.
_HOMES = {
    "api.analysis": ("Analysis", "Forecast", "OptimalRule", "open_analysis"),
    "api.command_result": ("CommandResult", "Estimates"),
    "api.model": ("Model",),
    "api.opening": ("load", "open_posterior"),
    "api.plots": ("plot_irfs",),
    "api.posterior": ("Posterior",),
    "api.series": ("read_data", "study_series"),
    "api.solution": ("Solution", "TransitionPath", "open_solution"),
    "report.terminal": ("summarise_study",),
    "errors": ("ResultWarning", "UserError"),
    "scaffold": ("init_study", "upgrade_study"),
    "stages.runtime.leftovers": ("list_kept", "prune_kept"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"irandsge.{module}"), name)
    raise AttributeError(f"module 'irandsge' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
