"""The microwave hops of a scenario, and the design that they start from."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from linkcore.i18n import N_, _, number
from linkcore.io.formats.limits import MAX_PROFILE_POINTS
from linkcore.propagation.climate import ALTITUDE_RANGE_KM, RAIN_RATE_RANGE_MM_H
from linkcore.scenario.base import Name, Number, Part, quantity, setting

HOP_RANGE_KM = (0.05, 200.0)
HOP_RANGE_GHZ = (2.0, 45.0)
SAME_END_KM = 0.1  # an end that moves less than this still looks over the same ground

Terrain = Literal["map", "profile", "tiles"]

# Round figures for a licensed radio in a 28 MHz channel. They are assumptions, and no maker's data.
RADIOS = {
    "robust": (N_("Robust: QPSK, 40 Mbit/s"), {"transmit_dbm": 27.0, "threshold_dbm": -88.0}),
    "balanced": (N_("Balanced: 64QAM, 130 Mbit/s"), {"transmit_dbm": 25.0, "threshold_dbm": -76.0}),
    "fast": (N_("Fast: 256QAM, 180 Mbit/s"), {"transmit_dbm": 23.0, "threshold_dbm": -69.0}),
}

_MAST_RANGE_M = (1.0, 300.0)
_FIXED_MAST = N_(
    "The antenna's height on a tower that already exists. If you leave it empty, the lowest mast that "
    "clears the ground is found."
)
_OBJECTIVE = N_(
    "This figure is for a route of 2,500 km. Each hop is allowed a share of it, in proportion to its length: a hop of"
    " 25 km gets one hundredth."
)


class Backhaul(Part):
    """The radio, limits and objectives that hops start from."""

    f_ghz: Number = quantity(N_("Frequency"), *HOP_RANGE_GHZ, default=7.5)
    polarisation: Literal["V", "H"] = setting(
        N_("Polarisation"), N_("Vertical polarisation loses less to rain than horizontal."), "V"
    )
    transmit_dbm: Number = quantity(N_("Transmit power (dBm)"), -20, 50, default=27.0)
    threshold_dbm: Number = quantity(
        N_("Receiver threshold (dBm)"), -120, -30, N_("The weakest signal with which the radio works."), -88.0
    )
    dish_m: Number = quantity(N_("Dish at each end"), 0.1, 6, default=1.2)
    efficiency_pct: Number = quantity(N_("Efficiency"), 20, 95, default=65.0)
    feeder_loss_db: Number = quantity(N_("Feeder loss, both ends together"), 0, 30, default=3.0)
    lowest_mast_m: Number = quantity(N_("Lowest mast"), *_MAST_RANGE_M, default=10.0)
    highest_mast_m: Number = quantity(N_("Highest mast"), *_MAST_RANGE_M, default=80.0)
    mast_a_m: Number | None = quantity(N_("Fixed mast at the start"), *_MAST_RANGE_M, _FIXED_MAST, None)
    mast_b_m: Number | None = quantity(N_("Fixed mast at the end"), *_MAST_RANGE_M, _FIXED_MAST, None)
    clutter_allowance_m: Number = quantity(
        N_("Trees and buildings"),
        0,
        100,
        N_(
            "The height of trees and buildings. It is added to ground heights from the ITU's map or from tiles. It is"
            " not added to an uploaded profile, which has its own column for it."
        ),
        10.0,
    )
    r001_mm_h: Number | None = quantity(
        N_("Rain rate"),
        *RAIN_RATE_RANGE_MM_H,
        N_("The rain rate that is exceeded for 0.01 % of the year. If you leave it empty, the ITU's map is used."),
        None,
    )
    route_unavailability_pct: Number = quantity(N_("Unavailability objective"), 0.001, 50, _OBJECTIVE, 0.3)
    route_errored_pct: Number = quantity(N_("Severely errored seconds objective"), 0.001, 50, _OBJECTIVE, 0.054)
    search_km: Number = quantity(
        N_("Longest hop tried for a list"),
        1,
        HOP_RANGE_KM[1],
        N_("The ITU's rain model holds for hops of up to 60 km."),
        60.0,
    )

    @model_validator(mode="after")
    def _masts_in_order(self) -> Self:
        if self.lowest_mast_m > self.highest_mast_m:
            raise ValueError(_("The lowest mast cannot be taller than the highest."))
        return self

    @property
    def radio(self) -> str | None:
        """The key in `RADIOS` of the radio that these values describe, if any."""
        levels = self.model_dump(include={"transmit_dbm", "threshold_dbm"})
        return next((key for key, (_title, known) in RADIOS.items() if known == levels), None)


def length_fault(length_km: float) -> str:
    """Why a hop cannot be this long; empty if it can."""
    shortest_km, longest_km = HOP_RANGE_KM
    if length_km < shortest_km:
        message = _("The two ends are under {least} m apart, so there is no hop to plan.")
        return message.format(least=number(shortest_km * 1000))
    if length_km > longest_km:
        message = _("The two ends are {length} km apart. One hop can be at most {most} km.")
        return message.format(length=number(length_km), most=number(longest_km))
    return ""


_Elevation = Annotated[Number, Field(ge=ALTITUDE_RANGE_KM[0] * 1000, le=ALTITUDE_RANGE_KM[1] * 1000)]


class Hop(Part):
    """One hop, from A to B. It holds all that it needs, so it outlives its sites and its files."""

    name_a: Name = setting(N_("Start"))
    lat_a_deg: Number = quantity(N_("Latitude of the start"), -90, 90)
    lon_a_deg: Number = quantity(N_("Longitude of the start"), -180, 180)
    name_b: Name = setting(N_("End"))
    lat_b_deg: Number = quantity(N_("Latitude of the end"), -90, 90)
    lon_b_deg: Number = quantity(N_("Longitude of the end"), -180, 180)
    terrain: Terrain = setting(N_("Source of the terrain"), default="profile")
    distance_km: tuple[Number, ...] = setting(N_("Distance from the start"))
    elevation_m: tuple[_Elevation, ...] = setting(N_("Ground above sea level"))
    clutter_m: tuple[Annotated[Number, Field(ge=0, le=500)], ...] = setting(N_("Clutter above the ground"), default=())
    design: Backhaul = Backhaul()

    @model_validator(mode="after")
    def _profile_is_sound(self) -> Self:
        distances, count = self.distance_km, len(self.distance_km)
        if (
            not 2 <= count <= MAX_PROFILE_POINTS
            or len(self.elevation_m) != count
            or len(self.clutter_m) not in (0, count)
        ):
            message = _(
                "A profile needs 2 to {most} distances, each with an elevation. If any has a clutter height, all "
                "must have one."
            )
            raise ValueError(message.format(most=number(MAX_PROFILE_POINTS)))
        if fault := length_fault(distances[-1]):
            raise ValueError(fault)
        if distances[0] != 0 or any(map(float.__ge__, distances, distances[1:])):
            raise ValueError(_("A profile's distances must start at 0 and increase."))
        return self

    @property
    def title(self) -> str:
        return f"{self.name_a} – {self.name_b}"
