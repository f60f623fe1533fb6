// Keeps a user's work in their own browser: for this tab, and as the starting point of their next one.
export default function ({ data, setTriggerValue, setStateValue }) {
  const stores = () => [window.sessionStorage, window.localStorage];
  if (data.load) {
    let kept = "";
    try {
      kept = data.slots.flatMap((slot) => stores().map((store) => store.getItem(slot))).find(Boolean) ?? "";
    } catch {
      // Storage is switched off, so there is nothing to restore.
    }
    setTriggerValue("kept", kept || "none");
    return;
  }
  let failed = false;
  try {
    stores().forEach((store) => store.setItem(data.slots[0], data.work));
    document.cookie = `${data.cookie}=1; path=/; max-age=31536000; samesite=strict`;
  } catch {
    failed = true;
  }
  if (failed !== data.failed) setStateValue("failed", failed);
}
