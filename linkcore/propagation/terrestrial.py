"""A line-of-sight hop: clearance, multipath and rain (P.530-17). Distances are in km and heights in m."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.propagation import climate, gas, maps, rain
from linkcore.propagation.total import CLEAR_SKY_PCT

NORMAL_K = 4 / 3
RAIN_RANGE_PCT = (0.001, 1.0)
RAIN_MOST_KM = 60.0
# The paths on which the multipath law was fitted.
MULTIPATH_RANGE_KM = (7.5, 185.0)

_GRADIENT = maps.Lattice(90, -0.75, 0, 0.75, wraps=True)
_ROUGHNESS = maps.Lattice(90, -0.5, 0, 0.5, wraps=True)


def fresnel_radius_m(d1_km: Values, d2_km: Values, f_ghz: Values) -> Array:
    """The radius of the first Fresnel zone at d1 and d2 from the ends, 17.3 √(d1 d2 / f d) (P.530-17)."""
    return 17.3 * np.sqrt(d1_km * d2_km / (f_ghz * (d1_km + d2_km)))


def bulge_m(d1_km: Values, d2_km: Values, k: Values) -> Array:
    """The height of the Earth's bulge at d1 and d2 from the ends, d1 d2 / 12.74 k, for k times its real radius."""
    return np.asarray(d1_km * d2_km / (12.74 * k))


def subrefractive_k(length_km: Values) -> Values:
    """ke: the Earth's effective radius, in real radii, that is exceeded for nearly all of the worst month."""
    return 157 / (144 + 2670 / length_km)


def obstruction_loss_db(clearance_f1: Values) -> Array:
    """The diffraction loss over average terrain, from the least clearance in first Fresnel radii (P.530-17)."""
    return np.maximum(10 - 20 * np.asarray(clearance_f1), 0.0)


def gas_db_km(lat_deg: Values, lon_deg: Values, altitude_m: Values, f_ghz: Values) -> Array:
    """The attenuation of a kilometre of air at the path's altitude: oxygen and median water vapour (P.676-12)."""
    hs_km = altitude_m / 1000
    rho_g_m3 = climate.water_vapour(lat_deg, lon_deg, hs_km, CLEAR_SKY_PCT)[0]
    air = f_ghz, gas.standard_pressure_hpa(hs_km), climate.temperature_k(lat_deg, lon_deg), rho_g_m3
    return gas.oxygen_db_km(*air) + gas.water_db_km(*air)


def refractivity_gradient(lat_deg: Values, lon_deg: Values) -> Array:
    """dN1, in N-units/km: the gradient in the lowest 65 m that is not exceeded for 1 % of the year (P.453)."""
    return maps.bilinear("453/v12_dn65m_01d00_v1", _GRADIENT, lat_deg, lon_deg)


def roughness_m(lat_deg: Values, lon_deg: Values) -> Array:
    """sa: the standard deviation of the terrain's height around a point."""
    return maps.bilinear("530/v16_gtopo_30", _ROUGHNESS, lat_deg, lon_deg)


def multipath_occurrence_pct(
    length_km: Values, f_ghz: Values, antenna_a_m: Values, antenna_b_m: Values, dn1: Values, sa_m: Values
) -> Array:
    """The multipath occurrence factor p0, for antennas at these altitudes above the sea (P.530-17)."""
    geoclimatic = 10 ** (-4.4 - 0.0027 * dn1) * (10 + sa_m) ** -0.46
    slope_mrad, lower_m = np.abs(antenna_a_m - antenna_b_m) / length_km, np.minimum(antenna_a_m, antenna_b_m)
    return geoclimatic * length_km**3.4 * (1 + slope_mrad) ** -1.03 * f_ghz**0.8 * 10 ** (-0.00076 * lower_m)


def multipath_pct(p0_pct: Values, fade_db: Values) -> Array:
    """The share of the worst month for which multipath fades deeper than this; all of it for no margin."""

    def u(depth_db: Array) -> Array:
        return (1 + 0.3 * 10 ** (-depth_db / 20)) * 10 ** (-0.016 * depth_db)

    def w(depth_db: Array) -> Array:
        return 4.3 * (10 ** (-depth_db / 20) + depth_db / 800)

    # The floor and the cap keep the arithmetic finite on paths far shorter, or far worse, than any real one.
    depth_db, turn_db = np.maximum(fade_db, 0.0), np.maximum(25 + 1.2 * np.log10(p0_pct), 1.0)
    at_turn = np.minimum(p0_pct * 10 ** (-turn_db / 10) / 100, 0.999)
    qt = (-20 * np.log10(-np.log1p(-at_turn)) / turn_db - 2) / u(turn_db) - w(turn_db)
    shallow_db = np.minimum(depth_db, turn_db)
    shallow_pct = -100 * np.expm1(-(10 ** (-(2 + u(shallow_db) * (qt + w(shallow_db))) * shallow_db / 20)))
    found_pct = np.where(depth_db >= turn_db, p0_pct * 10 ** (-depth_db / 10), shallow_pct)
    return np.where(depth_db > 0, np.minimum(found_pct, 100), 100.0)


def rain_a001_db(length_km: Values, f_ghz: Values, tau_deg: Values, r001_mm_h: Values) -> Array:
    """The rain fade on a hop that is exceeded for 0.01 % of the year (P.530-17)."""
    k, alpha = rain.coefficients(f_ghz, 0.0, tau_deg)
    shrink = 0.477 * length_km**0.633 * r001_mm_h ** (0.073 * alpha) * f_ghz**0.123
    return k * r001_mm_h**alpha * length_km / np.maximum(shrink - 10.579 * (1 - np.exp(-0.024 * length_km)), 0.4)


def _rain_constants(f_ghz: Values) -> tuple[Array, Array, Array]:
    c0 = 0.12 + 0.4 * np.maximum(np.log10(f_ghz / 10), 0) ** 0.8
    return 0.07**c0 * 0.12 ** (1 - c0), 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)


def rain_db(a001_db: Values, f_ghz: Values, p_pct: Values) -> Array:
    """The fade exceeded for p of the year. Stated for 0.001 to 1 %; far under that it is held at the law's peak."""
    c1, c2, c3 = _rain_constants(f_ghz)
    log_p = np.maximum(np.log10(p_pct), -c2 / (2 * c3))
    return a001_db * c1 * 10 ** (-(c2 + c3 * log_p) * log_p)


def rain_pct(a001_db: Values, f_ghz: Values, fade_db: Values) -> Array:
    """The share of the year for which rain fades deeper than this: 0 beyond the law's peak, all for no margin."""
    c1, c2, c3 = _rain_constants(f_ghz)
    discriminant = c2**2 - 4 * c3 * np.log10(np.maximum(fade_db, 1e-9) / np.maximum(a001_db * c1, 1e-30))
    found_pct = np.where(discriminant >= 0, 10 ** ((np.sqrt(np.abs(discriminant)) - c2) / (2 * c3)), 0.0)
    return np.where(np.asarray(fade_db) > 0, np.minimum(found_pct, 100), 100.0)
