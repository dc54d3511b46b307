const figures = JSON.parse(document.getElementById("figures").textContent);
const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] };
for (const element of document.querySelectorAll(".plot")) {
  const figure = figures[element.dataset.figure];
  // A live plot keeps its size on screen when printed, so paper gets a drawing of its own.
  const width = element.parentElement.classList.contains("wide") ? 960 : 470;
  const forPaper = structuredClone(figure);
  Plotly.newPlot(element, figure.data, figure.layout, config)
    .then(() => Plotly.toImage(forPaper, { format: "svg", width, height: 320 }))
    .then((src) => element.after(Object.assign(new Image(), { src, className: "paper", alt: "" })));
}
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open = true)));
