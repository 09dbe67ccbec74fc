"use strict";

// Lays out a control-flow graph in layers. Blocks come in reverse postorder, so an edge to the
// same or an earlier block closes a loop. An edge passes each layer through a narrow waypoint.

const CHARACTER = 7.25, LINE = 18, WIDEST = 44, GAP_X = 16, GAP_Y = 34;

function layOut(blocks) {
  const boxes = blocks.map(({ rows }) => ({
    width: Math.min(WIDEST, rows.reduce((most, [text]) => Math.max(most, text.length), 0)) * CHARACTER + 20,
    height: rows.length * LINE + 8,
    layer: 0,
    above: [],
  }));
  blocks.forEach(({ next }, from) => {
    for (const to of next) {
      if (to > from) boxes[to].layer = Math.max(boxes[to].layer, boxes[from].layer + 1);
    }
  });

  const layers = [];
  const add = (box) => ((layers[box.layer] ??= []).push(box), box);
  boxes.forEach(add);
  const edges = blocks.flatMap(({ next, falls }, from) => next.map((to) => {
    const back = to <= from;
    const [top, bottom] = back ? [boxes[to], boxes[from]] : [boxes[from], boxes[to]];
    const waypoints = [];
    for (let layer = top.layer + (back ? 0 : 1); layer < bottom.layer + (back ? 1 : 0); layer++) {
      const above = [waypoints.at(-1) ?? top];
      waypoints.push(add({ width: 0, height: 0, layer, above, side: back ? -1 : 1 }));
    }
    if (!back) bottom.above.push(waypoints.at(-1) ?? top);
    const kind = back ? "back" : to === falls ? "fall" : "jump";
    return { from: boxes[from], to: boxes[to], waypoints, kind };
  }));

  // Blocks are centred in a layer. Edges that loop pass on their left, and the others on their right.
  const span = (items) => items.reduce((sum, box) => sum + box.width + GAP_X, -GAP_X);
  const middle = layers.reduce((most, layer) => Math.max(most, span(layer.filter((box) => !box.side))), 0) / 2;
  let y = GAP_Y / 2, left = 0, right = 0;
  for (const layer of layers) {
    const pull = (box) => box.above.reduce((sum, each) => sum + (each.x ?? 0), 0) / (box.above.length || 1);
    const on = (side) => layer.filter((box) => box.side === side).sort((a, b) => pull(a) - pull(b));
    const height = Math.max(...layer.map((box) => box.height));
    const start = -span(on(undefined)) / 2;
    let x = start;
    for (const box of on(undefined)) [box.x, x] = [x + box.width / 2, x + box.width + GAP_X];
    for (const point of on(1)) [point.x, x] = [Math.max(x, pull(point)), Math.max(x, pull(point)) + GAP_X / 2];
    right = Math.max(right, x);
    x = Math.min(start, -middle) - GAP_X;
    for (const point of on(-1).reverse()) [point.x, x] = [Math.min(x, pull(point)), Math.min(x, pull(point)) - GAP_X / 2];
    left = Math.min(left, x);
    for (const box of layer) Object.assign(box, { y, floor: y + height });
    y += height + GAP_Y;
  }
  for (const box of layers.flat()) box.x -= left;
  return { boxes, edges: edges.map(route), width: right - left, height: y };
}

function route({ from, to, waypoints, kind }) {
  const path = [`M${from.x} ${from.y + from.height} V${from.floor}`];
  let [x, y] = [from.x, from.floor];
  const curve = (toX, toY, out, into) => {
    path.push(`C${x} ${y + out} ${toX} ${toY + into} ${toX} ${toY}`);
    [x, y] = [toX, toY];
  };
  const bend = GAP_Y / 2;
  if (kind === "back") {
    [...waypoints].reverse().forEach((point, index) => {
      curve(point.x, point.floor, index ? -bend : bend, bend);
      path.push(`V${(y = point.y)}`);
    });
    curve(to.x - 12, to.y, -bend, -bend * 1.5);
  } else {
    for (const point of waypoints) {
      curve(point.x, point.y, bend, -bend);
      path.push(`V${(y = point.floor)}`);
    }
    curve(to.x + Math.sign(Math.round(x - to.x)) * 10, to.y - 6, bend, -bend);
    path.push(`V${to.y}`);
  }
  return { kind, path: `${path.join(" ")} m-4 -6 l4 6 l4 -6` };
}
