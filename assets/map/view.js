/* Draws a scene that Python has described: nodes, streets, lines, plants and a legend.
   Users' text only ever reaches the page through textContent. */
"use strict";
window.domes = window.domes || {};

domes.element = (tag, className, parent, text) => {
  const element = L.DomUtil.create(tag, className, parent);
  if (text !== undefined) element.textContent = text;
  return element;
};

domes.SYMBOLS = {
  building: '<path d="M3 21V10.5L12 3l9 7.5V21z"/>',
  plant_site: '<path d="M2 21V9l6 3.5V9l6 3.5V3h7v18z"/>',
  grid_connection: '<path d="M12 .8 23.2 12 12 23.2.8 12z"/><path class="glyph" d="M13.2 5.5 8 13h3.4l-.7 5.5L16 11h-3.4z"/>',
  junction: '<circle cx="12" cy="12" r="4.5"/>',
};

domes.symbol = (role, parent) => {
  const symbol = domes.element("span", `symbol ${role}`, parent);
  symbol.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true">${domes.SYMBOLS[role]}</svg>`;
  return symbol;
};

/* A line drawn `shift` pixels to one side of its street. With `arrow`, only a mark of its direction, `stagger` pixels past the middle. */
domes.Lane = L.Polyline.extend({
  _project() {
    L.Polyline.prototype._project.call(this);
    const { shift = 0, arrow = 0, stagger = 0 } = this.options;
    const ring = this._rings[0];
    if (!ring) return;
    const unit = (a, b) => b.subtract(a).divideBy(a.distanceTo(b) || 1);
    const points = ring.map((point, i) => {
      const before = unit(ring[Math.max(i - 1, 0)], point), after = unit(point, ring[Math.min(i + 1, ring.length - 1)]);
      const along = unit(L.point(0, 0), before.add(after));
      return point.add(L.point(-along.y, along.x).multiplyBy(shift));
    });
    this._rings = [points];
    if (arrow) {
      const lengths = points.slice(1).map((point, i) => point.distanceTo(points[i]));
      const i = lengths.indexOf(Math.max(...lengths));
      const step = unit(points[i], points[i + 1]).multiplyBy(arrow), side = L.point(-step.y, step.x);
      const room = Math.max(lengths[i] / 2 - 18, 0), past = Math.max(-room, Math.min(stagger, room));
      const middle = points[i].add(points[i + 1]).divideBy(2).add(step.multiplyBy(past / arrow)), back = middle.subtract(step.divideBy(2));
      this._rings = lengths[i] < 36 ? [] : [[back.add(side), middle.add(step.divideBy(2)), back.subtract(side)]];
    }
  },
});

/* Leaflet's own markers each become a layer of the compositor, and a thousand of those take 0.5 s a frame. */
domes.Pin = L.Marker.extend({
  _setPos({ x, y }) {
    Object.assign(this._icon.style, { left: `${x}px`, top: `${y}px` });
  },
});

/* With more nodes than this in view, they are painted on the canvas. */
domes.MOST_ELEMENTS = 700;

domes.View = class {
  constructor(map) {
    this.map = map;
    this.scene = { nodes: [], streets: [], legend: [] };
    this.drawn = new Map();
    this.renderers = {};
    ["halos", "streets", "lines", "sketch"].forEach((pane, i) => {
      map.createPane(pane).style.zIndex = 380 + i;
      this.renderers[pane] = L.svg({ pane, padding: 0.5 });
    });
    ["junctions", "nodes", "names"].forEach((pane, i) => (map.createPane(pane).style.zIndex = 500 + i));
    map.createPane("ground").style.zIndex = 370;
    this.ground = new domes.Ground(this).addTo(map);
    map.createPane("shield");
    this.card = domes.element("div", "card", map.getContainer());
    this.card.hidden = true;
    this.legend = this.control("bottomleft", "legend");
    this.colouring = this.control("bottomleft", "colouring");
    this.colouring.hidden = true;
    map.on("moveend", () => this.markers && (this.dense ? this.drawParts() : this.declutter()));
    map.on("movestart", () => (this.fitted = false));
    map.on("mousemove", (event) => this.describe(event));
    map.on("click", (event) => this.scene.pick && this.pick(event));
    map.on("mouseout movestart mousedown", () => (this.card.hidden = true));
  }

  control(position, className) {
    const box = domes.element("div", `box ${className}`);
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    Object.assign(L.control({ position }), { onAdd: () => box }).addTo(this.map);
    return box;
  }

  draw(scene) {
    this.scene = scene;
    this.nodes = new Map(scene.nodes.map((node) => [node.id, node]));
    this.picked = { nodes: new Set(scene.picked?.nodes), streets: new Set(scene.picked?.streets) };
    this.dense = scene.nodes.length > domes.MOST_ELEMENTS;
    this.map.getContainer().classList.toggle("few", scene.nodes.length < 300);
    this.drawKeys(scene);
    this.drawParts();
  }

  drawKeys(scene) {
    const painted = Object.keys(scene.paint?.streets || {}).length > 0;
    this.linesShown = !painted;
    this.drawLegend(scene.legend.filter((entry) => !(painted && entry.shape === "line")));
    this.drawColouring(scene.colourings || [], scene.colouring, scene.paint);
  }

  /* Only what differs from the last time is drawn anew. */
  drawParts() {
    const { scene } = this, drawn = new Map(), shown = this.asElements();
    const keep = (key, make) => {
      if (!drawn.has(key)) drawn.set(key, this.drawn.get(key) || make().addTo(this.map));
      return drawn.get(key);
    };
    this.elements = new Set();
    scene.streets.forEach((street, i) => {
      if (!shown.street(street)) return;
      const path = this.pathOf(street), { problem, service } = street;
      const looks = { lanes: this.lanesOf(street), problem, service, selected: this.isSelected(street, i), colour: this.streetColour(i) };
      keep(JSON.stringify([path, looks, domes.dark]), () => this.streetLayer(looks, path));
      this.elements.add(street);
    });
    this.markers = new Map();
    for (const node of scene.nodes.filter(shown.node)) {
      const looks = { ...node, rows: null, footprint: domes.rings(node).length > 0, selected: this.isSelected(node), colour: this.nodeColour(node) };
      this.markers.set(node, keep(JSON.stringify(looks), () => this.nodeLayer(looks)));
      this.elements.add(node);
    }
    for (const [key, layer] of this.drawn) if (!drawn.has(key)) layer.remove();
    this.drawn = drawn;
    this.ground.paint();
    this.declutter();
  }

  /* Which nodes and streets are elements of their own: all, or all in view, or only the few that stand out. */
  asElements() {
    if (!this.dense) return { node: () => true, street: () => true };
    const bounds = this.map.getBounds().pad(0.15), near = new Set(this.scene.nodes.filter(({ at }) => bounds.contains(at)).map(({ id }) => id));
    if (near.size <= domes.MOST_ELEMENTS) return { node: ({ id }) => near.has(id), street: ({ from, to }) => near.has(from) || near.has(to) };
    let spare = 100;
    const special = (node) => node.pending || ((node.problem || ["plant_site", "grid_connection"].includes(node.role)) && spare-- > 0);
    return { node: (node) => near.has(node.id) && special(node), street: () => false };
  }

  isSelected(thing, position) {
    return thing.selected || (thing.role ? this.picked.nodes.has(thing.id) : this.picked.streets.has(position));
  }

  /* A colour, or where it has one, its like for the dark theme. */
  ink(mark) {
    return mark && ((domes.dark && mark.dark) || mark.colour);
  }

  nodeColour({ id }) {
    const { paint } = this.scene;
    return paint && Object.hasOwn(paint.nodes, id) ? this.ink(paint.classes[paint.nodes[id]]) : undefined;
  }

  streetColour(position) {
    return this.ink(this.scene.paint?.classes[this.scene.paint.streets[position]]);
  }

  lanesOf(street) {
    return (this.linesShown && street.lanes) || [];
  }

  pathOf(street) {
    return [this.nodes.get(street.from).at, ...(street.bends || []), this.nodes.get(street.to).at];
  }

  streetLayer(street, path) {
    const group = L.layerGroup();
    const add = (pane, className, options, points = path) =>
      new domes.Lane(points, { renderer: this.renderers[pane], interactive: false, className, ...options }).addTo(group);
    if (street.selected) add("halos", "halo", { weight: 16 });
    if (street.problem) add("halos", "halo problem", { weight: 12 });
    add("streets", street.colour ? "painted" : `street${street.service ? " service" : ""}`, { weight: street.service ? 2 : 5, color: street.colour });
    const { lanes } = street;
    const side = path[0][0] + path[0][1] < path.at(-1)[0] + path.at(-1)[1] ? 1 : -1; // The same whichever way it was drawn.
    const gap = lanes.length > 2 ? 2 : 1, arrows = [];
    let edge = -lanes.reduce((sum, lane) => sum + lane.width + gap, 0) / 2;
    for (const [i, { width, state, flow, ...lane }] of lanes.entries()) {
      const colour = this.ink(lane);
      const shift = side * (edge + (width + gap) / 2);
      edge += width + gap;
      add("lines", `line ${state}`, { color: colour, weight: width, shift });
      if (state === "existing") add("lines", "core", { weight: width - 2.6, shift });
      if (state === "enlarged") add("lines", "core broken", { weight: Math.max(1.2, width - 3.5), shift });
      const arrow = { color: colour, weight: 2, shift: shift * flow, arrow: width / 2 + 3.5 };
      arrow.stagger = flow * 16 * (i - (lanes.length - 1) / 2);
      if (flow) arrows.push([arrow, flow > 0 ? path : [...path].reverse()]);
    }
    for (const [arrow, points] of arrows) add("lines", "arrow", arrow, points); // Above the neighbouring lanes.
    return group;
  }

  nodeLayer(node) {
    const states = ["selected", "problem", "pending", "footprint", "colour"].filter((state) => node[state]);
    const body = domes.element("div", ["node", node.role, ...states].join(" "));
    body.dataset.id = node.id;
    if (node.colour) body.style.setProperty("--building", node.colour);
    domes.symbol(node.role, body);
    if (node.grid) domes.symbol("grid_connection", domes.element("span", "also", body));
    if (node.problem) domes.element("span", "alarm", body, "!");
    if (node.plants) {
      const row = domes.element("span", "plants", body);
      for (const plant of node.plants) this.plantMark(plant, row);
    }
    if (node.name) domes.element("span", "name", body, node.name);
    const icon = L.divIcon({ html: body, className: "anchor", iconSize: [0, 0] });
    return new domes.Pin(node.at, { icon, interactive: false, keyboard: false, pane: node.role === "junction" ? "junctions" : "nodes" });
  }

  plantMark({ colour, state, size = 11 }, parent) {
    const mark = domes.element("span", `plant ${state}`, parent);
    mark.style.setProperty("--colour", colour);
    mark.style.setProperty("--size", `${size}px`);
  }

  drawLegend(entries) {
    const key = JSON.stringify([entries, domes.dark]);
    if (key === this.legendKey) return;
    this.legendKey = key;
    this.legend.replaceChildren();
    this.legend.hidden = !entries.length;
    for (const entry of entries) {
      const row = domes.element("span", "entry", this.legend);
      const swatch = domes.element("span", "swatch", row);
      if (entry.role) domes.symbol(entry.role, swatch);
      else if (entry.shape === "plant") this.plantMark(entry, swatch);
      else domes.element("span", `stroke ${entry.state}`, swatch).style.setProperty("--colour", this.ink(entry));
      domes.element("span", "", row, entry.label);
    }
  }

  /* The list of colourings, over the legend of the one that is chosen. */
  drawColouring(titles, chosen, paint) {
    const key = JSON.stringify([titles, chosen, paint?.classes, paint?.note, domes.dark]), box = this.colouring;
    if (key === this.colouringKey) return;
    this.colouringKey = key;
    box.hidden = titles.length < 2 && !paint;
    const list = box.querySelector("select") || domes.element("select", "", box);
    while (list.nextSibling) list.nextSibling.remove();
    list.setAttribute("aria-label", "Colour by");
    list.hidden = !titles.length;
    list.replaceChildren(...titles.map((title) => new Option(title, title, false, title === chosen)));
    list.onchange = () => domes.outbox.send({ action: "colour", title: list.value });
    if (paint?.note) domes.element("small", "", box, paint.note);
    for (const entry of paint?.classes || []) {
      const row = domes.element("span", "entry", box);
      domes.element("span", "patch", row).style.background = this.ink(entry);
      domes.element("span", "", row, entry.label);
    }
  }

  /* Shrinks the symbols where the district is crowded, and shows the names that have room. */
  declutter() {
    if (!this.markers) return;
    const size = this.map.getSize();
    const seen = [...this.markers]
      .map(([node, marker]) => ({ node, marker, point: this.pixel(node.at) }))
      .filter(({ node, point }) => node.role !== "junction" && L.bounds([0, 0], size).contains(point));
    const sample = seen.filter((_, i) => i % Math.ceil(seen.length / 25) === 0);
    const gap = (one) => seen.reduce((least, other) => (other === one ? least : Math.min(least, other.point.distanceTo(one.point))), Infinity);
    const spacing = seen.length > 25 ? sample.map(gap).sort((a, b) => a - b)[sample.length >> 1] : Infinity;
    const zoom = spacing < 9 ? 0.33 : spacing < 16 ? 0.48 : spacing < 28 ? 0.7 : 1;
    this.map.getPane("junctions").hidden = this.scene.pick || zoom < (this.scene.editor ? 0.4 : 1);
    this.reach = this.dense && seen.length <= 100 && this.map.getZoom() < 17 ? 5 : Math.max(5, 13 * (this.scene.editor ? 1 : zoom));
    domes.labelStreets(this, this.map.getPane("names"));
    if (zoom !== this.zoom) this.map.getContainer().style.setProperty("--zoom", (this.zoom = zoom));
    const sides = zoom === 1 ? this.placeNames(seen) : new Map();
    for (const marker of this.markers.values()) {
      const { dataset } = marker.getElement(), side = sides.get(marker) || "";
      if (dataset.side !== side) dataset.side = side;
    }
  }

  /* For each name, the side of its node where it covers no node, name or street. With none, it waits for a closer zoom. */
  placeNames(seen) {
    const sides = new Map(), named = seen.filter(({ node }) => node.name);
    if (!named.length) return sides;
    const box = (point, left, top, right, bottom) => L.bounds(point.add([left, top]), point.add([right, bottom]));
    const taken = seen.map(({ point }) => box(point, -11, -11, 11, 11));
    for (const { node, point } of seen.filter(({ node }) => node.plants)) {
      const sizes = node.plants.map(({ size = 11 }) => size), half = sizes.reduce((sum, size) => sum + size) / 2;
      taken.push(box(point, -half, -12 - Math.max(...sizes), half, -12));
    }
    const frame = L.bounds([0, 0], this.map.getSize());
    const segments = this.scene.streets
      .filter((street) => this.elements.has(street))
      .map((street) => this.pathOf(street).map((at) => this.pixel(at)))
      .flatMap((path) => path.slice(1).map((end, i) => [path[i], end]))
      .filter((ends) => frame.intersects(L.bounds(ends)));
    for (const { node, marker, point } of named) {
      const width = Math.min(node.name.length * 6.4, 140);
      const rooms = Object.entries({
        below: box(point, -width / 2, 12, width / 2, 26),
        right: box(point, 13, -7, 13 + width, 7),
        left: box(point, -13 - width, -7, -13, 7),
        above: box(point, -width / 2, -26, width / 2, -12),
      }).filter(([, room]) => !taken.some((other) => other.overlaps(room)));
      const best = rooms.find(([, room]) => !segments.some(([a, b]) => L.LineUtil.clipSegment(a, b, room)));
      if (!best) continue;
      sides.set(marker, best[0]);
      taken.push(best[1]);
    }
    return sides;
  }

  pixel(at) {
    return this.map.project(at).subtract(this.map.getPixelOrigin()).add(this.map.layerPointToContainerPoint([0, 0]));
  }

  /* The node, or else the place on a street, that is within reach of a pixel. With `footprints`, those count too. */
  hit(point, { but, streets = true, footprints = false } = {}) {
    let best = null, { reach = 13 } = this;
    const place = this.map.containerPointToLatLng(point), under = footprints && this.scene.nodes.find((node) => domes.covers(node, place));
    if (under) [best, reach] = [{ node: under, at: under.at }, Math.min(reach, this.pixel(under.at).distanceTo(point))];
    for (const node of this.scene.nodes) {
      if ((this.scene.pick && node.role === "junction") || (footprints && node.footprint && (under || reach > 5) && !node.plants)) continue;
      const distance = this.pixel(node.at).distanceTo(point) + (node.role === "junction" ? 3 : 0);
      if (distance < reach && node.id !== but) [best, reach] = [{ node, at: node.at }, distance];
    }
    if (best || !streets) return best;
    reach = 9;
    for (const street of this.scene.streets) {
      if (street.from === but || street.to === but) continue;
      const path = this.pathOf(street), pixels = path.map((at) => this.pixel(at));
      for (let i = 1; i < path.length; i++) {
        const foot = L.LineUtil.closestPointOnSegment(point, pixels[i - 1], pixels[i]);
        if (foot.distanceTo(point) >= reach) continue;
        reach = foot.distanceTo(point);
        const corner = [i - 1, i].find((k) => pixels[k].distanceTo(foot) < 6);
        const share = foot.distanceTo(pixels[i - 1]) / pixels[i].distanceTo(pixels[i - 1]);
        const along = [0, 1].map((k) => path[i - 1][k] + share * (path[i][k] - path[i - 1][k]));
        best = { street, at: corner === undefined ? along : path[corner] };
      }
    }
    return best;
  }

  /* Tells Python what was clicked on, so that the page can show its details. */
  pick({ containerPoint }) {
    const hit = this.hit(containerPoint, { footprints: true });
    domes.outbox.send({ action: "pick", node: hit?.node?.id, street: hit?.street && this.scene.streets.indexOf(hit.street) });
  }

  describe({ containerPoint, originalEvent }) {
    const busy = this.quiet || originalEvent.buttons || originalEvent.target.closest?.(".leaflet-control");
    const hit = busy ? null : this.hit(containerPoint, { footprints: true });
    const thing = hit && (hit.node || hit.street);
    this.map.getContainer().classList.toggle("pointing", !!thing);
    this.card.hidden = !thing?.title;
    if (this.card.hidden) return;
    this.card.replaceChildren();
    domes.element("b", "", this.card, thing.title);
    const { paint } = this.scene, [words, key] = hit.node ? [paint?.nodeWords, thing.id] : [paint?.streetWords, this.scene.streets.indexOf(thing)];
    if (words && Object.hasOwn(words, key)) domes.element("div", "", this.card, words[key]);
    for (const row of thing.rows || []) domes.element("div", "", this.card, row);
    if (thing.problem) domes.element("div", "trouble", this.card, thing.problem);
    const room = this.map.getSize().subtract([this.card.offsetWidth + 8, this.card.offsetHeight + 8]);
    const x = containerPoint.x + 16 < room.x ? containerPoint.x + 16 : containerPoint.x - 16 - this.card.offsetWidth;
    L.DomUtil.setPosition(this.card, L.point(Math.max(x, 0), Math.min(containerPoint.y + 16, room.y)));
  }

  /* Brings what was picked in a table into view. */
  reveal() {
    const { nodes, streets } = this.scene.picked;
    const places = [...nodes.map((id) => this.nodes.get(id).at), ...streets.flatMap((i) => this.pathOf(this.scene.streets[i]))];
    if (this.dense || !places.every((at) => this.map.getBounds().contains(at))) this.fit(places);
  }

  /* What a view of the whole district holds. Where buildings are many, the roads out of town are left out. */
  extent() {
    const { nodes, streets } = this.scene, built = nodes.filter(({ role }) => role !== "junction");
    const corners = (node) => {
      const perM = 360 / domes.EARTH_M, stretch = Math.cos((node.at[0] * Math.PI) / 180);
      return domes.rings(node).flatMap((ring) => ring.map(([east, north]) => [node.at[0] + perM * north, node.at[1] + (perM * east) / stretch]));
    };
    const roads = built.length < 30 ? [...nodes.map(({ at }) => at), ...streets.flatMap(({ bends }) => bends || [])] : [];
    return [...built.map(({ at }) => at), ...(this.dense ? [] : built.flatMap(corners)), ...roads];
  }

  /* The legends stand beside the district or below it, whichever leaves it larger. */
  fit(some) {
    const places = some || this.extent();
    if (!places.length) return;
    const { editor, nodes } = this.scene, edge = nodes.length < 60 ? 50 : 16, bounds = L.latLngBounds(places);
    const top = editor ? Math.max(edge + 45, 80) : edge, bottom = Math.max(edge, this.legend.offsetHeight + 14) + (editor ? edge / 2 : 0);
    const { offsetWidth: width, offsetHeight: height } = this.colouring;
    const ways = [[Math.max(edge + 10, width + 20), bottom], [Math.max(edge + 10, 45), bottom + height]].map(([left, below]) => {
      const room = this.map.getSize().subtract([left + 60, top + below]);
      const span = this.map.project(bounds.getSouthEast(), 18).subtract(this.map.project(bounds.getNorthWest(), 18));
      return { scale: Math.min(room.x / span.x, room.y / span.y), paddingTopLeft: [left, top], paddingBottomRight: [60, below] };
    });
    this.map.fitBounds(bounds, { ...(ways[1].scale > ways[0].scale ? ways[1] : ways[0]), maxZoom: 18.5, animate: false });
    this.fitted = !some; // Until the view is moved, a frame of another size is fitted anew.
  }
};
