"""What every export carries, so that its numbers can be traced and judged."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from linkcore import __version__
from linkcore.i18n import N_, _, day, language
from linkcore.present import values
from linkcore.present.credits import credit_lines
from linkcore.present.inputs import path_label, value_text
from linkcore.present.verdicts import overbooked_sentence
from linkcore.report.changes import network_of
from linkcore.report.findings import Findings
from linkcore.report.programme_tables import price_notice
from linkcore.scenario.fields import leaves, value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import ORIGIN_LABELS, UNSOURCED, origin
from linkcore.scenario.writing import fingerprint
from linkcore.studies.programme.words import GOALS, NOUNS

EDITIONS = (
    "P.618-13", "P.676-12", "P.840-8", "P.837-7", "P.838-3", "P.839-4", "P.836-6", "P.453-14", "P.1510-1",
    "P.1511-2", "P.1623-1", "P.841",
)  # fmt: skip
HOP_EDITION = "P.530-17"

_SECTIONS = {
    "satellite": N_("Satellite"),
    "conditions": N_("Conditions"),
    "territory": N_("Territory"),
    "limits": N_("Limits"),
    "traffic": N_("Traffic"),
    "outages": N_("Outages"),
    "backhaul": N_("Backhaul"),
    "catalogue": N_("Catalogue"),
    "programme": N_("Programme"),
}
# The site table holds these.
_SITE_COLUMNS = ("role", "lat_deg", "lon_deg", "province", "population", "connections", "status")
_PROGRAMME = (
    "goal", "budget_usd", "capital_limit_usd", "yearly_limit_usd", "min_share_pct", "yearly_installations",
    "yearly_capital_usd", "years", "discount_pct", "capacity_cost",
)  # fmt: skip
_DEMAND = ("down_mbps", "up_mbps", "contention")


@dataclass(frozen=True)
class Provenance:
    """Where an export's numbers come from.

    `stamp` fits a footer. `facts` maps a key for programs to a label and a text. `notices` must be seen.
    """

    stamp: str
    notices: list[str]
    facts: dict[str, tuple[str, str]]
    assumptions: pd.DataFrame

    @property
    def assumption_lines(self) -> list[str]:
        return [f"{row.input} = {row.value} ({row.origin})" for row in self.assumptions.itertuples()]

    @property
    def record(self) -> dict[str, str]:
        """All of it, for a file's metadata."""
        texts = {key: text for key, (_label, text) in self.facts.items()}
        return texts | {"notice": " ".join(self.notices), "assumptions": "; ".join(self.assumption_lines)}


def section_of(path: str) -> str:
    """A heading for an input that belongs to no named entry, such as `Traffic › VSAT`."""
    first, *inner, _name = path.split(".")
    return " › ".join([_(_SECTIONS.get(first, first)), *map(values.word, inner)])


def _value_text(scenario: Scenario, path: str, value: object) -> str:
    titles: Mapping[Any, str] = {"programme.goal": GOALS, "programme.called": NOUNS}.get(path, {})
    return _(titles[value]) if titles else value_text(scenario, path, value)


def input_table(scenario: Scenario, paths: Iterable[str]) -> pd.DataFrame:
    rows = [
        (path_label(scenario, path), _value_text(scenario, path, value), _(ORIGIN_LABELS[origin(scenario, path)]), path)
        for path in paths
        if (value := value_at(scenario, path)) is not None
    ]
    return pd.DataFrame(rows, columns=["input", "value", "origin", "input_key"])


def input_paths(scenario: Scenario, *, sourced: bool = True) -> list[str]:
    """Every input but names, the sites' positions and the hops' terrain; or only those that have no source.

    A programme's candidates and prices have tables of their own, and its settings count only where there is one.
    """

    def is_listed(steps: list[str]) -> bool:
        in_site_table = steps[0] == "sites" and len(steps) == 3 and steps[2] in _SITE_COLUMNS
        return not (steps[-1] in UNSOURCED or in_site_table or (steps[0] == "hops" and len(steps) == 3))

    left_out = "programme.prices." if scenario.candidates else "programme."
    paths = [path for path, _value in leaves(network_of(scenario)) if not path.startswith(left_out)]
    # A footprint's contours, its boresights and its grid are one input each.
    whole = (".".join(path.split(".")[:3]) if path.startswith("footprints.") else path for path in paths)
    paths = [path for path in dict.fromkeys(whole) if is_listed(path.split("."))]
    return paths if sourced else [path for path in paths if origin(scenario, path) in ("assumed", "user")]


def _main_assumptions(found: Findings) -> pd.DataFrame:
    """For a connection, what a reader who is no engineer can judge. A single service adds its modem."""
    scenario, subject = found.scenario, found.subject
    own, terminal = f"services.{subject.service_ids[0]}", f"terminals.{subject.terminal}"
    target = input_table(scenario, [f"services.{subject.strictest_id}.target_pct"])
    if subject.is_connection:
        target["input"] = path_label(scenario, f"connections.{subject.id}.target_pct")
    if scenario.outages.second_hub:
        gateway = input_table(scenario, ["outages.second_hub", "outages.second_hub_km"])
        target = pd.concat([target, gateway], ignore_index=True)
    if scenario.candidates:  # its sites have their own dishes and rates
        paths = [*(f"programme.{name}" for name in _PROGRAMME), "satellite.lon_deg", "conditions.rain_source"]
        return pd.concat([target, input_table(scenario, paths)], ignore_index=True)
    if subject.is_connection:
        data = subject.services[0].topology == "star" and subject.services[0].serves
        role = "vsat" if data and "vsat" in data else "minihub"
        details = [f"{terminal}.power_w", *(f"traffic.{role}.{name}" for name in _DEMAND if data)]
    else:
        service = subject.services[0]
        quoted = [name for name in ("threshold_esn0_db", "threshold_ebn0_db") if getattr(service, name) is not None]
        modem = (f"{own}.{name}" for name in ("modcod", "symbol_rate_mbd", *(quoted or ["allowance_db"])))
        dish = (f"{terminal}.{name}" for name in ("efficiency_pct", "rx_gain_dbi", "tx_gain_dbi"))
        details = [*dish, *[f"terminals.{service.sender}.power_w"] * (not service.receive_only), *modem]
    paths = [f"{terminal}.dish_m", *details, "satellite.lon_deg", "conditions.rain_source", "conditions.edge_km"]
    return pd.concat([target, input_table(scenario, paths)], ignore_index=True)


def provenance_of(found: Findings, date: datetime.date) -> Provenance:
    scenario, mark, program = found.scenario, fingerprint(found.scenario), f"linkcore {__version__}"
    credits = " ".join(map(_, credit_lines(scenario)))
    facts = {
        "scenario": (_("Scenario"), scenario.name),
        "fingerprint": (_("Fingerprint"), mark),
        "service": (_("Connection") if found.subject.is_connection else _("Service"), _(found.subject.title)),
        "date": (_("Date"), day(date)),
        "version": (_("Version"), program),
        "itu_editions": (_("ITU-R editions"), ", ".join([*EDITIONS, HOP_EDITION] if scenario.hops else EDITIONS)),
        "credits": (_("Data credits"), credits),
    }
    if found.baseline:
        facts["baseline"] = _("Baseline"), f"{found.baseline.name} · {fingerprint(found.baseline)}"
    translated = "" if language() == "en" else _("This text was translated from English by a language model.")
    return Provenance(
        stamp=" · ".join([scenario.name, mark, day(date), program]),
        notices=[
            notice
            for notice in (
                overbooked_sentence(found.plan, None if found.subject.connection_ids else found.subject.id),
                price_notice(scenario.programme.prices_confirmed) if scenario.candidates else "",
                _(scenario.notice),
                translated,
            )
            if notice
        ],
        facts=facts,
        assumptions=_main_assumptions(found),
    )
