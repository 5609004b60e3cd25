"""What steers the search has a name, and every name steers something."""

import ast
from dataclasses import fields
from pathlib import Path

import domes_core
from domes_core.search.settings import DEFAULTS

ROOT = Path(domes_core.__file__).parent
STEERED = [
    *(ROOT / "search").glob("[em]*/*.py"),
    *(ROOT / "search" / f"{name}.py" for name in ("evaluation", "layout_editor", "repair")),
    ROOT / "sizing" / "commitment" / "blocks.py",
]


def test_no_function_of_the_search_holds_an_unnamed_number():
    """0, 1 and 2 are arithmetic, 32 is the bits of a seed, and what is below a thousandth is a tolerance."""
    unnamed = {
        f"{file.name}:{node.lineno}"
        for file in STEERED
        for function in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float)
        if node.value not in (1, 2, 32) and node.value > 1e-3
    }
    assert len(STEERED) > 10 and not unnamed


def test_every_setting_is_read():
    files = [file for package in ("search", "sizing") for file in (ROOT / package).rglob("*.py")]
    trees = [ast.parse(file.read_text(encoding="utf-8")) for file in files]
    read = {node.attr for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert {f.name for group in fields(DEFAULTS) for f in fields(getattr(DEFAULTS, group.name))} <= read
