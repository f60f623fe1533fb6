"""Other satellites, and the limits that a carrier is held against."""

from typing import Self

from pydantic import model_validator

from linkcore.i18n import N_, _
from linkcore.scenario.base import Flag, Name, Number, Part, quantity, setting
from linkcore.scenario.ground import DISH_RANGE_M
from linkcore.terms import meaning


class Neighbour(Part):
    """Another satellite's use of one band, taken to be on our polarisation and to cover our stations."""

    name: Name = setting(N_("Name"))
    lon_deg: Number = quantity(N_("Orbital slot"), -180, 180, meaning("slot"))
    co_frequency: Flag = setting(
        N_("What if it were co-frequency"),
        N_(
            "Supposes that this satellite uses every frequency of its band, both up and down. The ranges that "
            "you gave are then ignored."
        ),
        False,
    )
    downlink_low_mhz: Number = quantity(N_("Downlink from"), 3000, 31000)
    downlink_high_mhz: Number = quantity(N_("Downlink to"), 3000, 31000)
    downlink_density_dbw_hz: Number | None = quantity(
        N_("Downlink EIRP density"),
        -90,
        20,
        N_(
            "How strongly the neighbour sends toward our stations, per hertz. If you leave it empty, it is as "
            "strong as our carrier."
        ),
        None,
    )
    uplink_low_mhz: Number | None = quantity(N_("Uplink from"), 3000, 31000, default=None)
    uplink_high_mhz: Number | None = quantity(
        N_("Uplink to"),
        3000,
        31000,
        N_("The neighbour's uplink is counted only if you give both ends of its frequency range."),
        None,
    )
    uplink_density_dbw_hz: Number | None = quantity(
        N_("Uplink power density"),
        -120,
        0,
        N_(
            "The power per hertz that the neighbour's stations feed into their dishes. If you leave it empty, "
            "it is the same as ours."
        ),
        None,
    )
    dish_m: Number | None = quantity(
        N_("Its sending dish"),
        *DISH_RANGE_M,
        N_("The dish that sends to the neighbour. If you leave it empty, it is the same size as our sending dish."),
        None,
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
        N_(
            "Limits what a Ku-band VSAT may spill toward other satellites. The limit is B − 25 log(angle off "
            "its axis), in any 40 kHz (ITU-R S.728-1). No source confirmed the default value of B."
        ),
        33.0,
    )
    vsat_dish_m: Number = quantity(
        N_("Largest VSAT dish"), *DISH_RANGE_M, N_("Up to this size, a Ku-band dish is held to the VSAT limit."), 2.4
    )
    pointing_loss_db: Number = quantity(
        N_("Pointing loss allowed"),
        0.01,
        3,
        N_("The Pointing page gives the largest pointing error that loses no more than this."),
        1.0,
    )
    trial_spacing_deg: Number = quantity(
        N_("Spacing of the imagined neighbour"),
        0.1,
        20,
        N_("If no neighbour uses a service's band, the Interference page imagines one this far to the east."),
        2.0,
    )
