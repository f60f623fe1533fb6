"""Columns of comparisons and sweeps."""

from linkcore.i18n import N_, number
from linkcore.present.entry import Column, availability, coded, margin

OUTCOMES = {
    "gains": N_("Gained"),
    "loses": N_("Lost"),
    "meets": N_("Still connected"),
    "misses": N_("Still left out"),
    "added": N_("New in the plan"),
    "removed": N_("No longer in the plan"),
}


COLUMNS = {
    "baseline_margin_db": margin(N_("Margin before")),
    "margin_change_db": Column(N_("Change in margin"), 2, shown=lambda change: number(change, 2, signed=True)),
    "baseline_availability_pct": availability(N_("Availability before")),
    "outage_change_hours": Column(
        N_("Change in time under promised rate"), 1, shown=lambda change: number(change, 1, signed=True)
    ),
    "outcome": coded(N_("Change"), words=OUTCOMES),
    "baseline_verdict": coded(N_("Verdict before")),
    "plan_name": Column(N_("Plan")),
    "people_at_sites": Column(N_("People at the connected sites"), 0),
    "sites_with_people": Column(N_("Connected sites with a population"), 0),
    "worst_availability_pct": availability(N_("Availability, worst site")),
    "median_availability_pct": availability(N_("Availability, median site")),
    "worst_working_pct": availability(N_("Not cut off, worst site")),
    "programme_sites": Column(N_("Programme: sites connected"), 0),
    "programme_people": Column(N_("Programme: people"), 0),
    "programme_capital_usd": Column(N_("Programme: capital (US$)"), 0),
    "programme_yearly_usd": Column(N_("Programme: yearly cost (US$)"), 0),
    "programme_cost_usd": Column(N_("Programme: whole cost (US$)"), 0),
    "prices_illustrative": coded(N_("Prices are illustrative")),
    "input": Column(N_("Input")),
    "before": Column(N_("Before")),
    "after": Column(N_("Now")),
    "value": Column(N_("Value")),
    "origin": Column(N_("Origin")),
    "lower": Column(N_("Lowered to")),
    "higher": Column(N_("Raised to")),
    "lower_change_db": Column(N_("Margin if lowered"), 2, shown=lambda change: number(change, 2, signed=True)),
    "higher_change_db": Column(N_("Margin if raised"), 2, shown=lambda change: number(change, 2, signed=True)),
}
