// Draws each diagram in the open page, and lists what overlaps as the browser measures it.
function overlaps(figures) {
  const faults = [];
  const stage = document.body.appendChild(document.createElement("div"));
  const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const holds = (a, b) => a.x <= b.x && b.x + b.width <= a.x + a.width && a.y <= b.y && b.y + b.height <= a.y + a.height;
  const steps = (line) => {
    const points = line.getAttribute("d").slice(1).split("L").map((it) => it.split(" ").map(Number));
    return points.slice(1).map(([x, y], at) => {
      const [fromX, fromY] = points[at];
      return { x: Math.min(x, fromX), y: Math.min(y, fromY), width: Math.abs(x - fromX), height: Math.abs(y - fromY) };
    });
  };
  for (const [page, figure] of figures) {
    stage.innerHTML = figure;
    const svg = stage.querySelector("svg");
    const all = (selector) => [...svg.querySelectorAll(selector)];
    const marks = [...all(".line").flatMap(steps), ...all("circle").map((it) => it.getBBox())];
    const parts = all(".box, :scope > text").map((it) => ({
      name: it.textContent,
      area: (it.querySelector("rect") ?? it).getBBox(),
      text: (it.querySelector("text") ?? it).getBBox(),
    }));
    if (parts.length === 0) faults.push(`${page}: there is no box`);
    parts.forEach(({ name, area, text }, at) => {
      const other = parts.slice(0, at).find((it) => meet(it.area, area));
      if (other) faults.push(`${page}: ${name} is on ${other.name}`);
      if (text.width === 0 || !holds(area, text)) faults.push(`${page}: ${name} is not in its box`);
      if (!holds(svg.viewBox.baseVal, area)) faults.push(`${page}: ${name} is cut off`);
      if (marks.some((it) => meet(it, area))) faults.push(`${page}: a line crosses ${name}`);
    });
  }
  return faults;
}
