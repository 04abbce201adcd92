
/**
 * A chart as the text of an SVG file, with its title above it and its legend and note below.
 * @param {Element} figure
 * @returns {string}
 */
function standalone(figure) {
  const original = /** @type {SVGSVGElement} */ (figure.querySelector("svg"));
  const { width, height } = original.viewBox.baseVal;
  const file = /** @type {SVGSVGElement} */ (original.cloneNode(false));
  const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  const MARGIN = 6;
  let [x, y] = [MARGIN, 0];

  /** @type {(name: string, attributes: Record<string, string | number>) => Element} */
  const add = (name, attributes) => {
    const element = file.appendChild(document.createElementNS(file.namespaceURI, name));
    Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, String(value)));
    return element;
  };
  /**
   * Writes a text from the current place on, in as many lines as it needs.
   * @type {(text: string, size: number, weight: string) => void}
   */
  const write = (text, size, weight) => {
    ruler.font = `${weight} ${size}px sans-serif`;
    /** @type {Element | null} */
    let line = null;
    for (const word of text.match(/\S{1,40}\s*/g) ?? []) {
      if (x + ruler.measureText(word.trimEnd()).width > width - MARGIN && x > MARGIN) [x, y, line] = [MARGIN, y + 1.3 * size, null];
      line ??= add("text", { x, y, "font-size": size, "font-weight": weight });
      line.textContent += word;
      x += ruler.measureText(word).width;
    }
  };

  const background = add("rect", { width, fill: "#fff" });
  y = 20;
  write(figure.querySelector("figcaption b")?.textContent ?? "", 17, "bold");
  const drawing = add("g", { transform: `translate(0 ${y + 8})` });
  drawing.append(...original.cloneNode(true).childNodes);
  for (const shape of drawing.querySelectorAll("*")) {
    shape.getAttributeNames().filter((name) => name.startsWith("data-")).forEach((name) => shape.removeAttribute(name));
  }
  [x, y] = [width, y + 8 + height];
  for (const entry of figure.querySelectorAll(".legend li")) {
    ruler.font = "14px sans-serif";
    if (x + 16 + ruler.measureText(entry.textContent ?? "").width > width - MARGIN) [x, y] = [MARGIN, y + 19];
    add("rect", { x, y: y - 11, width: 11, height: 11, fill: entry.getAttribute("data-colour") ?? "none" });
    x += 16;
    write(entry.textContent ?? "", 14, "normal");
    x += 14;
  }
  const note = figure.querySelector("figcaption span")?.textContent;
  if (note) {
    [x, y] = [MARGIN, y + 19];
    write(note, 12, "normal");
  }
  const whole = Math.ceil(y + 8);
  background.setAttribute("height", String(whole));
  Object.entries({ viewBox: `0 0 ${width} ${whole}`, width, height: whole }).forEach(([key, value]) => file.setAttribute(key, String(value)));
  return new XMLSerializer().serializeToString(file);
}

/**
 * Gives a chart a button that saves it as a file.
 * @param {Element} figure
 * @returns {void}
 */
function offerFile(figure) {
  const button = Object.assign(document.createElement("button"), { textContent: "Save SVG" });
  button.addEventListener("click", () => {
    const title = figure.querySelector("figcaption b")?.textContent ?? "chart";
    const href = URL.createObjectURL(new Blob([standalone(figure)], { type: "image/svg+xml" }));
    Object.assign(document.createElement("a"), { href, download: `${title.replace(/[^\p{L}\p{N}.=-]+/gu, "_").slice(0, 80)}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  figure.querySelector("figcaption")?.prepend(button);
}

document.querySelectorAll(".chart").forEach(offerFile);
