// Draws a Plotly map that stays in place from one run to the next, so it redraws quickly and keeps its zoom.
function library(address) {
  // All maps share one copy of Plotly.
  window.linkcorePlotly ??= new Promise((done, fail) => {
    const script = Object.assign(document.createElement("script"), { src: address, onerror: fail });
    script.onload = () => done(window.Plotly);
    document.head.append(script);
  });
  return window.linkcorePlotly;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const loading = library(data.library);
  if (!data.figure) return; // asked only to fetch the library ahead of time

  let plot = parentElement.querySelector(".live-map");
  if (!plot) {
    plot = Object.assign(document.createElement("div"), { className: "live-map" });
    parentElement.append(plot);
  }
  plot.style.height = `${data.height}px`;
  plot.report = data.clickable ? (point) => setTriggerValue("clicked", point) : null;
  if (plot.shown !== data.figure) {
    plot.shown = data.figure;
    loading.then((Plotly) => {
      const figure = JSON.parse(plot.shown);
      // Plotly's own memory of the zoom loses one of two axes that are locked together.
      if (plot.layout?.uirevision === figure.layout.uirevision) {
        for (const axis of ["xaxis", "yaxis"]) figure.layout[axis].range = [...plot.layout[axis].range];
      }
      Plotly.react(plot, { ...figure, config: data.config });
      if (plot.watcher) return;
      plot.on("plotly_click", ({ points: [{ x, y, customdata }] }) => plot.report?.({ x, y, customdata }));
      plot.watcher = new ResizeObserver(() => {
        if (plot.clientWidth && plot.clientWidth !== plot._fullLayout?.width) Plotly.Plots.resize(plot);
      });
      plot.watcher.observe(plot);
    });
  }
  return () => {
    // This also runs just before new data is drawn, so wait to see whether the map has really gone.
    setTimeout(() => {
      if (plot.isConnected || !plot.watcher) return;
      plot.watcher.disconnect();
      loading.then((Plotly) => Plotly.purge(plot));
    }, 1000);
  };
}
