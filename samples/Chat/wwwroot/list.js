const list = document.getElementById("messages");
const items = new Map();
const NEAR_END = 40;

// Text only ever becomes a text node.
const element = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });
export const clock = time => new Date(time).toLocaleTimeString([], { timeStyle: "short" });

export const scrollToEnd = () => list.scrollTo(0, list.scrollHeight);

// A reader who is at the end stays there, and one who has scrolled up is left alone.
function keepingEnd(change) {
  const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < NEAR_END;
  change();
  if (isAtEnd) {
    scrollToEnd();
  }
}

const append = item => keepingEnd(() => list.append(item));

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
    const offer = retry ? [" ", Object.assign(element("button", "Try again"), { onclick: retry })] : [];
    keepingEnd(() => item.lastElementChild.replaceChildren(text, ...offer));
  }
}

export const notice = text => append(element("li", text, "notice"));

export function clear() {
  items.clear();
  list.replaceChildren();
}
