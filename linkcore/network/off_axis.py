"""The power that a sending dish spills toward other satellites, held against the limit of its band."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array
from linkcore.link import antenna, limits, radio
from linkcore.link.radio import band_of
from linkcore.network.links import Link


@dataclass(frozen=True)
class AgainstMask:
    """At each sender, the angle at which it comes closest to a mask. The headroom is NaN where another mask applies."""

    mask: limits.OffAxisMask
    headroom_db: Array
    sent_dbw: Array
    allowed_dbw: Array
    angle_deg: Array


def against_masks(link: Link) -> Iterator[AgainstMask]:
    """The link's senders against each mask of its band; nothing if the band has none."""
    budget, settings = link.budget, link.scenario.limits
    leg, band = budget.uplink, band_of(link.transponder.uplink_mhz, "uplink")
    if band not in limits.OFF_AXIS_MASKS or link.service.receive_only:
        return
    dish_m, eta, _served = np.broadcast_arrays(leg.stations.dish_m, leg.stations.eta, link.served)
    pairs, kind = np.unique(dish_m + 1j * eta, return_inverse=True)  # far quicker than unique rows
    is_vsat = (band == "Ku") & (dish_m <= settings.vsat_dish_m)
    for mask, held in (
        (limits.OFF_AXIS_MASKS[band], ~is_vsat),
        (limits.vsat_mask(settings.vsat_off_axis_dbw), is_vsat),
    ):
        angles_deg = np.union1d(np.geomspace(mask.from_deg, 180, 500), [7, 9.2, 48])
        sidelobes = link.scenario.conditions.low_sidelobes
        gain_dbi = antenna.off_axis_gain_dbi(angles_deg, pairs.real[:, None], leg.f_ghz, pairs.imag[:, None], sidelobes)
        # Pattern and mask run parallel over a stretch: rounding makes its first angle the one reported.
        tightest = np.round(mask.at_dbw(angles_deg) - gain_dbi, 9).argmin(axis=1)[kind]
        within_db = radio.to_db(min(mask.reference_hz, budget.carrier.symbol_rate_baud))
        sent_dbw = budget.feed_density_dbw_hz + within_db + gain_dbi[kind, tightest]
        allowed_dbw = mask.at_dbw(angles_deg[tightest])
        headroom_db = np.where(held & link.served, allowed_dbw - sent_dbw, np.nan)
        yield AgainstMask(mask, headroom_db, sent_dbw, allowed_dbw, angles_deg[tightest])


def keeps_off_axis_limit(link: Link) -> Array:
    """For each terminal, whether the link's sender keeps within the off-axis limit of its band, if it has one."""
    return ~np.any(
        [np.zeros(link.served.shape, dtype=bool), *(own.headroom_db < 0 for own in against_masks(link))], axis=0
    )
