// A double click on a button counts as one click. By the second, the page may show another plan, or another button.
const REPEATABLE = '[class*="st-key-undo"], [class*="st-key-redo"], .st-key-briefing_steps';

function ignoreSecondClicks() {
  let wasButton = false;
  const guard = (event) => {
    if (event.detail <= 1) {
      const button = event.target.closest?.('[data-testid^="stBaseButton"]');
      wasButton = Boolean(button) && !button.closest(REPEATABLE);
    } else if (wasButton) {
      event.preventDefault();
      event.stopImmediatePropagation();
    }
  };
  ["mousedown", "click"].forEach((kind) => window.addEventListener(kind, guard, true));
}

