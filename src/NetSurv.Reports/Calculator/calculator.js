// Looks up what the tables hold for the chosen patient, and adds it up.
(() => {
  "use strict";
  const byId = id => document.getElementById(id);
  const tables = JSON.parse(byId("tables").textContent);
  const controls = tables.settings.map((_, i) => byId(`input-${i}`));
  const sum = values => values.reduce((total, value) => total + value, 0);
  // A weight that is missing matters only where its term is not zero.
  const dot = (terms, weights) => terms.reduce((total, term, j) => term === 0 ? total : total + term * (weights[j] ?? NaN), 0);
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  const percent = value => Number.isFinite(value) ? `${(100 * value).toFixed(1)}%` : "unknown";
  const labelOf = control => control.labels[0].textContent;
  const valueAt = (control, choice) => Number((Number(control.min) + choice * control.step).toPrecision(12));
  class Refusal extends Error {}

  // The position of a control's value among those tabulated. A number between two of them goes to the nearer, and the page says so.
  function choiceOf(control, remarks) {
    if (control.options) return control.selectedIndex;
    const [least, step] = [Number(control.min), Number(control.step)];
    if (!(control.valueAsNumber >= least && control.valueAsNumber <= Number(control.max)))
      throw new Refusal(`Give a number within the cohort's range: ${labelOf(control)}.`);
    const choice = Math.round((control.valueAsNumber - least) / step);
    if (control.validity.stepMismatch) remarks.push(`For ${labelOf(control)}, ${valueAt(control, choice)} is used.`);
    return choice;
  }

  // An age group follows the age. A new group moves the age to its middle.
  function keepInStep(changed) {
    for (const [coarse, fine, ...levels] of tables.ties) {
      const [group, control] = [controls[coarse], controls[fine]];
      const level = levels[choiceOf(control, [])];
      if (group !== changed) group.selectedIndex = level;
      if (group.selectedIndex === level) continue;
      const middle = Math.round((levels.indexOf(group.selectedIndex) + levels.lastIndexOf(group.selectedIndex)) / 2);
      if (control.options) control.selectedIndex = middle;
      else control.value = valueAt(control, middle);
    }
  }

  function lookUp(table, choices) {
    const row = table.rows[table.inputs.reduce((index, input) => index * tables.settings[input].length + choices[input], 0)];
    if (row.length === 0)
      throw new Refusal(`The model has no answer for this ${table.inputs.map(i => labelOf(controls[i])).join(" and ")}.`);
    return row;
  }

  // The predictor at each point of the bases is the sum of coefficient x covariate x basis. The products are also its gradient.
  function predictor(choices, remarks) {
    const columns = tables.variables.flatMap(variable => lookUp(variable, choices));
    columns.push(...tables.products.map(parts => parts.reduce((product, part) => product * columns[part], 1)));
    if (tables.covariateOfTerm.some((column, j) => tables.unbounded[j] && columns[column] !== 0))
      remarks.push("Do not rely on this answer: it rests on a term that the data could not estimate, such as a level without deaths.");
    const offset = sum(tables.offsets.map(table => lookUp(table, choices)[0]));
    return (tables.nodeWeights ?? tables.times).map((_, i) => {
      const gradient = tables.covariateOfTerm.map((column, j) => (columns[column] ?? 1) * (tables.bases[tables.basisOfTerm[j]]?.[i] ?? 1));
      return { value: offset + dot(gradient, tables.coefficients), gradient };
    });
  }

  // From the log hazard at the nodes to the log cumulative hazard at the times.
  function integrate(logHazards) {
    const slopes = tables.coefficients.map(() => 0);
    let [total, node] = [0, 0];
    return tables.nodeEnds.map(end => {
      for (; node < end; node++) {
        const part = tables.nodeWeights[node] * Math.exp(logHazards[node].value);
        total += part;
        logHazards[node].gradient.forEach((term, j) => slopes[j] += part * term);
      }
      return { value: Math.log(total), gradient: slopes.map(slope => slope / total) };
    });
  }

  // The confidence interval is symmetric on the log cumulative hazard.
  function netSurvival(choices, remarks) {
    const points = predictor(choices, remarks);
    const survival = logCumulative => Math.exp(-Math.exp(logCumulative));
    return (tables.nodeWeights ? integrate(points) : points).map(({ value, gradient }, i) => {
      const spread = tables.z * Math.sqrt(dot(gradient, tables.covariance.map((row, j) => gradient[j] && dot(gradient, row))));
      return { time: tables.times[i], net: survival(value), lower: survival(value + spread), upper: survival(value - spread) };
    });
  }

  // Day by day through the life table. Other causes take the share alive x the expected hazard; the disease takes the rest.
  function fates(curve, choices) {
    const population = tables.population;
    if (!population) return { alive: curve.at(-1).net, disease: 1 - curve.at(-1).net, other: 0 };
    const [age, year, stratum] = [population.age, population.year, population.stratum].map(table => lookUp(table, choices)[0]);
    const nearest = (list, position) => list[clamp(Math.floor(position), 0, list.length - 1)];
    const rate = time => nearest(nearest(population.rates[stratum], year + time - population.firstYear), age + time);
    let [before, expected, other] = [{ time: 0, net: 1 }, 1, 0];
    for (const point of curve) {
      const days = Math.ceil((point.time - before.time) * 365), length = (point.time - before.time) / days;
      for (let day = 0.5; day < days; day++) {
        const dying = expected * (1 - Math.exp(-rate(before.time + day * length) * length));
        other += dying * (before.net + (point.net - before.net) * day / days);
        expected -= dying;
      }
      before = point;
    }
    return { alive: expected * before.net, disease: 1 - expected * before.net - other, other };
  }

  // Whole people who add up to 100: those left over go to the largest remainders.
  function ofHundred(shares) {
    const exact = shares.map(share => 100 * Math.max(0, share)).map((count, _, all) => 100 * count / sum(all));
    const whole = exact.map(Math.floor);
    const order = [...exact.keys()].sort((a, b) => exact[b] % 1 - exact[a] % 1);
    order.slice(0, 100 - sum(whole)).forEach(i => whole[i]++);
    return whole;
  }

  function show(id, value, text) {
    byId(id).dataset.value = value;
    byId(id).textContent = text;
  }

  function drawCurve(curve, last) {
    const path = (points, key) => points.map(point => `L${point.time} ${point[key]}`).join("");
    const limited = curve.every(point => Number.isFinite(point.lower + point.upper));
    byId("band").setAttribute("d", limited ? `M0 1${path(curve, "upper")}${path([...curve].reverse(), "lower")}Z` : "M0 1");
    byId("curve").setAttribute("d", `M0 1${path(curve, "net")}`);
    byId("mark").setAttribute("d", `M${last.time} ${last.net}h0.0001`);
    ["net", "lower", "upper"].forEach(key => show(key, last[key], percent(last[key])));
  }

  function drawPeople(shares) {
    const names = Object.keys(shares), counts = ofHundred(Object.values(shares));
    names.forEach((name, i) => show(name, shares[name], counts[i]));
    names.flatMap((name, i) => Array(counts[i]).fill(name)).forEach((name, i) => byId("people").children[i].setAttribute("class", name));
  }

  function update(event) {
    const remarks = [], write = (name, text) => document.querySelectorAll(name).forEach(element => element.textContent = text);
    try {
      keepInStep(event?.target);
      const choices = controls.map(control => choiceOf(control, remarks));
      const curve = netSurvival(choices, remarks), end = tables.horizons[byId("horizon").selectedIndex];
      drawCurve(curve, curve[end]);
      if (byId("people")) drawPeople(fates(curve.slice(0, end + 1), choices));
      const pattern = choices.map((choice, i) => tables.settings[i][choice]).join(",").replaceAll("'", `'"'"'`);
      write(".pattern", `${pattern && ` --at '${pattern}'`} --times ${curve[end].time}`);
      write(".when", byId("horizon").selectedOptions[0].textContent);
      byId("outcomes").hidden = false;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      remarks.push(error.message);
      byId("outcomes").hidden = true;
    }
    byId("problem").textContent = remarks.join(" ");
    byId("problem").hidden = remarks.length === 0;
  }

  document.querySelector(".patient").addEventListener("input", update);
  addEventListener("pageshow", update);
  update();
})();
