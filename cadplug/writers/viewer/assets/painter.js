// Draws a scene on the canvas. While the view moves, a scene too heavy to redraw is shown from its last picture.

const FRAME_BUDGET_MS = 12;
const HEAVY_SEGMENTS = 4000;
const SETTLE_MS = 120;
const MOST_LABELLED = 500;
const INK = "#1c2733";
const HIGHLIGHT = "#d6149c";

class Painter {
  constructor(canvas, camera) {
    Object.assign(this, { canvas, camera, context: canvas.getContext("2d") });
    this.picture = document.createElement("canvas");
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(this.camera, { width, height });
    for (const canvas of [this.canvas, this.picture]) {
      canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
      canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
    }
  }

  /** `scene` has what is visible (batches, nodes, systems, findings, background) and what is selected. */
  show(scene) {
    this.scene = scene;
    this.segments = scene.pipes.length + scene.background.reduce((sum, group) => sum + group.lines.length, 0);
    this.paint();
  }

  /** Call when the camera has moved. */
  moved() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (!this.heavy) return this.paint();
      const { yaw, tilt } = this.camera;
      if (yaw === this.last.yaw && tilt === this.last.tilt) this.reuse();
      else this.draft();
      clearTimeout(this.settling);
      this.settling = setTimeout(() => this.paint(), SETTLE_MS);
    });
  }

  clear() {
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, this.camera.width, this.camera.height);
    this.context.font = "12px system-ui, Arial, sans-serif";
  }

  reuse() {
    const { camera, last } = this;
    const [width, height] = [camera.width, camera.height].map((side) => (side * camera.scale) / last.scale);
    this.clear();
    camera.project(...last.centre, -1);
    this.context.drawImage(this.picture, camera.x - width / 2, camera.y - height / 2, width, height);
  }

  /** Hairlines alone, which a canvas draws many times faster than wide lines. */
  draft() {
    this.clear();
    for (const batch of this.scene.batches) this.strokePipes(batch.pipes, batch.colour, 1 / devicePixelRatio);
  }

  paint() {
    const started = performance.now();
    const { scene, camera } = this;
    this.clear();
    this.paintBackground();
    const nodes = scene.nodes.filter((node) => camera.sees(node));
    const crowded = nodes.length > 4 * MOST_LABELLED;
    for (const system of scene.systems) this.paintAreas(system.case);
    this.strokePipes(scene.path, "#f7b5e2", 11);
    if (scene.selected?.table === "pipes") this.strokePipes([scene.selected], HIGHLIGHT, 9);
    for (const batch of scene.batches) this.strokePipes(batch.pipes, batch.colour, crowded ? 1 : 3);
    if (!crowded) this.paintArrows();
    this.paintNodes(nodes, crowded);
    this.paintFindings();
    if (scene.selected?.at) this.dots([scene.selected], 13, null, HIGHLIGHT, 3);
    if (nodes.length <= MOST_LABELLED) this.paintLabels(nodes);
    this.heavy = this.segments > HEAVY_SEGMENTS || performance.now() - started > FRAME_BUDGET_MS;
    this.last = { centre: camera.centre, scale: camera.scale, yaw: camera.yaw, tilt: camera.tilt };
    if (this.heavy) {
      const copy = this.picture.getContext("2d");
      copy.clearRect(0, 0, this.picture.width, this.picture.height);
      copy.drawImage(this.canvas, 0, 0);
    }
  }

  /** Adds a flat list of points to the path, less the segments that are off the screen. With `z`, it has only x and y. */
  trace(points, floor, z) {
    const { camera, context } = this;
    let [x, y, drawing] = [0, 0, false];
    for (let i = 0; i < points.length; i += z === undefined ? 3 : 2) {
      camera.project(points[i], points[i + 1], z ?? points[i + 2], floor);
      const outside =
        Math.max(x, camera.x) < 0 || Math.min(x, camera.x) > camera.width ||
        Math.max(y, camera.y) < 0 || Math.min(y, camera.y) > camera.height;
      if (i && !outside) {
        if (!drawing) context.moveTo(x, y);
        context.lineTo(camera.x, camera.y);
      }
      drawing = i > 0 && !outside;
      x = camera.x;
      y = camera.y;
    }
  }

  stroke(colour, width) {
    const round = width > 1;
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    Object.assign(this.context, { lineCap: round ? "round" : "butt", lineJoin: round ? "round" : "bevel" });
    this.context.stroke();
  }

  strokePipes(pipes, colour, width) {
    this.context.beginPath();
    for (const pipe of pipes) this.trace(pipe.path, pipe.floor);
    this.stroke(colour, width);
  }

  paintBackground() {
    this.context.beginPath();
    for (const { lines, floor, z } of this.scene.background) {
      for (const line of lines) this.trace(line, floor, z);
    }
    this.stroke("#d3d8de", 1 / devicePixelRatio);
  }

  paintAreas(shown) {
    const floor = shown?.open.values().next().value?.floor ?? -1;
    for (const outline of shown && this.scene.shows(floor) ? shown.areas : []) {
      this.context.beginPath();
      for (let i = 0; i < outline.length; i += 3) {
        this.camera.project(outline[i], outline[i + 1], outline[i + 2], floor);
        this.context.lineTo(this.camera.x, this.camera.y);
      }
      this.context.closePath();
      this.context.fillStyle = "#f2b23426";
      this.context.fill();
      this.stroke("#cf8e10", 1.5);
    }
  }

  /** The longest straight of a pipe on the screen, from start to end. */
  longestStretch(pipe) {
    const { camera } = this;
    let [best, x, y] = [{ length: 0 }, 0, 0];
    for (let i = 0; i < pipe.path.length; i += 3) {
      camera.project(pipe.path[i], pipe.path[i + 1], pipe.path[i + 2], pipe.floor);
      const [dx, dy] = [camera.x - x, camera.y - y];
      const length = Math.hypot(dx, dy);
      if (i && length > best.length) best = { length, x: x + dx / 2, y: y + dy / 2, dx: dx / length, dy: dy / length };
      [x, y] = [camera.x, camera.y];
    }
    return best;
  }

  paintArrows() {
    const { context } = this;
    for (const batch of this.scene.batches) {
      context.beginPath();
      for (const pipe of batch.pipes) {
        const flow = figure(pipe, "flow");
        const { length, x, y, dx, dy } = Math.abs(flow) > LEAST_FLOW ? this.longestStretch(pipe) : { length: 0 };
        if (length < 36 || x < 0 || y < 0 || x > this.camera.width || y > this.camera.height) continue;
        const [u, v] = [6 * dx * Math.sign(flow), 6 * dy * Math.sign(flow)];
        context.moveTo(x + u, y + v);
        context.lineTo(x - u - 0.85 * v, y - v + 0.85 * u);
        context.lineTo(x - u + 0.85 * v, y - v - 0.85 * u);
      }
      context.fillStyle = batch.colour;
      context.fill();
    }
  }

  dots(items, radius, fill, edge, width = 1) {
    const { camera, context } = this;
    context.beginPath();
    for (const item of items) {
      if (!camera.sees(item)) continue;
      context.moveTo(camera.x + radius, camera.y);
      context.arc(camera.x, camera.y, radius, 0, 2 * Math.PI);
    }
    context.fillStyle = fill ?? "transparent";
    if (fill) context.fill();
    if (edge) this.stroke(edge, width);
  }

  paintNodes(nodes, crowded) {
    const open = nodes.filter((node) => node.system.case?.open.has(node));
    if (!crowded) this.dots(nodes.filter((node) => node.kind), 3, "#fff", "#55616e");
    this.dots(open, crowded ? 2 : 4.5, "#1467c8", crowded ? null : "#fff");
    this.dots(open.filter((node) => node.id === node.system.case.critical), 8, null, INK, 2);
    this.dots(nodes.filter((node) => node.system.roots.includes(node)), 7, INK, "#fff", 2);
  }

  paintFindings() {
    for (const severity of ["warning", "error"]) {
      const own = this.scene.findings.filter((finding) => finding.severity === severity);
      this.dots(own, 11, null, SEVERITY_COLOURS[severity], 2);
    }
  }

  /** The most important first; one that would cover another is left out. */
  paintLabels(nodes) {
    const { camera, context, scene } = this;
    const rank = (node) =>
      node === scene.selected ? 0
      : node.system.roots.includes(node) || node.id === node.system.case?.critical ? 1
      : node.system.case?.open.has(node) ? 2 : node.kind ? 3 : 4;
    const taken = [];
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    for (const node of nodes.sort((a, b) => rank(a) - rank(b))) {
      if (rank(node) > 2 && nodes.length > (rank(node) > 3 ? 60 : 200)) break;
      if (rank(node) > 2 && nodes.length > 60 && !node.tag) continue;
      const pressure = rank(node) <= 2 || nodes.length <= 60 ? figure(node, "pressure") : null;
      const text = (node.tag ?? node.id) + (pressure === null ? "" : `: ${say(pressure, "pressure", node.system)}`);
      camera.sees(node);
      const width = context.measureText(text).width;
      const x = camera.x + 14 + width < camera.width ? camera.x + 14 : camera.x - 14 - width;
      const box = { x: camera.plan ? x - 4 : x, y: camera.y + (camera.plan ? -9 : 4), width };
      const covers = (other) =>
        Math.abs(other.y - box.y) < 15 && box.x < other.x + other.width + 12 && other.x < box.x + box.width + 12;
      if (taken.some(covers)) continue;
      taken.push(box);
      context.fillStyle = rank(node) <= 2 ? INK : "#66727f";
      context.strokeText(text, box.x, box.y);
      context.fillText(text, box.x, box.y);
    }
  }

  /** The node, else the finding, else the pipe, at a pixel. Of nodes above each other, an outlet or valve. */
  pick(x, y) {
    const { camera, scene } = this;
    const away = (item) => (camera.sees(item) ? Math.hypot(camera.x - x, camera.y - y) : Infinity);
    const nearest = (items, distance, reach) => {
      let best = null;
      for (const item of items) {
        const own = distance(item);
        if (own < reach) [best, reach] = [item, own];
      }
      return best;
    };
    return (
      nearest(scene.nodes, (node) => away(node) + (node.kind ? 0 : 2), 8) ??
      nearest(scene.findings.filter((finding) => finding.severity !== "note"), away, 13) ??
      nearest(scene.pipes, (pipe) => this.distanceToPipe(pipe, x, y), 8)
    );
  }

  distanceToPipe(pipe, x, y) {
    const { camera } = this;
    let [least, x0, y0] = [Infinity, 0, 0];
    for (let i = 0; i < pipe.path.length; i += 3) {
      camera.project(pipe.path[i], pipe.path[i + 1], pipe.path[i + 2], pipe.floor);
      const [dx, dy] = [camera.x - x0, camera.y - y0];
      const t = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
      if (i) least = Math.min(least, Math.hypot(x0 + t * dx - x, y0 + t * dy - y));
      [x0, y0] = [camera.x, camera.y];
    }
    return least;
  }
}
