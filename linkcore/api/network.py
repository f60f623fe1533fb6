"""Questions about a network: its map, one link's budget, the equipment that it needs, and its capacity."""

from typing import Literal

import geopandas as gpd
import pandas as pd

from linkcore.api import frames, sizing_answers
from linkcore.api.answers import Answer, at_place, notice_for
from linkcore.api.arguments import checked_choice, checked_place, checked_scenario, checked_service
from linkcore.api.capacity_answers import transponder_use
from linkcore.errors import InputError
from linkcore.network.cautions import caution_sentences
from linkcore.network.service_map import service_map
from linkcore.present import summaries, verdicts
from linkcore.report.cells import cell_frame
from linkcore.scenario.model import Scenario
from linkcore.studies.links.sheet import sheets
from linkcore.studies.links.words import typed_sentence
from linkcore.studies.sizing.bill import EXACT_COLUMNS


def margin_map(scenario: Scenario, service_id: str) -> gpd.GeoDataFrame:
    """What the standard terminal would get in each cell of the territory, as the Margins page paints it.

    It judges coverage and weather. Room on the satellite depends on all the sites together: see `margins`.

    Parameters
    ----------
    scenario
        The network. Its `territory.grid_step_deg` is the width of a cell, in degrees.
    service_id
        A connection, such as `"internet"`, or one direction of it.

    Returns
    -------
    geopandas.GeoDataFrame
        A square for each cell, in WGS 84, with the results at its centre, `lat_deg` and `lon_deg`. `area_km2` is the
        part of it that lies in the territory, and `province` the one that holds most of that. `on_target` tells
        whether it meets the availability target. `coverage`, `margin_db`, `availability_pct`, `outage_hours`,
        `cut_off_hours`, `limiting_leg`, `elevation_deg` and `reason` are as in `margins`.

    Examples
    --------
    >>> coarse = linkcore.edit(linkcore.load_scenario("angosat"), {"territory.grid_step_deg": 1})
    >>> cells = linkcore.margin_map(coarse, "internet")
    >>> served_km2 = cells[cells["on_target"]].groupby("province")["area_km2"].sum()
    >>> print(f"Angola has {cells['area_km2'].sum() / 1e6:.1f} million km²")
    Angola has 1.2 million km²
    """
    field = service_map(scenario, checked_service(scenario, service_id))
    summary = summaries.area_verdict(scenario, field.cells.subject, field.meeting_pct)
    return frames.with_words(cell_frame(field), summary, [notice_for(scenario, service_id)])


def budget(
    scenario: Scenario,
    service_id: str,
    *,
    site: str | None = None,
    lat_deg: float | None = None,
    lon_deg: float | None = None,
) -> pd.DataFrame:
    """The link budget at one place: every gain and loss from sender to receiver, as `linkcore budget` gives it.

    Parameters
    ----------
    scenario
        The network.
    service_id
        A connection, such as `"internet"`, which has a budget for each direction; or one direction.
    site
        The name or id of one of the scenario's sites, which is worked out with its own equipment and climate.
    lat_deg, lon_deg
        In place of `site`: any position in degrees, with the standard terminal. South and west are negative.

    Returns
    -------
    pandas.DataFrame
        A row for each line of the budget, with its `section`, `name`, `label` and `unit`, and whether it is `assumed`.
        Its values are in four columns, one for each kind of weather: `clear`, `uplink_rain`, `downlink_rain` and
        `both_rain`. For a connection, `service` and `sender` tell the directions apart.

    Examples
    --------
    >>> lines = linkcore.budget(linkcore.load_scenario("angosat"), "vsat-return", site="Cabinda")
    >>> lines[lines["name"] == "power_w"][["section", "label", "clear", "unit"]]
      section             label  clear unit
    2  uplink  Amplifier output    4.0    W
    """
    service_id, place = checked_service(scenario, service_id), checked_place(site, lat_deg, lon_deg)
    if place is None:
        raise InputError("A budget is for one place. Give site, or lat_deg and lon_deg.")
    found, name = at_place(scenario, service_id, place)
    notes = [typed_sentence(found), *caution_sentences(found)]
    return frames.as_table(
        Answer(sheets(found), verdicts.link_verdict(found, name), notes, notice_for(scenario, service_id))
    )


def size(
    scenario: Scenario,
    service_id: str | None = None,
    *,
    solve: Literal["dish", "power", "gt", "modcod", "hub"] = "dish",
    site: str | None = None,
    lat_deg: float | None = None,
    lon_deg: float | None = None,
) -> gpd.GeoDataFrame:
    """The least equipment that meets the availability target, as `linkcore size` gives it.

    Parameters
    ----------
    scenario
        The network.
    service_id
        A connection, such as `"internet"`, or one direction of it. `solve="hub"` needs none.
    solve
        What to find: the least `"dish"` (m), amplifier `"power"` (W) or receiving `"gt"` (dB/K), or the fastest
        `"modcod"`. `"hub"` sizes the hub's amplifiers for all the carriers that the demand needs.
    site, lat_deg, lon_deg
        One place, as for `budget`. By default, every site that takes the connection is sized.

    Returns
    -------
    geopandas.GeoDataFrame
        A point for each site, in WGS 84. For a dish, `dish_m` is the exact size, `standard_dish_m` the next that is
        sold, and `present_dish_m` the one that the site has. Power has the same three columns, in watts. Where no size
        is enough, they are NaN and `limit` tells why. For `"hub"`, there is a row for each amplifier.

    Examples
    --------
    >>> scenario = linkcore.load_scenario("angosat")
    >>> dish_m = linkcore.size(scenario, "internet", lat_deg=-5.57, lon_deg=12.2)["dish_m"].item()
    >>> fitted = linkcore.edit(scenario, {"terminals.vsat.dish_m": dish_m})
    >>> print(f"{abs(linkcore.evaluate(fitted, 'internet', -5.57, 12.2).margin_db):.1f} dB to spare")
    0.0 dB to spare
    """
    checked_choice("solve", solve, [*EXACT_COLUMNS, "hub"])
    place = checked_place(site, lat_deg, lon_deg)
    if solve != "hub":
        return frames.as_points(sizing_answers.sizes(scenario, checked_service(scenario, service_id), solve, place))
    if isinstance(place, tuple):
        raise InputError("solve='hub' takes site, not lat_deg and lon_deg.")
    answer = sizing_answers.hub_sizes(checked_scenario(scenario), place)
    hubs = [scenario.sites[key] for key in answer.table["site_id"]]
    points = gpd.points_from_xy([hub.lon_deg for hub in hubs], [hub.lat_deg for hub in hubs], crs="EPSG:4326")
    return frames.with_words(gpd.GeoDataFrame(answer.table, geometry=points), answer.summary, [answer.notice])


def capacity(scenario: Scenario) -> pd.DataFrame:
    """How much of each transponder the sites' traffic takes, as `linkcore capacity` gives it.

    Parameters
    ----------
    scenario
        The network. To count a list's sites too, first put them in with `add_sites`.

    Returns
    -------
    pandas.DataFrame
        A row for each `transponder` in use, and each `spot`. `bandwidth_use_pct` and `power_use_pct` are the shares
        of it that are needed, and `use_pct` is the greater. Over 100 %, the traffic does not fit, and `excess_mhz`
        tells by how much.

    Examples
    --------
    >>> scenario = linkcore.load_scenario("angosat")
    >>> hungry = linkcore.edit(scenario, {"sites.cabinda.demand": {"down_mbps": 1000, "contention": 1}})
    >>> "overloaded" in linkcore.capacity(hungry)["status"].tolist()
    True
    """
    return frames.as_table(transponder_use(checked_scenario(scenario)))
