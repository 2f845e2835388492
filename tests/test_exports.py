"""The lists in `__init__.pyi`, which are read only when a name is first used."""

import importlib
import types
from pathlib import Path

import pytest

import deepzoom as dz

ROOT = Path(dz.__file__).parent
PACKAGES = [".".join(stub.parent.relative_to(ROOT.parent).parts) for stub in sorted(ROOT.rglob("__init__.pyi"))]


@pytest.mark.parametrize("name", PACKAGES)
def test_every_export_exists_and_no_module_hides_one(name):
    package = importlib.import_module(name)
    modules = {path.stem for path in Path(package.__file__).parent.glob("*.py")}
    assert not modules & set(package.__all__)
    for export in set(package.__all__) - {"dynamics"}:
        assert not isinstance(getattr(package, export), types.ModuleType)


def test_the_manual_names_every_public_name():
    manual = (Path(__file__).parents[1] / "docs/python.md").read_text()
    assert [name for name in dz.__all__ if f"`{name}" not in manual and f".{name}`" not in manual] == []
