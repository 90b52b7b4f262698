// Numbers as people type them and as spreadsheets copy them.

const pattern = (mark, separators) =>
  new RegExp(`^[+-]?(?:\\d*|[1-9]\\d{0,2}(?:[${separators}]\\d{2,3})*[${separators}]\\d{3})(?:[${mark}]\\d*)?(?:e[+-]?\\d+)?$`, "i");
const PATTERNS = { ".": pattern(".", ", '"), ",": pattern(",", ". '") };

/** The number that a text is with the decimal mark "." or ",", or undefined. */
export function readWith(text, mark) {
  const tidy = text.trim().replace(/\s/g, " ").replaceAll("’", "'").replace("−", "-");
  if (!/\d/.test(tidy) || !PATTERNS[mark].test(tidy)) return undefined;
  const number = Number(tidy.replace(mark === "." ? /[, ']/g : /[. ']/g, "").replace(",", "."));
  return Number.isFinite(number) ? number : undefined;
}

/** Whether a text is a number with either mark. */
export const isNumeric = (text) => (readWith(text, ".") ?? readWith(text, ",")) !== undefined;

/** What was typed: a number, null if blank, or else the text itself. "1,234" stays text. */
export function readTyped(text) {
  if (!text.trim()) return null;
  const [point, comma] = [readWith(text, "."), readWith(text, ",")];
  if (point !== undefined && comma !== undefined && text.includes(",")) return text;
  return point ?? comma ?? text;
}

/** Why a text was not taken as a number. */
export function whyNoNumber(text) {
  const [point, comma] = [readWith(text, "."), readWith(text, ",")];
  if (point === undefined || comma === undefined || point === comma) return `“${text}” is not a number.`;
  return `“${text}” could be ${point} or ${comma}. Type the one that you mean.`;
}

/** The decimal marks with which every number of a block can be read, and a cell that they read differently. */
export function marksOf(texts) {
  let marks = [".", ","];
  let doubtful;
  for (const text of texts) {
    if (!/[.,]/.test(text)) continue;
    const possible = [".", ","].filter((mark) => readWith(text, mark) !== undefined);
    if (possible.length === 2) doubtful ??= text;
    if (possible.length === 1) marks = marks.filter((mark) => mark === possible[0]);
  }
  return { marks, doubtful };
}

/** A cell as a grid shows it: grouped in thousands, to 8 digits. The cell keeps every digit. */
export function display(value) {
  if (typeof value !== "number") return String(value ?? "");
  const text = String(Number.isInteger(value) ? value : Number(value.toPrecision(8)));
  return text.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, "\u202f"));
}

const MOST_IN_RUN = 5000;

/** A list such as "0, 5, 10". An ellipsis continues the step, as in "0, 5, ..., 100". */
export function readList(text) {
  const items = text.split(/[\s,;]+/).filter(Boolean).map((item) => readWith(item, ".") ?? item);
  return items.flatMap((item, at) => {
    if (item !== "..." && item !== "…") return [item];
    const step = items[at - 1] - items[at - 2];
    const count = (items[at + 1] - items[at - 1]) / step - 1;
    if (!Number.isInteger(count) || count < 0 || count > MOST_IN_RUN) return [item];
    return Array.from({ length: count }, (_, i) => items[at - 1] + (i + 1) * step);
  });
}

/** A list as `readList` reads it, with a long even run of whole numbers shortened. */
export function writeList(items) {
  const step = items[1] - items[0];
  const isRun = items.length > 5 && step > 0 && items.every((item, i) => Number.isInteger(item) && item === items[0] + i * step);
  return (isRun ? [...items.slice(0, 3), "...", items.at(-1)] : items).join(", ");
}
