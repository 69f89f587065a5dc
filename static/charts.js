// Draws each figure from the JSON beside it.
const words = document.currentScript.dataset;
const asText = (text) => Object.assign(document.createElement("i"), { textContent: text }).innerHTML; // Plotly reads tags
const TITLE_HEIGHT = 56;

// A picture leaves its page, so it takes along what it shows, of what, from which cards and for which period.
function download(plot, caption) {
  const parts = ["h1", "#selection #id_component [selected]:not([value=''])", "#selection #id_purpose [selected]", "#period"];
  const subject = parts.map((each) => document.querySelector(each)?.innerText).filter(Boolean);
  const { layout, data, clientWidth, clientHeight } = plot;
  const subtitle = { text: asText(subject.join(" · ")) };
  const title = { text: asText(caption), subtitle, font: { size: 14, weight: 600 }, x: 0.01, y: 1, yanchor: "top", pad: { t: 22 } };
  const plotTop = plot.querySelector(".nsewdrag").y.baseVal.value; // below the legend
  const picture = { data, layout: { ...layout, title, margin: { ...layout.margin, t: plotTop + TITLE_HEIGHT } } };
  const filename = [caption, ...subject.slice(0, 1)].join(" - ");
  Plotly.downloadImage(picture, { filename, format: "png", scale: 2, width: Math.max(clientWidth, 720), height: clientHeight + TITLE_HEIGHT });
}

function start(figure) {
  const source = figure.querySelector("script").textContent;
  const plot = figure.querySelector(".plot");
  const caption = figure.querySelector("figcaption").textContent.trim();
  const draw = () => {
    const { data, layout } = JSON.parse(source);
    // A finger that lands on a chart means to scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    // Plotly's own buttons speak English alone.
    const buttons = [
      { name: "download", title: words.download, icon: Plotly.Icons.camera, click: () => download(plot, caption) },
      { name: "reset", title: words.reset, icon: Plotly.Icons.home, click: draw },
    ];
    Plotly.newPlot(plot, data, layout, { responsive: true, displaylogo: false, showTips: false, displayModeBar: true, modeBarButtons: [buttons] });
  };
  draw();
  // Paper is narrower than a screen, and printing fires no resize. A mere relayout would leave the legend over the curves.
  matchMedia("print").addEventListener("change", draw);
}

document.querySelectorAll("figure.chart").forEach(start);
document.addEventListener("htmx:afterSwap", () => document.querySelectorAll("figure.chart:has(.plot:empty)").forEach(start));
