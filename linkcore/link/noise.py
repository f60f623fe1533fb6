"""Noise at a receiving station, referred to the antenna flange."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link.radio import from_db, to_db

_AMBIENT_K = 290.0


def sky_k(absorbed_db: Values, medium_k: float, cosmic_k: float) -> Array:
    """The noise temperature of the sky, T_medium (1 − a) + T_cosmic a, where a is the share that the air lets through.

    The atmosphere radiates as much as it absorbs, and dims the background behind it.
    """
    return medium_k + (cosmic_k - medium_k) * from_db(-absorbed_db)


def station_k(spillover_k: Values, feed_loss_db: Values, lnb_k: Values) -> Array:
    """The station's own noise temperature, spill-over + 290 (L − 1) + L T_lnb, for a feed loss L."""
    loss = from_db(feed_loss_db)
    return spillover_k + _AMBIENT_K * (loss - 1) + loss * lnb_k


def gt_dbk(gain_dbi: Values, system_k: Values) -> Array:
    """A receiver's figure of merit, G/T: its antenna's gain over its system noise temperature."""
    return np.asarray(gain_dbi - to_db(system_k))


def temperature_k(noise_figure_db: float) -> float:
    """A noise figure as a temperature: 290 (F − 1). For example, 1 dB is 75 K."""
    return float(_AMBIENT_K * (from_db(noise_figure_db) - 1))


def figure_db(noise_k: float) -> float:
    """A noise temperature as a noise figure."""
    return float(to_db(1 + noise_k / _AMBIENT_K))
