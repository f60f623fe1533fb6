"""Files that a user brings. Each belongs to the plan from the moment that it is loaded, and is read only once."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.crs import COMMON_CRS
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import Upload, upload_of
from linkcore.workspace.uploads import loading, option_key, source_of
from pages.shared import fields, state, widgets

_T = TypeVar("_T")


def file_box(label: str, control: str, take: Callable[[str, bytes], object], **look: Any) -> None:
    """Hands each file's name and content to `take`. The box is then emptied, so the same file can be given again."""
    work, taken = state.workspace(), st.session_state.setdefault("files_taken", {})
    turn = taken.get(control, 0)
    key = state.numbered_key(f"upload_{control}_{turn}", work.handle.serial)

    def changed() -> None:
        # A browser that has not yet seen the empty box sends the file again with the next click.
        given = (taken.get(control, 0) == turn and st.session_state.get(key)) or []
        for file in given if isinstance(given, list) else [given]:
            taken[control] = taken.get(control, 0) + 1
            take(file.name, file.getvalue())

    st.file_uploader(label, key=key, on_change=work.callback(changed), **look)


def picker(
    label: str, endings: Sequence[str], control: str, edit: Callable[[Scenario, Upload], Mapping[str, Any]]
) -> None:
    """A box for a file, with the endings that are read. `edit` gives the change that the file makes, or refuses it.

    It takes any file, so that the reader can say what a wrong one is. Streamlit would only refuse it, in English.
    """
    work = state.workspace()

    def take(name: str, data: bytes) -> None:
        work.attempt(control, lambda: work.handle.edit(edit(work.scenario, upload_of(name, data))))

    with st.container(gap="xxsmall"):
        file_box(label, control, take)
        widgets.caption(", ".join("." + ending.lstrip(".") for ending in endings))
    fields.refusal(control)


def held_file(slot: str, upload: Upload, removal: Mapping[str, Any]) -> None:
    """A file's name and the button that removes it, for a row of controls."""
    st.markdown(":material/description: " + widgets.plain(upload.name), width="content")
    fields.edit_button(_("Remove"), slot, removal, icon=":material/close:", key=f"remove_{slot}", type="tertiary")


def uploader(slot: str, label: str, endings: Sequence[str], check: Callable[[bytes], object] = len) -> Upload | None:
    """A file picker, which gives way to the file's name once the plan has one under the id `slot`.

    `check` refuses a file by raising `InputError`.
    """

    def taking(scenario: Scenario, file: Upload) -> dict[str, Any]:
        check(file.data)
        return loading(scenario, slot, file)

    scenario = state.workspace().scenario
    if (upload := scenario.uploads.get(slot)) is None:
        picker(label, endings, slot, taking)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            held_file(slot, upload, loading(scenario, slot, None))
    return upload


def option(slot: str, name: str) -> state.UploadOption:
    """The name under which a choice about this upload is remembered. It goes when the file does."""
    return state.UploadOption(option_key(slot, name))


def attempt(slot: str, upload: Upload, reader: Callable[..., _T]) -> _T | InputError:
    """What the reader gives with the options that the user has set for this slot, or its reason for refusing."""
    options = source_of(state.workspace().scenario, slot)

    def read() -> _T | InputError:
        try:
            with st.spinner(_("Reading…")):
                return reader(upload.data, upload.name, **options)
        except InputError as error:
            return error

    return state.memo(f"{slot}_read", (upload, options), read)


def source_options(
    slot: str, found: object, take_layer: Callable[[str], object] | None = None, *, all_layers: bool = False
) -> None:
    """The sheet or layer, and the coordinate system. `found` is what `attempt` gave.

    `all_layers` is for a reader that takes them all unless one is chosen.
    """
    if len(layers := getattr(found, "layers", ())) > 1:
        name = option(slot, "layer")
        layer = (
            state.remembered(name, None) if all_layers else state.chosen(name, layers, getattr(found, "layer", None))
        )
        tie = state.bound(f"choice_{name}", layer, take_layer) if take_layer else state.kept(name, layer)
        st.selectbox(_("Sheet or layer"), layers, index=None if all_layers else 0, placeholder=_("All"), **tie)
    crs = source_of(state.workspace().scenario, slot)["crs"]
    known: Mapping[str, str] = {code: f"{_(label)} ({code})" for code, label in COMMON_CRS.items()}
    st.selectbox(
        _("Coordinate system"),
        list(dict.fromkeys([*known, *filter(None, [crs])])),
        index=None,
        format_func=lambda code: known.get(code, code),
        accept_new_options=True,
        placeholder=_("As in the file"),
        help=_("Only for coordinates in metres. Choose one, or type any EPSG code."),
        **state.kept(option(slot, "crs"), crs),
    )
