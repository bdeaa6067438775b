// Turns a plot of the report into a Chart.js configuration.

// The palette of Okabe and Ito, then some of Paul Tol's. Lines also differ in the shape of their points.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#332288", "#999933", "#882255",
                 "#44aa99", "#ddcc77", "#663300"];
const SHAPES = [["circle", 3.5], ["rect", 6], ["triangle", 6.5], ["rectRot", 6.5]]; // later ones peep out from under
const NEUTRAL_FILL = "#d5dae0";

Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.font.size = innerWidth < 600 ? 11 : 14;
Chart.defaults.color = "#3d4856";

const allPoints = (plot) => plot.series.flatMap((series) => series.points);
const fillOf = (series, i) => (series.yardstick ? NEUTRAL_FILL : COLOURS[i % COLOURS.length]);

/** Every value that the axis must hold. */
function reachOf(plot) {
  const points = allPoints(plot).filter((point) => point.y !== null);
  const marks = plot.marks.filter((mark) => mark.axis === "y");
  return [...points.flatMap((point) => [point.y, point.y + (point.ci95 ?? 0)]), ...marks.map((mark) => mark.value)];
}

/** How many earlier series run along the same points, to within what the eye can tell apart. */
function twinsBefore(plot, index) {
  const { points } = plot.series[index];
  const isNear = (point, i) => point.x === points[i].x && Math.abs(point.y - points[i].y) <= 0.005 * Math.abs(point.y);
  const isTwin = (other) => other.points.length === points.length && other.points.every(isNear);
  return plot.series.slice(0, index).filter(isTwin).length;
}

function linesConfig(plot) {
  const y = valueAxis(plot.y, reachOf(plot));
  const x = plot.edges.length > 0 ? spanAxis(plot.x, plot.edges[0], plot.edges.at(-1))
                                  : sweptAxis(plot.x, allPoints(plot).map((point) => point.x));
  // A line across intervals that have no value would make values up.
  const hasGaps = plot.series.some((series) => series.points.length < plot.edges.length - 1);
  const datasets = plot.series.map((series, i) => ({
    label: series.name,
    data: series.points.map((point) => ({ ...point, height: point.y === 0 ? y.zeroAt ?? 0 : point.y })),
    borderColor: series.yardstick ? INK : fillOf(series, i),
    backgroundColor: series.yardstick ? INK : fillOf(series, i),
    borderDash: series.yardstick ? [6, 4] : [],
    // Earlier lines are drawn on top, so a twin is wider, and shows on both sides.
    borderWidth: (series.points.length > 60 && plot.series.length > 2 ? 1.5 : 2.5)
                 + 4 * Math.min(twinsBefore(plot, i), 3),
    showLine: !hasGaps,
    pointStyle: SHAPES[i % SHAPES.length][0],
    pointRadius: SHAPES[i % SHAPES.length][1] * (hasGaps ? 0.6 : series.points.length > 40 ? 0 : 1),
    pointBorderWidth: 0,
    pointHoverRadius: 8,
    clip: 8,
  }));
  const interaction = { mode: "nearest", intersect: false };
  return { type: "line", datasets, options: { scales: { x, y }, parsing: { yAxisKey: "height" }, interaction } };
}

/** Bars lie on their sides, so that long names can be read. The eye compares their lengths, so their scale is even. */
function barsConfig(plot) {
  const stacked = plot.kind === "shares";
  const x = { ...valueAxis(plot.y, stacked ? [1] : reachOf(plot), { hasBars: true, mayBeLog: false }), stacked };
  const y = { ...nameAxis(plot.x), reverse: true, stacked };
  const datasets = plot.series.map((series, i) => ({
    label: series.name,
    data: series.points,
    backgroundColor: fillOf(series, i),
    categoryPercentage: 0.8,
    barPercentage: 0.95,
    maxBarThickness: 34,
  }));
  const bars = plot.x.names.length * (stacked ? 1 : plot.series.length);
  return {
    type: "bar",
    datasets,
    height: Math.min(bars * (bars > 12 ? 21 : 34), 900) + (plot.series.length > 1 ? 130 : 90),
    options: {
      indexAxis: "y",
      scales: { x, y },
      parsing: { xAxisKey: "y", yAxisKey: "x" },
      interaction: { mode: "nearest", axis: stacked ? "xy" : "y", intersect: stacked },
      layout: { padding: { right: stacked ? 0 : 64 } },
    },
  };
}

function cellsConfig(plot) {
  const cells = cellsOf(plot);
  const datasets = plot.series
    .map((series, i) => ({ label: series.name, data: cells[i], backgroundColor: fillOf(series, i) }))
    .filter((dataset) => dataset.data.length > 0);
  const x = plot.edges.length > 0 ? spanAxis(plot.x, plot.edges[0], plot.edges.at(-1)) : nameAxis(plot.x);
  x.ticks.autoSkipPadding = 14;
  const y = plot.kind === "stack" ? valueAxis(plot.y, cells.flat().map((cell) => cell.to), { mayBeLog: false })
                                  : { ...nameAxis(plot.rows), reverse: true };
  const options = { scales: { x, y: { max: y.suggestedMax, ...y } }, interaction: { mode: "point" } };
  if (plot.kind === "stack") options.scales.y.ticks.includeBounds = false;
  const height = plot.kind === "stack" ? undefined : Math.min(plot.rows.names.length * 36, 520) + 140;
  return { type: "cells", datasets, height, options };
}

function legendOf(plot) {
  const labels = { usePointStyle: plot.kind === "lines", boxWidth: 10, boxHeight: 10, padding: 12 };
  const legend = { align: "start", weight: 3000, labels }; // the weight puts it above the subtitle
  if (plot.kind === "map") {
    const { key } = shading(plot);
    return { ...legend, align: "center", onClick: null, title: { display: true, text: plot.y.title },
             labels: { ...labels, generateLabels: () => key } };
  }
  return { ...legend, display: plot.series.some((series) => series.name !== "") };
}

/** A blank subtitle under the legend keeps room for the labels of marks. */
function headroomOf(plot) {
  const lines = Math.min(plot.marks.filter((mark) => mark.axis === "x").length, MARK_LINES);
  return { display: true, text: "", font: { lineHeight: `${6 + MARK_LINE_HEIGHT * lines}px` } };
}

function placeText(plot, point) {
  const isColumn = point.left !== undefined && plot.edges.length > 0;
  const x = isColumn ? `${valueText(plot.x, point.left)} to ${valueText(plot.x, point.right)}`
                     : valueText(plot.x, point.x, 7);
  return [plot.rows.names[point.row], plot.x.title ? `${plot.x.title}: ${x}` : x].filter(Boolean);
}

function tooltipOf(plot) {
  const title = (items) => (items.length > 0 ? placeText(plot, items[0].raw) : "");
  const label = ({ dataset, raw }) => {
    const interval = raw.ci95 === undefined ? "" : ` ± ${valueText(plot.y, raw.ci95, 2)}`;
    return `${dataset.label || plot.y.title}: ${valueText(plot.y, raw.y)}${interval}`;
  };
  return { callbacks: { title, label }, displayColors: plot.kind !== "map" };
}

/** Draws the plot in `box`, which must be in the document. */
function drawChart(plot, box) {
  const configure = { lines: linesConfig, bars: barsConfig, shares: barsConfig }[plot.kind] ?? cellsConfig;
  const { type, datasets, height, options } = configure(plot);
  if (height) box.style.height = `${height}px`;
  const canvas = box.appendChild(element("canvas", { role: "img", ariaLabel: `${plot.title}. ${plot.caption}` }));
  return new Chart(canvas, {
    type,
    data: { datasets },
    plugins: [overlayPlugin(plot)],
    options: {
      ...options,
      animation: false,
      maintainAspectRatio: false,
      devicePixelRatio: Math.max(2, devicePixelRatio), // a saved image is sharp on a slide
      plugins: { legend: legendOf(plot), subtitle: headroomOf(plot), tooltip: tooltipOf(plot) },
    },
  });
}
