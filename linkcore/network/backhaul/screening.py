"""Which sites could reach a hub or minihub by one hop, which need a VSAT, and how available each choice is."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from linkcore.arrays import Array
from linkcore.link.geometry import earth_fixed_km
from linkcore.network.backhaul.clearance import Paths
from linkcore.network.backhaul.plan import Plan, saved_hops_table
from linkcore.network.backhaul.terrain import map_ground
from linkcore.network.distance import distance_km
from linkcore.network.links import Link, link_at_sites
from linkcore.network.rain_outages import outage_by_end_pct
from linkcore.network.site_lists import list_link, listed_terminals
from linkcore.network.stations import site_labels
from linkcore.scenario.backhaul import HOP_RANGE_KM
from linkcore.scenario.model import Scenario

_BATCH = 1000
_LINK_BATCH = 25_000
_HUBS_TRIED = 4
_SAME_PLACE_DECIMALS = 4
_HOP_COLUMNS = ["hop_verdict", "height_a_m", "height_b_m", "fade_margin_db", "hop_availability_pct"]


def two_way_services(scenario: Scenario, role: str) -> dict[str, tuple[str, ...]]:
    """The ways in which a site of that role is connected: each a forward and a return service, under the first's id."""
    groups: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for key, service in sorted(scenario.services.items(), key=lambda item: item[1].topology != "star"):
        if role in service.serves and service.topology != "broadcast":
            groups[service.topology, service.terminal, service.fixed_site].setdefault(service.direction, key)
    return {next(iter(group.values())): tuple(group.values()) for group in groups.values()}


def two_way_availability_pct(links: Sequence[Link]) -> Array:
    """Rain at one end fades both directions at once, so each end counts once, for the direction that fails first."""
    lost_pct = np.max([outage_by_end_pct(link) for link in links], axis=0).sum(axis=0)
    return np.where(np.isnan(lost_pct), np.min([link.availability_pct for link in links], axis=0), 100 - lost_pct)


def _services(scenario: Scenario, role: str, chosen: str | None) -> tuple[str, ...]:
    ways = two_way_services(scenario, role)
    return ways.get(chosen or "", next(iter(ways.values()), ()))


def _own_sites(scenario: Scenario, roles: Sequence[str], services: Sequence[str]) -> pd.DataFrame:
    labels = site_labels(scenario)
    ids = [key for key, site in scenario.sites.items() if site.role in roles]
    rows = [(labels[key], site.role, site.lat_deg, site.lon_deg) for key in ids for site in [scenario.sites[key]]]
    table = pd.DataFrame(rows, columns=["name", "role", "lat_deg", "lon_deg"]).astype(
        {"lat_deg": float, "lon_deg": float}
    )
    links = [link_at_sites(scenario, key, ids) for key in services if ids]
    return table.assign(satellite_pct=two_way_availability_pct(links) if links else np.nan)


def _listed_sites(scenario: Scenario, sites: pd.DataFrame, services: Sequence[str]) -> pd.DataFrame:
    found_pct = np.full(len(sites), np.nan)
    for start in range(0, len(sites) if services else 0, _LINK_BATCH):
        part = sites.iloc[start : start + _LINK_BATCH]
        links = [
            list_link(scenario, key, part, listed_terminals(scenario, key, part["terminal"])[0]) for key in services
        ]
        found_pct[start : start + _LINK_BATCH] = two_way_availability_pct(links)
    return sites[["name", "lat_deg", "lon_deg"]].reset_index(drop=True).assign(satellite_pct=found_pct)


def _candidates(sites: pd.DataFrame, hubs: pd.DataFrame, search_km: float) -> pd.DataFrame:
    """Each site with its nearest hub, and with the next few that are within reach."""
    site_km, hub_km = (
        np.column_stack(earth_fixed_km(table["lat_deg"].to_numpy(), table["lon_deg"].to_numpy()))
        for table in (sites, hubs)
    )
    nearest = KDTree(hub_km).query(site_km, k=list(range(1, min(_HUBS_TRIED, len(hubs)) + 1)))[1]
    site, rank = np.indices(nearest.shape).reshape(2, -1)
    hub = hubs.iloc[nearest.ravel()]
    ends = {"lat_a_deg": sites["lat_deg"].to_numpy()[site], "lon_a_deg": sites["lon_deg"].to_numpy()[site]}
    ends |= {"lat_b_deg": hub["lat_deg"].to_numpy(), "lon_b_deg": hub["lon_deg"].to_numpy()}
    # A hop to the hub itself needs no satellite.
    trunk_pct = np.where(hub["role"] == "hub", 100.0, hub["satellite_pct"])
    pairs = pd.DataFrame({"site": site, "via": hub["name"].to_numpy(), **ends, "trunk_availability_pct": trunk_pct})
    pairs["length_km"] = distance_km(*ends.values())
    return pairs[(rank == 0) | (pairs["length_km"] <= search_km)].reset_index(drop=True)


def _with_hops(scenario: Scenario, pairs: pd.DataFrame) -> pd.DataFrame:
    # A tower that is fixed for one hop says nothing about the others.
    design = scenario.backhaul.model_copy(update={"mast_a_m": None, "mast_b_m": None})
    ends, results = ["lat_a_deg", "lon_a_deg", "lat_b_deg", "lon_b_deg"], pairs.copy()
    results["hop_verdict"] = np.where(pairs["length_km"] < HOP_RANGE_KM[0], "on_site", "too_far")
    results[_HOP_COLUMNS[1:]] = np.nan
    results["terrain_source"] = ""
    results.loc[results["hop_verdict"] == "on_site", "hop_availability_pct"] = 100.0
    tried = pairs.loc[pairs["length_km"].between(HOP_RANGE_KM[0], design.search_km), ends]
    for start in range(0, len(tried), _BATCH):
        part = tried.iloc[start : start + _BATCH]
        ends_deg = tuple(part.to_numpy().T)
        plan = Plan(design, Paths(*map_ground(*ends_deg), design.clutter_allowance_m, design.f_ghz), ends_deg)
        results.loc[part.index, _HOP_COLUMNS] = plan.table()[_HOP_COLUMNS].set_axis(part.index)
        results.loc[part.index, "terrain_source"] = "map"
    # A saved hop has its own terrain and radio, so it overrules the screening.
    for _key, hop in saved_hops_table(scenario).iterrows():
        saved_deg = hop[ends].to_numpy(float)
        for order, masts in (([0, 1, 2, 3], _HOP_COLUMNS[1:3]), ([2, 3, 0, 1], _HOP_COLUMNS[2:0:-1])):
            same = (np.abs(pairs[ends].to_numpy() - saved_deg[order]) < 10**-_SAME_PLACE_DECIMALS).all(axis=1)
            own = hop[[*_HOP_COLUMNS, "terrain_source"]].to_dict() | dict(
                zip(_HOP_COLUMNS[1:3], hop[masts], strict=True)
            )
            for name, value in own.items():
                results.loc[same, name] = value
    return results


def hop_or_vsat(
    scenario: Scenario, listed: pd.DataFrame | None = None, *, trunk: str | None = None, vsat: str | None = None
) -> pd.DataFrame:
    """A row a site: the scenario's VSATs, or those `listed`. `trunk` and `vsat` are keys of `two_way_services`.

    `connect_by` is `hop`, `cable` (it stands at a hub), `vsat` or `neither`.
    `via` is the best hub, or else the nearest.
    """
    services = _services(scenario, "vsat", vsat)
    sites = _own_sites(scenario, ["vsat"], services) if listed is None else _listed_sites(scenario, listed, services)
    hubs = _own_sites(scenario, ["hub", "minihub"], _services(scenario, "minihub", trunk))
    table = sites[["name", "lat_deg", "lon_deg"]].copy()
    shown = ["via", "length_km", *_HOP_COLUMNS, "terrain_source", "trunk_availability_pct", "by_hop_pct"]
    if len(hubs) and len(sites):
        pairs = _with_hops(scenario, _candidates(sites, hubs, scenario.backhaul.search_km))
        works = pairs["hop_verdict"].isin(["works", "on_site"])
        both_pct = (pairs["hop_availability_pct"] + pairs["trunk_availability_pct"] - 100).clip(lower=0)
        pairs = pairs.assign(works=works, by_hop_pct=both_pct.where(works))
        best = pairs.sort_values(["works", "by_hop_pct", "length_km"], ascending=[False, False, True])
        table = table.join(best.drop_duplicates("site").set_index("site")[[*shown, "lat_b_deg", "lon_b_deg"]])
    else:
        table = table.reindex(columns=[*table, *shown, "lat_b_deg", "lon_b_deg"])
        table = table.assign(via="", hop_verdict="too_far", terrain_source="")
    table["by_vsat_pct"] = sites["satellite_pct"]
    # A hop is of no use if the minihub at its end has no satellite link.
    reached = table["by_hop_pct"] > 0
    ways = [reached & (table["hop_verdict"] == "on_site"), reached, table["by_vsat_pct"] > 0]
    table.insert(3, "connect_by", np.select(ways, ["cable", "hop", "vsat"], "neither"))
    return table
