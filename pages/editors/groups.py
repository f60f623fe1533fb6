"""The form of one entry of a table, in groups where a figure can be given in several ways."""

from linkcore.i18n import N_, _
from linkcore.scenario.fields import children, is_table, value_at
from pages.shared import own_values, state, widgets
from pages.shared.fields import form

_ONE_WAY = N_(
    "Datasheets give this figure in different forms. Fill in the one that yours gives, and the others are cleared."
)
# A title, its help and its keys. An entry's other keys come first.
_GROUPS: dict[str, list[tuple[str, str, list[str]]]] = {
    "terminals": [
        (N_("Dish gain"), _ONE_WAY, ["efficiency_pct", "rx_gain_dbi", "tx_gain_dbi", "rx_at_ghz", "tx_at_ghz"]),
        (
            N_("Receiver noise"),
            _ONE_WAY,
            ["lnb_k", "noise_figure_db", "feed_loss_db", "spillover_k", "system_k", "gt_dbk"],
        ),
    ],
    "beams": [
        (N_("Saturation flux"), _ONE_WAY, ["sfd_dbw_m2", "sfd_at_gt_dbk", "sfd_at_gain_step_db", "sfd_base_dbw_m2"])
    ],
    "services": [
        (
            N_("The modem's own figures"),
            N_("If you leave these empty, the standard figures for the MODCOD are used, with the modem allowance."),
            ["threshold_esn0_db", "threshold_ebn0_db", "bits_per_symbol", "overhead_pct"],
        ),
        (
            N_("The operator's figures"),
            N_(
                "If you leave these empty, the interference is worked out from the scenario's own conditions and spots."
            ),
            ["uplink_ci_db", "downlink_ci_db", "receive_only"],
        ),
    ],
}


def entry_form(table: str, key: str) -> None:
    path, groups = f"{table}.{key}", _GROUPS.get(table, [])
    entry, across = value_at(state.workspace().scenario, path), 4 if table in ("terminals", "transponders") else 3
    elsewhere = {name for _title, _help, names in groups for name in names}
    if table == "services" and (entry.threshold_esn0_db, entry.threshold_ebn0_db) != (None, None):
        elsewhere.add("allowance_db")  # the modem's own threshold holds it
    if table == "footprints":
        elsewhere.add("grid")  # its shape comes from a file
    plain = [name for name, value in children(entry).items() if not is_table(value) and name not in elsewhere]
    own_values.notice(path, f"entry_{path}")
    form(path, [name for name in plain if not name.startswith("sheet_")], across)  # those are on the budget's page
    for title, explanation, names in groups:
        widgets.section(_(title))
        widgets.caption(_(explanation))
        form(path, names, 3 if len(names) > 4 else 4)
