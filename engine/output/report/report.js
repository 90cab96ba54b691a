// Draws the charts that chart_data.cpp describes. A user's text only ever becomes textContent or canvas text.
"use strict";

const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
                 "#333333", "#882255", "#999933", "#332288", "#44aa99", "#888888"];
const dashes = [[], [7, 4], [2, 3], [10, 3, 2, 3], [4, 2]];
const spaced = (name) => name.replaceAll("_", " ");

// With several series colour tells them apart and dashes their columns; with one, colour tells the columns.
function datasets(curves) {
  const series = [...new Set(curves.map((curve) => curve.series))];
  const columns = [...new Set(curves.filter((curve) => curve.kind !== "band").map((curve) => curve.column))];
  const copies = (curve) => curves.filter((other) => other.column === curve.column &&
                                                     JSON.stringify(other.points) === JSON.stringify(curve.points));
  return curves.flatMap((curve, index) => {
    // Observations that every series repeats are drawn once.
    if (curve.kind === "points" && series.length > 1 && copies(curve).length === series.length) {
      const once = { data: curve.points, label: spaced(curve.column), borderColor: "black", backgroundColor: "black" };
      return copies(curve)[0] === curve ? once : [];
    }
    const column = Math.max(columns.indexOf(curve.column), 0);
    const colour = colours[(series.length > 1 ? series.indexOf(curve.series) : column) % colours.length];
    if (curve.kind === "band") {
      // Bands come in pairs, and nested ones darken one another.
      const closes = curves.slice(0, index).filter((other) => other.kind === "band" && other.series === curve.series).length % 2 === 1;
      return { data: curve.points, label: "", showLine: true, pointRadius: 0, borderWidth: 0, order: 1,
               backgroundColor: colour + "30", fill: closes ? "-1" : false };
    }
    const parts = [spaced(curve.series), columns.length > 1 || series.length === 1 ? spaced(curve.column) : ""];
    const line = curve.kind === "line" && curve.points.length > 1;
    return { data: curve.points, label: parts.filter(Boolean).join(": "), showLine: line, borderWidth: 1.6,
             pointRadius: line ? 0 : 2.5, pointHitRadius: 5, borderColor: colour, backgroundColor: colour,
             borderDash: dashes[column % dashes.length] };
  });
}

function barSets(curves) {
  return curves.map((curve, index) => ({ data: curve.points, label: spaced(curve.column), maxBarThickness: 70,
                                         backgroundColor: colours[index % colours.length] }));
}

function tickText(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) return Number(value.toPrecision(4)).toExponential();
  const [unit, letters] = [[1e9, "bn"], [1e6, "m"]].find(([least]) => size >= least) ?? [1, ""];
  return (value / unit).toLocaleString("en-GB", { maximumSignificantDigits: 7 }) + letters;
}

// A logarithmic axis over several decades is marked at the powers of ten alone.
function keepDecades(scale) {
  const leading = scale.max / scale.min > 300 ? "1" : "125";
  const round = scale.ticks.filter((tick) => new RegExp(`^[${leading}]\\.00`).test(tick.value.toExponential(2)));
  if (round.length > 1) scale.ticks = round;
}

function axis({ label, log }) {
  return { type: log ? "logarithmic" : "linear", title: { display: true, text: spaced(label) },
           ticks: { callback: tickText }, grid: { color: "#e6e9ee" }, ...(log && { afterBuildTicks: keepDecades }) };
}

const add = (parent, tag) => parent.appendChild(document.createElement(tag));

// Gives the chart its place, and returns what draws it there.
function place(chart, parent) {
  const figure = add(parent, "figure");
  add(figure, "figcaption").textContent = spaced(chart.title) + (chart.thinned ? " (a selection)" : "");
  return () => {
    const canvas = add(add(figure, "div"), "canvas");
    const bars = chart.curves[0].kind === "bars";
    const sets = bars ? barSets(chart.curves) : datasets(chart.curves);
    const named = sets.filter((set) => set.label).length;
    const names = { title: { display: true, text: spaced(chart.x.label) }, grid: { display: false }, stacked: chart.stacked,
                    ticks: { callback(position) { return spaced(this.getLabelForValue(position)); } } };
    const xs = sets.flatMap((set) => set.data.map((point) => point.x));
    const [min, max] = [Math.min(...xs), Math.max(...xs)];
    const numbers = { ...axis(chart.x), ...(chart.x.log && min < max && { min, max }) };
    new Chart(canvas, {
      type: bars ? "bar" : "scatter",
      data: { datasets: sets },
      options: {
        // Twice the screen's resolution is enough for paper.
        animation: false, maintainAspectRatio: false, devicePixelRatio: Math.max(devicePixelRatio, 2),
        scales: { x: bars ? names : numbers, y: { ...axis(chart.y), stacked: chart.stacked } },
        plugins: { legend: { display: named > 1 && named <= 16,
                             labels: { boxWidth: 18, boxHeight: bars ? 10 : 1, filter: (item) => item.text } } },
      },
    });
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width || 1, canvas.height || 1).data;
    figure.dataset.drawn = pixels.some(Boolean);
  };
}

// All figures take their places before any is drawn, so that each knows its width.
function drawAll(charts, parent) {
  for (const paint of charts.map((chart) => place(chart, parent))) paint();
}

// A folded chart has no size yet. With #all after its address, the page unfolds by itself.
const { leading, others } = JSON.parse(document.getElementById("data").textContent);
const rest = document.getElementById("others");
const drawRest = () => rest.parentNode.open && drawAll(others.splice(0), rest);
if (location.hash === "#all") for (const part of document.querySelectorAll(".detail > details")) part.open = true;
if (others.length === 0) rest.parentNode.hidden = true;
drawAll(leading, document.getElementById("leading"));
rest.parentNode.addEventListener("toggle", drawRest);
drawRest();
