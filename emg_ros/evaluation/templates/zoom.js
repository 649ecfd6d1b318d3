const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const PIXELS_A_TICK = 80;

function drawTicks(axis) {
  const seconds = Number(axis.dataset.seconds);
  const least = (seconds * PIXELS_A_TICK) / Math.max(axis.clientWidth, PIXELS_A_TICK);
  const step = STEPS.find((candidate) => candidate >= least) ?? 3600 * Math.ceil(least / 3600);
  axis.replaceChildren();
  for (let time = 0; time < seconds - least / 2; time += step) {
    const tick = axis.appendChild(document.createElement("span"));
    tick.style.left = `${(100 * time) / seconds}%`;
    tick.textContent = `${Math.floor(time / 60)}:${String(time % 60).padStart(2, "0")}`;
  }
}

for (const timeline of document.querySelectorAll(".zoomable")) {
  const view = timeline.querySelector(".view");
  const axis = timeline.querySelector(".ticks");
  new ResizeObserver(() => drawTicks(axis)).observe(axis);
  timeline.querySelector("input").addEventListener("input", (event) => {
    const middle = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    view.firstElementChild.style.width = `${100 * 2 ** event.target.value}%`;
    view.scrollLeft = middle * view.scrollWidth - view.clientWidth / 2;
  });
}
