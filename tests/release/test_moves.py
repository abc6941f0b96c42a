import pickle
from importlib import import_module
from pathlib import Path

import pytest

from irandsge._core.moves import MOVES

RELEASED = Path(__file__).with_name("modules_0_1_0.txt").read_text().split()


def test_every_released_module_imports_and_a_moved_one_is_its_successor():
    modules = {name: import_module(name) for name in RELEASED}
    for old, new in MOVES.items():
        assert modules[f"irandsge.{old}"] is import_module(f"irandsge.{new}")


def test_an_object_pickled_under_an_old_name_loads():
    assert pickle.loads(b"cirandsge.strict\nText\n.") is import_module("irandsge._core.schema").Text


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("irandsge.solve.nothing")
