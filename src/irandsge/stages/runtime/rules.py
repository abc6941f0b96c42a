"""Writes workflow/rules/TOPIC.smk from the stages: `python -m irandsge.stages.runtime.rules`."""

import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_text
from irandsge.base.shipped import template_folder
from irandsge.stages.runtime.job import COMMAND, LOGS
from irandsge.stages.runtime.stage import Some, Stage, all_stages

FOLDER = template_folder() / "workflow/rules"
_HEADING = "# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.\n"
_LINE = 110
# Snakemake keeps only whole rules off a cluster, so a heavy rule has a copy for its light jobs.
_LOCAL_COPY = """

use rule {rule} as {rule}_here with:
    input:
        unpack(if_light("{name}")),
    localrule: True


ruleorder: {rule}_here > {rule}
"""


def rule_files() -> dict[Path, str]:
    files: dict[Path, str] = {}
    for name, stage in all_stages().items():
        path = FOLDER / f"{stage.topic}.smk"
        files[path] = files.get(path, _HEADING) + "\n\n" + "".join(f"{line}\n" for line in _rule(name, stage))
    # An input `rules.NAME.output` without wildcards is tied to that rule, and would pass over its copy.
    heavy = {name: stage for name, stage in all_stages().items() if stage.heavy and "{" in stage.subject}
    copies = (_LOCAL_COPY.format(name=name, rule=heavy[name].rule) for name in sorted(heavy))
    return files | {FOLDER / "cluster.smk": _HEADING + "".join(copies)}


def _rule(name: str, stage: Stage) -> Iterator[str]:
    purpose = (sys.modules[f"irandsge.stages.{name}"].__doc__ or "").splitlines()[0]
    log = f"{LOGS.as_posix()}/{name}/{stage.subject}"
    directives = {
        "input": [f'ticket=ticket("{name}"),', *_inputs(name, stage)],
        "output": list(_outputs(stage)),
        "log": [f'"{log}.log",'],
        "benchmark": [f'"{log}.tsv"'] if stage.outputs else [],
    }
    yield f"# {purpose}"
    yield f"rule {stage.rule}:"
    for directive, lines in directives.items():
        yield from [f"    {directive}:", *(f"        {line}" for line in lines)] if lines else []
    yield from [f"    priority: {stage.priority}"] if stage.priority else []
    yield from [] if stage.heavy else ["    localrule: True"]
    yield from ["    params:", "        python=PYTHON,"]
    yield from ["    shell:", f'        "{COMMAND}"']


def _inputs(name: str, stage: Stage) -> Iterator[str]:
    for key, source in stage.inputs.items():
        if isinstance(source, Some):
            makers = dict.fromkeys(all_stages()[output.partition(".")[0]].rule for output in source.outputs)
            comment = f"From {', '.join(makers)}."
            yield from textwrap.wrap(comment, _LINE - 8, initial_indent="# ", subsequent_indent="# ")
            yield f'{key}=as_planned("{name}", "{key}"),'
        else:
            maker, _, output = source.partition(".")
            yield f"{key}=rules.{all_stages()[maker].rule}.output{'.' if output else ''}{output},"


def _outputs(stage: Stage) -> Iterator[str]:
    for key, file in stage.outputs.items():
        path = f'"{stage.folder}/{file.rstrip("/")}"'
        arguments = [f"directory({path})" if file.endswith("/") else path]
        if key not in stage.reported:
            yield f"{key}={arguments[0]},"
            continue
        arguments += ['patterns=["{figure,[^/]+}.png"]'] if file.endswith("/") else []
        arguments += [f'category="{stage.reported[key]}"', *(['subcategory="{site}"'] * ("{site}" in path))]
        yield from [f"{key}=report(", *(f"    {each}," for each in arguments), "),"]


if __name__ == "__main__":
    for path, text in rule_files().items():
        write_text(path, text)
