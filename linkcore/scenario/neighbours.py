"""Other satellites, and the limits that a carrier is held against."""

from typing import Self

from pydantic import model_validator

from linkcore.i18n import N_, _
from linkcore.scenario.base import Flag, Name, Number, Part, quantity, setting
from linkcore.scenario.ground import DISH_RANGE_M


class Neighbour(Part):
    """Another satellite's use of one band, taken to be on our polarisation and to cover our stations."""

    name: Name = setting(N_("Name"))
    lon_deg: Number = quantity(N_("Orbital slot"), -180, 180, N_("Longitude over the equator, east positive."))
    co_frequency: Flag = setting(
        N_("What if it were co-frequency"),
        N_("It then fills the whole band of its downlink, up and down, whatever its ranges say."),
        False,
    )
    downlink_low_mhz: Number = quantity(N_("Downlink from"), 3000, 31000)
    downlink_high_mhz: Number = quantity(N_("Downlink to"), 3000, 31000)
    downlink_density_dbw_hz: Number | None = quantity(
        N_("Downlink EIRP density"), -90, 20, N_("Toward our stations. When empty, it equals our carrier's."), None
    )
    uplink_low_mhz: Number | None = quantity(N_("Uplink from"), 3000, 31000, default=None)
    uplink_high_mhz: Number | None = quantity(
        N_("Uplink to"), 3000, 31000, N_("The uplink counts once both ends of its range are given."), None
    )
    uplink_density_dbw_hz: Number | None = quantity(
        N_("Uplink power density"), -120, 0, N_("Into its stations' dishes. When empty, it equals our carrier's."), None
    )
    dish_m: Number | None = quantity(
        N_("Its sending dish"), *DISH_RANGE_M, N_("When empty, it is the size of our sender's."), None
    )

    def range_mhz(self, leg: str) -> tuple[float, float] | None:
        low, high = getattr(self, f"{leg}_low_mhz"), getattr(self, f"{leg}_high_mhz")
        return None if low is None or high is None else (low, high)

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        if any(ends and ends[0] >= ends[1] for ends in map(self.range_mhz, ("uplink", "downlink"))):
            raise ValueError(_("A frequency range must end above its start."))
        return self


class Limits(Part):
    """The settings of the interference checks: the VSAT's off-axis limit, the pointing loss and a trial spacing."""

    vsat_off_axis_dbw: Number = quantity(
        N_("VSAT off-axis limit, B"),
        10,
        50,
        N_("A Ku-band VSAT may radiate B − 25 log(angle) in any 40 kHz (S.728-1). No source confirmed this figure."),
        33.0,
    )
    vsat_dish_m: Number = quantity(
        N_("Largest VSAT dish"), *DISH_RANGE_M, N_("Up to this size, a Ku-band dish is held to the VSAT limit."), 2.4
    )
    pointing_loss_db: Number = quantity(
        N_("Pointing loss allowed"), 0.01, 3, N_("Sets the largest pointing error that a dish may have."), 1.0
    )
    trial_spacing_deg: Number = quantity(
        N_("Spacing of the imagined neighbour"),
        0.1,
        20,
        N_("Where no neighbour uses a service's band, the what-if puts one this far to the east."),
        2.0,
    )
