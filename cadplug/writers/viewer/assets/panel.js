// The words around the canvas. Everything is set as text, never as markup.

const FINDINGS_AT_A_TIME = 200;
const MOST_MATCHES = 12;
// A figure's name in the data and in `words`, and its measure.
const CASE_FIGURES = {
  nodes: {
    pressure: "pressure", nozzle_pressure: "pressure", required_pressure: "pressure", outflow: "flow",
    area_served: "area", units: "number", invert: "level",
  },
  pipes: {
    units: "number", flow: "flow", velocity: "velocity", slope: "slope", fill: "number", capacity: "flow",
    equivalent_length: "length", loss: "pressure",
  },
};
const SHOWN_WHEN_ZERO = new Set(["pressure", "invert", "flow", "slope"]);

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null && child !== undefined));
  return made;
}

function table(rows) {
  const filled = rows.filter(([, value]) => value);
  return element("dl", {}, ...filled.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
}

function titleOf(item) {
  return item.table === "pipes" ? `${words.pipe} ${item.id}` : `${item.kind ?? words.node} ${nameOf(item)}`;
}

function systemCard(system, onChange) {
  const figures = element("div");
  const fill = () => {
    const shown = system.case;
    const critical = system.nodeById.get(shown?.critical);
    const rows = shown && [
      [system.drains ? words.flow : words.supply_flow, say(shown.flow, "flow", system)],
      [words.supply_pressure, shown.pressure !== null && say(shown.pressure, "pressure", system)],
      [words.critical, critical && nameOf(critical)],
    ];
    figures.replaceChildren(rows ? table(rows) : words.not_calculated);
  };
  const toggle = element("input", { type: "checkbox", checked: true, hidden: data.systems.length < 2 });
  toggle.onchange = () => {
    system.visible = toggle.checked;
    onChange();
  };
  system.toggle = toggle;
  const options = system.cases.map((each) => element("option", {}, each.title));
  const cases = element("select", { className: "case", ariaLabel: words.case, hidden: !system.case }, ...options);
  cases.selectedIndex = system.shown;
  cases.onchange = () => {
    system.case = system.cases[cases.selectedIndex];
    fill();
    onChange();
  };
  fill();
  const heading = element("h2", {}, element("label", {}, toggle, ` ${system.title}`));
  // Folded where several systems would push the findings out of sight.
  const folding = { open: data.systems.length < 2, hidden: !system.outcomes.length };
  const outcomes = element("details", folding, element("summary", {}, words.outcomes), table(system.outcomes));
  return element("section", { className: "system" }, heading, cases, figures, outcomes);
}

function listFindings(onChoose, first = 0) {
  const list = byId("findings");
  for (const finding of data.findings.slice(first, first + FINDINGS_AT_A_TIME)) {
    const properties = { className: `entry ${finding.severity}`, onclick: () => onChoose(finding) };
    const title = element("b", {}, `${finding.number}. ${finding.title}`);
    list.append(element("button", properties, title, finding.message));
  }
  if (first + FINDINGS_AT_A_TIME < data.findings.length) {
    const more = element("button", { className: "entry" }, words.more);
    more.onclick = () => {
      more.remove();
      listFindings(onChoose, first + FINDINGS_AT_A_TIME);
    };
    list.append(more);
  }
  if (!data.findings.length) list.append(words.no_findings);
}

function listMatches(typed, matches, onChoose) {
  const entries = matches.slice(0, MOST_MATCHES).map((item) => {
    const system = element("span", { className: "faint" }, ` ${item.system.name}`);
    return element("button", { className: "entry", onclick: () => onChoose(item) }, titleOf(item), system);
  });
  const none = typed.trim() && !entries.length ? [element("p", { className: "faint" }, words.no_match)] : [];
  byId("matches").replaceChildren(...entries, ...none);
}

function caseRows(item) {
  return Object.entries(CASE_FIGURES[item.table]).map(([name, measure]) => {
    const value = figure(item, name);
    const shown = value !== null && (value !== 0 || SHOWN_WHEN_ZERO.has(name));
    const word = name === "units" && item.system.drains ? words.discharge_units : words[name];
    return [word, shown && say(name === "flow" ? Math.abs(value) : value, measure, item.system)];
  });
}

function pipeRows(pipe) {
  const ends = figure(pipe, "flow") < 0 ? [pipe.end, pipe.start] : [pipe.start, pipe.end];
  const pressures = ends.map((node) => figure(node, "pressure"));
  return [
    [words.ends, ends.map(nameOf).join(" → ")],
    [words.size, pipe.size],
    [words.bore, pipe.bore && say(pipe.bore, "diameter")],
    [words.material, pipe.material],
    ["C", pipe.c && say(pipe.c, "count")],
    [words.length, say(pipe.length, "length")],
    ...caseRows(pipe),
    [words.pressure, !pressures.includes(null) && pressures.map((p) => say(p, "pressure", pipe.system)).join(" → ")],
  ];
}

/** Where CAD shows it: in the drawing's own units and coordinates. */
function placeRows(item) {
  const floor = data.floors[item.floor];
  const drawn = (i) => (item.at[i] + data.origin[i] + (floor?.shift[i] ?? 0)) / data.metresPerUnit;
  const decimals = data.metresPerUnit > 0.1 ? 2 : 0;
  return [
    [words.floor, floor?.name],
    [words.position, item.at && [0, 1].map((i) => digits(drawn(i), decimals)).join("; ")],
    [words.sources, item.sources.slice(0, 8).join(" ") + (item.sources.length > 8 ? " …" : "")],
  ];
}

function pathSection(item, path) {
  const heading = element("h2", {}, item.system.drains ? words.path_to_outfall : words.path_to_supply);
  if (!path) return [heading, element("p", {}, words.no_path)];
  const total = (value) => path.reduce((sum, pipe) => sum + (value(pipe) ?? 0), 0);
  const loss = total((pipe) => figure(pipe, "loss"));
  const rows = [
    [words.pipes, String(path.length)],
    [words.length, say(total((pipe) => pipe.length), "length")],
    [words.loss, loss && say(loss, "pressure", item.system)],
  ];
  return path.length ? [heading, table(rows)] : [];
}

function showDetails(item, path) {
  const details = byId("details");
  details.hidden = !item;
  if (item?.severity) {
    const rows = [[words.waiver, item.waiver], ...placeRows(item)];
    const title = element("h2", {}, `${item.number}. ${item.title}`);
    details.replaceChildren(title, element("p", {}, item.message), table(rows));
  } else if (item) {
    const own = item.table === "pipes" ? pipeRows(item) : [[words.level, say(item.at[2], "level")], ...caseRows(item)];
    const rows = [[words.system, item.system.name], [words.case, item.system.case?.title], ...own, ...placeRows(item)];
    details.replaceChildren(element("h2", {}, titleOf(item)), table(rows), ...pathSection(item, path));
  }
}

function showScale(mode, { batches, ends }) {
  const swatch = (name, colour) => element("span", { className: "swatch", style: `border-color: ${colour}` }, name);
  const parts = [element("div", {}, element("b", {}, words[mode]))];
  if (mode === "size") parts.push(...batches.map((batch) => swatch(batch.name, batch.colour)));
  if (ends) {
    const style = `background: linear-gradient(90deg, ${RAMP.map((stop) => `rgb(${stop})`)})`;
    parts.push(element("div", { className: "ramp", style }));
    parts.push(element("div", { className: "ends" }, ...ends.map((end) => element("span", {}, end))));
  }
  if (mode !== "size" && batches[0].pipes.length) parts.push(swatch(words.no_value, NO_VALUE));
  byId("scale").replaceChildren(...parts);
}
