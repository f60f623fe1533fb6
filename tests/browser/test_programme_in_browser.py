"""From the sample clinics to slides in Portuguese."""

import io
import re

import pytest
from playwright.sync_api import expect
from pptx import Presentation

pytestmark = pytest.mark.long


def test_six_actions_lead_from_the_clinics_to_slides_that_agree_with_the_page(app, shared):
    app.go("Programme")
    expect(app.headline).to_contain_text("An example")
    app.upload(shared / "samples" / "health_facilities.csv")
    app.press("3 · Goal and budget").fill("field_programme.budget_usd", 5_000_000).press("4 · Result")
    expect(app.headline).to_contain_text("beyond the budget")
    count, cost = re.match(
        r"(\d+) of 1,435 clinics can be connected for US\$([\d.]+) million", app.headline.inner_text()
    ).groups()
    slides = Presentation(io.BytesIO(app.download("Slides in Portuguese"))).slides
    opening = " ".join(
        shape.text_frame.text for slide in list(slides)[:2] for shape in slide.shapes if shape.has_text_frame
    )
    opening = re.sub(r"\s", " ", opening)
    assert re.search(rf"{count} de 1 ?435 unidades de saúde", opening)
    assert f"{cost.replace('.', ',')} milhões" in opening
    assert "preços ilustrativos" in opening

    app.press("Put it into the scenario").open(app.page.url)  # the upload is gone, and the plan still has it
    expect(app.headline).to_contain_text(f"{count} of 1,435 clinics")
    expect(app.page.get_by_text("It is in the scenario")).to_be_visible()
