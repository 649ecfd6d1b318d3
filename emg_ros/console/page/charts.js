// The EMG traces and the novelty chart.

const style = getComputedStyle(document.documentElement);
const colour = (name) => style.getPropertyValue(`--${name}`);
const STATUS_COLOURS = { accepted: "good", unrelated: "warn", ambiguous: "warn", bad_signal: "bad" };

function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

export function drawTraces(canvas, signal) {
  const { pen, width, height } = prepare(canvas);
  if (!signal) {
    pen.fillStyle = colour("warn");
    pen.textAlign = "center";
    pen.fillText("No samples are coming", width / 2, height / 2);
    return;
  }
  const values = Int8Array.from(atob(signal.traces), (letter) => letter.charCodeAt(0));
  const points = values.length / signal.health.length;
  const lane = height / signal.health.length;
  const left = 40;
  signal.health.forEach((problem, channel) => {
    const middle = (channel + 0.5) * lane;
    pen.strokeStyle = colour(problem ? "bad" : "accent");
    pen.beginPath();
    for (let i = 0; i < points; i++) {
      const value = values[channel * points + i] / 127;
      pen.lineTo(left + ((width - left) * i) / points, middle - 0.46 * lane * value);
    }
    pen.stroke();
    pen.fillStyle = colour(problem ? "bad" : "good");
    pen.beginPath();
    pen.arc(5, middle, 4, 0, 2 * Math.PI);
    pen.fill();
    pen.fillStyle = colour("faint");
    pen.fillText(channel + 1, 16, middle);
    if (problem) {
      pen.fillStyle = colour("bad");
      pen.fillRect(left, middle - 10, pen.measureText(problem).width + 12, 20);
      pen.fillStyle = colour("page");
      pen.fillText(problem, left + 6, middle);
    }
  });
}

export function drawNovelty(canvas, history) {
  const { pen, width, height } = prepare(canvas);
  const left = 40;
  // Logarithmic, from a quarter of the threshold to four times it.
  const level = (novelty) => height * (0.5 - 0.23 * Math.max(-2, Math.min(2, Math.log2(novelty))));
  history.forEach(([time, novelty, status], i) => {
    const x = left + time * (width - left);
    const next = left + (history[i + 1]?.[0] ?? time) * (width - left);
    const top = novelty === null ? 0 : level(novelty);
    const span = Math.min(next - x, width / 60);
    pen.fillStyle = colour(STATUS_COLOURS[status]);
    pen.globalAlpha = 0.22;
    pen.fillRect(Math.round(x), top, Math.round(x + span) - Math.round(x), height - top);
    pen.globalAlpha = 1;
    if (novelty !== null) pen.fillRect(x, top - 1, span + 0.5, 2);
  });
  pen.fillStyle = colour("faint");
  for (const mark of [0.33, 1, 3]) pen.fillText(mark, 0, level(mark));
  pen.strokeStyle = colour("text");
  pen.setLineDash([5, 4]);
  pen.beginPath();
  pen.moveTo(left, level(1));
  pen.lineTo(width, level(1));
  pen.stroke();
}
