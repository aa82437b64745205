// A parallel projection. The plan shows floors where they were drawn; the 3D view stacks them.

const NO_SHIFT = [0, 0];

class Camera {
  constructor() {
    this.centre = [0, 0, 0];
    this.scale = 1; // Pixels to the metre.
    this.width = this.height = 1;
    this.setPlan(true);
  }

  setPlan(plan) {
    this.plan = plan;
    this.turn(plan ? 0 : -0.55, plan ? 0 : 1.0);
  }

  turn(yaw, tilt) {
    this.yaw = yaw;
    this.tilt = Math.min(Math.max(tilt, 0), Math.PI / 2);
    const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
    this.right = [cos, -sin, 0];
    this.up = [sin * Math.cos(this.tilt), cos * Math.cos(this.tilt), Math.sin(this.tilt)];
  }

  shift(floor) {
    return this.plan && floor >= 0 ? data.floors[floor].shift : NO_SHIFT;
  }

  /** The point at `offset` of a flat list of x, y and z, where this view shows it. */
  place(points, floor, offset = 0) {
    const shift = this.shift(floor);
    return [points[offset] + shift[0], points[offset + 1] + shift[1], points[offset + 2]];
  }

  /** Sets `this.x` and `this.y`, in pixels: a frame projects too many points to allocate for each. */
  project(x, y, z, floor) {
    const shift = this.shift(floor);
    const dx = x + shift[0] - this.centre[0];
    const dy = y + shift[1] - this.centre[1];
    const dz = z - this.centre[2];
    this.x = this.width / 2 + this.scale * (dx * this.right[0] + dy * this.right[1]);
    this.y = this.height / 2 - this.scale * (dx * this.up[0] + dy * this.up[1] + dz * this.up[2]);
  }

  /** Projects something with an `at`, and says whether it is on the screen. */
  sees(item) {
    this.project(item.at[0], item.at[1], item.at[2], item.floor);
    return this.x > -20 && this.y > -20 && this.x < this.width + 20 && this.y < this.height + 20;
  }

  pan(dx, dy) {
    this.centre = this.centre.map((value, i) => value + (dy * this.up[i] - dx * this.right[i]) / this.scale);
  }

  /** Keeps what is under the pixel (x, y) where it is. */
  zoom(factor, x, y) {
    const [dx, dy] = [x - this.width / 2, y - this.height / 2];
    this.pan(-dx, -dy);
    this.scale = Math.min(Math.max(this.scale * factor, 1e-5), 2e4);
    this.pan(dx, dy);
  }

  /** The centre and scale that show all these points. */
  framing(points) {
    if (!points.length) return { centre: this.centre, scale: this.scale };
    const [right, up] = [this.right, this.up];
    const depth = [-up[2] * right[1], up[2] * right[0], up[0] * right[1] - up[1] * right[0]];
    const centre = [0, 0, 0];
    const spans = [right, up, depth].map((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (const point of points) {
        const along = point[0] * axis[0] + point[1] * axis[1] + point[2] * axis[2];
        [low, high] = [Math.min(low, along), Math.max(high, along)];
      }
      axis.forEach((part, i) => (centre[i] += (part * (low + high)) / 2));
      return Math.max(high - low, 0.5);
    });
    return { centre, scale: Math.min((0.84 * this.width) / spans[0], (0.76 * this.height) / spans[1]) };
  }
}
