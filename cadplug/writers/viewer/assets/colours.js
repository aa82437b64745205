// Sorts the pipes into a few batches of one colour each, which is what makes a large network quick to draw.

const RAMP = [[49, 54, 149], [30, 130, 200], [20, 165, 140], [150, 180, 30], [240, 150, 20], [205, 35, 35]];
const RAMP_STEPS = 24;
const NO_VALUE = "#a9b1ba";
const SEVERITY_COLOURS = { error: "#c62828", warning: "#e07b00", note: "#7b8794" };

function rampColour(share) {
  const position = share * (RAMP.length - 1);
  const low = Math.min(Math.floor(position), RAMP.length - 2);
  const parts = RAMP[low].map((part, i) => Math.round(part + (RAMP[low + 1][i] - part) * (position - low)));
  return `rgb(${parts})`;
}

/** The values along a pipe: at both ends for pressure, else one. Empty where it has none. */
function valuesOf(pipe, mode) {
  if (mode === "pressure") {
    return [figure(pipe.start, mode), figure(pipe.end, mode)].filter((value) => value !== null);
  }
  return Math.abs(figure(pipe, "flow")) > LEAST_FLOW && figure(pipe, mode) !== null ? [figure(pipe, mode)] : [];
}

function byValue(pipes, mode) {
  const values = pipes.map((pipe) => valuesOf(pipe, mode));
  const all = values.flat();
  const low = all.reduce((a, b) => Math.min(a, b), Infinity);
  const high = all.reduce((a, b) => Math.max(a, b), -Infinity);
  const batches = Array.from({ length: RAMP_STEPS }, (_, step) => ({
    colour: rampColour(step / (RAMP_STEPS - 1)),
    pipes: [],
  }));
  const rest = { colour: NO_VALUE, pipes: [] };
  pipes.forEach((pipe, index) => {
    const own = values[index];
    const share = ((own[0] + own.at(-1)) / 2 - low) / (high - low || 1);
    (own.length ? batches[Math.round(share * (RAMP_STEPS - 1))] : rest).pipes.push(pipe);
  });
  const system = pipes.find((_, index) => values[index].length)?.system;
  const measure = mode === "fill" ? "number" : mode;
  const ends = system && [low, (low + high) / 2, high].map((value) => say(value, measure, system));
  return { batches: [rest, ...batches], ends };
}

function bySize(pipes) {
  const sizes = new Map();
  for (const pipe of pipes) {
    if (!sizes.has(pipe.size)) sizes.set(pipe.size, { name: pipe.size, bore: pipe.bore ?? 0, pipes: [] });
    sizes.get(pipe.size).pipes.push(pipe);
  }
  const batches = [...sizes.values()].sort((a, b) => a.bore - b.bore);
  const known = batches.filter((batch) => batch.bore);
  for (const batch of batches) {
    batch.colour = batch.bore ? rampColour(known.indexOf(batch) / (known.length - 1 || 1)) : NO_VALUE;
  }
  return { batches };
}

/** `batches` to draw, and for a continuous scale the words at its `ends` and middle. */
function colouring(pipes, mode) {
  return mode === "size" ? bySize(pipes) : byValue(pipes, mode);
}
