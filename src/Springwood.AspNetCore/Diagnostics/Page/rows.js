import { element, span, spaced } from "./dom.js";
import { exceptionView, headlineOf } from "./exceptions.js";
import { addressOf, quoted, storyLink } from "./links.js";
import { timeOf } from "./times.js";

const ID_KEYS = ["errorId", "requestId", "runId", "messageId", "causeId", "traceId"];
const ONLY_IN_DETAILS = ["traceId", "spanId", "recorded", "recordedDropped"];
const LOGGER_WIDTH = 24;

export const valueOf = (event, key) => event.context.find(pair => pair.key === key)?.value;
export const eventKey = event => [event.time, event.level, event.instance, event.message].join(" ");
export const filterLink = (key, value, text = value) =>
  element("a", { href: addressOf("search", { q: `${quoted(key)}=${quoted(value)}` }) }, text);

export const pairView = ({ key, value }) => span("pair", `${key}=`, ID_KEYS.includes(key) ? storyLink(value) : value);

// As logback shortens a name: from the left, a letter for each part.
function shorten(logger) {
  const parts = logger.split(".");
  let length = logger.length;
  for (let i = 0; i < parts.length - 1 && length > LOGGER_WIDTH; i++) {
    length -= Math.max(parts[i].length - 1, 0);
    parts[i] = parts[i].slice(0, 1);
  }
  return parts.join(".");
}

function detailsOf(event) {
  const own = ["service", "instance", "logger", "thread"].filter(key => event[key]).map(key => ({ key, value: event[key] }));
  return element("div", { className: "details" },
    element("dl", {},
      element("dt", {}, "time"), element("dd", {}, timeOf(event.time)),
      [...own, ...event.context].map(({ key, value }) => [
        element("dt", {}, key),
        element("dd", {}, ID_KEYS.includes(key) ? storyLink(value) : filterLink(key, value)),
      ])),
    event.causes && exceptionView(event.causes));
}

function toggleFor(row, event) {
  const button = element("button", { type: "button", className: "toggle", ariaLabel: "Details", ariaExpanded: "false" });
  button.onclick = () => {
    const isOpening = button.ariaExpanded === "false";
    button.ariaExpanded = String(isOpening);
    if (isOpening) {
      row.append(detailsOf(event));
    } else {
      row.lastElementChild.remove();
    }
  };
  return button;
}

// A line leaves out the values that its message has already. Its details have all.
export function bodyOf(event, isSaidElsewhere = () => false) {
  const words = new Set(event.message.split(/[\s,;()'"]+/));
  const isInMessage = value => words.has(value) || (value.includes(" ") && event.message.includes(value));
  const pairs = event.context.filter(pair => !ONLY_IN_DETAILS.includes(pair.key) && !isSaidElsewhere(pair)
    && (ID_KEYS.includes(pair.key) || !isInMessage(pair.value)));
  return element("div", { className: "body" },
    spaced(
      span("message", event.message),
      valueOf(event, "recorded") && element("span", { className: "tag", title: "Kept by the flight recorder" }, "recorded"),
      pairs.map(pairView),
      event.causes?.length > 0 && element("div", { className: "headline" }, headlineOf(event.causes[0]))));
}

export function rowOf(event, ...cells) {
  const row = element("li", { className: `event ${event.level ?? ""}` });
  row.append(...spaced(toggleFor(row, event), cells));
  row.addEventListener("click", ({ target }) => {
    if (target.className === "headline" && getSelection().isCollapsed) {
      row.firstElementChild.click();
    }
  });
  return row;
}

export const levelOf = event => span("level", event.level ?? "-");
export const loggerOf = event => element("span", { className: "logger", title: event.logger ?? "" }, shorten(event.logger ?? ""));

export function eventRow(event, namesService) {
  const body = bodyOf(event);
  if (namesService && event.service) {
    body.prepend(span("tag", event.service), " ");
  }
  return rowOf(event, timeOf(event.time), levelOf(event), loggerOf(event), body);
}
