"""Where each kind of result lives."""

from collections.abc import Iterable

SERIES = "results/data/series"
CHECKS = "results/data/checks"


def scenario_folder(model: str, scenario: str) -> str:
    return f"results/{model}/{scenario}"


def calibrated_model(model: str, scenario: str) -> str:
    """The scenario as a Dynare file, before any estimation."""
    return f"{scenario_folder(model, scenario)}/inputs/model.mod"


def series_files(names: Iterable[str]) -> list[str]:
    return [f"{SERIES}/{name}.{kind}" for name in sorted(set(names)) for kind in ("csv", "json")]


def report_folder(language: str) -> str:
    return "results/report" if language == "en" else f"results/report/{language}"
