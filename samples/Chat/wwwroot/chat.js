import { connect } from "./hub.js";
import { clear, clock, itemOf, notice, scrollToEnd } from "./list.js";
import { Unsent } from "./unsent.js";

const PATIENCE = 5000;
const PAUSE = 2000;
const REFUSALS = { 401: "That name and password do not match.", 429: "Too many tries. Wait a minute." };

const byId = id => document.getElementById(id);
const chat = { me: undefined, unsent: null, knownSince: null, lastMessageAt: null };

// Resolves to the answer, or to null if there is none in time.
const ask = (path, body) => fetch(path, {
  signal: AbortSignal.timeout(PATIENCE),
  ...body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) },
}).catch(() => null);

function show(message) {
  itemOf(message, chat.me);
  chat.lastMessageAt = message.time;
  if (message.author === chat.me) {
    chat.unsent.confirm(message);
  }
}

// An instance knows only what it has seen since it started, and only the last of that.
function showHistory(messages, since) {
  if (since !== chat.knownSince && !(Date.parse(chat.lastMessageAt) >= Date.parse(since))) {
    notice(`Messages from before ${clock(since)} may be missing.`);
  }
  chat.knownSince = since;
  messages.forEach(show);
}

function showUser(name) {
  if (name !== chat.me) {
    chat.unsent?.close();
    clear();
    Object.assign(chat, { me: name, unsent: name && new Unsent(name), knownSince: null, lastMessageAt: null });
    byId("sign-in").hidden = Boolean(name);
    ["messages", "composer", "sign-out"].forEach(id => byId(id).hidden = !name);
    document.querySelector("form:not([hidden]) input").focus();
  }
}

function startAgain() {
  chat.unsent?.useConnection(null);
  byId("state").textContent = "Connecting…";
  setTimeout(start, PAUSE);
}

// While the service restarts, a proxy answers in its place, and not with JSON.
async function start() {
  const response = await ask("me");
  const answer = response?.ok && await response.json().catch(() => null);
  if (!answer) {
    startAgain();
    return;
  }

  showUser(answer.name);
  if (!answer.name) {
    byId("state").textContent = "";
    return;
  }

  const invoke = connect({
    calls: { show, history: showHistory },
    onOpen: () => {
      byId("state").textContent = `Here as ${chat.me}`;
      chat.unsent.useConnection(invoke);
    },
    onClose: startAgain,
  });
}

byId("sign-in").onsubmit = async event => {
  event.preventDefault();
  const form = event.target;
  form.querySelector("button").disabled = true;
  const response = await ask("sign-in", Object.fromEntries(new FormData(form)));
  byId("problem").textContent = response?.ok ? "" : REFUSALS[response?.status] ?? "The chat cannot be reached. Try again in a moment.";
  if (response?.ok) {
    form.reset();
    await start();
  }
  form.querySelector("button").disabled = false;
};

byId("composer").onsubmit = event => {
  event.preventDefault();
  const box = event.target.elements.text;
  if (box.value.trim()) {
    chat.unsent.add(box.value.trim());
    scrollToEnd();
  }
  box.value = "";
};

byId("sign-out").onclick = async () => {
  if ((await ask("sign-out", {}))?.ok) {
    sessionStorage.clear();
    location.reload();
  } else {
    byId("problem").textContent = "You are still signed in, since the chat cannot be reached.";
  }
};

start();
