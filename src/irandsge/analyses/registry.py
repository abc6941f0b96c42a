"""The list of analyses. Each is a folder beside this file, and docs/architecture.md says how to add one."""

from functools import cache
from importlib import import_module

from irandsge.analyses.declaration import Declaration

# In the order of the config reference, and of their blocks within a section of the report.
NAMES: tuple[str, ...] = (
    # With a key under `analyses` in the config.
    "loss",
    "welfare",
    "best_rule",
    "frontier",
    "determinacy",
    "multipliers",
    "variance",
    "forecast",
    "history",
    # With a stage or a command of their own.
    "projection",
    "planner_objective",
    "counterfactual",
    "transitions",
    "claims",
    "moments",
    "fit",
    "backtest",
    "changes",
)


@cache
def declared() -> dict[str, Declaration]:
    """Return every analysis's declaration, by the name of its folder."""
    return {name: import_module(f"irandsge.analyses.{name}.settings").ANALYSIS for name in NAMES}


def with_keys() -> dict[str, Declaration]:
    """Return the analyses that a config, or `analyse` in Python, can ask for."""
    return {name: analysis for name, analysis in declared().items() if analysis.settings}


def maker_of(kind: str) -> str | None:
    """Return the name of the analysis whose results are of this kind."""
    return next((name for name, analysis in declared().items() if analysis.kind == kind), None)
