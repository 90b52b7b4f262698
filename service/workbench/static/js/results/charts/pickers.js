/** Controls that narrow an array to what one chart can show. A control's key is its dimension. */

import { known, peak, reduce } from "../arrays.js";
import { summable } from "../fields.js";
import { labelText, plain, words } from "../format.js";

const labelOptions = (array, dim) => array.coords[dim].map((value) => ({ text: labelText(dim, value), value }));
const EVERY = { region: "All regions", sex: "Both sexes", age: "All ages", group: "All groups" };
const together = (dim) => ({ text: EVERY[dim] ?? "All together", value: undefined });

/**
 * A control for each dimension that a chart does not draw: one label, or their sum if that has a
 * meaning. Years get a slider. A field's `start` may name the label to begin with.
 */
export function pickers(field, drawn) {
  const { array } = field;
  return array.dims
    .filter((dim) => !drawn.includes(dim))
    .map((dim) => {
      const options = labelOptions(array, dim);
      if (options.length > 1 && summable(field, dim)) options.unshift(together(dim));
      const named = options.findIndex(({ value }) => value !== undefined && value === field.start?.[dim]);
      const start = named >= 0 ? named : dim === "year" ? options.length - 1 : 0;
      return { key: dim, label: words(dim), options, start, slider: dim === "year" };
    });
}

/** For a dimension with more than `most` labels: a control for the largest few, the sum or any one. */
export function fewPicker(field, dim, most, withSum = true) {
  const count = field.array.coords[dim]?.length ?? 0;
  if (count <= most) return [];
  const options = [
    { text: `The largest ${most} of ${plain(count)}`, value: { most, sign: 1 } },
    { text: `The smallest ${most} of ${plain(count)}`, value: { most, sign: -1 } },
    ...(withSum && summable(field, dim) ? [{ ...together(dim), value: { sum: together(dim).text } }] : []),
    ...labelOptions(field.array, dim).map(({ text, value }) => ({ text, value: { label: value } })),
  ];
  return [{ key: "few", label: words(dim), options }];
}

/**
 * The rows that the controls choose: one for each label of `dim`, with its values along `along`.
 * @returns {{label: *, name: string, values: (number | null)[]}[]}
 */
export function rows(field, dim, along, state) {
  const { few = {}, ...select } = state;
  const inner = along ? [along] : [];
  if (!dim || few.sum) return [{ name: few.sum ?? field.title, values: [reduce(field.array, inner, select).data].flat() }];
  const { coords, data } = reduce(field.array, [dim, ...inner], { ...select, [dim]: few.label });
  const found = coords[dim].map((label, i) => ({ label, name: labelText(dim, label), values: [data[i]].flat() }));
  if (!few.most) return found;
  return found
    .filter(({ values }) => values.some(known))
    .map((row) => [peak(row.values), row])
    .sort(([a], [b]) => few.sign * (b - a))
    .slice(0, few.most)
    .map(([, row]) => row);
}
