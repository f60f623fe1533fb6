// Up and Down in a number box send its text with an arrow after it. The server takes the step: see typed_numbers.py.
export default function () {
  const setText = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set; // React hears only this one
  const step = (event) => {
    const arrow = { ArrowUp: "↑", ArrowDown: "↓" }[event.key];
    const box = event.target;
    if (!arrow || !box.matches?.('[class*="st-key-number_box_"] input') || !box.value.trim()) return;
    event.preventDefault();
    setText.call(box, box.value + arrow);
    box.dispatchEvent(new Event("input", { bubbles: true }));
    setTimeout(() => box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true })));
  };
  window.addEventListener("keydown", step, true);
  return () => window.removeEventListener("keydown", step, true);
}
