import { actionButton, byId, element, reconcile, setContent, span, spaced, tableRow } from "./dom.js";
import { rewriteAddress } from "./links.js";
import { ask, change } from "./server.js";
import { timeOf } from "./times.js";

const LEVELS = ["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF"];
const LEVEL_COLUMNS = ["Logger", "In force", "Comes from", "Change"];
const MOST_LOGGERS = 300;

const levelForm = byId("level-filter").elements;
let levels = { loggers: {} };

// Which instances a live change holds for, and which have yet to take it.
export function reachOf(rule, answer) {
  if (rule.scope !== "all") {
    return rule.scope ? `only ${answer.instance}` : "";
  }
  const missing = answer.instances.filter(instance => !rule.holdsFor.includes(instance));
  return spaced(
    `all instances: holds for ${rule.holdsFor.join(", ") || "none yet"}`,
    missing.length > 0 && span("warning", `(not yet for ${missing.join(", ")})`));
}

// A level in the menu is only a wish until Set is pressed, so arrow keys change nothing.
function levelRow([name]) {
  const row = tableRow(LEVEL_COLUMNS);
  const menu = element("select", { ariaLabel: `Level of ${name}` }, LEVELS.map(level => element("option", {}, level)));
  const set = (configuredLevel, scope) => change("loggers", { name, configuredLevel, scope }, () => {
    delete menu.dataset.isChosen;
    return levelsView.refresh();
  });
  const reset = actionButton("Reset", `Reset ${name}`, async () => {
    await set(null, levels.loggers[name]?.scope);
    menu.focus();
  });
  menu.onchange = () => menu.dataset.isChosen = "true";
  row.cells[0].append(name);
  row.cells[3].append(menu, actionButton("Set", `Set ${name}`, () => set(menu.value, levelForm.scope.value)), reset);
  return row;
}

function updateLevelRow(row, [, logger]) {
  const [menu, , reset] = row.cells[3].children;
  row.className = logger.configuredLevel ? "set" : "";
  setContent(row.cells[1], logger.effectiveLevel ?? "-");
  setContent(row.cells[2], spaced(logger.source, logger.scope && ["·", reachOf(logger, levels)], logger.until && ["· until", timeOf(logger.until)]));
  reset.hidden = !logger.scope;
  if (!menu.dataset.isChosen && menu.value !== logger.effectiveLevel) {
    menu.value = logger.effectiveLevel ?? "DEBUG";
  }
}

function showLevels() {
  const typed = levelForm.name.value.trim();
  const matching = Object.entries(levels.loggers).filter(([name]) => name.toLowerCase().includes(typed.toLowerCase()));
  const isUnknown = typed && !matching.some(([name]) => name.toLowerCase() === typed.toLowerCase());
  const rows = [...matching.slice(0, MOST_LOGGERS), ...isUnknown ? [[typed, { source: "No logger of this name is in use yet." }]] : []];
  reconcile(byId("level-rows"), rows, ([name]) => name, levelRow, updateLevelRow);
  byId("level-scope").hidden = !levels.canShare;
  setContent(byId("level-note"),
    matching.length > MOST_LOGGERS && `These are the first ${MOST_LOGGERS} of ${matching.length}. Type part of a name to narrow them. `,
    `These are the levels of ${levels.instance}. A change for one instance lasts until it restarts.`);
}

export const levelsView = {
  open(parameters) {
    levelForm.name.value = parameters.get("name") ?? "";
  },

  async refresh() {
    levels = await ask("loggers?details=true");
    showLevels();
  },
};

levelForm.name.oninput = () => {
  rewriteAddress("levels", { name: levelForm.name.value.trim() });
  showLevels();
};
