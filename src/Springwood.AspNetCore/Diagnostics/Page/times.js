import { element } from "./dom.js";

export const localZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
export const clock = { isUtc: localStorage.getItem("springwood-utc") === "true" };

// The one way in which the page writes a time.
export function timeText(time) {
  const date = new Date(time);
  const shift = clock.isUtc ? 0 : date.getTimezoneOffset() * 60_000;
  return new Date(date - shift).toISOString().slice(0, -1).replace("T", " ");
}

export const timeOf = time => time ? element("time", { dateTime: time }, timeText(time)) : element("span", {}, "-");

export function lengthText(milliseconds) {
  const units = [[48 * 3_600_000, 24 * 3_600_000, "days"], [7_200_000, 3_600_000, "h"], [120_000, 60_000, "min"], [10_000, 1000, "s"]];
  const [, size, name] = units.find(([from]) => milliseconds >= from) ?? [0, 1, "ms"];
  const number = milliseconds / size;
  return `${number.toFixed(number < 100 && number % 1 ? 1 : 0)} ${name}`;
}

// What a query's times are read in.
export const zoneParameters = () => clock.isUtc ? {} : { zone: localZone, offset: -new Date().getTimezoneOffset() };

export function useUtc(isUtc) {
  clock.isUtc = isUtc;
  localStorage.setItem("springwood-utc", isUtc);
  document.querySelectorAll("time[datetime]").forEach(time => time.textContent = timeText(time.dateTime));
}
