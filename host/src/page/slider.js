// @ts-check

/**
 * Lets a picture's slider step through its frames. A raster's frames add up; any other's replace each other.
 * @param {Element} picture
 * @returns {void}
 */
function connect(picture) {
  const slider = /** @type {HTMLInputElement} */ (picture.querySelector("input"));
  const label = /** @type {HTMLOutputElement} */ (picture.querySelector("output"));
  /** @type {HTMLImageElement[]} */
  const frames = Array.from(picture.querySelectorAll("img"));
  /** @type {boolean} */
  const addsUp = picture.querySelector(".raster") !== null;

  /** @returns {void} */
  function show() {
    for (const [index, frame] of frames.entries()) {
      frame.hidden = addsUp ? index > slider.valueAsNumber : index !== slider.valueAsNumber;
    }
    label.value = frames[slider.valueAsNumber].alt;
  }
  slider.addEventListener("input", show);
  show();
}

document.querySelectorAll(".picture").forEach(connect);
