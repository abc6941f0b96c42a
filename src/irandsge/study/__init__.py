"""Where models meet data: the config, scenarios, calibration, observables and claims."""

from typing import Any


def __getattr__(name: str) -> Any:
    """`load_study` and its results, imported on first use: most jobs need only a part of this layer."""
    if name not in ("load_study", "Study", "StudyModel"):
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    from irandsge.study import load

    return getattr(load, name)
