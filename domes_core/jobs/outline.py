"""What a plan builds, without its hourly operation: small enough to report while a search runs."""

import zlib
from typing import Any

from domes_core.results.plan import NO_SIZE, Plan
from domes_core.scenario.wording import size_in_runs


def outline(plan: Plan) -> dict[str, Any]:
    return {
        "annual_cost": float(plan.annual_cost),
        **({"year_cost": check.annual_cost, "year_co2_t": check.co2_t} if (check := plan.held) else {}),
        **({"holds": known.holds} if (known := plan.year_check) else {}),
        "converged": plan.converged,
        "co2_t": float(plan.co2_t),
        "days": zlib.crc32(str(list(map(int, plan.day_map))).encode()),
        "gap": None if plan.gap is None else max(float(plan.gap), 0.0),
        "units": [
            {"node": u.node, "technology": u.technology, "size": float(u.size), "existing": float(u.existing_size)}
            for u in plan.units
            if u.size > NO_SIZE
        ],
        "lines": [
            {
                "carrier": line.carrier,
                "street": int(line.street),
                "start": line.start,
                "size": float(line.capacity_kw),
                "existing": float(line.existing_kw),
            }
            | ({"standard": size_in_runs(line.size, line.runs)} if line.size else {})
            for line in plan.lines
        ],
    }
