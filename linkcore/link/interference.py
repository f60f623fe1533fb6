"""Interference from an adjacent satellite's network, by power density over the bandwidth that overlaps."""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link import antenna, radio
from linkcore.link.geometry import ORBIT_RADIUS_KM, look_angles
from linkcore.link.leg import Leg


@dataclass(frozen=True)
class Interferer:
    """Another satellite's network, as one of our carriers meets it.

    An overlap is the share of our noise bandwidth that it fills. A density or dish of None equals ours.
    """

    lon_deg: Values
    uplink_overlap: float
    downlink_overlap: float
    uplink_density_dbw_hz: float | None = None
    downlink_density_dbw_hz: float | None = None
    dish_m: float | None = None
    low_sidelobes: bool = False


@dataclass(frozen=True)
class Intrusion:
    """The interference from one interferer on one leg.

    Where it does not overlap or cannot be seen, its density is −∞ and the C/I ∞.
    """

    spacing_deg: Array  # between the two satellites, as the station sees them
    density_dbw_hz: Array  # into its dish going up, and radiated going down
    gain_dbi: Array  # of the earth station, toward the wrong satellite
    path_loss_db: Array
    ci_db: Array


def sighting(leg: Leg, other_lon_deg: Values) -> tuple[Array, Array, Array]:
    """Another satellite as each station sees it: its angle from ours, its range in km, and whether it is up."""
    other = look_angles(leg.stations.lat_deg, leg.stations.lon_deg, other_lon_deg)
    chord_km = 2 * ORBIT_RADIUS_KM * np.sin(np.radians(other_lon_deg - leg.sat_lon_deg) / 2)
    cosine = (leg.look.range_km**2 + other.range_km**2 - chord_km**2) / (2 * leg.look.range_km * other.range_km)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1))), other.range_km, other.elevation_deg > 0


def _intrusion(
    leg: Leg, other: Interferer, ours_dbw_hz: Array, theirs_dbw_hz: float | None, overlap: float, *, going_up: bool
) -> Intrusion:
    station = leg.stations
    spacing_deg, range_km, visible = sighting(leg, other.lon_deg)
    dish_m = other.dish_m if going_up and other.dish_m is not None else station.dish_m
    error_deg = station.pointing_error_deg + station.tracking_error_beamwidths * antenna.beamwidth_deg(
        dish_m, leg.f_ghz
    )
    off_axis_deg = np.maximum(spacing_deg - error_deg, 0)
    gain_dbi = antenna.off_axis_gain_dbi(off_axis_deg, dish_m, leg.f_ghz, station.eta, other.low_sidelobes)
    loss_db = leg.free_space_loss_db if going_up else radio.free_space_loss_db(range_km, leg.f_ghz)
    density = np.where(visible & (overlap > 0), ours_dbw_hz if theirs_dbw_hz is None else theirs_dbw_hz, -np.inf)
    # Both signals cross the same air, so only the antennas and the distances tell them apart.
    wanted_db = ours_dbw_hz + leg.gain_dbi - leg.pointing_loss_db - leg.free_space_loss_db
    unwanted_db = density + radio.to_db(overlap or 1) + gain_dbi - loss_db
    ci_db = wanted_db - unwanted_db
    if np.isnan(ours_dbw_hz).any():  # we send nothing, as on the uplink of a receive-only link
        density, ci_db = np.full_like(ci_db, -np.inf), np.full_like(ci_db, np.inf)
    return Intrusion(spacing_deg, density, gain_dbi, loss_db, ci_db)


def on_uplink(leg: Leg, other: Interferer, feed_density_dbw_hz: Array) -> Intrusion:
    """The interference that the other network's earth station spills toward our satellite.

    That station is taken to stand beside ours, and to point as well as ours does.
    """
    return _intrusion(leg, other, feed_density_dbw_hz, other.uplink_density_dbw_hz, other.uplink_overlap, going_up=True)


def on_downlink(leg: Leg, other: Interferer, eirp_density_dbw_hz: Array) -> Intrusion:
    """The interference that our dish, mispointed toward the other satellite, picks up from it off axis."""
    theirs_dbw_hz = other.downlink_density_dbw_hz
    return _intrusion(leg, other, eirp_density_dbw_hz, theirs_dbw_hz, other.downlink_overlap, going_up=False)


def together_db(*ratios_db: Values) -> Array:
    """The C/I of several interferences together; infinite where there is none at all."""
    with np.errstate(divide="ignore"):
        return np.asarray(radio.combined_db(np.inf, *ratios_db))


def noise_rise_k(density_dbw_hz: Values, sending_dbi: Values, receiving_dbi: Values, path_loss_db: Values) -> Array:
    """The noise temperature that an interfering density amounts to (Radio Regulations, Appendix 8)."""
    return radio.from_db(density_dbw_hz + sending_dbi + receiving_dbi - path_loss_db - radio.BOLTZMANN_DBW_K_HZ)


def link_noise_rise_pct(satellite_k: Values, station_k: Values, transmission_db: Values, link_k: Values) -> Array:
    """The rise in a link's noise temperature that interference amounts to (Radio Regulations, Appendix 8).

    ΔT/T = (γ ΔTs + ΔTe) / T, where γ is the gain from the satellite's receiver to the station's.
    """
    return 100 * (radio.from_db(transmission_db) * satellite_k + station_k) / link_k
