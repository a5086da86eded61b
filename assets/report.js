// Steps the report page's board through the game. Inlined by tui2048/review/reports/html_report.py.
const moments = JSON.parse(document.getElementById("moments").textContent);
const viewer = document.getElementById("viewer");
const slider = viewer.querySelector("input");
const chart = document.getElementById("chart");
const [left, right] = [Number(chart.dataset.left), Number(chart.dataset.right)];
const last = moments.length - 1;

function show(index) {
  index = Math.max(0, Math.min(last, index));
  const moment = moments[index];
  slider.value = index;
  chart.querySelector("#cursor").setAttribute("transform", `translate(${left + (right - left) * index / last})`);
  viewer.querySelectorAll(".board b").forEach((cell, at) => {
    cell.dataset.tile = moment.tiles[at];
    cell.textContent = moment.tiles[at] || "";
  });
  viewer.querySelector("h3").textContent = moment.title;
  viewer.querySelector(".facts").textContent = moment.facts;
  viewer.querySelector(".verdict").textContent = moment.verdict;
  const table = viewer.querySelector(".options");
  table.replaceChildren();
  for (const option of moment.options) {
    const row = table.insertRow();
    row.className = option[2];
    for (const text of option) row.insertCell().textContent = text;
  }
}

function step(direction) {
  show(slider.valueAsNumber + direction);
}

function seek(direction) {
  let index = slider.valueAsNumber + direction;
  while (moments[index] && !moments[index].mistake) index += direction;
  if (moments[index]) show(index);
}

slider.addEventListener("input", () => step(0));
document.addEventListener("click", (event) => {
  const { step: by, seek: towards } = event.target.dataset;
  const marked = event.target.closest("[data-moment]");
  if (by) step(Number(by));
  else if (towards) seek(Number(towards));
  else if (marked) {
    show(Number(marked.dataset.moment));
    viewer.scrollIntoView({ block: "nearest" });
  } else if (chart.contains(event.target)) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
    show(Math.round((point.x - left) / (right - left) * last));
  }
});
document.addEventListener("keydown", (event) => {
  if (event.target === slider || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "ArrowLeft") step(-1);
  if (event.key === "ArrowRight") step(1);
});
viewer.hidden = false;
document.addEventListener("DOMContentLoaded", () => {
  const costliest = document.querySelector("article [data-moment]");
  show(costliest ? Number(costliest.dataset.moment) : 0);
});
