/** A population pyramid. Its axis is the same in every year, so that the slider shows real change. */

import { best, cells, extent, length, reduce } from "../arrays.js";
import { amount, labelText, unitText, yearText } from "../format.js";
import { COLOURS, INK, NARROW, axis, escape, hover, hoverValue, valueAxis } from "../plotly.js";
import { pickers } from "./pickers.js";

function ageNames(ages, open) {
  return ages.map((age, i) => {
    if (i === ages.length - 1) return open ? `${age}+` : String(age);
    return ages[i + 1] - age > 1 && Number.isInteger(ages[i + 1]) ? `${age}–${ages[i + 1] - 1}` : String(age);
  });
}

/**
 * @param {import("../fields.js").Field} field With ages, and perhaps sexes and years. Its `closed`
 *   says that the last age group has an end.
 * @returns {import("../card.js").Chart}
 */
export function pyramidChart(field) {
  const { array, unit } = field;
  const keep = ["year", "sex", "age"].filter((dim) => array.dims.includes(dim));
  const names = ageNames(array.coords.age, !field.closed);
  const sexes = length(array, "sex") ? [...array.coords.sex].sort().reverse() : [undefined];
  const years = array.coords.year ?? [];
  let cached = {};

  /** Every year of the chosen region: summed once, and not at each step of the slider. */
  function allYears(select) {
    const key = JSON.stringify(select);
    if (cached.key !== key) {
      const people = reduce(array, keep, select);
      cached = { key, people, span: extent([0, ...cells(people)]) };
    }
    return cached;
  }

  function draw({ year, ...select }, width) {
    const { people, span } = allYears(select);
    const range = [span[0] * 1.05, span[1] * 1.05 || 1];
    const y = names.map((_, i) => i);
    const every = Math.ceil(names.length / 22);
    const ticks = y.filter((i) => i % (every > 2 ? 10 : every) === 0);
    const layout = {
      height: Math.min(460, 190 + 24 * names.length),
      showlegend: sexes.length > 1 || years.length > 1,
      bargap: names.length > 40 ? 0 : 0.12,
      yaxis: axis("Age (years)", { tickvals: ticks, ticktext: ticks.map((i) => names[i]), range: [-0.6, names.length - 0.4], showgrid: false, zeroline: false }),
    };
    const [bars, outlines, told] = [[], [], []];
    sexes.forEach((sex, side) => {
      const id = side ? "2" : "";
      const mirrored = sexes.length > 1 && side === 0;
      const name = sex ? labelText("sex", sex) : (field.who ?? "People");
      const x = reduce(people, ["age"], { year, sex }).data;
      layout[`xaxis${id}`] = valueAxis(unit, span, {
        range: mirrored ? [...range].reverse() : range,
        domain: sexes.length > 1 ? [side / 2, side / 2 + 0.5] : [0, 1],
        nticks: width < NARROW ? 3 : 6,
        tickangle: 0,
      });
      bars.push({
        type: "bar", orientation: "h", xaxis: `x${id}`, name: escape(name), x, y, customdata: names,
        marker: { color: sex === "female" ? COLOURS[4] : COLOURS[5] },
        hovertemplate: hover(`${escape(name)}, age %{customdata}`, `${hoverValue("x", unit, x)} ${escape(unitText(unit))}`),
      });
      if (years.length > 1) {
        const first = reduce(people, ["age"], { year: years[0], sex }).data;
        outlines.push({
          type: "scatter", mode: "lines", xaxis: `x${id}`, name: `Outline: ${yearText(years[0])}`, showlegend: side === 0,
          x: first.flatMap((value) => [value, value]), y: y.flatMap((i) => [i - 0.5, i + 0.5]),
          line: { color: INK, width: 1 }, hoverinfo: "skip",
        });
      }
      const top = best(y, (i) => x[i]);
      told.push(`${name}: the largest group is aged ${names[top] ?? "unknown"}, with ${amount(x[top], unit)}.`);
    });
    const alt = `Population pyramid${years.length ? ` in ${yearText(year)}` : ""}. ${told.join(" ")}`;
    return { data: [...bars, ...outlines], layout, alt, note: field.note };
  }
  return { kind: "pyramid", title: field.title, path: field.path, controls: pickers(field, ["sex", "age"]), draw };
}
