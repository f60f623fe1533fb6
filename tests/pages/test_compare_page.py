"""Compare with several plans, and with a programme among them."""

from linkcore.scenario.editing import edited
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.planner import Planner
from pages.plans.view import WorkspaceView
from tools.stress import Visit
from tools.stress_cases import cases

LIST = b"name,lat,lon,population,mains\nBailundo,-12.19,15.87,1000,yes\nJamba,-14.70,16.06,3000,yes\n"


def test_a_programme_leads_the_comparison_with_its_people_and_its_cost(angosat):
    only_bought = {f"programme.prices.dish-{size}m": {} for size in ("0p9", "1p2", "1p5", "1p8")}
    prices = {f"programme.prices.bought-{item}": {"base": 500.0} for item in ("terminal", "service")}
    work = WorkspaceView(angosat)
    ways = {"programme.hops": False, "programme.bought": True, "programme.full_costs": False}
    work.open(edited(angosat, {"name": "Two"} | ways | only_bought | prices))
    planner = Planner(work.scenario, from_list(work.scenario, read_list(work.scenario, LIST, "list.csv")))
    assert work.edit("", planner.propose(None).changes)
    visit = Visit.of("compare", work)
    # 2 × 500 to buy, then 2 × 500 and a tenth of the capital for 10 years at 10 %: 1,000 + 6.1446 × 1,100
    headline = "The programme of “Two” connects 2 sites for US$7,759 (illustrative prices)."
    assert visit.app.title[0].value.replace("\\", "") == headline
    shown = "".join(visit.texts())
    assert "Programme: people</th><td>–</td><td>4,000</td>" in shown
    assert "Connected with no VSAT" in shown


def test_hard_scenarios_stand_side_by_side(angosat):
    hard = cases()
    work = WorkspaceView(angosat, choices={"language": "pt"})
    for name in ("below-horizon", "no-sites", "one-site", "overbooked"):
        work.open(edited(hard[name], {"name": name}))
    for view in ("summary", "inputs"):
        work.choices["compare_plans_view"] = view
        visit = Visit.of("compare", work)
        assert (visit.faults(), len(visit.app.error), len(visit.app.multiselect[0].value)) == ([], 0, 5)
