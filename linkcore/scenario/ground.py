"""The ground segment of a scenario: terminal types, sites and the territory."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from linkcore.i18n import N_, _
from linkcore.link import noise
from linkcore.propagation import climate
from linkcore.resources import DATA_DIR
from linkcore.scenario.base import (
    Count,
    Flag,
    Id,
    Name,
    Number,
    Part,
    Table,
    Text,
    Wkt,
    quantity,
    setting,
    suggestion,
    table,
)
from linkcore.scenario.contradictions import check_agreement, contradiction
from linkcore.scenario.countries import country_code
from linkcore.scenario.traffic import Demand
from linkcore.terms import meaning

Role = Literal["hub", "minihub", "vsat"]
RainZone = Literal["A", "B", "C", "D", "E", "F", "G", "H", "J", "K", "L", "M", "N", "P"]

DISH_RANGE_M = (0.2, 20.0)
POWER_RANGE_W = (0.01, 10_000.0)
EFFICIENCY_RANGE_PCT = (20.0, 95.0)
SYSTEM_RANGE_K = (15.0, 5000.0)
NOISE_PARTS = ("lnb_k", "noise_figure_db", "feed_loss_db", "spillover_k")

_GAIN_HELP = N_(
    "The gain that the datasheet quotes for this size of dish. If you change the size, the gain changes with it."
)
_QUOTED_AT_HELP = N_(
    "The frequency at which the datasheet quotes the figure. If you leave it empty, the carrier's frequency is used."
)
_RAIN_RATE_HELP = meaning("rain_rate")
_ISOTHERM_HELP = N_("The height above sea level at which the air is at 0 °C. Rain is taken to start 0.36 km higher.")


class Terminal(Part):
    """A type of earth station. Efficiency and tracking do not change with the diameter."""

    title: Name = setting(N_("Name"))
    dish_m: Number = quantity(N_("Dish"), *DISH_RANGE_M, N_("Diameter of the reflector."))
    efficiency_pct: Number | None = quantity(
        N_("Efficiency"),
        *EFFICIENCY_RANGE_PCT,
        N_("The dish's gain, as a share of what a perfect dish of the same size would give."),
        None,
    )
    tracking: Flag = setting(N_("Tracks the satellite"), default=False)
    pointing_error_deg: Number = quantity(
        N_("Pointing error"), 0, 2, N_("The angle by which a dish that does not track the satellite misses it."), 0.2
    )
    tracking_error_beamwidths: Number = quantity(
        N_("Tracking error"),
        0,
        0.5,
        N_("How far a tracking dish misses the satellite, as a share of its beamwidth."),
        0.1,
    )
    power_w: Number | None = quantity(
        N_("Amplifier"),
        *POWER_RANGE_W,
        N_("The most power that the terminal can send. Leave it empty if the terminal only receives."),
        None,
    )
    upc_db: Number = quantity(
        N_("Uplink power control"),
        0,
        20,
        N_(
            "The most that the station may raise its power to make up for rain. The amplifier must have that "
            "much to spare."
        ),
        0.0,
    )
    tx_loss_db: Number | None = quantity(
        N_("Transmit loss"), 0, 10, N_("The signal lost between the amplifier and the dish."), None
    )
    lnb_k: Number | None = quantity(
        N_("LNB noise"), 5, 1000, N_("The noise that the LNB adds to the signal. Lower is better."), None
    )
    feed_loss_db: Number | None = quantity(
        N_("Receive feed loss"),
        0,
        5,
        N_("The signal lost between the dish and the receiver's first amplifier (the LNB)."),
        None,
    )
    spillover_k: Number | None = quantity(
        N_("Spill-over noise"), 0, 200, N_("Noise that the dish picks up from the ground."), None
    )
    tx_gain_dbi: Number | None = quantity(N_("Transmit gain"), 5, 80, _GAIN_HELP, None)
    tx_at_ghz: Number | None = quantity(N_("Transmit gain quoted at"), 3, 31, _QUOTED_AT_HELP, None)
    rx_gain_dbi: Number | None = quantity(N_("Receive gain"), 5, 80, _GAIN_HELP, None)
    rx_at_ghz: Number | None = quantity(N_("Receive figures quoted at"), 3, 31, _QUOTED_AT_HELP, None)
    noise_figure_db: Number | None = quantity(
        N_("LNB noise figure"),
        0.07,
        6.5,
        N_("The LNB's noise in dB, as datasheets often give it. For example, 1 dB is the same as 75 K."),
        None,
    )
    system_k: Number | None = quantity(
        N_("System temperature"),
        *SYSTEM_RANGE_K,
        N_("All the station's noise in clear sky: sky, ground, feed and LNB. Rain adds to it."),
        None,
    )
    gt_dbk: Number | None = quantity(
        N_("Station G/T"), -20, 55, N_("Give the figure for clear sky and for this size of dish. Rain lowers it."), None
    )

    @property
    def lnb_noise_k(self) -> float | None:
        """However it was given. None where a system temperature or a G/T holds it."""
        return self.lnb_k if self.noise_figure_db is None else noise.temperature_k(self.noise_figure_db)

    def figures_for(self, dish_m: float) -> dict[str, float]:
        """The quoted gains and G/T that a dish of another size would have, at the same efficiency."""
        rise_db = 20 * math.log10(dish_m / self.dish_m)
        quoted = {name: getattr(self, name) for name in ("tx_gain_dbi", "rx_gain_dbi", "gt_dbk")}
        return {name: round(level_db + rise_db, 4) for name, level_db in quoted.items() if level_db is not None}

    def figures_following(self, name: str, value: Any) -> dict[str, Any]:
        is_dish = name == "dish_m" and isinstance(value, int | float) and DISH_RANGE_M[0] <= value <= DISH_RANGE_M[1]
        return self.figures_for(value) if is_dish else {}

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.efficiency_pct is None and self.rx_gain_dbi is None:
            raise ValueError(_("A terminal needs efficiency_pct, or its gain as rx_gain_dbi."))
        if self.power_w is not None and not self.can_send:
            raise ValueError(_("A terminal with an amplifier needs tx_loss_db, and efficiency_pct or tx_gain_dbi."))
        whole = next((name for name in ("system_k", "gt_dbk") if getattr(self, name) is not None), None)
        parts = [name for name in NOISE_PARTS if getattr(self, name) is not None]
        if whole and parts:
            why = _(
                "The first already includes all of the station's noise. Give either that total or its parts, but "
                "not both."
            )
            raise contradiction(self, whole, parts[0], why)
        if not whole and None in (self.lnb_noise_k, self.feed_loss_db, self.spillover_k):
            message = _(
                "A terminal needs a figure for its noise. Give system_k, or give gt_dbk, or give all three of "
                "feed_loss_db, spillover_k and lnb_k. You may give noise_figure_db in place of lnb_k."
            )
            raise ValueError(message)
        if self.lnb_k is not None and self.noise_figure_db is not None:
            check_agreement(self, "lnb_k", noise.figure_db(self.lnb_k), "noise_figure_db", 0.05)
        return self

    @property
    def can_send(self) -> bool:
        """Whether enough is known of its dish to budget an uplink."""
        return self.tx_loss_db is not None and (self.efficiency_pct, self.tx_gain_dbi) != (None, None)


class Equipment(Part):
    """What one site has in place of a terminal type's standard equipment."""

    terminal: Id | None = setting(N_("Terminal type"), default=None, refers_to="terminals")
    dish_m: Number | None = quantity(N_("Dish"), *DISH_RANGE_M, default=None)
    power_w: Number | None = quantity(N_("Amplifier"), *POWER_RANGE_W, default=None)
    bought_w: Number | None = quantity(
        N_("Amplifier that the programme buys"),
        POWER_RANGE_W[0],
        100 * POWER_RANGE_W[1],
        N_(
            "The power of the amplifier that the programme buys for this site. The programme fills it in when the "
            "site must send more than one standard carrier: a VSAT with a wider carrier, or a hub with many."
        ),
        None,
    )


class Site(Part):
    """A place with an earth station. If it lists no connections, it takes those that are the default for its role."""

    name: Name = setting(N_("Name"))
    role: Role = setting(
        N_("Role"),
        N_("A hub is the main station, a minihub is a regional station, and a VSAT is a site with a small dish."),
        "vsat",
    )
    lat_deg: Number = quantity(N_("Latitude"), -90, 90, N_("South is negative."))
    lon_deg: Number = quantity(N_("Longitude"), -180, 180, N_("West is negative."))
    province: Text = setting(N_("Province"), default="")
    hs_km: Number | None = quantity(N_("Altitude"), *climate.ALTITUDE_RANGE_KM, N_("Above sea level."), None)
    r001_mm_h: Number | None = quantity(N_("Rain rate"), *climate.RAIN_RATE_RANGE_MM_H, _RAIN_RATE_HELP, None)
    rain_zone: RainZone | None = setting(
        N_("Rain zone"),
        N_("If you have no rain rate, you can give the letter of the site's zone on the ITU's old rain map."),
        None,
    )
    h0_km: Number | None = quantity(N_("Isotherm height"), *climate.ISOTHERM_RANGE_KM, _ISOTHERM_HELP, None)
    population: Number | None = quantity(N_("People served"), 0, 1e10, default=None)
    connections: tuple[Id, ...] | None = setting(
        N_("Connections"), N_("What this site gets from the satellite."), None, refers_to="connections"
    )
    status: Literal["existing", "candidate"] = setting(
        N_("Status"), N_("A candidate is one that the programme connects, and buys equipment for."), "existing"
    )
    via: Id | None = setting(
        N_("Reaches the satellite through"),
        N_("The minihub that this site reaches by land, and that carries all of its traffic to the satellite."),
        None,
        refers_to="sites",
    )
    demand: Demand | None = None
    equipment: Table[Equipment] = table(N_("Equipment"))

    @model_validator(mode="after")
    def _one_rain_rate(self) -> Self:
        if self.r001_mm_h is not None and self.rain_zone is not None:
            raise ValueError(_("Give a rain rate or a rain zone, not both."))
        return self


class StudyRain(Part):
    """A second opinion on the rain in one province."""

    province: Name = setting(N_("Province"))
    r001_mm_h: Number = quantity(N_("Rain rate"), *climate.RAIN_RATE_RANGE_MM_H, _RAIN_RATE_HELP)
    h0_km: Number = quantity(N_("Isotherm height"), *climate.ISOTHERM_RANGE_KM, _ISOTHERM_HELP)


class Region(Part):
    """Provinces that one minihub gathers."""

    title: Name = setting(N_("Name"))
    provinces: tuple[Name, ...] = setting(N_("Provinces"), default=())


class Province(Part):
    """A named part of the territory, with its outline and population."""

    name: Name = setting(N_("Name"))
    population: Number | None = quantity(N_("Population"), 0, 1e10, default=None)
    outline_wkt: Wkt = setting(N_("Outline"))


def _bundled_territory(name: str) -> str:
    known = sorted(folder.name for folder in (DATA_DIR / "territories").iterdir())
    if name not in known:
        raise ValueError(
            _("There is no bundled territory “{name}”. {hint}").format(name=name, hint=suggestion(name, known))
        )
    return name


def census_years(bundled: str) -> list[int]:
    """The censuses that come with a bundled territory, oldest first."""
    return sorted(int(path.stem[-4:]) for path in (DATA_DIR / "territories" / bundled).glob("census_*.csv"))


class Territory(Part):
    """The ground that maps and area figures cover: its own provinces if it has any, or else the bundled ones."""

    name: Name = setting(N_("Territory name"))
    bundled: Annotated[Id, AfterValidator(_bundled_territory)] | None = setting(N_("Bundled territory"), default=None)
    note: Text = setting(N_("Note on the boundaries"), default="")
    population_source: Text = setting(N_("Source of the population"), default="")
    census_year: Count | None = quantity(
        N_("Census year"),
        1900,
        2200,
        N_("The census from which the people of each province are taken. If you leave it empty, the latest is used."),
        None,
    )
    grid_step_deg: Number = quantity(N_("Map cell size"), 0.001, 5, default=0.1)
    country: Annotated[Text, AfterValidator(country_code)] | None = setting(
        N_("Country"), N_("linkcore has each country's outline, but not its provinces or its population."), None
    )
    provinces: Table[Province] = table(N_("Provinces"))

    @model_validator(mode="after")
    def _has_ground(self) -> Self:
        if self.bundled is None and self.country is None and not self.provinces:
            raise ValueError(_("A territory needs `bundled`, a `country`, or provinces of its own."))
        if self.bundled and self.country:
            message = _("The territory has both bundled = “{bundled}” and country = “{country}”. Give only one.")
            raise ValueError(message.format(bundled=self.bundled, country=self.country))
        if self.bundled and self.census_year and self.census_year not in (years := census_years(self.bundled)):
            message = _("There is no bundled census of {year}. Choose from: {years}.")
            raise ValueError(message.format(year=self.census_year, years=", ".join(map(str, years))))
        return self


class Catalogue(Part):
    """The sizes that can be bought, and how hard an amplifier may be driven."""

    dishes_m: tuple[Annotated[Number, Field(ge=DISH_RANGE_M[0], le=DISH_RANGE_M[1])], ...] = Field(
        default=(0.6, 0.75, 0.9, 1.0, 1.2, 1.5, 1.8, 2.4, 3.0, 3.7, 4.5, 5.3, 6.0, 7.3, 9.0, 11.0, 13.0),
        title=N_("Standard dishes"),
        min_length=1,
    )
    amplifiers_w: tuple[Annotated[Number, Field(ge=POWER_RANGE_W[0], le=POWER_RANGE_W[1])], ...] = Field(
        default=(1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0, 25.0, 40.0, 80.0, 125.0, 200.0, 400.0, 750.0, 1250.0, 2250.0),
        title=N_("Standard amplifiers"),
        min_length=1,
    )
    one_carrier_backoff_db: Number = quantity(N_("Amplifier back-off, one carrier"), 0, 10, meaning("back_off"), 1.0)
    multicarrier_backoff_db: Number = quantity(
        N_("Amplifier back-off, several carriers"), 0, 10, meaning("back_off"), 4.0
    )
