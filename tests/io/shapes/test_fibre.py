"""Fibre networks and service areas, in the forms in which operators and regulators hold them."""

import pytest
import shapely
from pyproj import Transformer
from shapely import LineString, Point

from linkcore.errors import InputError
from linkcore.io.formats.crs import CrsError
from linkcore.io.shapes.fibre import read_fibre
from linkcore.io.shapes.reading import outline_of, read_shapes
from tests.io.builders import by_gdal, geojson, kml, workbook, zipped

NODE, ROUTE = Point(15.5, -12.25), LineString([(15.5, -12.25), (16.0, -12.5), (16.5, -12.0)])
OTHER = LineString([(14.0, -10.0), (14.5, -10.5)])
TO_UTM = Transformer.from_crs(4326, 32733, always_xy=True)


def in_utm(shape):
    return shapely.transform(shape, TO_UTM.transform, interleaved=False)


def read(text, **options):
    return read_fibre(text.replace("|", "\n").encode(), "fibre.csv", **options)


def is_the_route(fibre):
    return len(fibre.routes) == 1 and fibre.routes[0].equals_exact(ROUTE, 1e-6)


@pytest.mark.parametrize(
    ("form", "crs"), [("geojson", 4326), ("kml", 4326), ("kmz", 4326), ("zip", 32733), ("gpkg", 32733)]
)
def test_routes_in_every_map_form_without_the_planned(tmp_path, form, crs):
    place = in_utm if crs == 32733 else lambda shape: shape
    features = [({"Name": "Backbone"}, place(ROUTE)), ({"Name": "Planned spur"}, place(OTHER))]
    fibre = read_fibre(by_gdal(tmp_path, form, features, f"EPSG:{crs}"), f"fibre.{form}")
    assert is_the_route(fibre) and fibre.nodes == []
    assert "not built, or not in service: 1 (" in fibre.notes[0] and "Planned spur" in fibre.notes[0]


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        (f'id,WKT|1,"{ROUTE}"|2,{NODE}', None),
        (f"Troço;Traçado|A;{shapely.MultiLineString([ROUTE])}|B;{NODE}", None),
        (f"id;geom|1;{shapely.force_3d(ROUTE)}|2;{shapely.force_3d(NODE)}", None),
        (f'id,geom|1,"SRID=32733;{in_utm(ROUTE)}"|2,"SRID=32733;{in_utm(NODE)}"', None),
        (f"id;geom|1;{in_utm(ROUTE)}|2;{in_utm(NODE)}", "EPSG:32733"),
    ],
)
def test_wkt_in_a_table(text, crs):
    fibre = read(text, crs=crs)
    assert is_the_route(fibre) and fibre.nodes == [pytest.approx((15.5, -12.25))]


def test_metres_with_no_system_are_refused():
    with pytest.raises(CrsError, match="not degrees"):
        read(f"id;geom|1;{in_utm(ROUTE)}")


def test_every_layer_is_read_unless_one_is_named():
    layers = {"nodes": NODE, "spans": ROUTE, "microwave": OTHER}
    data = zipped({f"{name}.geojson": geojson([({}, shape)]) for name, shape in layers.items()})
    fibre = read_fibre(data, "network.zip")
    assert is_the_route(fibre) and fibre.nodes == [(15.5, -12.25)] and "not fibre: 1" in fibre.notes[0]
    assert read_fibre(data, "network.zip", layer="nodes").routes == []


def test_a_sheet_that_cannot_be_read_is_named():
    book = workbook({"Leia-me": [["Fonte"], ["Operador"]], "Nós": [["Nome", "Lat", "Lon"], ["A", -12.25, 15.5]]})
    fibre = read_fibre(book, "rede.xlsx")
    assert fibre.nodes == [(15.5, -12.25)] and any("Leia-me" in note for note in fibre.notes)


def test_only_built_fibre_can_be_joined():
    fibre = read(
        "ict_id,lat,lon,transmission_medium,node_status|N1,-12.3102,16.21,fiber,operational"
        "|N2,-11.6202,17.43,microwave,operational|N3,-13.4802,18.12,fiber,planned"
    )
    assert fibre.nodes == [(16.21, -12.3102)]
    assert fibre.notes == [
        "Set aside as not fibre: 1 (transmission_medium “microwave”).",
        "Set aside as not built, or not in service: 1 (node_status “planned”).",
    ]


@pytest.mark.parametrize(
    ("header", "kept", "refused", "cause"),
    [
        ("status", "", "underConstruction", "not_built"),
        ("status", "In service", "Not operational", "not_built"),
        ("status", "Built", "To be built", "not_built"),
        ("status", "Active", "Phase B", "not_understood"),
        ("Estado", "Em serviço", "Em construção", "not_built"),
        ("Situação", "Activo", "Planeado", "not_built"),
        ("live", "true", "false", "not_built"),
        ("planned", "no", "yes", "not_built"),
        ("transmissionMedium", "fibre + microwave", "copper", "not_fibre"),
        ("Meio", "Fibra óptica", "Micro-ondas", "not_fibre"),
        ("Tipo", "PoP", "Rádio", "not_fibre"),
        ("name", "Rádio Nacional", "Microwave tower 4", "not_fibre"),
        ("accessPoint", "true", "false", "no_access"),
    ],
)
def test_the_words_that_set_a_node_aside(header, kept, refused, cause):
    fibre = read(f"lat;lon;{header}|-12.25;15.5;{kept}|-11.5;16.5;{refused}")
    assert fibre.nodes == [(15.5, -12.25)]
    assert [(own.cause, own.value) for own in fibre.set_aside] == [(cause, refused)] and refused in fibre.notes[0]
    assert ("although “status” is empty: 1" in fibre.notes[-1]) == (kept == "")


def test_a_row_of_totals_is_no_node():
    assert read("name,lat,lon|A,-6,12|B,-7,13|Total,-13,25").nodes == [(12, -6), (13, -7)]


def test_columns_about_something_else_set_nothing_aside():
    assert read("lat;lon;State;transmissionMediumOwner|-12.25;15.5;Huambo;Radio Ltd").nodes == [(15.5, -12.25)]


def test_a_folder_of_planned_routes():
    line = "<Placemark><LineString><coordinates>14,-10 15,-11</coordinates></LineString></Placemark>"
    with pytest.raises(InputError, match=r"no node or route of built fibre\. Set aside as not built"):
        read_fibre(kml(f"<Folder><name>Rotas planeadas</name>{line}</Folder>"), "fibre.kml")


def test_a_file_of_nothing_but_plans():
    with pytest.raises(InputError, match="not in service: 1"):
        read("lat,lon,status|-12.25,15.5,planned")


def test_a_built_node_with_no_position_is_not_lost_in_silence():
    with pytest.raises(InputError, match="no usable position: 3"):
        read("name,lat,lon|A,-12.25,15.5|B,,")
    assert len(read("name,lat,lon,status|A,-12.25,15.5,live|B,,,planned").nodes) == 1


def test_numbered_vertices_are_routes_and_numbered_nodes_are_not():
    fibre = read("route,order,lat,lon|A,1,-12.25,15.5|A,2,-12.5,16|A,3,-12,16.5|B,1,-10,14|B,2,-10.5,14.5")
    assert (fibre.nodes, fibre.routes) == ([], [ROUTE, OTHER])
    assert len(read("N.º de ordem,lat,lon|1,-12.25,15.5|2,-12.5,16").nodes) == 2


def test_a_row_for_each_link():
    fibre = read("link,from_lat,from_lon,to_lat,to_lon|A,-10,14,-10.5,14.5")
    assert (fibre.nodes, fibre.routes) == ([(14, -10), (14.5, -10.5)], [OTHER])


def test_the_nodes_that_a_span_names():
    def node(lon_deg, lat_deg, status):
        return {"status": status, "location": {"type": "Point", "coordinates": [lon_deg, lat_deg]}}

    ends = {"start": node(15.5, -12.25, "operational"), "end": node(16.5, -12, "planned")}
    assert read_fibre(geojson([(ends, ROUTE)]), "spans.geojson").nodes == [(15.5, -12.25)]


def test_an_exchange_is_a_node_and_a_province_is_not():
    shapes = [({}, shapely.box(15, -12, 15.001, -11.999)), ({}, shapely.box(15, -12, 16, -11))]
    fibre = read_fibre(geojson(shapes), "fibre.geojson")
    assert fibre.nodes == [pytest.approx((15.0005, -11.9995))] and "Feature 2" in fibre.notes[0]


def test_a_fork_is_no_node_unless_it_is_an_access_point():
    text = b"name,lat,lon,accessPoint\nnetwork fork,-12,15,\nFork 2,-13,15,true\nForkville,-14,15,\n"
    fibre = read_fibre(text, "fibre.csv")
    assert fibre.nodes == [(15, -13), (15, -14)] and "“network fork”" in fibre.notes[0]


def test_an_operators_real_network(shared):
    """The counts are those of the two files' features: 17 towns, 12 forks and 4 points that the tracing made up."""
    nodes, spans = (
        read_fibre((shared / "samples/fibre" / name).read_bytes(), name) for name in ("nodes.geojson", "spans.geojson")
    )
    assert (len(nodes.nodes), len(spans.routes), len(nodes.set_aside), spans.set_aside) == (17, 40, 16, [])
    assert set(spans.nodes) == set(nodes.nodes)


@pytest.mark.parametrize("quarter_points", [4, 3000])  # the second passes the csv module's own limit on a cell
def test_an_area_in_one_cell(quarter_points):
    area = shapely.MultiPolygon([Point(16.2, -12.3).buffer(0.3, quarter_points)])
    shapes = read_shapes(f'id;radio_type;geometry\n1;4G;"{area}"\n2;4G;"POLYGON ((1 1, 2"\n'.encode(), "area.csv")
    assert outline_of(shapes.drawing.features).area == pytest.approx(area.area)
    assert shapes.notes == ("Skipped, because their geometry is missing or damaged: Row 3.",)
