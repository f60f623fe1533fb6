"""What neighbours, rain depolarisation, mispointing and other spots do to a service, as tables."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from linkcore.arrays import Array, Values
from linkcore.geo.grid import grid_of
from linkcore.i18n import _
from linkcore.link import antenna, interference
from linkcore.link.interference import Intrusion, together_db
from linkcore.network import neighbours
from linkcore.network.beams import Quantity, illumination
from linkcore.network.links import Link, link_at_sites, service_of
from linkcore.network.stations import site_labels
from linkcore.network.subjects import planned_or_all_ids
from linkcore.propagation.depolarisation import discrimination_db
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.scenario.editing import edited
from linkcore.scenario.ground import DISH_RANGE_M
from linkcore.scenario.model import Scenario
from linkcore.studies.interference.limits import needed_ci_db

_STEPS = 200


@dataclass(frozen=True)
class Overlap:
    """A scenario in which some neighbour overlaps the service, and what had to be supposed to make it so."""

    scenario: Scenario
    service_id: str
    what_if: Literal["", "co_frequency", "imagined"]


def overlap_to_study(scenario: Scenario, service_id: str) -> Overlap:
    """The real overlap if there is one; else the neighbours in the band, made co-frequency; else an imagined one."""
    service = service_of(scenario, service_id)
    if neighbours.interferers(scenario, service):
        return Overlap(scenario, service_id, "")
    if keys := neighbours.in_band(scenario, service):
        switched = edited(scenario, {f"neighbours.{key}.co_frequency": True for key in keys})
        return Overlap(switched, service_id, "co_frequency")
    added = neighbours.trial_neighbour(scenario, service, _("Imagined neighbour"))
    return Overlap(edited(scenario, added), service_id, "imagined")


def _shown(link: Link, ratio_db: Values) -> Array:
    """NaN where there is no link, or no such interference."""
    return link.where_served(np.where(np.isinf(ratio_db), np.nan, ratio_db))


def _planned(scenario: Scenario, service_id: str) -> tuple[list[str], pd.DataFrame]:
    site_ids, labels = planned_or_all_ids(scenario, service_id), site_labels(scenario)
    return site_ids, pd.DataFrame({"name": [labels[key] for key in site_ids]}, index=site_ids)


def adjacent_table(found: Overlap) -> pd.DataFrame:
    """A row a planned site, indexed by its id: the C/I from all neighbours, and the margin with and without them."""
    scenario, service_id = found.scenario, found.service_id
    site_ids, table = _planned(scenario, service_id)
    link = link_at_sites(scenario, service_id, site_ids)
    alone = Link(edited(scenario, {"neighbours": None}), service_id, link.terminals)
    up_db, down_db = link.budget.adjacent_uplink_db, link.budget.adjacent_downlink_db
    return table.assign(
        adjacent_uplink_db=_shown(link, up_db),
        adjacent_downlink_db=_shown(link, down_db),
        adjacent_db=_shown(link, together_db(up_db, down_db)),
        adjacent_needed_db=link.where_served(needed_ci_db(link.budget)),
        margin_alone_db=alone.margin_db,
        margin_beside_db=link.margin_db,
        adjacent_cost_db=alone.margin_db - link.margin_db,
        is_what_if=bool(found.what_if),
    )


def worst_neighbour(link: Link) -> str:
    """The id of the neighbour that interferes most with a link. It must have one terminal, and an overlap."""
    entries = link.budget.intrusions
    return min(entries, key=lambda key: together_db(*(leg.ci_db for leg in entries[key])).item())


def _curves(link: Link, up: Intrusion, down: Intrusion, **axis: Array) -> pd.DataFrame:
    columns = {
        "adjacent_uplink_db": up.ci_db,
        "adjacent_downlink_db": down.ci_db,
        "adjacent_db": together_db(up.ci_db, down.ci_db),
        "adjacent_needed_db": needed_ci_db(link.budget),
    }
    return pd.DataFrame(axis | {key: np.broadcast_to(_shown(link, value), _STEPS) for key, value in columns.items()})


def _dishes_m(link: Link) -> Array:
    own_m = link.terminals.dish_m.item()
    return np.linspace(min(0.4, own_m), min(max(3.0, 1.6 * own_m), DISH_RANGE_M[1]), _STEPS)


def ci_by_dish(link: Link) -> pd.DataFrame:
    """The worst neighbour's C/I against the size of a link's one terminal."""
    dish_m = _dishes_m(link)
    swept = Link(link.scenario, link.service_id, replace(link.terminals, dish_m=dish_m), link.fixed)
    return _curves(swept, *swept.budget.intrusions[worst_neighbour(link)], dish_m=dish_m)


def offset_deg(link: Link) -> float:
    """The worst neighbour's place along the orbit, east of ours."""
    return float(
        neighbours.wrapped_deg(link.interferers[worst_neighbour(link)].lon_deg - link.scenario.satellite.lon_deg)
    )


def ci_by_spacing(link: Link) -> pd.DataFrame:
    """The worst neighbour's C/I against its spacing, as it is moved along its side of the orbit."""
    budget, now_deg = link.budget, offset_deg(link)
    spacing_deg = np.linspace(min(0.5, abs(now_deg)), max(8.0, 1.2 * abs(now_deg)), _STEPS)
    lon_deg = neighbours.wrapped_deg(link.scenario.satellite.lon_deg + np.copysign(spacing_deg, now_deg))
    moved = replace(link.interferers[worst_neighbour(link)], lon_deg=lon_deg)
    up = interference.on_uplink(budget.uplink, moved, budget.feed_density_dbw_hz)
    down = interference.on_downlink(budget.downlink, moved, budget.eirp_density_dbw_hz)
    return _curves(link, up, down, orbital_spacing_deg=spacing_deg)


def pointing_by_dish(link: Link) -> pd.DataFrame:
    """For a link's one terminal: the loss if it were fixed, and the error that costs the loss allowed."""
    dish_m, scenario = _dishes_m(link), link.scenario
    width_deg = antenna.beamwidth_deg(dish_m, link.terminal_leg.f_ghz)
    return pd.DataFrame(
        {
            "dish_m": dish_m,
            "fixed_dish_loss_db": antenna.pointing_loss_db(fixed_error_deg(link), width_deg),
            "largest_error_deg": antenna.largest_error_deg(scenario.limits.pointing_loss_db, width_deg),
        }
    )


def fixed_error_deg(link: Link) -> float:
    """The pointing error of a link's one terminal when it does not track."""
    return link.terminals.pointing_error_deg.item() or link.scenario.terminals[link.service.terminal].pointing_error_deg


def with_depolarisation(scenario: Scenario, on: bool) -> Scenario:
    return edited(scenario, {"conditions.rain_depolarisation": on})


def depolarisation_table(scenario: Scenario, service_id: str) -> pd.DataFrame:
    """A row a planned site: each leg's XPD in the rain of the margin, and what it costs, whether or not it is on."""
    site_ids, table = _planned(scenario, service_id)
    link = link_at_sites(with_depolarisation(scenario, True), service_id, site_ids)
    without = Link(with_depolarisation(scenario, False), service_id, link.terminals)
    budget, faded_to = link.budget, link.faded_to
    return table.assign(
        xpd_uplink_db=_shown(link, discrimination_db(budget.uplink.fades.at(np.log(faded_to.uplink_pct)))),
        xpd_downlink_db=_shown(link, discrimination_db(budget.downlink.fades.at(np.log(faded_to.downlink_pct)))),
        xpd_cost_db=np.maximum(without.margin_db - link.margin_db, 0),
    )


def xpd_by_time(link: Link) -> pd.DataFrame:
    """Each leg's XPD against the time exceeded, for a link with one terminal and depolarisation on."""
    p_pct = np.geomspace(LEAST_PCT, MOST_PCT, _STEPS)
    legs = {"xpd_uplink_db": link.budget.uplink, "xpd_downlink_db": link.budget.downlink}
    found = {key: _shown(link, discrimination_db(leg.fades.at(np.log(p_pct)))) for key, leg in legs.items()}
    return pd.DataFrame(
        {"time_exceeded_pct": p_pct} | {key: np.broadcast_to(xpd_db, _STEPS) for key, xpd_db in found.items()}
    )


def spot_table(scenario: Scenario, beam_id: str) -> pd.DataFrame:
    """A row a spot of one beam. Its area and its lowest C/I are over the cells of the territory that it serves."""
    grid = grid_of(scenario.territory)
    spots = {key: spot for key, spot in scenario.spots.items() if spot.beam == beam_id}
    table = pd.DataFrame(
        {
            "spot_id": key,
            "lat_deg": spot.lat_deg,
            "lon_deg": spot.lon_deg,
            "spot_width_deg": spot.beamwidth_deg,
            "spot_channel": spot.channel,
            "spot_crossed": spot.cross_polarised,
            "spot_eirp_dbw": np.nan if spot.eirp_dbw is None else spot.eirp_dbw,
            "spot_gt_dbk": np.nan if spot.gt_dbk is None else spot.gt_dbk,
        }
        for key, spot in spots.items()
    ).set_axis(list(spots))
    table["spot_area_pct"] = 0.0
    legs: dict[str, Quantity] = {"spot_uplink_db": "gt_dbk", "spot_downlink_db": "eirp_dbw"}
    for column, quantity in legs.items():
        beam = illumination(scenario, beam_id, quantity, grid.lat_deg, grid.lon_deg)
        ratio_db = pd.Series(np.broadcast_to(beam.co_channel_db, beam.spot.shape))
        table[column] = ratio_db.groupby(beam.spot).min().replace(np.inf, np.nan)
        if (beam.spot != "").any():
            table["spot_area_pct"] = [grid.area_share_pct(beam.spot == key) for key in spots]
    return table
