"""From terminal types and sites to the arrays that the link core takes."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from functools import lru_cache
from operator import attrgetter
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from linkcore.arrays import Array
from linkcore.geo.territory import study_rain_of
from linkcore.i18n import N_, _, language
from linkcore.link.leg import Stations
from linkcore.propagation.climate import RAIN_ZONES_MM_H
from linkcore.scenario.base import Entries
from linkcore.scenario.ground import Site, Terminal
from linkcore.scenario.model import Scenario

ROLE_LABELS = {"hub": N_("Hub"), "minihub": N_("Minihub"), "vsat": N_("VSAT")}
_SAME_NAME = (
    "dish_m", "power_w", "upc_db", "tx_loss_db", "feed_loss_db", "spillover_k", "tx_gain_dbi", "rx_gain_dbi",
    "tx_at_ghz", "rx_at_ghz", "system_k", "gt_dbk",
)  # fmt: skip
_FEW_SITES = 100  # so many are looked up one by one sooner than they are picked from all
# All that `site_stations` reads of a site, apart from its position.
_MAKES_A_STATION = attrgetter("equipment", "province", "rain_zone", "r001_mm_h", "h0_km", "hs_km")


def _column(values: ArrayLike | Sequence[float | None]) -> Array:
    return np.array(values, dtype=float).ravel()  # None becomes NaN


def stations_at(terminals: Sequence[Terminal], lat_deg: ArrayLike, lon_deg: ArrayLike) -> Stations:
    """Earth stations at some points, under the ITU maps' climate. Give one terminal for all, or one for each."""
    kinds = {id(terminal): terminal for terminal in terminals}  # thousands of sites share a few
    rows = {key: row for row, key in enumerate(kinds)}
    which = np.array([rows[id(terminal)] for terminal in terminals], dtype=int)

    def column(value: Callable[[Terminal], float | None]) -> Array:
        return _column([value(terminal) for terminal in kinds.values()])[which]

    return Stations(
        lat_deg=_column(lat_deg),
        lon_deg=_column(lon_deg),
        hs_km=_column(np.nan),
        r001_mm_h=_column(np.nan),
        h0_km=_column(np.nan),
        eta=column(lambda t: t.efficiency_pct) / 100,
        pointing_error_deg=column(lambda t: 0 if t.tracking else t.pointing_error_deg),
        tracking_error_beamwidths=column(lambda t: t.tracking_error_beamwidths if t.tracking else 0),
        lnb_k=column(lambda t: t.lnb_noise_k),
        quoted_dish_m=column(lambda t: t.dish_m),
        **{name: column(attrgetter(name)) for name in _SAME_NAME},
    )


def climate_override(scenario: Scenario, site: Site) -> tuple[float | None, float | None, float | None]:
    """Altitude, rain rate and isotherm that stand in for the maps. A site's own values come before the study's."""
    r001_mm_h, h0_km = RAIN_ZONES_MM_H[site.rain_zone] if site.rain_zone else site.r001_mm_h, site.h0_km
    if scenario.conditions.rain_source == "study" and (study := study_rain_of(scenario, site.province)):
        r001_mm_h = study.r001_mm_h if r001_mm_h is None else r001_mm_h
        h0_km = study.h0_km if h0_km is None else h0_km
    return site.hs_km, r001_mm_h, h0_km


def is_overridden(scenario: Scenario, site: Site) -> bool:
    """Whether a site's own climate, or the study's, stands in for the ITU's maps."""
    return any(value is not None for value in climate_override(scenario, site))


def site_stations(scenario: Scenario, terminal_id: str, sites: Sequence[Site]) -> Stations:
    """A terminal type at each site, with the site's own equipment and climate."""
    terminals = [scenario.terminal_at(terminal_id, site) for site in sites]
    stations = stations_at(terminals, [site.lat_deg for site in sites], [site.lon_deg for site in sites])
    hs_km, r001_mm_h, h0_km = _column([climate_override(scenario, site) for site in sites]).reshape(-1, 3).T  # type: ignore[arg-type]
    return replace(stations, hs_km=hs_km, r001_mm_h=r001_mm_h, h0_km=h0_km)


@lru_cache(maxsize=8)
def _sorted_by_kind(sites: Entries) -> tuple[list[Site], Array, Array]:
    """One site of each kind, the kind of every site, and every site's latitude and longitude.

    Sites of a kind have the same station but for its position. A national list has thousands of sites and few kinds.
    """
    kinds = list(map(_MAKES_A_STATION, sites.values()))
    examples = dict(zip(kinds, sites.values(), strict=True))
    rows = {kind: row for row, kind in enumerate(examples)}
    positions_deg = _column([[site.lat_deg for site in sites.values()], [site.lon_deg for site in sites.values()]])
    return list(examples.values()), np.array([rows[kind] for kind in kinds], dtype=int), positions_deg.reshape(2, -1)


@lru_cache(maxsize=32)
def _every_station(scenario: Scenario, terminal_id: str) -> Stations:
    examples, which, (lat_deg, lon_deg) = _sorted_by_kind(cast(Entries, scenario.sites))
    return replace(subset(site_stations(scenario, terminal_id, examples), which), lat_deg=lat_deg, lon_deg=lon_deg)


def scenario_stations(scenario: Scenario, terminal_id: str, site_ids: Iterable[str] | None = None) -> Stations:
    """A terminal type at the scenario's sites, or at some of them. Callers must not modify the result."""
    if site_ids is None:
        return _every_station(scenario, terminal_id)
    if len(site_ids := list(site_ids)) < _FEW_SITES:
        return site_stations(scenario, terminal_id, [scenario.sites[key] for key in site_ids])
    rows = {key: row for row, key in enumerate(scenario.sites)}
    return subset(_every_station(scenario, terminal_id), np.array([rows[key] for key in site_ids]))


def subset(stations: Stations, chosen: Array | slice) -> Stations:
    """The chosen stations of a group."""
    columns = {field.name: getattr(stations, field.name) for field in fields(stations)}
    count = len(stations.lat_deg)
    return Stations(**{name: column[chosen] if len(column) == count else column for name, column in columns.items()})


def joined(groups: Sequence[Stations]) -> Stations:
    """Several groups of stations as one, in order."""

    def column(name: str) -> Array:
        return np.concatenate([np.broadcast_to(getattr(group, name), group.lat_deg.shape) for group in groups])

    return Stations(**{field.name: column(field.name) for field in fields(Stations)})


def site_labels(scenario: Scenario) -> dict[str, str]:
    """A name for each site id that no other site has: a repeated name gains its role, and then a number."""
    return dict(_site_labels(cast(Entries, scenario.sites), language()))


@lru_cache(maxsize=8)
def _site_labels(sites: Entries, _language: str) -> dict[str, str]:
    names = Counter(site.name for site in sites.values())
    roles = Counter((site.name, site.role) for site in sites.values())
    labels: dict[str, str] = {}
    used: set[str] = set()
    for site_id, site in sites.items():
        role_tells = names[site.name] > roles[site.name, site.role]
        stem = f"{site.name} ({_(ROLE_LABELS[site.role])})" if role_tells else site.name
        label, count = stem, 1
        while label in used:
            count += 1
            label = f"{stem} ({count})"
        used.add(label)
        labels[site_id] = label
    return labels
