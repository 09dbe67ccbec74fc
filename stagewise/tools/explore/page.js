
// Users' text reaches the page only through `textContent`, so it stays text.

const { source, stages } = JSON.parse(document.getElementById("data").textContent);
const TOKEN = /(b?"(?:[^"\\]|\\.)*")|((?<=\()[A-Z]\w*)|((?<![\w.])-?\d+\b)/g;
const TOKEN_CLASSES = ["text", "production", "number"];

// A pass that changed nothing shows the rows of the last one that did.
stages.forEach((stage, index) => {
  stage.previous = stages[index - 1];
  stage.idle = !stage.rows;
  if (stage.idle) {
    const { rows, nodes, graphs } = stage.previous;
    Object.assign(stage, { rows, nodes, graphs, changes: [] });
  }
});

let litLine = null;
let active = null; // the stage that the keys act on

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function row([text, lines], kind = "") {
  const made = element("div", { className: `row ${kind}` });
  let done = 0;
  for (const match of text.matchAll(TOKEN)) {
    const className = TOKEN_CLASSES[match.slice(1).findIndex(Boolean)];
    made.append(text.slice(done, match.index), element("span", { className, textContent: match[0] }));
    done = match.index + match[0].length;
  }
  made.append(text.slice(done));
  if (lines.length) made.dataset.lines = lines.join(" ");
  return made;
}

function* listing(stage) {
  let done = 0;
  for (const [from, to, start, end] of [...stage.changes, [0, 0, stage.rows.length, stage.rows.length]]) {
    for (const each of stage.rows.slice(done, start)) yield row(each);
    if (stage.showRemoved) for (const each of stage.previous.rows.slice(from, to)) yield row(each, "removed");
    for (const each of stage.rows.slice(start, end)) yield row(each, "added");
    done = end;
  }
}

function* graphs(stage) {
  const svg = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const { name, blocks } of stage.graphs) {
    const { boxes, edges, width, height } = layOut(blocks);
    const drawing = svg("svg");
    for (const { kind, path } of edges) {
      const line = drawing.appendChild(svg("path"));
      line.setAttribute("class", kind);
      line.setAttribute("d", path);
    }
    const graph = element("div", { className: "graph", style: `width:${width}px;height:${height}px` }, drawing);
    boxes.forEach((box, index) => {
      const style = `left:${box.x - box.width / 2}px;top:${box.y}px;width:${box.width}px`;
      const block = graph.appendChild(element("div", { className: "block", style }));
      for (const each of blocks[index].rows) block.append(Object.assign(row(each), { title: each[0] }));
    });
    yield element("h3", { textContent: name });
    yield graph;
  }
}

function column(className, title, facts, rule, buttons, contents) {
  const code = element("div", { className: "code", tabIndex: 0 });
  for (const each of contents) code.append(each);
  return element("section", { className: `column ${className}`, ariaLabel: title },
    element("header", {},
      element("div", { className: "title" }, element("h2", { textContent: title }), ...buttons),
      element("p", { className: "facts", textContent: facts }),
      element("pre", { className: "rule", textContent: rule })),
    code);
}

function stageColumn(stage) {
  const toggle = (textContent, flag) => element("button", {
    textContent, className: flag, ariaPressed: String(Boolean(stage[flag])), onclick: () => flip(stage, flag),
  });
  const buttons = [
    ...(stage.changes.length ? [toggle("removed", "showRemoved")] : []),
    ...(stage.graphs.length ? [toggle("graph", "showGraph")] : []),
    element("button", { textContent: "×", ariaLabel: `Close ${stage.name}`, onclick: () => show(stage, false) }),
  ];
  const growth = stage.nodes - (stage.previous ?? stage).nodes;
  const facts = [stage.stage, `${stage.nodes} nodes${growth ? ` (${growth > 0 ? "+" : "−"}${Math.abs(growth)})` : ""}`];
  if (stage.previous) facts.push(`${stage.ms.toFixed(2)} ms`);
  if (stage.idle) facts.push("no change");
  const contents = stage.showGraph ? graphs(stage) : listing(stage);
  return column(stage.showGraph ? "stage drawn" : "stage", stage.name, facts.join(" · "), stage.rule, buttons, contents);
}

function show(stage, open) {
  stage.column?.remove();
  stage.column = open ? stageColumn(stage) : null;
  stage.button.ariaPressed = String(open);
  if (open) {
    const following = stages.slice(stages.indexOf(stage) + 1).find((each) => each.column);
    document.getElementById("columns").insertBefore(stage.column, following?.column ?? null);
    stage.column.scrollIntoView({ inline: "nearest" });
    light(litLine);
  }
  active = open ? stage : stages.findLast((each) => each.column);
}

function flip(stage, flag) {
  if (!stage?.column.querySelector(`.${flag}`)) return;
  stage[flag] = !stage[flag];
  show(stage, true);
  stage.column.querySelector(`.${flag}`).focus();
}

function light(line, clicked = null) {
  litLine = line;
  for (const each of document.querySelectorAll(".lit")) each.classList.remove("lit");
  for (const code of document.querySelectorAll(".code")) {
    const rows = code.querySelectorAll(`[data-lines~="${line}"]`);
    for (const each of rows) each.classList.add("lit");
    if (rows.length && code !== clicked) {
      const offset = rows[0].getBoundingClientRect().top - code.getBoundingClientRect().top;
      if (offset < 0 || offset > code.clientHeight * 0.8) code.scrollTop += offset - code.clientHeight / 3;
    }
  }
}

function stepActive(by) {
  const listed = stages.filter((stage) => stage === active || !(stage.button.hidden || stage.column));
  const next = listed[listed.indexOf(active) + by];
  if (!next) return;
  if (active) show(active, false);
  show(next, true);
}

function stepFocus(by) {
  const buttons = stages.map((stage) => stage.button).filter((button) => !button.hidden);
  buttons[buttons.indexOf(document.activeElement) + by]?.focus();
}

const KEYS = {
  j: () => light(Math.min(source.length, (litLine ?? 0) + 1)),
  k: () => light(Math.max(1, (litLine ?? 2) - 1)),
  "[": () => stepActive(-1),
  "]": () => stepActive(1),
  d: () => flip(active, "showRemoved"),
  g: () => flip(active, "showGraph"),
  Escape: () => light(null),
};
const LIST_KEYS = { ArrowUp: () => stepFocus(-1), ArrowDown: () => stepFocus(1) };

document.addEventListener("keydown", (event) => {
  const action = KEYS[event.key] ?? (event.target.matches(".pass") && LIST_KEYS[event.key]);
  if (action && (event.getModifierState("AltGraph") || !(event.ctrlKey || event.metaKey))) {
    event.preventDefault();
    action();
  }
});

document.getElementById("columns").addEventListener("click", ({ target }) => {
  const clicked = target.closest("[data-lines]");
  if (clicked) light(parseInt(clicked.dataset.lines), clicked.closest(".code"));
});

document.getElementById("idle").addEventListener("change", ({ target }) => {
  for (const stage of stages) stage.button.hidden = stage.idle && !target.checked;
});

for (const stage of stages) {
  const cells = [stage.name, stage.nodes, stage.ms?.toFixed(1) ?? ""];
  stage.button = element("button", {
    className: stage.idle ? "pass idle" : "pass", hidden: stage.idle, ariaPressed: "false",
    title: `${stage.name} gives ${stage.stage}`, onclick: () => show(stage, !stage.column),
  }, ...cells.map((textContent) => element("span", { textContent })));
  document.getElementById("passes").append(stage.button);
}

if (source.length) {
  const rows = source.map((textContent, index) => {
    const made = element("div", { className: "row", textContent });
    made.dataset.lines = index + 1;
    return made;
  });
  const advice = "Click a line, here or in any stage, to light up what it became.\n\n"
    + "Choose passes on the left. A green bar marks the lines that a pass wrote.";
  document.getElementById("columns").append(column("source", "source", `${source.length} lines`, advice, [], rows));
}
const changing = stages.filter((stage) => !stage.idle);
show(changing[0], true);
show(changing.find((stage) => stage.graphs.length) ?? changing.at(-1), true);
