// Draws each {% chart %} in the theme's colours, and again when the theme changes.
const charts = [...document.querySelectorAll(".chart[data-figure]")];

function draw(chart) {
  const { data, layout } = JSON.parse(document.getElementById(chart.dataset.figure).textContent);
  const style = getComputedStyle(chart);
  const line = style.borderTopColor; // Plotly cannot read the light-dark() of the variable itself
  for (const axis of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) {
    layout[axis] = { gridcolor: line, zerolinecolor: line, automargin: true, ...layout[axis] };
  }
  const themed = {
    font: { family: style.fontFamily, color: style.color, size: 12 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    margin: { t: 16, r: 16, b: 40, l: 56 },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
    ...layout,
  };
  if (layout.height) chart.style.height = `${layout.height}px`;
  Plotly.react(chart, data, themed, { responsive: true, displayModeBar: false });
}

const script = Object.assign(document.createElement("script"), { src: charts[0].dataset.plotly });
script.onload = () => {
  const drawAll = () => charts.forEach(draw);
  drawAll();
  new MutationObserver(drawAll).observe(document.documentElement, { attributeFilter: ["data-theme"] });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
};
document.head.append(script);
