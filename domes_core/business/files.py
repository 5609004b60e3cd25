"""A business case beside its plan: `business.json` and `households.csv`, with numbers unrounded."""

import json
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from domes_core.business.case import BusinessCase
from domes_core.business.households import Household
from domes_core.results.csv_text import as_text, csv_bytes
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business
from domes_core.scenario.files.load_save import write_atomically

FORMAT = 1
FILE, BILLS = "business.json", "households.csv"
_FIGURES = (
    "network investment grants sold_kwh price break_even_price npv yearly_value irr payback_years funding_gap "
    "gap_before_grants cost_per_kwh least_sign_up cash_flow"
)


def summary(case: BusinessCase) -> dict[str, Any]:
    loan = case.financing
    return {
        "format": FORMAT,
        "fingerprint": case.fingerprint,
        **{name: getattr(case, name) for name in _FIGURES.split()},
        "customers": case.sales.customers,
        "interest_rate": case.accounts.rate,
        "outlays": [asdict(outlay) for outlay in case.outlays()],
        "annuities": case.accounts.annuities,
        "rows": {key: row.tolist() for key, row in case.accounts.rows.items()},
        "loan": loan.loan,
        "least_cover": loan.least_cover,
        "owners_irr": loan.owners_irr,
        "owners_cash_flow": loan.owners_cash_flow.tolist(),
        "sign_up": [asdict(point) for point in case.sign_up],
        "assumptions": case.assumptions.model_dump(),
    }


def write_case(case: BusinessCase, households: Sequence[Household], folder: Path) -> None:
    columns = [*(field.name for field in fields(Household)), "cost", "saving"]
    rows = [[getattr(house, name) for name in columns] for house in households]
    cells = [[as_text(", ".join(cell) if isinstance(cell, tuple) else cell) for cell in row] for row in rows]
    write_atomically(folder / BILLS, csv_bytes([columns, *cells]))
    write_atomically(folder / FILE, json.dumps(summary(case), indent=1, allow_nan=False).encode())


def stored_assumptions(folder: Path, plan: Plan) -> Business | None:
    """Those of the case that was last written for this very plan. A damaged file counts as none."""
    try:
        stored = json.loads((folder / FILE).read_bytes())
        if (stored["format"], stored["fingerprint"]) == (FORMAT, plan.fingerprint):
            return Business.model_validate(stored["assumptions"])
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return None
