"""Everything public has a docstring with its parameters and an example, and the examples are true."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import irandsge

DOCS = Path(__file__).parents[2] / "docs"
# These belong to the layer that stores results.
STORAGE = ("read", "stored", "table_files", "write_files", "within", "with_traceback", "add_note")


def public():
    for name in irandsge.__all__:
        thing = getattr(irandsge, name)
        yield name, thing
        for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            if (
                member[0] != "_"
                and member not in STORAGE
                and (callable(value) or isinstance(value, property))
                and member.islower()
            ):
                yield f"{name}.{member}", value


@pytest.mark.parametrize(
    ("name", "thing"), list(public()), ids=lambda each: each if isinstance(each, str) else ""
)
def test_it_is_documented_and_its_example_is_true(name, thing, posterior, data, ar_file, monkeypatch):
    text = inspect.getdoc(thing)
    assert text
    if isinstance(thing, property):
        return
    assert ">>>" in text
    if inspect.isfunction(thing):
        listed = re.findall(
            r"\w+", " ".join(re.findall(r"(?m)^[\w*, ]+$", text.partition("Parameters\n")[2]))
        )
        assert set(inspect.signature(thing).parameters) - {"self"} <= set(listed)
    monkeypatch.chdir(ar_file.parent)
    model = irandsge.load("defence")
    names = {"irandsge": irandsge, "UserError": irandsge.UserError, "model": model, "solution": model.solve()}
    example = doctest.DocTestParser().get_doctest(
        text, names | {"posterior": posterior, "data": data}, name, None, 0
    )
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_manual_names_all_of_it():
    manual = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in irandsge.__all__ if f"`{name}" not in manual] == []


def test_importing_the_package_loads_nothing_heavy():
    script = "import irandsge, sys; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.system
@pytest.mark.parametrize("notebook", sorted(DOCS.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_the_notebook_runs(notebook):
    command = [sys.executable, "-m", "pytest", "--nbmake", "--nbmake-timeout=600", "-q", "-m", "", notebook]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0 and "1 passed" in result.stdout, result.stdout[-3000:]
