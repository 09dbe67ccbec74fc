// Rows, and the listing of a stage. Users' text enters the page only as text nodes.

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The colours suit statements, assembly and s-expressions alike. The first word of a row is taken
// for a keyword or a mnemonic, unless something is assigned to it.
const TOKEN = new RegExp([
  /(?<text>b?"(?:[^"\\]|\\.)*")/,
  /(?<label>^\s*[\w.$]+:$)/,
  /(?<keyword>(?<=\()[A-Z][a-z]\w*(?=[ )]|$)|^\s*[A-Za-z.][\w.]*(?=:?$| (?!\S{0,2}= ))|\b(?:if|then|else|goto|do)\b)/,
  /(?<number>(?:(?<![\w.@])|(?<=\.\.))-?\d+\b)/,
].map((each) => each.source).join("|"), "g");

function* coloured(text) {
  let done = 0;
  for (const { 0: textContent, index, groups } of text.matchAll(TOKEN)) {
    yield text.slice(done, index);
    yield element("span", { className: Object.keys(groups).find((name) => groups[name]), textContent });
    done = index + textContent.length;
  }
  yield text.slice(done);
}

function rowElement(row, kind = "", pieces = coloured(row[0])) {
  const [text, lines, productions] = row;
  const made = element("div", { className: `row ${kind}`, tabIndex: -1, row });
  for (const piece of pieces) made.append(piece);
  made.style.setProperty("--indent", Math.max(0, text.search(/\S/))); // for a row that wraps
  if (lines.length) made.dataset.lines = lines.join(" ");
  if (productions.length) made.dataset.productions = productions.join(" ");
  return made;
}

// Each change starts with a stop, so one that only removes rows has a mark too.
function* listing({ rows, changes, previous }, showRemoved) {
  let done = 0;
  for (const [from, to, start, end] of changes) {
    for (const row of rows.slice(done, start)) yield rowElement(row);
    yield element("div", { className: to > from && !showRemoved ? "stop cut" : "stop" });
    if (showRemoved) for (const row of previous.rows.slice(from, to)) yield rowElement(row, "removed");
    for (const row of rows.slice(start, end)) yield rowElement(row, "added");
    done = end;
  }
  for (const row of rows.slice(done)) yield rowElement(row);
}

// Scrolls just this pane, and only if `target` is not in plain view.
function reveal(target) {
  const code = target.closest(".code");
  const [inner, outer] = [target, code].map((each) => each.getBoundingClientRect());
  const offset = inner.top - outer.top;
  if (offset < 30 || offset > code.clientHeight - 40) code.scrollTop += offset - code.clientHeight / 3;
  if (inner.right < outer.left || inner.left > outer.right - 60) code.scrollLeft += inner.left - outer.left - 60;
}

function focusRow(row) {
  if (!row) return;
  row.focus({ preventScroll: true });
  reveal(row);
}

function firstInView(code, selector) {
  const { top } = code.getBoundingClientRect();
  return [...code.querySelectorAll(selector)].find((each) => each.getBoundingClientRect().bottom > top + 20);
}
