"""The effect of an edit, in words."""

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.effect import DELETED, HOPS, PROGRAMME, ConnectionEffect, Effect
from linkcore.network.stations import site_labels
from linkcore.network.verdict import NOT_TAKEN
from linkcore.present import values
from linkcore.present.verdicts import booked_share

_MOST_NAMED = 3


def reason_words(reason: str) -> str:
    """Why a site is not connected, to stand within a sentence."""
    of_edits = {
        DELETED: _("deleted"),
        NOT_TAKEN: _("connection removed"),
        "removed": _("way no longer on offer"),
        "position": _("moved out of the country"),
    }
    word = of_edits.get(reason) or values.word(reason)
    return word[:1].lower() + word[1:]


def _sites_sentence(change: ConnectionEffect) -> str:
    before, after = change.before, change.after
    if before.total != after.total:
        text = _("{connection}: sites connected go from {before} of {total_before} to {after} of {total}.")
    elif before.connected != after.connected:
        text = _("{connection}: sites connected go from {before} to {after} of {total}.")
    else:
        text = _("{connection}: sites connected stay at {after}.")
    counts = {"before": before.connected, "after": after.connected, "total_before": before.total, "total": after.total}
    return text.format(connection=_(change.title), **{name: number(count) for name, count in counts.items()})


def _room_sentence(change: ConnectionEffect) -> str:
    if not change.changes_room:
        text = _("Room used stays at {after}.")
    elif change.room_after_pct > 100:
        text = _("Room used goes from {before} to {after}: the satellite would be overbooked.")
    else:
        text = _("Room used goes from {before} to {after}.")
    return text.format(before=booked_share(change.room_before_pct), after=booked_share(change.room_after_pct))


def effect_lines(effect: Effect) -> list[str]:
    """A line for each connection that changes: its sites connected, those that are lost and why, and its room."""
    names, lines = {key: row.name for key, row in effect.scenario.candidates.items()} | site_labels(effect.scenario), []
    for key, change in effect.connections.items():
        losses = [
            ngettext("{count} is lost ({why}): {names}.", "{count} are lost ({why}): {names}.", len(ids)).format(
                count=number(len(ids)),
                why=reason_words(reason),
                names=listing([names[own] for own in ids], _MOST_NAMED),
            )
            for reason, ids in change.lost.items()
        ]
        if losses and (count := change.gained_count):
            losses.append(ngettext("{count} is gained.", "{count} are gained.", count).format(count=number(count)))
        stopped = [
            ngettext(
                "{count} would not be connected ({why}).", "{count} would not be connected ({why}).", count
            ).format(count=number(count), why=reason_words(reason))
            for reason, count in change.newly_stopped.items()
        ]
        room = [] if key in (HOPS, PROGRAMME) else [_room_sentence(change)]
        lines.append(" ".join([_sites_sentence(change), *losses, *stopped, *room]))
    return lines or [_("The sites connected and the room used would stay as they are.")]
