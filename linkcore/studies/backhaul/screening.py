"""Which sites could reach a hub or minihub by one hop, which need a VSAT, and how available each choice is."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from linkcore.geo.distance import distance_km
from linkcore.imports import import_turn
from linkcore.io.terrain.grids import Tiles
from linkcore.link.geometry import earth_fixed_km
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.network.verdict import NOT_TAKEN, is_connected
from linkcore.scenario.backhaul import HOP_RANGE_KM
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.clearance import Paths
from linkcore.studies.backhaul.hops import WRONG_PROFILE, WorkedHop, saved_hops_table
from linkcore.studies.backhaul.terrain import grounds
from linkcore.studies.coverage.list_verdicts import list_margins

# The sources of terrain that may miss a hill.
COARSE = ("map", "mixed")

_PLACE, _RESULT = ["name", "lat_deg", "lon_deg"], ["availability_pct", "verdict"]
_HUBS_TRIED = 4
_SAME_PLACE_DECIMALS = 4
_HOP_COLUMNS = ["hop_verdict", "height_a_m", "height_b_m", "fade_margin_db", "hop_availability_pct"]


def ways_to_connect(scenario: Scenario, role: str) -> list[str]:
    """The connections that can carry the data of a site of that role: its role's own first, and a mesh last."""
    subjects = [subject_of(scenario, key) for key in scenario.connections]
    suited = [
        subject
        for subject in subjects
        if all(role in service.serves and service.topology != "broadcast" for service in subject.services)
    ]
    suited.sort(key=lambda subject: (subject.is_mesh, subject.id not in scenario.default_connections(role)))
    return [subject.id for subject in suited]


def _as_if_taken(scenario: Scenario, role: str, connection_id: str | None) -> Scenario:
    """With every existing site of that role on a connection, in place of its own if it did not take it."""
    lacking = (
        key
        for key, site in scenario.sites.items()
        if site.role == role and site.status == "existing" and connection_id not in scenario.connections_of(site)
    )
    changes = {f"sites.{key}.connections": [connection_id] for key in lacking if connection_id}
    return edited(scenario, changes) if changes else scenario


def _by_satellite(scenario: Scenario, roles: Sequence[str], connection_id: str | None) -> pd.DataFrame:
    """The existing sites of those roles, with their verdicts on a connection. A programme's sites have their way."""
    sites = {key: site for key, site in scenario.sites.items() if site.role in roles and site.status == "existing"}
    if connection_id is not None and sites:
        table = site_table(scenario, connection_id)
        return table.loc[list(sites), [*_PLACE, "role", *_RESULT]].reset_index(names="site_id")
    rows = [(key, site.name, site.lat_deg, site.lon_deg, site.role, np.nan, NOT_TAKEN) for key, site in sites.items()]
    numbers = dict.fromkeys(["lat_deg", "lon_deg", "availability_pct"], float)
    return pd.DataFrame(rows, columns=["site_id", *_PLACE, "role", *_RESULT]).astype(numbers)


def _listed_by_satellite(
    scenario: Scenario, sites: pd.DataFrame, connection_id: str | None
) -> tuple[pd.DataFrame, CapacityPlan]:
    if connection_id is None or sites.empty:
        table, plan = sites.assign(availability_pct=np.nan, verdict=NOT_TAKEN), capacity_plan(scenario)
    else:
        table, plan = list_margins(scenario, connection_id, sites)
    return table[[*_PLACE, *_RESULT]].reset_index(drop=True), plan


def _candidates(sites: pd.DataFrame, hubs: pd.DataFrame, search_km: float) -> pd.DataFrame:
    """Each site with its nearest hub, and with the next few that are within reach."""
    with import_turn:  # slow to import, and every page imports this module
        from scipy.spatial import KDTree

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
    trunk_pct = np.where(hub["role"] == "hub", 100.0, hub["availability_pct"])
    ends_well = ((hub["role"] == "hub") | is_connected(hub)).to_numpy()
    pairs = pd.DataFrame({"site": site, "via": hub["name"].to_numpy(), **ends, "trunk_availability_pct": trunk_pct})
    pairs["trunk_connected"], pairs["via_id"] = ends_well, hub["site_id"].to_numpy()
    pairs["length_km"] = distance_km(*ends.values())
    return pairs[(rank == 0) | (pairs["length_km"] <= search_km)].reset_index(drop=True)


def _with_hops(scenario: Scenario, pairs: pd.DataFrame, tiles: Tiles | None) -> pd.DataFrame:
    # A tower that is fixed for one hop says nothing about the others.
    design = scenario.backhaul.model_copy(update={"mast_a_m": None, "mast_b_m": None})
    ends, results = ["lat_a_deg", "lon_a_deg", "lat_b_deg", "lon_b_deg"], pairs.copy()
    results["hop_verdict"] = np.where(pairs["length_km"] < HOP_RANGE_KM[0], "on_site", "too_far")
    results[_HOP_COLUMNS[1:]] = np.nan
    results["terrain_source"] = ""
    results.loc[results["hop_verdict"] == "on_site", "hop_availability_pct"] = 100.0
    tried = pairs.loc[pairs["length_km"].between(HOP_RANGE_KM[0], design.search_km), ends]
    ends_deg = tried.to_numpy()
    for some, along_km, ground_m, sources in grounds(ends_deg, tiles):
        paths = Paths(along_km, ground_m, design.clutter_allowance_m, design.f_ghz)
        plan, index = WorkedHop(design, paths, tuple(ends_deg[some].T)), tried.index[some]
        results.loc[index, _HOP_COLUMNS] = plan.table()[_HOP_COLUMNS].set_axis(index)
        results.loc[index, "terrain_source"] = sources
    # A saved hop has its own terrain and radio, so it overrules the screening.
    for _key, hop in saved_hops_table(scenario).iterrows():
        if hop["hop_verdict"] == WRONG_PROFILE:
            continue
        saved_deg = hop[ends].to_numpy(float)
        for order, masts in (([0, 1, 2, 3], _HOP_COLUMNS[1:3]), ([2, 3, 0, 1], _HOP_COLUMNS[2:0:-1])):
            same = (np.abs(pairs[ends].to_numpy() - saved_deg[order]) < 10**-_SAME_PLACE_DECIMALS).all(axis=1)
            own = hop[[*_HOP_COLUMNS, "terrain_source"]].to_dict() | dict(
                zip(_HOP_COLUMNS[1:3], hop[masts], strict=True)
            )
            for name, value in own.items():
                results.loc[same, name] = value
    return results


def best_hops(scenario: Scenario, sites: pd.DataFrame, tiles: Tiles | None = None) -> pd.DataFrame:
    """For each site that reaches a hub or a connected minihub, the hop with the lowest masts, indexed by its position.

    `via` is the far end's id, and `screened` tells whether any of the hop rests on the ITU's coarse terrain.
    """
    hubs = _by_satellite(scenario, ["hub", "minihub"], next(iter(ways_to_connect(scenario, "minihub")), None))
    if hubs.empty or sites.empty:
        return pd.DataFrame({"via": "", "length_km": np.zeros(0), "masts_m": 0.0, "screened": False})
    pairs = _with_hops(scenario, _candidates(sites, hubs, scenario.backhaul.search_km), tiles)
    pairs = pairs[pairs["hop_verdict"].isin(["works", "on_site"]) & pairs["trunk_connected"]]
    masts_m = np.ceil(pairs[["height_a_m", "height_b_m"]].astype(float).round(6)).sum(axis=1)  # in whole metres
    best = pairs.assign(masts_m=masts_m).sort_values("masts_m", kind="stable").drop_duplicates("site").set_index("site")
    columns = {"via": best["via_id"], "length_km": best["length_km"].round(2), "masts_m": best["masts_m"]}
    return pd.DataFrame({**columns, "screened": best["terrain_source"].isin(COARSE)}).sort_index().rename_axis(None)


def hop_or_vsat(
    scenario: Scenario,
    listed: pd.DataFrame | None = None,
    *,
    trunk: str | None = None,
    vsat: str | None = None,
    tiles: Tiles | None = None,
) -> tuple[pd.DataFrame, CapacityPlan]:
    """A row a site: the scenario's VSATs, or those `listed`. `trunk` and `vsat` are among `ways_to_connect`.

    `connect_by` is `hop`, `cable` (it stands at a hub), `vsat` or `neither`. A VSAT, or the minihub at the end of a
    hop, counts only if its verdict is connected. `via` is the best hub, or else the nearest.
    Hops are tried on `tiles` where those reach, and on the ITU's map elsewhere: `terrain_source` tells which.
    The capacity plan that gave the verdicts comes with the table.
    """
    vsat, trunk = (
        chosen or next(iter(ways_to_connect(scenario, role)), None)
        for chosen, role in ((vsat, "vsat"), (trunk, "minihub"))
    )
    scenario = _as_if_taken(scenario, "minihub", trunk)
    if listed is None:
        scenario = _as_if_taken(scenario, "vsat", vsat)
        sites, plan = _by_satellite(scenario, ["vsat"], vsat), capacity_plan(scenario)
    else:
        sites, plan = _listed_by_satellite(scenario, listed, vsat)
    hubs = _by_satellite(scenario, ["hub", "minihub"], trunk)
    table = sites[["name", "lat_deg", "lon_deg"]].copy()
    shown = ["via", "length_km", *_HOP_COLUMNS, "terrain_source", "trunk_availability_pct", "by_hop_pct", "reached"]
    if len(hubs) and len(sites):
        pairs = _with_hops(scenario, _candidates(sites, hubs, scenario.backhaul.search_km), tiles)
        works = pairs["hop_verdict"].isin(["works", "on_site"])
        both_pct = (pairs["hop_availability_pct"] + pairs["trunk_availability_pct"] - 100).clip(lower=0)
        pairs = pairs.assign(works=works, by_hop_pct=both_pct.where(works), reached=works & pairs["trunk_connected"])
        best = pairs.sort_values(["reached", "works", "by_hop_pct", "length_km"], ascending=[False, False, False, True])
        table = table.join(best.drop_duplicates("site").set_index("site")[[*shown, "lat_b_deg", "lon_b_deg"]])
    else:
        table = table.reindex(columns=[*table, *shown, "lat_b_deg", "lon_b_deg"])
        table = table.assign(via="", hop_verdict="too_far", terrain_source="", reached=False)
    table["by_vsat_pct"], table["vsat_verdict"] = sites["availability_pct"], sites["verdict"]
    reached = table.pop("reached")
    ways = [reached & (table["hop_verdict"] == "on_site"), reached, is_connected(sites)]
    table.insert(3, "connect_by", np.select(ways, ["cable", "hop", "vsat"], "neither"))
    return table, plan
