// What is shown and selected, and the controls that change it.

const CLOSE_UP_METRES = 14;

const camera = new Camera();
const painter = new Painter(byId("view"), camera);
const gestures = new Gestures(painter, (x, y) => select(painter.pick(x, y)));
let selected = null;

function shows(floor) {
  const chosen = Number(byId("floor").value);
  return chosen < 0 || floor < 0 || floor === chosen;
}

function refresh() {
  const systems = data.systems.filter((system) => system.visible);
  const visible = (table) => systems.flatMap((system) => system[table].filter((item) => shows(item.floor)));
  const pipes = visible("pipes");
  const mode = byId("colour").value;
  const colours = colouring(pipes, mode);
  const path = selected?.system ? pathToSupply(selected) : null;
  // What lies outside every floor's window has no place among the stacked floors.
  const stacked = !camera.plan && data.floors.some((floor) => floor.shift.some(Boolean));
  showScale(mode, colours);
  showDetails(selected, path);
  painter.show({
    systems, pipes, selected, shows,
    nodes: visible("nodes"),
    batches: colours.batches,
    path: path?.filter((pipe) => shows(pipe.floor)) ?? [],
    findings: data.findings.filter((finding) => finding.at && shows(finding.floor)),
    background: data.background.filter((group) => shows(group.floor) && !(stacked && group.floor < 0)),
  });
}

function select(item) {
  selected = item;
  refresh();
}

function pointsOf(pipes) {
  return pipes.flatMap((pipe) =>
    Array.from({ length: pipe.path.length / 3 }, (_, i) => camera.place(pipe.path, pipe.floor, 3 * i)),
  );
}

/** The pipes that were calculated, if there are any: a scrap may lie miles away. */
function wholeView() {
  const pipes = painter.scene.pipes;
  const fed = pipes.filter((pipe) => !pipe.system.case || figure(pipe, "flow") !== null);
  return camera.framing(pointsOf(fed.length ? fed : pipes));
}

function goTo(item) {
  if (item.system) item.system.visible = item.system.toggle.checked = true;
  if (!shows(item.floor)) byId("floor").value = item.floor;
  select(item);
  if (!item.at && !item.path) return;
  const closeUp = Math.max(Math.min(camera.width, camera.height) / CLOSE_UP_METRES, 2 * wholeView().scale);
  const { centre, scale } = camera.framing(item.path ? pointsOf([item]) : [camera.place(item.at, item.floor)]);
  gestures.fly({ centre, scale: Math.min(scale, closeUp) });
}

function setView(plan) {
  camera.setPlan(plan);
  byId("plan").ariaPressed = String(plan);
  byId("space").ariaPressed = String(!plan);
  byId("hint").textContent = plan ? words.plan_hint : words.space_hint;
  refresh();
  Object.assign(camera, wholeView());
  painter.paint();
}

function fillControls() {
  byId("verdict").textContent = data.verdict;
  byId("verdict").className = data.outcome;
  byId("run").textContent = `${data.inputs.join(", ")} · ${data.run}`;
  byId("finding-count").textContent = data.findings.length || "";
  byId("systems").append(...data.systems.map((system) => systemCard(system, refresh)));
  listFindings(goTo);
  byId("floor").append(...data.floors.map((floor, index) => element("option", { value: index }, floor.name)));
  byId("floors").hidden = data.floors.length < 2;
  const cases = data.systems.flatMap((system) => system.cases);
  const has = (name) => cases.some((each) => name in each.nodes || name in each.pipes);
  for (const option of [...byId("colour").options]) {
    if (option.value !== "size" && !has(option.value)) option.remove();
  }
}

function listen() {
  byId("plan").onclick = () => setView(true);
  byId("space").onclick = () => setView(false);
  byId("fit").onclick = () => gestures.fly(wholeView());
  byId("colour").onchange = refresh;
  byId("floor").onchange = () => {
    refresh();
    gestures.fly(wholeView());
  };
  const box = byId("search");
  box.oninput = () => listMatches(box.value, search(box.value), goTo);
  box.onkeydown = (event) => event.key === "Enter" && byId("matches").querySelector("button")?.click();
  addEventListener("keydown", (event) => event.key === "Escape" && select(null));
  addEventListener("resize", () => {
    painter.resize();
    painter.paint();
  });
}

fillControls();
listen();
painter.resize();
setView(true);
