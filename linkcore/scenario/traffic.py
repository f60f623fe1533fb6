"""The traffic that a scenario must carry."""

from typing import Literal

from linkcore.i18n import N_
from linkcore.scenario.base import Count, Flag, Number, Part, Table, quantity, setting, table
from linkcore.terms import meaning

Access = Literal["FDMA", "TDMA", "MF-TDMA"]

# Label, range and help, which a role's demand and a site's own have in common.
_DOWN = N_("Peak rate down"), 0, 100_000, N_("The most that the site receives.")
_UP = N_("Peak rate up"), 0, 100_000, N_("The most that the site sends.")
_CONTENTION = (
    N_("Contention"),
    1,
    1000,
    meaning("contention"),
)
_CIRCUITS = (
    N_("Mesh circuits"),
    0,
    1000,
    N_(
        "The site's outgoing calls in the busy hour, as the average number of circuits in use. Sites share a pool of "
        "circuits, so it can be a fraction: 0.25 is one circuit for 15 minutes."
    ),
)


class Demand(Part):
    """One site's own demand. What is left empty comes from its role."""

    down_mbps: Number | None = quantity(*_DOWN, None)
    up_mbps: Number | None = quantity(*_UP, None)
    contention: Number | None = quantity(*_CONTENTION, None)
    circuits: Number | None = quantity(*_CIRCUITS, None)


class RoleDemand(Part):
    """The demand of every site of one role."""

    down_mbps: Number = quantity(*_DOWN)
    up_mbps: Number = quantity(*_UP)
    contention: Number = quantity(*_CONTENTION, 1.0)
    circuits: Number = quantity(*_CIRCUITS, 0.0)


class Placement(Part):
    """Where a service's carriers, side by side, lie in their transponder."""

    start_mhz: Number | None = quantity(
        N_("Start"),
        0,
        2500,
        N_(
            "How far above the transponder's lower edge the carriers start. If you leave it empty, they take "
            "the first gap that is wide enough."
        ),
        None,
    )


class Traffic(Part):
    """Demand and prices for the whole network."""

    vsat: RoleDemand = RoleDemand(down_mbps=10.0, up_mbps=1.0, contention=10.0, circuits=0.25)
    minihub: RoleDemand = RoleDemand(down_mbps=25.0, up_mbps=10.0, contention=1.0, circuits=1.0)
    access: Access = setting(
        N_("VSAT access"),
        N_(
            "How the VSATs share the transponder when they send. In FDMA, each site has its own carrier. In "
            "TDMA, all take turns on one wide carrier. In MF-TDMA, they take turns on several narrow ones."
        ),
        "MF-TDMA",
    )
    tdma_fill_pct: Number = quantity(
        N_("TDMA fill"),
        10,
        100,
        N_("The share of a return carrier's time slots that can be filled with traffic."),
        85.0,
    )
    plan_on_mean: Flag = setting(
        N_("Plan on mean ACM rates"),
        N_(
            "When this is on, capacity is planned with each site's average rate over the year. When it is off, "
            "it is planned with the lower rate that the site keeps in rain."
        ),
        False,
    )
    via_minihub_pct: Number = quantity(
        N_("VSAT traffic sent through minihubs"),
        0,
        100,
        N_(
            "The share of the VSATs' traffic that goes by cable or microwave to their region's minihub, and "
            "from there by satellite to the hub."
        ),
        0.0,
    )
    price_usd_mhz: Number | None = quantity(
        N_("Yearly price"),
        0,
        10_000_000,
        N_("What it costs to lease one MHz for a year. If your quotation is monthly, multiply it by 12."),
        None,
    )
    hd_programmes: Count = quantity(N_("HD programmes"), 0, 500, N_("High-definition programmes to broadcast."), 2)
    sd_programmes: Count = quantity(N_("SD programmes"), 0, 2000, N_("Standard-definition programmes to broadcast."), 3)
    hd_mbps: Number = quantity(N_("HD rate"), 0.5, 100, N_("The bit rate of one television programme."), 10.2)
    sd_mbps: Number = quantity(N_("SD rate"), 0.1, 100, N_("The bit rate of one television programme."), 2.6)
    # By service id. An entry whose service has gone is ignored.
    placements: Table[Placement] = table(N_("Carrier positions"))
