import { connect } from "./hub.js";

const byId = id => document.getElementById(id);
const post = (path, body = {}) => fetch(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
const shown = new Set();
let me;
let invoke;

// Text only ever becomes a text node.
function element(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}

function show(messages) {
  const list = byId("messages");
  const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 40;
  for (const { id, author, text, time } of messages.filter(message => !shown.has(message.id))) {
    const item = Object.assign(document.createElement("li"), { className: author === me ? "own" : "", title: `chatId=${id}` });
    item.append(element("b", author), element("time", new Date(time).toLocaleTimeString([], { timeStyle: "short" })), element("p", text));
    list.append(item);
    shown.add(id);
  }
  if (isAtEnd) {
    list.scrollTop = list.scrollHeight;
  }
}

async function start() {
  const answer = await fetch("me").then(response => response.json(), () => null);
  if (!answer) {
    return setTimeout(start, 2000);
  }

  me = answer.name;
  byId("sign-in").hidden = Boolean(me);
  ["messages", "composer", "sign-out"].forEach(id => byId(id).hidden = !me);
  byId("state").textContent = "";
  document.querySelector("form:not([hidden]) input").focus();
  invoke = me && connect({
    onOpen: () => byId("state").textContent = `Here as ${me}`,
    onCall: (_, messages) => show(messages),
    onClose: () => {
      byId("state").textContent = "Connecting…";
      setTimeout(start, 2000);
    },
  });
}

byId("sign-in").onsubmit = async event => {
  event.preventDefault();
  const { ok, status } = await post("sign-in", Object.fromEntries(new FormData(event.target)));
  const refusal = status === 429 ? "Too many tries. Wait a minute." : "That name and password do not match.";
  byId("problem").textContent = ok ? "" : refusal;
  if (ok) {
    event.target.reset();
    start();
  }
};

byId("composer").onsubmit = async event => {
  event.preventDefault();
  const box = event.target.elements.text;
  const text = box.value;
  box.value = "";
  const error = await invoke("Post", text);
  byId("problem").textContent = error ? `Not sent. ${error.split("HubException: ").at(-1)}` : "";
  box.value = error && !box.value ? text : box.value;
};

byId("sign-out").onclick = () => post("sign-out").then(() => location.reload());
start();
