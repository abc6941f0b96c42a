"""Running numerical MATLAB: statements, control flow and calls, within limits on steps and memory.

It starts no program and writes no file. It reads the function files that it is given, and the data they name.
"""

import base64
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np

from irandsge.modfile import limits
from irandsge.modfile.matlab.arrays import (
    CannotRunError,
    RaisedError,
    Value,
    cell,
    is_cell,
    number,
    numeric,
    single,
    text,
    truth,
)
from irandsge.modfile.matlab.blocks import Block, Function, read_source
from irandsge.modfile.matlab.containers import PartlyKnown
from irandsge.modfile.matlab.expressions import Evaluator, Frame
from irandsge.modfile.matlab.library import CONSTANTS, LIBRARY
from irandsge.modfile.matlab.loading import ENDINGS, load, read_matrix, result_key, workspace
from irandsge.modfile.matlab.parser import Binary, Node, parse
from irandsge.modfile.matlab.solvers import INTEGRALS, SOLVERS, integrate, solve
from irandsge.modfile.matlab.tokens import LOOPS, MatlabSyntaxError, Statement, never_ends, split, words

_DISPLAY = words("""
    clc close format disp display fprintf printf warning tic toc more skipline pkg
    figure plot subplot hold grid title xlabel ylabel legend axis drawnow
""")
# Statements that read no value.
NO_VALUES = (*_DISPLAY, "global", "clear", "save", "error")
_TAKE_A_FUNCTION = (*SOLVERS, *INTEGRALS, "feval", "arrayfun", "cellfun")
# A `while` is searched for a way out once it has turned this often.
_SUSPECT_TURN = 1000
_MAY_BE_BARE = words("nan inf true false optimset struct")
_BEYOND = (
    f"takes more steps or memory than the limit of {limits.MATLAB_STEPS:,} steps and "
    f"{limits.MATLAB_MEMORY:,} numbers",
    "Look for a loop that never ends.",
)
parsed: Callable[[tuple[str, ...]], Node] = lru_cache(maxsize=5000)(parse)


@contextmanager
def running() -> Iterator[None]:
    """Whatever numpy or a call with the wrong arguments raises becomes a CannotRunError."""
    try:
        with np.errstate(all="ignore"):
            yield
    except RecursionError:
        raise CannotRunError("is nested deeper than the limit") from None
    except MatlabSyntaxError as problem:
        raise CannotRunError(f"does more than numerical MATLAB ({problem})") from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        raise CannotRunError(
            "does more than numerical MATLAB, or has arguments or sizes that do not fit"
        ) from None


def columns(value: Value) -> list[Value]:
    """What the variable of a `for` takes in turn."""
    array = value if is_cell(value) else numeric(value)
    if array.shape[1] > limits.MATLAB_TURNS:
        raise CannotRunError(f"loops more than {limits.MATLAB_TURNS:,} times, which is the limit")
    return [array[:, i : i + 1] for i in range(array.shape[1] if array.size else 0)]


def loop_header(header: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    if header[:1] == ("(",) and header[-1] == ")":
        header = header[1:-1]
    if header[1:2] != ("=",):
        raise CannotRunError
    return header[0], header[2:]


class Interpreter:
    """`source_of(name)` gives the text of NAME.m, or None. Data files are in `folder`, if there is one.

    Code that travels in a model's text has none, and `source_of("./FILE")` gives a data file in base 64.
    In place of a table in text or a workbook, a flat model has what each call reads: see `result_key`.
    """

    def __init__(
        self, folder: Path | None, source_of: Callable[[str], str | None], is_data: bool = False
    ) -> None:
        self.folder, self.source_of, self.is_data = folder, source_of, is_data
        self.loaded: list[Path] = []
        # More built-in functions, for a caller that knows the model.
        self.functions: dict[str, Callable[..., list[Value]]] = {}
        self._has_saved = False
        self._steps = self._elements = self._depth = 0

    def spend(self, elements: int = 0) -> None:
        self._steps += 1
        self._elements += elements
        if self._steps > limits.MATLAB_STEPS or self._elements > limits.MATLAB_MEMORY:
            raise CannotRunError(*_BEYOND)

    def run(self, frame: Frame, body: Sequence[Block]) -> str:
        """Gives `break`, `continue` or `return` if one ended it."""
        for block in body:
            try:
                with running():
                    self.spend()
                    if jump := self._run_block(frame, block):
                        return jump
            except CannotRunError as error:
                error.place = error.place or (block.file, block.line)
                raise
        return ""

    def _run_block(self, frame: Frame, block: Block) -> str:
        word, rest = block.statement.tokens[0], block.statement.tokens[1:]
        evaluator = Evaluator(self, frame)
        if word in ("if", "switch"):
            subject = evaluator.value(parsed(rest)) if word == "switch" else None
            for clause in [block] * (word == "if") + block.clauses:
                if not (test := clause.statement.tokens[1:]) or holds(evaluator.value(parsed(test)), subject):
                    return self.run(frame, clause.body)
        elif word in LOOPS:
            for turn, _ in enumerate(self._turns(evaluator, word, rest)):
                if word == "while" and turn == _SUSPECT_TURN and self._never_ends(frame, block):
                    raise CannotRunError(*_BEYOND)
                if (jump := self.run(frame, block.body)) in ("break", "return"):
                    return jump if jump == "return" else ""
        elif word == "try":
            try:
                return self.run(frame, block.body)
            except RaisedError:
                return self.run(frame, block.clauses[0].body if block.clauses else [])
        elif word in ("break", "continue", "return"):
            return word
        else:
            self._run_statement(frame, block.statement)
        return ""

    def _never_ends(self, frame: Frame, loop: Block) -> bool:
        """A script that it calls could change the condition, and a function could through a global."""
        texts, waiting = [], list(loop.body)
        while waiting:
            waiting += [*(block := waiting.pop()).body, *block.clauses]
            texts.append(block.statement.text)
            if any(name in frame.functions or self.source_of(name) for name in block.statement.tokens):
                return False
        return never_ends(loop.statement.tokens[1:], texts, frame.variables.__contains__)

    def _turns(self, evaluator: Evaluator, word: str, header: tuple[str, ...]) -> Iterator[None]:
        if word == "while":
            while truth(evaluator.value(parsed(header))):
                yield
            return
        name, source = loop_header(header)
        for column in columns(evaluator.value(parsed(source))):
            self.spend()
            evaluator.frame.set(name, column)
            yield

    def _run_statement(self, frame: Frame, statement: Statement) -> None:
        tokens = statement.tokens
        word = tokens[0]
        if self.is_data and statement.has_loose_sign:
            # In a list of data, `1 - 2` is more often a mistyped negative number than a subtraction.
            raise CannotRunError(
                remedy="In a list, join a sign to its number, or put the sum in parentheses."
            )
        if len(split(tokens, "=")) > 1:
            self.assign(frame, tokens)
        elif word == "global":
            frame.global_names.update(tokens[1:])
        elif frame.get(word) is not None:
            Evaluator(self, frame).results(parsed(tokens), 0)
        elif word == "load":
            for name, value in self.load_statement(frame, statement).items():
                frame.set(name, value)
        elif word == "clear" and all(map(str.isidentifier, tokens[1:])):
            for name in list(frame.variables) if tokens[1:] in ((), ("all",)) else tokens[1:]:
                frame.variables.pop(name, None)
        elif word == "save":
            self._has_saved = True
        elif word == "error":
            raise RaisedError(f"stops with {statement.text}")
        elif word not in _DISPLAY:
            Evaluator(self, frame).results(parsed(tokens), 0)

    def assign(self, frame: Frame, tokens: tuple[str, ...]) -> None:
        evaluator = Evaluator(self, frame)
        target, source = split(tokens, "=")
        if target[-1] in ("+", "-", "*", "/"):
            node = parsed(target[:-1])
            evaluator.assign(node, evaluator.value(Binary(target[-1], node, parsed(source))))
            return
        targets = split(target[1:-1], ",") if target[0] == "[" else [target]
        for each, value in zip(targets, evaluator.results(parsed(source), len(targets)), strict=False):
            if each != ("~",):
                evaluator.assign(parsed(each), value)

    def load_statement(self, frame: Frame, statement: Statement) -> dict[str, Value]:
        """The variables of `load('data', 'x')` or `load data x`."""
        if statement.tokens[1:2] == ("(",):
            evaluator = Evaluator(self, frame)
            given = [evaluator.value(parsed(each)) for each in split(statement.tokens[2:-1], ",")]
        else:
            given = [each.strip("'\"") for each in statement.text.split()[1:]]
        return self.load(list(map(text, given)))[0]

    def load(self, words: Sequence[str]) -> tuple[dict[str, Value], bool]:
        """The file's variables, and whether it is text."""
        name = [word for word in words if not word.startswith("-")][0]
        if carried := self._carried_result("load", [name]):
            return carried, True
        return load(self._fetch, words)

    def read_matrix(self, function: str, args: Sequence[Value]) -> np.ndarray:
        if carried := self._carried_result(function, args):
            return np.asarray(carried["value"])
        return read_matrix(self._fetch, function, args)

    def _carried_result(self, function: str, args: Sequence[Value]) -> dict[str, Value]:
        content = None if self._has_saved or self.folder else self.source_of(result_key(function, args))
        return dict(workspace(base64.b64decode(content))) if content else {}

    def given(self, value: Value) -> Value:
        """A value of the model, as the code sees it."""
        return value

    def _fetch(self, name: str) -> bytes | None:
        if not (self._has_saved or self.folder) and (carried := self.source_of(f"./{name}")) is not None:
            return base64.b64decode(carried) or None
        if self._has_saved or self.folder is None:
            raise CannotRunError(
                "loads a file that code above it may have written, or whose name or folder is computed",
                "Save it beforehand, beside the model, and write its name out.",
            )
        if not (path := self.folder / name).is_file():
            return None
        if (size := path.stat().st_size) > 8 * limits.MATLAB_ELEMENTS:
            raise CannotRunError(f"names the file '{name}', which is larger than the limit")
        self.loaded.append(path)
        self.spend(size // 8)
        return path.read_bytes()

    def call(self, frame: Frame, name: str, args: Sequence[Value] | None, count: int) -> list[Value]:
        """Call a function. `args` is None for a bare name."""
        given = list(args or ())
        if name in frame.functions:
            return self.invoke(
                frame.functions[name], Frame({}, frame.functions, shared=frame.shared), given, count
            )
        if (content := self.source_of(name)) is not None:
            source = read_source(content, f"{name}.m")
            if source.script or not source.functions:
                return self._run_inline(frame, source.script, count)
            own = next(iter(source.functions.values()))
            return self.invoke(own, Frame({}, source.functions, shared=frame.shared), given, count)
        if name in CONSTANTS and not given:
            return [number(CONSTANTS[name])]
        if name in LIBRARY and (given or name.lower() in _MAY_BE_BARE):
            result = LIBRARY[name](*given)
            if name == "size" and count == 2:
                return [number(each) for each in result.ravel()]
            return list(result) if isinstance(result, tuple) else [result]
        if given and name in _TAKE_A_FUNCTION:
            function = given[0] if callable(given[0]) else lambda x, n: self.call(frame, text(given[0]), x, n)
            return _apply(name, function, given[1:], count)
        if name in ("tic", "toc"):
            return [PartlyKnown()]  # a time can be shown, and never enters a number
        if name == "exist" and len(given) == 2 and text(given[1]) == "var":
            return [number(frame.has(text(given[0])))]
        if name in self.functions:
            return self.functions[name](*given)
        if given and name == "eval":
            script = read_source(*given, "eval").script
            if count:
                return Evaluator(self, frame).results(parsed(script[0].statement.tokens), count)
            return self._run_inline(frame, script, 0)
        if given and name == "load":
            found, is_text = self.load(list(map(text, given)))
            return list(found.values()) if is_text else [found]
        if given and name in ENDINGS:
            return [self.read_matrix(name, given)]
        raise frame.unknown(name, args is not None)

    def _run_inline(self, frame: Frame, body: Sequence[Block], count: int) -> list[Value]:
        try:
            if count or self.run(frame, body):
                raise CannotRunError("takes a value from a script, or leaves one early")
        except CannotRunError as error:
            error.place = None if error.place and error.place[0] == "eval" else error.place
            raise
        return []

    def invoke(self, function: Function, frame: Frame, args: Sequence[Value], count: int) -> list[Value]:
        if len(args) > len(function.arguments) or "varargin" in function.arguments:
            raise CannotRunError("passes more arguments than the function names")
        if self._depth >= limits.MATLAB_CALL_DEPTH:
            raise CannotRunError(f"nests calls more than {limits.MATLAB_CALL_DEPTH} deep, which is the limit")
        frame.variables |= dict(zip(function.arguments, args, strict=False))
        frame.variables |= {"nargin": number(len(args)), "nargout": number(count)}
        self._depth += 1
        try:
            self.run(frame, function.body)
        finally:
            self._depth -= 1
        for name in (name for name in function.results[:count] if frame.get(name) is None):
            raise CannotRunError(f"calls a function that does not set its result '{name}'")
        return [frame.get(name) for name in function.results[:count]]


def _apply(name: str, function: Callable[..., list[Value]], args: Sequence[Value], count: int) -> list[Value]:
    if name == "feval":
        return function(args, count)
    if name in SOLVERS:
        return solve(name, function, args)
    if name in INTEGRALS:
        return integrate(function, args)
    array, *options = args
    if options and not (len(options) == 2 and text(options[0]).lower().startswith("un")):
        raise CannotRunError(f"gives {name} more than one array")
    if is_cell(array) != (name == "cellfun"):
        raise CannotRunError(f"gives {name} the wrong kind of array")
    results = [function([x if is_cell(array) else number(x)], 1)[0] for x in array.ravel()]
    if options and not truth(options[1]):
        return [cell(results).reshape(array.shape)]
    return [np.array([each.item() for each in results]).reshape(array.shape)]


def holds(test: Value, subject: Value | None) -> bool:
    """The condition of an `if`, or a `case` of a `switch` on `subject`."""
    if subject is None:
        return truth(test)
    if is_cell(test):
        return any(holds(each, subject) for each in test.ravel())
    if isinstance(subject, str) or isinstance(test, str):
        return isinstance(subject, str) and isinstance(test, str) and subject == test
    return single(test) == single(subject)
