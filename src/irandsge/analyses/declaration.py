"""What an analysis says of itself, in its settings.py. The planner reads this, so it imports no numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """Each analysis has one, named `ANALYSIS`. Its folder's name is its key, in the config and in Python."""

    # The type of the block under its key. Without one it has no key, and a stage or a command calls it.
    settings: Any = None
    # What its key does, for the config reference.
    meaning: str = ""
    # Its CSV files. The first names its kind of result, and the others start with that name and `_`.
    tables: tuple[str, ...] = ()
    # What its `run` is given: a scenario's `model`; that and its `rivals`, named under `against`; a model
    # whose parameters it varies, for a `search`; or the `estimates` of a scenario, with the data.
    needs: Literal["model", "rivals", "search", "estimates"] = "model"
    # The columns of its first table that get bands, by running it again at each draw of a posterior.
    banded: tuple[str, ...] = ()
    # One run takes long, so its bands are of fewer draws.
    slow: bool = False
    # The anchor of the section of a model's page in which it stands.
    section: Literal["outlook", "findings", "welfare", "analyses", "moments", "fit"] = "analyses"
    # Raises ValueError for settings that will do in Python, but not in a config.
    check: Callable[[Any], None] = lambda settings: None
    # Returns the settings with what a study adds to them. It is given the settings, the user's own block if
    # the model is a shipped one (or else None), and the model's settings of estimation.
    complete: Callable[[Any, Mapping[str, Any] | None, Any], Any] = lambda settings, own, estimation: settings
    # If it has this name, each estimated scenario that does not ask for it gets it, with these settings.
    unasked_name: str = ""
    unasked_settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        """The name of its result's files, such as `osr`; empty if its own stage writes them."""
        return self.tables[0] if self.tables else ""

    def others(self, settings: Any, against: Sequence[str]) -> Sequence[str]:
        """Return the scenarios that it reads beside its own: its rivals, or the one that `under` names."""
        under = dict(settings).get("under") if self.needs == "estimates" else None
        return [under] if under else against
