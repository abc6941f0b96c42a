"""Shared by the mixins."""

from typing import TYPE_CHECKING, Any, TypeVar, cast

from irandsge.api.analysis import Analysis, labelled
from irandsge.api.labelled import warn
from irandsge.results.analysis import AnalysisResult

if TYPE_CHECKING:
    from irandsge.base.schema import Schema

Kind = TypeVar("Kind", bound=Analysis)


def checked(schema: "type[Schema]", /, **given: Any) -> "Schema":
    from irandsge.base.schema import from_keywords

    return from_keywords(schema, given)


def told(kind: type[Kind], result: AnalysisResult) -> Kind:
    warn(result.notices, depth=4)
    return cast(Kind, labelled(result))
