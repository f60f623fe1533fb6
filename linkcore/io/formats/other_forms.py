"""Files that are not read: what each one is, told from its content, and what to do with it."""

import re
from pathlib import PurePosixPath

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.text import quoted

OLD_OFFICE_MAGIC = b"\xd0\xcf\x11\xe0"

_DOCUMENT = N_("The file is a {form} document. Copy its table into a spreadsheet, and save that as XLSX or CSV.")
_PICTURE = N_("The file is a picture ({form}), and pictures are not read. Ask for the table or map file behind it.")
_RASTER = N_(
    "The file is a {form} picture or raster, not a table or a layer of features. "
    "Ask for the table or map file behind it."
)
_PACKED = N_("The file is a {form} archive. Unpack it, and choose the file that is inside.")
_SHAPE_PART = N_(
    "The file is one part of a shapefile ({form}). Put its .shp, .shx, .dbf and .prj files in one zip file."
)
_DBASE = N_(
    "The file is a dBASE table ({form}). If it is part of a shapefile, put the .shp, .shx, .dbf and .prj files "
    "in one zip file. Otherwise open it in a spreadsheet, and save it as XLSX or CSV."
)
_OSM_EXTRACT = N_(
    "The file is an OpenStreetMap extract ({form}), which holds a whole map. "
    "Export only the places that you need as GeoJSON, with QGIS or Overpass Turbo."
)
_GIS = N_("The file is map data in the form {form}. Open it in QGIS, and export the layer as GeoPackage or GeoJSON.")
_PROJECT = N_("The file is a {form} project, which only points to its data. Export the layer as GeoPackage or GeoJSON.")
_GPS = N_("The file is in a GPS unit's own form ({form}). Export its waypoints as GPX, with BaseCamp or GPSBabel.")
_DATA = N_("The file holds data in the form {form}. Export its table as XLSX or CSV from the program that made it.")
_MAIL = N_("The file is an email ({form}). Save its attachment, and choose that.")
_WEB_PAGE = N_(
    "The file is a web page ({form}). If it shows the table, copy that into a spreadsheet. "
    "If it shows a sign-in or an error, download the data again."
)
_WEB_WORKBOOK = N_(
    "The file is named as a workbook, but it is a web page ({form}). Open it in a spreadsheet, and save it as XLSX."
)
_SURVEY_FORM = N_("The file is a survey's blank form ({form}), not its answers. Export the submissions as XLSX or CSV.")
_SCENARIO = N_("The file is a linkcore scenario ({form}). Open it on the Scenario page, or give it to --scenario.")

# How a file starts, its form, and the message. Each pattern is too long or too odd to be the start of a table.
_STARTS = [
    (re.compile(pattern, re.S), form, message)
    for pattern, form, message in (
        (rb"\s{0,8}%PDF", "PDF", _DOCUMENT),
        (rb"\{\\rtf", "Word (RTF)", _DOCUMENT),
        (rb"\x89PNG", "PNG", _PICTURE),
        (rb"\xff\xd8\xff", "JPEG", _PICTURE),
        (rb"GIF8[79]a", "GIF", _PICTURE),
        (rb"BM....\0\0\0\0", "BMP", _PICTURE),
        (rb"RIFF....WEBP", "WebP", _PICTURE),
        (rb"\0...ftyp(?:hei[cx]|mif1|avif)", "HEIF", _PICTURE),
        (rb"II[*+]\0|MM\0[*+]", "TIFF", _RASTER),
        (rb"Rar!\x1a\x07", "RAR", _PACKED),
        (rb"7z\xbc\xaf\x27\x1c", "7z", _PACKED),
        (rb"\x1f\x8b\x08", "gzip", _PACKED),
        (rb"BZh\d1AY&SY", "bzip2", _PACKED),
        (rb"\xfd7zXZ\0", "xz", _PACKED),
        (rb"\x28\xb5\x2f\xfd", "Zstandard", _PACKED),
        (rb".{257}ustar(?:\0|  \0)", "tar", _PACKED),
        (rb"\0\0\x27\x0a", ".shp, .shx", _SHAPE_PART),
        (rb'(?:GEOGCS|PROJCS)\["', ".prj", _SHAPE_PART),
        (rb"[\x03\x04\x30\x31\x83\x8b\xf5].[\0-\x0c][\0-\x1f]...\0.{24}\w.{10}[CNFDLMI]", ".dbf", _DBASE),
        (rb"\0\0\0.\x0a\x09OSMHeader", ".osm.pbf", _OSM_EXTRACT),
        (rb"fgb\x03fgb", "FlatGeobuf", _GIS),
        (rb"AC10\d\d\0", "AutoCAD DWG", _GIS),
        (rb"\s*0\r?\nSECTION\r?\n", "AutoCAD DXF", _GIS),
        (rb"!table\s+!version", "MapInfo TAB", _GIS),
        (rb"MsRc[df]\0", "Garmin GDB", _GPS),
        (rb"[\x0c\x0e].{7}\.FIT", "Garmin FIT", _GPS),
        (rb"\$G[PN](?:GGA|RMC|GS[AV]|WPL),", "NMEA", _GPS),
        (rb"\0\x01\0\0Standard (?:Jet|ACE) DB", "Access", _DATA),
        (rb"PAR1\x15", "Parquet", _DATA),
        (rb"\$FL[23]@\(#\)", "SPSS", _DATA),
        (rb"<stata_dta>", "Stata", _DATA),
        (rb"\x89HDF\r\n|CDF[\x01\x02]", "NetCDF, HDF", _DATA),
    )
]
# The streams of an old Office file, whose names are stored as UTF-16.
_STREAMS = (
    ("WordDocument", "Word", _DOCUMENT),
    ("PowerPoint Document", "PowerPoint", _DOCUMENT),
    ("__properties_version1.0", "Outlook", _MAIL),
)
_MEMBERS = (
    (r"word/document\.xml", "Word", _DOCUMENT),
    (r"ppt/presentation\.xml", "PowerPoint", _DOCUMENT),
    (r"xl/workbook\.bin", "Excel XLSB", _DATA),
    (r"content\.xml", "LibreOffice", _DOCUMENT),
    (r"index/document\.iwa", "Apple Numbers, Pages", _DATA),
    (r".*\.gdbtable", "Esri File Geodatabase", _GIS),
    (r".*\.qgs", "QGIS", _PROJECT),
)
_XML_ROOTS = {
    "workbook": ("Excel 2003 XML", _DATA),
    "document": ("OpenDocument XML", _DATA),
    "svg": ("SVG", _PICTURE),
    "qgis": ("QGIS", _PROJECT),
    "featurecollection": ("GML", _GIS),
    "trainingcenterdatabase": ("Garmin TCX", _GPS),
    "metadata": ("XML", _DATA),
}


def _named(form: str, message: str) -> InputError:
    return InputError(_(message).format(form=form))


def locked_workbook() -> InputError:
    return InputError(_("The file is protected by a password. Open it, and save a copy that has none."))


def check_bytes(data: bytes) -> None:
    """Refuse a file whose first bytes show a form that is not read."""
    head = data[:512]
    for pattern, form, message in _STARTS:
        if pattern.match(head):
            raise _named(form, message)
    if not data.startswith(OLD_OFFICE_MAGIC):
        return

    def has(stream: str) -> bool:
        return (stream + "\0").encode("utf-16-le") in data

    if has("EncryptedPackage"):
        raise locked_workbook()
    # A workbook may have a document embedded in it.
    for stream, form, message in () if has("Workbook") else _STREAMS:
        if has(stream):
            raise _named(form, message)


def check_text(text: str, root: str, ending: str) -> None:
    """Refuse text that is no table or map file. `root` is the name of its first XML element, if it has one."""
    head, web_page = text[:4000].lstrip(), _WEB_WORKBOOK if ending in (".xls", ".xlsx", ".ods") else _WEB_PAGE
    if root == "html" and "/2002/xforms" in head:
        raise _named("XForm", _SURVEY_FORM)
    if root in ("html", "head", "body", "meta", "table", "style", "div") or head[:14].lower() == "<!doctype html":
        raise _named("HTML", web_page)
    if re.match(r"(?:[\w-]+: .*\n(?:[ \t].*\n)*){0,60}MIME-Version: ", head):
        raise _named("MHTML", web_page) if "multipart/related" in head else _named("EML", _MAIL)
    if root in _XML_ROOTS:
        raise _named(*_XML_ROOTS[root])
    if ending == ".toml" and re.search(r"^\[satellite\]", text, re.M):
        raise _named("TOML", _SCENARIO)


def check_archive(archive: Archive) -> None:
    """Refuse a zip file that is a document or a project of some program."""
    for pattern, form, message in _MEMBERS:
        if any(re.fullmatch(pattern, name.lower()) for name in archive.names):
            raise _named(form, message)


def nothing_to_read(archive: Archive) -> InputError:
    """For an archive in which no file can be chosen."""
    names = [quoted(PurePosixPath(name).name) for name in archive.names if not name.endswith("/")]
    if not names:
        return InputError(_("The archive is empty."))
    if archive.ending_in(".dbf") or archive.ending_in(".shx"):
        return InputError(_("The archive has parts of a shapefile, but not its .shp file. Add it."))
    message = _("The archive holds {names}. Unpack it, and choose the one table or map file that you need.")
    return InputError(message.format(names=listing(names, most=5)))
