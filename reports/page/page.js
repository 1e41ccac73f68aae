const report = JSON.parse(byId("report").textContent);
const STATUSES = Object.keys(report.summary);
const PROBLEMS = ["fail", "crash", "timeout", "error"];
const STANDINGS = {
  known: "known failure",
  new: "not in the baseline",
  fixed: "the baseline expects a failure",
  lost: "the baseline has it checked",
};
const PAGE = 25;

function showHeader() {
  byId("verdict").append(element("span", report.verdict, report.verdict));
  const { backend, name, driver, runtime, capabilities } = report.device;
  byId("device").textContent = [name, driver, runtime, `${backend} backend`, `${report.profile} profile`].filter(Boolean).join(" · ");
  for (const status of STATUSES.filter((each) => report.summary[each] > 0)) {
    byId("totals").append(element("span", status, `${report.summary[status]} ${status}`));
  }
  if (report.gated) {
    const count = (standing) => report.cases.filter((each) => each.baseline === standing).length;
    byId("totals").append(`Baseline: ${Object.keys(STANDINGS).map((each) => `${count(each)} ${each}`).join(", ")}`);
  }
  byId("trouble").textContent = report.unsupported ?? report.stopped ?? report.scope ?? (report.only ? `Tested with --only ${report.only}` : "");
  const facts = {
    command: report.command.join(" "),
    suite: report.suite_version,
    expectations: report.expectations_hash,
    depth: report.depth,
    seed: report.seed,
    ...capabilities,
  };
  for (const [key, value] of Object.entries(facts)) {
    byId("run").append(element("tr", "", element("th", "", key), element("td", "", String(value ?? "none"))));
  }
}

function showScope() {
  const add = (title, items, isOpen = false) => {
    if (items.length === 0) return byId("scope").append(element("p", "", title));
    const details = element("details", "", element("summary", "", title), element("ul", "", ...items.map((item) => element("li", "", item))));
    details.open = isOpen;
    byId("scope").append(details);
  };
  const counted = (reasons) => reasons.map(({ reason, count }) => `${count}: ${reason}`);
  const { checked, excluded, weakened } = report;
  if (weakened) add(`The expectations are less strict than the built-in ones, in ${weakened.length} ${weakened.length === 1 ? "way" : "ways"}`, weakened, weakened.length <= 10);
  if (excluded) add("Some cases were excluded", excluded, excluded.length <= 10);
  if (!checked) return;
  add(`${checked.rules} of the ${report.profile} profile's ${checked.profile_rules} rules were checked`, counted(checked.unchecked_rules));
  const blocked = checked.blocked_cases.reduce((sum, each) => sum + each.count, 0);
  if (blocked > 0) add(`${blocked} ${blocked === 1 ? "case" : "cases"} skipped because another rule failed`, counted(checked.blocked_cases));
}

function showRules() {
  const columns = STATUSES.filter((status) => report.summary[status] > 0);
  const fill = (table, rules) => {
    table.append(element("tr", "", element("th", "", "Rule"), ...columns.map((status) => element("th", "number", status)), element("th", "", "Statement")));
    for (const rule of rules) {
      const link = element("a", "", rule.id);
      link.href = "#by-case";
      link.onclick = () => {
        byId("filter").value = `${rule.id}.*`;
        byId("status").value = problems(rule) > 0 ? "problems" : "all";
        showCases(PAGE);
      };
      const counts = columns.map((status) => element("td", `number ${status}`, rule.summary[status] || ""));
      table.append(element("tr", "", element("td", "", link), ...counts, element("td", "", rule.statement, " ", element("span", "note", rule.source))));
    }
  };
  const problems = (rule) => PROBLEMS.reduce((sum, status) => sum + rule.summary[status], 0);
  const loud = report.rules.filter((rule) => problems(rule) + rule.summary.warn > 0);
  const others = report.rules.filter((rule) => !loud.includes(rule));
  if (loud.length > 0) fill(byId("rules"), loud.sort((a, b) => (problems(b) > 0) - (problems(a) > 0)));
  const fold = (name, rules, what) => {
    fill(byId(`${name}-rules`), rules);
    byId(`${name}-count`).textContent = `${rules.length} ${rules.length === 1 ? "rule" : "rules"} ${what}`;
    byId(`${name}-count`).parentElement.hidden = rules.length === 0;
  };
  fold("quiet", others.filter((rule) => rule.summary.pass > 0), "checked without failures or warnings");
  fold("unchecked", others.filter((rule) => rule.summary.pass === 0), "not checked, in this profile or outside it");
  byId("quiet-count").parentElement.open = loud.length === 0;
}

// One picture for each plane of tiles, up to eight; of a deeper grid, the planes with bad tiles.
function tilePicture({ subresource, grid, bad }) {
  const [width, height, depth] = grid;
  const planes = depth <= 8 ? [...Array(depth).keys()] : [...new Set(bad.map((tile) => tile[2]))].slice(0, 8);
  const cell = Math.min(22, 900 / width, 300 / height);
  const mark = Math.max(1, 4 / cell);
  const figure = element("figure", "");
  for (const z of planes) {
    const picture = svg("svg", {
      viewBox: `0 0 ${width} ${height}`,
      width: Math.max(width * cell, 8),
      height: Math.max(height * cell, 8),
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": `Tiles of plane ${z}`,
    });
    for (const [x, y] of bad.filter((tile) => tile[2] === z)) {
      picture.append(svg("rect", { class: "bad", x: Math.min(x, width - mark), y: Math.min(y, height - mark), width: mark, height: mark }));
    }
    let lines = `M0 0H${width}V${height}H0Z`;
    for (let x = 1; cell > 4 && x < width; ++x) lines += `M${x} 0V${height}`;
    for (let y = 1; cell > 4 && y < height; ++y) lines += `M0 ${y}H${width}`;
    picture.append(svg("path", { class: "grid", d: lines }));
    figure.append(picture);
  }
  figure.append(element("figcaption", "", `${subresource}: ${grid.join("×")} tiles, the bad ones in red`));
  return figure;
}

function frameText({ module, offset, symbol }, index) {
  return `#${index} ${module ? `${module}+0x${offset.toString(16)}` : "code outside any module"} ${symbol ?? ""}`;
}

function caseCard(result) {
  const card = element("article", "", element("h3", "", element("span", result.status, result.status), result.id));
  if (result.message) card.append(element("pre", "", result.message));
  if ("expected" in result) {
    card.append(element("pre", "note", `expected ${JSON.stringify(result.expected)}, actual ${JSON.stringify(result.actual)}`));
  }
  if (result.tiles) card.append(tilePicture(result.tiles));
  if (result.site?.stack) card.append(element("pre", "note", result.site.stack.map(frameText).join("\n")));
  if (result.output) card.append(element("pre", "note", result.output));
  if (result.finding) card.firstChild.title = `Finding ${result.finding}`;
  if (result.flaky) card.append(element("p", "warn", "Flaky: it did not repeat in a fresh worker."));
  if (result.baseline) card.append(element("p", "note", [STANDINGS[result.baseline], result.reason].filter(Boolean).join(": ")));
  return card;
}

function findingCard(finding, example, isOpen) {
  const link = element("a", "", `${finding.count} ${finding.count === 1 ? "case" : "cases"}`);
  link.href = "#by-case";
  link.onclick = () => {
    byId("filter").value = finding.id;
    byId("status").value = "all";
    showCases(PAGE);
  };
  const details = element("details", "", element("summary", "", `The smallest case: ${finding.example}`));
  // A report can have hundreds of findings, and a picture in each.
  const fill = () => {
    details.ontoggle = null;
    details.append(...[...caseCard(example).children].slice(1));
    details.append(element("p", "note", `${example.rule}: ${report.rules.find((rule) => rule.id === example.rule).statement}`));
    for (const [title, command] of [["Run it again:", finding.rerun], ["Write it as a program for a bug report:", finding.repro]]) {
      if (command) details.append(element("p", "", title), element("pre", "command", command));
    }
  };
  details.ontoggle = fill;
  if (isOpen) fill();
  details.open = isOpen;
  return element("div", finding.status === "warn" || finding.known ? "finding mild" : "finding",
    element("h4", "", element("span", finding.status, `${finding.id} ${finding.known ? "known" : example.status}`), finding.summary),
    element("p", "note", link, ` in ${finding.rules.join(", ")}`),
    details);
}

function showFindings() {
  const examples = new Map(report.cases.filter((each) => each.finding).map((each) => [each.id, each]));
  byId("by-finding").hidden = byId("to-findings").hidden = report.findings.length === 0;
  report.findings.forEach((finding, index) => {
    byId("by-finding").append(findingCard(finding, examples.get(finding.example), index === 0));
  });
}

// The parts of the filter between its stars occur in order.
function contains(text, parts) {
  let from = 0;
  return parts.every((part) => {
    const at = text.indexOf(part, from);
    from = at + part.length;
    return at >= 0;
  });
}

let shown = 0;
function showCases(limit) {
  const status = byId("status").value;
  const parts = byId("filter").value.trim().toLowerCase().split("*");
  const isFinding = report.findings.some((finding) => finding.id === parts[0]);
  const isProblem = (result) => PROBLEMS.includes(result.status) || "baseline" in result;
  const matches = report.cases.filter(
    (result) =>
      (status === "all" || (status === "problems" ? isProblem(result) : result.status === status)) &&
      (isFinding ? result.finding === parts[0] : contains(result.id, parts) || contains((result.message ?? "").toLowerCase(), parts)),
  );
  matches.sort((a, b) => (a.baseline === "known") - (b.baseline === "known"));
  shown = Math.min(limit, matches.length);
  byId("cases").replaceChildren(...matches.slice(0, shown).map(caseCard));
  byId("count").textContent = `${shown} of ${matches.length} shown`;
  byId("more").hidden = shown === matches.length;
}

function showShapes() {
  const columns = ["2d", "3d", "2x", "4x", "8x", "16x"];
  const formats = new Map();
  for (const result of report.cases) {
    const match = /^shape\.(?:(2d|3d)\.(\w+)|msaa\.(\w+)\.(\d+x))$/.exec(result.id);
    if (!match || !Array.isArray(result.actual) || !Array.isArray(result.expected)) continue;
    const format = match[2] ?? match[3];
    formats.set(format, { ...formats.get(format), [match[1] ?? match[4]]: result });
  }
  const used = columns.filter((column) => [...formats.values()].some((row) => column in row));
  const size = (shape) => (shape[2] === 1 ? shape.slice(0, 2) : shape).join("×");
  const cell = (result) =>
    result ? element("td", result.status, size(result.actual), element("span", "note", ` [${size(result.expected)}]`)) : element("td", "");
  byId("by-shape").hidden = formats.size === 0;
  byId("shapes").append(element("tr", "", ...["Format", ...used].map((title) => element("th", "", title))));
  for (const [format, row] of formats) {
    byId("shapes").append(element("tr", "", element("td", "", format), ...used.map((column) => cell(row[column]))));
  }
}

byId("status").append(...STATUSES.map((status) => new Option(status)));
byId("filter").value = new URLSearchParams(location.search).get("filter") ?? "";
if (!PROBLEMS.some((status) => report.summary[status] > 0)) byId("status").value = "all";
byId("controls").oninput = () => showCases(PAGE);
byId("controls").onsubmit = (event) => event.preventDefault();
byId("more").onclick = () => showCases(shown + PAGE);
showHeader();
showScope();
showFindings();
showRules();
showCases(PAGE);
showShapes();
