// The little of SignalR's JSON protocol that this page needs, over a WebSocket: each frame is JSON and a record separator.
const SEPARATOR = "\u001e";
const [INVOCATION, COMPLETION, PING, CLOSE] = [1, 3, 6, 7];
const PING_EVERY = 10_000;

// The server pings every 4 seconds. A connection that has died tells nobody, so silence is the only sign.
const LONGEST_SILENCE = 11_000;

export class ConnectionLost extends Error {}

// Returns a function that calls the hub. Its promise fails with the hub's own error, or with ConnectionLost.
export function connect({ onOpen, calls, onClose }) {
  const socket = new WebSocket(new URL("hub", location.href).href.replace(/^http/, "ws"));
  const send = frame => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(frame) + SEPARATOR);
  const waiting = new Map();
  const pinger = setInterval(() => send({ type: PING }), PING_EVERY);
  let watchdog = setTimeout(close, LONGEST_SILENCE);
  let lastId = 0;

  // It does not wait for the socket's own event, which a dead connection holds back.
  function close() {
    socket.onclose = null;
    socket.onmessage = null;
    socket.close();
    clearInterval(pinger);
    clearTimeout(watchdog);
    waiting.forEach(({ reject }) => reject(new ConnectionLost()));
    onClose();
  }

  function take(frame) {
    if (frame.type === undefined) {
      onOpen();
    } else if (frame.type === INVOCATION) {
      calls[frame.target](...frame.arguments);
    } else if (frame.type === COMPLETION) {
      const { resolve, reject } = waiting.get(frame.invocationId);
      waiting.delete(frame.invocationId);
      if (frame.error) {
        reject(new Error(frame.error.split("HubException: ").at(-1)));
      } else {
        resolve();
      }
    } else if (frame.type === CLOSE) {
      close();
    }
  }

  socket.onopen = () => send({ protocol: "json", version: 1 });
  socket.onclose = close;
  socket.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(close, LONGEST_SILENCE);
    data.split(SEPARATOR).filter(Boolean).forEach(text => take(JSON.parse(text)));
  };

  return (target, ...args) => new Promise((resolve, reject) => {
    waiting.set(String(++lastId), { resolve, reject });
    send({ type: INVOCATION, invocationId: String(lastId), target, arguments: args });
  });
}
