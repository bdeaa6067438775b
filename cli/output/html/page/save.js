// Saving a chart's data and its image.

function download(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Text that a spreadsheet would take for a formula gets a ' in front. */
function csvCell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[,;"\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvTitle(scale, otherwise) {
  const unit = { ns: " (ns)", bytes: " (bytes)", share: " (0 to 1)" }[scale.measure] ?? "";
  return (scale.title || otherwise) + unit;
}

/** A line for each point, at full precision. */
function csvOf(plot) {
  const points = plot.series.flatMap((series) => series.points.map((point) => ({ ...point, series: series.name })));
  const isColumns = plot.kind !== "lines" && plot.edges.length > 0;
  const x = csvTitle(plot.x, "name");
  const columns = [
    ["series", (point) => point.series || undefined],
    [csvTitle(plot.rows, "row"), (point) => plot.rows.names[point.row]],
    [isColumns ? `${x} from` : x, (point) => (isColumns ? plot.edges[point.x] : plot.x.names[point.x] ?? point.x)],
    [`${x} to`, (point) => (isColumns ? plot.edges[point.x + 1] : undefined)],
    [csvTitle(plot.y, "value"), (point) => point.y ?? "failed"],
    ["ci95", (point) => point.ci95],
  ].filter(([, cell]) => points.some((point) => cell(point) !== undefined));
  const lines = [columns.map(([title]) => title), ...points.map((point) => columns.map(([, cell]) => cell(point)))];
  return lines.map((cells) => cells.map(csvCell).join(",") + "\n").join("");
}

function saveData(plot) {
  download(`${plot.id}.csv`, new Blob([csvOf(plot)], { type: "text/csv" }));
}

/** The chart under its title, on white. */
function saveImage(plot, chart) {
  const margin = 20 * chart.currentDevicePixelRatio;
  const { width, height } = chart.canvas;
  const image = element("canvas", { width: width + 2 * margin, height: height + 3.5 * margin });
  const context = image.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, image.width, image.height);
  Object.assign(context, { fillStyle: INK, font: `600 ${margin}px ${Chart.defaults.font.family}` });
  context.fillText(plot.title, margin, 1.8 * margin, width);
  context.drawImage(chart.canvas, margin, 2.5 * margin);
  image.toBlob((blob) => download(`${plot.id}.png`, blob));
}
