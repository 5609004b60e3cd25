"""The operator's cash flow as live formulas. Each also holds its value, for a reader that does not calculate."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from domes_core.business.accounts import VDI_GROUPS, as_assumed, connected_shares, item_rows
from domes_core.business.books import WITH_CUSTOMERS
from domes_core.business.case import BusinessCase, Outlay
from domes_core.business.finance import price_index
from domes_core.views.business.language import Language
from domes_core.views.business.operator import cash_so_far, outlay_name

TITLE = "Cash flow"
_MONEY, _SHARE, _PLAIN, _PRICE = "#,##0", "0.0%", "0.###", "0.0000"
_NO_RATE, _NEVER = "None exists", "Not within the period"
_ABOUT = (
    "The shaded cells can be changed, and all else follows. Money that comes in is positive. The period, and what is "
    "built, can only be changed in DOMES."
)


class Cell(NamedTuple):
    """A number without a formula is an input. A formula names other cells in braces."""

    value: Any
    format: str = _MONEY
    formula: str = ""


class _Heading(str):
    pass


class CashFlowSheet:
    """In a formula, `{name}` is a single cell or this row's cell of a column, and `{names}` the whole column."""

    def __init__(self, case: BusinessCase) -> None:
        self.case, self.terms, self.accounts = case, case.assumptions, case.accounts
        self.say, self.money = Language(currency=self.terms.currency), self.terms.currency
        self.items = [as_assumed(item, self.terms) for item in case.books.items()]
        self.item_rows = [item_rows(item, self.terms) for item in self.items]
        self.rows: list[tuple[list[Any], dict[str, str]]] = [
            ([_Heading("The operator's cash flow")], {}),
            ([_ABOUT], {}),
        ]
        self.names: dict[str, str] = {}
        self._add_list("Results", self._results())
        self._add_list("Assumptions", self._inputs())
        self._add_table(
            self._item_columns(), [outlay_name(Outlay(i.group, i.name, 0, 0), self.say) for i in self.items]
        )
        self._add_table(self._year_columns(), None)

    def write(self, book: Workbook, text_cell: Callable[[Any, str], Any]) -> dict[str, Any]:
        """Returns the value of each formula, by its cell."""
        sheet, values = book.create_sheet(TITLE), {}
        for column in range(max(len(row) for row, _ in self.rows)):
            sheet.column_dimensions[get_column_letter(column + 1)].width = 15 if column else 52
        shade, bold, wrapped = PatternFill("solid", fgColor="FFF4D6"), Font(bold=True), Alignment(wrap_text=True)
        for number, (row, own) in enumerate(self.rows, 1):
            cells = []
            for column, given in enumerate(row, 1):
                if isinstance(given, Cell):
                    made = WriteOnlyCell(
                        sheet, "=" + given.formula.format(**self.names | own) if given.formula else given.value
                    )
                    made.number_format = given.format
                    if given.formula:
                        values[f"{get_column_letter(column)}{number}"] = given.value
                    else:
                        made.fill = shade
                else:
                    made = text_cell(sheet, given) if isinstance(given, str) else given
                    if isinstance(given, _Heading):
                        made.font, made.alignment = bold, wrapped
                cells.append(made)
            sheet.append(cells)
        return values

    def _add_list(self, title: str, entries: dict[str, tuple[str, Cell]]) -> None:
        self.rows += [([], {}), ([_Heading(title)], {})]
        for name, (words, cell) in entries.items():
            self.rows.append(([words, cell], {}))
            self.names[name] = f"$B${len(self.rows)}"

    def _add_table(self, columns: dict[str, tuple[str, list[Any]]], labels: list[str] | None) -> None:
        """With no rows it has an empty one, so that its ranges exist."""
        first, before = len(self.rows) + 3, [_Heading("What is built")] * (labels is not None)
        self.rows += [([], {}), ([*before, *(_Heading(words) for words, _ in columns.values())], {})]
        letters = {name: get_column_letter(i) for i, name in enumerate(columns, 1 + len(before))}
        for i, cells in enumerate(zip(*(cells for _, cells in columns.values()), strict=True)):
            own = {name: f"{letter}{first + i}" for name, letter in letters.items()}
            own |= {f"{name}_next": f"{letter}{first + i + 1}" for name, letter in letters.items()}
            own |= {f"{name}_last": f"{letter}{first + i - 1}" for name, letter in letters.items()}
            self.rows.append(([*(labels or [])[i : i + 1], *cells], own))
            if labels is not None:
                self.names |= {f"{name}{i}": f"${letter}${first + i}" for name, letter in letters.items()}
        if len(self.rows) < first:
            self.rows.append((["Nothing", *[0] * len(columns)], {}))
        self.names |= {f"{name}s": f"${letter}${first}:${letter}${len(self.rows)}" for name, letter in letters.items()}

    def _results(self) -> dict[str, tuple[str, Cell]]:
        case, money, years = self.case, self.money, self.terms.years

        def worth(*keys: str) -> str:
            return f"SUMPRODUCT({{discounts}}*({'+'.join(f'{{{key}s}}' for key in keys)}))"

        others = worth(*(key for key in self.accounts.rows if key != "sales"))
        last_short = "SUMPRODUCT(MAX(({so_fars}<0)*{years}))"
        short, then = (f"INDEX({{so_fars}},{last_short}+{step})" for step in (1, 2))
        payback = f'IF(MIN({{so_fars}})>=0,0,IF({last_short}={years},"{_NEVER}",{last_short}-{short}/({then}-{short})))'
        first_flow = f"INDEX({{flows}},{years + 1}-SUMPRODUCT(MAX((ABS({{flows}})>0.005)*({years}-{{years}}))))"
        rate = f'IFERROR(IRR({{flows}},{case.irr if case.irr is not None else 0.05:.4f}),"{_NO_RATE}")'
        irr = f'IF({first_flow}<0,{rate},"{_NO_RATE}")'
        found = {
            "invested": (
                f"Operator's investment, before grants ({money})",
                Cell(case.investment, _MONEY, "SUM({prices})*(1+{planning}+{contingency})"),
            ),
            "even": (
                f"Break-even price ({money}/kWh)",
                Cell(case.break_even_price, _PRICE, f"-{others}/SUMPRODUCT({{discounts}}*{{solds}}*{{tariffs}})"),
            ),
            "npv": (f"Operator's net present value ({money})", Cell(case.npv, _MONEY, worth("flow"))),
            "irr": ("Operator's rate of return", Cell(_NO_RATE if case.irr is None else case.irr, _SHARE, irr)),
            "payback": (
                "Operator's payback (years)",
                Cell(_NEVER if case.payback_years is None else case.payback_years, "0.0", payback),
            ),
            "gap": (f"Operator's funding gap ({money})", Cell(case.funding_gap, _MONEY, "MAX(0,-{npv})")),
            "loan": (f"Loan ({money})", Cell(case.financing.loan, _MONEY, "{loan_share}*MAX(0,-INDEX({flows},1))")),
        }
        for group, keys in VDI_GROUPS.items():
            cost = Cell(case.cost_per_kwh[group], _PRICE, f"-{worth(*keys)}/{worth('sold')}")
            found[f"vdi_{group}"] = f"VDI 2067: {self.say(f'vdi.{group}').lower()} ({money}/kWh)", cost
        return found

    def _inputs(self) -> dict[str, tuple[str, Cell]]:
        terms, running, sales, money = self.terms, self.case.books.running, self.case.sales, self.money
        first_share = Cell(connected_shares(terms)[1], _SHARE, "1/{joining_years}" * (terms.first_year_share is None))
        loan_rate = (
            Cell(self.accounts.rate, _SHARE, "{rate}") if terms.loan_rate is None else Cell(terms.loan_rate, _SHARE)
        )
        return {
            "unit_price": (
                f"Unit price ({money}/kWh)",
                Cell(self.case.price, _PRICE, "{even}" * (terms.price is None)),
            ),
            "fee": (f"Connection fee ({money})", Cell(terms.connection_fee)),
            "standing": (f"Standing charge ({money} a year)", Cell(terms.standing_charge)),
            "capacity": (f"Capacity charge ({money}/kW a year)", Cell(terms.capacity_charge, "#,##0.00")),
            "rate": ("Interest rate", Cell(self.accounts.rate, _SHARE)),
            "planning": ("Planning", Cell(terms.planning_share, _SHARE)),
            "contingency": ("Contingency", Cell(terms.contingency_share, _SHARE)),
            "staff_cost": (f"Staff ({money} a year)", Cell(terms.staff_cost)),
            "administration_cost": (f"Administration ({money} a year)", Cell(terms.administration_cost)),
            "tariff_rise": ("Yearly rise of the tariff", Cell(terms.tariff_rise, _SHARE)),
            "energy_rise": ("Yearly rise of energy prices", Cell(terms.energy_price_rise, _SHARE)),
            "cost_rise": ("Yearly rise of other costs", Cell(terms.cost_rise, _SHARE)),
            "loan_share": ("Share that is borrowed", Cell(terms.loan_share, _SHARE)),
            "loan_rate": ("Interest on the loan", loan_rate),
            "loan_years": ("Years of the loan", Cell(terms.loan_years)),
            "joining_years": ("Year from which all are connected", Cell(terms.joining_years)),
            "first_share": ("Connected in the first year", first_share),
            "customers": ("Customers", Cell(sales.customers)),
            "kwh": ("Sold to all of them (kWh a year)", Cell(sales.kwh)),
            "kw": ("Their capacity (kW)", Cell(sales.kw)),
            "fuel": (f"Energy bought for all of them ({money} a year)", Cell(running.energy)),
            "besides": (f"By-products ({money} a year)", Cell(running.by_products)),
            "wear": (f"Upkeep by the kWh ({money} a year)", Cell(running.wear)),
            "idle": ("Share of the energy that the mains lose", Cell(running.idle_share, _SHARE)),
        }

    def _item_columns(self) -> dict[str, tuple[str, list[Any]]]:
        items, years = self.items, self.terms.years
        again = f"(-INT(({{years}}-{years})/{{life}})-1)"
        left = (
            "{price}*SUMPRODUCT(({late}*{joinings}+(1-{late})*({years}=0))"
            f"*(1+{{cost_rise}})^({{years}}-INT(-{again}*{{life}}))*({again}+1-({years}-{{years}})/{{life}}))"
        )
        return {
            "price": (f"Price ({self.money})", [Cell(item.price) for item in items]),
            "life": ("Lifetime (years)", [Cell(item.lifetime_years, "General") for item in items]),
            "upkeep_share": ("Upkeep a year", [Cell(item.upkeep_share, _SHARE) for item in items]),
            "grant_share": ("Grant", [Cell(item.grant_share, _SHARE) for item in items]),
            "late": (
                "Built as customers join (1) or at once (0)",
                [Cell(int(item.group in WITH_CUSTOMERS)) for item in items],
            ),
            "left": (
                f"Residual value ({self.money})",
                [Cell(rows["residual_value"][-1], _MONEY, left) for rows in self.item_rows],
            ),
        }

    def _row_formulas(self) -> dict[str, str]:
        def built(factor: str) -> str:
            amounts = f"SUMPRODUCT({{prices}}{factor}*({{lates}}*{{joining}}+(1-{{lates}})*({{year}}=0)))"
            return f"{amounts}*(1+{{planning}}+{{contingency}})*(1+{{cost_rise}})^{{year}}"

        load = "({idle}+(1-{idle})*{connected})"
        upkeep = "SUMPRODUCT({prices}*{upkeep_shares}*({lates}*{connected}+1-{lates}))"
        return {
            "investment": "-" + built(""),
            "grants": built("*{grant_shares}"),
            "connection_fees": "{fee}*{customers}*{joining}",
            "standing_charges": "{standing}*{customers}*{connected}*{tariff}",
            "capacity_charges": "{capacity}*{kw}*{connected}*{tariff}",
            "sales": "{unit_price}*{sold}*{tariff}",
            "by_products": f"{{besides}}*{load}*{{energy_index}}",
            "energy": f"-{{fuel}}*{load}*{{energy_index}}",
            "upkeep": f"-({upkeep}+{{wear}}*{load})*{{cost_index}}",
            "staff": "-{staff_cost}*{cost_index}",
            "administration": "-{administration_cost}*{cost_index}",
            "replacements": "+".join(f"{{renewed_{i}}}" for i in range(len(self.items))) or "0",
            "residual_value": f"SUM({{lefts}})*({{year}}={self.terms.years})",
        }

    def _year_columns(self) -> dict[str, tuple[str, list[Any]]]:
        terms, accounts, loan, last = self.terms, self.accounts, self.case.financing, self.terms.years

        def column(words: str, values: Any, format: str, formula: str, first: str = "", final: str = "") -> Any:
            formulas = [first or formula, *[formula] * (last - 1), final or formula]
            return words, [Cell(float(v), format, text) for v, text in zip(values, formulas, strict=True)]

        def index(words: str, name: str, rise: float) -> Any:
            return column(words, price_index(rise, last), "0.000", f"(1+{{{name}}})^({{year}}-1)", "0")

        shares, formulas = connected_shares(terms), self._row_formulas()
        joined = "IF({joining_years}>1,MIN(1,{first_share}+(1-{first_share})*({year}-1)/({joining_years}-1)),1)"
        payment = "-PMT({loan_rate},{loan_years},{loan})*({year}<={loan_years})"
        rest = "IF({loan_years}>{year},PV({loan_rate},{loan_years}-{year},PMT({loan_rate},{loan_years},{loan})),0)"
        found = {
            "year": ("Year", list(range(last + 1))),
            "flow": column("Cash flow", accounts.cash_flow, _MONEY, "SUM({investment}:{residual_value})"),
            **{key: column(self.say(f"row.{key}"), row, _MONEY, formulas[key]) for key, row in accounts.rows.items()},
            "so_far": column(
                "Sum so far, without the residual value",
                cash_so_far(self.case),
                _MONEY,
                "{so_far_last}+{flow}-{residual_value}",
                "{flow}",
            ),
            "paid": column("Interest and repayment", loan.payments, _MONEY, payment, "0", f"{payment}+{rest}"),
            "owner": column("After the loan", loan.owners_cash_flow, _MONEY, "{flow}-{paid}", "{flow}+{loan}"),
            "connected": column("Connected", shares, _SHARE, joined, "0"),
            "joining": column(
                "Join for the next year",
                np.diff(shares, append=shares[-1]),
                _SHARE,
                "{connected_next}-{connected}",
                final="0",
            ),
            "sold": column("Sold (kWh)", accounts.sold_kwh, _MONEY, "{kwh}*{connected}"),
            "tariff": index("Index of the tariff", "tariff_rise", terms.tariff_rise),
            "energy_index": index("Index of energy prices", "energy_rise", terms.energy_price_rise),
            "cost_index": index("Index of other costs", "cost_rise", terms.cost_rise),
            "discount": column(
                "Discount factor", (1 + accounts.rate) ** -np.arange(last + 1.0), "0.000", "(1+{rate})^-{year}"
            ),
        }
        for i, (item, rows) in enumerate(zip(self.items, self.item_rows, strict=True)):
            life, late = f"{{life{i}}}", f"{{late{i}}}"
            cohorts = f"({late}*{{joinings}}+(1-{late})*({{years}}=0))*({{years}}<{{year}})"
            formula, final = (
                f"-{{price{i}}}*(1+{{cost_rise}})^{{year}}*SUMPRODUCT({cohorts}*({count}-INT(({{year}}-1-{{years}})/{life})))"
                for count in (f"INT(({{year}}-{{years}})/{life})", f"-INT(({{years}}-{{year}})/{life})-1")
            )
            words = f"Replaced: {outlay_name(Outlay(item.group, item.name, 0, 0), self.say)}"
            found[f"renewed_{i}"] = column(words, rows["replacements"], _MONEY, formula, final=final)
        return found


def with_values(book: bytes, sheet_number: int, values: dict[str, Any]) -> bytes:
    """openpyxl stores a formula without its value, and Excel's protected view would show the cell empty."""

    def filled(found: re.Match[str]) -> str:
        value = values[found[1]]
        kind, text = (' t="str"', escape(value)) if isinstance(value, str) else ("", repr(float(value)))
        return f'<c r="{found[1]}"{found[2]}{kind}>{found[3]}<v>{text}</v></c>'

    buffer, name = io.BytesIO(), f"xl/worksheets/sheet{sheet_number}.xml"
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for entry in old.namelist():
            data = old.read(entry)
            if entry == name:
                data = re.sub(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)<v ?(?:/>|></v>)</c>', filled, data.decode()).encode()
            new.writestr(entry, data)
    return buffer.getvalue()
