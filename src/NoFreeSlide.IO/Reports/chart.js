const palette = [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233], [122, 79, 163]];
const colourOf = index => palette[index % palette.length];
const short = number => String(Number(number.toPrecision(3)));

// Text from the scene only ever enters the page through textContent.
function append(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function appendKey(parent, text, index) {
  append(parent, "span", { className: "key", textContent: text }).style.setProperty("--colour", `rgb(${colourOf(index)})`);
}

// Adds a line chart of [name, values] pairs, and returns a function that redraws it with a cursor at some x.
function addChart(parent, title, xLabel, xs, series) {
  append(parent, "h2", { textContent: title });
  const canvas = append(parent, "canvas", { width: 860, height: 440 });
  const legend = append(parent, "div", { className: "row" });
  series.forEach(([name], index) => name && appendKey(legend, name, index));

  const all = series.flatMap(([, values]) => values).filter(Number.isFinite);
  const low = all.reduce((a, b) => Math.min(a, b), 0), high = all.reduce((a, b) => Math.max(a, b), low + 1e-12);
  const end = xs.at(-1) || 1;
  const toX = x => 130 + 690 * x / end, toY = y => 360 - 340 * (y - low) / (high - low);
  const ticks = (from, to) => {
    const power = 10 ** Math.floor(Math.log10((to - from) / 5));
    const step = [1, 2, 5, 10].map(factor => factor * power).find(size => (to - from) / size <= 6);
    return Array.from({ length: 8 }, (_, index) => (Math.ceil(from / step) + index) * step).filter(tick => tick <= to * (1 + 1e-9));
  };

  const context = canvas.getContext("2d");
  const stroke = (points, colour, width) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.beginPath();
    points.forEach(([x, y]) => context.lineTo(toX(x), toY(y)));
    context.stroke();
  };

  return cursor => {
    context.clearRect(0, 0, canvas.width, canvas.height);
    Object.assign(context, { font: "24px sans-serif", textAlign: "right", textBaseline: "middle" });
    for (const tick of ticks(low, high)) {
      stroke([[0, tick], [end, tick]], "#ddd", 1);
      context.fillText(short(tick), 120, toY(tick));
    }
    context.textAlign = "center";
    for (const tick of ticks(0, end)) context.fillText(short(tick), toX(tick), 384);
    context.fillText(xLabel, toX(end / 2), 420);
    series.forEach(([, values], index) => stroke(xs.map((x, row) => [x, values[row] ?? NaN]), `rgb(${colourOf(index)})`, 3));
    stroke([[cursor, low], [cursor, high]], "#222", 2);
  };
}
