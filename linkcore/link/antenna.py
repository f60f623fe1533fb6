"""The gain, beamwidth, pointing loss and off-axis pattern of a parabolic dish."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link.radio import from_db, to_db, wavelength_m


def gain_dbi(dish_m: Values, f_ghz: Values, eta: Values) -> Array:
    """The gain of a dish on its axis, η (πD/λ)², for an aperture efficiency η."""
    return to_db(eta * (np.pi * dish_m / wavelength_m(f_ghz)) ** 2)


def beamwidth_deg(dish_m: Values, f_ghz: Values) -> Array:
    """The full width of a dish's beam between its half-power points, 70 λ/D."""
    return np.asarray(70 * wavelength_m(f_ghz) / dish_m)


def pointing_loss_db(error_deg: Values, width_deg: Values) -> Array:
    """The gain that a dish loses by pointing off its target, 12 (error / beamwidth)².

    The law describes the main lobe, so it is trusted to about half a beamwidth.
    """
    return np.asarray(12 * (error_deg / width_deg) ** 2)


def most_useful_dish_m(error_deg: Values, f_ghz: Values) -> Array:
    """The diameter beyond which a fixed pointing error costs more than the area gains; infinite with no error."""
    with np.errstate(divide="ignore"):
        return np.sqrt(20 / np.log(10) / 24) * 70 * wavelength_m(f_ghz) / np.asarray(error_deg)


def largest_error_deg(loss_db: Values, width_deg: Values) -> Array:
    """The pointing error that costs `loss_db`."""
    return np.asarray(width_deg * np.sqrt(loss_db / 12))


def off_axis_gain_dbi(
    angle_deg: Values, dish_m: Values, f_ghz: Values, eta: Values, low_sidelobes: bool = False
) -> Array:
    """A dish's gain 0 to 180° off its axis, by the reference pattern of the Radio Regulations, Appendix 8.

    With `low_sidelobes`, a dish of at least 50 wavelengths follows S.580-6 from 1° or 100 λ/D, whichever is more.
    """
    size, peak_dbi = dish_m / wavelength_m(f_ghz), gain_dbi(dish_m, f_ghz, eta)
    first_dbi = 2 + 15 * np.log10(size)
    main_lobe_deg = 20 / size * np.sqrt(np.maximum(peak_dbi - first_dbi, 0))
    plateau_deg = np.where(size >= 100, 15.85 * size**-0.6, 100 / size)
    fall_db = 25 * np.log10(np.maximum(angle_deg, 1e-9))
    excess_db = np.maximum(20 - to_db(size), 0)  # of a dish under 100 wavelengths
    far_dbi = np.where(np.asarray(angle_deg) < 48, 32 - fall_db, -10)
    sidelobe_dbi = far_dbi + excess_db
    if low_sidelobes:
        envelope_dbi = np.minimum(np.maximum(29 - fall_db, -3.5), far_dbi)
        sidelobe_dbi = np.where((size >= 50) & (np.asarray(angle_deg) >= 1), envelope_dbi, sidelobe_dbi)
    near_dbi = np.where(angle_deg < main_lobe_deg, peak_dbi - 0.0025 * (size * angle_deg) ** 2, first_dbi)
    return np.where(angle_deg < np.maximum(plateau_deg, main_lobe_deg), near_dbi, sidelobe_dbi)


def efficiency(quoted_dbi: Values, dish_m: Values, f_ghz: Values) -> Array:
    """The share of its area that a dish uses, if it has that gain at that frequency."""
    return from_db(quoted_dbi - gain_dbi(dish_m, f_ghz, 1.0))
