/** Labelled arrays, `{dims, coords, data}`, as the API gives them. */

/** Whether a value is a labelled array with labels for every dimension. */
export const isLabelled = (value) =>
  Array.isArray(value?.dims) &&
  "data" in value &&
  value.dims.every((dim) => Array.isArray(value.coords?.[dim]));

/** Whether a value is a number that exists. */
export const known = (value) => Number.isFinite(value);

/** The number of labels along a dimension, or 0 if the array lacks it. */
export const length = (array, dim) => (array.dims.includes(dim) ? array.coords[dim].length : 0);

/** The number of cells. */
export const size = (array) => array.dims.reduce((count, dim) => count * length(array, dim), 1);

/** Every cell, in row order. */
export const cells = (array) => [array.data].flat(array.dims.length);

/** The least and the greatest number in a list, or null if it has none. */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!known(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : null;
}

/** The largest size of any number in a list, or 0. */
export const peak = (values) => Math.max(...(extent(values) ?? [0]).map(Math.abs));

/** The item with the highest score, or undefined if no score is a number. */
export function best(items, score) {
  let [winner, top] = [undefined, -Infinity];
  items.forEach((item, index) => {
    const points = score(item, index);
    if (known(points) && points > top) [winner, top] = [item, points];
  });
  return winner;
}

/** An array over `dims` whose cells are `cell(...indices)`. */
export function build(dims, coords, cell) {
  const fill = (at) =>
    at.length === dims.length ? cell(...at) : coords[dims[at.length]].map((_, i) => fill([...at, i]));
  return { dims, coords: Object.fromEntries(dims.map((dim) => [dim, coords[dim]])), data: fill([]) };
}

function matches(label, wanted) {
  if (wanted === undefined || wanted === null) return true;
  if (Array.isArray(wanted)) return wanted.includes(label);
  if (typeof wanted !== "object") return label === wanted;
  return label >= (wanted.from ?? -Infinity) && label <= (wanted.to ?? Infinity);
}

/**
 * Sum the selected cells over every dimension but those kept, as a study's measure does.
 * A sum over a null is null.
 * @param {string[]} keep The dimensions of the answer, in order.
 * @param {object} select By dimension: a label, a list of labels, or `{from, to}`.
 */
export function reduce(array, keep = [], select = {}) {
  const chosen = array.dims.map((dim) =>
    array.coords[dim].flatMap((label, i) => (matches(label, select[dim]) ? [i] : [])),
  );
  const coords = {};
  const strides = array.dims.map(() => 0);
  let count = 1;
  for (const dim of [...keep].reverse()) {
    const axis = array.dims.indexOf(dim);
    coords[dim] = chosen[axis].map((i) => array.coords[dim][i]);
    strides[axis] = count;
    count *= chosen[axis].length;
  }
  const sums = new Float64Array(count);
  const add = (data, axis, at) => {
    if (axis === chosen.length) sums[at] += data ?? NaN;
    else chosen[axis].forEach((i, place) => add(data[i], axis + 1, at + place * strides[axis]));
  };
  add(array.data, 0, 0);
  let next = 0;
  return build(keep, coords, () => (known(sums[next++]) ? sums[next - 1] : null));
}

/** The sum of the selected cells, or null. */
export const total = (array, select = {}) => reduce(array, [], select).data;

/** The cell at a place in row order, and its label in each dimension. */
export function locate(array, place) {
  const indices = [];
  for (const dim of [...array.dims].reverse()) {
    indices.unshift(place % length(array, dim));
    place = Math.floor(place / length(array, dim));
  }
  return {
    value: indices.reduce((data, i) => data[i], array.data),
    labels: array.dims.map((dim, axis) => array.coords[dim][indices[axis]]),
  };
}

/**
 * Join arrays or numbers along a new first dimension. A label that a part lacks gets nulls there.
 * @param {[string, object | number | null][]} parts Each with its label.
 * @returns {object | null} Null if no part has a value.
 */
export function stack(dim, parts) {
  const arrays = parts.map(([, part]) => (known(part) ? { dims: [], coords: {}, data: part } : part));
  const dims = arrays.find(isLabelled)?.dims;
  if (!dims) return null;
  const fits = (array) => isLabelled(array) && String(array.dims) === String(dims);
  const coords = { [dim]: parts.map(([label]) => label) };
  for (const name of dims) {
    coords[name] = [...new Set(arrays.filter(fits).flatMap((array) => array.coords[name]))];
    if (coords[name].every(known)) coords[name].sort((a, b) => a - b);
  }
  const align = (array) => {
    if (!fits(array)) return build(dims, coords, () => null).data;
    if (dims.every((name) => String(array.coords[name]) === String(coords[name]))) return array.data;
    const places = dims.map((name) => coords[name].map((label) => array.coords[name].indexOf(label)));
    const cell = (...at) => at.reduce((data, i, axis) => data?.[places[axis][i]], array.data) ?? null;
    return build(dims, coords, cell).data;
  };
  return { dims: [dim, ...dims], coords, data: arrays.map(align) };
}

/** A request's (origin, destination) field in any of its forms; null if it is absent or has more. */
export function requestMatrix(value, regions) {
  const dims = ["origin", "destination"];
  if (value === undefined || value === null || !regions) return null;
  const matrix = (cell) =>
    build(dims, { origin: regions, destination: regions }, (i, j) => (i === j ? null : cell(i, j)));
  if (known(value)) return matrix(() => value);
  if (Array.isArray(value)) return matrix((i, j) => value[i][j]);
  const given = value.dims ?? Object.keys(value.records[0] ?? {}).filter((key) => key !== "value");
  if (!given.every((dim) => dims.includes(dim))) return null;
  const along = (i, j) => given.map((dim) => (dim === "origin" ? i : j));
  if (value.records) {
    const key = (labels) => JSON.stringify(labels.map(String));
    const rows = new Map(value.records.map((row) => [key(given.map((dim) => row[dim])), row.value]));
    return matrix((i, j) => rows.get(key(along(regions[i], regions[j]))) ?? value.fill ?? null);
  }
  const places = given.map((dim) => regions.map((name) => (value.coords?.[dim] ?? regions).indexOf(name)));
  return matrix((i, j) => along(i, j).reduce((data, k, axis) => data?.[places[axis][k]], value.data) ?? null);
}
