"""`var`, `varexo`, `varexo_det`, `parameters`, and the statements that list declared names."""

from irandsge.modfile import limits
from irandsge.modfile.execute.values import attempt
from irandsge.modfile.expression import Expression
from irandsge.modfile.model import Declaration, Place
from irandsge.modfile.parse.grammar import RESERVED
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import ParsedFile
from irandsge.modfile.statements.option_lists import KEYWORDS, listed, read_options
from irandsge.modfile.statements.trends import read_formula

_KINDS = {"var": "variable", "varexo": "shock", "varexo_det": "shock", "parameters": "parameter"}


def default_tex(name: str) -> str:
    return name.replace("_", r"\_")


def read_declaration(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner
    kind = _KINDS[opening.word]
    table = {"variable": draft.variables, "shock": draft.shocks, "parameter": draft.parameters}[kind]
    deflators: list[tuple[Expression, bool]] = []
    readers = {
        "deflator": lambda: deflators.append((read_formula(draft), False)),
        "log_deflator": lambda: deflators.append((read_formula(draft), True)),
    }
    for option in read_options(scanner, readers=readers if kind == "variable" else None):
        raise refusal(option.place, f"{opening.word}({option.name})", "Write the model in stationary form.")
    for _ in listed(scanner):
        token = scanner.name("a name or ';'")
        name = token.text
        if scanner.peek().text == "=":
            cause = f"this '{opening.word}' list runs into the assignment on line {scanner.place(token).line}"
            raise scanner.error(opening, cause, "End the list with a semicolon.")
        if token.word in _KINDS and scanner.peek().kind == "name":
            cause = f"this '{opening.word}' list runs into '{name}' on line {scanner.place(token).line}"
            raise scanner.error(opening, cause, "End the list with a semicolon.")
        if token.word in RESERVED or token.word in KEYWORDS:
            raise scanner.error(token, f"'{name}' is a word of Dynare's language", "Choose another name.")
        if draft.kind(name) not in ("", kind):
            raise scanner.error(token, f"'{name}' is already declared as a {draft.kind(name)}", "Rename one.")
        if draft.kind(name) and (name in draft.deterministic) != (opening.word == "varexo_det"):
            raise scanner.error(token, f"'{name}' is in both varexo and varexo_det", "Keep it in one.")
        if opening.word == "varexo_det":
            draft.deterministic.add(name)
        if deflators and draft.kind(name):
            raise scanner.error(token, f"'{name}' is already declared", "Declare it once, with its deflator.")
        if deflators:
            draft.deflators[name] = deflators[-1]
        tex = " ".join(scanner.take().text[1:-1].split()) if scanner.peek().kind == "tex" else ""
        labels = {option.name: option.value or "" for option in read_options(scanner, keep_case=True)}
        long_name = labels.pop("long_name", "") or name
        table.setdefault(name, Declaration(name, long_name, tex or default_tex(name), labels))
        draft.declared_at.setdefault(name, scanner.place(token))
        if len(draft.variables) > limits.VARIABLES or len(draft.declared_at) > limits.SYMBOLS:
            cause = f"more than the limit of {limits.VARIABLES:,} variables or {limits.SYMBOLS:,} names"
            raise scanner.error(token, f"the model has {cause}")
    # In Dynare's vectors they follow the random shocks.
    for name in [each for each in draft.shocks if each in draft.deterministic]:
        draft.shocks[name] = draft.shocks.pop(name)


def declare_in_passing(draft: ParsedFile, name: str, kind: str, place: Place) -> None:
    """Inside the model block, by `name|e` or the tag `endogenous`."""
    if not (name.isascii() and name.isidentifier()) or name.lower() in (*RESERVED, *KEYWORDS):
        raise error_at(place, f"'{name}' cannot be the name of a {kind}", "Choose another name.")
    if draft.kind(name) not in ("", kind):
        raise error_at(place, f"'{name}' is already declared as a {draft.kind(name)}", "Rename one.")
    table = {"variable": draft.variables, "shock": draft.shocks, "parameter": draft.parameters}[kind]
    table.setdefault(name, Declaration(name, name, default_tex(name)))
    draft.declared_at.setdefault(name, place)


def read_predetermined(draft: ParsedFile, opening: Token) -> None:
    draft.predetermined.update(draft.declared_name("variable") for _ in listed(draft.scanner))


def read_observables(draft: ParsedFile, opening: Token) -> None:
    if draft.observables:
        raise draft.scanner.error(
            opening, "this is a second varobs statement", "List all observables in one."
        )
    for _ in listed(draft.scanner):
        name = draft.declared_name("variable")
        if name in draft.observables:
            raise draft.scanner.error(draft.scanner.previous, f"'{name}' is listed twice in varobs")
        draft.observables.append(name)


def read_parameter_assignment(draft: ParsedFile, opening: Token) -> None:
    scanner, name = draft.scanner, opening.text
    if name not in draft.parameters:
        cause = f"a statement cannot start with the {draft.kind(name)} '{name}'"
        remedy = "Equations belong between 'model;' and 'end;', and starting values in initval."
        raise scanner.error(opening, cause, remedy)
    if scanner.peek().text == ".":
        raise refusal(scanner.place(opening), f"the form {name}.prior(...)", "Use estimated_params.")
    scanner.expect("=")
    expression = draft.parse_value()
    scanner.expect(";")
    place = scanner.place(opening)
    draft.add_step(
        "assignment",
        opening,
        lambda state: state.set_parameter(name, attempt(state, expression, place, f"the value of '{name}'")),
    )
