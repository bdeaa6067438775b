// Lays out the page from its data.

function headerOf(report) {
  const fact = ([label, figure]) => element("div", {}, element("b", {}, figure), element("span", {}, label));
  return element("header", {},
    element("p", { className: "command" }, `pagelab ${report.command}`),
    element("h1", {}, unbroken(report.finding)),
    element("p", {}, report.setting),
    report.facts.length > 0 ? element("div", { className: "facts" }, ...report.facts.map(fact)) : "");
}

function addPlot(parent, plot) {
  const box = element("div", { className: "chart" });
  const bar = element("div", { className: "bar" }, element("h2", {}, plot.title));
  parent.append(element("section", { id: plot.id }, bar, element("p", {}, unbroken(plot.caption)), box));
  const chart = drawChart(plot, box);
  bar.append(element("div", { className: "bar" },
    button("Save CSV", () => saveData(plot)), button("Save PNG", () => saveImage(plot, chart))));
}

function listingOf({ title, columns, rows, total }) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const table = element("table", { className: columns.length > 4 ? "listing wide" : "listing" },
    line("th", columns), ...rows.map((cells) => line("td", cells)));
  const more = total - rows.length;
  const rest = more > 0 ? element("p", {}, `… and ${rounded(more, 9)} more; --json has all.`) : "";
  return element("section", {}, element("h2", {}, title), element("div", { className: "scroll" }, table), rest);
}

function showReport(report, main) {
  document.title = `pagelab ${report.command}: ${report.finding}`;
  main.append(headerOf(report));
  if (report.steps.length > 0) addSteps(main, report.steps);
  if (report.paths.length > 0) addPaths(main, report.paths);
  for (const plot of report.plots) addPlot(main, plot);
  if (report.notes.total > 0) main.append(listingOf({ ...report.notes, title: "Notes" }));
  main.append(...report.listings.map(listingOf));
  if (report.scenario) {
    const title = element("h2", {}, "The resolved scenario");
    main.append(element("section", {}, title, element("pre", {}, report.scenario)));
  }
  main.append(element("p", {}, `Made by pagelab ${report.version}, with Chart.js ${Chart.version}.`));
}

showReport(JSON.parse(document.getElementById("data").textContent), document.querySelector("main"));
