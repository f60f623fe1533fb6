"""What is assumed for a new network in each band. These are usual values, and no product's or operator's."""

from dataclasses import dataclass

from linkcore.scenario.space import Polarisation


@dataclass(frozen=True)
class Kit:
    """A VSAT, and the widest return carrier that it sends."""

    dish_m: float
    power_w: float
    return_mbd: float = 1.0


@dataclass(frozen=True)
class Band:
    """Kits, hub dishes and targets are tried in their order, until a network works."""

    name: str
    uplink_mhz: float
    downlink_mhz: float
    polarisations: tuple[Polarisation, Polarisation]
    lnb_k: float
    pointing_error_deg: float
    hub_upc_db: float
    hub_dishes_m: tuple[float, ...]
    kits: tuple[Kit, ...]
    targets_pct: tuple[float, ...]


BANDS = {
    "c": Band(
        name="C",
        uplink_mhz=6175.0,
        downlink_mhz=3950.0,
        polarisations=("LHCP", "RHCP"),
        lnb_k=35.0,
        pointing_error_deg=0.2,
        hub_upc_db=2.0,
        hub_dishes_m=(7.3, 9.0, 13.0),
        kits=(Kit(1.8, 8.0), Kit(2.4, 8.0), Kit(2.4, 16.0), Kit(2.4, 16.0, 0.5), Kit(3.7, 25.0, 0.25)),
        targets_pct=(99.7, 99.5),
    ),
    "ku": Band(
        name="Ku",
        uplink_mhz=14250.0,
        downlink_mhz=11450.0,
        polarisations=("H", "V"),
        lnb_k=70.0,
        pointing_error_deg=0.2,
        hub_upc_db=6.0,
        hub_dishes_m=(6.0, 7.3, 9.0),
        kits=(Kit(1.2, 4.0), Kit(1.2, 8.0), Kit(1.8, 8.0), Kit(2.4, 16.0), Kit(2.4, 16.0, 0.25)),
        targets_pct=(99.7, 99.5, 99.0),
    ),
    "ka": Band(
        name="Ka",
        uplink_mhz=29750.0,
        downlink_mhz=19950.0,
        polarisations=("RHCP", "LHCP"),
        lnb_k=120.0,
        pointing_error_deg=0.1,
        hub_upc_db=15.0,
        hub_dishes_m=(6.0, 7.3, 9.0),
        kits=(Kit(0.75, 3.0), Kit(1.0, 4.0), Kit(1.2, 6.0), Kit(1.8, 8.0), Kit(1.8, 8.0, 0.25)),
        targets_pct=(99.5, 99.0, 98.0, 95.0),
    ),
}
