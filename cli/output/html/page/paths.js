// The way of each address through the MMU, drawn one stage at a time.

const block = (className, ...children) => element("div", { className }, ...children);

/** An address as a row of boxes, one for each field of its bits. */
function bitFields(fields) {
  return block("fields", ...fields.map(({ name, bits, value }) => {
    const box = block(`field ${name.split(" ")[0]}`, element("small", {}, name), element("code", {}, bits),
      element("b", {}, value));
    box.style.flexGrow = bits.length;
    return box;
  }));
}

const smallCell = (className, above, text) =>
  block(`cell ${className}`, element("small", {}, above), element("b", {}, text));

function tlbDrawing(path) {
  const ways = path.ways.map((way) => smallCell(way.matches ? "match" : "", `page ${way.page}`, `frame ${way.frame}`));
  return [
    path.set === null ? "TLB" : `TLB, set ${path.set}`,
    block("cells", ...ways, ways.length === 0 ? element("span", { className: "none" }, "empty") : "",
      element("span", { className: path.hit ? "verdict good" : "verdict bad" }, path.hit ? "hit" : "miss")),
  ];
}

function walkDrawing(path) {
  const tables = path.walk.map((finding, level) => {
    const fails = path.fault && level === path.walk.length - 1;
    const entry = `entry ${path.virtual[level].value}`;
    const label = path.virtual.length > 2 ? `level ${level + 1}, ${entry}` : entry;
    return smallCell(fails ? "fails" : "index", label, finding);
  });
  return ["Page table", block("cells chain", ...tables)];
}

function faultDrawing(path) {
  const frame = `frame ${path.physical[0].value}`;
  const cells = [smallCell("", `page ${path.page}`, path.source), smallCell("match", "into", frame)];
  if (path.victim !== null) {
    cells.push(smallCell("fails", `victim ${path.victim}`, path.written ? "to disk" : "dropped"));
  }
  return ["Page fault", block("cells chain", ...cells)];
}

function physicalDrawing(path) {
  const frames = path.memory.map((each) =>
    smallCell(each.matches ? "match" : "", `frame ${each.frame}`, `page ${each.page}`));
  const more = path.resident - frames.length;
  return [`Physical address ${path.address}`, bitFields(path.physical),
    block("cells", ...frames, more > 0 ? element("span", { className: "none" }, `and ${more} more`) : "")];
}

const STAGE_DRAWINGS = {
  split: (path) => [`Virtual address ${path.title.split(" ")[1]}`, bitFields(path.virtual)],
  TLB: tlbDrawing,
  walk: walkDrawing,
  fault: faultDrawing,
  trap: () => ["Trap to the kernel"],
  physical: physicalDrawing,
  time: () => ["Time"],
};

function stageBox(path, stage, isNow) {
  const [title, ...drawing] = STAGE_DRAWINGS[stage.name](path);
  return block(isNow ? "stage now" : "stage", element("h3", {}, title), ...drawing,
    element("p", {}, unbroken(stage.text)));
}

function addPaths(parent, paths) {
  const stops = paths.flatMap((path, address) => path.stages.map((_, stage) => ({ address, stage })));
  const lastStopOf = (address) => stops.findLastIndex((stop) => stop.address === address);
  const choice = element("select", { ariaLabel: "Address" },
    ...paths.map((path, i) => new Option(`${i + 1}. ${path.title}`)));
  const drawing = element("div", { className: "way", ariaLive: "polite" });
  const back = button("← Back", () => goTo(shown - 1));
  const next = button("Next →", () => goTo(shown + 1));
  const whole = button("Whole path", () => goTo(lastStopOf(stops[shown].address)));
  let shown = 0;

  function goTo(stop) {
    const isFirstDrawing = drawing.children.length === 0;
    shown = Math.max(0, Math.min(stop, stops.length - 1));
    const { address, stage } = stops[shown];
    const path = paths[address];
    choice.selectedIndex = address;
    back.disabled = shown === 0;
    next.disabled = shown === stops.length - 1;
    whole.disabled = shown === lastStopOf(address);
    drawing.replaceChildren(...path.stages.slice(0, stage + 1).map((each, i) => stageBox(path, each, i === stage)));
    if (!isFirstDrawing) drawing.lastChild.scrollIntoView({ block: "nearest" });
  }

  choice.onchange = () => goTo(lastStopOf(choice.selectedIndex));
  onArrowKeys((move) => goTo(shown + move));
  const bar = block("bar", element("h2", {}, "Step by step"), choice, block("bar", back, next, whole));
  parent.append(element("section", { className: "paths" }, bar, drawing));
  goTo(0);
}
