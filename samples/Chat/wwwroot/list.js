const list = document.getElementById("messages");
const items = new Map();
const NEAR_END = 40;

// Text only ever becomes a text node.
const element = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });
export const clock = time => new Date(time).toLocaleTimeString([], { timeStyle: "short" });

function append(item) {
  const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < NEAR_END;
  list.append(item);
  if (isAtEnd) {
    list.scrollTop = list.scrollHeight;
  }
}

// The one item of a message, however often it comes.
export function itemOf({ id, author, text, time }, me) {
  const key = `${author} ${id}`;
  if (!items.has(key)) {
    const item = Object.assign(element("li", "", author === me ? "own" : ""), { title: `chatId=${id}` });
    item.append(element("b", author), element("time", clock(time)), element("p", text), element("small", ""));
    items.set(key, item);
    append(item);
  }
  return items.get(key);
}

// "Sent" is final: a late answer to an earlier try does not undo it.
export function mark(item, state, text, retry) {
  if (item.dataset.state !== "sent") {
    item.dataset.state = state;
    item.lastElementChild.replaceChildren(text);
    if (retry) {
      item.lastElementChild.append(" ", Object.assign(element("button", "Try again"), { onclick: retry }));
    }
  }
}

export const notice = text => append(element("li", text, "notice"));

export function clear() {
  items.clear();
  list.replaceChildren();
}
