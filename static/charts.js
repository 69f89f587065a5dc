// Draws each figure from the JSON beside it.
const words = document.currentScript.dataset;
for (const figure of document.querySelectorAll("figure.chart")) {
  const source = figure.querySelector("script").textContent;
  const plot = figure.querySelector(".plot");
  const filename = figure.querySelector("figcaption").textContent.trim();
  const draw = () => {
    const { data, layout } = JSON.parse(source);
    // Plotly's own buttons speak English alone.
    const buttons = [
      { name: "download", title: words.download, icon: Plotly.Icons.camera, click: () => Plotly.downloadImage(plot, { filename, scale: 2, width: null, height: null }) },
      { name: "reset", title: words.reset, icon: Plotly.Icons.home, click: draw },
    ];
    Plotly.newPlot(plot, data, layout, { responsive: true, displaylogo: false, showTips: false, modeBarButtons: [buttons] });
  };
  draw();
  // Paper is narrower than a screen, and printing fires no resize.
  matchMedia("print").addEventListener("change", () => Plotly.relayout(plot, { autosize: true }));
}
