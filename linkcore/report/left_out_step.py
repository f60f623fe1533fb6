"""The last step on a programme: who is left out, and what would bring them in."""

from linkcore.i18n import _, ngettext, number
from linkcore.present import values
from linkcore.report.findings import Step
from linkcore.report.funnel import funnel_bars, funnel_table
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.levers import Kind, Lever, kept_hospitals_lever, kept_levers
from linkcore.studies.programme.outcomes import kept_tally, left_out, list_has_changed, wanted
from linkcore.studies.programme.words.levers import lever_gain, lever_title
from linkcore.studies.programme.words.outcomes import funnel_headline

# Each change takes a whole plan, so only those are tried that answer the commonest reason for being left out.
_ANSWERS: dict[str, tuple[Kind, ...]] = {
    "budget": ("money",),
    "no_room": ("transponders",),
    "equipment": ("rate",),
    "gateway_rain": ("gateway", "target"),
    "weather": ("target",),
    "reserve": ("rule",),
}


def _who(found: Adopted) -> str:
    left = wanted(found).query("not connected")
    hospitals = int((left["profile"] == "hospital").sum())
    if left.empty:
        return _("No site that needs a connection is left out.")
    text = ngettext(
        "The programme leaves out {sites}, including {count} hospital.",
        "The programme leaves out {sites}, including {count} hospitals.",
        hospitals,
    )
    text = text if 0 < hospitals < len(left) else _("The programme leaves out {sites}.")
    return text.format(sites=words.counted(found.noun, len(left)), count=number(hospitals))


def _gain(found: Adopted, lever: Lever) -> str:
    if found.programme.goal == "people":
        return "+" + _("{count} people").format(count=values.people(lever.after.people - lever.before.people))
    return f"{'+' if lever.more_sites >= 0 else ''}{words.counted(found.noun, lever.more_sites)}"


def _helpful_levers(found: Adopted) -> list[Lever]:
    """If nothing answers the commonest reason, the next is tried."""
    for kinds in filter(None, map(_ANSWERS.get, left_out(found).index)):
        if levers := [lever for lever in kept_levers(found.scenario, kinds) if lever.connects_more]:
            return levers
    return []


def left_out_step(found: Adopted) -> Step:
    """What becomes of every row of the list. No change is tried on a programme that must be planned again anyway."""
    counted, outdated = kept_tally(found), words.outdated_sentence(found)
    sites = words.counted(found.noun, counted.passing("site"))
    rows = funnel_headline(counted, sites, is_earlier_list=list_has_changed(found))
    chart, table = funnel_bars(counted), funnel_table(counted)
    if outdated:
        return Step(rows, chart, table, [], [outdated])
    if wanted(found)["connected"].all():
        return Step(_who(found), chart, table, [], [rows])
    levers = _helpful_levers(found)
    figures = [(_gain(found, lever), lever_title(found, lever)) for lever in levers]
    more = _("Each change is tried on its own. The Programme page tries more, under “What would help”.")
    notes = [rows, more if levers else ""]
    if hospitals := kept_hospitals_lever(found.scenario):
        count = hospitals.after.by_profile["hospital"] - hospitals.before.by_profile.get("hospital", 0)
        gain = ngettext("{count} hospital", "{count} hospitals", count).format(count=number(count))
        figures.append(
            (f"+{gain}", " ".join([_("Put hospitals first, with the same money."), lever_gain(found, hospitals)]))
        )
    best = _("To bring some in: {change}. {gain}")
    if levers:
        title = lever_title(found, levers[0])
        helps = best.format(change=title[:1].lower() + title[1:], gain=lever_gain(found, levers[0]))
    else:
        helps = words.rest_sentence(found)
    return Step(f"{_who(found)} {helps}", chart, table, figures, notes)
