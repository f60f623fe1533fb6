// What a map draws over Plotly's picture, because it depends on the zoom.
function takeOverlay(plot, figure) {
  plot.counts = null;
}

function drawOverlay(plot) {}

// `states` maps a site's id to { fill, failing, change }. Null goes back to what the figure says.
function showSiteStates(plot, states) {
  plot.siteStates = states;
  drawOverlay(plot);
}
