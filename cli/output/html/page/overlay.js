// What is drawn over a chart's data: marks, confidence intervals, failed points and the values of bars.

const INK = "#1b2430";
const FAILURE = "#b3261e";
const MARK_LINES = 4;
const MARK_LINE_HEIGHT = 17;

function strokeLine(context, ...points) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.stroke();
}

function drawLabel(context, text, x, y, align) {
  context.save();
  Object.assign(context, { textAlign: align, strokeStyle: "#fff", lineWidth: 4, lineJoin: "round" });
  context.setLineDash([]);
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
  context.restore();
}

function drawMark({ ctx: context, chartArea: area, scales }, plot, mark, index) {
  const at = scales[mark.axis].getPixelForValue(mark.value);
  Object.assign(context, { strokeStyle: INK, fillStyle: INK, lineWidth: 1.25 });
  context.setLineDash([5, 4]);
  if (mark.axis === "y") {
    strokeLine(context, [area.left, at], [area.right, at]);
    const label = `${mark.label} ${valueText(plot.y, mark.value, 3)}`;
    drawLabel(context, label, area.right - 6, at + (index ? 12 : -11), "right");
  } else if (at >= area.left - 1 && at <= area.right + 1) {
    const top = area.top - MARK_LINE_HEIGHT * (index % MARK_LINES);
    const half = context.measureText(mark.label).width / 2;
    strokeLine(context, [at, top], [at, area.bottom]);
    drawLabel(context, mark.label, Math.min(Math.max(at, area.left + half), area.right - half), top - 11, "center");
  }
  context.setLineDash([]);
}

/** Returns the pixel of its far end. `place` turns pixels along and across the value axis into a point. */
function drawInterval(context, axis, point, place) {
  const clamped = (value) => axis.getPixelForValue(Math.min(Math.max(value, axis.min), axis.max));
  const ends = [clamped(point.y - point.ci95), clamped(point.y + point.ci95)];
  strokeLine(context, place(ends[0], 0), place(ends[1], 0));
  for (const end of ends) strokeLine(context, place(end, -4), place(end, 4));
  return ends[1];
}

function drawCross(context, x, y) {
  Object.assign(context, { strokeStyle: FAILURE, fillStyle: FAILURE, lineWidth: 2 });
  strokeLine(context, [x - 5, y - 5], [x + 5, y + 5]);
  strokeLine(context, [x - 5, y + 5], [x + 5, y - 5]);
}

function annotateLine({ ctx: context, chartArea: area, scales }, dataset, point, drawn) {
  if (point.y === null) {
    drawCross(context, drawn.x, area.bottom - 10);
    const x = Math.min(drawn.x, area.right - 16);
    if (dataset.data.length <= 20) drawLabel(context, "failed", x, area.bottom - 26, "center");
  } else if (point.ci95) {
    Object.assign(context, { strokeStyle: dataset.borderColor, lineWidth: 1.5 });
    drawInterval(context, scales.y, point, (along, across) => [drawn.x + across, along]);
  }
}

function annotateBar({ ctx: context, chartArea: area, scales }, plot, point, drawn) {
  if (point.y === null) {
    drawCross(context, area.left + 10, drawn.y);
    drawLabel(context, "failed", area.left + 22, drawn.y, "left");
  } else if (plot.kind === "bars") {
    Object.assign(context, { strokeStyle: INK, fillStyle: INK, lineWidth: 1.5 });
    const place = (along, across) => [along, drawn.y + across];
    const end = point.ci95 ? drawInterval(context, scales.x, point, place) : point.y > 0 ? drawn.x : area.left;
    if (drawn.height >= 11) drawLabel(context, valueText(plot.y, point.y, 3), end + 6, drawn.y, "left");
  }
}

function overlayPlugin(plot) {
  const annotate = (chart, dataset, point, drawn) => {
    if (plot.kind === "lines") annotateLine(chart, dataset, point, drawn);
    else if (plot.kind === "bars" || plot.kind === "shares") annotateBar(chart, plot, point, drawn);
    else if (point.y === null) drawCross(chart.ctx, drawn.x, (drawn.y + drawn.base) / 2);
  };
  return {
    id: "overlay",
    afterDatasetsDraw(chart) {
      chart.ctx.save();
      const { size, family } = Chart.defaults.font;
      Object.assign(chart.ctx, { font: `${size}px ${family}`, textBaseline: "middle" });
      for (const meta of chart.getSortedVisibleDatasetMetas()) {
        const dataset = chart.data.datasets[meta.index];
        dataset.data.forEach((point, i) => annotate(chart, dataset, point, meta.data[i]));
      }
      for (const axis of ["x", "y"]) {
        // A later mark's line is longer, and must pass behind the labels of the earlier ones.
        const marks = [...plot.marks.filter((mark) => mark.axis === axis).entries()].reverse();
        for (const [index, mark] of marks) drawMark(chart, plot, mark, index);
      }
      chart.ctx.restore();
    },
  };
}
