const figures = JSON.parse(document.getElementById("figures").textContent);
const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] };
for (const element of document.querySelectorAll(".plot")) {
  const figure = figures[element.dataset.figure];
  Plotly.newPlot(element, figure.data, figure.layout, config);
}
