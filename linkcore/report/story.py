"""The one story that the Briefing page, the slides and the report all tell."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache

from linkcore.i18n import N_, _, language, speaking
from linkcore.present.verdicts import overbooked_sentence, subject_name
from linkcore.report import decisions, situation
from linkcore.report.findings import Findings, Step
from linkcore.report.provenance import Provenance, provenance_of
from linkcore.scenario.model import Scenario

STEPS: dict[str, tuple[str, Callable[[Findings], Step]]] = {
    "network": (N_("Network"), situation.network),
    "covered": (N_("Who is covered"), situation.covered),
    "reliable": (N_("Reliability"), situation.reliable),
    "sites": (N_("Site by site"), situation.sites),
    "rain": (N_("Rainy months"), situation.rain),
    "needs": (N_("What is needed"), decisions.needs),
    "satellite": (N_("Satellite use"), decisions.satellite),
    "proposal": (N_("The proposal"), decisions.proposal),
}

# These rest on margins, which an overbooked satellite cannot give to every site.
_SHOWING_HOURS = ("covered", "reliable", "sites", "rain", "needs", "proposal")


class Story:
    """The briefing on one connection or service, in one language. A step is worked out when first asked for."""

    def __init__(self, findings: Findings, spoken: str, date: datetime.date) -> None:
        self.findings, self.language, self.date = findings, spoken, date
        self.topics = {key: _(topic) for key, (topic, _make) in STEPS.items() if key != "proposal" or findings.baseline}
        self.title = _("Satellite network for {territory}").format(territory=findings.scenario.territory.name)
        about = _("Briefing on {service}, through {satellite}")
        self.subtitle = about.format(service=subject_name(findings.subject), satellite=findings.scenario.satellite.name)
        self._steps: dict[str, Step] = {}

    def step(self, key: str) -> Step:
        if key not in self._steps:
            with speaking(self.language):
                step = STEPS[key][1](self.findings)
                overbooked = overbooked_sentence(self.findings.plan, self.findings.subject.id)
                notes = [overbooked, *step.notes] if key in _SHOWING_HOURS else step.notes
                self._steps[key] = replace(step, notes=notes)
        return self._steps[key]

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
