/* A canvas under the symbols. It has the footprints, and in a town all that is too many to be an element each. */
"use strict";

domes.EARTH_M = 40075017;

/* The rings of a node's footprint, in metres east and north of it. */
domes.rings = (() => {
  const known = new Map();
  const ring = (text) => text.slice(1, -1).split(",").map((point) => point.trim().split(/\s+/).map(Number));
  return ({ footprint }) => {
    if (!footprint) return [];
    if (!known.has(footprint)) known.set(footprint, (footprint.match(/\([^()]+\)/g) || []).map(ring).filter((points) => points.length > 2));
    return known.get(footprint);
  };
})();

domes.Ground = L.Renderer.extend({
  initialize(view) {
    L.Renderer.prototype.initialize.call(this, { pane: "ground", padding: 0.25 });
    this.view = view;
  },

  _initContainer() {
    this._container = document.createElement("canvas");
  },

  _destroyContainer() {
    this._container.remove();
  },

  _update() {
    if (this._map._animatingZoom && this._bounds) return;
    L.Renderer.prototype._update.call(this);
    this.paint();
  },

  /* Many changes in one frame cost one painting. */
  paint() {
    this.waiting ||= Promise.resolve().then(() => {
      this.waiting = null;
      this.paintNow();
    });
  },

  paintNow() {
    const { view, _container: canvas, _bounds: bounds, _map: map } = this;
    if (!view.nodes) return;
    const outlined = view.scene.nodes.filter((node) => node.footprint);
    canvas.hidden = !outlined.length && !view.dense;
    if (canvas.hidden) return;
    const size = bounds.getSize(), ratio = Math.min(devicePixelRatio, 2), pen = canvas.getContext("2d");
    L.DomUtil.setPosition(canvas, bounds.min);
    Object.assign(canvas, { width: ratio * size.x, height: ratio * size.y });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const shift = bounds.min.add(map.getPixelOrigin()), style = getComputedStyle(document.body);
    const at = (place) => map.project(place).subtract(shift), theme = (name) => style.getPropertyValue(`--${name}`);
    const perM = (256 * 2 ** map.getZoom()) / (domes.EARTH_M * Math.cos((map.getCenter().lat * Math.PI) / 180));
    const thin = Math.max(0.4, Math.min(1, perM));
    pen.scale(ratio, ratio);
    pen.lineCap = pen.lineJoin = "round";

    if (view.dense) {
      const layers = [new Map(), new Map(), new Map()];
      const stroke = (layer, colour, width, points) => {
        const key = `${Math.round(2 * width) / 2} ${colour}`;
        if (!layers[layer].has(key)) layers[layer].set(key, new Path2D());
        points.forEach(({ x, y }, i) => layers[layer].get(key)[i ? "lineTo" : "moveTo"](x, y));
      };
      view.scene.streets.forEach((street, i) => {
        if (view.elements.has(street) || (street.service && perM < 0.25 && !street.problem)) return;
        const points = view.pathOf(street).map(at), colour = view.streetColour(i);
        if (view.isSelected(street, i) || street.problem) stroke(0, theme(street.problem ? "trouble" : "chosen"), 7, points);
        stroke(1, colour || theme("street"), thin * (street.service ? 1.5 : colour ? 5 : 3), points);
        for (const lane of view.lanesOf(street)) stroke(2, view.ink(lane), thin * lane.width * (street.service ? 0.6 : 1), points);
      });
      for (const [key, path] of layers.flatMap((layer) => [...layer])) {
        Object.assign(pen, { lineWidth: parseFloat(key), strokeStyle: key.slice(key.indexOf(" ") + 1) });
        pen.stroke(path);
      }
    }

    const chosen = new Path2D(), troubled = new Path2D(), half = Math.max(1.3, Math.min(5, 6 * perM));
    const [plain, edge] = [theme("footprint"), theme("edge")];
    for (const node of view.dense ? view.scene.nodes : outlined) {
      if (!node.footprint && (node.role === "junction" || view.elements.has(node))) continue;
      const { x, y } = at(node.at), rings = domes.rings(node), path = new Path2D();
      const reach = perM * Math.max(0, ...rings.flatMap((ring) => ring.map(([east, north]) => Math.hypot(east, north))));
      if (x < -reach - 9 || y < -reach - 9 || x > size.x + reach + 9 || y > size.y + reach + 9) continue;
      if (reach < 2) path.rect(x - half, y - half, 2 * half, 2 * half);
      else for (const ring of rings) ring.forEach(([east, north], i) => path[i ? "lineTo" : "moveTo"](x + perM * east, y - perM * north));
      pen.fillStyle = view.nodeColour(node) || plain;
      pen.fill(path, "evenodd");
      if (Math.max(reach, half) > 4) {
        Object.assign(pen, { lineWidth: 0.6, strokeStyle: edge });
        pen.stroke(path);
      }
      if (view.isSelected(node)) chosen.addPath(path);
      if (node.problem) troubled.addPath(path);
    }
    for (const [path, colour] of [[troubled, "trouble"], [chosen, "chosen"]]) {
      Object.assign(pen, { lineWidth: 2.5 * Math.max(thin, 0.7), strokeStyle: theme(colour) });
      pen.stroke(path);
    }
  },
});

/* Whether a point lies within a ring. Both are pairs of numbers. */
domes.within = ([x, y], ring) =>
  ring.reduce((inside, [x1, y1], i) => {
    const [x0, y0] = ring.at(i - 1);
    return inside !== (y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0));
  }, false);

/* Whether a place lies on a node's footprint. */
domes.covers = (node, { lat, lng }) => {
  const perDegree = domes.EARTH_M / 360, north = (lat - node.at[0]) * perDegree;
  if (!node.footprint || Math.abs(north) > 1000) return false;
  const east = (lng - node.at[1]) * perDegree * Math.cos((lat * Math.PI) / 180);
  return domes.rings(node).filter((ring) => domes.within([east, north], ring)).length % 2 === 1;
};
