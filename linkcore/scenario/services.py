"""The carriers of a scenario, and the conditions that they all share."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from linkcore.i18n import N_, _
from linkcore.link.availability import TARGET_RANGE_PCT
from linkcore.link.modems import Modcod, ladder_of, modcods, modes_of, shannon_esn0_db
from linkcore.scenario.base import Flag, Id, Name, Number, Part, Text, quantity, setting
from linkcore.scenario.contradictions import amount, check_agreement, contradiction, figure
from linkcore.scenario.ground import Role
from linkcore.scenario.names import suggestion
from linkcore.terms import meaning

# A modem may beat the table's efficiency a little, with lighter framing. By more, it runs another MODCOD.
_MOST_EFFICIENCY_RATIO = 1.15
_THRESHOLD_HELP = N_(
    "The weakest signal at which your modem works in this MODCOD. The modem allowance is not added to it. If it is "
    "0.5 dB above the standard figure, for example, the modem's other modes are also taken to need 0.5 dB more."
)
_CI_HELP = N_(
    "The operator's figure for clear sky. It replaces the interference from the opposite polarisation "
    "and from other spots. Intermodulation and the listed neighbours are still added."
)
_CLEAR_HELP = N_(
    "The loss in clear air. It changes only the budget sheet. If you leave it empty, the ITU's figure is used."
)
_FADE_HELP = N_(
    "The loss that rain adds to that of clear air. It changes only the budget sheet. If you leave it "
    "empty, the ITU's figure is used."
)


def _known_modcod(name: str) -> str:
    if name not in modcods():
        raise ValueError(_("There is no MODCOD “{name}”. {hint}").format(name=name, hint=suggestion(name, modcods())))
    return name


class Service(Part):
    """One direction of one carrier, between a named site and a terminal type that can stand anywhere."""

    title: Name = setting(N_("Name"))
    direction: Literal["forward", "return"] = setting(N_("Direction"), meaning("direction"))
    fixed_site: Id = setting(N_("Fixed site"), meaning("fixed_site"), refers_to="sites")
    fixed_terminal: Id = setting(N_("Terminal at the fixed site"), refers_to="terminals")
    terminal: Id = setting(N_("Terminal at the other sites"), refers_to="terminals")
    serves: tuple[Role, ...] = setting(
        N_("Built for"),
        N_(
            "The kinds of station that this service is designed for: hub, minihub or VSAT. This does not give the "
            "service to any site. A site uses it only if one of the site's connections includes it."
        ),
    )
    topology: Literal["star", "mesh", "broadcast"] = setting(N_("Topology"), meaning("topology"))
    transponder: Id = setting(N_("Transponder"), meaning("transponder"), refers_to="transponders")
    further_transponders: tuple[Id, ...] = setting(
        N_("Further transponders"),
        N_(
            "Carriers that do not fit the first transponder go to these, in order. They must use the same beams "
            "as the first."
        ),
        (),
        refers_to="transponders",
    )
    symbol_rate_mbd: Number = quantity(N_("Symbol rate"), 0.01, 2000, meaning("symbol_rate"))
    roll_off: Number = quantity(N_("Roll-off"), 0.01, 1, meaning("roll_off"))
    modcod: Annotated[Text, AfterValidator(_known_modcod)] = setting(
        N_("Modem and MODCOD"),
        N_("The mode that gives the service's promised rate. The margin is measured from this mode's threshold."),
    )
    acm: Flag = setting(N_("Adaptive coding (ACM)"), default=False)
    allowance_db: Number = quantity(N_("Modem allowance"), 0, 10, meaning("allowance"), 1.0)
    power_set_by: Literal["share", "amplifier"] = setting(
        N_("Power set by"),
        N_(
            "The station either sends just enough to take a share of the transponder's power, or sends all that "
            "its amplifier gives."
        ),
    )
    power_share_pct: Number | None = quantity(
        N_("Share of transponder power"),
        0.001,
        100,
        N_(
            "If you leave it empty, the carrier's share of the power equals its share of the bandwidth: 9 MHz of a 36"
            " MHz transponder takes 25 %. On a transponder that is not shared, it takes all the power."
        ),
        None,
    )
    target_pct: Number = quantity(N_("Availability target"), *TARGET_RANGE_PCT, meaning("target"))
    promised_pct: Number | None = quantity(
        N_("Promised availability"),
        *TARGET_RANGE_PCT,
        N_("What each year must reach, if the target is set higher to allow for bad years. By default, the target."),
        None,
    )
    threshold_esn0_db: Number | None = quantity(N_("Threshold Es/N₀"), -15, 35, _THRESHOLD_HELP, None)
    threshold_ebn0_db: Number | None = quantity(N_("Threshold Eb/N₀"), -2, 30, _THRESHOLD_HELP, None)
    bits_per_symbol: Number | None = quantity(
        N_("Bits a symbol"),
        0.02,
        8,
        N_(
            "Your modem's bit rate divided by its symbol rate. If you leave it empty, the MODCOD's standard "
            "figure is used."
        ),
        None,
    )
    overhead_pct: Number | None = quantity(
        N_("Pilots and encapsulation"), 0, 50, N_("The share of the bit rate that carries no traffic."), None
    )
    uplink_ci_db: Number | None = quantity(N_("Uplink C/I"), 0, 100, _CI_HELP, None)
    downlink_ci_db: Number | None = quantity(N_("Downlink C/I"), 0, 100, _CI_HELP, None)
    receive_only: Flag | None = setting(
        N_("Receive only"),
        N_(
            "Someone else sends this carrier, and keeps it at its share of the transponder in any weather. The "
            "budget leaves out the uplink."
        ),
        None,
    )
    sheet_uplink_clear_db: Number | None = quantity(N_("Uplink loss in clear sky"), 0, 30, _CLEAR_HELP, None)
    sheet_uplink_fade_db: Number | None = quantity(N_("Uplink fade"), 0, 60, _FADE_HELP, None)
    sheet_downlink_clear_db: Number | None = quantity(N_("Downlink loss in clear sky"), 0, 30, _CLEAR_HELP, None)
    sheet_downlink_fade_db: Number | None = quantity(N_("Downlink fade"), 0, 60, _FADE_HELP, None)

    @model_validator(mode="after")
    def _modem_is_possible(self) -> Self:
        listed, bits = modcods()[self.modcod], self._modem_bits
        if bits > _MOST_EFFICIENCY_RATIO * listed.info_bits_per_symbol:
            message = _("{first} contradicts the MODCOD {name}, which carries {bits}. Choose the nearest MODCOD.")
            listed_bits = amount(listed.info_bits_per_symbol, "")
            raise ValueError(message.format(first=figure(self, "bits_per_symbol"), name=self.modcod, bits=listed_bits))
        if self.threshold_esn0_db is not None and self.threshold_ebn0_db is not None:
            implied_db = self.threshold_ebn0_db + 10 * math.log10(bits)
            check_agreement(self, "threshold_ebn0_db", implied_db, "threshold_esn0_db", 0.15)
        if self._own_esn0_db is not None and self._own_esn0_db < shannon_esn0_db(bits):
            name = "threshold_ebn0_db" if self.threshold_esn0_db is None else "threshold_esn0_db"
            why = _("No modem can carry {bits} bits a symbol with an Es/N₀ under {least}. That is Shannon's limit.")
            why = why.format(bits=amount(bits, ""), least=amount(shannon_esn0_db(bits), name))
            if self.bits_per_symbol is not None:
                raise contradiction(self, name, "bits_per_symbol", why)
            message = _("{first} contradicts {second}. {why}")
            raise ValueError(message.format(first=figure(self, name), second=self.modcod, why=why))
        return self

    @model_validator(mode="after")
    def _only_receives(self) -> Self:
        needed = {"direction": "forward", "power_set_by": "share"}
        wrong = [name for name, value in needed.items() if getattr(self, name) != value]
        if self.receive_only and (wrong := wrong + ["topology"] * (self.topology == "mesh")):
            message = _(
                "receive_only contradicts {key} = “{value}”. A receive-only service must have the direction "
                "“forward” and its power set by “share”, and cannot be a mesh."
            )
            raise ValueError(message.format(key=wrong[0], value=getattr(self, wrong[0])))
        return self

    @model_validator(mode="after")
    def _share_has_effect(self) -> Self:
        if self.power_share_pct is not None and self.power_set_by != "share":
            raise ValueError(
                _(
                    "A share of transponder power applies only when the power is set by share. Clear the share, or "
                    "change “Power set by”."
                )
            )
        return self

    @property
    def _modem_bits(self) -> float:
        return self.bits_per_symbol or modcods()[self.modcod].info_bits_per_symbol

    @property
    def _own_esn0_db(self) -> float | None:
        if self.threshold_esn0_db is None and self.threshold_ebn0_db is not None:
            return self.threshold_ebn0_db + 10 * math.log10(self._modem_bits)
        return self.threshold_esn0_db

    def as_run(self, mode: Modcod) -> Modcod:
        """A mode of the tables, which differs from them as the modem's own figures do at its committed MODCOD."""
        if self._own_esn0_db is None and self.bits_per_symbol is None and self.overhead_pct is None:
            return mode
        listed = modcods()[self.modcod]
        shift_db = None if self._own_esn0_db is None else self._own_esn0_db - listed.esn0_db
        return mode.adjusted(
            shift_db, self._modem_bits / listed.info_bits_per_symbol, 1 - (self.overhead_pct or 0) / 100
        )

    def figures_for(self, modcod: str) -> dict[str, float]:
        """The modem's own figures as they would be at another of its MODCODs."""
        mode = self.as_run(modcods()[modcod])
        figures = {
            "threshold_esn0_db": mode.esn0_db,
            "threshold_ebn0_db": mode.esn0_db - mode.ebn0_offset_db,
            "bits_per_symbol": mode.info_bits_per_symbol / mode.payload_share,
        }
        return {name: round(value, 4) for name, value in figures.items() if getattr(self, name) is not None}

    def figures_following(self, name: str, value: Any) -> dict[str, Any]:
        if name != "modcod" or str(value) not in modcods():
            return {}
        figures = self.figures_for(value)
        return figures if modcods()[value].modem == self.mode.modem else dict.fromkeys(figures)  # another modem's

    @property
    def slowest_mode(self) -> Modcod:
        """Under this one's threshold, the link is cut off."""
        return self.ladder[0] if self.adapts else self.mode

    @property
    def modes(self) -> list[Modcod]:
        """All that its modem can run, slowest first."""
        return [self.as_run(mode) for mode in modes_of(modcods()[self.modcod].modem)]

    @property
    def ladder(self) -> list[Modcod]:
        """The modes that adaptive coding steps through, most robust first."""
        return ladder_of(self.modes)

    @property
    def mode(self) -> Modcod:
        return self.as_run(modcods()[self.modcod])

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
        N_("Rain source"),
        N_(
            "Where the rain figures come from. The design study has its own figures for some provinces. The "
            "ITU's maps cover every place."
        ),
        "itu",
    )
    rain_rate_pct: Number = quantity(
        N_("Rain"),
        10,
        300,
        N_(
            "Scales the rain rate on every path to the satellite, the hub's too. At 120 %, a place with 80 mm/h gets "
            "96 mm/h. Microwave hops keep their own rain rate."
        ),
        100.0,
    )
    satellite_power_db: Number = quantity(
        N_("Satellite power"),
        -10,
        10,
        N_("Is added to the satellite's EIRP in every zone, spot and footprint. At −3 dB, it sends half the power."),
        0.0,
    )
    polarisation_loss_db: Number = quantity(
        N_("Polarisation loss"),
        0,
        3,
        N_(
            "The signal lost because the dish's polarisation does not quite match the satellite's. It is "
            "counted on the uplink and again on the downlink."
        ),
        0.07,
    )
    cross_polar_ci_db: Number = quantity(
        N_("Cross-polar C/I"),
        5,
        60,
        N_(
            "The interference from signals on the opposite polarisation, in clear sky. It is counted on the "
            "uplink and again on the downlink."
        ),
        27.0,
    )
    rain_depolarisation: Flag = setting(
        N_("Rain depolarisation"),
        N_(
            "Counts the interference that rain leaks in from the opposite polarisation, on the uplink and on "
            "the downlink."
        ),
        True,
    )
    low_sidelobes: Flag = setting(
        N_("Low-sidelobe dishes"),
        N_(
            "Supposes better dishes, which spill less toward other satellites. A dish at least 50 wavelengths "
            "across then follows ITU-R S.580-6, and not Appendix 8 of the Radio Regulations."
        ),
        False,
    )
    spot_inside_db: Number = quantity(
        N_("Depth of a spot"),
        0.5,
        12,
        N_(
            "Sets where a spot beam ends. At 4 dB, for example, a place is inside the spot if its signal is at "
            "most 4 dB weaker than at the centre."
        ),
        4.3,
    )
    beam_slope_db_per_100km: Number = quantity(
        N_("Fall-off outside a zone"), 0, 20, N_("How fast a beam weakens beyond its contour."), 0.65
    )
    edge_km: Number = quantity(
        N_("Width of the edge"),
        0,
        1000,
        N_("A place that is at most this far outside a zone is still served, but with a weaker signal."),
        125.0,
    )
    medium_k: Number = quantity(N_("Temperature of the rain"), 200, 310, N_("Sets the noise that rain adds."), 275.0)
    cosmic_k: Number = quantity(N_("Cosmic background"), 0, 10, default=2.7)

    @property
    def rain_scale(self) -> float:
        return self.rain_rate_pct / 100
