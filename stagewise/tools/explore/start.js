// The page opens at a failure and its input, or else at the input and the first stage with a graph.

listPasses();
listConstructs();
listKeys();
if (source.length) byId("columns").append(sourceColumn());
selectConstruct("");

const failure = stages.find((stage) => stage.error !== undefined);
const opening = failure ? [trees.at(-1), failure]
  : [trees[0], trees.find((stage) => stage.graphs.length) ?? stages.findLast((stage) => !stage.idle)];
for (const stage of opening.slice(innerWidth < 1280 ? 1 : 0)) openStage(stage);
if (failure?.line) selectSourceLine(failure.line);

document.addEventListener("keydown", press);
byId("columns").addEventListener("click", ({ target }) => target.closest(".row") && selectRow(target.closest(".row")));
for (const type of ["focusin", "mouseover"]) {
  byId("columns").addEventListener(type, ({ target }) => trace(target.closest(".block") ?? document.activeElement));
}
