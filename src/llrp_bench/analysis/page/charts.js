// Puts a chart that can be explored in place of each figure that comes with its data.
const algorithms = JSON.parse(document.getElementById("algorithms").textContent);
const switchedOff = new Set();
const redraws = [];
const ROW_PIXELS = 32;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const MOST_TICKS = 8;

const shown = (value) => String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

// Chart.js has no symlog axis, so every axis is linear in positions that are worked out here.
function makeAxis(scale, values) {
  const [low, high] = scale.limits ?? [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const title = { display: true, text: scale.label };
  const edge = scale.threshold;
  if (low > high) return { to: Number, from: Number, options: { title, ticks: { display: false } } };
  if (scale.kind === "log" || (scale.kind === "symlog" && edge < low && low < high / 10)) {
    const ticks = roundNumbers(low / 1.2, high * 1.2);
    return bentAxis(title, Math.log10, (at) => 10 ** at, low / 1.2, high * 1.2, ticks);
  }
  if (scale.kind === "symlog" && low <= edge && edge < Math.max(high, -low) / 10) {
    const to = (value) => {
      const size = Math.abs(value) / edge;
      return Math.sign(value) * (size > 1 ? 0.5 + Math.log10(size) : size / 2);
    };
    const from = (at) => {
      const size = Math.abs(at);
      return Math.sign(at) * edge * (size > 0.5 ? 10 ** (size - 0.5) : 2 * size);
    };
    const top = 1.2 * Math.max(high, edge);
    const below = [1000, 100, 10, 1].map((times) => -edge * times).filter((tick) => tick >= low);
    title.text += `, logarithmic above ${edge}`;
    const ticks = [...below, 0, ...roundNumbers(edge, top)];
    return bentAxis(title, to, from, 1.2 * Math.min(low, 0) - edge / 5, top, ticks);
  }
  const whole = edge >= 1 || (scale.limits && high > 1);
  const ticks = { maxTicksLimit: MOST_TICKS, callback: shown, ...(whole && { precision: 0 }) };
  const air = scale.limits ? { min: low, max: high } : { suggestedMax: edge / 10 };
  return { to: Number, from: Number, options: { title, ticks, beginAtZero: true, ...air } };
}

function bentAxis(title, to, from, low, high, ticks) {
  const options = {
    title,
    min: to(low),
    max: to(high),
    afterBuildTicks: (axis) => (axis.ticks = ticks.map((tick) => ({ value: to(tick) }))),
    ticks: { maxRotation: 0, callback: (at) => shown(Number(from(at).toPrecision(6))) },
  };
  return { to, from, options };
}

function roundNumbers(low, high) {
  let ticks;
  for (const steps of [[1, 1.2, 1.5, 2, 3, 5, 7], [1, 2, 3, 5], [1, 2, 5], [1, 3], [1]]) {
    ticks = [];
    for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
      ticks.push(...steps.map((step) => Number(`${step}e${power}`)));
    }
    ticks = ticks.filter((tick) => low <= tick && tick <= high);
    if (ticks.length <= MOST_TICKS) break;
  }
  return ticks;
}

// Hovering gives every line's value at that x: its last point there or before.
Chart.Interaction.modes.soFar = (chart, event) => {
  const { x } = Chart.helpers.getRelativePosition(event, chart);
  if (x < chart.chartArea.left || x > chart.chartArea.right) return [];
  chart.hoveredX = x;
  return chart.getSortedVisibleDatasetMetas().flatMap(({ data, index: datasetIndex }) => {
    const index = data.findLastIndex((point) => point.x <= x);
    return index < 0 ? [] : [{ element: data[index], datasetIndex, index }];
  });
};
Chart.Tooltip.positioners.pointer = (_, position) => position;

const hoverLine = {
  id: "hoverLine",
  afterEvent(chart, details) {
    // Between two steps the same points are hovered, and the tooltip would not follow.
    if (chart.tooltip.getActiveElements().length) chart.tooltip.update(true);
    details.changed = true;
  },
  beforeDatasetsDraw({ ctx, chartArea, hoveredX, tooltip }) {
    if (!tooltip.getActiveElements().length) return;
    ctx.fillStyle = "#999";
    ctx.fillRect(hoveredX, chartArea.top, 1, chartArea.height);
  },
};

function lineChart(data, series) {
  const points = series.flatMap((each) => each.points);
  const x = makeAxis(data.x, points.map((point) => point[0]));
  const y = makeAxis(data.y, points.map((point) => point[1]));
  const datasets = series.map(({ algorithm, points }) => ({
    label: algorithms[algorithm].title,
    data: points.map(([across, up]) => ({ x: x.to(across), y: y.to(up), value: up })),
    borderColor: algorithms[algorithm].colour,
    backgroundColor: algorithms[algorithm].colour,
    borderDash: algorithms[algorithm].dashes.map((length) => 1.8 * length),
    borderWidth: 1.8,
    showLine: true,
    stepped: data.kind === "steps",
    clip: 4,
    pointRadius: ({ dataIndex }) => (dataIndex === points.length - 1 ? 2.5 : 0),
  }));
  const at = ({ chart }) => {
    const value = x.from(chart.scales.x.getValueForPixel(chart.hoveredX));
    return shown(data.x.threshold >= 1 ? Math.floor(value) : value);
  };
  const tooltip = {
    position: "pointer",
    itemSort: (a, b) => b.raw.value - a.raw.value,
    callbacks: {
      title: ([first]) => first && `${data.x.label}: ${at(first)}`,
      label: ({ dataset, raw }) => `${dataset.label}: ${shown(raw.value)}`,
    },
  };
  const subtitle = { display: Boolean(data.empty) && !points.length, text: data.empty };
  const options = {
    scales: { x: x.options, y: y.options },
    interaction: { mode: "soFar", intersect: false },
    plugins: { tooltip, subtitle },
  };
  return { data: { datasets }, options, plugins: [hoverLine] };
}

function dotChart(data, series) {
  const x = makeAxis(data.x, series.flatMap((each) => each.points.map(([gap]) => gap)));
  const datasets = series.flatMap(({ algorithm, points, mean }, row) => [
    {
      label: algorithms[algorithm].title,
      data: [{ x: x.to(mean), y: row, value: mean, name: `the mean of ${points.length}` }],
      pointStyle: "rectRot",
      pointRadius: 7,
      pointHoverRadius: 8,
      borderColor: "#222",
      backgroundColor: "transparent",
      clip: false,
    },
    {
      label: algorithms[algorithm].title,
      data: points.map(([value, name], index) => {
        const offset = 0.6 * (((0.5 + index * GOLDEN_RATIO) % 1) - 0.5);
        return { x: x.to(value), y: row + offset, value, name };
      }),
      pointRadius: 2.8,
      borderWidth: 0,
      backgroundColor: `${algorithms[algorithm].colour}bb`,
      clip: false,
    },
  ]);
  const rows = {
    reverse: true,
    min: -0.5,
    max: series.length - 0.5,
    grid: { display: false },
    afterBuildTicks: (axis) => (axis.ticks = series.map((_, value) => ({ value }))),
    ticks: {
      autoSkip: false,
      callback(row) {
        return fitted(algorithms[series[row]?.algorithm]?.title ?? "", this.chart.width / 18);
      },
    },
  };
  const label = ({ dataset, raw }) => `${dataset.label}, ${raw.name}: ${shown(raw.value)}%`;
  const options = {
    scales: { x: x.options, y: rows },
    interaction: { mode: "nearest", intersect: false },
    plugins: { tooltip: { callbacks: { label, title: () => "" } } },
  };
  return { data: { datasets }, options };
}

// A long name goes on two lines, and loses its middle, since the end tells variants apart.
function fitted(name, letters) {
  const most = Math.floor(letters);
  if (name.length <= most) return name;
  const space = name.lastIndexOf(" ", most);
  const cut = space > 0 && name.length - space <= most ? space : most;
  const rest = name.slice(cut).trim();
  return [name.slice(0, cut), rest.length > most ? `…${rest.slice(1 - most)}` : rest];
}

function key(series) {
  const list = element("div", { className: "key" });
  for (const { algorithm } of series) {
    const { title, colour, dashes } = algorithms[algorithm];
    const pattern = dashes.map((length) => 1.8 * length).join(" ");
    const item = element("span", {
      innerHTML: `<svg><path d="M0 4H22" stroke="${colour}" stroke-width="2" stroke-dasharray="${pattern}"/></svg>`,
    });
    item.dataset.algorithm = algorithm;
    item.append(title);
    list.append(item);
  }
  return list;
}

// A report has hundreds of charts, so each is drawn only while it is in sight.
function makeExplorable(figure) {
  const data = JSON.parse(figure.querySelector("script").textContent);
  const dots = data.kind === "dots";
  const canvas = element("canvas", { role: "img", ariaLabel: figure.lastElementChild.textContent });
  const frame = element("div", { className: "canvas" });
  const explorer = element("div", { className: "explorer" });
  const title = element("p", { className: "chart-title", textContent: data.title });
  frame.append(canvas);
  explorer.append(...(dots ? [frame] : [title, frame, key(data.series)]));
  figure.prepend(explorer);
  figure.classList.add("live");
  figure.hidden = false;
  let chart;
  let inSight = false;
  const redraw = () => {
    const series = data.series.filter(({ algorithm }) => !switchedOff.has(algorithm));
    if (dots) frame.style.height = `${60 + ROW_PIXELS * series.length}px`;
    chart?.destroy();
    const build = dots ? dotChart : lineChart;
    chart = inSight ? new Chart(canvas, { type: "scatter", ...build(data, series) }) : undefined;
  };
  const watch = (entries) => {
    inSight = entries.at(-1).isIntersecting;
    if (inSight !== Boolean(chart)) redraw();
  };
  redraw();
  new IntersectionObserver(watch, { rootMargin: "600px" }).observe(frame);
  redraws.push(redraw);
}

function showInCharts(algorithm, on) {
  switchedOff[on ? "delete" : "add"](algorithm);
  for (const redraw of redraws) redraw();
}

Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, color: "#333" });
Chart.defaults.font.family = "system-ui, sans-serif";
Chart.defaults.plugins.legend.display = false;
document.querySelectorAll("figure.explorable").forEach(makeExplorable);
