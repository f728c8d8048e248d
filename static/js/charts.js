// Draws each {% chart %} on the page, and builds its table on request. Plotly is fetched only where needed.
(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;
  let loading;

  function loadPlotly() {
    loading ??= new Promise((resolve) => {
      document.head.append(Object.assign(document.createElement("script"), { src: plotlyUrl, onload: resolve }));
    });
    return loading;
  }

  function shown(value) {
    if (value === null || value === undefined) return "–";
    if (typeof value !== "number") return new DOMParser().parseFromString(value, "text/html").body.textContent;
    if (Number.isInteger(value) && Math.abs(value) < 1e4) return String(value);
    if (Math.abs(value) < 1e-4) return value.toExponential(2);
    return value.toLocaleString("en", { maximumSignificantDigits: Math.abs(value) > 1000 ? 5 : 4 });
  }

  function tableOf({ data, layout }) {
    const traces = data.filter((trace) => trace.x && trace.y);
    const [key, value] = traces[0]?.orientation === "h" ? ["y", "x"] : ["x", "y"];
    const rows = new Map();
    traces.forEach((trace, column) => {
      const repeats = new Map();
      trace[key].forEach((at, index) => {
        repeats.set(at, (repeats.get(at) ?? 0) + 1);
        const id = `${at}/${repeats.get(at)}`;
        if (!rows.has(id)) rows.set(id, [at, ...traces.map(() => null)]);
        rows.get(id)[column + 1] = trace[value][index];
      });
    });
    const table = Object.assign(document.createElement("table"), { className: "table" });
    const addRow = (section, tag, cells) => {
      const made = cells.map((cell, index) =>
        Object.assign(document.createElement(tag), { textContent: shown(cell), className: index ? "num" : "" }));
      section.insertRow().append(...made);
    };
    addRow(table.createTHead(), "th", [layout[`${key}axis`].title.text, ...traces.map((trace) => trace.name)]);
    const body = table.createTBody();
    const ordered = [...rows.values()];
    if (ordered.every(([at]) => typeof at === "number")) ordered.sort(([a], [b]) => a - b);
    ordered.forEach((cells) => addRow(body, "td", cells));
    const box = Object.assign(document.createElement("div"), { className: "table-responsive", tabIndex: 0 });
    box.append(table);
    return box;
  }

  async function draw(chart) {
    chart.dataset.state = "drawing";
    const source = chart.querySelector("script").textContent;
    const details = chart.querySelector(".chart-table");
    details?.addEventListener("toggle", () => details.append(tableOf(JSON.parse(source))), { once: true });
    await loadPlotly();
    const { data, layout } = JSON.parse(source);
    await Plotly.newPlot(chart.querySelector(".chart-plot"), data, { dragmode: false, ...layout }, {
      displayModeBar: false,
      responsive: true,
    });
    chart.dataset.state = "drawn";
    chart.dispatchEvent(new CustomEvent("chart:drawn", { bubbles: true }));
  }

  const drawAll = () => document.querySelectorAll(".chart:not([data-state])").forEach(draw);
  document.addEventListener("htmx:afterSettle", drawAll);
  drawAll();
})();
