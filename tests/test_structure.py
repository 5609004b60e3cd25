"""Only a few modules tell the kinds of technology apart. All others ask the questions of `schema.Plant`."""

import ast
from pathlib import Path

import pytest

from domes_core.scenario.schema import KINDS, Network, Plant

ROOT = Path(__file__).parents[1]
SOURCE = ("app.py", "benchmarks/**/*.py", "domes_core/**/*.py", "pages/*.py", "scripts/*.py")

MAY_TEST_KINDS = {
    # The schema and its checks
    "domes_core/scenario/schema.py",
    "domes_core/scenario/checks/references.py",
    # Its editors
    "domes_core/scenario/edits/catalogue_edits.py",
    "domes_core/ui/technologies/catalogue_panel.py",
    # The compiling step
    "domes_core/model/technologies.py",
    # The audit
    "domes_core/results/audit.py",
    "domes_core/results/waste.py",
}

CLASSES = {kind.__name__ for kind in KINDS.values()}
OWN_FIELDS = {name for kind in KINDS.values() for name in kind.model_fields} - {
    *Plant.model_fields,
    *Network.model_fields,
} | {"inputs"}


def kind_tests(source):
    """The lines that use a kind's class but to annotate or make one, that go by its name, or that probe its fields."""
    nodes = list(ast.walk(ast.parse(source)))
    classes = CLASSES | {n.asname for n in nodes if isinstance(n, ast.alias) and n.name in CLASSES and n.asname}
    harmless = set()
    for node in nodes:
        for annotation in filter(None, (getattr(node, "annotation", None), getattr(node, "returns", None))):
            harmless.update(ast.walk(annotation))
        match node:
            case ast.Call(func=ast.Attribute(value=made, attr="model_validate")) | ast.Call(func=made):
                harmless.add(made)
            case ast.keyword(arg="kind", value=name):
                harmless.add(name)
            case ast.Dict(keys=keys, values=values):
                harmless.update(v for k, v in zip(keys, values, strict=True) if getattr(k, "value", None) == "kind")

    def is_test(node):
        match node:
            case ast.Name(id=name) | ast.Attribute(attr=name):
                return name in classes
            case ast.Constant(value=str(text)):
                return text in KINDS
            case ast.Call(func=ast.Name(id="getattr" | "hasattr"), args=[_, ast.Constant(value=name), *_]):
                return name in OWN_FIELDS
        return False

    return sorted({node.lineno for node in nodes if node not in harmless and is_test(node)})


@pytest.fixture(scope="module")
def found():
    files = (file for pattern in SOURCE for file in ROOT.glob(pattern))
    lines = {file.relative_to(ROOT).as_posix(): kind_tests(file.read_text(encoding="utf-8")) for file in files}
    return {name: numbers for name, numbers in lines.items() if numbers}


def test_no_other_module_tests_a_technologys_kind(found):
    others = {name: found[name] for name in found.keys() - MAY_TEST_KINDS}
    assert others == {}, "Ask the technology instead: see `Plant` in scenario/schema.py."


def test_the_list_names_no_module_that_has_stopped(found):
    assert MAY_TEST_KINDS - found.keys() == set()


@pytest.mark.parametrize(
    "source",
    [
        "isinstance(t, Storage)",
        "isinstance(t, (int, schema.Converter))",
        "from schema import Storage as Tank; isinstance(t, Tank)",
        "type(t) is Renewable",
        "Renewable in map(type, plants)",
        "t.kind == 'storage'",
        "t.kind not in ('converter', 'renewable')",
        "{'storage': 'kWh'}.get(t.kind)",
        "match t:\n case Storage(): pass",
        "match t.kind:\n case 'storage': pass",
        "hasattr(t, 'charge_rate')",
        "getattr(t, 'outputs', {})",
    ],
)
def test_each_way_to_test_a_kind_is_seen(source):
    assert kind_tests(source)


@pytest.mark.parametrize(
    "source",
    [
        "def f(t: Storage | None) -> list[Converter]: ...",
        "Storage(kind='storage')",
        "Converter.model_validate({'kind': 'converter'})",
        "flow.kind == 'demand' and t.stores",
        "getattr(t, 'fixed_cost')",
    ],
)
def test_annotating_making_and_asking_are_no_tests(source):
    assert kind_tests(source) == []
