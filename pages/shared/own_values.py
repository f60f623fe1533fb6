"""Under a control: which sites it passes over, and the offer to include them."""

from functools import partial

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.stations import site_labels
from linkcore.scenario.own_values import OwnValues, own_values
from pages.shared import previews, state, widgets
from pages.shared.number_box import refusal


def _offer(kept: OwnValues, control: str, is_demand: bool) -> None:
    scenario, count = state.workspace().scenario, len(kept.programme_ids)
    names = site_labels(scenario)
    text = _("This control does not change {names}.")
    widgets.caption(text.format(names=listing([names[key] for key in kept.site_ids], 6)))
    if count:
        text = (
            ngettext(
                "{count} is in the programme, which planned and priced it for its own demand.",
                "{count} are in the programme, which planned and priced each for its own demand.",
                count,
            )
            if is_demand
            else ngettext(
                "{count} is in the programme, which chose and priced its dish and amplifier.",
                "{count} are in the programme, which chose and priced a dish and an amplifier for each.",
                count,
            )
        )
        cost = _("Including such a site can change what the programme costs.")
        widgets.notes([f"{text.format(count=number(count))} {cost}"])
    if 0 < count < len(kept.site_ids):
        label = _("Include only those outside the programme")
        previews.button(label, control, kept.including(programme=False), key=f"{control}_existing", width="stretch")
    label = ngettext("Include this site", "Include all these sites", len(kept.site_ids))
    previews.button(label, control, kept.including(), key=control, width="stretch")
    refusal(control)


def notice(path: str, key: str) -> None:
    """Nothing, if the value at `path` reaches every site. `key` is that of its control."""
    if (kept := own_values(state.workspace().scenario, path)) is None:
        return
    count = len(kept.site_ids)
    if path.startswith("terminals.") and path.count(".") == 1:
        text = ngettext("{count} site has another terminal type", "{count} sites have another terminal type", count)
    else:
        text = ngettext("{count} site keeps its own value", "{count} sites keep their own value", count)
    offer = partial(_offer, kept, f"include_{key}", path.startswith("traffic."))
    label = text.format(count=number(count))
    previews.folded(label, f"own_values_{key}", offer, icon=":material/info:", type="tertiary")
