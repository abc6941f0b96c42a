"""Reads settings from YAML files, and says where in them a mistake is."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from irandsge.base.schema import in_plain_words
from irandsge.base.text import LATIN_DIGITS, decode
from irandsge.errors import UserError, did_you_mean

Keys = Sequence[str | int]
Schema = TypeVar("Schema", bound=BaseModel)

_LATIN_DIGITS = str.maketrans(LATIN_DIGITS | {"٫": "."})
_MOST_VALUES = 200_000
_MOST_CHARACTERS = 10_000_000


class _Constructor(SafeConstructor):
    """Keeps Jalali dates and periods such as 1399-02-31 and 1399.10 as text."""

    def construct_document(self, node: Node) -> Any:
        _check_size(node)
        return super().construct_document(node)

    def _text(self, node: ScalarNode) -> object:
        latin = node.value.translate(_LATIN_DIGITS)
        if not node.style and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", latin):
            return latin if "." in latin else int(latin)
        return node.value

    def _float(self, node: ScalarNode) -> object:
        return node.value if re.fullmatch(r"\d{4}\.\d\d", node.value) else self.construct_yaml_float(node)


_Constructor.add_constructor("tag:yaml.org,2002:str", _Constructor._text)
_Constructor.add_constructor("tag:yaml.org,2002:timestamp", _Constructor._text)
_Constructor.add_constructor("tag:yaml.org,2002:float", _Constructor._float)


@dataclass(frozen=True)
class Layer:
    """Settings from one file; later layers override earlier ones. `prefix` is where they sit in the file."""

    file: Path
    content: dict[str, Any]
    prefix: tuple[str, ...] = ()


def read_layer(path: Path) -> Layer:
    parser = YAML(typ="safe")
    parser.Constructor = _Constructor
    try:
        content = parser.load(_read_text(path))
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        problem = str(error.problem).split(" with value")[0]
        raise UserError(
            f"this is not valid YAML: {problem}",
            file=path,
            place=f"line {mark.line + 1}" if mark else None,
            remedy="Indent with spaces, give each key once, and quote text that contains ': ' or '#'.",
        ) from None
    except UserError as error:
        raise UserError(error.cause, file=path, remedy="Check its aliases.") from None
    except (YAMLError, RecursionError, ValueError) as error:
        raise UserError(f"this is not valid YAML: {str(error).splitlines()[0]}", file=path) from None
    if not isinstance(content, dict | None):
        raise UserError("expected 'key: value' lines", file=path)
    return Layer(path, _with_text_keys(content or {}))


def merge(base: Any, override: Any) -> Any:
    """Mappings merge key by key; anything else is replaced. An empty value leaves a mapping as it is."""
    if isinstance(base, Mapping) and override is None:
        return base
    if not (isinstance(base, Mapping) and isinstance(override, Mapping)):
        return override
    return {**base, **{key: merge(base.get(key), value) for key, value in override.items()}}


def sorted_keys(content: Any) -> Any:
    if isinstance(content, Mapping):
        return {key: sorted_keys(content[key]) for key in sorted(content)}
    return [sorted_keys(item) for item in content] if isinstance(content, list) else content


def validate(schema: type[Schema], content: Any, layers: Sequence[Layer]) -> Schema:
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        # A mistyped key also shows up as a missing one; the typo is the cause.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        keys = first["loc"]
        if first["type"] == "extra_forbidden":
            known = _known_keys(schema, keys[:-1])
            remedy = did_you_mean(str(keys[-1]), known) or f"The keys here are: {', '.join(known)}."
            raise mistake(layers, keys, f"unknown key '{keys[-1]}'", remedy) from None
        if first["type"] == "missing" and isinstance(keys[-1], str):
            raise mistake(layers, keys[:-1], f"'{keys[-1]}' is missing", "Add it.") from None
        # A key that takes several forms fails once for each. The form that got furthest was the one meant.
        start = _present(content, keys)
        related = [x for x in error.errors() if _present(content, x["loc"])[: len(start)] == start]
        place = max((_present(content, each["loc"]) for each in related), key=len)
        if first["type"] == "value_error":
            place = start
        faults = [each for each in related if _present(content, each["loc"]) == place]
        raise mistake(layers, faults[0]["loc"], in_plain_words(faults)) from None


def mistake(layers: Sequence[Layer], keys: Keys, cause: str, remedy: str = "") -> UserError:
    """An error placed in the layer that says most about `keys`, the latest if several do."""
    layer = max(reversed(layers), key=lambda each: len(_present(each.content, keys)))
    found = [*layer.prefix, *_present(layer.content, keys)]
    line = _line_of(layer.file, found) if layer.file.is_file() else None
    place = ", ".join(filter(None, [f"line {line}" if line else "", ".".join(map(str, found))]))
    return UserError(cause, file=layer.file, place=place or None, remedy=remedy)


def check_distinct(names: Iterable[str], layers: Sequence[Layer], keys: Keys) -> None:
    """Refuse names that differ only in case: on macOS and Windows they would share a folder."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(name.casefold(), name)) != name:
            raise mistake(layers, [*keys, name], f"'{first}' and '{name}' differ only in case", "Rename one.")


def _read_text(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot be read: {error.strerror}", file=path) from None
    # Text copied from a web page has no-break spaces, which YAML takes for letters.
    return decode(raw).text.replace("\u00a0", " ")


def _check_size(root: Node) -> None:
    """Aliases can make a short file expand without limit, and merge keys do so while it is constructed."""
    pending, values, characters = [root], 1, 0
    while pending:
        node = pending.pop()
        if isinstance(node, ScalarNode):
            characters += len(node.value)
        else:
            values += len(node.value)
            pending += (
                [x for pair in node.value for x in pair] if isinstance(node, MappingNode) else node.value
            )
        if values > _MOST_VALUES:
            raise UserError(f"expands to more than {_MOST_VALUES:,} values")
        if characters > _MOST_CHARACTERS:
            raise UserError(f"expands to more than {_MOST_CHARACTERS:,} characters")


def _with_text_keys(content: Any) -> Any:
    if isinstance(content, dict):
        return {str(key): _with_text_keys(value) for key, value in content.items()}
    return [_with_text_keys(item) for item in content] if isinstance(content, list) else content


def _present(content: Any, keys: Keys) -> list[str | int]:
    """Those of `keys` that lead somewhere in `content`; pydantic adds others to name a union's branch."""
    found = []
    for key in keys:
        in_list = isinstance(content, list) and isinstance(key, int) and key < len(content)
        if in_list or (isinstance(content, dict) and key in content):
            content = content[key]
            found.append(key)
    return found


def _line_of(path: Path, keys: Keys) -> int | None:
    node, line = YAML(typ="safe").compose(_read_text(path)), None
    for key in keys:
        if isinstance(node, MappingNode):
            pairs = [pair for pair in node.value if pair[0].value == key]
            if not pairs:
                break
            line, node = pairs[0][0].start_mark.line + 1, pairs[0][1]
        elif isinstance(node, SequenceNode) and isinstance(key, int):
            node = node.value[key]
            line = node.start_mark.line + 1
    return line


def _schemas_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [schema for part in get_args(annotation) for schema in _schemas_in(part)]


def _known_keys(schema: type[BaseModel], keys: Keys) -> list[str]:
    """The keys allowed in the block that `keys` lead to."""
    schemas, entry_name_next = [schema], False
    for key in keys:
        fields = [
            each.model_fields[key] for each in schemas if isinstance(key, str) and key in each.model_fields
        ]
        if entry_name_next or not fields:
            entry_name_next = False
            continue
        schemas = [inner for field in fields for inner in _schemas_in(field.annotation)]
        entry_name_next = str(fields[0].annotation).startswith("dict[")
    return sorted({field.alias or name for each in schemas for name, field in each.model_fields.items()})
