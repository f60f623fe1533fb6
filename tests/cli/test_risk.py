import io

import pandas as pd
import pytest
from pytest import approx

import linkcore


def table_of(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def test_each_site_has_the_hours_of_its_verdict_and_the_librarys_figures(cli):
    options = ("--scenario", "angosat-2", "--service", "internet", "--format", "csv")
    risks, margins = table_of(cli("risk", *options)), table_of(cli("margins", *options)).query("planned")
    first = ["name", "outage_hours", "gateway_hours", "bad_year_hours", "miss_risk_pct"]
    assert list(risks)[:5] == first and risks["name"].tolist() == margins["name"].tolist()
    assert risks["outage_hours"].tolist() == approx(margins["outage_hours"].tolist())
    assert ((risks["miss_risk_pct"] > 50) == (risks["verdict"] == "weather")).all()
    library = linkcore.risk(linkcore.load_scenario("angosat-2"), "internet")
    assert list(library) == [*list(risks)[:-1], "geometry"]
    assert library[first[1:]].to_numpy() == approx(risks[first[1:]].to_numpy())


def test_together_is_written_to_a_file(cli, angosat, tmp_path):
    result = cli("risk", "--together", "--out", tmp_path / "together.csv")
    table = pd.read_csv(tmp_path / "together.csv")
    assert list(table)[:3] == ["share_pct", "hours", "cut_off_hours"]
    assert table["share_pct"].tolist() == [1, 10, 25, 50, 90] and "sampling error" in result.stderr
    assert table["hours"].tolist() == approx(linkcore.risk(angosat, "internet", together=True)["hours"].tolist())


def test_an_outage_beyond_the_model_gets_a_message_and_no_bad_year(cli):
    result = cli("risk", "--service", "trunk-c", "--format", "csv")
    assert table_of(result)["bad_year_hours"].isna().all() and set(table_of(result)["beyond_model"]) == {"too_short"}
    assert "No bad year is given for Mbanza Kongo, Benguela and Saurimo: the outage is under 53" in result.stderr


@pytest.mark.parametrize("together", [False, True])
def test_a_connection_with_no_sites_is_refused(cli, angosat, together):
    result = cli("risk", "--service", "internet-c", *["--together"] * together)
    assert (result.exit_code, result.stdout) == (2, "") and "No site takes it" in result.stderr
    with pytest.raises(linkcore.InputError, match="No site takes it"):
        linkcore.risk(angosat, "internet-c", together=together)
