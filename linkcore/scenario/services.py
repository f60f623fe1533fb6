"""The carriers of a scenario, and the conditions that they all share."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from linkcore.i18n import N_, _
from linkcore.link.availability import TARGET_RANGE_PCT
from linkcore.link.modems import Modcod, modcods
from linkcore.scenario.base import Flag, Id, Name, Number, Part, Text, quantity, setting, suggestion
from linkcore.scenario.ground import Role


def _known_modcod(name: str) -> str:
    if name not in modcods():
        raise ValueError(_("There is no MODCOD “{name}”. {hint}").format(name=name, hint=suggestion(name, modcods())))
    return name


class Service(Part):
    """One direction of one carrier, between a named site and a terminal type that can stand anywhere."""

    title: Name = setting(N_("Name"))
    direction: Literal["forward", "return"] = setting(
        N_("Direction"), N_("Forward: the fixed site sends and the terminal receives. Return: the reverse.")
    )
    fixed_site: Id = setting(N_("Fixed site"), refers_to="sites")
    fixed_terminal: Id = setting(N_("Terminal at the fixed site"), refers_to="terminals")
    terminal: Id = setting(N_("Terminal at the other sites"), refers_to="terminals")
    serves: tuple[Role, ...] = setting(
        N_("Built for"), N_("The kinds of site that it is designed for. Connections decide which sites really use it.")
    )
    topology: Literal["star", "mesh", "broadcast"] = setting(
        N_("Topology"), N_("Between two remote sites, a star takes two hops through the hub and a mesh takes one.")
    )
    transponder: Id = setting(N_("Transponder"), refers_to="transponders")
    further_transponders: tuple[Id, ...] = setting(
        N_("Further transponders"),
        N_("Others of the same beams. Carriers that do not fit the first transponder fill these, in order."),
        (),
        refers_to="transponders",
    )
    symbol_rate_mbd: Number = quantity(N_("Symbol rate"), 0.01, 2000)
    roll_off: Number = quantity(N_("Roll-off"), 0.01, 1, N_("The carrier occupies its symbol rate × (1 + roll-off)."))
    modcod: Annotated[Text, AfterValidator(_known_modcod)] = setting(
        N_("Modem and MODCOD"), N_("The committed modulation and coding, whose threshold the margin is measured from.")
    )
    acm: Flag = setting(N_("Adaptive coding (ACM)"), N_("The modem changes MODCOD with the weather."), False)
    allowance_db: Number = quantity(
        N_("Modem allowance"), 0, 10, N_("Added to ideal DVB thresholds. Viterbi figures already hold the losses."), 1.0
    )
    power_set_by: Literal["share", "amplifier"] = setting(
        N_("Power set by"), N_("A share of the transponder's power, or all that the sender's amplifier gives.")
    )
    power_share_pct: Number | None = quantity(
        N_("Share of transponder power"),
        0.001,
        100,
        N_("When empty: its share of the bandwidth, or all of the power if it is alone."),
        None,
    )
    target_pct: Number = quantity(
        N_("Availability target"), *TARGET_RANGE_PCT, N_("The share of an average year for which the link must work.")
    )

    @model_validator(mode="after")
    def _share_has_effect(self) -> Self:
        if self.power_share_pct is not None and self.power_set_by != "share":
            raise ValueError(_("A share of transponder power applies only when the power is set by share."))
        return self

    @property
    def mode(self) -> Modcod:
        return modcods()[self.modcod]

    @property
    def adapts(self) -> bool:
        """Whether it changes MODCOD with the weather. Telephony and television run at a constant rate."""
        return self.acm and self.topology == "star"

    @property
    def occupied_mhz(self) -> float:
        return self.symbol_rate_mbd * (1 + self.roll_off)

    @property
    def bit_rate_mbps(self) -> float:
        return self.symbol_rate_mbd * self.mode.info_bits_per_symbol

    @property
    def sender(self) -> str:
        """The terminal type that transmits."""
        return self.fixed_terminal if self.direction == "forward" else self.terminal

    @property
    def terminal_leg(self) -> str:
        return "downlink" if self.direction == "forward" else "uplink"


class Conditions(Part):
    """The assumptions that every link shares, such as the source of its rain and its polarisation loss."""

    rain_source: Literal["itu", "study"] = setting(
        N_("Rain source"), N_("The ITU's maps, or the study's rain at sites in the provinces that it covers."), "itu"
    )
    polarisation_loss_db: Number = quantity(N_("Polarisation loss"), 0, 3, N_("On each leg."), 0.07)
    cross_polar_ci_db: Number = quantity(
        N_("Cross-polar C/I"), 5, 60, N_("Interference from the other polarisation, on each leg, in clear sky."), 27.0
    )
    rain_depolarisation: Flag = setting(
        N_("Rain depolarisation"), N_("Rain leaks the other polarisation into the carrier, on each leg."), True
    )
    low_sidelobes: Flag = setting(
        N_("Low-sidelobe dishes"),
        N_("Dishes of 50 wavelengths or more meet 29 − 25 log(angle) (S.580-6), in place of the Appendix 8 pattern."),
        False,
    )
    spot_inside_db: Number = quantity(
        N_("Depth of a spot"), 0.5, 12, N_("A point is inside a spot while it is within this much of the peak."), 4.3
    )
    beam_slope_db_per_100km: Number = quantity(
        N_("Fall-off outside a zone"), 0, 20, N_("How fast a beam weakens beyond its contour."), 0.65
    )
    edge_km: Number = quantity(
        N_("Width of the edge"), 0, 1000, N_("A point this near a zone is still served, with a weaker beam."), 125.0
    )
    medium_k: Number = quantity(N_("Temperature of the rain"), 200, 310, N_("Sets the noise that rain adds."), 275.0)
    cosmic_k: Number = quantity(N_("Cosmic background"), 0, 10, default=2.7)
