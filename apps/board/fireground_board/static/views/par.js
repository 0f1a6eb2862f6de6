// The roll call. A row keeps its place when it is answered, so that the next one does not slide under the finger.

import { button, h } from "../dom.js";
import { isHeldUp } from "../link/outbox.js";
import { answerPar } from "../sheets/crew.js";
import { byName, counted, joined, since } from "../words.js";

const RESULT_SHOWN = 60_000;

export function rollCall(scene) {
  const par = parOf(scene);
  if (!par) return lastResult(scene);
  const title = joined(
    `PAR ${par.par ?? ""}`.trim(),
    `${par.awaited.length} of ${par.expected.length} to answer`,
    since(par.started_at, scene.now),
  );
  const divisions = new Map(scene.crews.map((crew) => [crew.unit, crew.division]));
  const division = (name) => divisions.get(name) ?? "";
  const names = [...par.expected].sort(
    (a, b) => !division(a) - !division(b) || byName(division(a), division(b)) || byName(a, b),
  );
  return h(
    "section.panel.par",
    { key: "par", "aria-label": "PAR" },
    h("h2", title, !par.par && h("span.unsent", "NOT SENT")),
    scene.commands && h("div.row", byDivision(scene, par)),
    h(
      "ul",
      names.map((name) => row(scene, par, name)),
    ),
  );
}

/** A PAR that ends is not a PAR that found everyone: a bad result stays up until the next one. */
function lastResult(scene) {
  const last = scene.board.last_par;
  if (!last || (last.all_accounted && scene.now - Date.parse(last.completed_at) > RESULT_SHOWN)) return null;
  const names = last.unanswered.map((name) => scene.called(name));
  const silent = names.length > 0 && `no answer from ${names.join(", ")}`;
  const result = last.all_accounted ? "✓ all accounted for" : "⚠ NOT all accounted for";
  return h(
    "section.panel.par",
    { key: "result", "aria-label": "Last roll call" },
    h("h2", joined(`PAR ${last.par}: ${result}`, silent, `${since(last.completed_at, scene.now)} ago`)),
  );
}

/** A PAR that was started while the link was down is taken all the same. */
function parOf(scene) {
  const started = scene.unsent.findLast((entry) => entry.type === "par.started");
  if (!started) return scene.board.par && { ...scene.board.par, unsent: scene.unsent };
  if (!isHeldUp(started)) return null;
  const expected = scene.crews.map((crew) => crew.unit);
  const unsent = scene.unsent.filter((entry) => entry.order > started.order);
  const awaited = expected.filter((unit) => !unsent.some((entry) => isAnswerOf(scene, unit, entry)));
  return { started_at: started.at, expected, awaited, missed_calls: {}, unsent };
}

/** One answer for a division of several crews, unless one of them needs a count of its own. */
function byDivision(scene, par) {
  const divisions = new Set(scene.board.units.map((crew) => crew.division?.toLowerCase()).filter(Boolean));
  return [...divisions].sort(byName).map((name) => {
    const crews = scene.crews.filter((crew) => crew.division?.toLowerCase() === name);
    const [{ division }] = crews;
    const count = crews.reduce((sum, crew) => sum + crew.count, 0);
    const isPlain = ({ unit }) =>
      par.awaited.includes(unit) && !par.missed_calls[unit] && !par.unsent.some(({ data }) => data.unit === unit);
    const disabled =
      !crews.every((crew) => isWhole(scene, crew) && isPlain(crew)) ||
      par.unsent.some(({ data }) => data.division === division);
    const answer = () => scene.report("par.reported", { par: par.par, division, count });
    return crews.length > 1 && button(`Div ${division}: all ${count}`, answer, "", { key: name, disabled });
  });
}

/** A crew with someone down is never offered the answer "everyone". */
const isWhole = (scene, { unit, count }) =>
  count > 0 && !scene.maydaysOf(unit).length && !scene.board.missing.some((one) => one.unit === unit);

const isAnswerOf = (scene, name, { type, data }) =>
  type === "par.reported" &&
  (data.division
    ? data.division.toLowerCase() === scene.crew(name)?.division?.toLowerCase()
    : (data.unit ?? data.member) === name);

function row(scene, par, name) {
  const crew = scene.crew(name);
  const alone = !crew && scene.board.members.find((member) => member.id === name);
  const answer = par.unsent.find((entry) => isAnswerOf(scene, name, entry));
  const missed =
    (par.missed_calls[name] ?? 0) +
    par.unsent.filter(({ type, data }) => type === "par.unanswered" && data.unit === name).length;
  const isAwaited = par.awaited.includes(name) && !answer;
  const [result, isDoubtful] = isAwaited ? [] : resultOf(scene, par, name, answer);
  return h(
    "li",
    {
      key: name,
      "aria-label": scene.called(name),
      is: { settled: !isAwaited && !isDoubtful, doubtful: Boolean(isDoubtful) },
    },
    h(
      "div.words",
      h("strong", alone?.name || scene.called(name)),
      h(
        "small",
        joined(
          crew?.division && `div ${crew.division}`,
          isAwaited && missed > 0 && `⚠ ${counted(missed, "call")} missed`,
        ),
      ),
    ),
    result && h("span.result", result),
    isAwaited &&
      scene.commands &&
      (crew
        ? crewAnswers(scene, par, crew)
        : button("Here", () => scene.report("par.reported", { par: par.par, member: name }))),
  );
}

function crewAnswers(scene, { par }, crew) {
  const { unit, count } = crew;
  return [
    isWhole(scene, crew) &&
      button(`All ${count}`, () => scene.report("par.reported", { par, unit, count }), ".main", { key: "all" }),
    button("Count…", () => answerPar(scene, crew), "", { key: "count" }),
    button("No answer", () => scene.report("par.unanswered", { unit }), "", { key: "silent" }),
  ];
}

function resultOf(scene, par, name, answer) {
  if (answer) return isHeldUp(answer) ? [h("span.unsent", "Answered · NOT SENT")] : ["sending…"];
  const isSilent = (mayday) =>
    mayday.unit === name && mayday.trigger === "par" && new Date(mayday.declared_at) >= new Date(par.started_at);
  if (scene.board.maydays.some(isSilent)) return ["⚠ No answer: mayday", true];
  if (scene.board.alerts.some((alert) => alert.kind === "par_discrepancy" && alert.unit === name))
    return ["⚠ Does not agree", true];
  if (scene.maydaysOf(name).length) return ["⚠ Answered; mayday open", true];
  const isHere =
    scene.crew(name) ||
    [...scene.board.members, ...scene.crews.flatMap((crew) => crew.members)].some((one) => one.id === name);
  return isHere ? ["✓ Answered"] : ["Checked out", true];
}
