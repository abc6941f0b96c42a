"""What the source imports: just what pyproject.toml declares, and nothing in a circle."""

import ast
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib import metadata
from pathlib import Path

import grimp
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
DECLARED = [
    Requirement(line)
    for line in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
]
# Used through another library, which does not require them itself.
BACKENDS = {"h5py", "ruamel-yaml-clib", "snakemake-executor-plugin-slurm"}


def imported():
    nodes = [node for path in ROOT.glob("src/**/*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    own = {path.name for path in (ROOT / "src").iterdir()}
    packages = {module.partition(".")[0] for module in modules} - own - sys.stdlib_module_names
    distributions = metadata.packages_distributions()
    return {canonicalize_name(name) for package in packages for name in distributions.get(package, [package])}


def test_the_source_imports_just_what_is_declared():
    assert {canonicalize_name(each.name) for each in DECLARED} == imported() | BACKENDS


def test_the_tested_versions_are_within_the_declared_ones():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    versions = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in pins}
    assert [str(x) for x in DECLARED if versions[canonicalize_name(x.name)] not in x.specifier] == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports for annotations and inside functions count too."""
    graph = grimp.build_graph("irandsge", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 100
