"""The `model` and `steady_state_model` blocks, and the MATLAB code, if any, that gives the steady state."""

import base64
import re
from dataclasses import replace

from irandsge.modfile.expression import FUNCTIONS, Expression, Number, Symbol
from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.model import Assignment, Equation, Place
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, read_lines, refusal
from irandsge.modfile.passes import ParsedFile
from irandsge.modfile.statements.command_options import METHOD
from irandsge.modfile.statements.declarations import declare_in_passing
from irandsge.modfile.statements.option_lists import read_options
from irandsge.modfile.steady_function import BLOCK, MARK, SteadyFunction

_SOLVERS = ("fsolve", "fzero", "csolve", "norminv", "logncdf", "lognpdf", "logninv", "gamma", "erfinv")
# A file that code reads by a name written out, as in `load values` or `csvread('x.csv')`.
_READS = re.compile(r"""\b(load|csvread|dlmread|xlsread)(?:\s*\(\s*['"]([^'"\n]+)|[ \t]+'?([\w.\\/]+))""")
_LARGEST_CARRIED = 1_000_000


def read_block_with_calls(draft: ParsedFile, opening: Token) -> bool:
    """Take a steady_state_model as MATLAB code if it calls a function. Otherwise read nothing."""
    scanner, tokens = draft.scanner, list[Token]()
    start = scanner.peek().start
    while scanner.peek().word != "end" and scanner.peek().kind != "end":
        tokens.append(scanner.take())
    called = {
        a.text for a, b in zip(tokens, tokens[1:], strict=False) if b.text == "(" and not draft.kind(a.text)
    }
    if not any(name in _SOLVERS or name in draft.matlab_files for name in called - {*FUNCTIONS}):
        scanner.move_to(start)
        return False
    scanner.block_ends(opening)
    code = "".join(f"{x.text}\n" if x.text == ";" else f"{x.text} " for x in tokens)
    draft.steady_code += code
    return True


def find_steady_function(draft: ParsedFile) -> None:
    """Find NAME_steadystate.m, which Dynare picks up by its name alone."""
    name, whole_file = f"{draft.path.stem}_steadystate", Place(str(draft.path), 0)
    carried = [line.text for line in read_lines(draft.path) if line.text.startswith(MARK)]
    if carried:
        function = SteadyFunction.from_comment(carried[0], draft.path)
        own = {*function.variables, *function.parameters}
        if own - draft.declared_at.keys():
            cause = "the comment that holds the steady state's code is for other variables or parameters"
            raise error_at(whole_file, cause, "Delete it, and check steady_state_model.")
        draft.steady_state_model = [each for each in draft.steady_state_model if each.name not in own]
    elif name in draft.matlab_files or draft.steady_code:
        if sum(map(bool, (name in draft.matlab_files, draft.steady_code, draft.steady_state_model))) > 1:
            cause = f"the steady state is given twice, by steady_state_model and by another block or {name}.m"
            raise error_at(whole_file, cause, "Keep one.")
        name = BLOCK if draft.steady_code else name
        variables, parameters, shocks = map(tuple, (draft.variables, draft.parameters, draft.shocks))
        function = SteadyFunction(name, with_helpers(draft, name), variables, parameters, shocks, draft.path)
    else:
        return
    if planner := draft.planner:
        if planner.discretion or not planner.instruments or function.name == BLOCK:
            feature = f"a steady state from MATLAB code ({function.title}) under optimal policy"
            raise refusal(
                whole_file, feature, "It needs NAME_steadystate.m and ramsey_model(instruments=...)."
            )
        function = replace(function, instruments=planner.instruments)
    draft.steady_function = function


def with_helpers(draft: ParsedFile, name: str) -> dict[str, str]:
    sources, waiting = {}, [name]
    while waiting:
        each = waiting.pop()
        sources[each] = draft.steady_code if each == BLOCK else draft.matlab_source(each) or ""
        code = re.sub(r"(?m)^\s*%.*", "", sources[each])
        waiting += sorted((set(re.findall(r"\w+", code)) & draft.matlab_files.keys()) - sources.keys())
        for function, *file in _READS.findall(code):
            sources |= _data_files(draft, function, "".join(file))
    return sources


def _data_files(draft: ParsedFile, function: str, name: str) -> dict[str, str]:
    """The files that the code reads, in base 64, to travel with it. One that is not there is empty."""
    from irandsge.modfile.matlab.loading import names_tried  # only a file with MATLAB code pays for numpy

    carried = {}
    for each in names_tried(function, name):
        carried[f"./{each}"] = ""
        if (path := draft.path.parent / each).is_file():
            if path.stat().st_size > _LARGEST_CARRIED:
                feature = f"reading a file of over 1 MB ('{each}') in code that runs at every draw"
                raise refusal(Place(str(draft.path), 0), feature, "Save the values that it needs apart.")
            carried[f"./{each}"] = base64.b64encode(path.read_bytes()).decode()
            draft.add_sources(path)
            break
    return carried


# These choose how Dynare computes, not what.
_METHOD_OPTIONS = words("""
    use_dll block bytecode cutoff mfs no_static differentiate_forward_vars parallel_local_files
    balanced_growth_test_tol
""")
_KIND_LETTERS = {"e": "variable", "x": "shock", "p": "parameter"}
_OTHER_BLOCKS = ("initval", "endval", "shocks", "steady", "check", "steady_state_model", "stoch_simul")


def default_name(number: int) -> str:
    return f"equation {number}"


def read_model(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner
    options = read_options(scanner)
    for option in options:
        if option.name not in ("linear", *_METHOD_OPTIONS):
            raise refusal(option.place, f"the model option '{option.name}'")
        draft.linear |= option.name == "linear"
    scanner.expect(";")
    if any(option.name != "linear" for option in options):
        draft.ignore(opening, METHOD)
    draft.model_at = draft.model_at or scanner.place(opening)

    def resolve(token: Token, shift: int) -> Expression:
        if scanner.accept("|"):
            if (letter := scanner.take().text) not in _KIND_LETTERS:
                raise scanner.error(token, f"'{token.text}|' must be followed by e, x or p")
            declare_in_passing(draft, token.text, _KIND_LETTERS[letter], scanner.place(token))
        if token.word in _OTHER_BLOCKS and not draft.kind(token.text):
            raise scanner.error(opening, "this model block is never closed", "Add 'end;'.")
        kind = draft.declared_kind(token)
        if shift and token.text in draft.local_variables:
            cause = f"the model-local variable '{token.text}' cannot have a lead or lag"
            raise scanner.error(token, cause, "Declare it with var and give it an equation.")
        if token.text not in draft.used_at:
            draft.used_at[token.text] = scanner.place(token)
        return Symbol(token.text, 0 if kind == "parameter" else shift)

    while not scanner.block_ends(opening):
        if scanner.accept("#"):
            name = scanner.name()
            if draft.kind(name.text):
                cause = f"'{name.text}' is already a {draft.kind(name.text)}, so # cannot define it"
                raise scanner.error(name, cause, "Rename one.")
            scanner.expect("=")
            draft.local_variables[name.text] = draft.parse(resolve)
        else:
            tags = _read_tags(draft)
            place = scanner.place(scanner.peek())
            if (name_in_tag := tags.get("endogenous", "")) and not draft.kind(name_in_tag):
                declare_in_passing(draft, name_in_tag, "variable", place)
            left = draft.parse(resolve)
            right = draft.parse(resolve) if scanner.accept("=") else Number(0.0)
            if scanner.peek().text == "=":
                remedy = "A semicolon may be missing after the equation that starts on this line."
                raise error_at(place, "this equation has two '=' signs", remedy)
            if tags.keys() & {"bind", "relax"} and not tags.get("name"):
                raise error_at(place, "an equation with a bind or relax tag needs a name tag too")
            label = tags.pop("name", "") or default_name(len(draft.equations) + 1)
            among = draft.binding_equations if "bind" in tags else draft.equations
            among = draft.static_equations if "static" in tags else among
            among.append(Equation(left, right, label, place, tags))
        scanner.expect(";")


def _read_tags(draft: ParsedFile) -> dict[str, str]:
    tags = {}
    while draft.scanner.peek().text == "[":
        for tag in read_options(draft.scanner, "[]"):
            tags[tag.name] = tag.value or ""
    return tags


def read_steady_state_model(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner
    scanner.expect(";")
    if read_block_with_calls(draft, opening):
        return
    assigned = {each.name for each in draft.steady_state_model}

    def resolve(token: Token, shift: int) -> Expression:
        name, kind = token.text, draft.kind(token.text)
        if shift and not kind and name not in assigned:
            raise refusal(
                scanner.place(token), f"the MATLAB function '{name}'", f"Put {name}.m beside the model."
            )
        if shift:
            raise scanner.error(token, f"'{name}' cannot have a lead or lag in steady_state_model")
        if name in assigned or kind in ("parameter", "shock"):
            return Symbol(name)
        if kind == "variable" and draft.has_planner:
            draft.steady_inputs.setdefault(name, scanner.place(token))
            return Symbol(name)
        kind = draft.declared_kind(token, also=assigned)
        cause = f"the {kind} '{name}' is used before steady_state_model sets it"
        raise scanner.error(token, cause, "Assign it higher up in the block.")

    while not scanner.block_ends(opening):
        if scanner.peek().text == "[":
            feature = "an unseen MATLAB function with several results in steady_state_model"
            raise refusal(scanner.place(scanner.peek()), feature, "Put its file beside the model.")
        target = scanner.name()
        if target.text in draft.shocks:
            cause = f"steady_state_model cannot set the shock '{target.text}'"
            raise scanner.error(target, cause, "Set it in initval.")
        scanner.expect("=")
        draft.steady_state_model.append(Assignment(target.text, draft.parse(resolve), scanner.place(target)))
        scanner.expect(";")
        assigned.add(target.text)
