// All the teeth, and a circle: the bore, or a ring's outside. A ring's teeth are negative, and follow the other way.
function wholeGear(gear) {
  const points = [], r = gear.bore;
  for (let tooth = 0; tooth < Math.abs(gear.teeth); tooth++) {
    const angle = (2 * Math.PI * tooth) / gear.teeth, cos = Math.cos(angle), sin = Math.sin(angle);
    for (const [x, y] of gear.tooth) points.push(`${cos * x + sin * y},${cos * y - sin * x}`);
  }
  return `M${points.join("L")}Z M${r},0 A${r},${r} 0 1 0 ${-r},0 A${r},${r} 0 1 0 ${r},0 Z`;
}

function animateStage(element) {
  const [svg, button, select, slider, output] = ["svg", "button", "select", "input", "output"].map((name) =>
    element.querySelector(name),
  );
  let stage, parts, cycles;

  function show() {
    const step = Number(slider.value), mirror = stage.coasting ? -1 : 1;
    // The sun's clockwise turn relative to the carrier.
    const turn = (360 * (cycles + step / stage.shares.length)) / stage.sun.teeth, carrier = turn * stage.carrier;
    const place = (path, angle, before = "") => path.setAttribute("transform", `${before} rotate(${-angle})`);
    place(parts.sun, carrier + stage.sun.turn + turn);
    place(parts.ring, carrier + stage.ring.turn + (turn * stage.sun.teeth) / stage.ring.teeth);
    stage.pins.forEach((pin, number) => {
      const own = stage.planet.turns[number] - (turn * stage.sun.teeth) / stage.planet.teeth;
      place(parts.planets[number], own, `rotate(${-carrier - pin}) translate(0,${stage.distance})`);
      const angle = ((carrier + pin) * Math.PI) / 180, label = parts.labels[number];
      label.setAttribute("x", mirror * stage.distance * Math.sin(angle));
      label.setAttribute("y", -stage.distance * Math.cos(angle));
      label.textContent = `${number + 1}: ${stage.shares[step][number].toFixed(1)} %`;
    });
    output.textContent = stage.texts[step];
  }
  function choose() {
    stage = figures[element.dataset.figure].stages[select.selectedIndex];
    cycles = 0;
    slider.max = stage.shares.length - 1;
    const reach = 1.03 * stage.ring.bore;
    svg.replaceChildren();
    svg.setAttribute("viewBox", `${-reach} ${-reach} ${2 * reach} ${2 * reach}`);
    const upright = shape(svg, "g", { transform: stage.coasting ? "scale(-1,-1)" : "scale(1,-1)" });
    const gear = (data, fill) => shape(upright, "path", { d: wholeGear(data), fill, "fill-rule": "evenodd" });
    const text = { "font-size": Math.min(reach / 17, stage.planet.bore / 2.4), "text-anchor": "middle", "dominant-baseline": "middle" };
    parts = {
      ring: gear(stage.ring, "#e4e7eb"),
      sun: gear(stage.sun, "#f6dcae"),
      planets: stage.pins.map(() => gear(stage.planet, "#cfe3f1")),
      labels: stage.pins.map(() => shape(svg, "text", text)),
    };
    show();
  }
  function advance() {
    const count = stage.shares.length, next = Number(slider.value) + (stage.coasting ? -1 : 1);
    cycles += Math.floor(next / count);
    slider.value = (next + count) % count;
    show();
  }
  playWith(button, advance, () => 1500 / stage.shares.length);
  slider.oninput = show;
  select.onchange = choose;
  choose();
}

document.querySelectorAll(".animation.of-stage").forEach(animateStage);
