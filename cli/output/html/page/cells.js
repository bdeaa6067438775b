// A kind of chart made of rectangles, for stacks over uneven intervals, lanes and maps.

/** Each datum has `left`, `right`, `from` and `to`, in the units of the axes. */
class CellsController extends Chart.DatasetController {
  static id = "cells";
  static defaults = { dataElementType: "bar" };

  update() {
    const { data: cells, xScale, yScale } = this.getMeta();
    const { data, backgroundColor } = this.getDataset();
    // Whole pixels leave no seams between neighbours.
    const pixel = (scale, value) => Math.round(scale.getPixelForValue(value));
    data.forEach((datum, i) => {
      const [left, right] = [pixel(xScale, datum.left), pixel(xScale, datum.right)];
      const [base, y] = [pixel(yScale, datum.from), pixel(yScale, datum.to)];
      const options = { backgroundColor: datum.colour ?? backgroundColor, borderWidth: 0, borderRadius: 0 };
      const plain = { horizontal: false, borderSkipped: {}, inflateAmount: 0, options };
      Object.assign(cells[i], plain, { x: (left + right) / 2, width: right - left, y, base });
    });
  }

  setHoverStyle() {}
  removeHoverStyle() {}
}
Chart.register(CellsController);

/** From pale to deep blue: only the lightness carries the value. */
const shade = (depth) => `hsl(${200 + 20 * depth}, 75%, ${90 - 68 * depth}%)`;

/** The colours of a map, and a few values with theirs for its legend. */
function shading(plot) {
  const values = plot.series[0].points.map((point) => point.y).filter((value) => value !== null);
  const isLog = isWide(plot.y, values) && lowest(values) > 0;
  const [forth, back] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const [min, max] = plot.y.measure === "share" ? [0, 1] : [forth(lowest(values)), forth(highest(values))];
  const colour = (value) => (value === null ? "#fff" : shade(max > min ? (forth(value) - min) / (max - min) : 0.5));
  const depths = max > min ? [0, 0.25, 0.5, 0.75, 1].slice(plot.y.measure === "share" ? 1 : 0) : [0];
  const key = depths.map((depth) => back(min + depth * (max - min)));
  const entry = (value) => ({ text: valueText(plot.y, value, 3), fillStyle: colour(value), lineWidth: 0 });
  return { colour, key: key.map(entry) };
}

/** For each series, its points with their rectangles. */
function cellsOf(plot) {
  const edge = (column) => (plot.edges.length > 0 ? plot.edges[column] : column - 0.5);
  const colour = plot.kind === "map" ? shading(plot).colour : null;
  const heights = new Map();
  const cell = (point) => {
    const sides = { ...point, left: edge(point.x), right: edge(point.x + 1) };
    if (colour) return { ...sides, from: point.row + 0.5, to: point.row - 0.5, colour: colour(point.y) };
    const place = `${point.x} ${point.row}`;
    const under = heights.get(place) ?? 0;
    heights.set(place, under + point.y);
    const level = (height) => (plot.kind === "lanes" ? point.row + 0.43 - 0.86 * height : height);
    return { ...sides, from: level(under), to: level(under + point.y) };
  };
  return plot.series.map((series) => series.points.map(cell));
}
