"""The subcommands and their flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, get_origin

import irandsge
from irandsge.cli import actions
from irandsge.errors import UserError

if TYPE_CHECKING:
    from irandsge.base.schema import Strict


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(message, remedy=f"See `{self.prog} --help`.")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the arguments, whose `run(arguments)` does the work."""
    named = next((each for each in arguments if not each.startswith("-")), None)
    return _parser(named).parse_args(arguments)


def _parser(named: str | None) -> argparse.ArgumentParser:
    """Build the parser. Only the `named` subcommand gets the flags of its settings, which load slowly."""
    parser = _Parser(prog="irandsge", description="Solve and estimate DSGE models of Iran.")
    parser.add_argument("--version", action="version", version=f"irandsge {irandsge.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="make a new, runnable study folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument(
        "--example",
        action="store_true",
        help="start with one small model and its workbook, to replace with yours",
    )
    init.set_defaults(run=actions.init)

    upgrade = commands.add_parser("upgrade", help="give an older study the package's rules and profile")
    upgrade.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR")
    upgrade.set_defaults(run=actions.upgrade)

    solve = commands.add_parser("solve", help="steady state, responses, moments and figures of a model")
    _add_model(solve)
    solve.add_argument("--out", type=Path, required=True, metavar="DIR")
    solve.add_argument("--order", type=int, choices=(1, 2, 3), help="the model file's by default")
    solve.add_argument("--periods", type=_positive, metavar="N", help="horizon of the responses")
    _add_figures(solve)
    solve.set_defaults(run=actions.solve)

    likelihood = commands.add_parser("likelihood", help="log-likelihood and log prior of a model, as JSON")
    _add_model(likelihood)
    likelihood.add_argument("--data", type=Path, metavar="FILE", help="the file's datafile by default")
    likelihood.add_argument("--at", type=Path, metavar="FILE.csv", help="rows of parameter,value")
    likelihood.add_argument("--repeat", type=_positive, default=1, metavar="N", help="evaluations to time")
    likelihood.set_defaults(run=actions.likelihood)

    for name, purpose, action in (
        ("estimate", "sample a model's posterior into DIR/posterior", actions.estimate),
        ("run", "every computing command of a model file, each into a folder of DIR", actions.run),
    ):
        command = commands.add_parser(name, help=purpose)
        _add_model(command)
        command.add_argument("--data", type=Path, metavar="FILE", help="the file's datafile by default")
        command.add_argument("--out", type=Path, required=True, metavar="DIR")
        command.add_argument("--seed", type=_whole, default=1, metavar="N")
        if name == named:
            _add_settings(command, actions.estimation_schema())
        _add_figures(command)
        command.set_defaults(run=action)

    read = commands.add_parser("read", help="show what is understood of a data file, as CSV")
    read.add_argument("file", type=Path, metavar="FILE")
    if named == "read":
        _add_settings(read, actions.reading_schema())
    read.set_defaults(run=actions.read)

    find = commands.add_parser("find", help="search the Central Bank's catalogue for a source to paste")
    find.add_argument("words", nargs="+", metavar="WORDS", help="in Persian or English")
    find.add_argument("--study", type=Path, metavar="DIR", help="whose data.fetch to use; this folder's")
    find.add_argument("--limit", type=_positive, default=15, metavar="N", help="matches to show")
    find.set_defaults(run=actions.find)

    for name, purpose, action in (
        ("addresses", "list the files to download for a mirror, as CSV", actions.addresses),
        ("summary", "what converged, how it fits and what moved, in a study", actions.summary),
    ):
        command = commands.add_parser(name, help=purpose)
        command.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="a study")
        command.set_defaults(run=action)

    kept = commands.add_parser(
        "kept", help="list or prune replaced posteriors, edits and stale cache entries"
    )
    kept.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="a study or --out")
    kept.add_argument(
        "--prune", nargs="+", metavar="WHAT", help="listed paths; posteriors, edits, cache; or all"
    )
    kept.set_defaults(run=actions.kept)
    return parser


def _add_model(command: argparse.ArgumentParser) -> None:
    command.add_argument("model", type=Path, metavar="FILE.mod")
    command.add_argument(
        "-D",
        dest="defines",
        type=_define,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a macro switch",
    )


def _add_figures(command: argparse.ArgumentParser) -> None:
    flags = ("--no-figures", "--no_figures")
    command.add_argument(*flags, dest="figures", action="store_false", help="write the tables only")


def _add_settings(command: argparse.ArgumentParser, schema: "type[Strict]") -> None:
    """One flag for each key of a block of settings, under the name it has in the config."""
    for name, field in schema.model_fields.items():
        action = "append" if get_origin(field.annotation) is tuple else "store"
        help_text = field.description or f"as in the config; {field.default} by default"
        flags = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
        form: dict[str, Any] = {"action": action, "metavar": "X"}
        if field.annotation is bool:
            form = {"action": "store_const", "const": True}
        command.add_argument(*flags, dest=name, help=help_text.replace("%", "%%"), **form)


def _define(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    return name.strip(), value.strip() or "1"


def _whole(text: str, least: int = 0) -> int:
    if not text.isdecimal() or int(text) < least:
        raise argparse.ArgumentTypeError(f"expected a whole number of {least} or more, not '{text}'")
    return int(text)


def _positive(text: str) -> int:
    return _whole(text, least=1)
