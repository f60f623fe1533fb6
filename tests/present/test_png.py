"""The Matplotlib renderer puts things where Plotly's coordinates say."""

import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

from linkcore.present import style
from linkcore.present.png import to_png
from linkcore.present.png_traces import plain

RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


def bare(**layout):
    """0 to 10 both ways, filling the image."""
    axis = {"range": [0, 10], "visible": False}
    return style.chart().update_layout(xaxis=axis, yaxis=axis, margin_l=0, showlegend=False).update_layout(**layout)


def pixels(figure, width=100):
    """Indexed by x and then y, from the bottom left."""
    return np.asarray(Image.open(io.BytesIO(to_png(figure, width, 100, scale=1))).convert("RGB"))[::-1].swapaxes(0, 1)


@pytest.mark.parametrize(
    ("mode", "expected"),
    [
        ("stack", {(50, 10): RED, (50, 45): BLUE, (50, 60): WHITE}),
        ("overlay", {(50, 10): BLUE, (50, 25): RED, (50, 45): WHITE}),
        ("group", {(48, 25): RED, (52, 10): BLUE, (52, 25): WHITE}),
    ],
)
def test_bars(mode, expected):
    image = pixels(
        bare(barmode=mode).add_bar(x=[5], y=[3], marker_color="red").add_bar(x=[5], y=[2], marker_color="blue")
    )
    assert {at: tuple(image[at]) for at in expected} == expected


def test_heatmap_and_markers_share_the_colour_axis():
    figure = bare(coloraxis={"colorscale": [[0, "red"], [1, "blue"]], "cmin": 0, "cmax": 1, "showscale": False})
    figure.add_heatmap(z=[[0, 1], [np.nan, 0]], x0=2.5, dx=5, y0=2.5, dy=5, coloraxis="coloraxis")
    figure.add_scatter(x=[1], y=[9], mode="markers", marker={"color": [7], "coloraxis": "coloraxis", "size": 10})
    image = pixels(figure)
    assert [tuple(image[at]) for at in ((25, 25), (75, 25), (30, 70), (10, 90))] == [RED, BLUE, WHITE, BLUE]


def test_a_locked_aspect_keeps_a_square_square():
    figure = bare(yaxis_scaleanchor="x")
    figure.add_scatter(x=[2, 8, 8, 2], y=[2, 2, 8, 8], mode="lines", line_width=0, fill="toself", fillcolor="red")
    red = (pixels(figure, 300) == RED).all(axis=2)
    assert (red.any(axis=1).sum(), red.any(axis=0).sum()) == pytest.approx((60, 60), abs=1)


def test_a_shape_spans_the_paper_on_a_log_axis():
    figure = bare(yaxis={"type": "log", "range": [0, 2]})
    figure.add_shape(type="rect", xref="paper", x0=0, x1=1, y0=1, y1=10, fillcolor="blue", line_width=0)
    assert [tuple(pixels(figure)[95, y]) for y in (45, 55)] == [BLUE, WHITE]


def test_a_users_text_stays_text_in_any_thread():
    typed = r"<b>a & $\bad{$ %{x}"
    assert plain(f"<b>{style.safe(typed)}</b><br>2") == typed + "\n2"
    name = style.safe(typed)
    figure = style.chart(name, name, title=name).update_layout(
        showlegend=True, xaxis={"tickvals": [1], "ticktext": [name]}
    )
    figure.add_scatter(x=[1], y=[1], mode="markers+text", text=[name], name=name).add_annotation(text=name, x=1, y=1)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _run: to_png(figure, scale=1, heading=[typed], footnotes=[typed]), range(2))
    assert first == second
