// Lays out a control-flow graph in layers, with a gap above each and one below the last.
//
// The blocks of a loop come together, and get layers of their own inside a frame. An edge to the
// next layer crosses one gap. Any other takes a lane, which it shares with those to the same
// block: on the right if it goes down, and on the left if it goes back. Each run across a gap has
// a track to itself.

const SPACE = 20, LANE = 10, TRACK = 7, PORT = 14;
const [LEAVING, CLOSING, CROSSING, OPENING, ARRIVING] = [0, 1, 2, 3, 4]; // tracks, from the top

// `boxes` have the size of each block, and get its place. No layer grows wider than `room`.
function layOut({ blocks, loops }, boxes, room) {
  const layers = layered(blocks, loops, boxes, room);
  const gaps = [...layers, null].map(() => []);
  const track = (gap, rank, height = TRACK) => gaps[gap][gaps[gap].push({ rank, height }) - 1];

  const lanes = new Map();
  const edges = blocks.flatMap(({ next, falls }, from) => next.map((to) => {
    const edge = { from, to, kind: to <= from ? "back" : to === falls ? "fall" : "jump" };
    const [below, above] = [boxes[from].layer + 1, boxes[to].layer];
    if (below === above) return { ...edge, out: track(below, CROSSING) };
    const name = `${edge.kind} ${to}`;
    if (!lanes.has(name)) lanes.set(name, { kind: edge.kind, top: above, bottom: above, least: 0, into: track(above, ARRIVING) });
    const lane = lanes.get(name);
    [lane.top, lane.bottom] = [Math.min(lane.top, below), Math.max(lane.bottom, below)];
    // A lane keeps outside the corners that it joins, so an edge does not double back.
    lane.least = Math.max(lane.least, ...[from, to].map((end) => boxes[end].left + boxes[end].width - PORT));
    return { ...edge, lane, out: track(below, LEAVING) };
  }));
  const frames = loops.map(({ first, last, depth }) => {
    const [top, bottom] = [boxes[first].layer, lowest(boxes.slice(first, last + 1)) + 1];
    return { depth, top, bottom, opening: track(top, OPENING, 18) };
  });
  for (const frame of frames.toReversed()) frame.closing = track(frame.bottom, CLOSING);

  const height = stack(layers, gaps);
  const [left, right] = surround(layers, [...lanes.values(), ...frames.toReversed()]);
  for (const edge of edges) edge.points = route(edge, boxes[edge.from], boxes[edge.to]);
  return { edges, frames, left, width: right - left, height };
}

const lowest = (boxes) => boxes.reduce((most, box) => Math.max(most, box.layer), -1);
const breadth = (layer) => layer.reduce((sum, box) => sum + box.width + SPACE, -SPACE);

// Each layer is centred on x = 0, in the order of the blocks that lead to it.
function layered(blocks, loops, boxes, room) {
  const borders = new Set(loops.flatMap(({ first, last }) => [first, last + 1]));
  const layers = [];
  for (const box of boxes) box.parents = [];
  let floor = 0;
  boxes.forEach((box, n) => {
    if (borders.has(n)) floor = layers.length;
    box.layer = Math.max(floor, lowest(box.parents) + 1);
    while (layers[box.layer] && breadth([...layers[box.layer], box]) > room) box.layer++;
    (layers[box.layer] ??= []).push(box);
    for (const to of blocks[n].next) if (to > n) boxes[to].parents.push(box);
  });
  // A block that a jump from afar reaches goes on the right, near that jump's lane.
  const pull = ({ parents, layer }) => parents.reduce((sum, each) =>
    sum + (each.layer === layer - 1 ? each.left + each.width / 2 : room), 0) / (parents.length || 1);
  for (const layer of layers) {
    let x = -breadth(layer) / 2;
    for (const box of layer.sort((a, b) => pull(a) - pull(b))) [box.left, x] = [x, x + box.width + SPACE];
  }
  return layers;
}

// Gives each track and box its `y`, and returns the whole height.
function stack(layers, gaps) {
  let y = 0;
  gaps.forEach((tracks, n) => {
    y += 10;
    for (const track of tracks.sort((a, b) => a.rank - b.rank)) [track.y, y] = [y, y + track.height];
    y += 8;
    for (const box of layers[n] ?? []) box.y = y;
    y += Math.max(0, ...(layers[n] ?? []).map((box) => box.height));
  });
  return y;
}

// Puts each lane and frame just outside all that it passes, the shortest first. Both run from the
// gap `top` to the gap `bottom`. Returns the extent of the whole.
function surround(layers, spans) {
  const right = [...layers.flatMap((layer) => [0, breadth(layer) / 2 + 4]), 0]; // gap, layer, gap…
  const left = [...right];
  const widest = (side) => side.reduce((most, each) => Math.max(most, each));
  for (const span of spans.sort((a, b) => a.bottom - a.top - (b.bottom - b.top))) {
    const [start, end] = [2 * span.top, 2 * span.bottom + 1];
    const claim = (side, least = 0) => side.fill(Math.max(least, widest(side.slice(start, end)) + LANE), start, end)[start];
    if (span.kind) span.x = span.kind === "back" ? -claim(left) : claim(right, span.least);
    else [span.left, span.right] = [-claim(left), claim(right)];
  }
  return [-widest(left) - 2, widest(right) + 2];
}

// The corners of an edge. Lanes use the corners of a box, and other edges go as straight as they can.
function route({ kind, lane, out }, from, to) {
  const bottom = from.y + from.height;
  if (lane) {
    const inset = kind === "fall" ? 2 * PORT : PORT;
    const [start, end] = [from, to].map((box) => box.left + (kind === "back" ? inset : box.width - inset));
    const { x, into } = lane;
    return [[start, bottom], [start, out.y], [x, out.y], [x, into.y], [end, into.y], [end, to.y]];
  }
  const nearest = (x, box) => Math.max(box.left + 3 * PORT, Math.min(x, box.left + box.width - 3 * PORT));
  const start = nearest(to.left + to.width / 2, from), end = nearest(start, to);
  if (start === end) return [[start, bottom], [end, to.y]];
  return [[start, bottom], [start, out.y], [end, out.y], [end, to.y]];
}
