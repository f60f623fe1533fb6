"""Terrain profiles, from any form that a site list may take."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.io.formats import headers, numbers
from linkcore.io.formats.limits import MAX_PROFILE_POINTS
from linkcore.io.formats.sources import MAP_ENDINGS, TABLE_ENDINGS, any_bytes, choose, table_layers, text_of
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, words
from linkcore.io.sites import quantities
from linkcore.io.terrain.databank import profile_block

PROFILE_ENDINGS = TABLE_ENDINGS + MAP_ENDINGS
PROFILE_FIELDS = {"distance": N_("Distance"), "elevation": N_("Elevation"), "clutter": N_("Clutter height")}

_LENGTHS = {**quantities.ALTITUDE.factors, "mi": 1.609344, "miles": 1.609344}
_QUANTITIES = {
    "distance": quantities.Quantity("km", -500, 500, _LENGTHS, has_usual_unit=False),
    "elevation": quantities.ALTITUDE,
    "clutter": replace(quantities.ALTITUDE, lowest=0, highest=0.5),
}
# A header belongs to the first field that has one of its words. Earlier words are surer.
_WORDS = {
    "clutter": words(
        "clutter cover cobertura obstacle obstacles obstaculo obstaculos vegetation vegetacao tree trees arvores "
        "canopy building buildings edificios"
    ),
    "distance": words("distance distancia dist chainage"),
    "elevation": words("elevation elevacao elev cota altitude alt terrain terreno ground gnd height hgt altura"),
}
# The ITU's symbols, as in "d (km)", and the word that each is as sure as. They count only with a unit and no more.
_SYMBOLS = {"d": "dist", "di": "dist", "h": "height", "hi": "height", "r": "canopy", "ri": "canopy"}
_ABOVE = set(words("a m s l asl amsl msl agl"))
# "Clutter category" and "Land cover" name a kind of ground. They are not heights.
_KINDS = set(words("code codigo class classe category categoria type tipo zone zona"))
_COVERS, _HEIGHTS = {"cover", "cobertura"}, {"height", "hgt", "altura"}
# These find the header among titles.
_USUAL = [
    f"{word} {unit}"
    for word in ("distance", "distancia", "elevation", "elevacao", "cota", "d", "h")
    for unit in ("km", "m")
] + ["distance from first point"]
# A shapefile cuts its field names to ten letters.
_CUT_SHORT = {"distance_k": "distance_km", "elevation_": "elevation_m"}


@dataclass(frozen=True)
class Profile:
    """The height of the ground along a path.

    Distances start at 0 and increase. `clutter_m` is empty if the file gives none.
    """

    distance_km: tuple[float, ...]
    elevation_m: tuple[float, ...]
    clutter_m: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()


def read_profile(
    data: bytes, filename: str, *, columns: Mapping[str, str | None] | None = None, layer: str | None = None
) -> Profile:
    """`columns` maps a key of `PROFILE_FIELDS` to a header. One bad row refuses the file: it could be the hill."""
    chosen = {field: header for field, header in (columns or {}).items() if header}

    def read(load: Callable[[], Table]) -> Profile:
        return _profile(load(), chosen)

    with any_bytes():
        decoded, encoding_notes = text_of(data), []
        if decoded and (block := profile_block(decoded[0])):
            data, encoding_notes = block.encode(), decoded[1]
        tables = table_layers(data, filename, [*chosen.values(), *_USUAL], "vertices")
        found, _name, notes = choose({name: partial(read, load) for name, load in tables.items()}, layer, bool)
    return replace(found, notes=(*encoding_notes, *notes, *found.notes))


def _field_of(header: str) -> tuple[str, int]:
    """The field that a header may stand for, and its rank; an empty field if none."""
    parts = words(header[:100])
    if len(parts) > 1 and parts[0] in _SYMBOLS and set(parts[1:]) <= {*_LENGTHS, *_ABOVE}:
        parts = [_SYMBOLS[parts[0]]]
    elif not set(parts) & {*_LENGTHS, *_HEIGHTS} and set(parts) & (_KINDS | _COVERS):
        return "", 0
    ranked = ((field, rank) for field, known in _WORDS.items() for rank, word in enumerate(known) if word in parts)
    return next(ranked, ("", 0))


def _columns(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    found, present = {}, listing([quoted(header) for header in table.headers], 12)
    for field, label in PROFILE_FIELDS.items():
        if field in chosen:
            if (header := headers.find(chosen[field], table.headers)) is None:
                message = _("There is no column {name}. The file has {names}.")
                raise InputError(message.format(name=quoted(chosen[field]), names=present))
            found[field] = header
            continue
        ranks = {header: rank for header in table.headers for kind, rank in [_field_of(header)] if kind == field}
        best = [header for header, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) > 1:
            message = _("Several columns could be “{field}”: {names}. Keep one of them.")
            raise InputError(message.format(field=_(label), names=listing([quoted(header) for header in best])))
        if best:
            found[field] = best[0]
    if not {"distance", "elevation"} <= set(found):
        message = _(
            "A profile needs the columns distance_km and elevation_m, and may have clutter_m. The file has {names}."
        )
        raise InputError(message.format(names=present if table.has_header else _("no header row")))
    return found


def _without_units_row(table: Table, columns: dict[str, str]) -> tuple[Table, dict[str, str]]:
    """A row of units under the header becomes part of the header."""
    units = {header: "".join(words(table.text.at[0, header])) for header in columns.values()}
    if not all(unit in _LENGTHS for unit in units.values()):
        return table, columns
    names = {}
    for header, unit in units.items():
        stated = {_LENGTHS[word] for word in words(header) if word in _LENGTHS}
        if stated - {_LENGTHS[unit]}:
            raise InputError(
                _("{place} gives another unit than its header. Use one unit for the whole column.").format(
                    place=table.place(0, header)
                )
            )
        names[header] = header if stated else f"{header} ({unit})"
    rest = replace(
        table,
        text=table.text.iloc[1:].rename(columns=names).reset_index(drop=True),
        rows=table.rows[1:],
        stored={names.get(header, header): values[1:] for header, values in table.stored.items()},
        faults={position - 1: reason for position, reason in table.faults.items() if position},
    )
    return rest, {field: names[header] for field, header in columns.items()}


def _kilometres(table: Table, field: str, header: str, mark: str | None, notes: list[str]) -> NDArray[np.float64]:
    found = quantities.read_quantity(table, header, _QUANTITIES[field], mark)
    if found.problems:
        position = min(found.problems)
        raise InputError(" ".join([f"{table.place(position, header)}: {found.problems[position]}", *found.notes]))
    notes += found.notes
    if field == "clutter":
        return np.nan_to_num(found.values)
    if (empty := np.flatnonzero(np.isnan(found.values))).size:
        raise InputError(
            _("{place} has no value. Fill it in, or delete the row.").format(place=table.place(empty[0], header))
        )
    return found.values


def _profile(table: Table, chosen: Mapping[str, str]) -> Profile:
    notes = list(table.notes)
    for cut, whole in _CUT_SHORT.items() if table.geometries is not None else ():
        if cut in table.headers and whole not in table.headers:
            table.text, table.stored[whole] = table.text.rename(columns={cut: whole}), table.stored_numbers(cut)
            notes.append(_("The field {cut} was read as {whole}.").format(cut=quoted(cut), whole=quoted(whole)))
    columns = _columns(table, chosen)
    if "clutter" in columns and table.text[columns["clutter"]].map(numbers.is_missing).all():
        del columns["clutter"]
    table, columns = _without_units_row(table, columns)
    for position, reason in table.faults.items():
        raise InputError(f"{table.place(position)}: {reason}")
    if not 2 <= len(table.rows) <= MAX_PROFILE_POINTS:
        message = _("A profile needs 2 to {most} points, not {count}.")
        raise InputError(message.format(most=number(MAX_PROFILE_POINTS), count=number(len(table.rows))))
    lengths = [h for h in table.headers if _field_of(h)[0] or _LENGTHS.keys() & words(h[:100])]
    if unused := [quoted(header) for header in lengths if header not in columns.values()]:
        notes.append(_("These columns were not used: {names}.").format(names=listing(unused)))
    mark = numbers.decimal_mark(cell for header in columns.values() for cell in table.text[header].head(500))
    read_km = pd.DataFrame({field: _kilometres(table, field, header, mark, notes) for field, header in columns.items()})
    return _in_order(read_km, notes)


def _in_order(read_km: pd.DataFrame, notes: list[str]) -> Profile:
    if not read_km["distance"].is_monotonic_increasing:
        notes.append(_("The rows were not in order of distance, and have been sorted."))
    if start_km := read_km["distance"].min():
        message = _("The distances start at {start} km, and are counted from there.")
        notes.append(message.format(start=number(start_km, 3, trim=True)))
    points = (read_km * 1000).round(3).assign(distance=(read_km["distance"] - start_km).round(6)).drop_duplicates()
    top_m = points["elevation"] + points.get("clutter", 0)
    kept = points.loc[top_m.groupby(points["distance"]).idxmax()]
    if dropped := len(points) - len(kept):
        message = ngettext(
            "{count} row repeats a distance with another height. The highest was kept.",
            "{count} rows repeat a distance with another height. The highest was kept.",
            dropped,
        )
        notes.append(message.format(count=number(dropped)))
    if len(kept) < 2:
        raise InputError(_("Every point of the profile is at the same distance, so there is no hop to plan."))
    distance_km, elevation_m, clutter_m = (tuple(kept.get(field, ())) for field in PROFILE_FIELDS)
    return Profile(distance_km, elevation_m, clutter_m, tuple(notes))
