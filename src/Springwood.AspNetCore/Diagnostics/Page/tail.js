import { byId, countOf, element, hasSelection, setContent } from "./dom.js";
import { addressOf, rewriteAddress } from "./links.js";
import { eventRow } from "./rows.js";
import { ask } from "./server.js";
import { zoneParameters } from "./times.js";

const MOST_ROWS = 500;
const MOST_RUNS = 40;
const NEAR_TOP = 40;

// Events wait in "held", oldest first, while someone reads the list. A string among them is a notice.
const tail = { filter: null, places: new Map(), held: [], heldCount: 0, isPaused: false };
const tailForm = byId("tail-filter").elements;
const tailList = byId("tail-events");

const isBeingRead = () => tail.isPaused || scrollY > NEAR_TOP || hasSelection(tailList)
  || tailList.querySelector("[aria-expanded=true], :focus-visible") !== null;

function showHeld() {
  const rows = tail.held.map(item => typeof item === "string" ? element("li", { className: "notice" }, item) : eventRow(item));
  tailList.prepend(...rows.reverse());
  [...tailList.children].slice(MOST_ROWS).forEach(row => row.remove());
  tail.held = [];
  tail.heldCount = 0;
}

function showTailState() {
  byId("tail-new").hidden = tail.held.length === 0;
  setContent(byId("tail-new"), `Show ${countOf(tail.heldCount, "new event")}`);
  byId("tail-empty").hidden = tailList.children.length > 0;
  byId("tail-search").href = addressOf("search", { q: tail.filter });
}

function hold(answer) {
  const isNewRun = !tail.places.has(answer.run);
  if (isNewRun && tail.places.size > 0) {
    tail.held.push(`From here, ${answer.instance} answers: the service has restarted, or this is another instance.`);
  }
  if (answer.hasGap && tail.places.size > 0) {
    tail.held.push("Events came faster than this page shows them. Search finds those that are missing here.");
  }

  tail.places.delete(answer.run);
  tail.places.set(answer.run, answer.last);
  if (tail.places.size > MOST_RUNS) {
    tail.places.delete(tail.places.keys().next().value);
  }

  tail.held.push(...answer.events);
  tail.heldCount += answer.events.length;
  if (tail.held.length > MOST_ROWS) {
    tail.held = ["Older events are left out here. Search finds them.", ...tail.held.slice(1 - MOST_ROWS)];
  }
}

export const tailView = {
  open(parameters) {
    tailForm.q.value = parameters.get("q") ?? "";
  },

  async refresh() {
    const filter = tailForm.q.value.trim();
    const isNewFilter = filter !== tail.filter;
    const places = isNewFilter ? [] : [...tail.places].map(([run, last]) => [`after-${run}`, last]);
    const answer = await ask(`events?${new URLSearchParams([["q", filter], ...Object.entries(zoneParameters()), ...places])}`);
    if (isNewFilter) {
      Object.assign(tail, { filter, places: new Map(), held: [], heldCount: 0 });
      tailList.replaceChildren();
    }

    hold(answer);
    if (isNewFilter || !isBeingRead()) {
      showHeld();
    }
    showTailState();
  },
};

tailForm.q.addEventListener("input", () => rewriteAddress("tail", { q: tailForm.q.value.trim() }));
byId("tail-new").onclick = () => {
  showHeld();
  showTailState();
  scrollTo(0, 0);
};
byId("pause").onclick = ({ target }) => {
  tail.isPaused = !tail.isPaused;
  target.textContent = tail.isPaused ? "Resume" : "Pause";
};
