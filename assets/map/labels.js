/* Street names: each once, along a straight part of its street that is in view and has room. */
"use strict";

domes.labelStreets = (view, pane) => {
  const frame = L.bounds([20, 20], view.map.getSize().subtract([20, 20])), byName = new Map();
  for (const street of view.scene.streets.filter(({ name }) => name)) {
    const path = view.pathOf(street).map((at) => view.pixel(at));
    if (!byName.has(street.name)) byName.set(street.name, []);
    for (let i = 1; i < path.length; i++) {
      const [a, b] = L.LineUtil.clipSegment(path[i - 1], path[i], frame) || [];
      const parts = a ? Math.ceil(a.distanceTo(b) / 30) : 0, step = parts && b.subtract(a).divideBy(parts);
      for (let k = 0; k < parts; k++) {
        byName.get(street.name).push({ middle: a.add(step.multiplyBy(k + 0.5)), length: Math.hypot(step.x, step.y), angle: Math.atan2(step.y, step.x) });
      }
    }
  }
  const sum = (pieces, of = () => 1) => pieces.reduce((total, piece) => total + piece.length * of(piece), 0);
  const centre = (pieces) => L.point(...["x", "y"].map((axis) => sum(pieces, ({ middle }) => middle[axis]) / sum(pieces)));
  const taken = [], labels = [], gap = view.dense ? 34 : 15;
  for (const [name, pieces] of [...byName].sort((a, b) => sum(b[1]) - sum(a[1]))) {
    const width = Math.min(name.length * 6.2, 170);
    if (sum(pieces) < 0.8 * width || labels.length >= 40) continue;
    const middle = centre(pieces), nearest = [...pieces].sort((a, b) => a.middle.distanceTo(middle) - b.middle.distanceTo(middle));
    for (const tried of nearest.filter((_, i) => i % Math.ceil(nearest.length / 16) === 0)) {
      const near = pieces.filter((piece) => piece.middle.distanceTo(tried.middle) <= Math.max(width / 2, 31));
      // With angles doubled, a street has the same direction whichever way its pieces were drawn.
      const [cos, sin] = [Math.cos, Math.sin].map((of) => sum(near, ({ angle }) => of(2 * angle)) / sum(near));
      const angle = Math.atan2(sin, cos) / 2, at = centre(near), along = L.point(Math.cos(angle), Math.sin(angle));
      const spots = [-2, -1, 0, 1, 2].map((k) => at.add(along.multiplyBy((k * width) / 4)));
      if (Math.hypot(cos, sin) < 0.75 || sum(near) < 0.6 * width) continue;
      if (spots.some((spot) => taken.some((other) => other.distanceTo(spot) < gap))) continue;
      const label = domes.element("span", "street-name", null, name), { x, y } = view.map.containerPointToLayerPoint(at);
      Object.assign(label.style, { left: `${x}px`, top: `${y}px`, rotate: `${angle}rad` });
      taken.push(...spots);
      labels.push(label);
      break;
    }
  }
  pane.replaceChildren(...labels);
};
