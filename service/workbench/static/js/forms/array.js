// An array: one number, or a grid over the dimensions that the user chooses.

import { h } from "../dom.js";
import {
  LISTED_IN, MOST_CELLS, build, cellAt, collapse, countEmpty, fullDims, indexOfPath, readCube, remap, shapeOf, sizeOf, spread, writeCube,
} from "./cube.js";
import { inWords } from "../text.js";
import { listBox } from "./lists.js";
import { matchLabels } from "./relabel.js";
import { jsonControl, numberBox } from "./scalars.js";
import { mayBeAbridged } from "./schema.js";
import { createSlice } from "./slice.js";
import { fileReader } from "./upload.js";
import { button, counted, dropDown, firstInput, labelled, redraw, some, tickBox } from "./widgets.js";

const BETWEEN = ["step", "linear"];

/** A field with `x-dims`. Its value is rewritten only when it is edited. */
export function arrayControl(form, field) {
  const { slot, schema } = field;
  const [varies, years, body, gaps, misfits] = ["f-bar", "f-bar", "f-stack", "f-bar", "f-stack"].map((name) => h("div", { class: name }));
  const slice = createSlice(form, field, () => {
    save();
    showGaps();
  });
  let cube;
  // The labels that the last file had by itself, before `fill` added those of the request.
  let fileLabels = {};

  const save = () => slot.set(writeCube(cube, schema, form.labels));
  const allowedDims = () => [...(schema["x-by-year"] ? ["year"] : []), ...fullDims(schema, form.labels)];

  function replace(next, note) {
    const undo = form.checkpoint(field);
    cube = next;
    field.dropErrors();
    save();
    draw();
    field.say(note, [undo]);
  }

  function firstYears() {
    const [start, span] = [form.request.start_year, form.request.years].map((value) => (typeof value === "number" ? value : 0));
    return [start, start + (span || 1)];
  }

  function vary(dim, isVaried) {
    const name = inWords(dim).toLowerCase();
    if (!isVaried) {
      const kept = slice.placeAlong(dim);
      if (!sizeOf(cube)) return replace({ dims: [], coords: {}, data: null }, "");
      return replace(collapse(cube, dim, kept), `The numbers of ${name} “${cube.coords[dim][kept]}” now hold for every ${name}.`);
    }
    const labels = dim === "year" ? firstYears() : (form.labels[LISTED_IN[dim]] ?? []);
    if (labels.length && sizeOf(cube) * labels.length <= MOST_CELLS) return replace(spread(cube, dim, labels, allowedDims()), "");
    draw();
    return field.warn(labels.length ? `That would make ${counted(sizeOf(cube) * labels.length, "cell")}, too many to edit here.` : `List the ${LISTED_IN[dim]} first.`);
  }

  function setYears(list) {
    if (!list.length) return field.warn("Give at least one year, or untick Year.");
    if (sizeOf(cube) / cube.coords.year.length * list.length > MOST_CELLS) return field.warn("That would make too many cells to edit here.");
    const old = cube.coords.year;
    // A new year starts with the numbers of the year before it.
    const sources = matchLabels(old, list).map((source, i) => (source < 0 ? Math.max(0, old.findLastIndex((year) => year < list[i])) : source));
    const undo = form.checkpoint(field);
    cube = remap(cube, "year", list, sources);
    field.dropErrors();
    save();
    slice.show(cube);
    return field.say(old.some((_, i) => !sources.includes(i)) ? "Removed the numbers of the years that went." : "", [undo]);
  }

  function yearControls() {
    const between = dropDown(["Hold until the next year", "Slide in a straight line"], BETWEEN.indexOf(cube.between ?? "step"), (at) => {
      cube.between = BETWEEN[at];
      save();
    });
    return [labelled("Years given", listBox(cube.coords.year, setYears, { placeholder: "", class: "f-years" })), labelled("Between them", between)];
  }

  function showGaps() {
    const count = cube?.dims.length ? countEmpty(cube) : 0;
    function fill() {
      replace({ ...cube, data: build(shapeOf(cube), (index) => cellAt(cube, index) ?? 0) }, `Put 0 in ${counted(count, "cell")}.`);
      slice.focus();
    }
    redraw(gaps, count && h("span", { class: "f-help" }, `${counted(count, "empty cell")}.`), count && button("Fill with 0", fill));
  }

  const fitted = (list, labels) => cube.dims.filter((dim) => LISTED_IN[dim] === list)
    .reduce((next, dim) => remap(next, dim, labels, labels.map((label) => next.coords[dim].indexOf(label))), cube);

  function misfit(list) {
    const own = [...new Set(cube.dims.filter((dim) => LISTED_IN[dim] === list).flatMap((dim) => cube.coords[dim]))];
    const hasInfants = list === "ages" && mayBeAbridged(schema) && own.includes(1) && !own.includes(2);
    const listed = [...(form.labels[list] ?? [])];
    if (hasInfants && listed.length && !listed.includes(1)) listed.splice(1, 0, 1);
    const [extra, lacking] = [own.filter((label) => !listed.includes(label)), listed.filter((label) => !own.includes(label))];
    if (!extra.length && !lacking.length) return null;
    function adopt() {
      const undo = form.checkpoint(field);
      const labels = fileLabels[list] ?? (list === "ages" ? own.toSorted((a, b) => a - b) : list === "sexes" ? own.toSorted() : own);
      cube = fitted(list, labels);
      save();
      form.adopt(list, labels.filter((label) => !hasInfants || label !== 1));
      field.focus();
      field.say(`The request now has this table’s ${list}. Other grids keep the numbers of those that stayed.`, [undo]);
    }
    function keep() {
      replace(fitted(list, listed), extra.length ? `Left out ${some(extra)}.` : "");
      field.focus();
    }
    const differences = [extra.length && `adds ${some(extra)}`, lacking.length && `lacks ${some(lacking)}`].filter(Boolean).join(", and ");
    return h("div", { class: "f-note f-warning" }, h("span", {}, `This table’s ${list} are not the request’s: it ${differences}.`),
      button(`Use the table’s ${list}`, adopt), listed.length ? button(`Keep the request’s ${list}`, keep) : "");
  }

  function unreadable() {
    const restart = () => {
      replace({ dims: [], coords: {}, data: null }, "Cleared.");
      field.focus();
    };
    return [jsonControl(form, field).element, h("div", { class: "f-bar" },
      h("span", { class: "f-help" }, "No grid can show this: it does not fit the labels, repeats a cell, or is too large."),
      button("Try the grid again", refresh), button("Start again", restart))];
  }

  function oneNumber() {
    return numberBox(field, cube.data, (typed) => {
      cube.data = typed;
      save();
    }, { "aria-label": field.label });
  }

  function draw() {
    const dims = cube ? [...new Set([...allowedDims(), ...cube.dims])] : [];
    const ticks = dims.map((dim) => tickBox(inWords(dim), cube.dims.includes(dim), (isTicked) => vary(dim, isTicked), { "data-key": dim }));
    redraw(varies, ticks.length && h("span", { class: "f-help" }, "Varies by"), ...ticks, file.chooser);
    redraw(years, ...(cube?.dims.includes("year") ? yearControls() : []));
    if (!cube) redraw(body, ...unreadable());
    else if (!cube.dims.length) redraw(body, oneNumber());
    else {
      if (!slice.element.parentNode) redraw(body, slice.element);
      slice.show(cube);
    }
    showGaps();
    redraw(misfits, ...[...new Set(cube?.dims.map((dim) => LISTED_IN[dim]))].filter(Boolean).map(misfit));
  }

  function refresh() {
    cube = readCube(slot.get(), schema, form.labels);
    draw();
  }

  const file = fileReader(form, field, {
    extras: () => ({}),
    onRead(value, labels) {
      fileLabels = labels;
      slot.set(cube?.between && value.dims.includes("year") ? { ...value, between: cube.between } : value);
      refresh();
    },
  });
  refresh();
  const element = h("div", { class: "f-stack" }, varies, years, body, gaps, file.panel, misfits);
  return {
    element,
    input: () => body.querySelector(".f-cursor") ?? firstInput(body),
    refresh() {
      field.dropErrors((key) => key !== undefined);
      refresh();
    },
    repaint: () => cube?.dims.length && slice.repaint(),
    cell(keys) {
      const index = cube && indexOfPath(cube, slot.get(), keys);
      return index && { key: index.join(), focus: () => slice.moveTo(index) };
    },
  };
}
