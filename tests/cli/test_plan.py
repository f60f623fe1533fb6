"""`linkcore plan`, as a user runs it."""

import io

import pandas as pd
import pytest

import linkcore
from linkcore.studies.programme.adopted import adopted_totals

SITES = """Nome;Latitude;Longitude;Nível
Catoco;-14,5328;16,3584;Posto de Saúde
=Jombe;-11,18;14,13;Posto de Saúde
Bula;-8,6742;14,7925;Hospital Municipal
Perdido;;;Posto de Saúde
"""


@pytest.fixture
def sites(tmp_path):
    (path := tmp_path / "postos.csv").write_text(SITES, encoding="cp1252")
    return path


def test_a_list_and_a_budget_give_a_programme_that_is_saved(cli, sites, tmp_path):
    (prices := tmp_path / "prices.csv").write_text("item,base\nmodem,1200\nspares,0\nlife,10\ninternet,0\n")
    saved, more = tmp_path / "programme.toml", ("--kind-column", "Nível", "--prices", prices, "--format", "csv")
    result = cli("plan", sites, "--budget", 20_000, "--capacity-cost", "added", "--reserve", 0, "--save", saved, *more)
    rows = pd.read_csv(io.StringIO(result.stdout))
    first = "name province kind connected way dish_m power_w capital_usd yearly_usd cost_usd year reason"
    assert list(rows)[:12] == first.split()
    assert rows["name"].tolist() == ["Catoco", "'=Jombe", "Bula"]
    # The modem of 1,200, a dish of 400 and an amplifier of 400, on carriers that have room to spare.
    assert rows.loc[0, ["way", "dish_m", "power_w", "capital_usd", "year"]].tolist() == ["internet", 1.2, 4, 2000, 1]
    assert rows.loc[2, ["connected", "reason"]].tolist() == [False, "budget"]
    assert "illustrative" in rows.loc[0, "notice"]
    assert "Perdido" in result.stderr
    assert "solver proved" in result.stderr
    assert result.stderr.splitlines()[-1].startswith("2 of 3 clinics can be connected for US$6,458 (US$4,000 to build")
    assert adopted_totals(linkcore.load_scenario(saved)).cost_usd == pytest.approx(rows["cost_usd"].sum())


def test_the_table_shows_every_candidate(cli, sites):
    assert len(cli("plan", sites, "--goal", "cost").stdout.splitlines()) == 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--budget", 0], "A budget of zero"),
        (["--budget", -5], "budget_usd"),
        (["--budget", "nan"], "budget_usd"),
        (["--min-share", 150], "min_share_pct"),
        (["--min-share", 100, "--budget", 5000], "too small for 100"),
        (["--goal", "people"], "population"),
        (["--kind-column", "Classe"], "no column “Classe”"),
        (["--population", __file__], "not a GeoTIFF"),
    ],
)
def test_bad_input_is_explained_and_an_earlier_file_is_kept(cli, sites, tmp_path, arguments, cause):
    (saved := tmp_path / "programme.toml").write_text("earlier")
    result = cli("plan", sites, "--save", saved, *arguments)
    assert (result.exit_code, result.stdout, saved.read_text()) == (2, "", "earlier")
    assert cause in result.stderr


def test_a_conflict_tells_how_to_get_the_nearest_plan(cli, sites, angosat):
    """One post's kit and its spare are 6,000 of capital, and two posts' 9,000."""
    asked = ("plan", sites, "--capital", 8000, "--require", "profile=post", "--kind-column", "Nível")
    assert "add --nearest" in cli(*asked).stderr
    summary = cli(*asked, "--nearest").stderr.splitlines()[-1]
    assert summary.startswith("The rules ask for all health posts, but this plan connects only 1 of the 2")
    with pytest.warns(UserWarning) as told:
        planned = linkcore.plan(angosat, sites, capital_usd=8000, require="profile=post", nearest=True)
    assert adopted_totals(planned).sites == 1 and any("only 1 of the 2" in str(each.message) for each in told)
