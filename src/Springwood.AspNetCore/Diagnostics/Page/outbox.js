import { actionButton, byId, countOf, element, reconcile, setContent, span, table, tableRow } from "./dom.js";
import { storyLink } from "./links.js";
import { ask, change } from "./server.js";
import { lengthText, timeOf } from "./times.js";

const PARKED_COLUMNS = ["Parked event", "Subscriber", "Stored", "Cause", "Action"];

function parkedRow(parked, manager) {
  const row = tableRow(PARKED_COLUMNS);
  const act = action => change(`outbox/${action}`, { id: parked.id, manager }, refreshOutboxes);
  const discard = () => confirm(`Discard this ${parked.eventType}? ${parked.subscriber} will never get it.`) && act("discard");
  row.cells[0].append(parked.eventType);
  row.cells[1].append(parked.subscriber);
  row.cells[2].append(timeOf(parked.storedAt));
  row.cells[3].append(`${parked.cause} (${countOf(parked.attempts, "attempt")}) `, storyLink(parked.errorId));
  row.cells[4].append(
    actionButton("Retry", `Retry event ${parked.id}`, () => act("retry")),
    actionButton("Discard", `Discard event ${parked.id}`, discard));
  return row;
}

function outboxSummary(outbox) {
  if (outbox.problem) {
    return span("warning", `The outbox cannot be read. ${outbox.problem}`);
  }
  return [
    `${countOf(outbox.backlog, "event")} waiting`,
    outbox.backlog > 0 && `, the oldest for ${lengthText(outbox.ageSeconds * 1000)}`,
    `. ${outbox.parkedCount.toLocaleString("en")} parked`,
    outbox.parkedCount > outbox.parked.length && `, of which these are the oldest ${outbox.parked.length}`,
    ".",
  ];
}

export async function refreshOutboxes() {
  const { outboxes } = await ask("outbox");
  const make = ({ manager }) => element("div", {},
    element("h2", {}, manager ? `Outbox of ${manager}` : "Outbox"), element("p", { className: "note" }), table(PARKED_COLUMNS));
  reconcile(byId("outboxes"), outboxes, outbox => outbox.manager, make, (part, outbox) => {
    const [, summary, list] = part.children;
    setContent(summary, outboxSummary(outbox));
    list.hidden = outbox.parked.length === 0;
    reconcile(list.tBodies[0], outbox.parked, parked => `${parked.id} ${parked.errorId}`, parked => parkedRow(parked, outbox.manager));
  });
}
