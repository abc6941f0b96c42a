"""Turning MATLAB lines, verbatim blocks and scripts into steps."""

import re
from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.execute.unrun import call_not_run
from irandsge.modfile.matlab.tokens import (
    FLOW_WORDS,
    MatlabSyntaxError,
    Statement,
    cut_after_condition,
    read_line,
    split,
)
from irandsge.modfile.parse.scanner import Scanner, Token, foreign_character
from irandsge.modfile.parse.source import Line, error_at, read_lines
from irandsge.modfile.passes import ParsedFile, Pending, State, Step
from irandsge.modfile.script.calls import HARMLESS, is_function, too_deep
from irandsge.modfile.statements.command_options import kept_value
from irandsge.modfile.statements.commands import command_here

_END_OF_VERBATIM = re.compile(r"[ \t]*end[ \t]*;", re.IGNORECASE)
# A call of stoch_simul as in Dynare 5, and as in Dynare 4.
_CALL = re.compile(
    r"(?:[\w\[\],~]+=)?stoch_simul\((?:M_,options_,oo_,)?(?:var_list_|\[\]|\{\}|M_\.endo_names)\)"
)


def read_matlab_line(draft: ParsedFile, keywords: Collection[str]) -> None:
    """Read a line at the top level, where a slip can turn a Dynare statement into MATLAB."""
    scanner = draft.scanner
    first = scanner.peek()
    fault = None
    if first.text in ("@", "*", "/") or foreign_character(first.text):
        fault = _put_off(draft, scanner.unexpected("a statement"))
    scanner.move_to(first.start)
    statements = _next_line(scanner)
    for statement in statements:
        try:
            _check_not_dynare(draft, statement, keywords, statement is statements[0])
        except UserError as problem:
            fault = fault or _put_off(draft, problem)
        _add(draft, scanner, statement, (), fault)


def _put_off(draft: ParsedFile, problem: UserError) -> UserError:
    """Put off a slip that comes after a command, since it matters only to the commands that follow."""
    if not draft.computes:
        raise problem
    return problem


def _check_not_dynare(
    draft: ParsedFile, statement: Statement, keywords: Collection[str], is_first: bool
) -> None:
    word, following = statement.tokens[0], statement.tokens[1:2]
    if following in (("=",), (".",)) or word in draft.matlab_names or word in (*HARMLESS, *FLOW_WORDS):
        return
    token = Token("name", word, statement.start)
    if word.lower() in keywords and not is_first:
        cause = f"'{word}' follows MATLAB code on its line, so Dynare would not read it"
        raise draft.scanner.error(token, cause, "Start it on a new line.")
    close = get_close_matches(word.lower(), keywords, n=1, cutoff=0.8)
    is_call = following == ("(",) and "=" not in statement.tokens and statement.tokens[2:3] != ("linear",)
    if close and not is_call and word not in draft.matlab_files:
        raise draft.scanner.error(token, f"'{word}' is not a Dynare statement", f"Did you mean '{close[0]}'?")


def read_verbatim(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner
    scanner.expect(";")
    while not (end := _END_OF_VERBATIM.match(scanner.text, scanner.position)):
        if scanner.position >= len(scanner.text):
            raise scanner.error(opening, "this verbatim block is never closed", "Add 'end;'.")
        for statement in _next_line(scanner):
            if statement.text == "end" and _END_OF_VERBATIM.match(scanner.text, statement.start):
                scanner.move_to(statement.start)
                break
            _add(draft, scanner, statement, ())
    scanner.move_to(end.end())


def _next_line(scanner: Scanner) -> list[Statement]:
    try:
        statements, position = read_line(scanner.text, scanner.position)
    except MatlabSyntaxError as problem:
        raise scanner.error(Token("mark", "", scanner.position), str(problem)) from None
    scanner.move_to(position)
    return statements


def _add(
    draft: ParsedFile,
    scanner: Scanner,
    statement: Statement,
    running: tuple[Path, ...],
    fault: UserError | None = None,
) -> None:
    tokens = statement.tokens
    place = scanner.place(Token("name", "", statement.start))
    if len(draft.steps) > limits.EXPANDED_LINES:
        raise error_at(place, f"the file has more than the limit of {limits.EXPANDED_LINES:,} statements")
    if tokens[0] not in HARMLESS:
        for complaint in filter(None, map(foreign_character, tokens)):
            fault = fault or _put_off(draft, error_at(place, *complaint))
    if tokens[0] in FLOW_WORDS:
        head, rest = cut_after_condition(tokens)
        draft.steps.append(
            Step("flow", place, statement.text, partial(_follow, tokens=head), fault=fault, word=head[0])
        )
        if rest and len(running) <= limits.MACRO_NESTING:
            _add(draft, scanner, statement._replace(tokens=rest), (*running, draft.path))
        elif rest:
            raise too_deep(place)
        return
    if draft.every_command and draft.computes and not fault and _CALL.fullmatch("".join(tokens)):
        call = partial(run_called_command, statement=statement)
        draft.steps.append(Step("matlab", place, statement.text, call, "stoch_simul"))
        return
    count = len(draft.steps)
    try:
        if not fault and _add_script(draft, statement, running):
            return
    except UserError as problem:
        if running:
            raise
        fault = _put_off(draft, problem)
        del draft.steps[count:]
    if tokens[1:2] == ("=",):
        draft.matlab_names.setdefault(tokens[0], place)
    run = partial(_carry_out, statement=statement)
    draft.steps.append(Step("matlab", place, statement.text, run, fault=fault))


def _follow(state: State, tokens: tuple[str, ...]) -> None:
    from irandsge.modfile.script.flow import follow  # only a file with MATLAB code pays for numpy

    follow(state, tokens)


def _carry_out(state: State, statement: Statement) -> None:
    from irandsge.modfile.script.effects import carry_out

    carry_out(state, statement)


def _add_script(draft: ParsedFile, statement: Statement, running: tuple[Path, ...]) -> bool:
    """Read a script beside the model as if it stood here, since it often holds the calibration."""
    found = re.fullmatch(r"(?:run[ (]+'?)?(\w+)(?:\.m)?'?\)?", statement.text)
    if not found or found[1] in draft.matlab_names or (draft.computes and not draft.every_command):
        return False
    path = draft.matlab_files.get(found[1])
    if not path or is_function(lines := _without_block_comments(read_lines(path))):
        return False
    if path in running or len(running) > limits.MACRO_NESTING:
        raise error_at(lines[0].place, "this script calls itself, or scripts are nested too deep")
    draft.add_sources(path)
    scanner = Scanner(lines)
    while scanner.position < len(scanner.text):
        for each in _next_line(scanner):
            _add(draft, scanner, each, (*running, path))
    return True


def _without_block_comments(lines: list[Line]) -> list[Line]:
    """The lines outside `%{ ... %}`, which hides them in MATLAB's own files but not in a model file."""
    kept, depth = [], 0
    for line in lines:
        depth += line.text.strip() == "%{"
        kept.append(Line("", line.place) if depth else line)
        depth -= bool(depth) and line.text.strip() == "%}"
    return kept


def run_called_command(state: State, statement: Statement) -> None:
    """Run `stoch_simul(...)` with the last command's options, or leave it out if it cannot be followed."""
    last, values = state.previous, state.named_values().values()
    unknown = any(isinstance(each, UserError) and not isinstance(each, Pending) for each in values)
    target, *source = split(statement.tokens, "=")
    for name in (each for each in target if source and each.isidentifier() and not each.endswith("_")):
        state.workspace[name] = state.refusal(f"taking a value from '{name}', the result of a command,")
    if state.doubt() or unknown or not (last and last.name == "stoch_simul"):
        state.notices.append(call_not_run(state.step.place, "stoch_simul"))
        return
    order = state.options.pop("order", None)
    shown = last.variables if "var_list_" in statement.tokens else ()
    command = command_here(state, "stoch_simul", [], shown)
    lasting = {"order": kept_value("stoch_simul", order) if order else last.options.get("order", 2.0)}
    state.command = replace(command, options=lasting | command.options, is_called=True)
