function shape(parent, name, attributes = {}) {
  const element = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

// The teeth near the mesh as one path, closed through the gear's centre unless all of them are drawn.
// A ring's teeth and radii are negative, and its path closes along the circle on which it is held.
function rim(gear) {
  const shown = Math.min(Math.abs(gear.teeth), 17);
  const points = shown < gear.teeth ? ["0,0"] : [];
  for (let tooth = -Math.floor(shown / 2); tooth < Math.ceil(shown / 2); tooth++) {
    const angle = (2 * Math.PI * tooth) / gear.teeth, cos = Math.cos(angle), sin = Math.sin(angle);
    for (const [x, y] of gear.tooth) points.push(`${cos * x + sin * y},${cos * y - sin * x}`);
  }
  if (gear.teeth < 0) {
    for (let step = 2 * shown - 1; step >= -1; step--) {
      const angle = (2 * Math.PI * (step / 2 - Math.floor(shown / 2))) / gear.teeth;
      points.push(`${gear.held * Math.sin(angle)},${gear.held * Math.cos(angle)}`);
    }
  }
  return `M${points.join("L")}Z`;
}

// `interval` gives the milliseconds of a step, which depend on the chosen variant.
function playWith(button, advance, interval) {
  let timer;
  button.onclick = () => {
    timer = timer ? clearInterval(timer) : setInterval(advance, interval());
    button.textContent = timer ? "Pause" : "Play";
  };
}

function animate(element) {
  const [svg, button, select, slider, output] = ["svg", "button", "select", "input", "output"].map((name) =>
    element.querySelector(name),
  );
  svg.setAttribute("viewBox", "-9.6 -3 19.2 6");
  svg.setAttribute("preserveAspectRatio", "xMidYMid slice");
  const upright = shape(svg, "g");
  const gears = ["#cfe3f1", "#e4e7eb"].map((fill) => shape(upright, "path", { fill }));
  const loads = shape(upright, "g");
  let cycle;

  function show() {
    const step = cycle.steps[slider.value];
    gears.forEach((path, side) =>
      path.setAttribute("transform", `translate(0,${cycle.gears[side].centre}) rotate(${180 * side - step.turns[side]})`),
    );
    loads.replaceChildren();
    for (const [x, y, angle, load, edge] of step.contacts) {
      const dx = 1.2 * load * Math.cos(angle), dy = 1.2 * load * Math.sin(angle), ink = edge ? "#D55E00" : "#0072B2";
      shape(loads, "line", { x1: x - dx, y1: y - dy, x2: x + dx, y2: y + dy, stroke: ink, "stroke-width": 0.09 });
      shape(loads, "circle", { cx: x, cy: y, r: 0.11, fill: ink });
    }
    output.textContent = step.text;
  }
  function choose() {
    cycle = figures[element.dataset.figure].cycles[select.selectedIndex];
    slider.max = cycle.steps.length - 1;
    // The coast flanks are solved in a mirror, and the teeth pass them backwards.
    upright.setAttribute("transform", cycle.coasting ? "scale(-1,-1)" : "scale(1,-1)");
    gears.forEach((path, side) => path.setAttribute("d", rim(cycle.gears[side])));
    show();
  }
  function advance() {
    slider.value = (Number(slider.value) + (cycle.coasting ? cycle.steps.length - 1 : 1)) % cycle.steps.length;
    show();
  }
  playWith(button, advance, () => 4000 / cycle.steps.length);
  slider.oninput = show;
  select.onchange = choose;
  choose();
}

document.querySelectorAll(".animation.of-pair").forEach(animate);
