"""Two tabs do everything that a user can, in any order, with repeated and stale clicks and with messages lost."""

from itertools import count

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from linkcore import load_scenario
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.workspace.lists import choosing
from linkcore.workspace.uploads import loading
from tests.workspace.browser_store import Store, Tab

ANGOSAT = load_scenario()
# Small, so that the hundreds of reloads are quick.
LAUNCHED = edited(
    ANGOSAT,
    dict.fromkeys(
        ["sites", "services", "connections", "default_service", "default_connection", "transponders", "study_rain"]
    ),
)

tabs = st.sampled_from([0, 1])
clicks = st.sampled_from([1, 1, 2])
# 0 is the plan that is open. Any other is a plan that the tab showed earlier, whose controls are still on screen.
staleness = st.sampled_from([0, 0, 1, 2])
fates = st.sampled_from(["saved", "saved", "order lost", "report lost", "no run yet"])


def work_in(plan):
    """The slot, the list and the forced site. Each action gives one of them a value that was never used before."""
    scenario = plan.scenario
    listed = scenario.uploads.get("list")
    return scenario.satellite.lon_deg, listed and listed.text, scenario.site_list and scenario.site_list.forced_in


def works_by_key(tab):
    return {key: work_in(entry.plan) for key, entry in tab.work.library.entries.items()}


class TwoTabs(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.store, self.numbers = Store(), count(1)
        self.tabs = [Tab(self.store, LAUNCHED), Tab(self.store, LAUNCHED)]
        self.shown = [[tab.work.opened] for tab in self.tabs]
        self.works, self.lists = set(), set()  # what must never be lost

    def act(self, which, stale, times, fate, action, expected=None):
        """`expected` gives the work that the plan must have after a click, from its timeline before it."""
        tab, shown = self.tabs[which], self.shown[which]
        handle = shown[max(-1 - stale, -len(shown))]
        for _click in range(times):
            before, timeline = works_by_key(tab), handle.timeline
            action(tab.work, handle)
            if expected:
                before[handle.key] = expected(timeline)
                self.works.add(before[handle.key])
            assert before.items() <= works_by_key(tab).items()
            if not handle.timeline.future and handle.timeline.past[-1:] == (timeline.present,):
                # A new step ends Redo, as in any editor. Lists are not given up even so.
                self.works -= {work_in(version.plan) for version in timeline.future}
        self.run(which, fate)

    def run(self, which, fate):
        tab = self.tabs[which]
        on_screen, was_own = work_in(tab.work.opened.plan), tab.work.opened
        if fate == "saved":
            tab.sync()
        elif fate != "no run yet":
            tab.step(order_lost=fate == "order lost", report_lost=fate == "report lost")
        assert (tab.work.opened, work_in(was_own.plan)) == (was_own, on_screen), "the screen changed by itself"
        if was_own is not self.shown[which][-1]:
            self.shown[which].append(was_own)

    def change(self, which, stale, times, fate, place, value, changes):
        def expected(timeline):
            work = list(work_in(timeline.present.plan))
            work[place] = value
            return tuple(work)

        self.act(which, stale, times, fate, lambda _work, plan: plan.edit(changes(plan.plan.scenario)), expected)

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def edit(self, **click):
        lon_deg = next(self.numbers) / 10 + 20
        self.change(**click, place=0, value=lon_deg, changes=lambda _scenario: {"satellite.lon_deg": lon_deg})

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def upload(self, **click):
        self.lists.add(text := f"name,lat,lon\nPosto {next(self.numbers)},-12,16\n")
        file = upload_of("list.csv", text.encode())
        self.change(**click, place=1, value=text, changes=lambda scenario: loading(scenario, "list", file))

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def force(self, **click):
        forced = (f"site {next(self.numbers)}",)
        self.change(**click, place=2, value=forced, changes=lambda scenario: choosing(scenario, forced_in=forced))

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def undo(self, **click):
        self.act(
            **click,
            action=lambda _work, plan: plan.undo(),
            expected=lambda timeline: work_in((timeline.present, *timeline.past)[-1].plan),
        )

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def upload_and_think_again(self, **click):
        self.upload(**click)
        self.undo(**click)

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def redo(self, **click):
        self.act(
            **click,
            action=lambda _work, plan: plan.redo(),
            expected=lambda timeline: work_in((timeline.present, *timeline.future)[-1].plan),
        )

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def reset(self, **click):
        self.act(**click, action=lambda _work, plan: plan.reset(), expected=lambda _timeline: (14.5, None, None))

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def delete(self, **click):
        def action(work, plan):
            others = work.library.names().keys() - {plan.key}
            work.delete(plan.key)
            assert plan.key not in work.library.names() and others <= work.library.names().keys()

        self.act(**click, action=action)

    @rule(which=tabs, stale=staleness, times=clicks, fate=fates)
    def duplicate(self, **click):
        def action(work, plan):
            work.library.catch_up(work.open_key)  # as leaving a plan does
            work.open_plans([plan.plan])
            assert work.opened is not plan and work_in(work.opened.plan) == work_in(plan.plan)

        self.leave(click["which"])
        self.act(**click, action=action)

    def leave(self, which):
        """Leaving a plan takes up what another tab has made of it, which is that tab's action and not this one's."""
        work = self.tabs[which].work
        work.switch(work.open_key)

    @rule(which=tabs, pick=st.integers(0, 9), fate=fates)
    def switch(self, which, pick, fate):
        self.leave(which)
        keys = list(self.tabs[which].work.library.names())
        self.act(which, 0, 1, fate, lambda work, _plan: work.switch(keys[pick % len(keys)]))

    @rule(which=tabs, pick=st.integers(0, 9), times=clicks, fate=fates)
    def bring_back(self, which, pick, times, fate):
        self.leave(which)
        if keys := list(self.tabs[which].work.library.deleted()):
            self.act(which, 0, times, fate, lambda work, _plan: work.restore(keys[pick % len(keys)]))
            assert self.tabs[which].work.library.entries[self.tabs[which].work.open_key].deleted_s == 0

    @rule(which=tabs)
    def look_again(self, which):
        self.run(which, "saved")

    @rule(which=tabs)
    def reload(self, which):
        tab = self.tabs[which]
        self.run(which, "saved")
        self.leave(which)
        on_screen = work_in(tab.sync().work.opened.plan)
        assert work_in(tab.reload().work.opened.plan) == on_screen
        self.shown[which] = [tab.work.opened]

    def teardown(self):
        """After a restart, every piece of work is a plan, a plan to bring back, or a step of Undo or Redo in one."""
        for tab in self.tabs * 2:
            tab.sync()
        library = Tab(self.store, LAUNCHED).work.library
        timelines = [library.entries[key].timeline for key in (*library.names(), *library.deleted())]
        kept = {work_in(version.plan) for line in timelines for version in (line.present, *line.past, *line.future)}
        assert self.works - {(14.5, None, None)} <= kept
        assert self.lists <= {listed for _lon_deg, listed, _forced in kept}


TestTwoTabs = TwoTabs.TestCase
TestTwoTabs.settings = settings(max_examples=60, stateful_step_count=30)
