"""Arrays laid out as result tables, one row a cell."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from irandsge.estimate.sample.coordinates import Array


class Table(NamedTuple):
    file: str
    header: list[str]
    rows: Iterable[Sequence[object]]


def long_rows(labels: Sequence[Sequence[object]], columns: Array) -> Iterator[tuple[object, ...]]:
    """`columns` is (value column, *axes), and `labels` names the positions along each axis."""
    values = columns.reshape(len(columns), -1).T.tolist()
    return ((*label, *cells) for label, cells in zip(product(*labels), values, strict=True))
