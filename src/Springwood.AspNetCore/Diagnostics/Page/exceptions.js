import { countOf, element, span, spaced } from "./dom.js";

const LIBRARY_FRAMES_SHOWN = 1;

export const headlineOf = cause => [cause.type, cause.message].filter(Boolean).join(": ");

const frameLine = frame => element("div", { className: frame.isOwn ? "frame own" : "frame" },
  frame.isOwn ? element("mark", { title: "Your code" }, `at ${frame.text}`) : `at ${frame.text}`);

// The application's own frames stand out, and each run of others is folded. The very first is where it was thrown.
function framesOf(cause) {
  const runs = [];
  cause.frames.forEach((frame, i) => {
    const isFolded = !frame.isOwn && i >= LIBRARY_FRAMES_SHOWN;
    if (runs.at(-1)?.isFolded !== isFolded) {
      runs.push({ isFolded, frames: [] });
    }
    runs.at(-1).frames.push(frameLine(frame));
  });
  return [
    runs.map(({ isFolded, frames }) => isFolded
      ? element("details", { className: "library" }, element("summary", {}, countOf(frames.length, "library frame")), frames)
      : frames),
    cause.framesLeftOut > 0 && element("div", { className: "frame" }, `${countOf(cause.framesLeftOut, "more frame")} left out`),
  ];
}

export function exceptionView(causes) {
  return element("div", { className: "exception" }, causes.map((cause, i) => element("div", { className: "cause" },
    element("p", {}, spaced(causes.length > 1 && span("tag", i === 0 ? "Root cause" : "Then"), element("b", {}, headlineOf(cause)))),
    framesOf(cause))));
}
