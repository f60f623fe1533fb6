"""`linkcore report`: writes the briefing and its results to a file."""

from pathlib import Path

import click

from linkcore.cli import files, options
from linkcore.errors import InputError
from linkcore.i18n import LANGUAGES, speaking
from linkcore.network.subjects import first_subject_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario


@click.command(cls=files.CarefulCommand)
@click.option(
    "--out",
    required=True,
    type=files.OutputFile(),
    help="The file to write. Its ending sets the format: pptx, html, xlsx, kmz, gpkg, geojson or png. "
    "A zip holds all but the png.",
)
@click.option("--lang", type=click.Choice(list(LANGUAGES)), default="en", show_default=True)
@click.option("--figure", metavar="NAME", help="Which figure a PNG shows. Leave this out to get a list of the figures.")
@click.option(
    "--baseline", type=files.ScenarioName(), metavar="NAME_OR_FILE", help="A scenario to compare this one with."
)
@options.service_options
@options.scenario_option
def report(
    out: Path,
    lang: str,
    figure: str | None,
    baseline: str | None,
    service: str | None,
    target: float | None,
    scenario: Scenario,
) -> None:
    """Write the briefing as slides, a report, a workbook, map layers or an image.

    With no --service, it is about the connection that the dashboard shows first.
    """
    # Imported here so that the other commands start without the figures.
    from linkcore.api.reports import write_report
    from linkcore.report.formats import ending_of
    from linkcore.report.gallery import gallery
    from linkcore.report.story import story_of

    ending = ending_of(out)
    if figure is not None and ending != "png":
        raise InputError("--figure goes with a file whose name ends in .png.")
    with speaking(lang):
        service = first_subject_id(scenario) if service is None else service
        if scenario.services:
            scenario = options.chosen_subject(scenario, service, target)[0]
        story = story_of(scenario, service, None if baseline is None else load_scenario(baseline))
        if ending == "png":
            if figure is None:
                raise InputError(f"Pick a figure with --figure: {', '.join(gallery(story))}.")
        else:
            for done, (key, topic) in enumerate(story.topics.items(), start=1):
                options.tell([f"{done}/{len(story.topics)} {topic}: {story.step(key).headline}"])
            options.tell([f"Writing {out} …"])
    write_report(out, story, figure or "")
    options.tell([*story.provenance.notices, f"Wrote {out}."])
