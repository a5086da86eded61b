// Runs beside report pages that are open in frames, and writes what it finds into #findings.
function cutOff(page) {
  const width = page.documentElement.clientWidth;
  return [...page.querySelectorAll("th, td, dd, p, button, .board, .spawns span")]
    .filter((element) => {
      const card = element.closest("section, article, .ledger div") ?? page.body;
      const edge = Math.min(width, card.getBoundingClientRect().right);
      const spills = element.matches("td, dd, span") && element.scrollWidth > element.clientWidth;
      return spills || element.getBoundingClientRect().right > edge;
    })
    .map((element) => element.textContent);
}

function walk(page) {
  const viewer = page.getElementById("viewer");
  const slider = viewer.querySelector("input");
  const chart = page.getElementById("chart").getBoundingClientRect();
  const { KeyboardEvent, MouseEvent, Event } = page.defaultView;
  const actions = {
    open() {},
    forward: () => page.querySelector('[data-step="1"]').click(),
    leftKey: () => page.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft", bubbles: true })),
    slideToStart() {
      slider.value = 0;
      slider.dispatchEvent(new Event("input"));
    },
    backFromStart: () => page.querySelector('[data-step="-1"]').click(),
    nextMistake: () => page.querySelector('[data-seek="1"]').click(),
    chartEnd: () => page.getElementById("chart").dispatchEvent(
      new MouseEvent("click", { clientX: chart.right, clientY: chart.top + 20, bubbles: true })),
    secondCostliest: () => page.querySelectorAll("article h3")[1].click(),
    openLine: () => page.querySelector("summary").click(),
  };
  return Object.fromEntries(Object.entries(actions).map(([name, act]) => {
    act();
    const tiles = [...viewer.querySelectorAll(".board b")].map((cell) => Number(cell.textContent));
    return [name, { title: viewer.querySelector("h3").innerText, tiles }];
  }));
}

addEventListener("load", () => {
  const findings = { cutOff: {}, walk: walk(document.querySelector("iframe").contentDocument) };
  for (const frame of document.querySelectorAll("iframe")) {
    for (const details of frame.contentDocument.querySelectorAll("details")) details.open = true;
    findings.cutOff[frame.title] = cutOff(frame.contentDocument);
  }
  document.getElementById("findings").textContent = JSON.stringify(findings);
});
