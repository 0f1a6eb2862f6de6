// The roll call. A row keeps its place when it is answered, so that the next one does not slide under the finger.

import { button, h } from "../dom.js";
import { isHeldUp } from "../link/outbox.js";
import { answerPar } from "../sheets/crew.js";
import { byName, counted, joined, since } from "../words.js";

export function rollCall(scene) {
  const par = parOf(scene);
  if (!par) return null;
  const title = joined(`PAR ${par.par ?? ""}`.trim(), `${par.awaited.length} of ${par.expected.length} to answer`, since(par.started_at, scene.now));
  const division = (name) => scene.crew(name)?.division ?? "~";
  const names = [...par.expected].sort((a, b) => byName(division(a), division(b)) || byName(a, b));
  return h(
    "section.panel.par",
    { key: "par", "aria-label": "PAR" },
    h("h2", title, !par.par && h("span.unsent", "NOT SENT")),
    h("ul", names.map((name) => row(scene, par, name))),
  );
}

/** A PAR that was started while the link was down is taken all the same. */
function parOf(scene) {
  const started = scene.unsent.findLast((entry) => entry.type === "par.started");
  if (!started) return scene.board.par && { ...scene.board.par, unsent: scene.unsent };
  if (!isHeldUp(started)) return null;
  const expected = scene.crews.map((crew) => crew.unit);
  const unsent = scene.unsent.filter((entry) => entry.order > started.order);
  const awaited = expected.filter((unit) => !unsent.some(({ type, data }) => type === "par.reported" && data.unit === unit));
  return { started_at: started.at, expected, awaited, missed_calls: {}, unsent };
}

function row(scene, par, name) {
  const crew = scene.crew(name);
  const alone = !crew && scene.board.members.find((member) => member.id === name);
  const unsent = (type) => par.unsent.filter((entry) => entry.type === type && (entry.data.unit ?? entry.data.member) === name);
  const [answer] = unsent("par.reported");
  const missed = (par.missed_calls[name] ?? 0) + unsent("par.unanswered").length;
  const isAwaited = par.awaited.includes(name) && !answer;
  const [result, isDoubtful] = isAwaited ? [] : resultOf(scene, par, name, answer);
  return h(
    "li",
    { key: name, "aria-label": scene.called(name), is: { settled: !isAwaited && !isDoubtful, doubtful: Boolean(isDoubtful) } },
    h(
      "div.words",
      h("strong", alone?.name || scene.called(name)),
      h("small", joined(crew?.division && `div ${crew.division}`, isAwaited && missed > 0 && `⚠ ${counted(missed, "call")} missed`)),
    ),
    result && h("span.result", result),
    isAwaited && scene.commands && (crew ? crewAnswers(scene, par, crew) : button("Here", () => scene.report("par.reported", { par: par.par, member: name }))),
  );
}

function crewAnswers(scene, { par }, crew) {
  const { unit, count } = crew;
  // A crew with someone down is never offered the answer "everyone".
  const isWhole = count > 0 && !scene.maydaysOf(unit).length && !scene.board.missing.some((one) => one.unit === unit);
  return [
    isWhole && button(`All ${count}`, () => scene.report("par.reported", { par, unit, count }), ".main", { key: "all" }),
    button("Count…", () => answerPar(scene, crew), "", { key: "count" }),
    button("No answer", () => scene.report("par.unanswered", { unit }), "", { key: "silent" }),
  ];
}

function resultOf(scene, par, name, answer) {
  if (answer) return isHeldUp(answer) ? [h("span.unsent", "Answered · NOT SENT")] : ["sending…"];
  const isSilent = (mayday) => mayday.unit === name && mayday.trigger === "par" && new Date(mayday.declared_at) >= new Date(par.started_at);
  if (scene.board.maydays.some(isSilent)) return ["⚠ No answer: mayday", true];
  if (scene.board.alerts.some((alert) => alert.kind === "par_discrepancy" && alert.unit === name)) return ["⚠ Does not agree", true];
  if (scene.maydaysOf(name).length) return ["⚠ Answered; mayday open", true];
  const isHere = scene.crew(name) || [...scene.board.members, ...scene.crews.flatMap((crew) => crew.members)].some((one) => one.id === name);
  return isHere ? ["✓ Answered"] : ["Checked out", true];
}
