const { labels, drivers, rules, shapes, chains, capabilities } = JSON.parse(byId("report").textContent);
const FAILURES = ["fail", "crash", "timeout"];
const PAGE = 10;
// So many columns fit the window only if they are narrow.
const DENSE = drivers.length > 10;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const times = (text) => text.replace(/(?<=\d)x(?=\d)/g, "×");

function titled(node, title) {
  node.title = title;
  return node;
}

function describe({ name, driver, runtime }) {
  return [name, driver, runtime].filter(Boolean).join(" · ");
}

function showDrivers() {
  byId("title").textContent = `${drivers.length} ${drivers.length === 1 ? "report" : "reports"} side by side`;
  byId("legend").open = !DENSE;
  drivers.forEach((each, index) => {
    byId("drivers").append(element("tr", "",
      titled(element("th", "", labels[index]), each.file),
      element("td", "", describe(each)),
      element("td", "note", [`${each.backend === each.profile ? "" : `${each.backend}, `}${each.profile} profile, ${each.depth} depth`, each.note].filter(Boolean).join("; ")),
      element("td", "number", `${each.passed} passed, ${each.failed} failed`),
      element("td", `number ${each.verdict}`, each.verdict)));
  });
}

function addToContents(section, differing, all) {
  const link = element("a", "", `${byId(section).querySelector("h2").textContent}: ${differing} of ${all} differ`);
  link.href = `#${section}`;
  byId("contents").append(link);
}

function rowHeading({ names: [first, ...others], note }) {
  if (others.length === 0) return titled(element("th", "", first), note);
  const title = element("summary", "", first, element("span", "note", ` and ${others.length} more`));
  return element("th", "", element("details", "", title, element("div", "", others.join(", "))));
}

// `cellOf` draws a cell that has a value. With `noteTitle`, the rows' notes get a column.
function showMatrix(section, rows, cellOf, noteTitle) {
  const notes = (tag, text) => (noteTitle ? [element(tag, "note", times(text))] : []);
  const matrix = (some) => {
    const heads = labels.map((label, index) => titled(element("th", "label", element("span", "", label)), describe(drivers[index])));
    const body = some.map((row) => element("tr", "", rowHeading(row), ...notes("td", row.note),
      ...row.cells.map((cell) => (cell.value ? cellOf(cell, row) : element("td", "skip", "–")))));
    const head = element("tr", "", element("th", ""), ...notes("th", noteTitle), ...heads);
    return element("div", "scroll", element("table", DENSE ? "matrix dense" : "matrix", element("thead", "", head), element("tbody", "", ...body)));
  };
  const count = (some) => sum(some.map((row) => row.names.length));
  const matters = (row) => row.differs || row.cells.some((cell) => FAILURES.includes(cell.status));
  const [loud, quiet] = [rows.filter(matters), rows.filter((row) => !matters(row))];
  if (loud.length > 0) byId(section).append(matrix(loud));
  if (quiet.length > 0) {
    const rest = element("details", "", element("summary", "", `${count(quiet)} with no difference`), matrix(quiet));
    rest.open = drivers.length === 1;
    byId(section).append(rest);
  }
  addToContents(section, count(rows.filter((row) => row.differs)), count(rows));
}

function ruleCell({ status, count }) {
  const mark = DENSE ? { pass: "✓", fail: "✗", warn: "!" }[status] ?? status : status;
  return titled(element("td", status, status === "pass" ? mark : `${mark}${DENSE ? "" : " "}${count}`), `${count} cases: ${status}`);
}

function shapeCell({ value, status }, { note }) {
  const isStandard = value === note;
  return element("td", status !== "pass" ? status : isStandard ? "" : "odd", DENSE && isStandard ? "=" : times(value));
}

// Each mip has a slot of its own, so that the rows of one texture line up. Its sides are not to scale.
function chainPicture({ size, mips }, { m, legal, n, tile }) {
  const [SLOT, MOST_TILES, TILE] = [34, 8, 9];
  const width = mips * SLOT + 20 + MOST_TILES * TILE + 16;
  const picture = svg("svg", { width, height: SLOT + 3, role: "img", "aria-label": `${m} of ${mips} mips are packed` });
  const side = (texels) => 3 + ((SLOT - 7) * Math.log2(texels)) / Math.max(1, Math.log2(Math.max(size[0], size[1])));
  for (let mip = 0; mip < mips; ++mip) {
    const extent = size.map((texels) => Math.max(1, texels >>> mip));
    const [w, h] = extent.map(side);
    const [x, y] = [mip * SLOT + (SLOT - w) / 2, SLOT - 3 - h];
    const isPacked = mip >= mips - m;
    const tiles = isPacked || tile.includes(0) ? [] : tile.map((texels, axis) => Math.ceil(extent[axis] / texels));
    const [across, down] = tiles.map((count) => Math.min(count, 12));
    let lines = `M${x} ${y}h${w}v${h}h${-w}Z`;
    for (let i = 1; i < across; ++i) lines += `M${x + (w * i) / across} ${y}v${h}`;
    for (let i = 1; i < down; ++i) lines += `M${x} ${y + (h * i) / down}h${w}`;
    const shape = svg("path", { class: isPacked ? "packed" : "standard", d: lines });
    const kind = isPacked ? "packed" : tiles.length > 0 ? `${tiles.join("×")} tiles` : "standard";
    shape.appendChild(svg("title", {})).append(`mip ${mip}: ${extent.join("×")}, ${kind}`);
    picture.append(shape);
  }
  picture.append(svg("path", { class: "legal", d: `M${Math.max(0, mips - legal[1]) * SLOT} ${SLOT + 1}H${mips * SLOT}` }));
  const write = (x, text) => picture.appendChild(svg("text", { x, y: SLOT - 6 })).append(text);
  if (n > 0) write(mips * SLOT + 2, "→");
  for (let i = 0; i < Math.min(n, MOST_TILES); ++i) {
    picture.append(svg("rect", { class: "packed", x: mips * SLOT + 20 + i * TILE, y: SLOT - 14, width: TILE - 2, height: TILE - 2 }));
  }
  if (n > MOST_TILES) write(width - 14, "…");
  return picture;
}

function chainCard(chain) {
  const table = element("table", "", element("tr", "", ...["Mips", "M", "Legal M", "N", "Least N", "", "Drivers"].map((title) => element("th", "", title))));
  for (const answer of chain.answers) {
    const { m, legal, n, least, status } = answer;
    const cells = m === null
      ? [element("td", "note", "No answer"), ...["", "", "", ""].map(() => element("td", ""))]
      : [
        element("td", "", chainPicture(chain, answer)),
        element("td", m < legal[0] || m > legal[1] ? "number fail" : "number", m),
        element("td", "note", `${legal[0]} to ${legal[1]}`),
        element("td", n !== null && n < least ? "number fail" : "number", n ?? "?"),
        element("td", "number note", least || ""),
      ];
    const names = answer.drivers.map((index) => labels[index]).join(", ");
    table.append(element("tr", "", ...cells, element("td", status, status), element("td", "", names)));
  }
  return element("article", "", element("h3", "", times(chain.text)), table);
}

let shown = 0;
function showChains(limit) {
  const words = byId("filter").value.toLowerCase().replaceAll("×", "x").split(/\s+/);
  const inScope = {
    differs: (chain) => chain.differs,
    fails: (chain) => chain.answers.some((answer) => FAILURES.includes(answer.status)),
    all: () => true,
  }[byId("scope").value];
  const matches = chains.filter((chain) => inScope(chain) && words.every((word) => `${chain.id} ${chain.text}`.toLowerCase().includes(word)));
  shown = Math.min(limit, matches.length);
  byId("chains").replaceChildren(...matches.slice(0, shown).map(chainCard));
  byId("count").textContent = `${shown} of ${matches.length} shown`;
  byId("more").hidden = shown === matches.length;
}

const differing = chains.filter((chain) => chain.differs).length;
byId("filter").value = new URLSearchParams(location.search).get("filter") ?? "";
if (differing === 0) byId("scope").value = "all";
byId("controls").oninput = () => showChains(PAGE);
byId("controls").onsubmit = (event) => event.preventDefault();
byId("more").onclick = () => showChains(shown + 4 * PAGE);
showDrivers();
showMatrix("by-rule", rules, ruleCell);
showMatrix("by-shape", shapes, shapeCell, "Standard");
addToContents("by-chain", differing, chains.length);
showChains(PAGE);
showMatrix("by-capability", capabilities, ({ value }) => element("td", "", value));
