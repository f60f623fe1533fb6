"""A fixed-gain transponder, linear up to its operating point."""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link import radio


@dataclass(frozen=True)
class Amplifier:
    """A transponder's power amplifier, at its back-off with all its carriers present."""

    ibo_db: float
    obo_db: float
    cim_db: float
    shared: bool

    def carrier_obo_db(self, carrier_ibo_db: Values) -> Array:
        """A carrier's output back-off, which follows its input back-off decibel for decibel."""
        return np.asarray(carrier_ibo_db - (self.ibo_db - self.obo_db))

    def carrier_ibo_db(self, power_share: Values) -> Array:
        """The input back-off at which a carrier takes a share of the operating power."""
        return self.ibo_db - radio.to_db(power_share)

    def power_share(self, carrier_ibo_db: Values) -> Array:
        """The share of the operating power that a carrier takes at an input back-off."""
        return radio.from_db(self.ibo_db - carrier_ibo_db)

    def density_db(self, carrier_ibo_db: Array, bandwidth_share: float) -> Array:
        """How far a carrier's power density stands above that of the transponder at its operating point."""
        return self.ibo_db - carrier_ibo_db - radio.to_db(bandwidth_share if self.shared else 1.0)

    def carrier_cim_db(self, carrier_ibo_db: Array, bandwidth_share: float) -> Array:
        """A carrier's ratio to intermodulation, which spreads evenly over a shared transponder."""
        if not self.shared:
            return np.full_like(carrier_ibo_db, self.cim_db)
        return self.cim_db + self.density_db(carrier_ibo_db, bandwidth_share)


def saturation_flux_dbw_m2(sfd_base_dbw_m2: float, sat_gt_dbk: Values, gain_step_db: float) -> Array:
    """The flux density that saturates a transponder. It is higher where the satellite's G/T is lower."""
    return np.asarray(sfd_base_dbw_m2 - sat_gt_dbk + gain_step_db)
