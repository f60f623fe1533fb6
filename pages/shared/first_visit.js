// The heading of the first-visit hint. The hint shows only while this is there: see first_visit.css.
const DISMISSED = "linkcore-hint-dismissed";

// A browser may refuse storage. The hint then stays away until the page is loaded again.
function stored(use) {
  try {
    return use(window.localStorage);
  } catch {
    return null;
  }
}

export default function ({ data, parentElement }) {
  parentElement.querySelector(".first-visit")?.remove();
  if (window[DISMISSED] || stored((storage) => storage.getItem(DISMISSED))) return;
  const heading = Object.assign(document.createElement("div"), { className: "first-visit", textContent: data.title });
  const dismiss = Object.assign(document.createElement("button"), { type: "button", textContent: "×", title: data.dismiss, ariaLabel: data.dismiss });
  dismiss.onclick = () => {
    window[DISMISSED] = true;
    stored((storage) => storage.setItem(DISMISSED, "yes"));
    heading.remove();
  };
  heading.append(dismiss);
  parentElement.append(heading);
}
