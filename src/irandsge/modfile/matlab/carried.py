"""The part of its files that MATLAB code can read, which is all that a flat model carries.

The code is run with the model's values unknown. Whatever depends on them is unknown too, so a branch or an
element is left out only if no value of the parameters leads to it.
"""

import base64
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from irandsge.errors import UserError
from irandsge.modfile.matlab.arrays import CannotRunError, Value, cell, is_cell
from irandsge.modfile.matlab.blocks import Block, Function, read_source
from irandsge.modfile.matlab.expressions import Evaluator, Frame
from irandsge.modfile.matlab.interpreter import NO_VALUES, Interpreter, loop_header, parsed, running
from irandsge.modfile.matlab.loading import ENDINGS, names_tried, result_key
from irandsge.modfile.matlab.parser import Field, Handle, Index, Name, NamedField, Node, Text
from irandsge.modfile.matlab.tokens import LOOPS, OPENERS, Statement, split

_JUMPS = ("break", "continue", "return")
_OF_THE_SHAPE = ("size", "length", "numel", "isempty")


class Unknown(CannotRunError):
    """Stands for a value that depends on the model's."""


def reachable(
    sources: Mapping[str, str],
    entry: str,
    model_file: Path,
    start: Callable[[Interpreter], object],
    results: Sequence[str] = (),
) -> dict[str, str]:
    """What the function `entry`, which `start` calls, can read of `sources`."""
    if len(sources) == 1:
        return dict(sources)
    survey = Survey(sources, results)
    with suppress(CannotRunError):  # its results are unknown
        start(survey)
    try:
        survey.spend()
    except CannotRunError as limit:
        raise UserError(
            f"the MATLAB code of {entry} {limit.cause}", file=model_file, remedy=limit.remedy
        ) from None
    return survey.kept(entry)


class Survey(Interpreter):
    """Runs what it can of the code in `sources`, and notes which files and which of their values it reads.

    `results` are the variables that the caller reads once the code has run.
    """

    def __init__(self, sources: Mapping[str, str], results: Sequence[str] = ()) -> None:
        super().__init__(None, self._source)
        self._sources, self._results = sources, results
        self._code: set[str] = set()
        # By key of `sources`: the variables that were loaded, and the names that were asked for.
        self._files: dict[str, list[dict[str, Value]]] = {}
        self._asked: dict[str, set[str]] = {}
        # Files that are read with unknown arguments, and the marks of those that are not there.
        self._whole_files: set[str] = set()
        self._last_fetched = ""
        # By identity of a loaded value: the value, and which of its elements are read.
        self._loaded: dict[int, Value] = {}
        self._read: dict[int, np.ndarray] = {}
        # Whether the present statement may not run, or runs an unknown number of times.
        self._in_doubt = self._may_have_returned = False
        self._returned: Sequence[str] = ()
        self._entered: list[Function] = []

    def kept(self, entry: str) -> dict[str, str]:
        """`sources`, cut down to what has been read since the function `entry` began."""
        kept = {entry: self._sources[entry]} | {name: self._sources[name] for name in sorted(self._code)}
        kept |= {key: self._stored(key) for key in sorted(self._files)}
        return kept | {key: self._sources[key] for key in sorted(self._whole_files)}

    def given(self, value: Value) -> Value:
        return Unknown()

    def _source(self, name: str) -> str | None:
        if (content := self._sources.get(name)) is not None:
            if not name.startswith("./"):
                self._code.add(name)
            elif content:
                self._last_fetched = name
            else:
                self._whole_files.add(name)
        return content

    # Files

    def load(self, words: Sequence[str]) -> tuple[dict[str, Value], bool]:
        self._has_saved, whole_files = False, set(self._whole_files)
        found, is_text = super().load(words)
        self._whole_files = whole_files if is_text else self._whole_files
        name, *asked = (word for word in words if not word.startswith("-"))
        key = result_key("load", [name]) if is_text else self._last_fetched
        self._files.setdefault(key, []).append(found)
        self._asked.setdefault(key, set()).update(found if is_text else asked)
        whole = dict(found)
        self._register(whole)
        return whole, is_text

    def read_matrix(self, function: str, args: Sequence[Value]) -> np.ndarray:
        self._has_saved, whole_files = False, set(self._whole_files)
        found, key = super().read_matrix(function, args), result_key(function, args)
        self._whole_files = whole_files
        self._files.setdefault(key, []).append({"value": found})
        self._asked[key] = {"value"}
        self._register(found)
        return found

    def _register(self, value: Value) -> None:
        self._loaded[id(value)] = value
        for part in value.values() if isinstance(value, dict) else ():
            self._register(part)

    def _stored(self, key: str) -> str:
        """A MATLAB file in base 64, with NaN for each element that is not read."""
        from scipy.io import savemat

        versions: dict[str, list[Value]] = {}
        for found in self._files[key]:
            for name, value in found.items():
                versions.setdefault(name, []).append(value)
        values = {name: self._read_part(each) for name, each in sorted(versions.items())}
        kept = {name: np.empty((0, 0)) for name in sorted(self._asked[key])}
        stream = io.BytesIO()
        kept |= {name: value for name, value in values.items() if value is not None}
        savemat(stream, kept, long_field_names=True, do_compression=True)
        # The header holds the time of writing.
        return base64.b64encode(b"MATLAB 5.0 MAT-file".ljust(116) + stream.getvalue()[116:]).decode()

    def _read_part(self, versions: Sequence[Value]) -> Value | None:
        """What is read, if anything, of one value that may have been loaded several times."""
        value, masks = versions[0], [self._read[id(each)] for each in versions if id(each) in self._read]
        if isinstance(value, dict):
            parts = {name: self._read_part([each[name] for each in versions]) for name in value}
            return {name: part for name, part in parts.items() if part is not None} or None
        if not masks or isinstance(value, Exception):
            return None
        if isinstance(value, str):
            return value
        mask = np.logical_or.reduce(masks)
        return _savable(np.where(mask, value, False if value.dtype == bool else np.nan))

    def _mark(self, value: Value, at: np.ndarray | None = None) -> None:
        """Mark as read: all of `value`, or the elements `at`, counted down its columns."""
        if id(value) not in self._loaded:
            return
        for part in value.values() if isinstance(value, dict) else ():
            self._mark(part)
        mask = self._read.setdefault(id(value), np.zeros(getattr(value, "shape", (1, 1)), dtype=bool))
        mask.T.flat[slice(None) if at is None else at] = True

    # Statements

    def _run_block(self, frame: Frame, block: Block) -> str:
        """Run a block as far as it goes. One that fails would fail at any values, and need not be reached."""
        try:
            with running():
                return self._survey_block(frame, block)
        except CannotRunError:
            self.spend()
            return ""

    def _survey_block(self, frame: Frame, block: Block) -> str:
        word = block.statement.tokens[0]
        if word in _JUMPS and self._in_doubt:
            self._may_have_returned |= word == "return"
            for name in (*self._returned, *frame.global_names):
                self._mark(frame.get(name))
            return ""
        if word not in OPENERS or self._is_decided(frame, block):
            return super()._run_block(frame, block)
        with self._doubting():
            if word in ("for", "parfor"):
                self._forget(frame, loop_header(block.statement.tokens[1:])[0])
            # A second turn sees as unknown all that the first has set.
            for _ in range(2 if word in LOOPS else 1):
                self._is_decided(frame, block)
                for clause in (block, *block.clauses):
                    if not self._is_ruled_out(frame, clause):
                        self.run(frame, clause.body)
        return ""

    def _is_decided(self, frame: Frame, block: Block) -> bool:
        """Whether the model's values have no say in which of its statements run. Notes its conditions."""
        word, header = block.statement.tokens[0], block.statement.tokens[1:]
        if word == "try":
            return False
        if word in ("for", "parfor"):
            header = loop_header(header)[1]
        decided = True
        for test in filter(None, (header, *(each.statement.tokens[1:] for each in block.clauses))):
            decided &= self._condition(frame, test) is not None
        if word in LOOPS:
            return decided and word != "while" and not self._in_doubt and not _may_jump(block.body)
        return decided

    def _is_ruled_out(self, frame: Frame, clause: Block) -> bool:
        word, test = clause.statement.tokens[0], clause.statement.tokens[1:]
        value = self._condition(frame, test) if word in ("if", "elseif", "while") else None
        return isinstance(value, np.ndarray) and not is_cell(value) and not value.all()

    def _condition(self, frame: Frame, tokens: tuple[str, ...]) -> Value | None:
        with suppress(CannotRunError), running():
            self._note(frame, parsed(tokens))
            return self._value(frame, parsed(tokens))
        return None

    def _run_statement(self, frame: Frame, statement: Statement) -> None:
        tokens = statement.tokens
        target, *assigned = split(tokens, "=")
        if tokens[0] == "load" and not assigned and frame.get("load") is None:
            self._run_load(frame, statement)
            return
        if tokens[0] == "clear" and self._in_doubt:
            for name in [*frame.variables] if tokens[1:] in ((), ("all",)) else tokens[1:]:
                self._forget(frame, name)
            return
        if tokens[0] in NO_VALUES and not assigned and frame.get(tokens[0]) is None:
            with suppress(CannotRunError):
                super()._run_statement(frame, statement)
            return
        targets = (split(target[1:-1], ",") if target[0] == "[" else [target]) if assigned else []
        names = [each[0] for each in targets if each != ("~",)]
        try:
            with running():
                for each in (each for each in targets if len(each) > 1):
                    self._mark(frame.get(each[0]))
                    self._note(frame, parsed(each[:-1] if each[-1] in "+-*/" else each))
                source = parsed(assigned[-1] if assigned else tokens)
                self._note(frame, source, is_bound=len(target) == 1 and target[0] not in self._results)
                for name in names if self._in_doubt else ():
                    self._mark(frame.get(name))
                super()._run_statement(frame, statement)
            is_known = not self._in_doubt
        except CannotRunError:
            self.spend()
            is_known = False
            with suppress(CannotRunError), running():
                self._enter_functions(frame, parsed(assigned[-1] if assigned else tokens), Name)
        for name in () if is_known else names:
            if self._in_doubt:
                self._mark(frame.get(name))
            frame.set(name, Unknown())

    def _run_load(self, frame: Frame, statement: Statement) -> None:
        try:
            with running():
                found = self.load_statement(frame, statement)
        except CannotRunError:
            self.spend()
            with suppress(CannotRunError), running():
                self._note(frame, parsed(statement.tokens))
            return
        for name, value in found.items():
            if self._in_doubt and self._may_be_named(name):
                self._forget(frame, name)
                self._mark(value)
            else:
                frame.set(name, value)

    def _may_be_named(self, name: str) -> bool:
        texts = (code for key, code in self._sources.items() if not key.startswith("./"))
        return any(re.search(rf"\b({re.escape(name)}|eval)\b", code) for code in texts)

    def _forget(self, frame: Frame, name: str) -> None:
        """Which of its elements are read can no longer be followed, so all count."""
        self._mark(frame.get(name))
        frame.set(name, Unknown())

    def invoke(self, function: Function, frame: Frame, args: Sequence[Value], count: int) -> list[Value]:
        outer = self._may_have_returned, self._returned
        self._may_have_returned, self._returned = False, function.results
        try:
            results = super().invoke(function, frame, args, count)
            for each in results:
                self._mark(each)
            if self._may_have_returned:
                for name in frame.global_names:
                    self._forget(frame, name)
            if self._may_have_returned or any(isinstance(each, Unknown) for each in results):
                raise Unknown
            return results
        finally:
            self._may_have_returned, self._returned = outer

    @contextmanager
    def _doubting(self) -> Iterator[None]:
        outer, self._in_doubt = self._in_doubt, True
        try:
            yield
        finally:
            self._in_doubt = outer

    # Expressions

    def _value(self, frame: Frame, node: Node) -> Value | None:
        try:
            with running():
                return Evaluator(self, frame).value(node)
        except CannotRunError:
            self.spend()
            self._enter_functions(frame, node, Name)
            return None

    def _note(self, frame: Frame, root: Node, is_bound: bool = False) -> None:
        """Mark what the expression reads. What `is_bound` to a variable counts only once that is read."""
        self._enter_functions(frame, root, Text)
        waiting = [(root, frame)]
        while waiting:
            node, scope = waiting.pop()
            match node:
                case Handle(parameters, body):
                    hidden = dict.fromkeys(parameters or (), Unknown())
                    scope = replace(scope, variables=scope.variables | hidden)
                    self._enter_functions(scope, body, Name)
                case Text(name):  # as in exist('x', 'var')
                    self._mark(scope.get(name), np.zeros(0, dtype=int))
                case Index(Name(name), (Name(inner),)) if name in _OF_THE_SHAPE and _is_matrix(scope, inner):
                    self._mark(scope.get(inner), np.zeros(0, dtype=int))
                    continue
                case Index(Name("eval"), (code, *_)):
                    if not isinstance(written := self._value(scope, code), str):
                        for value in [*self._loaded.values()]:
                            self._mark(value)
                        scope.variables.update(dict.fromkeys(scope.variables, Unknown()))
                    elif "=" not in written or node is not root:
                        with suppress(CannotRunError), running():
                            waiting.append((inner_node := parsed(_first_statement(written)), scope))
                            self._enter_functions(scope, inner_node, Name)
                case Index(Name(name), (file, *rest)) if name in ENDINGS and scope.get(name) is None:
                    if (value := self._value(scope, node)) is not None:
                        if not (is_bound and node is root):
                            self._mark(value)
                    elif isinstance(written := self._value(scope, file), str) and any(
                        self._value(scope, each) is None for each in rest
                    ):
                        keys = (f"./{each}" for each in names_tried(name, written))
                        self._whole_files.update(key for key in keys if key in self._sources)
                case Name() | Field() | NamedField() | Index():
                    waiting += [(each, scope) for each in self._note_access(scope, node)]
                    continue
            waiting += [(each, scope) for each in _parts(node)]

    def _note_access(self, frame: Frame, node: Node) -> list[Node]:
        """Note a read of `x`, `s.x` or `s.x(2, :)`, and give the parts that are yet to be noted."""
        owner = node.target if isinstance(node, Index) else node
        if (value := self._stored_value(frame, owner)) is None:
            return _parts(node)
        at = None
        if isinstance(node, Index) and isinstance(value, np.ndarray):
            places = np.arange(value.size, dtype=float).reshape(value.shape, order="F")
            probe = replace(frame, variables=frame.variables | {" places": places})
            at = self._value(probe, Index(Name(" places"), node.arguments))
        self._mark(value, None if at is None else at.astype(int).ravel())
        names = [owner.name] if isinstance(owner, NamedField) else []
        return [*names, *(node.arguments if isinstance(node, Index) else ())]

    def _stored_value(self, frame: Frame, node: Node) -> Value | None:
        """The loaded value that a name or a chain of fields stands for, if it does."""
        value = frame.get(node.name) if isinstance(node, Name) else None
        if isinstance(node, Field | NamedField) and isinstance(
            owner := self._stored_value(frame, node.target), dict
        ):
            key = node.name if isinstance(node, Field) else self._value(frame, node.name)
            value = owner.get(key) if isinstance(key, str) else None
        return value if id(value) in self._loaded else None

    def _enter_functions(self, frame: Frame, root: Node, kind: type[Name | Text]) -> None:
        """Survey, with unknown arguments, each function that is named by such a node and may be called."""
        waiting = [root]
        while waiting:
            waiting += _parts(node := waiting.pop())
            name = (node.name if isinstance(node, Name) else node.value) if isinstance(node, kind) else ""
            if not name.isidentifier() or frame.get(name) is not None:
                continue
            functions = frame.functions
            if name not in functions and name in self._sources:
                functions = read_source(self._sources[name], f"{name}.m").functions
                self._code.update([name] * bool(functions))
                name = next(iter(functions), "")
            if (function := functions.get(name)) and not any(function is each for each in self._entered):
                self._entered.append(function)
                # It may be called any number of times, so the globals that it sets become unknown.
                shared = dict(frame.shared)
                with suppress(CannotRunError), running():
                    unknown = [Unknown() for _ in function.arguments]
                    self.invoke(function, Frame({}, functions, shared=shared), unknown, len(function.results))
                for key in (key for key in shared if shared[key] is not frame.shared.get(key)):
                    self._mark(shared[key])
                    self._mark(frame.shared.get(key))
                    frame.shared[key] = Unknown()
                self._entered.pop()


def _parts(node: Node) -> list[Node]:
    found, waiting = [], [getattr(node, each.name) for each in fields(node)]
    while waiting:
        if isinstance(part := waiting.pop(), tuple):
            waiting += part
        elif isinstance(part, Node):
            found.append(part)
    return found


def _first_statement(code: str) -> tuple[str, ...]:
    return read_source(code, "eval").script[0].statement.tokens


def _is_matrix(frame: Frame, name: str) -> bool:
    return isinstance(frame.get(name), np.ndarray)


def _may_jump(body: Sequence[Block]) -> bool:
    return any(x.statement.tokens[0] in _JUMPS or _may_jump([*x.body, *x.clauses]) for x in body)


def _savable(value: Value) -> Value:
    """The value without the parts that could not be loaded."""
    if isinstance(value, dict):
        return {name: _savable(part) for name, part in value.items() if not isinstance(part, Exception)}
    if is_cell(value):
        return cell([_savable(each) for each in value.ravel()]).reshape(value.shape)
    return np.nan if isinstance(value, Exception) else value
