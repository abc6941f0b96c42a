"""What each subcommand calls and prints."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from irandsge.base.files import format_cell, inert, read_csv, write_bytes
from irandsge.base.notices import Notice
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
    print(f"Upgraded. The files as they were are in {earlier}." if earlier else "Nothing needs upgrading.")


def _list_skipped(skipped: Iterable[Mapping[str, Any]]) -> None:
    from irandsge.cli.skipped import skipped_lines

    for line in skipped_lines(skipped):
        print(line, file=sys.stderr)


def _report(facts: Mapping[str, Any], notices: Iterable[Notice], folder: Path) -> None:
    """Print a result's notices, what it is, and where."""
    _warn(notices)
    print(f"{_outcome(facts)}. The results are in {folder}.", flush=True)
    if (figures := folder / "figures.pdf").is_file():
        print(f"Figures: {figures}", flush=True)


def _outcome(facts: Mapping[str, Any]) -> str:
    """What a result is, in a sentence without its full stop."""
    if "converged" in facts:
        return "The chains converged" if facts["converged"] else "The chains have NOT converged"
    if "outcome" in facts:
        return str(facts["outcome"])
    if facts.get("kind") == "forecast":
        settings = facts["settings"]
        given = f", given {', '.join(settings['conditions'])}" if settings["conditions"] else ""
        return f"Forecast {settings['periods']} periods{given}"
    if facts.get("kind") == "planner_objective":
        return "Evaluated the planner's objective"
    method = f"at order {facts['order']}" if facts["order"] else "under perfect foresight"
    solved = f"Solved {(count := len(facts['variables']))} equation{'s' * (count != 1)} {method}"
    if rule := facts.get("extra_tables", {}).get("osr"):
        values = {each["name"]: each["value"] for each in facts["parameters"]}
        best = ", ".join(f"{name} = {values[name]:.6g}" for name in rule["initial"])
        return f"The best rule has {best}, with a loss of {rule['value']:.6g}. {solved}"
    return solved


def solve(arguments: Namespace) -> None:
    from irandsge.modfile.execute.starting_values import with_starting_values
    from irandsge.modfile.load import load_model
    from irandsge.run import solving
    from irandsge.run.saving import save

    model = with_starting_values(load_model(arguments.model, dict(arguments.defines)))
    solution = solving.solve(model, arguments.order, arguments.periods)
    save(solution, arguments.out, arguments.figures)
    _list_skipped(solution.facts["skipped"])
    _report(solution.facts, solution.notices, arguments.out)


def run(arguments: Namespace) -> None:
    from irandsge.modfile.tasks import read_mod_file
    from irandsge.results.tabulate_solution import describe_skipped
    from irandsge.run.commands import run_commands

    settings = _settings(arguments, estimation_schema())
    file = read_mod_file(arguments.model, dict(arguments.defines))
    for name, task, result in run_commands(
        file, arguments.out, arguments.data, settings, arguments.seed, arguments.figures
    ):
        _list_skipped(describe_skipped(task.model.skipped))
        _report(result.facts, result.notices, arguments.out / name)
    _list_skipped(describe_skipped(file.trailing.skipped))
    _warn(file.trailing.notices)


def likelihood(arguments: Namespace) -> None:
    from irandsge.estimate.at_point import evaluate_likelihood

    defines = dict(arguments.defines)
    result = evaluate_likelihood(arguments.model, arguments.data, arguments.at, arguments.repeat, defines)
    print(json.dumps(result, indent=1))


def estimate(arguments: Namespace) -> None:
    """Sample into `out/posterior`, or maximise the likelihood into `out` if the file has no priors."""
    from irandsge.api.model import Model
    from irandsge.modfile.reader import ModelReader
    from irandsge.report.terminal import estimates_table, fit, posterior_table
    from irandsge.results.folder import require_folder
    from irandsge.results.tabulate_solution import describe_skipped
    from irandsge.run.estimation import sample_posterior
    from irandsge.run.point_estimation import estimate_by_likelihood
    from irandsge.run.saving import save

    settings, out, data = _settings(arguments, estimation_schema()), arguments.out, arguments.data
    require_folder(out)
    problem = Model(ModelReader(arguments.model, dict(arguments.defines))).likelihood(data)
    if problem.model.lacks_priors:
        estimates = estimate_by_likelihood(problem, settings, arguments.seed)
        save(estimates, out, arguments.figures)
        facts, notices, folder, text = estimates.facts, estimates.notices, out, estimates_table(out)
    else:
        folder = out / "posterior"
        posterior = sample_posterior(problem, data, settings, arguments.seed, folder, arguments.figures)
        write_bytes(out / "fit.csv", (folder / "fit.csv").read_bytes())
        facts, notices = posterior.facts, posterior.notices
        text = f"{posterior_table(folder)}\n\n{fit(read_csv(folder / 'fit.csv'))}"
    _list_skipped(describe_skipped(problem.model.skipped))
    print(text, flush=True)
    _report(facts, notices, folder)


def summary(arguments: Namespace) -> None:
    from irandsge.report.terminal import summarise_study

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


def find(arguments: Namespace) -> None:
    from irandsge.base.yaml_file import read_layer, validate
    from irandsge.data.providers import cbi_search
    from irandsge.study.config import Config

    config = Path(arguments.study or "", "config.yaml")
    layers = [read_layer(config)] if arguments.study or config.exists() else []
    # The rest of the config may be half written.
    data = layers[0].content.get("data") if layers else None
    given = data.get("fetch") if isinstance(data, dict) else None
    settings = validate(Config, {"data": {"fetch": given or {}}}, layers).data.fetch
    matches, remarks = cbi_search.find(" ".join(arguments.words), settings, config.parent, arguments.limit)
    if matches:
        print(matches, flush=True)
    for each in remarks:
        print(each, file=sys.stderr)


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
