import { byId, element, setContent } from "./dom.js";
import { report, stream } from "./server.js";

let searching = new AbortController();

export const cancelSearch = () => searching.abort();

function showGaps(gaps) {
  byId("gaps").hidden = gaps.length === 0;
  setContent(byId("gap-list"), gaps.map(gap => element("li", {}, gap)));
}

function showProgress(share) {
  if (share === undefined) {
    byId("progress").removeAttribute("value");
  } else {
    byId("progress").value = share;
  }
}

export function clearSearch() {
  searching.abort();
  searching = new AbortController();
  byId("running").hidden = true;
  showGaps([]);
  setContent(byId("reach"));
}

// Runs one search in place of any other, and calls "show" each time that it has found more.
export async function runSearch(path, show) {
  clearSearch();
  const own = searching;
  let gaps = [];
  let isDone = false;
  showProgress();
  byId("running").hidden = false;
  try {
    for await (const answer of stream(path, own.signal)) {
      own.signal.throwIfAborted();
      isDone = answer.done;
      showProgress(answer.progress);
      if (answer.kind) {
        gaps = answer.gaps;
        showGaps(gaps);
        setContent(byId("reach"), `Searched: ${answer.sources.join(", ")}. ${answer.advice ?? ""}`);
        show(answer);
      }
    }
  } catch (error) {
    if (!own.signal.aborted) {
      report(error);
    }
    isDone = error.constructor === Error;
  }

  if (own === searching) {
    byId("running").hidden = true;
    showGaps(isDone ? gaps : [...gaps, own.signal.aborted ? "You have cancelled the search." : "The search was cut off."]);
  }
}

byId("cancel").onclick = cancelSearch;
