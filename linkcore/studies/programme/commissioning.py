"""The Es/N0 that was measured at the built sites, against the tender's figures."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.listed import MEASURED, told_of, unread_names
from linkcore.studies.programme.lots import lot_names
from linkcore.studies.programme.tender import DIRECTIONS, vsat_figures

# All three are assumed. A modem's own estimate of Es/N0 is good to some tenths of a decibel.
FEWEST_SITES, FEWEST_IN_A_LOT, AGREEMENT_DB = 5, 3, 0.5

# `shared` is the model or the hub. `one_lot` is that, or the one installer whose sites are all that was measured.
Fault = Literal["too_few", "shared", "one_lot", "lots", "installers", "none"]


@dataclass(frozen=True)
class Finding:
    """For one direction. `median_db` is of measured less expected, and `low_lots` are those whose own median is low."""

    direction: str
    measured: int
    short: int
    median_db: float
    low_lots: list[str]
    fault: Fault


@dataclass(frozen=True)
class Commissioning:
    """`sites` has a row for each built VSAT with a measurement, the furthest under its least Es/N0 first.

    `uncompared` names the other sites that have one: they are no built VSAT of the programme. `unread` names those
    whose cell could not be used.
    """

    sites: pd.DataFrame
    findings: list[Finding]
    uncompared: list[str]
    unread: list[str]

    @property
    def is_empty(self) -> bool:
        return not (len(self.sites) or self.uncompared or self.unread)


def _finding(sites: pd.DataFrame, direction: str) -> Finding:
    differences_db = sites[f"difference_{direction}_db"].dropna()
    median_db, short = float(differences_db.median()), int((sites[f"shortfall_{direction}_db"] > 0).sum())
    lots = differences_db.groupby(sites["lot"]).agg(["median", "size"])
    judged = lots[lots["size"] >= FEWEST_IN_A_LOT]
    low_lots = judged[judged["median"] < -AGREEMENT_DB].sort_values("median").index.tolist()
    fault: Fault
    if len(differences_db) < FEWEST_SITES:
        fault = "too_few"
    elif median_db < -AGREEMENT_DB and len(lots) == 1:
        fault = "one_lot"
    # One large lot can pull the median down by itself, so each lot has one vote.
    elif median_db < -AGREEMENT_DB and lots["median"].lt(-AGREEMENT_DB).mean() > 0.5:
        fault = "shared"
    else:
        fault = "lots" if low_lots else "installers" if short else "none"
    return Finding(direction, len(differences_db), short, median_db, low_lots, fault)


def commissioning(programme: Adopted) -> Commissioning:
    measured = told_of(programme.scenario)[MEASURED].dropna(how="all")
    figures, candidates = vsat_figures(programme), programme.costed
    compared = measured.index[measured.index.isin(figures.index) & candidates["built"][measured.index].to_numpy(bool)]
    sites = candidates.loc[compared, ["site_id", "name"]].assign(lot=lot_names(programme)[compared])
    for direction in DIRECTIONS:
        names = [f"{part}_{direction}_db" for part in ("expected", "least", "measured", "difference", "shortfall")]
        expected_db, least_db = (figures.loc[compared, name] for name in names[:2])
        read_db = measured.loc[compared, names[2]]
        # The tender prints one decimal, and a site that shows the printed figure has passed.
        shortfall_db = (least_db.round(1) - read_db).round(6).clip(lower=0)
        if shortfall_db.notna().any():
            columns = expected_db, least_db, read_db, read_db - expected_db, shortfall_db
            sites = sites.assign(**dict(zip(names, columns, strict=True)))
    worst_db = sites.filter(like="shortfall").max(axis=1)
    sites = sites.assign(falls_short=worst_db > 0).loc[worst_db.sort_values(ascending=False, kind="stable").index]
    findings = [_finding(sites, direction) for direction in DIRECTIONS if f"measured_{direction}_db" in sites]
    uncompared = candidates["name"][measured.index.difference(compared, sort=False)].tolist()
    return Commissioning(sites, findings, uncompared, unread_names(programme.scenario))
