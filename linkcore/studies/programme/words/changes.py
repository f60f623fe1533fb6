"""What is built, and what planning again has changed, in words."""

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.present import values
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.built import marks_have_changed
from linkcore.studies.programme.columns import REASONS
from linkcore.studies.programme.outcomes import kept_outcomes, left_out
from linkcore.studies.programme.words.money import money
from linkcore.studies.programme.words.outcomes import WAYS


def built_sentence(found: Adopted) -> str:
    """To follow the count of connected sites and their cost. Empty if none is built."""
    totals = found.totals
    if not found.costed["built"].any():
        return ""
    built = ngettext("{count} is built", "{count} are built", totals.built).format(count=number(totals.built))
    count = totals.sites - totals.built
    new = ngettext("{count} is new", "{count} are new", count).format(count=number(count))
    text = _("Of these, {built} (for {spent}, already spent) and {new}.")
    return text.format(built=built, new=new, spent=money(found.programme, totals.spent_usd))


def freed_sentence(found: Adopted) -> str:
    """Empty unless sites have been marked as built since the choice, and money was what kept others out."""
    if not found.totals.spent_usd or found.programme.binding_limits == ("yearly_limit_usd",):
        return ""
    text = _("The built sites' capital no longer counts against the limit, so a new plan may connect more.")
    return text if marks_have_changed(found.scenario) and "budget" in left_out(found) else ""


def changes_sentence(changed: pd.DataFrame) -> str:
    parts = []
    for change, count in changed["change"].value_counts(sort=False).items():
        text = {
            "built": ngettext("{count} newly built", "{count} newly built", count),
            "added": ngettext("{count} added", "{count} added", count),
            "dropped": ngettext("{count} dropped", "{count} dropped", count),
            "way": ngettext("{count} connected another way", "{count} connected another way", count),
            "kit": ngettext("{count} with another kit", "{count} with another kit", count),
        }[str(change)]
        parts += [text.format(count=number(count))] if count else []
    if not parts:
        return _("No site has changed from the earlier programme.")
    return _("Sites changed from the earlier programme: {changes}.").format(changes=listing(parts, len(parts)))


def _described(found: Adopted, way: str, connection: str, via: str, dish_m: float, amplifier_w: float) -> str:
    """An earlier programme may name a connection or a site that has since been deleted."""
    scenario = found.scenario
    if way == "vsat":
        title = _(scenario.connections[connection].title) if connection in scenario.connections else connection
        kit = _("{dish} dish, {power}").format(dish=values.amount(dish_m, "m"), power=values.amount(amplifier_w, "W"))
        return f"{title}: {kit}"
    far_end = scenario.sites[via].name if via in scenario.sites else via
    return ": ".join(filter(None, [_(WAYS[way]) if way in WAYS else way, far_end]))


def change_table(found: Adopted, changed: pd.DataFrame) -> pd.DataFrame:
    """A row a changed site. One that is dropped has, in place of its equipment, the reason why."""
    names = ["way", "connection", "via", "dish_m", "amplifier_w"]
    before, after = (
        pd.Series([_described(found, *row) for row in changed[own].to_numpy().tolist()], changed.index, "str")
        for own in ([f"{name}_before" for name in names], names)
    )
    reasons = kept_outcomes(found)["reason"].map({key: _(text) for key, text in REASONS.items()})
    columns = {
        "site_change": changed["change"].astype("str"),
        "site_before": before.replace("", _("Not in the programme")),
        "site_after": after.mask(after == "", reasons.reindex(changed.index).fillna(_("No longer in the list"))),
        "site_id": found.candidates.sites["site_id"].reindex(changed.index, fill_value=""),
    }
    return changed[["name", "province"]].assign(**columns)
