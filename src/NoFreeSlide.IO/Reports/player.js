const run = JSON.parse(document.getElementById("data").textContent);
const element = id => document.getElementById(id);
const decode = (text, Type) => new Type(Uint8Array.from(atob(text), letter => letter.charCodeAt(0)).buffer);

// A frame has six channels for each body: x, y, z, force, stress and pressure, each as 16 bits between two bounds.
const channels = { force: 3, stress: 4, pressure: 5 };
const frames = run.frames.map(frame => ({ ...frame, values: decode(frame.values, Uint16Array) }));
const bodies = run.bodies.map(body => ({ ...body, cells: decode(body.cells, Int32Array), isShown: true }));
const shapes = run.shapes.map(({ corners, points, cells, sheets, creases }) => ({
  corners, points: decode(points, Float32Array), cells: decode(cells, Int32Array), sheets: decode(sheets, Int32Array), creases: decode(creases, Int32Array),
}));
const boundsOf = (channel, wanted) => frames
  .flatMap(frame => frame.bounds.filter((_, index) => wanted(bodies[index])).map(bounds => bounds[channel]))
  .reduce(([low, high], [from, to]) => [Math.min(low, from), Math.max(high, to)], [Infinity, -Infinity]);

// The camera starts on the bodies that deform; a floor may be far larger than they are.
const fitsObstacles = bodies.every(body => body.isObstacle || body.corners === 1);
const box = [0, 1, 2].map(axis => boundsOf(axis, body => fitsObstacles || !body.isObstacle));
const size = Math.hypot(...box.map(([low, high]) => high - low)) || 1;
const isSpatial = run.dimension === 3;
const camera = { turn: isSpatial ? -0.5 : 0, tilt: isSpatial ? 0.38 : 0, zoom: (isSpatial ? 740 : 560) / size, x: 450, y: 290 };
const raster = new Raster(element("view"));

const ramp = [[225, 228, 235], [253, 215, 90], [240, 110, 50], [170, 30, 90], [50, 10, 90]];
function shade(share) {
  const position = Math.min(share || 0, 0.9999) * (ramp.length - 1), stop = Math.floor(position);
  return ramp[stop].map((value, part) => value + (position - stop) * (ramp[stop + 1][part] - value));
}

function project(coordinate) {
  const [x, y, z] = box.map(([low, high], axis) => camera.zoom * (coordinate(axis) - (low + high) / 2));
  const across = Math.cos(camera.turn) * x + Math.sin(camera.turn) * z, toward = Math.cos(camera.turn) * z - Math.sin(camera.turn) * x;
  const up = Math.cos(camera.tilt) * y - Math.sin(camera.tilt) * toward, depth = Math.sin(camera.tilt) * y + Math.cos(camera.tilt) * toward;
  return [camera.x + across, camera.y - up, depth];
}

// Each sheet has a colour of its own, and creases are black. They are drawn a little nearer, or their sheets would hide them.
function drawShape({ corners, points, cells, sheets, creases }, index) {
  const at = new Float32Array(points.length), tint = new Float32Array(points.length);
  for (let first = 0; first < points.length; first += 3) at.set(project(axis => points[first + axis]), first);
  sheets.forEach((sheet, cell) => {
    const own = Array.from(cells.subarray(corners * cell, corners * (cell + 1)), vertex => 3 * vertex);
    own.forEach(first => tint.set(colourOf(index + sheet).map(value => 90 + 0.65 * value), first));
    if (corners === 3) raster.triangle(at, tint, ...own, true);
    else raster.segment(at, tint, ...own);
  });
  new Set(creases).forEach(vertex => at[3 * vertex + 2] += 3);
  for (let place = 0; place < creases.length; place += corners - 1) {
    const first = 3 * creases[place];
    if (corners === 3) raster.segment(at, tint, first, 3 * creases[place + 1]);
    else raster.dot(at[first], at[first + 1], at[first + 2], 3, tint, first);
  }
}

function drawBody(frame, index, channel, largest) {
  const body = bodies[index], at = new Float32Array(3 * body.count), tint = new Float32Array(3 * body.count);
  const read = (which, vertex) => {
    const [low, high] = frame.bounds[index][which];
    return low + (high - low) * frame.values[6 * body.first + which * body.count + vertex] / 65535;
  };
  const own = colourOf(index).map(value => body.isObstacle && isSpatial ? 175 + value / 4 : value + 30);
  for (let vertex = 0; vertex < body.count; vertex++) {
    at.set(project(axis => read(axis, vertex)), 3 * vertex);
    tint.set(channel ? shade(Math.sqrt(read(channel, vertex) / largest)) : own, 3 * vertex);
  }
  for (let cell = 0; cell < body.cells.length; cell += body.corners) {
    const [a, b, c] = [3 * body.cells[cell], 3 * body.cells[cell + 1], 3 * body.cells[cell + 2]];
    if (body.corners === 3) raster.triangle(at, tint, a, b, c, isSpatial);
    else if (body.corners === 2) raster.segment(at, tint, a, b);
    else raster.dot(at[a], at[a + 1], at[a + 2], 5, tint, a);
  }
}

const xLabel = run.isStatic ? "Step" : "Time (s)";
const charts = [
  addChart(element("charts"), "Energy, less its value at the start (J)", xLabel, run.times, Object.entries(run.energies)),
  ...("gain" in run.ledger ? [addChart(element("charts"), "Energy ledger (J)", xLabel, run.times, Object.entries(run.ledger))] : []),
  ...run.forces.map(({ title, times, series }) => addChart(element("charts"), title, xLabel, times, series)),
  addChart(element("charts"), "Newton iterations", xLabel, run.times, [["", run.iterations]]),
];

function draw() {
  const frame = frames[element("time").value], channel = channels[element("colouring").value];
  charts.forEach(redraw => redraw(frame?.time ?? 0));
  if (!frame) return;
  const largest = channel && boundsOf(channel, body => body.isShown)[1];
  const showsSheets = element("colouring").value === "sheets";
  raster.clear();
  bodies.forEach((body, index) => body.isShown && (showsSheets ? drawShape(shapes[index], index) : drawBody(frame, index, channel, largest)));
  raster.show();
  element("clock").textContent = run.isStatic ? `step ${frame.step}` : `step ${frame.step}, t = ${short(frame.time)} s`;
  element("scale").style.display = channel ? "" : "none";
  element("range").textContent = channel ? `0 to ${short(Math.max(0, largest))} ${channel === channels.force ? "N a vertex" : "Pa"}` : "";
}

element("sheets").disabled = shapes.length === 0;
element("facts").textContent = run.facts;
for (const warning of run.warnings) element("warnings").appendChild(document.createElement("p")).textContent = warning;
element("time").max = Math.max(0, frames.length - 1);
element("time").oninput = element("colouring").oninput = draw;
for (let x = 0; x < 128; x++) {
  Object.assign(element("scale").getContext("2d"), { fillStyle: `rgb(${shade(Math.sqrt(x / 127))})` }).fillRect(x, 0, 1, 1);
}

bodies.forEach((body, index) => {
  const label = append(element("bodies"), "label");
  append(label, "input", { type: "checkbox", checked: true, oninput: event => { body.isShown = event.target.checked; draw(); } });
  appendKey(label, body.name, index);
});

let playing = null;
element("play").onclick = () => {
  const advance = () => { element("time").value = (Number(element("time").value) + 1) % frames.length; draw(); };
  playing = playing ? clearInterval(playing) : setInterval(advance, 40);
  element("play").textContent = playing ? "Pause" : "Play";
};

element("view").onpointermove = event => {
  if (!event.buttons) return;
  const [horizontal, vertical, rate] = isSpatial && !event.shiftKey ? ["turn", "tilt", 0.01] : ["x", "y", 1];
  camera[horizontal] += rate * event.movementX;
  camera[vertical] += rate * event.movementY;
  draw();
};

element("view").onwheel = event => {
  event.preventDefault();
  camera.zoom *= Math.exp(-event.deltaY / 500);
  draw();
};

draw();
