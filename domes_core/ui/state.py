"""What a browser tab is working on. Pages read `scenario()` and change it only through `apply`."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from pydantic import ValidationError

from domes_core.errors import DomesError
from domes_core.scenario.checks.schema_faults import refusals
from domes_core.scenario.files.load_save import pack
from domes_core.scenario.schema import Scenario
from domes_core.ui.text import file_stem, plain
from domes_core.workspace import records
from domes_core.workspace.districts import ConflictError, Workspace
from domes_core.workspace.open_district import Edit, OpenDistrict, Selection

T = TypeVar("T")
FIRST_EXAMPLE = "padova"


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]


def district() -> OpenDistrict:
    """The open district: the one in the address, else the last one opened, else an example."""
    if "district" not in st.session_state:
        listed = [entry.id for entry in reversed(workspace().districts())]
        wanted = [st.query_params.get("district"), workspace().preferences().get("district")]
        if not any(open_district(id_) for id_ in dict.fromkeys(map(str, [*wanted, *listed])) if id_ in listed):
            open_example(FIRST_EXAMPLE)
    return st.session_state["district"]


def scenario() -> Scenario:
    return district().scenario


def selection() -> Selection:
    """What is selected on the District map. It stays from page to page."""
    return district().selection


def select(nodes: tuple[str, ...] = (), streets: tuple[int, ...] = ()) -> None:
    district().selection = Selection(nodes, streets)


def set_aside() -> dict[str, OpenDistrict]:
    """Districts that this tab has left while the disk refused their edits. They wait here, by id."""
    return st.session_state.setdefault("set-aside", {})


def open_district(district_id: str) -> bool:
    try:
        waiting = set_aside()
        _turn_to(waiting.pop(district_id) if district_id in waiting else OpenDistrict(workspace(), district_id))
    except DomesError as error:
        _warnings().append(f"A district could not be opened. {error}")
        return False
    return True


def open_new(new: Scenario) -> None:
    """Add a district to the workspace, and open it."""
    _turn_to(OpenDistrict.create(workspace(), new))


def _turn_to(opened: OpenDistrict) -> None:
    left = st.session_state.get("district")
    if left is not None and left.unsaved:
        if left.id == opened.id:
            return
        set_aside()[left.id] = left
    st.session_state["district"] = opened
    workspace().prefer(district=opened.id)


def open_example(stem: str) -> None:
    from domes_core.scenario.files.examples import EXAMPLES
    from domes_core.scenario.files.load_save import read_draft

    open_new(read_draft(EXAMPLES[stem]))


def close() -> None:
    st.session_state.pop("district", None)


def apply(edit: Edit, *, only_adds: bool = False) -> bool:
    """Make an edit, save it, and let it be undone. If it fails, tell the planner why and return False.

    Call it from a widget's callback. The edit may raise `DomesError` or pydantic's `ValidationError`. If another
    tab has saved since, the edit is refused, unless it `only_adds`: then it is made on top of that tab's version.
    """
    if only_adds:
        refresh()
    return attempt(lambda: district().apply(partial(_settled, edit)))


def _settled(edit: Edit, before: Scenario) -> Scenario:
    from domes_core.importers.following import settled
    from domes_core.scenario.edits.catalogue import catalogue_of

    edited = edit(before)
    after = settled(before, edited)
    if after.catalogue != edited.catalogue:
        notify(f"The district now has the catalogue for where it lies: {catalogue_of(after).title}.")
    return after


def undo() -> None:
    attempt(district().undo)


def redo() -> None:
    attempt(district().redo)


def refresh() -> None:
    """Save what the disk has refused so far, and take up what another tab has saved."""
    try:
        if district().refresh():
            notify("This district was changed in another tab. You now see that version.")
        for other in list(set_aside().values()):
            other.refresh()
            if other.refused is not None:
                kept = OpenDistrict.create(workspace(), other.refused)
                set_aside()[kept.id] = kept
                notify(f"{other.scenario.name} was changed in another tab. Your version is {kept.scenario.name}.")
            if not other.unsaved:
                del set_aside()[other.id]
    except (DomesError, OSError) as error:
        notify(str(error))


def derived(name: str, compute: Callable[[Scenario], T]) -> T:
    """`compute(scenario())`, worked out again only when the scenario has changed."""
    cache: dict[str, tuple[Scenario, Any]] = st.session_state.setdefault("derived", {})
    current = scenario()
    if name not in cache or cache[name][0] is not current:
        cache[name] = (current, compute(current))
    return cache[name][1]


def notify(message: str) -> None:
    """Leave plain text for `messages` to show."""
    st.session_state.setdefault("notices", []).append(message)


def has_news() -> bool:
    """Whether `messages` has anything new to show. A fragment that does not call it then draws the page anew."""
    return bool(st.session_state.get("notices")) or st.session_state.get("shown-unsaved", []) != _unsaved()


def messages() -> None:
    """Show what the last edit has to say. `frame.page` calls this; a fragment that edits calls it again."""
    with st.container():  # Always there, so that a map below it is never mounted anew.
        opened = district()
        for notice in dict.fromkeys(st.session_state.pop("notices", [])):
            st.toast(plain(notice), duration="long")
        if warnings := _warnings():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning("  \n".join(map(plain, dict.fromkeys(warnings))))
                st.button("Got it", on_click=warnings.clear)
        st.session_state["shown-unsaved"] = _unsaved()
        for one in _unsaved():
            _offer_download(one)
        if opened.refused is not None:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(
                    "This district was changed in another tab, so your last edit was not saved over it. "
                    "You now see the other tab's version."
                )
                st.button("Keep mine as a copy", on_click=open_new, args=(opened.refused,))
                st.button("Drop my edit", on_click=setattr, args=(opened, "refused", None))
        if workspace().is_deleted(opened.id):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning("This district was deleted in another tab.")
                st.button("Restore it", on_click=callback(partial(workspace().restore, opened.id)))


def download(one: OpenDistrict, words: str, packer: Callable[[Scenario], bytes] = pack, **looks: Any) -> None:
    """A button that gives the district as a ZIP file, as it is at the click."""
    name, looks = f"{file_stem(one.scenario)}.zip", {"icon": ":material/download:", "on_click": "ignore", **looks}
    st.download_button(words, lambda: packer(one.latest()), name, "application/zip", **looks)


def _trouble(error: OSError) -> str:
    return records.trouble(error) + f" ({workspace().root})" * (not error.filename)


def _warnings() -> list[str]:
    """Plain text that stays on every page until the planner has seen it."""
    return workspace().damage


def _unsaved() -> list[OpenDistrict]:
    return [one for one in (district(), *set_aside().values()) if one.unsaved]


def _offer_download(one: OpenDistrict) -> None:
    assert one.unsaved
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.error(
            plain(
                f"{one.scenario.name} is not saved: {_trouble(one.unsaved)}. Your edits "
                "are kept in this tab, and are saved once that is mended. Download them before you close or reload it."
            )
        )
        download(one, "Download my edits", key=f"unsaved:{one.id}", type="primary")
        st.button("Save now", key=f"save:{one.id}", on_click=refresh)


def callback(step: Callable[[], object]) -> Callable[[], None]:
    """`attempt` for a widget."""

    def attempted() -> None:
        attempt(step)

    return attempted


def attempt(step: Callable[[], object]) -> bool:
    """Do something that changes the workspace. If it fails, tell the planner why and return False."""
    try:
        step()
    except ConflictError:
        return False
    except DomesError as error:
        notify(str(error))
    except ValidationError as error:
        notify(f"That was not changed. {' '.join(refusals(error)[:3])}")
    except OSError as error:
        notify(f"That could not be done: {_trouble(error)}.")
    else:
        return True
    return False
