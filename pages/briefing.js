// A presenter's clicker sends Page Up and Page Down. Streamlit's own shortcuts go deaf while a control has the focus.
export default function () {
  const turn = (event) => {
    if (!["PageUp", "PageDown"].includes(event.key) || event.target.getAttribute("aria-expanded") === "true") return;
    event.preventDefault();
    event.stopPropagation();
    document.activeElement?.blur();
    document.querySelector(`.st-key-briefing_${event.key} button`)?.click();
  };
  window.addEventListener("keydown", turn, true);
  return () => window.removeEventListener("keydown", turn, true);
}
