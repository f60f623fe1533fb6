"""Each service held against the ITU's limits, in clear sky and at its worst place."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import shapely

from linkcore.arrays import Array
from linkcore.i18n import N_, _
from linkcore.link import interference, limits, radio
from linkcore.link.budget import Budget
from linkcore.link.geometry import look_angles
from linkcore.link.interference import Intrusion
from linkcore.network.beams import zone_outlines
from linkcore.network.links import Link, link_at_sites
from linkcore.network.off_axis import against_masks
from linkcore.network.stations import site_labels
from linkcore.network.subjects import planned_or_all_ids
from linkcore.scenario.base import outline
from linkcore.scenario.model import Scenario

CHECKS = {
    "flux": N_("Downlink flux density"),
    "off_axis": N_("Off-axis EIRP density"),
    "single_entry": N_("C/I from one neighbour"),
    "noise_rise": N_("Noise rise, ΔT/T"),
}
_PER = {4e3: "4 kHz", 40e3: "40 kHz", 1e6: "MHz"}


@dataclass(frozen=True)
class _Finding:
    """`limit_verdict` is `pass` or `fail`, or why there is no number: `no_limit`, `no_overlap` or `no_link`."""

    limit_verdict: str
    limit_headroom_db: float = np.nan
    limit_value: float = np.nan
    limit_allowed: float = np.nan
    limit_unit: str = ""
    limit_place: str = ""
    limit_angle_deg: float = np.nan
    limit_basis: str = ""


def _worst(
    headroom_db: Array, value: Array, allowed: Array | float, angle_deg: Array, places: Sequence[str], **words: str
) -> _Finding:
    """The headroom is NaN for a place that does not count."""
    if np.isnan(headroom_db).all():
        return _Finding("no_link")
    at = int(np.nanargmin(headroom_db))
    least, found, most, angle = (float(a[at]) for a in np.broadcast_arrays(headroom_db, value, allowed, angle_deg))
    verdict = "pass" if least >= 0 else "fail"
    return _Finding(verdict, least, found, most, words["unit"], places[at], angle, words["basis"])


def _flux(link: Link, names: Sequence[str]) -> _Finding:
    """The beam's highest EIRP is taken to reach all of its outline, where the satellite is lowest, and every site."""
    scenario, transponder, budget = link.scenario, link.transponder, link.budget
    half_mhz = transponder.bandwidth_mhz / 2
    limit = limits.flux_limit(transponder.downlink_mhz - half_mhz, transponder.downlink_mhz + half_mhz)
    if limit is None:
        return _Finding("no_limit")
    peaks_dbw = {
        key: max(part.eirp_dbw, getattr(part, "eirp_max_dbw", None) or 0)
        for table in (scenario.zones, scenario.spots, scenario.footprints)
        for key, part in table.items()
        if part.beam == transponder.downlink_beam and part.eirp_dbw is not None
    }
    receivers = budget.downlink.stations
    points = [np.column_stack([receivers.lon_deg, receivers.lat_deg])]
    places = list(names)
    for key, (_beam, wkt) in zone_outlines(scenario).items():
        if key in peaks_dbw:
            points.append(shapely.get_coordinates(shapely.segmentize(outline(wkt), 0.5)))
            places += [_("Edge of {zone}").format(zone=key)] * len(points[-1])
    lon_deg, lat_deg = np.concatenate(points).T
    look = look_angles(lat_deg, lon_deg, scenario.satellite.lon_deg)
    share_db = radio.to_db(limit.reference_hz / budget.carrier.symbol_rate_baud)
    peak_dbw = max(peaks_dbw.values()) + scenario.conditions.satellite_power_db
    eirp_dbw = peak_dbw - np.nanmin(link.where_served(budget.obo_db)) + share_db
    flux, allowed = limits.flux_dbw_m2(eirp_dbw, look.range_km), limit.at_dbw_m2(look.elevation_deg)
    return _worst(
        np.where(look.elevation_deg > 0, allowed - flux, np.nan),
        flux,
        allowed,
        look.elevation_deg,
        places,
        unit=f"dBW/m²/{_PER[limit.reference_hz]}",
        basis=_("Article 21, in some countries") if limit.regional else _("Article 21"),
    )


def _off_axis(link: Link, names: Sequence[str]) -> _Finding:
    findings = [
        _worst(
            own.headroom_db,
            own.sent_dbw,
            own.allowed_dbw,
            own.angle_deg,
            names,
            unit=f"dBW/{_PER[own.mask.reference_hz]}",
            basis=own.mask.source,
        )
        for own in against_masks(link)
    ]
    return _least(findings) if findings else _Finding("no_limit")


def _least(findings: Sequence[_Finding]) -> _Finding:
    numbered = [finding for finding in findings if np.isfinite(finding.limit_headroom_db)]
    return min(numbered, key=lambda finding: finding.limit_headroom_db, default=_Finding("no_overlap"))


def needed_ci_db(budget: Budget) -> Array:
    """The C/I that each neighbour must leave, by the single-entry criterion: the clear-sky C/N plus 12.2 dB."""
    clear = budget.reception(budget.downlink.fades.clear_sky())
    return radio.combined_db(budget.uplink_cn_db, clear.cn_db) + limits.SINGLE_ENTRY_DB


def noise_rise_pct(budget: Budget, up: Intrusion, down: Intrusion) -> Array:
    """The ΔT/T that a neighbour causes in free space (Radio Regulations, Appendix 8).

    However narrow the overlap, the whole density counts.
    """
    clear = budget.reception(budget.downlink.fades.clear_sky())
    # Only the satellite's G/T is known, so its receiver is taken as 1 K with that gain. γ Ts is the same.
    satellite_k = interference.noise_rise_k(up.density_dbw_hz, up.gain_dbi, budget.payload.gt_dbk, up.path_loss_db)
    station_k = interference.noise_rise_k(down.density_dbw_hz, 0, down.gain_dbi, down.path_loss_db)
    if budget.carrier.receive_only:
        return 100 * station_k / clear.system_k
    relayed_k = clear.system_k * radio.from_db(clear.cn_db - budget.uplink_cn_db)
    return interference.link_noise_rise_pct(satellite_k, station_k, radio.to_db(relayed_k), clear.system_k + relayed_k)


def _from_neighbours(link: Link, names: Sequence[str]) -> Iterator[tuple[_Finding, _Finding]]:
    budget = link.budget
    for key, (up, down) in budget.intrusions.items():
        ci_db, needed_db = interference.together_db(up.ci_db, down.ci_db), needed_ci_db(budget)
        rise_pct = noise_rise_pct(budget, up, down)
        counts = link.served & np.isfinite(ci_db)
        spacing_deg = (up if link.terminal_leg is budget.uplink else down).spacing_deg
        basis = link.scenario.neighbours[key].name
        over_db = np.where(counts, ci_db - needed_db, np.nan)
        under_db = radio.to_db(limits.NOISE_RISE_PCT / np.where(counts, rise_pct, np.nan))
        yield (
            _worst(over_db, ci_db, needed_db, spacing_deg, names, unit="dB", basis=basis),
            _worst(under_db, rise_pct, limits.NOISE_RISE_PCT, spacing_deg, names, unit="%", basis=basis),
        )


def _findings(scenario: Scenario, service_id: str, labels: dict[str, str]) -> list[_Finding]:
    site_ids = planned_or_all_ids(scenario, service_id)
    link = link_at_sites(scenario, service_id, site_ids)
    if not link.served.any():
        return [_Finding("no_link")] * len(CHECKS)
    names, fixed = [labels[key] for key in site_ids], [labels[link.service.fixed_site]]
    senders, receivers = (fixed * len(names), names) if link.service.direction == "forward" else (names, fixed)
    pairs = list(_from_neighbours(link, names))
    return [
        _flux(link, receivers),
        _off_axis(link, senders),
        _least([entry for entry, _rise in pairs]),
        _least([rise for _entry, rise in pairs]),
    ]


def limits_table(scenario: Scenario, service_ids: Sequence[str] | None = None) -> pd.DataFrame:
    """A row for each service and each of `CHECKS`, at the planned site, and from the neighbour, that is worst."""
    labels = site_labels(scenario)
    return pd.DataFrame(
        {"service": key, "limit_service": _(scenario.services[key].title), "limit_check": check, **asdict(finding)}
        for key in (scenario.services if service_ids is None else service_ids)
        for check, finding in zip(CHECKS, _findings(scenario, key, labels), strict=True)
    )
