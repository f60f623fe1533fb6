"""The budget sheet as it is read."""

import pandas as pd

from linkcore.i18n import N_, _, number
from linkcore.network.connections import Assessment
from linkcore.studies.links.sheet import CASE_LABELS, SECTION_LABELS

_XPD_HELP = N_("Carrier to what rain leaks in from the other polarisation. The model is stated up to 60° of elevation.")

LINE_HELP = {
    "power_control_db": N_("Extra power that the amplifier adds to offset rain on the uplink."),
    "eirp_dbw": N_("Radiated power: the amplifier's output, less its losses, plus the antenna's gain."),
    "scintillation_db": N_("Rapid flicker of the signal in turbulent air."),
    "atmosphere_db": N_("Gas + √((rain + cloud)² + scintillation²)."),
    "sat_gt_dbk": N_("Antenna gain over noise temperature: how well a receiver hears."),
    "gt_dbk": N_("Antenna gain over noise temperature: how well a receiver hears."),
    "cn0_dbhz": N_("Carrier to the noise in one hertz."),
    "cn_db": N_("Carrier to the noise in the symbol rate, which is Es/N₀."),
    "sfd_dbw_m2": N_("The flux that would drive the transponder to its full output."),
    "ibo_db": N_("How far under saturation this carrier drives the transponder."),
    "obo_db": N_("How far under saturation this carrier leaves the transponder."),
    "cim_db": N_("Carrier to the intermodulation noise of the transponder."),
    "adjacent_uplink_db": N_("Carrier to what other satellites' stations spill toward ours. A dash means none."),
    "adjacent_downlink_db": N_("Carrier to what the dish picks up from other satellites. A dash means none."),
    "co_channel_uplink_db": N_("Carrier to the stations in other spots of the same frequency and polarisation."),
    "co_channel_downlink_db": N_("Carrier to the other spots of the same frequency and polarisation."),
    "xpd_uplink_db": _XPD_HELP,
    "xpd_downlink_db": _XPD_HELP,
    "ci_db": N_("Carrier to all interference."),
    "cni_db": N_("Carrier to all noise and interference, on both legs."),
    "required_esn0_db": N_("The least C/(N+I) at which the modem works, with its allowance."),
}


def sheet_as_text(sheet: pd.DataFrame) -> pd.DataFrame:
    """Each section is named on its first line."""
    starts = sheet["section"] != sheet["section"].shift()
    decimals = [1 if unit == "K" else 2 for unit in sheet["unit"]]
    return pd.DataFrame(
        {
            _("Part"): [
                _(SECTION_LABELS[key]) if first else "" for key, first in zip(sheet["section"], starts, strict=True)
            ],
            _("Line"): [_(label) for label in sheet["label"]],
            _("Unit"): sheet["unit"],
            **{_(label): list(map(number, sheet[case], decimals)) for case, label in CASE_LABELS.items()},
            _("Input"): [_("assumed") if assumed else "" for assumed in sheet["assumed"]],
        }
    )


def direction_names(found: Assessment) -> list[str]:
    """For one terminal: what to call each of its links."""
    partner = found.partner.item()
    if not partner:
        return [_(link.service.title) for link in found.links]
    return [(_("From {name}") if link.forward else _("To {name}")).format(name=partner) for link in found.links]
