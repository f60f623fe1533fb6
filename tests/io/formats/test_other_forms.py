"""A file that cannot be read is named for what it is, whatever its name says."""

import bz2
import gzip
import io
import lzma
import tarfile

import pptx
import pytest
from PIL import Image

from linkcore.errors import InputError
from linkcore.io.shapes.reading import read_shapes
from linkcore.io.sites.reading import read_sites
from tests.io.builders import CLEAN, PLACES, by_gdal, places, point_features, unzipped, zipped


def written(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def picture(form):
    return written(lambda buffer: Image.new("RGB", (4, 4)).save(buffer, form))


def tar(buffer):
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("sites.csv"))


FILES = {
    **{form: picture(form) for form in ("PNG", "JPEG", "GIF", "BMP", "TIFF", "PDF")},
    "gzip archive": gzip.compress(b"x"),
    "bzip2 archive": bz2.compress(b"x"),
    "xz archive": lzma.compress(b"x"),
    "tar archive": written(tar),
    "RAR archive": b"Rar!\x1a\x07\x01\x00",
    "7z archive": b"7z\xbc\xaf\x27\x1c\x00\x04",
    "PowerPoint": written(pptx.Presentation().save),
    "Word document": zipped({"word/document.xml": "<a/>", "word/embeddings/a.xlsx": "x"}),
    "a Word": b"\xd0\xcf\x11\xe0" + "WordDocument\0".encode("utf-16-le"),
    "RTF": b"{\\rtf1\\ansi x}",
    "XLSB": zipped({"xl/workbook.bin": "x"}),
    "Geodatabase": zipped({"a.gdb/a00000001.gdbtable": "x"}),
    "OpenStreetMap extract": b"\0\0\0\x0d\x0a\x09OSMHeader\x18",
    "Garmin GDB": b"MsRcf\0\x02",
    "Access": b"\0\x01\0\0Standard ACE DB\0",
    "web page": b"<!DOCTYPE html>\n<html><body>Sign in</body></html>",
    "MHTML": b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="x"\r\n',
    "Excel 2003 XML": b'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook/>',
    "blank form": b'<?xml version="1.0"?><h:html xmlns="http://www.w3.org/2002/xforms" xmlns:h="urn:h"/>',
    "GML": b'<?xml version="1.0"?><ogr:FeatureCollection xmlns:ogr="urn:o"/>',
    "holds “a.pdf”": zipped({"a.pdf": "%PDF"}),
    "holds “b.xlsx”": zipped({"a.xlsx": zipped({"b.xlsx": "x"})}),
    "archive is empty": zipped({}),
}


@pytest.mark.parametrize("named", FILES)
@pytest.mark.parametrize("read", [read_sites, read_shapes])
def test_it_is_named(read, named):
    if (read, named) != (read_shapes, "TIFF"):  # a footprint may be a raster
        with pytest.raises(InputError, match=named):
            read(FILES[named], "sites.csv")


def test_a_web_page_saved_as_a_workbook():
    with pytest.raises(InputError, match=r"named as a workbook.*save it as XLSX"):
        read_sites(b"<table><tr><td>lat</td></tr></table>", "export.xls")


def test_the_parts_of_a_shapefile(tmp_path):
    parts = unzipped(by_gdal(tmp_path, "zip", point_features()))
    for ending in ("shp", "shx", "dbf", "prj"):
        with pytest.raises(InputError, match=rf"\(.*\.{ending}.*\).*in one zip file"):
            read_sites(parts[f"data/layer.{ending}"], "a")
    with pytest.raises(InputError, match=r"not its \.shp"):
        read_sites(zipped({"a.dbf": parts["data/layer.dbf"]}), "a.zip")


@pytest.mark.parametrize("title", ["BM sites", "PAR1", "Rar!", "<b>Sites</b>", "7z", "GIF", "CDF", "0"])
def test_a_title_is_no_signature(title):
    assert places(read_sites(f"{title}\n{CLEAN}".encode(), "a.csv")) == PLACES
