for (const timeline of document.querySelectorAll(".zoomable")) {
  const view = timeline.querySelector(".view");
  timeline.querySelector("input").addEventListener("input", (event) => {
    const middle = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    view.firstElementChild.style.width = `${100 * 2 ** event.target.value}%`;
    view.scrollLeft = middle * view.scrollWidth - view.clientWidth / 2;
  });
}
