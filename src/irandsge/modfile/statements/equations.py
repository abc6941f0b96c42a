"""The `model` and `steady_state_model` blocks."""

from irandsge.modfile.expression import Expression, Number, Symbol
from irandsge.modfile.model import Assignment, Equation
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token, words
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.statements.declarations import declare_in_passing
from irandsge.modfile.statements.option_lists import read_options
from irandsge.modfile.statements.steady_function import read_block_with_calls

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
        draft.ignore(opening, "only chooses how Dynare computes")
    draft.model_at = draft.model_at or scanner.place(opening)

    def resolve(token: Token, shift: int) -> Expression:
        if scanner.accept("|"):
            if (letter := scanner.take().text) not in _KIND_LETTERS:
                raise scanner.error(token, f"'{token.text}|' must be followed by e, x or p")
            declare_in_passing(draft, token.text, _KIND_LETTERS[letter], scanner.place(token))
        kind = draft.kind(token.text)
        if not kind and token.word in _OTHER_BLOCKS:
            raise scanner.error(opening, "this model block is never closed", "Add 'end;'.")
        if not kind:
            raise draft.undeclared(token)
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
        if not kind:
            raise draft.undeclared(token, tuple(assigned))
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
