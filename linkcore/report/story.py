"""The one story that the Briefing page, the slides and the report all tell."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache

from linkcore.errors import InputError
from linkcore.i18n import N_, _, language, speaking
from linkcore.present.verdicts import overbooked_sentence, subject_name
from linkcore.report import decisions, programme_steps, risk_steps, situation
from linkcore.report.changes import changes, network_of, programme_text
from linkcore.report.findings import Findings, Step
from linkcore.report.left_out_step import left_out_step
from linkcore.report.provenance import Provenance, provenance_of
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import Adopted, adopted

PROGRAMME_STEPS: dict[str, tuple[str, Callable[[Adopted], Step]]] = {
    "programme": (N_("The proposal"), programme_steps.proposed),
    "costs": (N_("Cost"), programme_steps.costs),
    "ways": (N_("Other ways"), programme_steps.ways),
    "programme-map": (N_("Where"), programme_steps.where),
    "provinces": (N_("Provinces"), programme_steps.provinces),
    "phases": (N_("When"), programme_steps.phases),
    "room": (N_("If traffic doubles"), risk_steps.doubled),
    "risks": (N_("Rain risk"), risk_steps.programme_rain),
    "outcomes": (N_("Who is left out"), left_out_step),
}
STEPS: dict[str, tuple[str, Callable[[Findings], Step]]] = {
    "network": (N_("Network"), situation.network),
    "covered": (N_("Who is covered"), situation.covered),
    "reliable": (N_("Reliability"), situation.reliable),
    "sites": (N_("Site by site"), situation.sites),
    "rain": (N_("Rainy months"), situation.rain),
    "risks": (N_("Rain risk"), risk_steps.plan_rain),
    "needs": (N_("What is needed"), decisions.needs),
    "satellite": (N_("Satellite use"), decisions.satellite),
    "proposal": (N_("The proposal"), decisions.proposal),
}

# These rest on margins, which an overbooked satellite cannot give to every site.
_SHOWING_HOURS = ("covered", "reliable", "sites", "rain", "risks", "needs", "proposal")
# These plan again or simulate, which takes seconds.
SLOW_STEPS = ("ways", "room", "risks", "outcomes")


class Story:
    """The briefing on one connection or service, in one language. A step is worked out when first asked for.

    If the scenario holds a programme, the story is about that alone. The steps about the network are then only figures
    that can be asked for by name.
    `findings` are those of the whole scenario, and `existing` those of the sites that are not the programme's.
    """

    def __init__(self, findings: Findings, spoken: str, date: datetime.date) -> None:
        self.findings, self.language, self.date = findings, spoken, date
        self.has_programme = bool(findings.scenario.candidates)
        self._steps: dict[str, Step] = {}

    @cached_property
    def programme(self) -> Adopted | None:
        """Raises `InputError` if it cannot be costed or phased, since a briefing without it would mislead."""
        if not self.has_programme:
            return None
        with speaking(self.language):
            try:
                found = adopted(self.findings.scenario)
                found.sites  # noqa: B018 (works out the costs and the years)
            except InputError as error:
                text = _("The briefing cannot be made until you correct the programme on the Programme page. {cause}")
                raise InputError(text.format(cause=error)) from None
        return found

    @cached_property
    def existing(self) -> Findings:
        if not self.programme:
            return self.findings
        network, baseline = self.programme.network, self.findings.baseline
        if baseline:  # what differs in the programme is told in its own first step
            own = {"programme": network.programme, "traffic.price_usd_mhz": network.traffic.price_usd_mhz}
            baseline = edited(network_of(baseline), own)
            baseline = baseline if len(changes(baseline, network)) else None
        return Findings(network, self.findings.subject.id, baseline)

    @cached_property
    def title(self) -> str:
        territory, found = self.findings.scenario.territory.name, self.programme
        with speaking(self.language):
            if not found:
                return _("Satellite network for {territory}").format(territory=territory)
            sites = words.counted(found.noun, found.totals.sites) if found.totals.sites and found.abroad.empty else ""
            text = _("Connecting {sites} in {territory}") if sites else _("A programme for {territory}")
            return text.format(sites=sites, territory=territory)

    @cached_property
    def subtitle(self) -> str:
        scenario, found = self.findings.scenario, self.programme
        with speaking(self.language):
            if not found:
                about = _("Briefing on {service}, through {satellite}")
                return about.format(service=subject_name(self.findings.subject), satellite=scenario.satellite.name)
            if not found.totals.sites:
                return words.proposal_sentence(found)
            cost = words.money(found.programme, found.totals.cost_usd)
            about = _("A programme for {period}, costing {cost} {prices}")
            about = about if words.period(found) else _("A programme that is built, costing {cost} to run, {prices}")
            return about.format(period=words.period(found), cost=cost, prices=words.price_basis(found.programme))

    @cached_property
    def topics(self) -> dict[str, str]:
        """Each step's key and title, in order."""
        with speaking(self.language):
            if not (found := self.programme):
                return self.network_topics
            needs_sites, uses_satellite = bool(found.totals.sites), bool(found.totals.sites and len(found.uses))
            applies = dict.fromkeys(["costs", "ways", "provinces"], needs_sites)
            applies |= {"phases": bool(words.period(found)), "room": uses_satellite, "risks": uses_satellite}
            return {key: _(title) for key, (title, _make) in PROGRAMME_STEPS.items() if applies.get(key, True)}

    @cached_property
    def network_topics(self) -> dict[str, str]:
        """The steps about the network. With a programme they leave its sites out, so two of them would mislead."""
        unsaid = ["satellite", "risks"] * self.has_programme + ["proposal"] * (not self.existing.baseline)
        with speaking(self.language):
            return {key: _(title) for key, (title, _make) in STEPS.items() if key not in unsaid}

    def about_existing(self, headline: str) -> str:
        """So that no count of the existing sites is taken for one of the programme's."""
        return _("Existing network only. {finding}").format(finding=headline) if self.has_programme else headline

    def _programme_step(self, key: str, found: Adopted) -> Step:
        step, baseline = PROGRAMME_STEPS[key][1](found), self.findings.baseline
        if key == "programme" and baseline and baseline.candidates and baseline != found.scenario:
            before = _("In the baseline: {proposal}").format(proposal=programme_text(baseline))
            return replace(step, notes=[*step.notes, before])
        return step

    def _network_step(self, key: str) -> Step:
        step = STEPS[key][1](self.existing)
        overbooked = overbooked_sentence(self.findings.plan, self.findings.subject.id)
        notes = [overbooked, *step.notes] if key in _SHOWING_HOURS else step.notes
        counts_sites = key not in ("covered", "reliable")
        return replace(
            step, headline=self.about_existing(step.headline) if counts_sites else step.headline, notes=notes
        )

    def step(self, key: str) -> Step:
        if key not in self._steps:
            with speaking(self.language):
                found = self.programme if key in PROGRAMME_STEPS else None
                self._steps[key] = self._programme_step(key, found) if found else self._network_step(key)
        return self._steps[key]

    def summary(self, *, quick: bool = False) -> list[tuple[str, str]]:
        """Each topic and its headline. A `quick` one has no slow step, and only counts who a programme leaves out."""
        keys = [key for key in self.topics if not (quick and key in SLOW_STEPS)]
        rows = [(self.topics[key], self.step(key).headline) for key in keys]
        with speaking(self.language):
            if quick and self.programme and (rest := words.rest_sentence(self.programme)) not in rows[0][1]:
                rows.insert(1, (_("The rest"), rest))
        return rows

    @property
    def steps(self) -> dict[str, Step]:
        return {key: self.step(key) for key in self.topics}

    @cached_property
    def provenance(self) -> Provenance:
        with speaking(self.language):
            return provenance_of(self.findings, self.date)


@lru_cache(maxsize=4)
def _story(scenario: Scenario, subject_id: str, baseline: Scenario | None, spoken: str, date: datetime.date) -> Story:
    return Story(Findings(scenario, subject_id, baseline), spoken, date)


def story_of(scenario: Scenario, subject_id: str, baseline: Scenario | None = None) -> Story:
    """Today's story, in the present language. Callers share it, and must not modify it."""
    return _story(scenario, subject_id, baseline, language(), datetime.date.today())
