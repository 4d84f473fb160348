import { ConnectionLost } from "./hub.js";
import { itemOf, mark } from "./list.js";

const LONGEST_WAIT = 30_000;

// One user's messages that are not yet confirmed. They outlast a reload of the tab.
export class Unsent {
  #me;
  #messages = new Map();
  #timers = new Map();
  #invoke = null;

  constructor(me) {
    this.#me = me;
    for (const message of JSON.parse(sessionStorage.getItem(`unsent ${me}`)) ?? []) {
      this.#messages.set(message.id, message);
      this.#fail(message, "It was not confirmed.");
    }
  }

  add(text) {
    const id = [...crypto.getRandomValues(new Uint8Array(16))].map(byte => byte.toString(16).padStart(2, "0")).join("");
    this.#messages.set(id, { id, author: this.#me, text, time: new Date().toISOString() });
    this.#save();
    this.#begin(this.#messages.get(id));
  }

  // Those that wait go as soon as there is a connection.
  useConnection(invoke) {
    this.#invoke = invoke;
    [...this.#timers.keys()].forEach(id => this.#send(this.#messages.get(id)));
  }

  confirm(message) {
    this.#stopWaiting(message);
    this.#messages.delete(message.id);
    this.#save();
    mark(itemOf(message, this.#me), "sent", "Sent");
  }

  close() {
    this.#timers.forEach(clearTimeout);
    this.#timers.clear();
  }

  #begin(message) {
    mark(itemOf(message, this.#me), "waiting", "Waiting…");
    this.#timers.set(message.id, setTimeout(() => this.#fail(message, "It was not confirmed."), LONGEST_WAIT));
    this.#send(message);
  }

  #send(message) {
    this.#invoke?.("Post", message.id, message.text).then(
      () => this.confirm(message),
      error => error instanceof ConnectionLost || this.#fail(message, error.message));
  }

  #fail(message, reason) {
    this.#stopWaiting(message);
    mark(itemOf(message, this.#me), "failed", `Failed. ${reason}`, () => this.#begin(message));
  }

  #stopWaiting(message) {
    clearTimeout(this.#timers.get(message.id));
    this.#timers.delete(message.id);
  }

  #save() {
    sessionStorage.setItem(`unsent ${this.#me}`, JSON.stringify([...this.#messages.values()]));
  }
}
