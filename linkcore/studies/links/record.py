"""A budget as a record of plain values, from which someone else can recompute it."""

from dataclasses import asdict
from typing import Any

import numpy as np

from linkcore.arrays import Values, single_value
from linkcore.link import radio
from linkcore.link.leg import Leg
from linkcore.network.cautions import cautions
from linkcore.network.connections import Assessment
from linkcore.network.links import Link
from linkcore.network.tables import result_table
from linkcore.propagation.depolarisation import HIGHEST_ELEVATION_DEG
from linkcore.studies.links.sheet import CASE_LABELS, in_worst_month_pct, sender_of, sheet


def _leg_record(leg: Leg) -> dict[str, Values | str]:
    station, sky = leg.stations, leg.fades.sky
    return {
        "lat_deg": station.lat_deg,
        "lon_deg": station.lon_deg,
        "hs_km": sky.hs_km,
        "r001_mm_h": sky.r001_mm_h,
        "h0_km": sky.h0_km,
        "f_ghz": leg.f_ghz,
        "polarisation": leg.polarisation,
        "tau_deg": leg.tau_deg,
        "dish_m": station.dish_m,
        "eta": station.eta,
        "gain_dbi": leg.gain_dbi,
        "azimuth_deg": leg.look.azimuth_deg,
        "elevation_deg": leg.look.elevation_deg,
        "skew_deg": leg.look.skew_deg,
        "range_km": leg.look.range_km,
        "xpd_elevation_deg": np.minimum(leg.look.elevation_deg, HIGHEST_ELEVATION_DEG),
        "pointing_error_deg": leg.pointing_error_deg,
        "pointing_loss_db": leg.pointing_loss_db,
        "polarisation_loss_db": leg.polarisation_loss_db,
    }


def record(link: Link) -> dict[str, Any]:
    """Inputs and results of a link with one terminal. Where there is no link, results are NaN."""
    b, served, conditions = link.budget, link.where_served, link.scenario.conditions
    receiver, lines = b.downlink.stations, sheet(link)
    found = {
        "scenario": link.scenario.name,
        "notice": link.scenario.notice,
        "service": link.service_id,
        "sat_lon_deg": link.scenario.satellite.lon_deg,
        "transponder": link.service.transponder,
        "modcod": link.service.modcod,
        "coverage": link.coverage,
        "reason": link.reason,
        "symbol_rate_baud": b.carrier.symbol_rate_baud,
        "required_esn0_db": b.carrier.required_esn0_db,
        "ci_db": served(b.ci_db),
        "rain_depolarisation": conditions.rain_depolarisation,
        "neighbours": {key: asdict(other) for key, other in link.interferers.items()},
        "clear_cni_db": served(b.clear_cni_db),
        "target_availability_pct": link.service.target_pct,
        "margin_db": link.margin_db,
        "availability_pct": link.availability_pct,
        "worst_month_pct": in_worst_month_pct(link.availability_pct),
        "bit_rate_mbps": link.service.bit_rate_mbps,
        "receive_only": b.carrier.receive_only,
        "limiting_leg": link.limiting_leg,
        "delay_ms": served(b.uplink.look.delay_ms + b.downlink.look.delay_ms),
        "cautions": [key for key, applies in cautions(link).items() if applies.any()],
        "uplink": _leg_record(b.uplink)
        | {
            "power_w": served(radio.from_db(b.power_dbw)),
            "eirp_dbw": served(b.uplink_eirp_dbw),
            "spot": link.beams[0].spot,
            "sat_gt_dbk": served(b.payload.gt_dbk),
            "upc_range_db": served(b.upc_range_db),
            "p_pct": served(link.faded_to.uplink_pct),
        },
        "downlink": _leg_record(b.downlink)
        | {
            "eirp_dbw": served(b.downlink_eirp_dbw),
            "spot": link.beams[1].spot,
            "spillover_k": receiver.spillover_k,
            "feed_loss_db": receiver.feed_loss_db,
            "lnb_k": receiver.lnb_k,
            "system_k": served(b.reception(b.downlink.fades.clear_sky()).system_k),
            "medium_k": conditions.medium_k,
            "cosmic_k": conditions.cosmic_k,
            "p_pct": served(link.faded_to.downlink_pct),
        },
        "cases": {
            case: {
                section: dict(zip(rows["name"], rows[case], strict=True))
                for section, rows in lines.groupby("section", sort=False)
            }
            for case in CASE_LABELS
        },
    }
    if b.carrier.receive_only:  # nothing is known of the sender
        found |= {"uplink": None, "delay_ms": np.nan}
    return _plain(found)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return single_value(value) if isinstance(value, np.ndarray | np.generic) else value


def connection_record(found: Assessment) -> dict[str, Any]:
    """For one terminal: a service's record, or a connection's results with a record for each of its `directions`."""
    if not found.subject.is_connection:
        return record(found.links[0])
    row = result_table(found, [""]).to_dict("records")[0]
    names = "coverage", "reason", "margin_db", "availability_pct", "outage_hours", "cut_off_hours", "limiting_leg"
    return {
        "scenario": found.scenario.name,
        "notice": found.scenario.notice,
        "service": found.subject.id,
        "target_availability_pct": found.target_pct,
        **{name: row[name] for name in (*names, "limiting_service", "partner")},
        "worst_month_pct": single_value(in_worst_month_pct(found.availability_pct)),
        "cautions": row["cautions"].split(),
        "directions": [{"sender": sender_of(link), **record(link)} for link in found.links],
    }
