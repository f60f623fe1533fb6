"""Boundaries: other provinces, or another country, for maps and summaries to follow."""

from pages.shared.navigation import opening

with opening():
    from typing import Any

    import pandas as pd
    import streamlit as st

    from linkcore.errors import InputError
    from linkcore.geo.territory import is_among, provinces
    from linkcore.i18n import _, listing, ngettext, number
    from linkcore.io.shapes.boundaries import boundaries, joining_notes, propose_parents, repeats_names
    from linkcore.io.shapes.reading import SHAPE_ENDINGS, ShapeSet, read_shapes
    from linkcore.present import values
    from linkcore.scenario.editing import edited, new_id
    from linkcore.scenario.ground import Territory
    from linkcore.scenario.origins import base_of
    from linkcore.studies.coverage.figures import boundary_map
    from linkcore.studies.coverage.importing import overlap_pct, using_boundaries, using_territory
    from linkcore.workspace.uploads import loading
    from pages.shared import fields, previews, state, uploads, widgets

SLOT = "boundaries"

scenario = state.workspace().scenario
top = st.container()
left, right = st.columns([1.55, 1], gap="medium")


def use_button(label: str, changes: dict[str, object], **look: Any) -> None:
    def tell() -> None:
        st.toast(_("Maps, grids and summaries now follow these boundaries."))

    previews.button(label, "use_boundaries", changes | loading(scenario, SLOT, None), tell, **look)


def confirm(shapes: ShapeSet, file_name: str) -> Territory:
    """The user's reading of the file, and the button. Returns the territory that it would make."""
    options = {"": _("Not used")} | {name: name for name in shapes.fields if name}
    first, second = st.columns(2)
    with first:
        name_field = widgets.choice(_("Field with the name"), uploads.option(SLOT, "name"), options, shapes.name_field)
    with second:
        people_field = widgets.choice(
            _("Field with the population"), uploads.option(SLOT, "population"), options, shapes.population_field
        )
    parents: list[str] = []
    if repeats_names(shapes, name_field):
        parents = widgets.several(
            _("Fields that tell areas of one name apart"),
            uploads.option(SLOT, new_id(f"parents {name_field[:16]} {shapes.layer[:16]}", ())),
            {name: name for name in shapes.fields if name and name != name_field},
            propose_parents(shapes, name_field),
            help=_("For districts, this is usually the province. Features that agree in these fields become one area."),
        )
    found = boundaries(shapes, name_field, people_field, parents)
    name = state.remembered(uploads.option(SLOT, "title"), scenario.territory.name)
    st.text_input(_("Territory name"), **state.kept(uploads.option(SLOT, "title"), name))
    changes = using_boundaries(scenario, found, name, file_name if people_field else "")
    use_button(_("Use these boundaries"), changes, type="primary", width="stretch")
    notes = [*shapes.notes, *joining_notes(shapes, name_field, people_field, parents)]
    if (twice_pct := overlap_pct(found)) > 0.5:
        notes.append(
            _("These areas overlap, so {share} of their total counts twice.").format(share=values.share(twice_pct))
        )
    named = [
        *(p for region in scenario.regions.values() for p in region.provinces),
        *(r.province for r in scenario.study_rain.values()),
    ]
    if lost := [p for p in dict.fromkeys(named) if not is_among(p, (area.name for area in found))]:
        text = _(
            "Regions and the study's rain name provinces that this file lacks: {names}. Mend them on the Scenario page."
        )
        notes.append(text.format(names=listing(lost)))
    widgets.notes(notes)
    return edited(scenario, changes).territory


territory, text = scenario.territory, None
with right:
    upload = uploads.uploader(
        SLOT, _("Boundaries: GeoJSON, TopoJSON, KML, GeoPackage, shapefile or a table of vertices"), SHAPE_ENDINGS
    )
    if upload is None:
        widgets.caption(_(territory.note))
        if (base := base_of(scenario)) and territory.provinces:
            use_button(_("Back to the bundled boundaries"), using_territory(scenario, base.territory))
    else:
        shapes = uploads.attempt(SLOT, upload, read_shapes)
        try:
            if isinstance(shapes, InputError):
                raise shapes
            territory = confirm(shapes, upload.name)
            text = ngettext("The file has {count} area.", "The file has {count} areas.", len(provinces(territory)))
        except InputError as error:
            widgets.error(str(error))
        uploads.source_options(SLOT, shapes)
    fields.refusal("use_boundaries")
    areas = provinces(territory)
    widgets.table(
        pd.DataFrame(
            {"province": [a.name for a in areas], "population": pd.array([a.population for a in areas], float)}
        ),
        "boundaries",
        most_rows=8,
    )
with left:
    widgets.chart(boundary_map(territory), "boundary_map")
with top:
    text = text or ngettext(
        "Maps and summaries follow {count} area of {name}.",
        "Maps and summaries follow {count} areas of {name}.",
        len(areas),
    )
    widgets.headline(text.format(count=number(len(areas)), name=territory.name))
