import { element } from "./dom.js";

// All that a view shows is in the address, after the #, so that a colleague's tab shows the same.
export function currentPlace() {
  const [, view, query] = /^#?([^?]*)\??(.*)/s.exec(location.hash);
  return { view, parameters: new URLSearchParams(query) };
}

export function addressOf(view, parameters) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== "" && value !== null));
  return query.size > 0 ? `#${view}?${query}` : `#${view}`;
}

// Changes the address without a new entry in the browser's history, and without showing the view anew.
export const rewriteAddress = (view, parameters) => history.replaceState(null, "", addressOf(view, parameters));

export function go(view, parameters) {
  const address = addressOf(view, parameters);
  if (address === location.hash) {
    dispatchEvent(new HashChangeEvent("hashchange"));
  } else {
    location.hash = address;
  }
}

export const quoted = text => /^[\w.:/@-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;

export const storyLink = id => element("a", { href: addressOf("search", { id }), className: "id" }, id);
