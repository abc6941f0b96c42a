"""Macro expansion. Every line that comes out keeps the place where the user wrote it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile import limits
from irandsge.modfile.macro import values
from irandsge.modfile.macro.syntax import MacroError, MacroParser, Node
from irandsge.modfile.macro.values import Scope
from irandsge.modfile.matlab.tokens import INVISIBLE
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import Line, error_at, read_lines, refusal

_DIRECTIVE = re.compile(rf"[\s{INVISIBLE}]*@#\s*([A-Za-z]*)(.*)")
_CONTINUED = re.compile(r"\\\\\s*(//.*)?$")
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SINGLE = ("define", "include", "includepath", "echo", "error", "echomacrovars", "line")
_ALL = (*_CLOSERS, *_SINGLE, "elseif", "else", "endif", "endfor")


@dataclass
class Directive:
    word: str
    text: str
    place: Place
    body: list["Line | Directive"] = field(default_factory=list)
    # The `elseif` and `else` branches of a condition.
    others: list["Directive"] = field(default_factory=list)


def outline(lines: Sequence[Line]) -> list[Line | Directive]:
    root = Directive("", "", Place("", 0))
    opened = [root]
    for item in _items(lines):
        current = opened[-1]
        branch = current.others[-1] if current.others else current
        if isinstance(item, Line) or item.word in _SINGLE:
            branch.body.append(item)
        elif item.word in _CLOSERS:
            branch.body.append(item)
            opened.append(item)
            if len(opened) > limits.MACRO_NESTING + 1:
                raise too_deep(item.place)
        elif _CLOSERS.get(current.word) != ("endfor" if item.word == "endfor" else "endif"):
            opener = "for" if item.word == "endfor" else "if"
            still = (
                f"The @#{current.word} on line {current.place.line} is still open." if current.word else ""
            )
            raise error_at(item.place, f"this @#{item.word} has no matching @#{opener}", still)
        elif item.word.startswith("end"):
            opened.pop()
        elif branch.word == "else":
            raise error_at(item.place, f"this @#{item.word} comes after the @#else of its condition")
        else:
            current.others.append(item)
    if len(opened) > 1:
        last = opened[-1]
        raise error_at(last.place, f"this @#{last.word} is never closed", f"Add @#{_CLOSERS[last.word]}.")
    return root.body


def too_deep(place: Place) -> Exception:
    cause = (
        f"loops, conditions and includes are nested more than {limits.MACRO_NESTING} deep, which is the limit"
    )
    return error_at(place, cause)


def _items(lines: Sequence[Line]) -> Iterator[Line | Directive]:
    remaining = iter(lines)
    for line in remaining:
        found = _DIRECTIVE.match(line.text) if "@#" in line.text else None
        if not found:
            yield line
            continue
        word, parts = found[1].lower(), [found[2]]
        if word not in _ALL:
            raise error_at(line.place, f"@#{found[1]} is not a macro directive", did_you_mean(word, _ALL))
        while continued := _CONTINUED.search(parts[-1]):
            parts[-1:] = [parts[-1][: continued.start()], next(remaining, Line("", line.place)).text]
        text = " ".join(parts)
        if word == "else" and re.match(r"\s*if\b", text):
            raise error_at(line.place, "@#else takes no condition", "Write @#elseif as one word.")
        yield Directive(word, text, line.place)


Defines = Mapping[str, str | int | float | bool]

_SUBSTITUTION = re.compile(r'@\{((?:"[^"]*"|[^}"])*+)(\}?)')
_FIRST_LINE_OPTIONS = re.compile(r"\s*//\s*--\+\s*options:(.*)\+--")


def expand(path: Path, defines: Defines) -> tuple[list[Line], list[Path]]:
    """The expanded lines, and the files that they came from."""
    expander = _Expander(path, defines)
    expander.include(path, Place(str(path), 0))
    for name in defines:
        if name not in expander.mentioned:
            known = sorted({*expander.scope.variables} - {*defines})
            listed = f"Its macro variables are {', '.join(known)}." if known else ""
            remedy = did_you_mean(name, known) or listed
            raise UserError(f"the file never uses the macro variable '{name}'", file=path, remedy=remedy)
    return expander.lines, list(expander.outlines)


@lru_cache(maxsize=4096)
def _parse(text: str) -> Node:
    return MacroParser(text).whole()


def _given_value(name: str, given: str | int | float | bool, path: Path) -> values.Value:
    """Text is a macro expression, as after Dynare's -D; a bare word stands for itself."""
    if not isinstance(given, str):
        return given if isinstance(given, bool) else float(given)
    try:
        return Scope().evaluate(_parse(given))
    except MacroError as problem:
        if given[:1].isalpha():
            return given
        raise UserError(f"in the value given for '{name}', {problem.args[0]}", file=path) from None


class _Expander:
    def __init__(self, path: Path, defines: Defines) -> None:
        self.scope = Scope()
        self.scope.variables = {name: _given_value(name, given, path) for name, given in defines.items()}
        self.given = set(defines)
        self.folders = [path.parent]
        self.outlines: dict[Path, list[Line | Directive]] = {}
        self.including: list[Path] = []
        self.mentioned: set[str] = set()
        self.lines: list[Line] = []
        self.characters = 0
        self.nesting = 0

    def include(self, path: Path, place: Place) -> None:
        if path.resolve() in self.including:
            raise error_at(place, f"'{path.name}' includes itself, directly or through other files")
        if path not in self.outlines:
            lines = read_lines(path)
            if not self.outlines:
                self._read_options(lines[0], path)
            self.outlines[path] = outline(lines)
            self._note_names(self.outlines[path])
        self.including.append(path.resolve())
        self.run(self.outlines[path], place)
        self.including.pop()

    def _read_options(self, first: Line, path: Path) -> None:
        found = _FIRST_LINE_OPTIONS.match(first.text)
        for option in re.findall(r'(?:"[^"]*"|\[[^\]]*\]|[^\s,])+', found[1]) if found else ():
            if option.startswith("-D"):
                name, _, text = option[2:].partition("=")
                self.scope.variables.setdefault(name, _given_value(name, text or "1", path))
            elif option.startswith("-I"):
                self.folders.append(path.parent / option[2:].strip('"'))
            elif option.startswith(("exclude_eqs", "include_eqs")):
                raise refusal(first.place, f"the option {option}", "Choose the equations with @#if.")

    def _note_names(self, items: Sequence[Line | Directive]) -> None:
        """Branches not taken count too: a switch may matter only under another one."""
        for item in items:
            if isinstance(item, Directive):
                self.mentioned.update(MacroParser(item.text).tokens)
                self._note_names([*item.body, *item.others])
            elif "@{" in item.text:
                for text, _ in _SUBSTITUTION.findall(item.text):
                    self.mentioned.update(MacroParser(text).tokens)

    def run(self, items: Sequence[Line | Directive], place: Place) -> None:
        self.nesting += 1
        if self.nesting > limits.MACRO_NESTING + 1:
            raise too_deep(place)
        for item in items:
            try:
                if isinstance(item, Line):
                    self._emit(item)
                else:
                    self.scope.spend(5 + len(item.text) // 2)
                    self._obey(item)
            except MacroError as problem:
                raise error_at(item.place, *problem.args) from None
        self.nesting -= 1

    def _emit(self, line: Line) -> None:
        self.characters += len(line.text)
        if "@{" in line.text:
            line = Line(_SUBSTITUTION.sub(self._substitute, line.text), line.place)
        self.lines.append(line)
        self._check_size()

    def _check_size(self) -> None:
        if len(self.lines) > limits.EXPANDED_LINES or self.characters > limits.EXPANDED_CHARACTERS:
            raise MacroError(
                f"the expanded model is larger than the limit of {limits.EXPANDED_LINES:,} lines "
                f"or {limits.EXPANDED_CHARACTERS:,} characters",
                "Check the ranges of the loops.",
            )

    def _substitute(self, found: re.Match[str]) -> str:
        if not found[2]:
            raise MacroError("this @{ is never closed", "End it with } on the same line.")
        text = values.render(self.scope.evaluate(_parse(found[1])))
        self.characters += len(text)
        self._check_size()
        return text

    def _obey(self, directive: Directive) -> None:
        match directive.word:
            case "if" | "ifdef" | "ifndef":
                for branch in (directive, *directive.others):
                    if self._holds(branch):
                        return self.run(branch.body, branch.place)
            case "for":
                parser = MacroParser(directive.text)
                header = parser.loop()
                parser.expect("")
                for _ in self.scope.iterate(*header):
                    self.run(directive.body, directive.place)
            case "define":
                self._define(MacroParser(directive.text))
            case "include":
                self.scope.spend(100)
                self.include(self._find(self._text(directive), directive.place), directive.place)
            case "includepath":
                self.folders.append(self.folders[0] / self._text(directive).replace("\\", "/"))
            case "error":
                raise MacroError(f"the file stops with @#error: {self._text(directive)}")
        return None

    def _text(self, directive: Directive) -> str:
        return values.render(self.scope.evaluate(_parse(directive.text)))

    def _holds(self, branch: Directive) -> bool:
        if branch.word == "else":
            return True
        try:
            if branch.word in ("if", "elseif"):
                return values.truth(self.scope.evaluate(_parse(branch.text)))
            parser = MacroParser(branch.text)
            name = parser.name()
            parser.expect("")
            return self.scope.is_defined(name) == (branch.word == "ifdef")
        except MacroError as problem:
            raise error_at(branch.place, *problem.args) from None

    def _define(self, parser: MacroParser) -> None:
        name = parser.name()
        if parser.peek() == "(":
            names = parser.names()
            parser.expect("=")
            self.scope.functions[name] = names, parser.whole()
            return
        value = self.scope.evaluate(parser.whole()) if parser.accept("=") else 1.0
        parser.expect("")
        lost = name in self.given and name not in self.scope.consulted
        if lost and not values.binary("==", value, self.scope.variables[name]):
            raise MacroError(
                f"this line overwrites the value given for '{name}', so that value would have no effect",
                f"Put the line between @#ifndef {name} and @#endif.",
            )
        self.scope.variables[name] = value

    def _find(self, name: str, place: Place) -> Path:
        """Windows ignores case and separates with backslashes, so files from there may rely on both."""
        relative = name.replace("\\", "/")
        candidates = [folder / relative for folder in (*self.folders, Path(place.file).parent)]
        try:
            found = [path for path in candidates if path.is_file()] or [
                other
                for path in candidates
                for other in sorted(path.parent.glob("*"))
                if other.name.lower() == path.name.lower()
            ]
        except OSError:
            found = []
        if found:
            return found[0]
        remedy = did_you_mean(relative, [path.name for path in self.folders[0].glob("*")])
        raise MacroError(f"the included file '{name}' was not found", remedy or "Put it beside the model.")
