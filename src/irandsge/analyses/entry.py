"""The schema of an entry under `analyses`. Its keys that ask a question come from the registry."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, create_model, model_validator

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.registry import with_keys
from irandsge.base.schema import Name, Names, Strict, Text


class _Entry(Strict):
    title: Text | None = None
    """The section's title."""
    note: Text | None = None
    """A remark for the report."""
    scenario: Name | None = None
    """The scenario asked about: `paper` by default, or for `forecast` and `history` the leading estimate."""
    against: Names = ()
    """The scenarios that `loss` and `welfare` compare with it."""
    variables: Names = ()
    """The variables that the report shows; the files have all."""

    @property
    def question(self) -> str:
        """The key that it gives."""
        return self._asked()[0]

    @property
    def analysis(self) -> Declaration:
        return with_keys()[self.question]

    @property
    def settings(self) -> Any:
        return getattr(self, self.question)

    @property
    def others(self) -> Sequence[str]:
        """The scenarios that it reads beside its own."""
        return self.analysis.others(self.settings, self.against)

    def _asked(self) -> list[str]:
        return [key for key in with_keys() if getattr(self, key, None) is not None]

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        if len(asked := self._asked()) > 1:
            raise ValueError(f"an analysis asks one question, so give {' and '.join(asked)} an entry each")
        if not asked:
            raise ValueError(
                f"give one of {', '.join(with_keys())}; for its defaults, write 'forecast: {{}}'"
            )
        if bool(self.against) != (self.analysis.needs == "rivals"):
            keys = " and ".join(f"'{key}'" for key, x in with_keys().items() if x.needs == "rivals")
            raise ValueError(f"{keys}, and no others, need 'against': the scenarios to compare")
        self.analysis.check(self.settings)
        return self


if TYPE_CHECKING:
    AnalysisEntry = _Entry
else:
    AnalysisEntry = create_model(
        "AnalysisEntry",
        __base__=_Entry,
        __doc__="One question, with a section of the report. Give exactly one of the keys after `variables`.",
        **{key: (x.settings | None, Field(None, description=x.meaning)) for key, x in with_keys().items()},
    )
