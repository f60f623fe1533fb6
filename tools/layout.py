"""Find clipped and overlapping text on every page: `python -m tools.layout WIDTH HEIGHT LOCALE [SCENARIO]`."""

import sys
from collections.abc import Iterator

from pages.shared.navigation import SCRIPTS
from tools.browser import Dashboard, chromium, serve

_VIEW_SWITCH = ", ".join(f"[class*='st-key-choice_'][class*='_{end} ']" for end in ("view", "scope", "tab", "step"))
_FAULTS = """() => {
    const found = [], seen = node => node.checkVisibility({visibilityProperty: true, opacityProperty: true});
    const within = ':is([data-testid=stMain], [data-testid=stSidebar][aria-expanded=true])';
    for (const node of document.querySelectorAll(`${within} :is(div, p, span)`)) {
        const cut = node.scrollWidth > node.clientWidth + 1 && node.clientWidth > 1;
        if (cut && getComputedStyle(node).textOverflow === 'ellipsis' && seen(node))
            found.push(`clipped: ${node.textContent}`);
    }
    // Whatever reaches past the screen's edge, or past a box that hides its overflow, is cut.
    const cutBy = node => {
        const box = node.getBoundingClientRect();
        for (let frame = node.parentElement; frame; frame = frame.parentElement) {
            const {overflowX, overflowY} = getComputedStyle(frame), edge = frame.getBoundingClientRect();
            const isMain = frame.matches('[data-testid=stMain]'), hides = /hidden|clip/;
            // A chart may scroll sideways on a phone, but not in the briefing, which is shown to others.
            const scrolls = !isMain && /auto|scroll/.test(overflowX + overflowY);
            if (scrolls && !node.closest('.st-key-briefing_stage')) return false;
            const spills = box.right > edge.right + 1 || box.left < edge.left - 1;
            if (spills && (isMain || scrolls || hides.test(overflowX))) return true;
            if (isMain) return false;
            if (hides.test(overflowY) && box.bottom > edge.bottom + 0.3 * box.height) return true;
        }
    };
    const texts = '.bartext, .xtick text, .ytick text, .legendtext, .gtitle, .track span, .bars em, dd, dt, h1';
    for (const node of document.querySelectorAll(`[data-testid=stMain] :is(${texts})`))
        if (node.textContent && seen(node) && cutBy(node)) found.push(`cut: ${node.textContent}`);
    // A presenter does not scroll, so the briefing's controls and its notice must be whole on a projector.
    const foot = document.querySelector('.st-key-briefing_controls')?.getBoundingClientRect();
    if (foot && innerWidth > 640 && foot.bottom > innerHeight + 1) found.push('cut: the foot of the briefing');
    const main = document.querySelector('[data-testid=stMain]');
    if (main.scrollWidth > main.clientWidth + 1) found.push('the page is wider than the screen');
    for (const table of document.querySelectorAll('[data-testid=stColumn] [data-testid=stDataFrame]')) {
        const {scrollWidth, clientWidth} = table.querySelector('.dvn-scroller') ?? {};
        if (innerWidth > 640 && scrollWidth > clientWidth + 2)
            found.push(`a table of ${scrollWidth} px in a panel of ${clientWidth} px`);
    }
    for (const plot of document.querySelectorAll('.js-plotly-plot')) {
        const parts = `.textpoint text, .annotation-text, .legendtext, .xtick text, .ytick text, .cbaxis text,
            .map-names > text, .map-names .area text, .map-sites .total`;
        const level = node => !/rotate[(]-?[1-9]/.test(node.getAttribute('transform') ?? '');
        const labels = [...plot.querySelectorAll(parts)].filter(node => seen(node) && level(node) && node.textContent);
        const boxes = labels.map(label => label.getBoundingClientRect());
        boxes.forEach((a, i) => boxes.slice(0, i).forEach((b, j) => {
            const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
            const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
            // A text's box is taller than its letters.
            if (across > 1 && down > 0.35 * Math.min(a.height, b.height))
                found.push(`overlap: ${labels[j].textContent} | ${labels[i].textContent}`);
        }));
    }
    return [...new Set(found)];
}"""


def layout_faults(app: Dashboard) -> list[str]:
    """Text that an ellipsis or an edge cuts, labels that cover each other, and a page that spills off the screen."""
    return app.page.evaluate(_FAULTS)


def _views(app: Dashboard) -> Iterator[str]:
    """Opens each view of the page in turn."""
    yield ""
    buttons = app.page.locator(_VIEW_SWITCH).first.locator("button")
    for index in range(1, buttons.count()):
        buttons.nth(index).click()
        app.settle()
        yield buttons.nth(index).inner_text()


def main() -> None:
    width, height, locale, *scenario = sys.argv[1:]
    count = 0
    with serve(arguments=["--scenario", *scenario] if scenario else []) as address, chromium() as browser:
        app = Dashboard(browser, (int(width), int(height)), locale)
        for script in SCRIPTS:
            for view in _views(app.open(address + script)):
                for fault in layout_faults(app):
                    count += 1
                    print(f"{script} {view}: {fault}", flush=True)
    sys.exit(1 if count else 0)


if __name__ == "__main__":
    main()
