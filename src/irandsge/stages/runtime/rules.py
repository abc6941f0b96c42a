"""Writes workflow/rules/TOPIC.smk from the stages: `python -m irandsge.stages.runtime.rules`."""

import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_text
from irandsge.base.shipped import template_folder
from irandsge.stages.runtime.job import LOGS
from irandsge.stages.runtime.registry import all_stages
from irandsge.stages.runtime.stage import Some, Stage

FOLDER = template_folder() / "workflow/rules"
_HEADING = "# Written by `make rules` from the stages in irandsge/stages/. Change those, and not this file.\n"
_LINE = 110


def rule_files() -> dict[Path, str]:
    files: dict[Path, str] = {}
    for name, stage in all_stages().items():
        path = FOLDER / f"{stage.topic}.smk"
        files[path] = files.get(path, _HEADING) + "\n\n" + "".join(f"{line}\n" for line in _rule(name, stage))
    return files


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
    yield from ["    shell:", '        "{params.python:q} -m irandsge.stages {input.ticket:q}"']


def _inputs(name: str, stage: Stage) -> Iterator[str]:
    for key, source in stage.inputs.items():
        if isinstance(source, Some):
            makers = dict.fromkeys(all_stages()[each.partition(".")[0]].rule for each in source.outputs)
            yield from _wrapped(f"From {', '.join(makers)}.")
            yield f'{key}=as_planned("{name}", "{key}"),'
        else:
            maker, _, output = source.partition(".")
            yield f"{key}=rules.{all_stages()[maker].rule}.output{'.' if output else ''}{output},"


def _outputs(stage: Stage) -> Iterator[str]:
    for key, file in {**stage.outputs, **stage.extra_outputs}.items():
        path = f'"{stage.folder}/{file.rstrip("/")}"'
        arguments = [f"directory({path})" if file.endswith("/") else path]
        if key not in stage.reported:
            yield f"{key}={arguments[0]},"
            continue
        arguments += ['patterns=["{figure,[^/]+}.png"]'] if file.endswith("/") else []
        arguments += [f'category="{stage.reported[key]}"', *(['subcategory="{site}"'] * ("{site}" in path))]
        yield from [f"{key}=report(", *(f"    {each}," for each in arguments), "),"]


def _wrapped(comment: str) -> list[str]:

    return textwrap.wrap(comment, _LINE - 8, initial_indent="# ", subsequent_indent="# ")


if __name__ == "__main__":
    for path, text in rule_files().items():
        write_text(path, text)
