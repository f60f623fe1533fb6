"""Lists of sites: reading them, judging them, and adding them to a scenario."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas as gpd

from linkcore.api import frames
from linkcore.api.arguments import PathLike, checked_scenario, checked_service, wrong_kind
from linkcore.api.margin_answers import listed_margins, own_margins
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario
from linkcore.studies.coverage.site_lists import adopting


def read_sites(
    path: PathLike,
    *,
    columns: Mapping[str, str | None] | None = None,
    crs: str | int | None = None,
    layer: str | None = None,
    mend: bool = False,
    meanings: Mapping[str, Mapping[str, str]] | None = None,
    scenario: Scenario | None = None,
) -> gpd.GeoDataFrame:
    """Read a list of sites from any file that the dashboard reads, such as CSV, Excel, KML or a GeoPackage.

    Rows with no usable position are left out. An `InputWarning` tells of them, of values that were not
    understood, and of anything that was assumed.

    Parameters
    ----------
    path
        The file.
    columns
        The header of each field that is not recognised, such as `{"lat": "Y", "lon": "X"}`. The other fields are
        `name`, `position`, `province`, `role`, `terminal`, `altitude`, `rain_rate`, `demand`, `population` (or
        `people`), `id`, `kind`, `status`, `connected`, `mains` and `priority`. None as a header leaves that field
        unused.
    crs
        The EPSG code of coordinates that are in metres, such as `"EPSG:32733"`.
    layer
        The sheet or layer to read. By default it is the first usable one.
    mend
        Whether to move the sites that look swapped, or lack a minus sign, into the territory.
    meanings
        How to understand a value of `status`, `connected`, `mains` or `priority`, such as
        `{"mains": {"Solar": "mains"}}`. `plan` and `add_sites` follow it when they are given the result.
    scenario
        The scenario in whose territory the sites are expected. By default it is `angosat`.

    Returns
    -------
    geopandas.GeoDataFrame
        A point for each site, in WGS 84. The columns are `name`, `lat_deg`, `lon_deg`, `province`, `role`, `terminal`,
        `hs_km` (altitude), `r001_mm_h` (rain rate), `demand_mbps`, `population`, `row` (in the file) and `warning`.
        Those that the file lacks are empty. The file's other columns follow, as text.

    Examples
    --------
    >>> _ = Path("clinics.csv").write_text("Nome;Latitude;Longitude\\nLobito;-12,36;13,54\\nSoyo;-6,13;12,37")
    >>> linkcore.read_sites("clinics.csv")[["name", "geometry"]]
         name              geometry
    0  Lobito  POINT (13.54 -12.36)
    1    Soyo   POINT (12.37 -6.13)
    """
    if not isinstance(columns, Mapping | None):
        raise wrong_kind("columns", "a dictionary, such as {'lat': 'Y', 'lon': 'X'}", columns)
    if meanings is not None and not (
        isinstance(meanings, Mapping) and all(isinstance(codes, Mapping) for codes in meanings.values())
    ):
        raise wrong_kind("meanings", "a dictionary, such as {'mains': {'Solar': 'mains'}}", meanings)
    scenario = load_scenario() if scenario is None else checked_scenario(scenario)
    reader = {"columns": columns, "crs": None if crs is None else str(crs), "layer": layer, "mend": mend}
    listed = frames.list_from_file(scenario, path, meanings=meanings, **reader)
    frames.warn_of_meanings(scenario, listed)
    return frames.frame_of(scenario, listed, columns or {})


def margins(scenario: Scenario, service_id: str, sites: frames.Sites | None = None) -> gpd.GeoDataFrame:
    """Whether each site is connected, with its rain margin and its availability, as `linkcore margins` gives them.

    Parameters
    ----------
    scenario
        The network.
    service_id
        A connection, such as `"internet"`, or one direction of it, such as `"vsat-return"`.
    sites
        A GeoDataFrame in any coordinate system, a DataFrame with latitudes and longitudes, or a file's path. The
        sites are judged as if all were added to the scenario, so they compete for room on the satellite, in their
        order. Without `sites`, the scenario's own are judged.

    Returns
    -------
    geopandas.GeoDataFrame
        A point for each site, in WGS 84, with the index of `sites` or else the sites' ids. `verdict` is `connected`,
        or what stops the site: `no_coverage`, `weather`, `no_room`, `equipment`, `far_end` or `not_taken`.
        `margin_db` is the signal to spare at the availability target, in dB. `availability_pct` is the share of the
        year at the promised rate, and `outage_hours` is the rest of it. The columns of `sites` that linkcore does not
        use are kept.

    Examples
    --------
    >>> sites = geopandas.GeoDataFrame(
    ...     {"name": ["Lobito", "Lisbon"]}, geometry=geopandas.points_from_xy([13.54, -9.14], [-12.36, 38.72]), crs=4326
    ... )
    >>> result = linkcore.margins(linkcore.load_scenario("angosat"), "internet", sites)
    >>> result[["name", "coverage", "verdict"]]
         name coverage      verdict
    0  Lobito   inside    connected
    1  Lisbon  outside  no_coverage
    """
    service_id = checked_service(scenario, service_id)
    if sites is None:
        return frames.as_points(own_margins(scenario, service_id))
    listed, index, own = frames.list_from(scenario, sites)
    answer = listed_margins(scenario, service_id, replace(listed, extra=own))
    notes = [*answer.notes, *listed.notes]
    return frames.as_points(replace(answer, table=answer.table.set_axis(index), notes=notes))


def add_sites(scenario: Scenario, service_id: str, sites: frames.Sites) -> Scenario:
    """A copy of a scenario with more sites in it, so that `size`, `capacity` and the figures count them too.

    Parameters
    ----------
    scenario
        The network.
    service_id
        The connection that the sites take, such as `"internet"`.
    sites
        As for `margins`. A site with the name and position of one that the scenario has is not added twice.
        Rows that are repeated, closed or already connected are left out, with an `InputWarning`.

    Examples
    --------
    >>> sites = pandas.DataFrame({"name": ["Lobito"], "lat_deg": [-12.36], "lon_deg": [13.54], "demand_mbps": [5]})
    >>> lobito = linkcore.add_sites(linkcore.load_scenario("angosat"), "internet", sites).sites["lobito"]
    >>> lobito.province, lobito.demand.down_mbps
    ('Benguela', 5.0)
    """
    service_id = checked_service(scenario, service_id)
    listed = frames.list_from(scenario, sites)[0]
    statuses = {field: table for field, table in listed.values.items() if field in ("status", "connected")}
    frames.warn_of_meanings(scenario, replace(listed, values=statuses), sites)
    return edited(scenario, adopting(scenario, service_id, listed.sites))
