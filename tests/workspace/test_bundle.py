"""Several plans in one file."""

import io
import zipfile

import pytest

from linkcore.errors import InputError
from linkcore.scenario.editing import edited
from linkcore.workspace.bundle import read_plans, to_bundle
from linkcore.workspace.plans import Plan

INDEX = 'bundle_version = 1\n[[plans]]\nscenario = "a.toml"\n'


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_plans_come_back_whole_and_share_one_baseline(angosat):
    larger = edited(angosat, {"terminals.vsat.dish_m": 1.8})
    plans = [Plan(larger, angosat, angosat).called("Plans"), Plan(larger, larger, angosat).called("../Opção B")]
    archive = zipfile.ZipFile(io.BytesIO(data := to_bundle(plans)))
    assert read_plans(data) == plans
    names = ["plans.toml", "plans-2.toml", "opcao-b.toml", "start-plans.toml", "baseline-angosat.toml"]
    assert archive.namelist() == names
    assert read_plans(zipped({f"folder/{name}": archive.read(name) for name in names})) == plans


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04", "damaged or incomplete"),
        (zipped({"sites.csv": ""}), "holds no plans"),
        (zipped({"plans.toml": "bundle_version = 1\nplans = [1]"}), "plans.toml in the archive is damaged"),
        (zipped({"plans.toml": "bundle_version = 2"}), "newer linkcore"),
        (zipped({"plans.toml": INDEX}), "lacks .a.toml"),
        (zipped({"plans.toml": INDEX, "a.toml": "name ="}), "a.toml: This is not valid TOML"),
    ],
    ids=["torn", "other", "index", "newer", "lacking", "faulty"],
)
def test_a_faulty_file_is_explained(data, cause):
    with pytest.raises(InputError, match=cause):
        read_plans(data)
