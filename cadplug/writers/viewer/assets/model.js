// The run's data as objects, and the questions that the page asks of it. Figures are SI.

const data = JSON.parse(document.getElementById("data").textContent);
const words = data.words;
const LEAST_FLOW = 1e-7;

function rowsOf(columns, common) {
  const names = Object.keys(columns);
  return columns.id.map((_, index) => {
    const row = { index, ...common };
    for (const name of names) row[name] = columns[name][index];
    return row;
  });
}

for (const system of data.systems) {
  system.visible = true;
  system.case = system.cases[system.shown];
  system.nodes = rowsOf(system.nodes, { system, table: "nodes" });
  system.pipes = rowsOf(system.pipes, { system, table: "pipes" });
  system.nodeById = new Map(system.nodes.map((node) => [node.id, node]));
  for (const node of system.nodes) node.pipes = [];
  for (const pipe of system.pipes) {
    pipe.start = system.nodes[pipe.start];
    pipe.end = system.nodes[pipe.end];
    pipe.start.pipes.push(pipe);
    pipe.end.pipes.push(pipe);
  }
  system.roots = system.roots.map((index) => system.nodes[index]);
  for (const each of system.cases) each.open = new Set(each.open.map((id) => system.nodeById.get(id)));
}
data.findings.forEach((finding, index) => (finding.number = index + 1));

/** A figure of a node or pipe in its system's current case, or null. */
function figure(item, name) {
  return item.system.case?.[item.table][name]?.[item.index] ?? null;
}

function digits(value, decimals) {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "").replace(".", data.decimalMark);
}

function say(value, measure, system) {
  const unit = system?.measures[measure] ?? data.measures[measure];
  return `${digits(value / unit.inSi, unit.decimals)} ${unit.symbol}`.trim();
}

function nameOf(node) {
  return node.tag && node.tag !== node.id ? `${node.id} (${node.tag})` : node.id;
}

function otherEnd(pipe, node) {
  return pipe.start === node ? pipe.end : pipe.start;
}

/** The flow that ties `node` to the supply through this pipe: into it, or out of it in a drain. */
function feed(pipe, node) {
  const inwards = (figure(pipe, "flow") ?? 0) * (pipe.end === node ? 1 : -1);
  return pipe.system.drains ? -inwards : inwards;
}

/** For each node that a source or outfall reaches, the pipe that leads there in the fewest steps. */
function shortestWays(system) {
  if (!system.ways) {
    system.ways = new Map(system.roots.map((node) => [node, null]));
    for (const [node] of system.ways) {
      for (const pipe of node.pipes) {
        if (!system.ways.has(otherEnd(pipe, node))) system.ways.set(otherEnd(pipe, node), pipe);
      }
    }
  }
  return system.ways;
}

function strongestFeed(node) {
  const best = node.pipes.reduce((a, b) => (feed(b, node) > feed(a, node) ? b : a));
  return feed(best, node) > LEAST_FLOW ? best : shortestWays(node.system).get(node);
}

function walk(from, step) {
  const pipes = new Set();
  for (let node = from; !node.system.roots.includes(node); ) {
    const pipe = step(node);
    if (!pipe || pipes.has(pipe)) return null;
    pipes.add(pipe);
    node = otherEnd(pipe, node);
  }
  return [...pipes];
}

/** The pipes from a node or pipe to the supply or outfall, along the largest flow. Null if there is no way. */
function pathToSupply(item) {
  const system = item.system;
  const ways = shortestWays(system);
  if (item.table === "pipes") {
    const towardsEnd = feed(item, item.end);
    const fedFromStart = Math.abs(towardsEnd) > LEAST_FLOW ? towardsEnd > 0 : ways.get(item.start) !== item;
    const rest = pathToSupply(fedFromStart ? item.start : item.end);
    return rest && [...new Set([item, ...rest])];
  }
  if (!ways.has(item)) return null;
  if (item.id === system.case?.critical && system.case.criticalPath.length) {
    const onPath = new Set(system.case.criticalPath);
    return system.pipes.filter((pipe) => onPath.has(pipe.id));
  }
  return walk(item, strongestFeed) ?? walk(item, (node) => ways.get(node));
}

/** Nodes and pipes by tag, number or handle: whole matches first, and among them tags first. */
function search(typed) {
  const wanted = typed.trim().toLowerCase();
  const ranks = [[], [], [], []];
  for (const system of wanted ? data.systems : []) {
    for (const item of [...system.nodes, ...system.pipes]) {
      const tag = item.tag?.toLowerCase();
      if (tag === wanted) ranks[0].push(item);
      else if (item.id.toLowerCase() === wanted) ranks[1].push(item);
      else if (tag?.includes(wanted)) ranks[2].push(item);
      else if (item.sources.some((source) => source.toLowerCase() === wanted)) ranks[3].push(item);
    }
  }
  return ranks.flat();
}
