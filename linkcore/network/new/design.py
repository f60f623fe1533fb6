"""Choosing a new network's equipment, MODCODs and demand, so that it works on the satellite that was described."""

import numpy as np

from linkcore.link import radio
from linkcore.network.connections import assess_sites
from linkcore.network.links import Link, link_at_sites
from linkcore.network.new.bands import Band, Kit
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import planned_ids
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario

CONNECTION, FORWARD, RETURN = "internet", "vsat-forward", "vsat-return"
ROLL_OFF = 0.2
FORWARD_SHARE = 0.7  # of the bandwidth; the return carriers have the rest

_SPARE_DB = 1.0  # at the weakest site, so that places between the cities work too
_USUAL_HUB_W = 750.0
_MOST_VSAT_UPC_DB = 15.0
_USEFUL_BITS = 0.85  # QPSK 1/2. A kit that holds only slower modes wastes the bandwidth.
_USUAL_TARGETS = 2  # of a band's targets; the rest are a last resort
_LEAST_RETURN_CARRIERS = 3
_DEMANDS_MBPS = ((10.0, 1.0), (5.0, 0.5), (2.0, 0.25), (1.0, 0.125), (0.5, 0.064), (0.25, 0.032), (0.1, 0.016))


def _link(scenario: Scenario, service_id: str) -> Link:
    return link_at_sites(scenario, service_id, planned_ids(scenario, CONNECTION))


def _with_hub(scenario: Scenario, band: Band) -> Scenario:
    """The first dish with which a usual amplifier fills the forward carrier's share, in the rain too."""
    catalogue = scenario.catalogue
    for dish_m in band.hub_dishes_m:
        scenario = edited(scenario, {"terminals.hub.dish_m": dish_m})
        reserve = radio.from_db(band.hub_upc_db + catalogue.one_carrier_backoff_db)
        if (needed_w := _link(scenario, FORWARD).budget.wanted_power_w.item() * reserve) <= _USUAL_HUB_W:
            break
    power_w = min((size for size in catalogue.amplifiers_w if size >= needed_w), default=max(catalogue.amplifiers_w))
    return edited(scenario, {"terminals.hub.power_w": power_w})


def _with_kit(scenario: Scenario, kit: Kit, target_pct: float) -> Scenario:
    """A VSAT sends all that it has, unless that would take more of the transponder's power than of its bandwidth.

    It then keeps to its share, and has the rest in hand for the rain.
    """
    bandwidth_mhz = scenario.transponders[scenario.services[RETURN].transponder].bandwidth_mhz
    widest_mbd = (1 - FORWARD_SHARE) * bandwidth_mhz / (1 + ROLL_OFF) / _LEAST_RETURN_CARRIERS
    changes = {
        "terminals.vsat.dish_m": kit.dish_m,
        "terminals.vsat.power_w": kit.power_w,
        f"services.{RETURN}.symbol_rate_mbd": min(kit.return_mbd, int(100 * widest_mbd) / 100),
        **{f"services.{key}.target_pct": target_pct for key in (FORWARD, RETURN)},
    }
    budget = _link(scenario := edited(scenario, changes), RETURN).budget
    if np.mean(budget.power_share) <= budget.carrier.bandwidth_share:
        return scenario
    scenario = edited(scenario, {f"services.{RETURN}.power_set_by": "share"})
    unused_db = radio.to_db(kit.power_w) - _link(scenario, RETURN).budget.power_dbw.max()
    return edited(scenario, {"terminals.vsat.upc_db": float(np.clip(np.floor(unused_db), 0, _MOST_VSAT_UPC_DB))})


def _with_modcods(scenario: Scenario) -> tuple[Scenario, float]:
    """The fastest modes that leave the weakest site its spare margin, or else the most robust; and that margin."""
    links = [_link(scenario, key) for key in (FORWARD, RETURN)]
    # The connection needs both directions at once, so each may have to keep more in hand than the whole does.
    for spare_db in _SPARE_DB + np.arange(0, 4, 0.5):
        changes = {}
        for link in links:
            service, level_db = link.service, link.margin_db.min() + link.budget.carrier.required_esn0_db
            held = [
                mode for mode in service.ladder if mode.required_esn0_db(service.allowance_db) + spare_db <= level_db
            ]
            changes[f"services.{link.service_id}.modcod"] = (held[-1] if held else service.ladder[0]).name
        chosen = edited(scenario, changes)
        margin_db = float(assess_sites(chosen, CONNECTION, planned_ids(chosen, CONNECTION)).margin_db.min())
        if margin_db >= _SPARE_DB or margin_db < -_SPARE_DB:
            break
    return chosen, margin_db


def _with_demand(scenario: Scenario) -> Scenario:
    """The highest of the usual rates that the carriers can give each site, and that fits the transponder."""
    forward_mbps, return_mbps = (scenario.services[key].bit_rate_mbps for key in (FORWARD, RETURN))
    for down_mbps, up_mbps in _DEMANDS_MBPS:
        up_mbps = next((up for _down, up in _DEMANDS_MBPS if up <= min(up_mbps, return_mbps)), up_mbps)
        scenario = edited(scenario, {"traffic.vsat.down_mbps": down_mbps, "traffic.vsat.up_mbps": up_mbps})
        if down_mbps <= forward_mbps and capacity_plan(scenario).fits:
            break
    return scenario


def designed(scenario: Scenario, band: Band) -> Scenario:
    """The first design that works at useful rates and a usual target; else the first that works; else the nearest."""
    scenario = _with_hub(scenario, band)
    tried: list[tuple[Scenario, float]] = []
    for rank, target_pct in enumerate(band.targets_pct):
        if rank >= _USUAL_TARGETS and any(margin_db >= _SPARE_DB for _attempt, margin_db in tried):
            break
        for kit in band.kits:
            attempt, margin_db = _with_modcods(_with_kit(scenario, kit, target_pct))
            useful = all(service.mode.info_bits_per_symbol >= _USEFUL_BITS for service in attempt.services.values())
            if margin_db >= _SPARE_DB and useful:
                return _with_demand(attempt)
            tried.append((attempt, margin_db))
    return _with_demand(max(tried, key=lambda own: min(own[1], _SPARE_DB))[0])
