// Puts each snapshot on the page, and sends the buttons to the console node.

import { drawNovelty, drawTraces } from "./charts.js";
import { HandView } from "./hand.js";
import { post, watch } from "./link.js";

const $ = (id) => document.getElementById(id);
const hand = new HandView($("hand"));
const BUSY = ["waiting", "checking", "recording", "training"];
const CUE_COLOUR = [90, 169, 255];
let noticeTimer;

function say(id, text) {
  if ($(id).textContent !== String(text)) $(id).textContent = text;
}

function send(path, values) {
  post(path, values).catch((error) => {
    say("notice", error.message);
    $("notice").hidden = false;
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => ($("notice").hidden = true), 6000);
  });
}

function element(tag, properties, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Buttons are made again only when their list changes, or a click could fall between two sets.
function fillOnce(id, content, make) {
  const key = JSON.stringify(content);
  if ($(id).dataset.key !== key) $(id).replaceChildren(...make());
  $(id).dataset.key = key;
}

function showGate({ state, colour, gesture, reason }, calibrating) {
  document.documentElement.style.setProperty("--gate", `rgb(${colour})`);
  say("state", state.replace("_", " "));
  say("reason", gesture || reason.replace(/^(disabled|emergency stop)(: )?/, ""));
  $("enable").hidden = state !== "disabled";
  $("enable").disabled = calibrating;
  $("reset").hidden = state !== "emergency_stop";
  $("disable").hidden = ["disabled", "emergency_stop"].includes(state);
}

function showDecision(decision) {
  say("guess", decision?.gesture || "–");
  say("status", decision?.status ?? "–");
  say("intensity", decision ? `${Math.round(100 * decision.intensity)} %` : "–");
  say("latency", decision ? `${decision.latency_ms.toFixed(1)} ms` : "–");
  $("drifted").hidden = !decision?.drifted;
}

function caption({ gate, calibration: { phase, cue, message } }) {
  if (cue && !cue.gesture) return ["Relax", "that was the last one"];
  if (cue?.pose === "rest") return ["Relax", `next: ${cue.gesture}`];
  if (cue?.pose === "other") return ["Move freely", "type, grip or reach, but make no gesture"];
  if (cue) return [cue.gesture, "hold it, as the hand does"];
  if (phase === "checking") return ["Relax", message ? "check the electrodes" : "checking the electrodes"];
  if (phase === "training") return ["Training", "this takes a few seconds"];
  if (gate.state === "moving") return [gate.gesture, "moving"];
  if (gate.state === "emergency_stop") return ["Stopped", "reset, then enable"];
  return gate.state === "disabled" ? ["Disabled", "enable to move"] : ["Holding", gate.reason];
}

function showCalibration({ phase, message, cue, gestures }) {
  for (const part of document.querySelectorAll("[data-phases]")) {
    part.hidden = !part.dataset.phases.split(" ").includes(phase);
  }
  say("phase", cue ? `${cue.number} of ${cue.total}` : phase === "idle" ? "" : phase);
  say("message", message);
  say("countdown", cue?.gesture ? cue.countdown : "");
  if (cue) $("progress").value = (cue.number - (cue.gesture ? 1 : 0)) / cue.total;
  fillOnce("again", gestures, () => [
    element("span", { textContent: "record again" }),
    ...gestures.map((gesture) =>
      element("button", { textContent: gesture, onclick: () => send("do/redo", { gesture }) }),
    ),
  ]);
}

function rehearsalRow(kind, names) {
  const buttons = names.map((name) => {
    const cue = { fault: `rest+${name}`, script: "" }[kind] ?? name;
    const onclick = ({ target }) => {
      for (const button of $("rehearsals").querySelectorAll("button")) button.ariaPressed = button === target;
      send("do/act", { cue });
    };
    return element("button", { textContent: name, onclick });
  });
  return element("div", { className: "buttons" }, [element("span", { textContent: kind }), ...buttons]);
}

function show(snapshot) {
  const { calibration, gate, rehearsals, signal } = snapshot;
  const calibrating = BUSY.includes(calibration.phase);
  const [headline, subline] = caption(snapshot);
  say("namespace", snapshot.namespace === "/" ? "" : snapshot.namespace);
  say("headline", headline);
  say("subline", subline);
  say("about", signal?.about ?? "");
  showGate(gate, calibrating);
  showDecision(snapshot.decision);
  showCalibration(calibration);
  $("simulator").hidden = !rehearsals || calibrating;
  fillOnce("rehearsals", rehearsals, () =>
    Object.entries({ ...rehearsals, script: ["play"] }).map(([kind, names]) => rehearsalRow(kind, names)),
  );
  hand.draw(snapshot.hand, calibrating ? CUE_COLOUR : gate.colour);
  drawTraces($("traces"), signal);
  drawNovelty($("novelty"), snapshot.novelty);
}

// Stop acts on the press, without waiting for the release; the click is for the keyboard.
$("stop").onpointerdown = $("stop").onclick = () => send("stop");
addEventListener("keydown", ({ key }) => key === "Escape" && send("stop"));
for (const button of document.querySelectorAll("[data-action]")) {
  button.onclick = () => send(`do/${button.dataset.action}`);
}
$("plan").onsubmit = (event) => {
  event.preventDefault();
  const gestures = $("gestures").value.split(",").map((name) => name.trim());
  send("do/calibrate", { gestures, repetitions: $("repetitions").valueAsNumber, other: $("other").checked });
};

watch(show, (lost) => {
  $("lost").hidden = !lost;
  document.body.classList.toggle("lost", lost);
});
