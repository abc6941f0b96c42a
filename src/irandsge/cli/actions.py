"""What each subcommand calls and prints."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from irandsge.base.files import format_cell, inert, read_csv
from irandsge.base.notices import Notice
from irandsge.commands import (
    describe_outcome,
    estimate_model_file,
    likelihood_of_file,
    skipped_in_estimation,
    solve_file,
)
from irandsge.errors import UserError

if TYPE_CHECKING:
    from irandsge.base.schema import Strict
    from irandsge.data.readers.options import ReadOptions
    from irandsge.estimate.settings import EstimationSettings

Schema = TypeVar("Schema", bound="Strict")


def estimation_schema() -> "type[EstimationSettings]":
    from irandsge.estimate.settings import EstimationSettings

    return EstimationSettings


def reading_schema() -> "type[ReadOptions]":
    from irandsge.data.readers.options import ReadOptions

    return ReadOptions


def _settings(arguments: Namespace, schema: type[Schema]) -> Schema:
    from pydantic import ValidationError

    from irandsge.base.schema import in_plain_words

    given = {name: getattr(arguments, name) for name in schema.model_fields}
    try:
        return schema.model_validate({name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        flag = f"--{str(first['loc'][0]).replace('_', '-')}" if first["loc"] else None
        raise UserError(in_plain_words([first]), place=flag) from None


def _warn(notices: Iterable[Notice]) -> None:
    for text in dict.fromkeys(each["text"] for each in notices):
        print(f"Note: {text}", file=sys.stderr)


def init(arguments: Namespace) -> None:
    from irandsge.scaffold import init_study

    init_study(arguments.folder, arguments.example)
    print(f"Made {arguments.folder}. Go there, edit config.yaml if you like, and run: snakemake --cores all")
    if arguments.example:
        print("docs/tutorial.md, in that folder, goes through it.")


def upgrade(arguments: Namespace) -> None:
    from irandsge.scaffold import upgrade_study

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
    figures = folder / "figures.pdf"
    return f"{what}. The results are in {folder}." + (f"\nFigures: {figures}" if figures.is_file() else "")


def solve(arguments: Namespace) -> None:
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


def run(arguments: Namespace) -> None:
    from irandsge.api.run import run_commands
    from irandsge.modfile.tasks import read_mod_file
    from irandsge.results.tabulate_solution import describe_skipped

    settings, file = (
        _settings(arguments, estimation_schema()),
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


def likelihood(arguments: Namespace) -> None:
    result = likelihood_of_file(
        arguments.model, arguments.data, arguments.at, arguments.repeat, dict(arguments.defines)
    )
    print(json.dumps(result, indent=1))


def estimate(arguments: Namespace) -> None:
    from irandsge.api.summary.estimate import estimates_table, fit, posterior_table

    settings = _settings(arguments, estimation_schema())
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
    if "converged" in facts:
        folder = arguments.out / "posterior"
        print(posterior_table(folder), fit(read_csv(folder / "fit.csv")), sep="\n\n", flush=True)
    else:
        folder = arguments.out
        print(estimates_table(folder), flush=True)
    _warn(facts["notices"])
    print(_outcome(facts, folder))


def summary(arguments: Namespace) -> None:
    from irandsge.api.summary.study import summarise_study

    print(summarise_study(arguments.folder))


def kept(arguments: Namespace) -> None:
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


def addresses(arguments: Namespace) -> None:
    from irandsge.api.series import download_addresses

    download_addresses(arguments.folder).to_csv(sys.stdout, index=False, lineterminator="\n")


def read(arguments: Namespace) -> None:
    from irandsge.data.readers.read import read_file

    found = read_file(arguments.file, _settings(arguments, reading_schema()))
    _warn(each for series in found for each in series.notices)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["series", "period", "value"])
    writer.writerows(
        (inert(series.name), period, format_cell(value))
        for series in found
        for period, value in series.values.items()
    )
