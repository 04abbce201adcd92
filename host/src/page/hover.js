
const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
document.body.append(tip);

/**
 * The text for the point of a chart's lines that is nearest to the pointer, or null if the chart has no lines.
 * @param {SVGSVGElement} chart
 * @param {PointerEvent} event
 * @returns {string | null}
 */
function nearestValue(chart, event) {
  const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM()?.inverse());
  /** @type {{distance: number, line: SVGPolylineElement, index: number} | null} */
  let nearest = null;
  for (const line of /** @type {NodeListOf<SVGPolylineElement>} */ (chart.querySelectorAll("[data-values]"))) {
    for (const [index, point] of Array.from(line.points).entries()) {
      // A distance across counts for more, so that the pointer picks a time first and a line second.
      const distance = Math.hypot(3 * (point.x - pointer.x), point.y - pointer.y);
      if (nearest === null || distance < nearest.distance) nearest = { distance, line, index };
    }
  }
  if (nearest === null) return null;
  const { name, across, values = "" } = nearest.line.dataset;
  return `${name ? `${name}\n` : ""}${across} ${values.split("|")[nearest.index]}`;
}

/**
 * Shows the values under the pointer, while it is over a chart.
 * @param {SVGSVGElement} chart
 * @returns {void}
 */
function showValues(chart) {
  chart.addEventListener("pointerleave", () => (tip.hidden = true));
  chart.addEventListener("pointermove", (event) => {
    const shape = /** @type {Element} */ (event.target).closest("[data-tip]");
    const text = shape ? shape.getAttribute("data-tip") : nearestValue(chart, event);
    tip.textContent = text;
    tip.hidden = text === null;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, document.documentElement.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.max(0, event.clientY - tip.offsetHeight - 8)}px`;
  });
}

/** @type {NodeListOf<SVGSVGElement>} */ (document.querySelectorAll(".chart svg")).forEach(showValues);
