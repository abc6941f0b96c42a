"""The value of MATLAB code in a model file, among the file's own variables and Dynare's structures."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TypeVar

import numpy as np

from irandsge.errors import UserError
from irandsge.modfile.matlab.arrays import CannotRunError, Value, cell, number, single, text
from irandsge.modfile.matlab.expressions import Elements, Evaluator, Frame
from irandsge.modfile.matlab.interpreter import Interpreter, parsed, running
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import refusal
from irandsge.modfile.passes import Lazy, State, known, shorten

Found = TypeVar("Found")
Origin = tuple[str, Place]
_LISTS = {"param": "parameters", "exo": "shocks", "endo": "variables", "orig_endo": "variables"}


def not_plain(state: State, origin: Origin | None = None, why: CannotRunError | None = None) -> UserError:
    written, place = origin or (state.step.text, state.step.place)
    feature = f"taking a value from the MATLAB code '{shorten(written, 50)}'"
    remedy = "Write the number, or a plain formula, in the file."
    if why:
        subject = "Line {1} of {0}".format(*why.place) if why.place else "It"
        remedy = f"{subject} {why.cause}. {why.remedy or remedy}"
    return refusal(place, feature, remedy)


class FileFrame(Frame):
    """Reads the state's workspace. What is assigned collects in `variables`, for the caller to store."""

    def __init__(self, state: State, origin: Origin | None) -> None:
        super().__init__()
        self.state, self.in_dynare = state, origin is not None
        self.place = origin[1] if origin else state.step.place

    def get(self, name: str) -> Value | None:
        state = self.state
        if self.in_dynare and name in state.draft.parameters:
            return number(state.parameter(name, self.place))
        if self.in_dynare and name in state.draft.declared_at:
            return number(known(state.levels.get(name, 0.0)))
        if name in self.variables:
            return self.variables[name]
        if name in state.workspace:
            state.unused.pop(name, None)
            value = state.workspace[name]
            return number(value) if isinstance(value, float) else value
        if "." in name or name.startswith("get_"):
            return self._of_dynare(name)
        return state.opaque if state.opaque and name in ("pi", "eps", "true", "false", "Inf", "inf") else None

    def has(self, name: str) -> bool:
        state = self.state
        is_set = name in self.variables or name in state.workspace
        may_be_set = state.opaque or state.is_result(name) or name.endswith("_")
        if name in state.perhaps_cleared or (may_be_set and not is_set):
            raise CannotRunError(f"asks whether '{name}' exists, which cannot be told")
        return is_set and super().has(name)

    def _of_dynare(self, name: str) -> Value | None:
        state, draft = self.state, self.state.draft
        parameter = partial(state.parameter, place=self.place)

        def column(names: Sequence[str], value: Callable[[str], Lazy]) -> Elements:
            return Elements(len(names), lambda i: known(value(names[i])))

        def by_name(names: Sequence[str], value: Callable[[str], float]) -> Value:
            return lambda args, _: [number(value(names[names.index(text(*args))]))]

        kind, _, what = name.removeprefix("M_.").rpartition("_")
        if name.startswith("M_.") and kind in _LISTS and what in ("names", "nbr") and name != "M_.endo_nbr":
            names = list(getattr(draft, _LISTS[kind]))
            return cell(names) if what == "names" else number(len(names))
        match name:
            case "M_.params":
                return column(list(draft.parameters), parameter)
            case "oo_.steady_state":
                return column(list(draft.variables), lambda each: state.levels.get(each, 0.0))
            case "oo_.dr.ys" if state.expansion_point:
                return column(list(draft.variables), state.expansion_point.__getitem__)
            case "get_param_by_name":
                return by_name(list(draft.parameters), parameter)
            case "get_shock_stderr_by_name":
                state.has_read_estimate |= bool(state.all_estimates)
                return by_name(list(draft.shocks), state.size)
        return None

    def unknown(self, name: str, is_call: bool) -> Exception:
        state = self.state
        if is_call or name in ("M_", "oo_", "options_"):
            return CannotRunError(f"uses '{name}' in a way that is not known here")
        if name in state.draft.parameters and not state.opaque:
            state.parameter(name, self.place)
        return state.unset(name, self.place)


def attempt_code(
    state: State, action: Callable[[Interpreter, FileFrame], Found], origin: Origin | None = None
) -> Found | UserError:
    """`origin` is the text and place of MATLAB code within a Dynare expression, which sees Dynare's names."""
    draft = state.draft
    if state.interpreter is None:
        state.interpreter = Interpreter(None, cache(draft.matlab_source))
    machine = state.interpreter
    machine.folder = None if state.may_have_saved else draft.path.parent
    try:
        with running():
            return action(machine, FileFrame(state, origin))
    except CannotRunError as why:
        return not_plain(state, origin, why)
    except UserError as problem:
        return problem
    finally:
        draft.add_sources(*machine.loaded)


def evaluated(
    state: State, tokens: tuple[str, ...], then: Callable[[Value], Found], origin: Origin | None = None
) -> Found | UserError:
    return attempt_code(
        state, lambda machine, frame: then(Evaluator(machine, frame).value(parsed(tokens))), origin
    )


def scalar(state: State, tokens: tuple[str, ...], origin: Origin | None = None) -> Lazy:
    value = evaluated(state, tokens, single, origin)
    return not_plain(state, origin) if isinstance(value, float) and math.isnan(value) else value


def stored(value: Value) -> Value:
    """The value as the workspace keeps it: one number is a float."""
    is_number = isinstance(value, np.ndarray) and value.size == 1 and value.dtype == float
    return value.item() if is_number else value
