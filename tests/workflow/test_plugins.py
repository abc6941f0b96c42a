"""The workflow goes through Snakemake's plugin interfaces, and leaves Snakemake and numba as they are."""

import json
import re
from pathlib import Path

import pytest

import irandsge
from tests.workflow.harness import computed, errors_in
from tests.workflow.test_workers import COUNT_STARTS, at_every_start

pytestmark = pytest.mark.xdist_group("tiny_study")

# Every process of a run lists, as it goes, the functions from elsewhere that a library's modules, classes
# and main objects hold. It looks whenever a solution's log is written, and as it ends.
WATCH = """\
import atexit, functools, gc, inspect, json, sys, types

def foreign(value):
    value = getattr(value, "fget", value) if isinstance(value, property) else value
    if isinstance(value, (staticmethod, classmethod, types.MethodType)):
        value = value.__func__
    if isinstance(value, functools.partial):
        value = value.func
    if isinstance(value, types.FunctionType):
        return any(part in value.__code__.co_filename for part in ("/irandsge/", "_irandsge/"))
    return type(value).__module__ == "unittest.mock"

def is_library(name):
    return str(name).startswith(("snakemake", "numba")) and not name.endswith("irandsge")

def look():
    holders = [module for name, module in list(sys.modules.items()) if is_library(name)]
    holders += [x for m in list(holders) for x in list(vars(m).values()) if type(x) is not types.ModuleType
                and issubclass(type(x), type) and is_library(x.__module__)]
    kinds = ("Workflow", "JobScheduler", "Rule", "DAG", "Executor")
    holders += [x for x in gc.get_objects() if type(x).__name__ in kinds and is_library(type(x).__module__)]
    found = [f"{holder}.{name}" for holder in holders for name, value in list(vars(holder).items())
             # Snakemake runs the Snakefile in this module, so it holds the names that the rules use.
             if holder is not sys.modules.get("snakemake.workflow") and foreign(value)]
    with open("watched.txt", "a") as stream:
        stream.write(json.dumps(found) + "\\n")

sys.addaudithook(lambda event, facts: event == "open" and str(facts[0]).endswith("paper.log") and look())
atexit.register(look)
"""
PATCH = """
from snakemake.jobs import Job
Job.is_branched = property(files_of)
workflow.list_untracked = ticket("solve")
"""
OWN_RULES = """
rule piped:
    input: "results/ar/paper/irf.csv"
    output: pipe("piped.txt")
    threads: 0
    shell: "cat {input} > {output}"

rule counted:
    input: "piped.txt"
    output: "counted.txt"
    shell: "wc -l < {input} > {output}"

rule mine:
    input: ticket="results/.jobs/solve/ar/paper.json", lines="counted.txt"
    output: "mine.txt"
    run: open(output[0], "w").write(open(input.lines).read())

onstart: print("my own start")
onsuccess: print("my own end")
"""


def add_to_snakefile(study, text):
    with (study.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(text)


def replaced_in(study):
    looks = [json.loads(line) for line in (study.folder / "watched.txt").read_text().splitlines()]
    (study.folder / "watched.txt").unlink()
    return {name.rpartition(".")[2] for look in looks for name in look}


def test_no_function_of_snakemake_or_numba_is_replaced(tiny, tmp_path):
    at_every_start(tiny, tmp_path, WATCH)
    assert "fit/ar/data" in computed(tiny.run("--forcerun", "solve_scenario", "judge_fit"))
    assert replaced_in(tiny) == set()
    add_to_snakefile(tiny, PATCH)
    tiny.run("--dry-run")
    assert replaced_in(tiny) == {"is_branched", "list_untracked"}


def test_the_source_has_no_tool_for_a_brief_patch():
    """One that lasts only while numba compiles would escape the test above."""
    source = Path(irandsge.__file__).parents[1]
    files = [path for folder in source.glob("*irandsge") for path in folder.rglob("*.py")]
    tools = re.compile(r"unittest|monkeypatch|_getframe")
    assert len(files) > 100
    assert [path.name for path in files if tools.search(path.read_text(encoding="utf-8"))] == []


def test_users_rules_and_hooks_run_beside_the_pool(tiny, tmp_path):
    at_every_start(tiny, tmp_path, COUNT_STARTS)
    add_to_snakefile(tiny, OWN_RULES)
    irf = tiny.results / "ar/paper/irf.csv"
    lines = len(irf.read_text().splitlines())
    irf.unlink()
    irf.write_text("edited")
    assert tiny.run("mine") == {"solve/ar/paper": False}
    assert int((tiny.folder / "mine.txt").read_text()) == lines
    assert (tiny.folder / "started.txt").read_text() == "--serve\n"
    assert all(text in tiny.output for text in ("my own start", "my own end", "irf.csv was changed"))


def test_a_shell_prefix_reaches_our_jobs(tiny):
    add_to_snakefile(tiny, 'shell.prefix("touch prefixed; ")\n')
    tiny.run("results/ar/paper/irf.csv", "--force")
    assert (tiny.folder / "prefixed").exists()


@pytest.mark.parametrize("flags", [[], ["--dry-run"], ["--dry-run", "--profile", "workflow/profiles/slurm"]])
def test_a_job_that_the_study_lacks_is_one_error(tiny, flags):
    result = tiny.attempt("results/ar/papr/claims.csv", *flags)
    assert result.returncode == 2 and "Traceback" not in result.stdout and "Exception" not in result.stdout
    assert len(errors_in(result.stdout)) == 1 and "ar/paper" in errors_in(result.stdout)[0]


def test_a_users_profile_keeps_its_executor_and_otherwise_gets_the_pool(tiny, tmp_path):
    at_every_start(tiny, tmp_path, COUNT_STARTS)
    (tmp_path / "mine").mkdir()
    for setting in ("executor: local", "retries: 1"):
        (tmp_path / "mine/config.yaml").write_text(setting)
        tiny.run("results/ar/paper/irf.csv", "--force", f"--profile={tmp_path / 'mine'}")
    assert (tiny.folder / "started.txt").read_text().split() == [
        "results/.jobs/solve/ar/paper.json",
        "--serve",
    ]


def test_light_and_cached_jobs_stay_off_the_cluster(tiny):
    def rules(*arguments):
        result = tiny.attempt(*arguments, "--dry-run", "--profile", "workflow/profiles/slurm")
        assert result.returncode == 0, result.stdout[-2000:]
        return re.findall(r"(?m)^rule (\w+):", result.stdout)

    (tiny.results / "ar/data/posterior/mode.json").unlink()
    assert rules("results/ar/data/posterior/mode.json") == ["find_mode_here"]
    planned = rules("solve", "--config", "seed=5")
    assert planned.count("find_mode") == 1 and planned.count("sample_chain") == 2
    assert "judge_claims_here" in planned and "find_mode_here" not in planned
    # A user's rule that names the heavy one must not bring a second job for the same files.
    claims = 'expand(rules.judge_claims.output.claims, model="ar", scenario="paper")'
    add_to_snakefile(tiny, f"rule mine:\n    input: {claims}\n")
    (tiny.results / "ar/paper/claims.csv").unlink()
    assert rules("results/ar/paper/published.csv", "mine") == ["judge_claims_here", "mine"]
