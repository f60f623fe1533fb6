"""The space segment of a scenario."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from linkcore.i18n import N_, _
from linkcore.scenario.base import Count, Flag, Id, Name, Number, Part, Text, Wkt, quantity, setting
from linkcore.scenario.contradictions import check_agreement, contradiction
from linkcore.scenario.countries import country_code
from linkcore.terms import meaning

Polarisation = Literal["H", "V", "LHCP", "RHCP"]
# A zone's guaranteed levels, each with its highest.
HIGHEST_LEVELS = {"eirp_dbw": "eirp_max_dbw", "gt_dbk": "gt_max_dbk"}
EVERYWHERE = "everywhere"


def _covered(name: str) -> str:
    return name if name == EVERYWHERE else country_code(name)


class Satellite(Part):
    """A geostationary satellite and its orbital slot."""

    name: Name = setting(N_("Satellite name"))
    lon_deg: Number = quantity(
        N_("Orbital slot"),
        -180,
        180,
        N_(
            "The longitude at which the satellite stays above the equator. East is positive. If you move it, "
            "its beams still cover the same ground."
        ),
    )


class Beam(Part):
    """A satellite antenna's coverage: the zones or spots that a group of transponders shares."""

    sfd_base_dbw_m2: Number | None = quantity(
        N_("Saturation flux base"),
        -130,
        -60,
        N_(
            "The saturation flux at a G/T of 0 dB/K and a gain step of 0 dB. For each place, the satellite's G/T is "
            "subtracted from it and the gain step is added. For example, with a base of −90 dBW/m², a G/T of 4 dB/K "
            "and a gain step of 10 dB, the flux is −84 dBW/m²."
        ),
        None,
    )
    sfd_dbw_m2: Number | None = quantity(
        N_("Saturation flux (SFD)"),
        -130,
        -40,
        N_("Give it as the datasheet quotes it, together with the G/T and the gain step at which it is quoted."),
        None,
    )
    sfd_at_gt_dbk: Number | None = quantity(
        N_("Flux quoted at a G/T of"),
        -40,
        40,
        N_(
            "The G/T at which the datasheet quotes the saturation flux. Where the G/T is 1 dB lower, the "
            "transponder needs 1 dB more flux."
        ),
        None,
    )
    sfd_at_gain_step_db: Number | None = quantity(
        N_("Quoted at a gain step of"),
        0,
        20,
        N_(
            "The gain step at which the datasheet quotes the saturation flux. With a gain step 1 dB higher, the "
            "transponder needs 1 dB more flux."
        ),
        None,
    )

    @property
    def base_dbw_m2(self) -> float | None:
        """The saturation flux at 0 dB/K and no gain step, however it was given. None for a beam that only sends."""
        if self.sfd_dbw_m2 is None:
            return self.sfd_base_dbw_m2
        return self.sfd_dbw_m2 + (self.sfd_at_gt_dbk or 0.0) - (self.sfd_at_gain_step_db or 0.0)

    @model_validator(mode="after")
    def _one_saturation_flux(self) -> Self:
        if 0 < (self.sfd_dbw_m2, self.sfd_at_gt_dbk, self.sfd_at_gain_step_db).count(None) < 3:
            message = _(
                "A quoted saturation flux needs three keys: sfd_dbw_m2 for the flux, and sfd_at_gt_dbk and "
                "sfd_at_gain_step_db for the G/T and the gain step at which it is quoted."
            )
            raise ValueError(message)
        if self.sfd_dbw_m2 is not None and self.sfd_base_dbw_m2 is not None:
            check_agreement(self, "sfd_dbw_m2", self.base_dbw_m2 or 0.0, "sfd_base_dbw_m2", 0.1)
        return self


class Zone(Part):
    """A contour of a beam. Budgets use the levels that are guaranteed inside it."""

    beam: Id = setting(N_("Beam"), refers_to="beams")
    area: Text = setting(N_("Area served"), default="")
    eirp_dbw: Number | None = quantity(
        N_("Satellite EIRP"),
        0,
        80,
        N_("The level that is guaranteed everywhere inside the zone, with the transponder at full power."),
        None,
    )
    eirp_max_dbw: Number | None = quantity(
        N_("Highest EIRP"),
        0,
        80,
        N_(
            "The strongest level anywhere in the zone. It is used to check the limit on power at the ground, "
            "but not in link budgets."
        ),
        None,
    )
    gt_dbk: Number | None = quantity(
        N_("Satellite G/T"), -40, 40, N_("The level that is guaranteed everywhere inside the zone."), None
    )
    gt_max_dbk: Number | None = quantity(
        N_("Highest G/T"), -40, 40, N_("The best level anywhere in the zone. Link budgets do not use it."), None
    )
    outline_wkt: Wkt | None = setting(N_("Outline"), default=None)
    covers: Annotated[Text, AfterValidator(_covered)] | None = setting(
        N_("Covers"),
        N_(
            "Instead of giving an outline, you can make the zone one whole country, or everywhere that can see "
            "the satellite."
        ),
        None,
    )

    @model_validator(mode="after")
    def _has_one_extent(self) -> Self:
        if (self.outline_wkt is None) == (self.covers is None):
            message = _("Give a zone either outline_wkt or covers, but not both. covers is a country, or “everywhere”.")
            raise ValueError(message)
        return self

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.eirp_dbw is None and self.gt_dbk is None:
            raise ValueError(_("A zone needs an EIRP, a G/T or both."))
        for name, highest in HIGHEST_LEVELS.items():
            levels_db = getattr(self, name), getattr(self, highest)
            if None not in levels_db and levels_db[0] > levels_db[1]:
                why = _("A guaranteed level cannot be above the highest. Raise the highest first, or clear it.")
                raise contradiction(self, name, highest, why)
        return self


class Spot(Part):
    """A Gaussian beam aimed at a point on the ground. It has its own copy of each of its beam's transponders."""

    beam: Id = setting(N_("Beam"), refers_to="beams")
    lat_deg: Number = quantity(N_("Latitude of the centre"), -90, 90, N_("South is negative."))
    lon_deg: Number = quantity(N_("Longitude of the centre"), -180, 180, N_("West is negative."))
    beamwidth_deg: Number = quantity(N_("Beamwidth"), 0.05, 20, meaning("beamwidth"))
    eirp_dbw: Number | None = quantity(
        N_("Peak EIRP"), 0, 80, N_("The level at the spot's centre, with the transponder at full power."), None
    )
    gt_dbk: Number | None = quantity(N_("Peak G/T"), -40, 40, N_("The level at the spot's centre."), None)
    channel: Count = quantity(
        N_("Frequency channel"),
        1,
        100,
        N_("Two spots of one beam interfere with each other if they have the same channel and the same polarisation."),
        1,
    )
    cross_polarised: Flag = setting(
        N_("Opposite polarisation"), N_("It uses the polarisation opposite to its transponder's."), False
    )

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.eirp_dbw is None and self.gt_dbk is None:
            raise ValueError(_("A spot needs an EIRP, a G/T or both."))
        return self

    @property
    def colour(self) -> tuple[int, bool]:
        return self.channel, self.cross_polarised


class OperatingPoint(Part):
    """How hard a transponder is driven: its back-offs, and the intermodulation that results."""

    title: Text = setting(N_("Name"), default="")
    shared: Flag = setting(N_("Shared by several carriers"))
    ibo_db: Number = quantity(
        N_("Input back-off"),
        0,
        20,
        N_("How far the transponder's input is under the level that would drive it to full power."),
    )
    obo_db: Number = quantity(
        N_("Output back-off"), 0, 20, N_("How far the transponder's output is under its full power, at that input.")
    )
    cim_db: Number = quantity(N_("C/IM"), 5, 100, N_("Give the figure for the whole transponder, at this back-off."))


class Transponder(Part):
    """One channel of the satellite, which receives through one beam and sends again through another."""

    uplink_beam: Id = setting(N_("Receiving beam"), refers_to="beams")
    downlink_beam: Id = setting(N_("Sending beam"), refers_to="beams")
    uplink_mhz: Number = quantity(N_("Uplink frequency"), 3000, 31000)
    downlink_mhz: Number = quantity(N_("Downlink frequency"), 3000, 31000)
    bandwidth_mhz: Number = quantity(N_("Bandwidth"), 1, 2500)
    uplink_pol: Polarisation = setting(N_("Uplink polarisation"), meaning("polarisation"))
    downlink_pol: Polarisation = setting(N_("Downlink polarisation"), meaning("polarisation"))
    gain_step_db: Number = quantity(
        N_("Gain step"),
        0,
        20,
        meaning("gain_step"),
    )
    operating_point: Id = setting(N_("Operating point"), meaning("operating_point"), refers_to="operating_points")
