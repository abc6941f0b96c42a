"""The `irandsge` command. Nothing here imports numpy before the number of threads is set."""

import argparse
import csv
import io
import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn, TypeVar, get_origin

from pydantic import ValidationError

import irandsge
from irandsge._core.files import format_cell, inert
from irandsge._core.home import make_caches_writable
from irandsge._core.notices import Notice
from irandsge._core.schema import Strict, in_plain_words
from irandsge._core.threads import use_one_thread
from irandsge.commands import (
    describe_outcome,
    estimate_model_file,
    likelihood_of_file,
    skipped_in_estimation,
    solve_file,
)
from irandsge.data.readers.options import ReadOptions
from irandsge.errors import UserError, describe_os_error
from irandsge.estimate.settings import EstimationSettings
from irandsge.scaffold import init_study, upgrade_study

Schema = TypeVar("Schema", bound=Strict)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(message, remedy=f"See `{self.prog} --help`.")


def main(arguments: Sequence[str] | None = None) -> int:
    use_one_thread()
    make_caches_writable()
    try:
        parsed = _parser().parse_args(arguments)
        parsed.run(parsed)
    except UserError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"Error: {describe_os_error(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="irandsge", description="Solve and estimate DSGE models of Iran.")
    parser.add_argument("--version", action="version", version=f"irandsge {irandsge.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="make a new, runnable study folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.set_defaults(run=_init)

    upgrade = commands.add_parser("upgrade", help="let a study made by version 0.1.0 use the package's rules")
    upgrade.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR")
    upgrade.set_defaults(run=_upgrade)

    solve = commands.add_parser("solve", help="steady state, responses, moments and figures of a model")
    _add_model(solve)
    solve.add_argument("--out", type=Path, required=True, metavar="DIR")
    solve.add_argument("--order", type=int, choices=(1, 2, 3), help="the model file's by default")
    solve.add_argument("--periods", type=_positive, metavar="N", help="horizon of the responses")
    _add_figures(solve)
    solve.set_defaults(run=_solve)

    likelihood = commands.add_parser("likelihood", help="log-likelihood and log prior of a model, as JSON")
    _add_model(likelihood)
    likelihood.add_argument("--data", type=Path, metavar="FILE", help="the file's datafile by default")
    likelihood.add_argument("--at", type=Path, metavar="FILE.csv", help="rows of parameter,value")
    likelihood.add_argument("--repeat", type=_positive, default=1, metavar="N", help="evaluations to time")
    likelihood.set_defaults(run=_likelihood)

    for name, summary, action in (
        ("estimate", "sample a model's posterior into DIR/posterior", _estimate),
        ("run", "every computing command of a model file, each into a folder of DIR", _run),
    ):
        command = commands.add_parser(name, help=summary)
        _add_model(command)
        command.add_argument("--data", type=Path, metavar="FILE", help="the file's datafile by default")
        command.add_argument("--out", type=Path, required=True, metavar="DIR")
        command.add_argument("--seed", type=_whole, default=1, metavar="N")
        _add_settings(command, EstimationSettings)
        _add_figures(command)
        command.set_defaults(run=action)

    read = commands.add_parser("read", help="show what is understood of a data file, as CSV")
    read.add_argument("file", type=Path, metavar="FILE")
    _add_settings(read, ReadOptions)
    read.set_defaults(run=_read)

    addresses = commands.add_parser("addresses", help="list the files to download for a mirror, as CSV")
    addresses.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="a study")
    addresses.set_defaults(run=_addresses)

    kept = commands.add_parser(
        "kept", help="list or prune replaced posteriors, edits and stale cache entries"
    )
    kept.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="a study or --out")
    kept.add_argument(
        "--prune", nargs="+", metavar="WHAT", help="listed paths; posteriors, edits, cache; or all"
    )
    kept.set_defaults(run=_kept)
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


def _add_settings(command: argparse.ArgumentParser, schema: type[Strict]) -> None:
    """One flag for each key of a block of settings, under the name it has in the config."""
    for name, field in schema.model_fields.items():
        action = "append" if get_origin(field.annotation) is tuple else "store"
        help_text = field.description or f"as in the config; {field.default} by default"
        flags = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
        command.add_argument(*flags, dest=name, action=action, metavar="X", help=help_text.replace("%", "%%"))


def _settings(arguments: argparse.Namespace, schema: type[Schema]) -> Schema:
    given = {name: getattr(arguments, name) for name in schema.model_fields}
    try:
        return schema.model_validate({name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        flag = f"--{str(first['loc'][0]).replace('_', '-')}" if first["loc"] else None
        raise UserError(in_plain_words([first]), place=flag) from None


def _define(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    return name.strip(), value.strip() or "1"


def _whole(text: str, least: int = 0) -> int:
    if not text.isdecimal() or int(text) < least:
        raise argparse.ArgumentTypeError(f"expected a whole number of {least} or more, not '{text}'")
    return int(text)


def _positive(text: str) -> int:
    return _whole(text, least=1)


def _warn(notices: Iterable[Notice]) -> None:
    for text in dict.fromkeys(each["text"] for each in notices):
        print(f"Note: {text}", file=sys.stderr)


def _init(arguments: argparse.Namespace) -> None:
    init_study(arguments.folder)
    print(f"Made {arguments.folder}. Go there, edit config.yaml if you like, and run: snakemake --cores all")


def _upgrade(arguments: argparse.Namespace) -> None:
    earlier = upgrade_study(arguments.folder)
    print(
        f"Upgraded. The files that were replaced are in {earlier}." if earlier else "Nothing needs upgrading."
    )


def _list_skipped(skipped: Iterable[Mapping[str, Any]]) -> None:
    from irandsge.results.skipped import skipped_lines

    for line in skipped_lines(skipped):
        print(line, file=sys.stderr)


def _outcome(facts: Mapping[str, Any], folder: Path) -> str:
    if "converged" in facts:
        what = "The chains converged" if facts["converged"] else "The chains have NOT converged"
    else:
        what = describe_outcome(facts)
    return f"{what}. The results are in {folder}."


def _solve(arguments: argparse.Namespace) -> None:
    facts = solve_file(
        arguments.model,
        arguments.out,
        arguments.order,
        arguments.periods,
        dict(arguments.defines),
        arguments.figures,
    )
    _list_skipped(facts["skipped"])
    _warn(facts["notices"])
    print(_outcome(facts, arguments.out))


def _run(arguments: argparse.Namespace) -> None:
    from irandsge.api.run import run_commands
    from irandsge.modfile.tasks import read_mod_file
    from irandsge.results.tabulate_solution import describe_skipped

    settings, file = (
        _settings(arguments, EstimationSettings),
        read_mod_file(arguments.model, dict(arguments.defines)),
    )
    for name, task, result in run_commands(
        file, arguments.out, arguments.data, settings, arguments.seed, arguments.figures
    ):
        _list_skipped(describe_skipped(task.model.skipped))
        _warn(result.notices)
        print(_outcome(result.facts, arguments.out / name), flush=True)
    _list_skipped(describe_skipped(file.trailing.skipped))
    _warn(file.trailing.notices)


def _likelihood(arguments: argparse.Namespace) -> None:
    result = likelihood_of_file(
        arguments.model, arguments.data, arguments.at, arguments.repeat, dict(arguments.defines)
    )
    print(json.dumps(result, indent=1))


def _estimate(arguments: argparse.Namespace) -> None:
    settings = _settings(arguments, EstimationSettings)
    facts = estimate_model_file(
        arguments.model,
        arguments.out,
        arguments.data,
        settings,
        arguments.seed,
        dict(arguments.defines),
        arguments.figures,
    )
    _list_skipped(skipped_in_estimation(arguments.model, dict(arguments.defines)))
    _warn(facts["notices"])
    print(_outcome(facts, arguments.out / "posterior" if "converged" in facts else arguments.out))


def _kept(arguments: argparse.Namespace) -> None:
    from irandsge.stages.runtime.leftovers import list_kept, prune_kept

    found = prune_kept(arguments.prune, arguments.folder) if arguments.prune else list_kept(arguments.folder)
    for each in found:
        print(f"{each.path}\n    {each.kind}, {each.size / 1e6:.1f} MB: {each.description}.")
    total = f"{len(found)} in all, {sum(each.size for each in found) / 1e6:.1f} MB"
    if arguments.prune:
        print(f"Deleted {total}.")
    elif found:
        print(f"{total}. To delete some, add --prune with paths, or with posteriors, edits, cache or all.")
    else:
        print("Nothing is kept here.")


def _addresses(arguments: argparse.Namespace) -> None:
    from irandsge.api.series import download_addresses

    download_addresses(arguments.folder).to_csv(sys.stdout, index=False, lineterminator="\n")


def _read(arguments: argparse.Namespace) -> None:
    from irandsge.data.readers.read import read_file

    found = read_file(arguments.file, _settings(arguments, ReadOptions))
    _warn(each for series in found for each in series.notices)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["series", "period", "value"])
    writer.writerows(
        (inert(series.name), period, format_cell(value))
        for series in found
        for period, value in series.values.items()
    )
