import { byId, setContent } from "./dom.js";

const base = location.pathname.replace(/\/*$/, "/");
const PATIENCE = 5000;
const PATIENCE_FOR_CHANGE = 30_000;

// The service is down or hangs, so what the page shows of it is old.
export class Unreachable extends Error {}

async function send(path, options) {
  const response = await fetch(base + path, { redirect: "manual", ...options });
  if (response.type === "opaqueredirect" || response.status === 401) {
    throw new Unreachable("You are signed out. Reload the page.");
  }
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw problem.detail ? new Error(problem.detail) : new Unreachable(`The service answered ${response.status}.`);
  }
  return response;
}

function explained(error) {
  if (error.name === "TimeoutError") {
    return new Unreachable("The service does not answer.");
  }
  return error instanceof TypeError ? new Unreachable("The service cannot be reached.") : error;
}

export async function ask(path) {
  try {
    return await (await send(path, { signal: AbortSignal.timeout(PATIENCE) })).json();
  } catch (error) {
    throw explained(error);
  }
}

// Gives each line of a search's answer as it comes.
export async function* stream(path, signal) {
  try {
    const response = await send(path, { signal, headers: { Accept: "application/x-ndjson" } });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const lines = part.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop();
      yield* lines.map(line => JSON.parse(line));
    }
  } catch (error) {
    throw explained(error);
  }
}

export function report(error) {
  byId("problem").hidden = !error;
  setContent(byId("problem"), error?.message);
}

// Makes a change, shows the state as it then is, and shows why if it was refused.
export async function change(path, body, refresh) {
  const failure = await send(path, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_FOR_CHANGE),
  }).then(() => null, explained);
  await refresh().catch(() => {});
  report(failure);
  return !failure;
}
