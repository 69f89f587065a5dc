// Draws each figure from the JSON beside it.
for (const figure of document.querySelectorAll("figure.chart")) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  const plot = figure.querySelector(".plot");
  Plotly.newPlot(plot, data, layout, {
    responsive: true,
    displaylogo: false,
    showTips: false,
    modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { filename: figure.querySelector("figcaption").textContent, scale: 2 },
  });
  // Paper is narrower than a screen, and printing fires no resize.
  matchMedia("print").addEventListener("change", () => Plotly.relayout(plot, { autosize: true }));
}
