"""The public interface, one promise a line. `python -m tests.compatibility.surface` adds new ones to `public.txt`.

A promise's last name before any ` = ` or `: ` is what the manual must mention.
"""

import ast
import dataclasses
import inspect
import re
import runpy
from dataclasses import replace
from pathlib import Path
from typing import get_args
from unittest import mock

from typer.main import get_command

import domes_core
from domes_core.business.case import BusinessCase, SignUp
from domes_core.business.households import Household
from domes_core.business.variants import Variant, Variants
from domes_core.cli import app
from domes_core.errors import Code, Fault
from domes_core.ordering import bill as ordering
from domes_core.paths import APP_DIR
from domes_core.results import what_if, year_check
from domes_core.results.files import summary
from domes_core.results.pathway.path import Pathway
from domes_core.results.plan import Exchange, Line, Progress, Unit
from scripts.scenario_reference import keys, parts

PINNED = Path(__file__).with_name("public.txt")
HANDED_OUT = (Unit, Line, Exchange, Progress, Fault)
"""Programs get these from public calls, and never make them."""
INTERNAL = {"waste_checked", "never_burns", "sized_for_it", "checked", "held"}
OF_STUDIES = {
    year_check.YearCheck: "holds annual_cost co2_t typical_annual_cost typical_co2_t over_cap_t failures outage "
    "added_days notes renewable_shares missed_shares",
    year_check.Failure: "node carrier kind hours kw",
    year_check.Outage: "lost",
    what_if.Sweep: "bars notes rows",
    what_if.Bar: "parameter low high",
    what_if.End: "fixed",
    what_if.Outcome: "annual_cost state",
    what_if.Futures: "candidates regret worst_regret safest built_in_all notes rows",
    what_if.Candidate: "future plan outcomes",
    what_if.DaysStudy: "notes rows",
    what_if.SettingsStudy: "notes rows",
    BusinessCase: "price investment grants sold_kwh cash_flow npv yearly_value irr payback_years break_even_price "
    "funding_gap gap_before_grants cost_per_kwh sign_up least_sign_up",
    Household: "node demand_kwh bill besides cost alternative alternative_plants saving today "
    "today_plant today_assumed",
    Variants: "variants",
    Variant: "kind source plan note",
    SignUp: "share investment break_even_price npv",
    Pathway: "years plans discounted_cost residual_value notes",
    ordering.Bill: "sizes lines networks",
}
"""Of what a study returns, only what its page names is public."""


def _arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"python {name}: needs {[p.name for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD]}"
    for position, p in enumerate(parameters):
        place = "by keyword" if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else f"argument {position + 1}"
        yield f"python {name} {p.name}{'' if p.default is p.empty else f' = {p.default!r}'}: {place}"


def _attributes(kind):
    names = [field.name for field in dataclasses.fields(kind)]
    names += [name for name in vars(kind) if not name.startswith("_") and name not in names]
    return [f"attribute {kind.__name__} {name}" for name in names if name not in INTERNAL]


def _studies():
    for kind, names in OF_STUDIES.items():
        has = {name for base in kind.__mro__ for name in (*vars(base), *inspect.get_annotations(base))}
        yield from (f"attribute {kind.__name__} {name}" for name in names.split() if name in has)


def _python():
    for name in domes_core.__all__:
        value = getattr(domes_core, name)
        if inspect.isfunction(value) or name == "PaperSettings":
            yield from _arguments(name, value)
        elif issubclass(value, Exception):
            base = "DomesError" if issubclass(value, domes_core.DomesError) else "Exception"
            yield f"python {name}: a {base} with exit status {value.exit_status}"
        else:
            yield f"python {name}: a class"
    for kind in (domes_core.Plan, *HANDED_OUT):
        yield from _attributes(kind)


def _commands():
    for name, command in get_command(app).commands.items():
        needed = [p.opts[0] if p.opts[0].startswith("-") else "ARGUMENT" for p in command.params if p.required]
        yield f"domes {name}: needs {needed}"
        for p in command.params:
            takes = "a switch" if getattr(p, "is_flag", False) else "values" if p.multiple else "a value"
            default = "" if p.required else f" = {p.default!r}"
            yield from (f"domes {name} {flag}{default}: {takes}" for flag in p.opts if flag.startswith("-"))


def _pages():
    with mock.patch("streamlit.navigation"), mock.patch("streamlit.Page") as page:
        runpy.run_path(str(APP_DIR / "app.py"))
    return [f"page /{call.kwargs.get('url_path') or Path(call.args[0]).stem}" for call in page.call_args_list]


def _summary():
    plan = domes_core.read_plan(Path(__file__).parent / "stored" / "format_1" / "result")
    plan = replace(plan, lines=tuple(replace(line, size="DN 50") for line in plan.lines))  # It then has every key.
    for key, value in summary(plan).items():
        yield f"summary.json {key}"
        inner = value[0] if value and isinstance(value, list) else value
        yield from (f"summary.json {key} {name}" for name in (inner if isinstance(inner, dict) else ()))


def _scenario():
    for part in parts():
        for key, field in keys(part).items():
            default = (
                field.default.model_dump(exclude_defaults=True) if type(field.default) in parts() else field.default
            )
            yield f"scenario {part.__name__} {key}{'' if field.is_required() else f' = {default!r}'}"


def _environment():
    files = [*Path(domes_core.__file__).parent.rglob("*.py"), APP_DIR / "app.py", *(APP_DIR / "pages").glob("*.py")]
    names = {name for file in files for name in variables_in(file.read_text(encoding="utf-8"))}
    return [f"environment {name}" for name in sorted(names)]


def variables_in(source):
    """The strings that are the name of one of our environment variables, however they are quoted."""
    strings = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
    return {text for text in strings if isinstance(text, str) and re.fullmatch(r"DOMES_\w+", text)}


def _fault_codes():
    return [f"fault code {code}" for code in get_args(Code)]


def promises():
    groups = (_python, _fault_codes, _studies, _commands, _pages, _summary, _scenario, _environment)
    return [line for group in groups for line in group()]


def pinned():
    return PINNED.read_text(encoding="utf-8").splitlines()


def name_in(promise):
    return re.split(" = |: ", promise)[0].split()[-1].lstrip("/")


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted({*pinned(), *promises()})), encoding="utf-8")
