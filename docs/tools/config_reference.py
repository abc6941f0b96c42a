"""Writes docs/reference/config.md from the schema of the config.

Run it after changing a key: python docs/tools/config_reference.py
A key's text is its field's `description`, or else the docstring under the field.
"""

import ast
import inspect
import json
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from irandsge.base.schema import Text
from irandsge.study.config import Config
from irandsge.study.model_yaml import Description

PAGE = Path(__file__).parents[1] / "reference" / "config.md"
INTRODUCTION = """\
<!-- Written by docs/tools/config_reference.py. Edit the schema's docstrings, not this page. -->

# Config keys

Every key of `config.yaml`. [The config](../config.md) shows how they work together.
`NAME` is a name that you choose. *Words* are plain text, or `{en: ..., fa: ...}` for the two languages.
"""
PLAIN = {bool: "true or false", int: "whole number", float: "number", str: "text", Text: "words"}

Block = type[BaseModel]


def current_page() -> str:
    places = blocks()
    return INTRODUCTION + "".join(_section(block, places) for block in places)


def blocks() -> dict[Block, str]:
    """Each block of settings, at the least deep place where it can stand, in the order of the keys."""
    found = list(_walk(Config, ""))
    nearest: dict[Block, str] = {}
    for block, place in sorted(found, key=lambda each: each[1].count(".")):
        nearest.setdefault(block, place)
    return {block: place for block, place in found if nearest[block] == place}


def meaning(block: Block, key: str) -> str:
    if description := block.model_fields[key].description:
        return description.removesuffix(".") + "."
    owner = next(each for each in block.__mro__ if key in inspect.get_annotations(each))
    (definition,) = ast.parse(inspect.getsource(owner)).body
    for field, after in pairwise(definition.body):
        match field, after:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))) if name == key:
                return " ".join(text.split())
    return ""


def _walk(block: Block, place: str) -> Iterator[tuple[Block, str]]:
    yield block, place
    for key in block.model_fields:
        for inner in _blocks_in(_annotation(block, key), f"{place}.{key}".lstrip(".")):
            yield from _walk(*inner)


def _annotation(block: Block, key: str) -> Any:
    # `Config` leaves its models unchecked until each has been laid over the model's own YAML file.
    if (block, key) == (Config, "models"):
        return dict[str, Description]
    return block.model_fields[key].annotation


def _is_block(kind: Any) -> bool:
    return (
        get_origin(kind) is None
        and inspect.isclass(kind)
        and issubclass(kind, BaseModel)
        and kind is not Text
    )


def _blocks_in(kind: Any, place: str) -> Iterator[tuple[Block, str]]:
    if _is_block(kind):
        yield kind, place
    for argument in get_args(kind):
        yield from _blocks_in(argument, f"{place}.NAME" if get_origin(kind) is dict else place)


def _section(block: Block, places: dict[Block, str]) -> str:
    place = places[block]
    heading = f"{'##' if '.' not in place.replace('.NAME', '') else '###'} {_title(place)}"
    summary = " ".join((block.__doc__ or "").split("\n\n")[0].split())
    keys = list(block.model_fields)
    if (parent := block.__base__) in places:
        summary += f" It also takes the keys of {_link(_title(places[parent]), places[parent])}."
        keys = list(inspect.get_annotations(block))
    rows = [
        f"| `{key}` | {_value(_annotation(block, key), places)} | {_default(block.model_fields[key])} "
        f"| {meaning(block, key).replace('|', '&#124;')} |"
        for key in keys
    ]
    table = "\n".join(["| Key | Value | Default | Meaning |", "|---|---|---|---|", *rows])
    return "\n" + "\n\n".join(filter(None, [heading, summary.strip(), table])) + "\n"


def _title(place: str) -> str:
    return place or "Top level"


def _link(text: str, place: str) -> str:
    anchor = re.sub(r"[^\w-]", "", _title(place).lower().replace(" ", "-"))
    return f"[{text}](#{anchor})"


def _value(kind: Any, places: dict[Block, str]) -> str:
    origin, arguments = get_origin(kind), [each for each in get_args(kind) if each is not NoneType]
    if origin is Annotated:
        return _value(arguments[0], places)
    if origin is Literal:
        return ", ".join(f"`{each}`" for each in arguments)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(_value(each, places) for each in arguments))
    if origin is dict:
        return f"`NAME`: {_value(arguments[1], places)}"
    if origin is tuple and arguments[-1] is not Ellipsis:
        return "pair"
    if origin in (tuple, list):
        return "list" if arguments[0] in PLAIN else f"list: {_value(arguments[0], places)}"
    return _link("block", places[kind]) if _is_block(kind) else PLAIN.get(kind, "value")


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel) or value in (None, (), {}):
        return ""
    shown = f"{value:g}" if isinstance(value, float) else json.dumps(value).replace('"', "")
    return f"`{shown}`"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
