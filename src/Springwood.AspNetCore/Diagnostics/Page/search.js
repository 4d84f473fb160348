import { byId, countOf, element, reconcile, setContent } from "./dom.js";
import { addressOf, go, rewriteAddress } from "./links.js";
import { runSearch } from "./results.js";
import { eventKey, eventRow } from "./rows.js";
import { showStory } from "./timeline.js";
import { timeOf, zoneParameters } from "./times.js";

export const searchBox = byId("search-form").elements.q;

function whyNothing(filter) {
  const nothing = "No event has this id or matches this filter.";
  const [, key, value] = /(?:^|\s)(?!since=|until=|level=)([\w.]+)=([^\s"=]+(?: [^\s"=~]+)+)(?=\s|$)/.exec(filter) ?? [];
  return key ? `${nothing} A value with a space needs quotes: ${key}="${value}"` : nothing;
}

function showEvents(answer, asked) {
  const { events } = answer;
  const namesService = new Set(events.map(event => event.service)).size > 1;
  setContent(byId("search-title"), events.length === 0 ? "Nothing found" : `${answer.hasMore ? "The newest " : ""}${countOf(events.length, "event")}`);
  setContent(byId("search-summary"), events.length === 0 ? whyNothing(asked.q ?? "") : ["Up to ", timeOf(answer.at)]);
  reconcile(byId("search-events"), events, event => `${eventKey(event)} ${namesService}`, event => eventRow(event, namesService));

  // The time of the search stays in the link, so that "since=1h" means the same hour tomorrow.
  rewriteAddress("search", { ...asked, at: answer.at });
  const oldest = answer.done && answer.hasMore && events.at(-1).time;
  const older = oldest && addressOf("search", { ...asked, at: answer.at, before: oldest });
  setContent(byId("search-older"), oldest && oldest !== asked.before && element("a", { href: older }, "Older events"));
}

export const searchView = {
  async open(parameters) {
    const asked = Object.fromEntries(parameters);
    searchBox.value = asked.q ?? asked.id ?? "";
    for (const id of ["search-summary", "search-events", "search-older", "failures", "timeline-events"]) {
      byId(id).replaceChildren();
    }

    const isAsked = parameters.has("q") || parameters.has("id");
    byId("search-help").open = !isAsked;
    byId("search-title").replaceChildren(isAsked ? "Search" : "Search the logs");
    (isAsked ? byId("search-title") : searchBox).focus({ preventScroll: true });
    if (isAsked) {
      await runSearch(`search?${parameters}`, answer => answer.kind === "story" ? showStory(answer) : showEvents(answer, asked));
    }
  },
};

byId("search-form").onsubmit = () => {
  const q = searchBox.value.trim();
  go("search", /\b(since|until)=/.test(q) ? { q, ...zoneParameters() } : { q });
};
