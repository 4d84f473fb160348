import { byId, countOf, element, reconcile, setContent, span, spaced } from "./dom.js";
import { go, rewriteAddress, storyLink } from "./links.js";
import { runSearch } from "./results.js";
import { filterLink } from "./rows.js";
import { lengthText, timeOf, zoneParameters } from "./times.js";

const errorsForm = byId("errors-filter").elements;

// Logs that are opened with the tool may be of any age.
export const errorsView = { usualRange: "24h", open: openErrors };

function chartOf(group, periodMinutes) {
  const most = Math.max(...group.chart, 1);
  const title = `Failures in each ${lengthText(periodMinutes * 60_000)}, up to ${most}`;
  return element("div", { className: "chart", role: "img", ariaLabel: title, title }, group.chart.map(count => {
    const bar = span(count > 0 ? "some" : "");
    bar.style.setProperty("--height", count / most);
    return bar;
  }));
}

function sharedValue({ key, value, count }, total) {
  return span("pair", `${key}=`, filterLink(key, value), count < total && ` (${Math.floor(100 * count / total)}%)`);
}

function groupContent(group, answer) {
  const line = (label, content) => content.length > 0 && element("p", {}, span("label", label), " ", spaced(content));
  return [
    element("div", { className: "what" },
      element("h3", {}, spaced(group.isNew && span("tag new", "New"), group.type || group.logger || "Error")),
      element("p", { className: "said" }, group.message),
      group.frames.length > 0 && element("p", { className: "frame" }, element("mark", {}, `at ${group.frames[0]}`)),
      line("Logged as", [group.service && span("tag", group.service), group.type ? group.line : group.template].filter(Boolean)),
      group.count > 1 && line("In common", group.shared.map(shared => sharedValue(shared, group.count))),
      line("Examples", group.examples.map(storyLink))),
    element("div", { className: "when" },
      element("p", { className: "count" }, countOf(group.count, "failure")),
      chartOf(group, answer.periodMinutes),
      line("First", [timeOf(group.first)]),
      line("Last", [timeOf(group.last)])),
  ];
}

function showGroups(answer) {
  byId("errors-empty").hidden = !answer.done || answer.groups.length > 0;
  reconcile(
    byId("error-groups"),
    answer.groups,
    group => [group.service, group.type, group.template, ...group.frames].join(" "),
    () => element("li"),
    (item, group) => {
      item.className = group.isNew ? "group new" : "group";
      setContent(item, groupContent(group, answer));
    });
}

async function openErrors(parameters) {
  const { q = "", range = errorsView.usualRange, ...rest } = Object.fromEntries(parameters);
  errorsForm.q.value = q;
  errorsForm.range.value = range;
  byId("error-groups").replaceChildren();
  byId("errors-empty").hidden = true;
  const filter = range === "all" || /\bsince=/.test(q) ? q : `${q} since=${range}`;
  await runSearch(`errors?${new URLSearchParams({ ...rest, q: filter })}`, answer => {
    rewriteAddress("errors", { q, range, ...rest, at: answer.at });
    showGroups(answer);
  });
}

byId("errors-filter").onsubmit = () => go("errors", { q: errorsForm.q.value.trim(), range: errorsForm.range.value, ...zoneParameters() });
