// Elements and numbers. Text only ever enters the page as text nodes.

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const button = (label, onclick) => element("button", { type: "button", onclick }, label);

/** Calls `onMove` with -1 for the left arrow key, and with 1 for the right one. */
function onArrowKeys(onMove) {
  addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    onMove(move);
  });
}

/** Keeps each number on the line of its unit. */
const unbroken = (text) => text.replace(/(\d) (%|([nµm]?s|([KMG]i)?B)\b)/g, "$1\u00a0$2");

const UNITS = {
  ns: [[1e9, " s"], [1e6, " ms"], [1e3, " µs"], [1, " ns"]],
  bytes: [[2 ** 40, " TiB"], [2 ** 30, " GiB"], [2 ** 20, " MiB"], [2 ** 10, " KiB"], [1, " B"]],
  large: [[1e12, " T"], [1e9, " G"], [1e6, " M"], [1, ""]],
};

function rounded(value, digits) {
  const isLong = Math.abs(value) >= 10 ** digits;
  return value.toLocaleString("en", isLong ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

function withUnit(value, units, digits) {
  const [size, name] = units.find(([least]) => Math.abs(value) >= least) ?? units.at(-1);
  return value === 0 ? "0" : rounded(value / size, digits) + name;
}

function valueText(scale, value, digits = 4) {
  if (value === null) return "failed";
  if (scale.measure === "name") return scale.names[value] ?? "";
  if (scale.measure === "share") return rounded(100 * value, digits) + " %";
  return scale.measure in UNITS ? withUnit(value, UNITS[scale.measure], digits) : rounded(value, digits);
}

function tickText(scale, value) {
  const isPlain = scale.measure === "count" || scale.measure === "real";
  return isPlain ? withUnit(value, UNITS.large, 7) : valueText(scale, value, 7);
}

function shortened(text, most) {
  const letters = [...text];
  const half = Math.floor(most / 2);
  return letters.length <= most ? text : `${letters.slice(0, half - 1).join("")}…${letters.slice(-half).join("")}`;
}
