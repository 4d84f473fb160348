export const byId = id => document.getElementById(id);

const isShown = child => child !== null && child !== undefined && child !== false;

// Every string among the children becomes a text node, so nothing from a log is ever read as HTML.
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat(Infinity).filter(isShown)) {
    node.append(child);
  }
  return node;
}

export const span = (className, ...children) => element("span", { className }, children);

// With real spaces between them, a copied line does not run together.
export const spaced = (...children) => children.flat(Infinity).filter(isShown).flatMap(child => [child, " "]).slice(0, -1);

export const countOf = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export function hasSelection(node) {
  const selection = getSelection();
  return !selection.isCollapsed && selection.containsNode(node, true);
}

// Leaves a node alone if it already says that, or while its text is selected.
export function setContent(node, ...children) {
  const wanted = element("div", {}, children);
  if (wanted.innerHTML !== node.innerHTML && !hasSelection(node)) {
    node.replaceChildren(...wanted.childNodes);
  }
}

const keys = new WeakMap();

// Gives a parent one child for each item. A child whose key stays is not touched, so it keeps its focus, selection and open parts.
export function reconcile(parent, items, keyOf, make, update) {
  const counts = new Map();
  const wanted = items.map(item => {
    const key = keyOf(item);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return `${counts.get(key)} ${key}`;
  });
  const staying = new Set(wanted);
  const known = new Map();
  for (const child of [...parent.children]) {
    if (staying.has(keys.get(child))) {
      known.set(keys.get(child), child);
    } else {
      child.remove();
    }
  }

  let next = parent.firstElementChild;
  items.forEach((item, i) => {
    const child = known.get(wanted[i]) ?? make(item);
    keys.set(child, wanted[i]);
    update?.(child, item);
    if (child === next) {
      next = next.nextElementSibling;
    } else {
      parent.insertBefore(child, next);
    }
  });
}

export function tableRow(columns) {
  return element("tr", {}, columns.map(column => {
    const cell = element("td");
    cell.dataset.label = column;
    return cell;
  }));
}

export function table(columns) {
  return element("table", {},
    element("thead", {}, element("tr", {}, columns.map(column => element("th", {}, column)))),
    element("tbody"));
}

// A row may go after the first click of two, and the second would land on the row that takes its place.
export function actionButton(text, ariaLabel, act) {
  const button = element("button", { type: "button", ariaLabel }, text);
  button.onclick = async event => {
    if (event.detail > 1 || button.ariaDisabled) {
      return;
    }
    button.ariaDisabled = "true";
    await act();
    button.ariaDisabled = null;
  };
  return button;
}
