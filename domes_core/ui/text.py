"""Users' text made safe for Streamlit, beside the words and numbers that the report also uses."""

import re

from domes_core.scenario.wording import size_unit
from domes_core.views.text import chart_text, count, euros, file_stem, label, node_label, number, street_label

__all__ = [
    "chart_text",
    "count",
    "euros",
    "file_stem",
    "label",
    "node_label",
    "number",
    "plain",
    "size_unit",
    "street_label",
]

_JOINER = "\u2060"


def plain(text: str) -> str:
    """For Streamlit's markdown: labels, captions, alerts and toasts.

    Links, emoji, icons and arrows are found after escapes are resolved, so an invisible joiner breaks those.
    """
    text = re.sub(r"(:(?=[\w/+-])|@|(?<=www)(?=\.)|<(?=[-=])|-(?=[->])|>(?==)|~(?==))", rf"\1{_JOINER}", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", re.sub(r"(?m)^[ \t]+", "", text))
