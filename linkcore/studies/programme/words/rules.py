"""What a programme's rules are, and whether it keeps them as it stands."""

from linkcore.i18n import _, listing, ngettext, number
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.conflict_messages import asked_of, group_title, had_of
from linkcore.studies.programme.growth import design_year, growth_factor
from linkcore.studies.programme.required import shortfalls


def least_share_title(programme: Programme) -> str:
    return _("{share} % of the candidates in every province").format(
        share=number(programme.min_share_pct, 1, trim=True)
    )


def rule_titles(found: Adopted) -> dict[str, str]:
    """Each rule that is set, by its path in the scenario, as a phrase such as “at most 4 kits”."""
    programme = found.programme
    titles = {f"required.{key}": group_title(rule) for key, rule in programme.required.items() if rule.share_pct}
    if programme.min_share_pct:
        titles["min_share_pct"] = least_share_title(programme)
    if most := programme.most_kits:
        titles["most_kits"] = ngettext("one kit", "at most {count} kits", most).format(count=number(most))
    if programme.reserve_db:
        titles["reserve_db"] = _("a reserve of {reserve} dB").format(reserve=number(programme.reserve_db, 2, trim=True))
    if programme.growth_pct:
        text = ngettext(
            "room for {times} times today's traffic after one year",
            "room for {times} times today's traffic after {years} years",
            years := design_year(programme),
        )
        titles["growth_pct"] = text.format(times=number(growth_factor(programme), 2, trim=True), years=number(years))
    return {f"programme.{key}": title for key, title in titles.items()}


def shortfall_sentence(found: Adopted) -> str:
    """Empty unless a group has fewer sites than the rules ask for, as in the nearest plan to rules that conflict."""
    if not (short := shortfalls(found.programme, found.costed)):
        return ""
    asked = list(dict.fromkeys(asked_of(found.programme, group) for group in short))
    had = [had_of(found.programme, group) for group in short]
    text = _("The rules ask for {asked}, but this plan connects only {had}.")
    return text.format(asked=listing(asked, 4), had=listing(had, 3))


def rules_sentences(found: Adopted) -> list[str]:
    titles = list(rule_titles(found).values())
    said = [_("Rules: {rules}.").format(rules=listing(titles, 8))] if titles else []
    return [*said, *filter(None, [shortfall_sentence(found)])]
