// Axes: which are logarithmic, where they end, and their ticks.

const GRID = "#e8ecf0";
const WIDE_RANGE = 50;

const lowest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const highest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const isNarrow = (chart) => chart.width < 600;

function isWide(scale, values) {
  const positive = values.filter((value) => value > 0);
  return scale.measure !== "share" && highest(positive) >= WIDE_RANGE * lowest(positive);
}

/** Round values from `min` to `max`: at most about ten. */
function logTicks(scale, min, max) {
  const base = scale.measure === "bytes" ? 2 : 10;
  const power = (value) => Math.log(value) / Math.log(base);
  const span = power(max) - power(min);
  const stride = Math.ceil(span / 10) || 1;
  const values = [];
  for (let exponent = Math.floor(power(min) / stride) * stride; exponent <= power(max) + 1e-9; exponent += stride) {
    for (const factor of base === 10 && span < 3.1 ? [1, 2, 5] : [1]) values.push(factor * base ** exponent);
  }
  return values.filter((value) => value >= min * (1 - 1e-9) && value <= max * (1 + 1e-9));
}

function plainAxis(scale) {
  return {
    type: "linear",
    title: { display: scale.title !== "", text: scale.title },
    grid: { color: GRID },
    ticks: {
      maxRotation: 0,
      autoSkipPadding: 14,
      precision: scale.measure === "count" ? 0 : undefined,
      callback: (value) => tickText(scale, value),
    },
  };
}

function withTicks(axis, values) {
  return { ...axis, afterBuildTicks: (built) => (built.ticks = values.map((value) => ({ value }))) };
}

/** A logarithm has no zero, so zeros get a line of their own, `zeroAt`, a decade under all else. */
function logAxis(scale, min, max, zeroAt) {
  const axis = { ...plainAxis(scale), type: "logarithmic", min: zeroAt ?? min, max, zeroAt };
  axis.title.text += " (log scale)";
  axis.ticks.callback = (value) => (value === zeroAt ? "0" : tickText(scale, value));
  return withTicks(axis, [...(zeroAt ? [zeroAt] : []), ...logTicks(scale, min, max)]);
}

/** The axis of what is measured. */
function valueAxis(scale, values, { mayBeLog = true, hasBars = false } = {}) {
  if (mayBeLog && isWide(scale, values)) {
    const least = lowest(values.filter((value) => value > 0));
    const min = 10 ** Math.floor(Math.log10(least));
    return logAxis(scale, min, highest(values) * 1.5, values.includes(0) ? min / 10 : undefined);
  }
  const axis = { ...plainAxis(scale), min: 0 };
  axis.ticks.maxTicksLimit = 7;
  if (scale.measure === "share" && highest(values) > (hasBars ? 0.8 : 0.3)) return { ...axis, max: 1 };
  return { ...axis, suggestedMax: highest(values) * 1.05 || 1 };
}

/** The axis of what is varied: logarithmic where an even one would crowd the values at its start. */
function sweptAxis(scale, values) {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const [min, max] = [sorted[0], sorted.at(-1)];
  const isCrowded = min > 0 && max >= 16 * min && max > 3.5 * sorted[(sorted.length - 1) >> 1];
  if (isCrowded) {
    const axis = logAxis(scale, min, max);
    return sorted.length <= 12 ? withTicks(axis, sorted) : axis;
  }
  const axis = spanAxis(scale, min, max);
  const isEven = sorted.every((value, i) => i === 0 || value - sorted[i - 1] > (max - min) / 25);
  return isEven ? withTicks(axis, sorted) : axis;
}

function spanAxis(scale, min, max) {
  const axis = min < max ? { ...plainAxis(scale), min, max } : plainAxis(scale);
  axis.ticks.includeBounds = false;
  return axis;
}

/** Name i stands at i, in a band one unit wide. */
function nameAxis(scale) {
  const axis = { ...plainAxis(scale), min: -0.5, max: scale.names.length - 0.5, offset: false };
  axis.grid.display = false;
  axis.ticks.autoSkipPadding = 2;
  axis.ticks.callback = function (value) {
    return shortened(scale.names[value], isNarrow(this.chart) ? 16 : 44);
  };
  return withTicks(axis, [...scale.names.keys()]);
}
