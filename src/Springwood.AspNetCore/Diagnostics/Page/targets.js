import { actionButton, byId, countOf, reconcile, setContent, span, spaced, tableRow } from "./dom.js";
import { reachOf } from "./levels.js";
import { quoted } from "./links.js";
import { ask, change } from "./server.js";
import { timeOf } from "./times.js";

const TARGET_COLUMNS = ["Where", "Level", "Under", "Has let through", "Instances", "Ends", "Action"];

function targetRow(target) {
  const row = tableRow(TARGET_COLUMNS);
  const where = `${target.key}=${quoted(target.value)}`;
  row.cells[0].append(where);
  row.cells[1].append(target.level);
  row.cells[2].append(target.logger || "all loggers");
  row.cells[6].append(target.id
    ? actionButton("End", `End ${where}`, () => change("targets/remove", { id: target.id }, targetsView.refresh))
    : "edit the configuration");
  return row;
}

export const targetsView = {
  async refresh() {
    const answer = await ask("targets");
    byId("target-empty").hidden = answer.targets.length > 0;
    byId("target-scope").hidden = !answer.canShare;
    const keyOf = target => [target.id, target.key, target.value, target.level, target.logger].join(" ");
    reconcile(byId("target-rows"), answer.targets, keyOf, targetRow, (row, target) => {
      setContent(row.cells[3], spaced(target.matched > 0 ? countOf(target.matched, "event") : "nothing yet", target.warning && span("warning", target.warning)));
      setContent(row.cells[4], target.id ? reachOf(target, answer) : "those with this configuration");
      setContent(row.cells[5], target.until ? timeOf(target.until) : "never");
    });
  },
};

byId("target-form").onsubmit = async ({ target: form }) => {
  if (!form.ariaBusy) {
    form.ariaBusy = "true";
    if (await change("targets", Object.fromEntries(new FormData(form)), targetsView.refresh)) {
      form.elements.value.value = "";
    }
    form.ariaBusy = null;
  }
};
