"""OccBin: `occbin_constraints`, `occbin_setup` and `occbin_solver`."""

from itertools import product

from irandsge.modfile import limits
from irandsge.modfile.expression import Expression, Operation, Symbol
from irandsge.modfile.model import Command, Constraint
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import ParsedFile, State
from irandsge.modfile.statements.command_options import METHOD, AllowedRange, checked_value
from irandsge.modfile.statements.option_lists import read_options

_KEPT = dict.fromkeys(("simul_periods", "simul_check_ahead_periods"), AllowedRange(1, limits.PERIODS))


def read_constraints(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner

    def resolve(token: Token, shift: int) -> Expression:
        if shift or draft.kind(token.text) not in ("variable", "parameter"):
            cause = (
                f"a constraint may hold only parameters and today's variables, which '{token.text}' is not"
            )
            raise scanner.error(token, cause, "Define a variable equal to it.")
        draft.used_at.setdefault(token.text, scanner.place(token))
        return Symbol(token.text)

    scanner.expect(";")
    while not scanner.block_ends(opening):
        scanner.expect("name")
        if scanner.peek().kind != "string":
            raise scanner.unexpected("a name in quotes")
        token, tests = scanner.take(), {}
        scanner.expect(";")
        # The last two only rank solutions that cycle, and those are refused here.
        while scanner.peek().word in ("bind", "relax", "error_bind", "error_relax"):
            word = scanner.take().word
            tests[word] = draft.parse(resolve)
            scanner.expect(";")
        for test in (tests.get("bind"), *([tests["relax"]] if "relax" in tests else [])):
            if not (isinstance(test, Operation) and test.name in ("<", ">", "<=", ">=")):
                raise scanner.error(token, "a constraint needs an inequality after bind, and after any relax")
        draft.constraints.append(Constraint(token.text[1:-1], tests["bind"], tests.get("relax")))


def check_regimes(draft: ParsedFile) -> None:
    """Check that, in each regime, exactly one version of each equation must hold."""
    names = [each.name for each in draft.constraints]
    tagged = [x for x in (*draft.equations, *draft.binding_equations) if x.regime("bind") | x.regime("relax")]
    if names and draft.model_at:
        if len(names) > 2 or len(set(names)) < len(names):
            raise error_at(draft.model_at, "OccBin takes one or two constraints, with different names")
        if draft.planner or draft.trends or draft.predetermined:
            raise refusal(draft.model_at, "OccBin with optimal policy, trends or predetermined_variables")
    for equation in tagged:
        if unknown := (equation.regime("bind") | equation.regime("relax")) - {*names}:
            cause = f"OccBin has no constraint '{min(unknown)}'"
            raise error_at(equation.place, cause, "Define it in an occbin_constraints block.")
        versions = [each for each in tagged if each.name == equation.name]
        for flags in product((False, True), repeat=len(names)):
            binding = {name for name, flag in zip(names, flags, strict=True) if flag}
            count = sum(x.regime("bind") <= binding and not x.regime("relax") & binding for x in versions)
            if count != 1:
                regime = " and ".join(sorted(binding)) or "nothing"
                cause = f"the equation '{equation.name}' has {count} versions for when {regime} binds"
                raise error_at(equation.place, cause, "Give it exactly one, by its bind and relax tags.")


def read_occbin_command(draft: ParsedFile, opening: Token) -> None:
    word, options = opening.word, read_options(draft.scanner)
    draft.scanner.expect(";")
    solves = word == "occbin_solver"
    draft.computes |= solves and not draft.for_estimation

    def run(state: State) -> None:
        if not solves:
            # Dynare resets its options here, and takes the surprises as they stand.
            state.occbin = {}, {name: dict(path) for name, path in state.surprises.items()}
        if state.occbin is None:
            raise state.error("occbin_solver needs occbin_setup above it")
        kept, surprises = state.occbin
        for option in options:
            if option.name in _KEPT:
                kept[option.name] = checked_value(_KEPT[option.name], option)
            elif option.name in ("simul_maxit", "simul_debug"):
                state.skip(METHOD, f"{word}({option})")
            else:
                raise refusal(option.place, f"the OccBin option '{option}'")
        if not draft.constraints:
            raise state.error(f"{word} needs an occbin_constraints block")
        if solves and not state.estimating:
            state.command = Command(word, dict(kept), (), state.step.place, paths=surprises)

    draft.add_step("setting", opening, run, word if solves else "")
