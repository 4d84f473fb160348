import { byId, element, reconcile, setContent, table, tableRow } from "./dom.js";
import { storyLink } from "./links.js";
import { refreshOutboxes } from "./outbox.js";
import { ask } from "./server.js";
import { timeOf } from "./times.js";

const TABLES = { appenders: "Appenders", messages: "Status messages", schedules: "Schedules", components: "Components" };
const CELL_VIEWS = { time: timeOf, id: storyLink };

function updateTable(part, { columns, rows }) {
  const [, empty, list] = part.children;
  empty.hidden = rows.length > 0;
  list.hidden = rows.length === 0;
  reconcile(list.tBodies[0], rows, row => row.cells[0], () => tableRow(columns), (line, row) => {
    line.className = row.isBad ? "bad" : "";
    row.cells.forEach((text, i) => setContent(line.cells[i], text && CELL_VIEWS[row.kinds[i]] ? CELL_VIEWS[row.kinds[i]](text) : text));
  });
}

export const healthView = {
  async refresh() {
    const status = await ask("status");
    const make = name => element("div", {},
      element("h2", {}, TABLES[name]), element("p", { className: "note" }, "None."), table(status[name].columns));
    setContent(byId("health-instance"), `This is the health of ${status.instance}.`);
    reconcile(byId("health-tables"), Object.keys(TABLES), name => name, make, (part, name) => updateTable(part, status[name]));
    await refreshOutboxes();
  },
};
