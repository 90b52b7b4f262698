// An array in any of its four forms as one thing: {dims, coords, data, between, isNested}.
// `data` is nested lists in the order of `dims`, so its indices are those of the service's errors.

import { isObject } from "../json.js";
import { isPlain, mayBeAbridged } from "./schema.js";

/** The field of a request that lists the labels of each dimension. */
export const LISTED_IN = {
  ...Object.fromEntries(["region", "origin", "destination", "birthplace", "residence"].map((dim) => [dim, "regions"])),
  ...Object.fromEntries(["group", "from_group", "to_group", "mother_group"].map((dim) => [dim, "groups"])),
  sex: "sexes",
  age: "ages",
};

/** The fields that list labels. */
export const LABEL_LISTS = [...new Set(Object.values(LISTED_IN))];

/** The most cells that the browser is asked to spell out. */
export const MOST_CELLS = 5e6;

const DIAGONALS = [["origin", "destination"], ["from_group", "to_group"]];

/** The two of `dims` whose diagonal is ignored, if there are such. */
export const diagonalOf = (dims) => DIAGONALS.find((pair) => pair.every((dim) => dims.includes(dim)));

/** A field's dimensions, without year. It has `group` only if the request lists groups. */
export const fullDims = (schema, labels) => schema["x-dims"].filter((dim) => dim !== "group" || labels.groups);

const isSame = (one, other) => one.length === other.length && one.every((item, i) => item === other[i]);

/** The length of each dimension. */
export const shapeOf = (cube) => cube.dims.map((dim) => cube.coords[dim].length);

/** How many cells there are. */
export const sizeOf = (cube) => shapeOf(cube).reduce((product, length) => product * length, 1);

/** The cell at an index. */
export const cellAt = (cube, index) => index.reduce((level, i) => level[i], cube.data);

/** Change the cell at an index, in place. */
export function setCell(cube, index, value) {
  if (index.length) cellAt(cube, index.slice(0, -1))[index.at(-1)] = value;
  else cube.data = value;
}

/** Whether the cell at an index lies on the ignored diagonal. */
export function diagonalTest(cube) {
  const pair = diagonalOf(cube.dims);
  if (!pair) return () => false;
  const [a, b] = pair.map((dim) => cube.dims.indexOf(dim));
  return (index) => cube.coords[pair[0]][index[a]] === cube.coords[pair[1]][index[b]];
}

/** Nested lists of a shape, with `valueAt(index)` in each cell. The index is reused. */
export function build(shape, valueAt, index = [], depth = 0) {
  if (depth === shape.length) return valueAt(index);
  const level = [];
  for (let i = 0; i < shape[depth]; i++) {
    index[depth] = i;
    level.push(build(shape, valueAt, index, depth + 1));
  }
  return level;
}

function hasShape(data, shape, depth = 0) {
  if (depth === shape.length) return data === null || isPlain(data);
  return Array.isArray(data) && data.length === shape[depth] && data.every((item) => hasShape(item, shape, depth + 1));
}

function fromRecords({ records, fill = null, between }, labels) {
  if (!records.every(isObject)) return null;
  const dims = Object.keys(records[0] ?? {}).filter((key) => key !== "value");
  if (!records.every((row) => Object.keys(row).length === dims.length + 1 && dims.every((dim) => dim in row))) return null;
  const coords = Object.fromEntries(dims.map((dim) => [dim, [...new Set([...(labels[LISTED_IN[dim]] ?? []), ...records.map((row) => row[dim])])]]));
  for (const dim of ["year", "age"]) coords[dim]?.sort((a, b) => a - b);
  const cube = { dims, coords, between };
  if (sizeOf(cube) > MOST_CELLS) return null;
  cube.data = build(shapeOf(cube), () => fill);
  const places = dims.map((dim) => new Map(coords[dim].map((label, i) => [label, i])));
  const seen = new Set();
  for (const row of records) {
    const index = dims.map((dim, axis) => places[axis].get(row[dim]));
    seen.add(index.join());
    setCell(cube, index, row.value);
  }
  return seen.size === records.length ? cube : null;
}

/** The cube of a field's value, sharing its lists; null if no grid could show all of it. */
export function readCube(value, schema, labels) {
  if (value === undefined || value === null || isPlain(value)) return { dims: [], coords: {}, data: value ?? null };
  if (Array.isArray(value.records)) return fromRecords(value, labels);
  const isNested = Array.isArray(value);
  const { dims, coords: given, data, between } = isNested ? { dims: fullDims(schema, labels), data: value } : value;
  if (!Array.isArray(dims) || new Set(dims).size < dims.length) return null;
  const coords = Object.fromEntries(dims.map((dim) => [dim, given?.[dim] ?? labels[LISTED_IN[dim]]]));
  const cube = { dims, coords, data, between, isNested };
  if (!Object.values(coords).every(Array.isArray)) return null;
  if (hasShape(data, shapeOf(cube))) return cube;
  if (!coords.age || given?.age || !mayBeAbridged(schema)) return null;
  coords.age = coords.age.toSpliced(1, 0, 1);
  return hasShape(data, shapeOf(cube)) ? cube : null;
}

/** A cube as a field's value: a number, nested lists if it came so and still can, or labelled. */
export function writeCube(cube, schema, labels) {
  const { dims, coords, data, between } = cube;
  if (!dims.length) return data ?? undefined;
  const isFull = isSame(dims, fullDims(schema, labels)) && dims.every((dim) => isSame(coords[dim], labels[LISTED_IN[dim]] ?? []));
  if (cube.isNested && isFull) return data;
  return { dims, coords, data, ...(between && dims.includes("year") ? { between } : {}) };
}

/** New labels along a dimension. `sources` has the old place of each, or -1 for empty cells. */
export function remap(cube, dim, labels, sources) {
  const axis = cube.dims.indexOf(dim);
  const next = { ...cube, coords: { ...cube.coords, [dim]: [...labels] } };
  if (sources.length === cube.coords[dim].length && sources.every((source, i) => source === i)) return next;
  next.data = build(shapeOf(next), (index) =>
    sources[index[axis]] < 0 ? null : cellAt(cube, index.with(axis, sources[index[axis]])),
  );
  return next;
}

/** The same numbers for every label of one more dimension, which takes its place in `order`. */
export function spread(cube, dim, labels, order) {
  const later = cube.dims.findIndex((other) => order.indexOf(other) > order.indexOf(dim));
  const axis = later < 0 ? cube.dims.length : later;
  const next = { ...cube, dims: cube.dims.toSpliced(axis, 0, dim), coords: { ...cube.coords, [dim]: [...labels] } };
  return { ...next, data: build(shapeOf(next), (index) => cellAt(cube, index.toSpliced(axis, 1))) };
}

/** One slice, without its dimension. Where it crosses the diagonal, the next cell stands in. */
export function collapse(cube, dim, kept) {
  const axis = cube.dims.indexOf(dim);
  const { [dim]: labels, ...coords } = cube.coords;
  const next = { ...cube, dims: cube.dims.toSpliced(axis, 1), coords };
  const isIgnored = diagonalOf(cube.dims)?.includes(dim) ? diagonalTest(cube) : () => false;
  next.data = build(shapeOf(next), (index) => {
    const old = index.toSpliced(axis, 0, kept);
    return cellAt(cube, isIgnored(old) ? old.with(axis, (kept + 1) % labels.length) : old);
  });
  return next;
}

/** How many cells off the diagonal are empty. */
export function countEmpty(cube) {
  const isIgnored = diagonalTest(cube);
  const index = [];
  const count = (level, depth) => {
    if (depth === cube.dims.length) return level === null && !isIgnored(index) ? 1 : 0;
    return level.reduce((sum, item, i) => ((index[depth] = i), sum + count(item, depth + 1)), 0);
  };
  return count(cube.data, 0);
}

/** The index of the cell that the rest of an error's path names, or null. */
export function indexOfPath(cube, value, keys) {
  if (!cube.dims.length) return null;
  if (keys[0] === "records") {
    const row = value.records?.[keys[1]];
    return row ? cube.dims.map((dim) => cube.coords[dim].indexOf(row[dim])) : null;
  }
  const index = (keys[0] === "data" ? keys.slice(1) : keys).map(Number);
  const shape = shapeOf(cube);
  return index.length === shape.length && index.every((i, axis) => i < shape[axis]) ? index : null;
}
