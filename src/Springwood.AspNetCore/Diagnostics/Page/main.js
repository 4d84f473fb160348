import { byId, element, setContent } from "./dom.js";
import { errorsView } from "./errors.js";
import { healthView } from "./health.js";
import { levelsView } from "./levels.js";
import { currentPlace, rewriteAddress } from "./links.js";
import { clearSearch } from "./results.js";
import { searchBox, searchView } from "./search.js";
import { ask, report, Unreachable } from "./server.js";
import { tailView } from "./tail.js";
import { targetsView } from "./targets.js";
import { clock, localZone, timeOf, useUtc } from "./times.js";

const VIEWS = { tail: tailView, search: searchView, errors: errorsView, levels: levelsView, targets: targetsView, health: healthView };
const POLL_EVERY = 1000;

const page = { views: Object.keys(VIEWS), view: null, turn: Promise.resolve(), waiting: 0, answeredAt: null, isMistaken: false };

// While the service does not answer, all that the page shows of it is marked as old.
function showReach(failure) {
  const isOld = failure instanceof Unreachable;
  document.body.classList.toggle("old", isOld);
  byId("old").hidden = !isOld;
  setContent(byId("old"), isOld && [failure.message, page.answeredAt && [" What is shown is from ", timeOf(page.answeredAt), "."]]);
  if (!isOld && (failure || page.isMistaken)) {
    page.isMistaken = Boolean(failure);
    report(failure);
  }
}

// One request at a time, so that answers cannot overtake each other. The refusal of a change stays on show.
function refresh() {
  if (page.waiting++ === 0) {
    page.turn = page.turn.then(async () => {
      page.waiting = 0;
      const failure = await VIEWS[page.view].refresh?.().then(() => null, error => error);
      if (failure === null) {
        page.answeredAt = new Date().toISOString();
      }
      showReach(failure);
    });
  }
  return page.turn;
}

function show() {
  // Links of this form were made before there was a search.
  if (currentPlace().view === "timeline") {
    rewriteAddress("search", { id: currentPlace().parameters.get("value") });
  }

  const { view, parameters } = currentPlace();
  page.view = page.views.includes(view) ? view : page.views[0];
  page.answeredAt = null;
  Object.keys(VIEWS).forEach(name => byId(`${name}-view`).hidden = name !== page.view);
  for (const link of document.querySelectorAll("nav a")) {
    link.hidden = !page.views.includes(link.hash.slice(1));
    link.ariaCurrent = link.hash === `#${page.view}` ? "page" : null;
  }

  report(null);
  clearSearch();
  scrollTo(0, 0);
  VIEWS[page.view].open?.(parameters);
  return refresh();
}

async function poll() {
  if (!document.hidden) {
    await refresh();
  }
  setTimeout(poll, POLL_EVERY);
}

async function start() {
  const about = await ask("about").catch(report);
  if (about) {
    page.views = about.views;
    errorsView.usualRange = about.views.includes("tail") ? errorsView.usualRange : "all";
    byId("application").textContent = about.title;
    document.title = `${about.title} · Springwood`;
  }

  addEventListener("hashchange", show);
  await show();
  setTimeout(poll, POLL_EVERY);
}

const zoneMenu = byId("zone");
zoneMenu.append(element("option", { value: "local" }, localZone === "UTC" ? "Local" : localZone.split("/").at(-1).replace("_", " ")), element("option", { selected: clock.isUtc }, "UTC"));
zoneMenu.onchange = () => useUtc(zoneMenu.value === "UTC");
byId("tail-filter").addEventListener("input", refresh);
document.addEventListener("submit", event => event.preventDefault());
document.addEventListener("keydown", event => {
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input, select")) {
    event.preventDefault();
    searchBox.select();
    searchBox.focus();
  }
});
start();
