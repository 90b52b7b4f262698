// Where the cells of a block from a spreadsheet go. Nothing is cut or guessed.

import { isNumeric, marksOf, readWith } from "./numbers.js";
import { counted, some } from "./widgets.js";

/** Why a block was not pasted. `choices` are decimal marks that would settle it, with their words. */
export class Refusal extends Error {
  constructor(message, choices = []) {
    super(`Nothing was pasted. ${message}`);
    this.choices = choices;
  }
}

/** Run `paste(mark)`, and put a refusal in the field's note, with a button for each way to settle it. */
export function tryPaste(field, paste, mark) {
  try {
    paste(mark);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    field.warn(error.message, error.choices.map(([chosen, text]) => [text, () => tryPaste(field, paste, chosen)]));
  }
}

/** The rows of tab-separated text, all of one length. */
export function splitBlock(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/gy;
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n*$/, "\n").matchAll(cells)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (end === "\n") rows.push([]);
  }
  rows.pop();
  if (rows[1]?.length === rows[0].length + 1 && rows[0].every(isWord)) rows[0].unshift("");
  const uneven = rows.findIndex((row) => row.length !== rows[0].length);
  if (uneven >= 0) throw new Refusal(`Row ${uneven + 1} has ${counted(rows[uneven].length, "cell")}, but the first has ${rows[0].length}.`);
  return rows;
}

/** Whether a cell could be a heading: it is neither blank, nor a number, nor a dash. */
export const isWord = (text) => /[\p{L}\d]/u.test(text) && !isNumeric(text);

/** The lower bound of an age group such as "15–19" or "85+", or undefined. */
export function lowerBound(text) {
  const found = /^(\d+)\s*(?:\+|(?:[-–]|to)\s*\d+)?$/.exec(text);
  return found ? Number(found[1]) : undefined;
}

/** A reader for the cells of one block, which has one decimal mark. Other text stays as it is. */
export function cellReader(texts, chosen) {
  const { marks, doubtful } = marksOf(texts);
  if (!marks.length) throw new Refusal("The block mixes decimal points and decimal commas.");
  if (marks.length > 1 && doubtful && !chosen) {
    const [point, comma] = marks.map((mark) => readWith(doubtful, mark));
    throw new Refusal(`“${doubtful}” could be ${point} or ${comma}.`, [[".", `Read it as ${point}`], [",", `Read it as ${comma}`]]);
  }
  return (text) => (text ? (readWith(text, chosen ?? marks[0]) ?? text) : null);
}

function placesOf(texts, labels) {
  const plain = (label) => String(label).normalize("NFC").trim().toLowerCase();
  const exact = new Map(labels.map((label, i) => [label, i]));
  const loose = new Map();
  labels.forEach((label, i) => loose.set(plain(label), loose.has(plain(label)) ? -1 : i));
  return texts.map((text) => exact.get(text) ?? exact.get(lowerBound(text)) ?? loose.get(plain(text)) ?? -1);
}

// Labels that are numbers, such as ages, count only if they all match and chance is unlikely.
function areLabels(texts, labels, isHinted) {
  if (!texts.length) return false;
  const places = placesOf(texts, labels);
  if (texts.every(isWord) || texts.some((text, i) => isWord(text) && places[i] >= 0)) return true;
  return !places.includes(-1) && new Set(places).size === places.length && (isHinted || texts.length > 2);
}

function findLabels(block, sheet, [row, column]) {
  const [height, width] = [block.length, block[0].length];
  const hasCorner = !isNumeric(block[0][0]);
  const [top, left] = [block[0], block.map((cells) => cells[0])];
  const hasBoth = hasCorner && areLabels(top.slice(1), sheet.columns, true) && areLabels(left.slice(1), sheet.rows, true);
  if (hasBoth) return { hasTop: true, hasLeft: true };
  if (height > 1 && top.every(isWord) && !left.slice(1).some(isWord)) return { hasTop: true, hasLeft: false };
  if (width > 1 && areLabels(left, sheet.rows, column + width > sheet.columns.length && height > 1)) return { hasTop: false, hasLeft: true };
  return { hasTop: height > 1 && areLabels(top, sheet.columns, row + height > sheet.rows.length && width > 1), hasLeft: false };
}

function matched(texts, labels, noun) {
  const places = placesOf(texts, labels);
  const unknown = texts.filter((_, i) => places[i] < 0);
  if (unknown.length) throw new Refusal(`The grid has no ${noun} ${some(unknown)}.`);
  const repeated = texts.filter((_, i) => places.indexOf(places[i]) < i);
  if (repeated.length) throw new Refusal(`The block repeats the ${noun} ${some(repeated)}.`);
  return places;
}

function consecutive(start, count, labels, noun) {
  const room = labels.length - start;
  if (count > room) throw new Refusal(`The block has ${counted(count, noun)}, but there is room for ${room} from this cell.`);
  return Array.from({ length: count }, (_, i) => start + i);
}

// Whether the block's headings are the grid's rows rather than its columns, or the other way round.
function isTurned(block, sheet) {
  const names = (texts, own, other) => texts.some(isWord) && !placesOf(texts, other).includes(-1) && placesOf(texts, own).includes(-1);
  return names(block[0].slice(1), sheet.columns, sheet.rows) || names(block.slice(1).map((cells) => cells[0]), sheet.rows, sheet.columns);
}

/**
 * The cells [row, column, value] that a block fills when pasted at `cursor`, whether labels placed them,
 * and the heading that was skipped, if any.
 * `sheet.isSeries` says that its one column has no label to match. Throws a Refusal.
 */
export function planPaste(text, sheet, cursor, mark) {
  let block = splitBlock(text);
  if (isTurned(block, sheet)) block = block[0].map((_, c) => block.map((cells) => cells[c]));
  const { hasTop, hasLeft } = findLabels(block, sheet, cursor);
  const lines = block.slice(Number(hasTop));
  const body = lines.map((cells) => cells.slice(Number(hasLeft)));
  const rows = hasLeft ? matched(lines.map((cells) => cells[0]), sheet.rows, "row") : consecutive(cursor[0], body.length, sheet.rows, "row");
  const columns = hasTop && !sheet.isSeries
    ? matched(block[0].slice(Number(hasLeft)), sheet.columns, "column")
    : consecutive(cursor[1], body[0].length, sheet.columns, "column");
  const cells = rows.flatMap((r, i) => columns.map((c, j) => [r, c, body[i][j]])).filter(([r, c]) => !sheet.isIgnored(r, c));
  const read = cellReader(cells.map((cell) => cell[2]), mark);
  const isByName = hasLeft || (hasTop && !sheet.isSeries);
  return { cells: cells.map(([r, c, cell]) => [r, c, read(cell)]), isByName, heading: hasTop && !isByName ? block[0][0] : undefined };
}
