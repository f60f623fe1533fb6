"""Between a user's GeoDataFrames and the lists and tables that the rest of linkcore works with."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj.exceptions import ProjError

from linkcore.api import earlier_reading
from linkcore.api.answers import Answer
from linkcore.api.arguments import PathLike, checked_path, warn, wrong_kind
from linkcore.errors import InputError
from linkcore.i18n import listing, number
from linkcore.io.formats import headers, limits
from linkcore.io.formats.table import Table, distinct, from_features
from linkcore.io.sites.reading import ColumnsError, CrsError, SiteList
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import list_in_table, read_list
from linkcore.studies.coverage.words import (
    doubt_sentence,
    excluded_sentence,
    not_understood_lines,
    reading_summary,
    slips_sentence,
)

Sites: TypeAlias = pd.DataFrame | PathLike

# The column that `read_sites` gives each field. A frame's column of that name is always taken for that field.
_FIELD_COLUMNS = {
    "name": "name",
    "province": "province",
    "role": "role",
    "terminal": "terminal",
    "altitude": "hs_km",
    "rain_rate": "r001_mm_h",
    "demand": "demand_mbps",
    "population": "population",
}
_POSITION = ["lat_deg", "lon_deg"]
_SAME_PLACE_DEG = 1e-4  # 11 m
_DATUM_SHIFT_DEG = 0.01  # programs differ on whether to shift an old datum, such as Camacupa
# In the `attrs` of what `read_sites` gives: how many rows of the file were read, and how many were set aside.
_COUNTS = "_rows_read_and_set_aside"


def with_words(table: pd.DataFrame, summary: str, notes: Iterable[str]) -> pd.DataFrame:
    """The table, carrying what a command would print beside it."""
    table.attrs = {"summary": summary, "notes": list(filter(None, notes))}
    return table


def as_table(answer: Answer) -> pd.DataFrame:
    return with_words(answer.table.copy(), answer.summary, [*answer.notes, answer.notice])


def as_points(answer: Answer) -> gpd.GeoDataFrame:
    """A point for each row. A user's own column called `geometry` gives way to it."""
    table = answer.table.set_axis(distinct(["geometry", *answer.table.columns])[1:], axis=1)
    points = gpd.points_from_xy(table["lon_deg"], table["lat_deg"])
    return as_table(replace(answer, table=gpd.GeoDataFrame(table, geometry=points, crs="EPSG:4326")))


def _rows(rows: pd.Series) -> str:
    return ("row " if len(rows) == 1 else "rows ") + listing([str(row) for row in rows], 5)


def _troubles(found: SiteList, known: Iterable[int] = ()) -> list[str]:
    """What became of the rows that could not be used as they are. `known` rows have been warned of before."""
    said = [reading_summary(found)] if len(found.rejected) else []
    reasons = list(found.rejected.groupby("reason", sort=False)["row"])
    said += [f"Set aside, {_rows(rows)}: {reason}" for reason, rows in reasons[:5]]
    said += [f"Other rows were set aside for {number(len(reasons) - 5)} further reasons."] * (len(reasons) > 5)
    warned = found.sites[(found.sites["warning"] != "") & ~found.sites["row"].isin(list(known))]
    if found.mended:
        said += [slips_sentence(found), f"Moved: {_rows(found.moves['row'])}.", doubt_sentence(found)]
    elif warned["mistyped"].any():
        said.append(f"{slips_sentence(found)} For a file, read_sites(path, mend=True) puts that right.")
    if len(warned):
        first = warned.iloc[0]
        said.append(f"Check {_rows(warned['row'])}. For example, {first['name']}: {first['warning']}")
    return said


def _meaning_troubles(scenario: Scenario, found: SiteList) -> list[str]:
    return [*not_understood_lines(found, scenario), excluded_sentence(found.sites)]


def warn_of_meanings(scenario: Scenario, found: SiteList, source: Sites | None = None) -> None:
    """Of values that were not understood and rows that are excluded, unless `read_sites` said so of this `source`."""
    said = source.attrs.get("notes", ()) if isinstance(source, pd.DataFrame) else ()
    warn(sentence for sentence in _meaning_troubles(scenario, found) if sentence not in said)


def _require_sites(found: SiteList, source: str) -> SiteList:
    if found.sites.empty:
        raise InputError(" ".join([f"{source} has no usable row.", *_troubles(found)[1:]]))
    return found


def list_from_file(scenario: Scenario, path: PathLike, **reader: Any) -> SiteList:
    file = checked_path(path)
    try:
        found = read_list(scenario, limits.read_file(file), file.name, **reader)
    except ColumnsError as error:
        raise InputError(f"{error} Name them with read_sites(path, columns={{'lat': …, 'lon': …}}).") from None
    except CrsError as error:
        raise InputError(f"{error} Name it, as in read_sites(path, crs='EPSG:32733').") from None
    warn([*_troubles(_require_sites(found, file.name)), *found.notes])
    return found


def frame_of(scenario: Scenario, found: SiteList, chosen: Mapping[str, str | None]) -> gpd.GeoDataFrame:
    """A list as `read_sites` gives it, for the `chosen` columns. `list_from` turns it back into the same list."""
    sites = found.sites.assign(province=found.sites["listed_province"])
    own = sites[["name", *_POSITION, *list(_FIELD_COLUMNS.values())[1:], "row", "warning"]]
    table = pd.concat([own, found.extra], axis=1).set_axis(distinct([*own, *found.extra]), axis=1)
    notes = [*_troubles(found), *found.notes, *_meaning_troubles(scenario, found)]
    frame = as_points(Answer(table, reading_summary(found), notes, ""))
    replaced = {found.columns[field]: column for field, column in _FIELD_COLUMNS.items() if field in found.columns}
    earlier_reading.keep(
        frame, found, chosen, replaced | dict(zip(found.extra, frame.columns[len(own.columns) :], strict=False))
    )
    frame.attrs[_COUNTS] = [len(found.sites), len(found.rejected)]
    return frame


def _shapes(frame: gpd.GeoDataFrame) -> tuple[np.ndarray, str | None]:
    """The geometries with the code of their system, so that they are converted just as a file's would be."""
    if frame.crs is None:
        raise InputError(
            "The sites have no coordinate system. If they are in degrees, pass sites.set_crs('EPSG:4326')."
        )
    shapes, code = frame.geometry.force_2d(), frame.crs.to_2d().to_epsg()
    if code is None:
        try:
            shapes = shapes.to_crs("EPSG:4326")
        except ProjError:
            raise InputError(f"The sites' coordinate system, “{frame.crs.name}”, is not tied to the Earth.") from None
    return np.array(shapes, object), f"EPSG:{code}" if code else None


def _table_of(frame: pd.DataFrame, cells: pd.DataFrame) -> Table:
    """As a file's layer would be read. Rows keep the numbers that they had in their file, if they came from one."""
    records = cells.astype(object).where(cells.notna(), None).to_dict("records") or [{}] * len(cells)
    has_shapes = isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame
    shapes, crs = _shapes(frame) if has_shapes else (np.full(len(frame), None), None)
    table = from_features(records, shapes.tolist())
    table.crs = crs
    if (
        _was_read(frame)
        and pd.api.types.is_integer_dtype(frame["row"])
        and frame["row"].dropna().nunique() == len(frame)
    ):
        table.rows = frame["row"].to_numpy(np.int64)
    return table


def _was_read(frame: pd.DataFrame) -> bool:
    """Whether `row` and `warning` are ours, and not the user's own columns."""
    return {"row", "warning", *_POSITION} <= set(frame.columns)


def _at_typed_positions(frame: gpd.GeoDataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """The sites at their `lat_deg` and `lon_deg`, which no change of coordinate system has rounded.

    Those must agree with the geometry, or a user who mends only one of the two would think that it had worked.
    """
    typed_deg = frame[_POSITION].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    is_typed = (frame.geom_type == "Point").to_numpy() & ~np.isnan(typed_deg).any(axis=1)
    found_deg = sites[_POSITION].to_numpy()
    most_deg = _SAME_PLACE_DEG if frame.crs.geodetic_crs.to_epsg() == 4326 else _DATUM_SHIFT_DEG
    if (apart := is_typed & (np.abs(typed_deg - found_deg) > most_deg).any(axis=1)).any():
        raise InputError(
            f"At {listing(sites['name'][apart].tolist(), 3)}, lat_deg and lon_deg are not where the geometry is. "
            "Change both, or drop whichever is out of date."
        )
    return sites.assign(**dict(zip(_POSITION, np.where(is_typed[:, None], typed_deg, found_deg).T, strict=True)))


def _list_from_frame(scenario: Scenario, frame: pd.DataFrame) -> tuple[SiteList, pd.Index, pd.DataFrame]:
    if not len(frame):
        raise InputError("sites has no rows.")
    limits.check("sites", len(frame))
    frame = frame.rename(columns=str)
    if frame.columns.has_duplicates:
        raise InputError(f"sites has two columns called “{frame.columns[frame.columns.duplicated()][0]}”. Keep one.")
    shape_column = getattr(frame, "active_geometry_name", None) if isinstance(frame, gpd.GeoDataFrame) else None
    has_both = shape_column in frame and set(_POSITION) <= set(frame.columns)
    ours = [shape_column, *_POSITION * has_both, *["row", "warning"] * _was_read(frame)]
    cells = pd.DataFrame(frame).drop(columns=ours, errors="ignore")
    if "name" not in headers.detect(list(cells)) and pd.api.types.is_string_dtype(frame.index):
        cells = cells.assign(name=frame.index)
    table = _table_of(frame, cells)
    named = {field: column for field, column in _FIELD_COLUMNS.items() if column in table.headers}
    try:
        found = _require_sites(
            list_in_table(scenario, table, earlier_reading.choices(frame, table.headers, named)), "sites"
        )
    except ColumnsError as error:
        raise InputError(f"{error} Pass a GeoDataFrame, or call them lat_deg and lon_deg.") from None
    except CrsError as error:
        raise InputError(f"{error} Check the coordinate system of the GeoDataFrame.") from None
    kept = np.isin(table.rows, found.sites["row"])
    if has_both:
        found = replace(found, sites=_at_typed_positions(frame[kept], found.sites))
    earlier = (frame["warning"].fillna("").astype(str) if _was_read(frame) else pd.Series("", frame.index))[kept]
    warn(_troubles(found, known=found.sites["row"][(earlier != "").to_numpy()]))
    both = zip(earlier, found.sites["warning"], strict=True)
    sites = found.sites.assign(warning=[old if new in old else f"{old} {new}".strip() for old, new in both])
    if _was_read(frame) and "id" not in found.columns:
        sites["site_id"] = earlier_reading.site_ids(frame[kept], sites["site_id"])
    used = {field: header for field, header in found.columns.items() if table.text[header].ne("").any()}
    own = cells.set_axis(table.headers, axis=1)[kept].reset_index(drop=True)[list(found.extra)]
    return replace(found, sites=sites, columns=used), frame.index[kept], own


def list_from(scenario: Scenario, sites: Sites) -> tuple[SiteList, pd.Index, pd.DataFrame]:
    """Sites from a frame or a file, through the one reader of lists.

    With them come the index of the rows that can be used, and those rows' other columns, of their original types.
    """
    if isinstance(sites, str | os.PathLike):
        found = list_from_file(scenario, sites)
        return found, found.sites.index, found.extra
    if isinstance(sites, gpd.GeoSeries):
        sites = gpd.GeoDataFrame(geometry=sites)
    if not isinstance(sites, pd.DataFrame):
        raise wrong_kind("sites", "a GeoDataFrame, a DataFrame or a file's path", sites)
    found, index, own = _list_from_frame(scenario, sites)
    read, set_aside = sites.attrs.get(_COUNTS, (None, 0))
    if read == len(found.sites) == len(sites):  # still the whole file, so a programme can say how many rows it lacks
        found = replace(found, rejected=found.rejected.reindex(range(set_aside)))
    return found, index, own
