// The classroom table of a replay, filled in one reference at a time.

const STEPS_IN_VIEW = 40;

function storyOf(table, shown) {
  if (shown === 0) return `Memory is ${table.start ? "as given" : "empty"}. Press Next or the right arrow key.`;
  const step = table.steps[shown - 1];
  const faults = table.steps.slice(0, shown).filter((each) => each.fault).length;
  const events = [
    `${step.write ? "Writing" : "Reading"} page ${step.page} ${step.fault ? "faults" : "hits"}.`,
    step.victims.length > 0 && `Evicted: ${step.victims.join(", ")}.`,
    step.written.length > 0 && `Written back: ${step.written.join(", ")}.`,
    step.prefetched.length > 0 && `Prefetched: ${step.prefetched.join(", ")}.`,
    step.tick && `The clock ticks${step.ticks > 1 ? ` ${step.ticks} times` : ""}.`,
    `Faults so far: ${faults} in ${shown} of ${table.total} references.`,
  ];
  return events.filter(Boolean).join(" ");
}

function frameCell(step, line) {
  const held = step?.frames.find((each) => each?.line === line);
  if (!held) return element("td", { className: "frame" });
  const role = held.page !== step.page ? "" : step.fault ? "loaded" : "hit";
  return element("td", { className: `frame ${role}` }, held.page, element("small", {}, held.state));
}

/** The lines of the table: a title, and a cell for a step that is past or still to come. */
function stepLines(table) {
  const line = (title, text) => [title, (step, isPast) => element("td", {}, isPast ? text(step) : "\u00a0")];
  const events = [
    ["fault", (step) => (step.fault ? "F" : "")],
    ["victim", (step) => step.victims.join(",")],
    ["written", (step) => step.written.join(",")],
    ["prefetched", (step) => step.prefetched.join(",")],
    ["tick", (step) => (step.ticks > 0 ? "tick" : "")],
  ].filter(([, text]) => table.steps.some(text));
  return [
    ["time", (step, isPast, time) => element("td", { className: "time" }, String(time || "start"))],
    ["page", (step) => element("td", {}, step.page + (step.write ? " w" : ""))],
    ...table.lines.map((title, i) => [title, (step, isPast) => frameCell(isPast ? step : null, i)]),
    ...events.map(([title, text]) => line(title, text)),
  ];
}

function stepGrid(table, shown, goTo) {
  const first = Math.max(0, Math.min(shown - STEPS_IN_VIEW / 2, table.steps.length - STEPS_IN_VIEW));
  const columns = table.steps.slice(first, first + STEPS_IN_VIEW).map((step, i) => [step, first + i + 1]);
  const nothing = { page: "", victims: [], written: [], prefetched: [] };
  if (table.start && first === 0) columns.unshift([{ ...nothing, ...table.start }, 0]);
  const cells = (cellOf) =>
    columns.map(([step, time]) => {
      const cell = Object.assign(cellOf(step, time <= shown, time), { onclick: () => goTo(time) });
      cell.classList.toggle("now", time === shown);
      return cell;
    });
  const rows = stepLines(table).map(([title, cellOf]) => element("tr", {}, element("th", {}, title), ...cells(cellOf)));
  return element("table", {}, ...rows);
}

function stepRemarks(table) {
  return [
    "Orange is a page just loaded, and blue a hit.",
    table.legend && `Under each page: ${table.legend}.`,
    table.steps.length < table.total && `Only the first ${table.steps.length} steps fit here; --steps prints all.`,
  ].filter(Boolean).join(" ");
}

function addSteps(parent, tables) {
  const choice = element("select", { ariaLabel: "Policy and size" }, ...tables.map((table) => new Option(table.label)));
  choice.selectedIndex = Math.max(0, tables.findIndex((table) => table.frames >= 3));
  const story = element("p", { className: "story", ariaLive: "polite" });
  const grid = element("div", { className: "scroll" });
  const remarks = element("p", {});
  let shown = tables[0].start ? 0 : 1;
  const back = [button("First", () => goTo(0)), button("← Back", () => goTo(shown - 1))];
  const forth = [button("Next →", () => goTo(shown + 1)), button("Last", () => goTo(Infinity))];

  function goTo(time) {
    const table = tables[choice.selectedIndex];
    shown = Math.max(0, Math.min(time, table.steps.length));
    for (const each of back) each.disabled = shown === 0;
    for (const each of forth) each.disabled = shown === table.steps.length;
    story.textContent = storyOf(table, shown);
    remarks.textContent = stepRemarks(table);
    grid.replaceChildren(stepGrid(table, shown, goTo));
    grid.scrollLeft = (grid.querySelector(".now")?.offsetLeft ?? 0) - grid.clientWidth / 2;
  }

  choice.onchange = () => goTo(shown);
  onArrowKeys((move) => goTo(shown + move));
  const bar = element("div", { className: "bar" }, element("h2", {}, "Step by step"), choice,
    element("div", { className: "bar" }, ...back, ...forth));
  parent.append(element("section", { className: "steps" }, bar, story, grid, remarks));
  goTo(shown);
}
