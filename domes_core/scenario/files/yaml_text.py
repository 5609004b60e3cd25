"""YAML in and out. Scalars are read as text, so that the schema decides what `01`, `no` or `1e-5` means."""

import re
import textwrap
from typing import Any

import yaml

from domes_core.errors import Fault, refuse
from domes_core.reading import limits
from domes_core.scenario.schema import Unquoted

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_MOST_FAULTS = 1_000
_WIDTH = 120
_PLAIN = re.compile(r"[^\W\d][\w./-]*( [\w./-]+)*")
_RESERVED = {"null", "true", "false", "yes", "no", "on", "off", "y", "n", "nan", "inf", "infinity"}


def parse_yaml(text: str, place: str) -> tuple[Any, list[Fault]]:
    """The document as dicts, lists, text and None, with a fault for each key that is given twice."""
    # A mark stands before each value, and counting those takes no time.
    marks = sum(map(text.count, (",", ":", "[", "- ", "-\n", "-\r")))
    limits.at_most(place, marks, limits.VALUES, "values", limits.CUT_OUT)
    try:
        reader = _Reader(_untangled(text), place)
        return reader.document(), reader.faults
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        begun = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        mend = "Check the brackets and the indentation (spaces, not tabs), and put quotes round text with : or # in it."
        raise refuse(place + line, f"This is not valid YAML: {error.problem}{begun}.", mend) from None
    except yaml.YAMLError:
        raise refuse(place, "It holds characters that YAML does not allow.", "Save it as plain UTF-8 text.") from None


def _untangled(text: str) -> str:
    """Without what copying from a web page adds: a code fence, and no-break spaces in indents and after keys."""
    if fenced := re.fullmatch(r"\s*```\w*(\r?\n.*)```\s*", text, re.DOTALL):
        text = fenced[1]
    if "\u00a0" not in text:
        return text
    return re.sub(r"(?m)^[ \u00a0-]*(\w+:[ \u00a0]+)?", lambda start: start[0].replace("\u00a0", " "), text)


class _Reader:
    def __init__(self, text: str, place: str) -> None:
        self.next = _LOADER(text).get_event
        self.place = place
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        """Each one's value, its size, and how many levels it has."""
        self.count = self.size = self.repeated = self.deepest = 0

    def document(self) -> Any:
        documents = []
        while not isinstance(event := self.next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.DocumentStartEvent) and (found := self.value(self.next(), 0)) is not None:
                documents.append(found)
        if len(documents) > 1:
            raise refuse(self.place, "It holds several YAML documents.", "Remove the `---` between them.")
        document = documents[0] if documents else None
        return _unshared(document) if self.repeated else document

    def at(self, event: Any) -> str:
        return f"{self.place}, line {event.start_mark.line + 1}"

    def value(self, event: Any, depth: int) -> Any:
        self.count += 1
        if self.count > limits.VALUES:
            limits.at_most(self.at(event), self.count, limits.VALUES, "values", limits.CUT_OUT)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event, depth)
        if not event.anchor:
            return self.written(event, depth)
        size, deepest, self.deepest = self.size, self.deepest, depth
        value = self.written(event, depth)
        self.anchors[event.anchor] = (value, self.size - size, self.deepest - depth)
        self.deepest = max(self.deepest, deepest)
        return value

    def written(self, event: Any, depth: int) -> Any:
        self.size += 1
        if isinstance(event, yaml.ScalarEvent):
            self.size += len(event.value) // 100
            if event.style or event.tag == "tag:yaml.org,2002:str":
                return event.value
            return None if event.value in _NULLS else Unquoted(event.value)
        self.reach(event, depth + 1)
        if isinstance(event, yaml.MappingStartEvent):
            return self.mapping(depth + 1)
        items = []
        while not isinstance(item := self.next(), yaml.SequenceEndEvent):
            items.append(self.value(item, depth + 1))
        return items

    def reach(self, event: Any, depth: int) -> None:
        if depth > self.deepest:
            limits.check_nesting(self.at(event), depth)
            self.deepest = depth

    def alias(self, event: Any, depth: int) -> Any:
        """The anchor's own value. It is copied only once the whole file is known to be within the limits."""
        if event.anchor not in self.anchors:
            mend = f"Mark an earlier value with &{event.anchor}, or put quotes round the text."
            raise refuse(self.at(event), f"*{event.anchor} refers to nothing.", mend)
        value, size, levels = self.anchors[event.anchor]
        self.size += size
        self.repeated += size
        things = "values that aliases repeat"
        limits.at_most(self.at(event), self.repeated, limits.REPEATED_VALUES, things, "Use fewer aliases.")
        self.reach(event, depth + levels)
        return value

    def mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        groups: list[dict[str, Any]] = []
        while not isinstance(event := self.next(), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise refuse(self.at(event), "A list or group stands where a key should.", "Check the brackets.")
            self.size += len(event.value) // 100
            value = self.value(self.next(), depth)
            if event.value == "<<" and not event.style:
                for group in value if isinstance(value, list) else [value]:
                    if not isinstance(group, dict):
                        raise refuse(self.at(event), "`<<` needs a group of keys.", "Refer to one, as in `<<: *name`.")
                    groups.append(group)
            elif event.value not in own:
                own[event.value] = value
            elif len(self.faults) < _MOST_FAULTS:
                problem = f"'{event.value}' is given twice."
                self.faults.append(Fault(self.at(event), problem, "Keep one of them.", code="duplicate"))
        return {key: value for group in (*reversed(groups), own) for key, value in group.items()} if groups else own


def _unshared(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _unshared(item) for key, item in value.items()}
    return [_unshared(item) for item in value] if isinstance(value, list) else value


def write_yaml(data: dict[str, Any]) -> str:
    """A line for each node and street, and for each other group that fits on one."""
    return "\n".join(_block(data, "")) + "\n"


def _block(data: dict[str, Any], indent: str) -> list[str]:
    lines = []
    for key, value in data.items():
        head = f"{indent}{_text(key)}:"
        if not indent and isinstance(value, list | tuple) and value:
            lines += [head, *(f"  - {_flow(item)}" for item in value)]
            continue
        line = f"{head} {_flow(value)}"
        long = len(line) > _WIDTH
        if isinstance(value, dict) and value and (long or not indent):
            lines += [head, *_block(value, indent + "  ")]
        elif long and isinstance(value, str) and value.isprintable() and value == " ".join(value.split()):
            wrapped = textwrap.wrap(value, _WIDTH - len(indent) - 2, break_long_words=False, break_on_hyphens=False)
            lines += [f"{head} >-", *(f"{indent}  {part}" for part in wrapped)]
        else:
            lines.append(line)
    return lines


def _flow(value: Any) -> str:
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, dict):
        return "{" + ", ".join([f"{_text(key)}: {_flow(item)}" for key, item in value.items()]) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join([_flow(item) for item in value]) + "]"
    if isinstance(value, bool):
        return "true" if value else "false"
    digits = repr(float(value)).removesuffix(".0")
    # Other YAML readers take an exponent for a number only after a decimal point.
    return digits if "." in digits else digits.replace("e", ".0e")


def _text(value: str) -> str:
    if _PLAIN.fullmatch(value) and value.lower() not in _RESERVED:
        return value
    if value.isprintable():
        return "'" + value.replace("'", "''") + "'"
    escapes = {"\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\"}
    return '"' + "".join(escapes.get(c, c if c.isprintable() else f"\\U{ord(c):08x}") for c in value) + '"'
