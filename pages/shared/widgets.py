"""Plain building blocks. Whatever text they are given is shown as text, never as Markdown or HTML."""

import html
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import NO_VALUE, _, language, number, speaking
from linkcore.imports import import_turn
from linkcore.io.formats.export import spreadsheet_csv, with_notice
from linkcore.present import columns
from linkcore.scenario.editing import new_id
from pages.shared import live_map, state
from pages.shared.column_widths import column_px

_T = TypeVar("_T")
_MOST_CELLS = 32_000  # more would take seconds to put into our own notation
_MOST_SCREENFULS = 200
_ROW_PX = 30


def plain(text: str) -> str:
    """Escape Markdown. Streamlit links addresses and swaps in symbols even so, unless a word joiner parts them."""
    parted = re.sub(r"(:(?=[\w/+-])|@|(?<=www)\.|-(?=[->])|<(?=[-=])|>(?==)|~(?==))", "\\1\u2060", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", parted).replace("\n", "  \n")


@contextmanager
def errors_shown() -> Iterator[None]:
    """Bad input ends this block with its message, and the rest of the page is still drawn."""
    try:
        yield
    except InputError as fault:
        error(str(fault))


def headline(sentence: str) -> None:
    """The page's answer. Under it stands what the reader must know about every figure of the page."""
    work = state.workspace()
    work.heading = [sentence, work.scope]
    st.title(plain(sentence), anchor=False)
    with st.empty():  # if their place came and went with them, a map below would be built anew
        notes(filter(None, [work.overbooked, work.scope]))


def notice() -> str:
    """What a download from this page carries."""
    work = state.workspace()
    return f"{work.overbooked} {_(work.scenario.notice)}".strip()


def section(title: str, explanation: str = "") -> None:
    st.subheader(plain(title), anchor=False, help=explanation or None)


def caption(*sentences: str) -> None:
    if text := " ".join(filter(None, sentences)):
        st.caption(plain(text))


def notes(sentences: Iterable[str]) -> None:
    """What must be known beside a result."""
    if lines := [f":orange[:material/info:] {plain(sentence)}" for sentence in sentences]:
        st.caption("  \n".join(lines))


def info(message: str) -> None:
    st.info(plain(message))


def error(message: str) -> None:
    st.error(plain(message))


@contextmanager
def progress(text: str) -> Iterator[Callable[[float], None]]:
    """A bar that shows while the block runs. Call the function that it gives with the share done."""
    bar, shown = st.progress(0.0, text), 0.0

    def report(done: float) -> None:
        nonlocal shown
        if done - shown >= 0.1:
            bar.progress(shown := done, text)

    yield report
    bar.empty()


def figure(label: str, value: str, detail: str = "", explanation: str = "") -> None:
    """A headline figure."""
    more: dict[str, Any] = {"delta_description": plain(detail)} if detail else {}
    st.metric(plain(label), plain(value), help=explanation or None, **more)


def facts(pairs: Mapping[str, str]) -> None:
    rows = "".join(f"<dt>{html.escape(name)}</dt><dd>{html.escape(value)}</dd>" for name, value in pairs.items())
    st.html(f'<dl class="facts">{rows}</dl>')


def button(
    label: str, key: str = "", on_click: Callable[..., object] | None = None, args: Sequence[Any] = (), **look: Any
) -> bool:
    """Each plan has buttons of its own, so a click that comes late acts on the plan that it was meant for."""
    work = state.workspace()
    action = on_click and work.callback(lambda: on_click(*args))
    return st.button(label, state.numbered_key(key or f"button {label}", work.handle.serial), on_click=action, **look)


def choice(label: str, name: str, options: Mapping[_T, str], default: _T | None = None, **more: Any) -> _T:
    """A drop-down list whose value lasts across pages."""
    value = state.chosen(name, list(options), default)
    st.selectbox(label, list(options), format_func=lambda key: options.get(key, ""), **state.kept(name, value), **more)
    return value


def switch(label: str, name: str, options: Mapping[_T, str], default: _T | None = None, **more: Any) -> _T:
    """A row of buttons of which one is on."""
    value = state.chosen(name, list(options), default)
    more = {"label_visibility": "collapsed", "required": True, **state.kept(name, value), **more}
    st.segmented_control(label, list(options), format_func=lambda key: plain(options.get(key, "")), **more)
    return value


def several(label: str, name: str, options: Mapping[_T, str], default: Sequence[_T], **more: Any) -> list[_T]:
    picked = [key for key in state.remembered(name, default) if key in options]
    more = {"select_all": False, "placeholder": _("Choose"), **more}
    st.multiselect(
        label, list(options), format_func=lambda key: options.get(key, ""), **state.kept(name, picked), **more
    )
    return picked


def toggle(label: str, name: str, default: bool, explanation: str = "") -> bool:
    value = state.remembered(name, default)
    st.toggle(label, help=explanation or None, **state.kept(name, value))
    return value


def _image_button(drawing: go.Figure, key: str, service_id: str | None, note: str) -> None:
    """In place of Plotly's own, whose image would not say what scenario it shows."""
    work = state.workspace()
    scenario, baseline, overbooked = work.scenario, work.baseline, work.overbooked
    if service_id is None:
        return

    def image() -> bytes:
        # Imported here so that the first page opens sooner.
        with import_turn:
            from linkcore.report.gallery import stamped_png
            from linkcore.report.story import story_of

        heading = [] if drawing.layout.title.text else work.heading
        story = story_of(scenario, service_id, baseline)
        # A list that is being checked can overbook a satellite that the scenario alone does not.
        more = "" if overbooked in story.provenance.notices else overbooked
        return stamped_png(story, heading, drawing, f"{note} {more}".strip())

    download_file("PNG", image, f"{key}.png", key=f"image_{key}")


def chart(
    drawing: go.Figure,
    key: str,
    on_click: live_map.OnClick | None = None,
    *,
    image: bool = True,
    service_id: str = "",
    note: str = "",
    hatched: bool = False,
) -> None:
    """On a map, `on_click` gets the `x`, `y` and `customdata` of the point that was clicked.

    A map that is `hatched` by its `Following` gets a key for that.
    The PNG carries the assumptions of the chosen service, or of `service_id`, and any `note`.
    """
    removed = ["select2d", "lasso2d", "autoScale2d", "sendChartToCloud", "toImage"]
    config: dict[str, Any] = {"displaylogo": False, "modeBarButtonsToRemove": removed}
    tips = {
        "Zoom": _("Zoom to a box"),
        "Pan": _("Pan"),
        "Zoom in": _("Zoom in"),
        "Zoom out": _("Zoom out"),
        "Reset axes": _("Back to the whole view"),
        "Fullscreen": _("Full screen"),
        "Close fullscreen": _("Close full screen"),
    }
    config |= {"locale": "own", "locales": {"own": {"dictionary": tips}}, "showTips": False}
    with st.container(key=f"chart_{key}") if image else nullcontext():
        if drawing.layout.uirevision:  # a map, whose zoom must outlast a what-if
            live_map.draw(drawing, key, config, on_click, hatched)
        else:
            st.plotly_chart(drawing, key=key, theme=None, config=config)
        if image:
            shown_id = state.service_id() if state.workspace().scope else state.subject_id()
            _image_button(drawing, key, service_id or shown_id, note)


def download_file(label: str, content: Callable[[], bytes], file_name: str, **more: Any) -> None:
    """The content is made only when the button is pressed. The file's name starts with the plan's."""
    look: dict[str, Any] = {"type": "tertiary", "icon": ":material/download:", "key": f"download_{file_name}", **more}
    spoken, stem = language(), new_id(state.workspace().scenario.name, ())
    if not file_name.startswith((f"{stem}-", f"{stem}.")):
        file_name = stem + ("" if file_name.startswith(".") else "-") + file_name

    def made() -> bytes:  # in another thread, which does not know this user's language
        with speaking(spoken):
            return content()

    st.download_button(label, made, file_name, on_click="ignore", **look)


def download(
    content: pd.DataFrame | Callable[[], pd.DataFrame],
    name: str,
    label: str = "",
    *,
    user_columns: Collection[str] = (),
) -> None:
    """The table as unrounded CSV, and as a workbook that reads as the page does.

    `user_columns` came from the user's file, and are left as they are even if one has the name of a column of ours.
    """
    carried, scenario = notice(), state.workspace().scenario

    def whole() -> pd.DataFrame:
        return content if isinstance(content, pd.DataFrame) else content()

    def workbook() -> bytes:
        # Imported here so that the first page opens sooner.
        with import_turn:
            from linkcore.report.table_workbook import table_xlsx

        return table_xlsx(whole(), scenario, carried, user_columns=user_columns)

    with st.container(horizontal=True, wrap=False, width="content"):
        download_file(label or _("Download CSV"), lambda: spreadsheet_csv(with_notice(whole(), carried)), f"{name}.csv")
        download_file(_("Excel"), workbook, f"{name}.xlsx")


def table(
    content: pd.DataFrame,
    name: str,
    shown: Sequence[str] | None = None,
    most_rows: int = 18,
    *,
    user_columns: Collection[str] = (),
    with_download: bool = True,
) -> None:
    """A sortable table of the columns `shown`, and a download of everything."""
    view = content[list(content.columns if shown is None else shown)]
    view = view.head(min(_MOST_CELLS // max(view.shape[1], 1), _MOST_SCREENFULS * most_rows)).reset_index(drop=True)
    numeric, settings = view.select_dtypes("number").columns, {}
    for column in view.columns:
        about: dict[str, Any] = {"label": columns.heading(column), "help": columns.tip(column) or None}
        show, cells = columns.formatter(column), view[column].dropna()
        if column in numeric:
            samples = [*numbers[:50], min(numbers), max(numbers)] if (numbers := cells.tolist()) else []
            width = column_px(about["label"], map(show, samples))
            settings[column] = st.column_config.NumberColumn(**about, width=width)
        else:
            texts = {cell: show(cell) for cell in cells.unique().tolist()}
            settings[column] = st.column_config.TextColumn(**about, width=column_px(about["label"], texts.values()))
            view[column] = view[column].map(texts)
    # A Styler shows our own notation while the numbers stay sortable.
    styled = view.style.format({column: columns.formatter(column) for column in numeric})
    height = 36 + _ROW_PX * max(min(len(view), most_rows), 1)
    st.dataframe(
        styled,
        key=f"table_{name}",
        hide_index=True,
        column_config=settings,
        height=height,
        row_height=_ROW_PX,
        placeholder=NO_VALUE,
    )
    if len(view) < len(content):
        caption(_("The table shows the first {count} rows; the download has all.").format(count=number(len(view))))
    if with_download:
        download(content, name, user_columns=user_columns)
