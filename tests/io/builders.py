"""Small files for the readers' tests, written as plain text or by programs other than ours."""

import io
import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import geopandas
import numpy as np
import openpyxl
import rasterio
import shapely

CASES = Path(__file__).parent / "sites" / "cases"
# A rough box around mainland Angola.
TERRITORY = shapely.box(11.6, -18.1, 24.1, -5.8)
PLACES = [("Luanda", -8.8666, 13.2962), ("Uíge", -7.6087, 15.0613), ("Moçâmedes", -15.2007, 12.1616)]
CLEAN = "name,lat,lon\n" + "".join(f"{name},{lat},{lon}\n" for name, lat, lon in PLACES)


def places(site_list):
    return list(site_list.sites[["name", "lat_deg", "lon_deg"]].itertuples(index=False, name=None))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook(sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def ods(rows, more=""):
    """One sheet of OpenDocument, with `more` XML after its rows."""

    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows) + more
    parts = unzipped((CASES / "libreoffice.ods").read_bytes())
    head = parts["content.xml"].decode().partition("<office:body>")[0]
    sheet = f'<office:spreadsheet><table:table table:name="Sites">{body}</table:table></office:spreadsheet>'
    return zipped(parts | {"content.xml": f"{head}<office:body>{sheet}</office:body></office:document-content>"})


def gpx(body):
    return f'<?xml version="1.0"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>'.encode()


def geojson(features, **members):
    """`features` are (properties, geometry) pairs."""
    items = [
        {"type": "Feature", "properties": properties, "geometry": getattr(geometry, "__geo_interface__", geometry)}
        for properties, geometry in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": items, **members}).encode()


def kml(body):
    return (
        f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()
    )


def by_gdal(folder, form, features, crs="EPSG:4326", **options):
    """The bytes of a file that GDAL wrote. `form` is gpkg, kml, kmz, geojson or zip (a shapefile)."""
    frame = geopandas.GeoDataFrame([item[0] for item in features], geometry=[item[1] for item in features], crs=crs)
    path = folder / ("layer." + {"zip": "shp", "kmz": "kml"}.get(form, form))
    frame.to_file(path, driver="KML" if path.suffix == ".kml" else None, **options)
    if form == "zip":
        return zipped({f"data/{part.name}": part.read_bytes() for part in folder.glob("layer.*")})
    return zipped({"doc.kml": path.read_bytes()}) if form == "kmz" else path.read_bytes()


def elevation_tiff(values, x, y, step, pixel="Area", units=None, scales=None, offsets=None, **options):
    """A GeoTIFF whose first value stands at (x, y)."""
    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine(step, 0, x - step / 2, 0, -step, y + step / 2)}
    with rasterio.MemoryFile() as file:
        with file.open("GTiff", *values.shape[::-1], 1, dtype=values.dtype, **grid | options) as raster:
            raster.update_tags(AREA_OR_POINT=pixel)
            for name, value in {"units": units, "scales": scales, "offsets": offsets}.items():
                if value:
                    setattr(raster, name, value)
            raster.write(values, 1)
        return file.read()


def ridge_east_of(site, plain_m=80):
    """Level ground for 0.1° around a site, but for a ridge 200 m high and three cells wide, 0.05° to its east."""
    values = np.full((241, 241), plain_m, "int16")
    values[:, 179:182] += 200
    return elevation_tiff(values, site.lon_deg - 0.1, site.lat_deg + 0.1, 1 / 1200)


def point_features():
    return [({"Name": name}, shapely.Point(lon, lat)) for name, lat, lon in PLACES]


def gxt(contours, *, sat_lon=0, boresight=(0, 0), direction="E", peak=0):
    """`contours` are (gain, points) pairs."""
    lines = ["[FormatInfo]", "format_ver=1", "[GeoMain]", "sat_name=TEST", f"long_nom={sat_lon}", "n_diag=1"]
    lines += ["[COHeader]", "beam_id=K1", f"emi_rcp={direction}", f"n_cont={len(contours)}"]
    if boresight:
        lines += ["[B1]", f"gain={peak}", "p={};{}".format(*boresight)]
    for n, (gain, points) in enumerate(contours, 1):
        lines += [f"[C{n}]", f"gain={gain}", f"n_point={len(points)}"]
        lines += [f"p{k}={lon};{lat}" for k, (lon, lat) in enumerate(points, 1)]
    return "\n".join(lines) + "\n"


def square(half, lon=0, lat=0):
    """A closed ring with an area of (2 × half)² square degrees."""
    return [(lon + x * half, lat + y * half) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
