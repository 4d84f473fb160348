import { byId, countOf, element, reconcile, setContent, span, spaced } from "./dom.js";
import { exceptionView } from "./exceptions.js";
import { bodyOf, eventKey, levelOf, loggerOf, pairView, rowOf, valueOf } from "./rows.js";
import { lengthText, timeOf } from "./times.js";

const UNIT_NAMES = { requestId: "Request", runId: "Run", messageId: "Message", traceId: "Trace" };
const UNIT_COLORS = 6;
const MOST_FAILURES = 3;

const unitName = unit => unit.id ? `${UNIT_NAMES[unit.key]} ${unit.id}` : "Work";
const isFailure = event => event.level === "ERROR" || event.level === "FATAL";
const newTrack = () => element("span", { className: "track", ariaHidden: "true" }, span("bar"));

function place(row, offset, length, whole) {
  const bar = row.querySelector(".bar");
  bar.style.setProperty("--from", offset / (whole || 1));
  bar.style.setProperty("--length", length / (whole || 1));
}

// The values that never differ within a unit are said once, in its heading.
function commonPairs(events) {
  const lines = events.filter(event => !event.wait);
  const isCommon = pair => lines.every(event => valueOf(event, pair.key) === pair.value);
  return lines.length < 2 ? [] : lines[0].context.filter(isCommon);
}

function stepRow(event, common) {
  const when = element("span", { className: "offset" });
  if (!event.wait) {
    const isCommon = pair => common.some(other => other.key === pair.key && other.value === pair.value);
    return rowOf(event, when, levelOf(event), loggerOf(event), bodyOf(event, isCommon), newTrack());
  }

  const { kind, what, length, hasFailed } = event.wait;
  const body = element("div", { className: "body" }, spaced(hasFailed && span("tag bad", "failed"), span("message", what)));
  const row = rowOf(event, when, span("level", kind), span("logger", lengthText(length)), body, newTrack());
  row.className = hasFailed ? "event wait failed" : "event wait";
  return row;
}

function unitHeading({ unit, common, isFirst }) {
  const pairs = common.filter(pair => ![unit.key, "traceId", "spanId", "recorded"].includes(pair.key));
  return spaced(
    unit.service && element("b", {}, unit.service),
    unit.instance && span("instance", unit.instance),
    span("name", unitName(unit)),
    isFirst && [span("pair", lengthText(unit.length)), unit.hasFailed && span("tag bad", "failed"), pairs.map(pairView)]);
}

function linesOf(story) {
  const ofUnit = Map.groupBy(story.events, event => event.unit);
  const common = story.units.map((unit, i) => [...commonPairs(ofUnit.get(i)), { key: unit.key, value: unit.id }]);
  return story.events.flatMap((event, i) => {
    const step = { event, number: event.unit, unit: story.units[event.unit], common: common[event.unit] };
    const heading = { ...step, event: null, isFirst: ofUnit.get(event.unit)[0] === event };
    return story.events[i - 1]?.unit === event.unit ? [step] : [heading, step];
  });
}

function updateLine(row, line, story) {
  row.dataset.color = line.number % UNIT_COLORS;
  if (line.event) {
    setContent(row.querySelector(".offset"), `+${lengthText(line.event.offset)}`);
    place(row, line.event.offset, line.event.wait?.length ?? 0, story.length);
  } else {
    setContent(row.firstElementChild, unitHeading(line));
    place(row, line.unit.offset, line.unit.length, story.length);
  }
}

function failureCard(event) {
  const errorId = valueOf(event, "errorId");
  return element("article", { className: "failure" },
    element("p", { className: "where" }, spaced(
      event.service && span("tag bad", event.service), event.message, errorId && pairView({ key: "errorId", value: errorId }))),
    exceptionView(event.causes));
}

export function showStory(story) {
  const failures = story.events.filter(event => isFailure(event) && event.causes);
  const services = new Set(story.units.map(unit => unit.service));
  const waits = story.events.filter(event => event.wait).length;
  setContent(byId("search-title"), spaced(unitName(story.units[0]), story.units.some(unit => unit.hasFailed) && span("tag bad", "failed")));
  setContent(byId("search-summary"),
    countOf(story.events.length - waits, "event"),
    waits > 0 && ` and ${countOf(waits, "wait")}`,
    services.size > 1 && ` in ${countOf(services.size, "service")}`,
    `, over ${lengthText(story.length)} from `, timeOf(story.start));
  reconcile(byId("failures"), failures.slice(0, MOST_FAILURES), eventKey, failureCard);
  reconcile(
    byId("timeline-events"),
    linesOf(story),
    line => line.event ? `${eventKey(line.event)} ${line.common.length}` : `${line.unit.service} ${line.unit.id}`,
    line => line.event ? stepRow(line.event, line.common) : element("li", { className: "unit" }, element("div"), newTrack()),
    (row, line) => updateLine(row, line, story));
}
