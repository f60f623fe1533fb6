"""The results as a GeoPackage for QGIS: a layer for each kind of feature, and a table of their provenance."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio

from linkcore.network.service_map import service_map
from linkcore.report.cells import cell_frame
from linkcore.report.findings import Findings
from linkcore.report.geodata import Feature, features_of
from linkcore.report.story import Story
from linkcore.scenario.editing import edited

_LAYERS = {
    "candidate": "programme",
    "site": "sites",
    "gateway": "second_gateway",
    "hop": "hops",
    "contour": "contours",
    "zone": "zones",
}
# A cell takes about 250 bytes, so this keeps the file within the size that linkcore itself accepts.
MOST_CELLS = 150_000


def _unique(names: Sequence[str]) -> list[str]:
    """SQLite does not tell capitals from small letters, and the ids in some columns' names may differ only so."""
    lower = [name.lower() for name in names]
    return [name if lower.index(name.lower()) == n else f"{name}_{n}" for n, name in enumerate(names)]


def _layer(features: list[Feature]) -> gpd.GeoDataFrame:
    table = pd.DataFrame([{"name": feature.name, **feature.properties} for feature in features])
    # A column with gaps must keep its type, or QGIS could not colour by it.
    kinds = {name: "float64" for name in table if table[name].isna().all()}
    kinds |= {name: kind for name, kind in {"year": "Int64", "screened": "boolean"}.items() if name in table}
    table = table.astype(kinds).set_axis(_unique(list(table)), axis=1)
    return gpd.GeoDataFrame(table, geometry=[feature.geometry for feature in features], crs="EPSG:4326")


def _coverage(found: Findings) -> gpd.GeoDataFrame:
    field = found.field
    if (times := math.ceil(math.sqrt(len(field.grid.row) / MOST_CELLS))) > 1:
        coarser = edited(found.scenario, {"territory.grid_step_deg": times * field.grid.step_deg})
        field = service_map(coarser, found.subject.id)
    return cell_frame(field).assign(service=found.subject.id, target_pct=found.subject.target_pct)


def to_gpkg(story: Story) -> bytes:
    """Layers, columns and codes have the same names in every language. A layer with nothing in it is left out."""
    kinds = defaultdict(list)
    for feature in features_of(story):
        kinds[feature.layer].append(feature)
    layers = {name: _layer(kinds[kind]) for kind, name in _LAYERS.items() if kind in kinds}
    provenance = story.provenance
    layers["coverage"] = _coverage(story.existing)
    layers["provenance"] = pd.DataFrame(provenance.record.items(), columns=["key", "value"])
    # A layer may be copied out alone, so each carries the stamp and the notices.
    about = {"DESCRIPTION": " ".join([f"{provenance.stamp}.", *provenance.notices])}
    with tempfile.TemporaryDirectory() as folder:  # GDAL cannot add a layer to a file in memory
        path = Path(folder, "results.gpkg")
        for name, layer in layers.items():
            # Version 1.2 opens without a warning in the older QGIS releases that offices still run.
            options = {"layer_metadata": about, "dataset_options": {"VERSION": "1.2"}}
            pyogrio.write_dataframe(layer, path, name, promote_to_multi=name == "zones", **options)
        return path.read_bytes()
