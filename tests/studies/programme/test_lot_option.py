"""`linkcore plan --lot`, and the library's `lot`."""

import io

import pandas as pd
import pytest

import linkcore
from linkcore.errors import InputError

SITES = pd.DataFrame(
    {
        "name": ["Lobito", "Caála", "Shut"],
        "lat_deg": [-12.36, -12.85, -12.5],
        "lon_deg": [13.54, 15.56, 15.0],
        "Região": ["Coast", "Plateau", "Plateau"],
        "status": ["Open", "Open", "Closed"],
    }
)


def test_the_command_gives_each_site_to_build_its_lot(cli, tmp_path):
    SITES.to_csv(path := tmp_path / "list.csv", index=False)
    for options, lots in (([], ["Benguela", "Huambo", ""]), (["--lot", "regiao"], ["Coast", "Plateau", ""])):
        printed = cli("plan", path, "--format", "csv", *options).stdout
        assert pd.read_csv(io.StringIO(printed), keep_default_na=False)["lot"].tolist() == lots


@pytest.mark.filterwarnings("ignore")
def test_the_library_keeps_the_lots_without_the_list(angosat, tmp_path):
    linkcore.save_scenario(linkcore.plan(angosat, SITES, lot="Região"), path := tmp_path / "plan.toml")
    saved = linkcore.load_scenario(path)
    assert linkcore.programme(saved)["lot"].tolist() == ["Coast", "Plateau", ""]
    assert linkcore.programme(linkcore.plan(saved, SITES, lot=""))["lot"].tolist() == ["Benguela", "Huambo", ""]
    with pytest.raises(InputError, match="no column “Regiao 2” to take the lots from"):
        linkcore.plan(angosat, SITES, lot="Regiao 2")
