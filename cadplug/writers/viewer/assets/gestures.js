// Mouse, touch and keys on the canvas, and the flight to a place.

const CLICK_SLOP = 4;
const FLIGHT_MS = 450;
const KEY_PANS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
const KEY_ZOOMS = { "+": 1.3, "=": 1.3, "-": 1 / 1.3 };

class Gestures {
  constructor(painter, onClick) {
    Object.assign(this, { painter, camera: painter.camera, pointers: new Map() });
    const on = (name, handler) => painter.canvas.addEventListener(name, handler, { passive: false });
    on("pointerdown", (event) => {
      painter.canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.travelled = this.pointers.size > 1 ? Infinity : 0;
    });
    on("pointermove", (event) => this.pointers.has(event.pointerId) && this.drag(event));
    on("pointerup", (event) => {
      const clicked = this.pointers.delete(event.pointerId) && this.travelled < CLICK_SLOP && event.button === 0;
      if (clicked) onClick(event.offsetX, event.offsetY);
    });
    on("pointercancel", (event) => this.pointers.delete(event.pointerId));
    on("contextmenu", (event) => event.preventDefault());
    on("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.camera.zoom(Math.exp(-pixels / 500), event.offsetX, event.offsetY);
      this.moved();
    });
    on("keydown", (event) => this.press(event.key));
  }

  moved() {
    cancelAnimationFrame(this.flight);
    this.painter.moved();
  }

  drag(event) {
    const { camera } = this;
    const [x, y] = [event.offsetX, event.offsetY];
    const [x0, y0] = this.pointers.get(event.pointerId);
    this.pointers.set(event.pointerId, [x, y]);
    this.travelled += Math.hypot(x - x0, y - y0);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const apart = (u, v) => Math.hypot(u - other[0], v - other[1]) || 1;
      camera.pan((x - x0) / 2, (y - y0) / 2);
      camera.zoom(apart(x, y) / apart(x0, y0), (x + other[0]) / 2, (y + other[1]) / 2);
    } else if (camera.plan || event.shiftKey || event.buttons > 1) {
      camera.pan(x - x0, y - y0);
    } else {
      camera.turn(camera.yaw + (x - x0) / 200, camera.tilt - (y - y0) / 200);
    }
    this.moved();
  }

  press(key) {
    const { camera } = this;
    if (key in KEY_PANS) camera.pan(...KEY_PANS[key]);
    else if (key in KEY_ZOOMS) camera.zoom(KEY_ZOOMS[key], camera.width / 2, camera.height / 2);
    else return;
    this.moved();
  }

  fly(to) {
    const { camera } = this;
    const from = { centre: camera.centre, scale: camera.scale, time: performance.now() };
    const duration = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : FLIGHT_MS;
    const step = () => {
      const t = Math.min((performance.now() - from.time) / duration, 1);
      const eased = t * t * (3 - 2 * t);
      camera.centre = from.centre.map((value, i) => value + (to.centre[i] - value) * eased);
      camera.scale = 1 / ((1 - eased) / from.scale + eased / to.scale);
      this.moved();
      if (t < 1) this.flight = requestAnimationFrame(step);
    };
    step();
  }
}
