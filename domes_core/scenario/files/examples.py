"""The districts that come with DOMES."""

from pathlib import Path

from domes_core.paths import ASSETS

EXAMPLES: dict[str, Path] = {
    stem: ASSETS / "examples" / f"{stem}.yaml"
    for stem in ("padova", "padova_retrofit", "six_nodes", "three_networks", "village", "village_pathway")
}
