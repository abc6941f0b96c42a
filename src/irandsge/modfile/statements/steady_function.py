"""Finding the MATLAB code, if any, that gives a model's steady state."""

import base64
import re
from dataclasses import replace

from irandsge.modfile.expression import FUNCTIONS
from irandsge.modfile.model import Place
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, read_lines, refusal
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
    """Dynare picks NAME_steadystate.m up by its name alone."""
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
        declared = (tuple(each) for each in (draft.variables, draft.parameters, draft.shocks))
        variables, parameters, shocks = declared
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
    """They travel with the code, in base 64. One that is not there is empty."""
    from irandsge.modfile.matlab.loading import names_tried  # only a file with MATLAB code pays for numpy

    carried = {}
    for each in names_tried(function, name):
        carried[f"./{each}"] = ""
        if (path := draft.path.parent / each).is_file():
            if path.stat().st_size > _LARGEST_CARRIED:
                feature = f"reading a file of over 1 MB ('{each}') in code that runs at every draw"
                raise refusal(Place(str(draft.path), 0), feature, "Save the values that it needs apart.")
            carried[f"./{each}"] = base64.b64encode(path.read_bytes()).decode()
            draft.sources += [path] * (path not in draft.sources)
            break
    return carried
