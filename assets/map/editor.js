/* The drawing tools. Python owns the district: each edit is sent there, and sketched here until it is acknowledged. */
"use strict";

domes.TOOLS = {
  select: { label: "Select", key: "v", icon: "M6 3l13 9-6 1.5-3 6z", hint: "Click to select, drag to move. Shift adds to the selection, and Shift-drag draws a box." },
  box: { label: "Box", key: "x", icon: "M4 8V4h4M11 4h2M16 4h4v4M20 11v2M20 16v4h-4M13 20h-2M8 20H4v-4M4 13v-2", hint: "Drag a box round what you want to select." },
  area: { label: "Area", key: "a", icon: "M5 9c1-4 6-6 11-4s5 7 2 10-9 4-12 1c-2-2-2-4-1-7zM7 17l-2 4", hint: "Hold the button and draw round what you want to select." },
  building: { label: "Building", key: "b", hint: "Click to place a building." },
  plant_site: { label: "Plant site", key: "p", hint: "Click to place a site where plants and stores may be built." },
  grid_connection: { label: "Grid connection", key: "g", hint: "Click where the district meets the public grid." },
  junction: { label: "Junction", key: "j", hint: "Click to place a junction. On a street, it splits the street." },
  street: { label: "Street", key: "s", icon: "M3 19l6-11 6 8 6-11", hint: "Click along the street. Double-click or Enter ends it, Backspace takes a bend back, Alt turns snapping off." },
};

domes.SELECTING = ["select", "box", "area"];

domes.Editor = class {
  constructor(map, view, outbox) {
    Object.assign(this, { map, view, outbox, points: [], buttons: {} });
    map.doubleClickZoom.disable();
    map.boxZoom.disable();
    L.Draggable.mergeOptions({ clickTolerance: 6 });
    const sketch = { renderer: view.renderers.sketch, interactive: false };
    this.band = L.polyline([], { ...sketch, className: "band" }).addTo(map);
    this.snapMark = L.circleMarker([0, 0], { ...sketch, radius: 13, className: "snap" });
    this.box = L.polygon([], { ...sketch, className: "selecting" });
    this.addToolbar();
    map.on("click", (event) => this.onMap(event.originalEvent) && this.click(event));
    map.on("mousemove", (event) => this.aim(event));
    map.on("contextmenu", () => this.endStreet());
    map.getContainer().addEventListener("pointerdown", (event) => this.press(event), true);
    document.addEventListener("pointermove", (event) => this.pull(event));
    document.addEventListener("pointerup", (event) => this.release(event));
    document.addEventListener("pointercancel", () => this.dropGesture());
    document.addEventListener("keydown", (event) => this.key(event));
    // Undo also works while the focus is on the page around the map.
    const outer = window.frameElement?.ownerDocument, shortcut = (event) => (event.ctrlKey || event.metaKey) && this.key(event);
    outer?.addEventListener("keydown", shortcut);
    window.addEventListener("pagehide", () => outer?.removeEventListener("keydown", shortcut));
    this.use("select");
  }

  addToolbar() {
    const bar = this.view.control("topleft", "buttons tools");
    for (const [name, { label, key, icon }] of Object.entries(domes.TOOLS)) {
      const options = { icon, tip: `${label} (${key.toUpperCase()})`, text: !domes.SELECTING.includes(name) };
      const button = (this.buttons[name] = domes.button(bar, label, () => this.use(name), options));
      if (!icon) button.prepend(domes.symbol(name));
    }
    domes.element("span", "rule", bar);
    this.undo = domes.button(bar, "Undo", () => this.back(), { icon: "M8 5 4 9l4 4M4 9h10a5 5 0 0 1 0 10H9", tip: "Undo (Ctrl+Z)" });
    this.redo = domes.button(bar, "Redo", () => this.send({ action: "redo" }), { icon: "m16 5 4 4-4 4M20 9H10a5 5 0 0 0 0 10h5", tip: "Redo (Ctrl+Y)" });
    this.bin = domes.button(bar, "Delete selection", () => this.send({ action: "delete" }), { icon: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13", tip: "Delete the selection (Del)" });
    const toggle = () => this.send({ action: "table", open: !domes.scene.editor.table });
    this.table = domes.button(this.view.control("topright", "buttons"), "Table", toggle, { icon: "M4 5h16v14H4zM4 10h16M4 14.5h16M10 5v14", tip: "The table of buildings", text: true });
    this.hint = this.view.control("topleft", "hint");
  }

  use(tool) {
    this.endStreet();
    this.tool = tool;
    this.view.quiet = tool !== "select";
    this.snapMark.remove();
    this.map.getContainer().dataset.tool = tool;
    for (const [name, button] of Object.entries(this.buttons)) button.setAttribute("aria-pressed", name === tool);
    if (domes.viewKey) this.draw();
  }

  reset() {
    this.dropStreet();
    this.focused = domes.scene.editor.focus?.number;
  }

  send(message) {
    this.outbox.send(message);
    this.draw();
  }

  /* The last scene, with the edits that are on their way. */
  draw() {
    const { editor, district } = domes.scene;
    let nodes = domes.scene.nodes.map((node) => ({ ...node }));
    let streets = domes.scene.streets.map((street, position) => ({ ...street, position }));
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const select = (ids, positions) => {
      const [someNodes, someStreets] = [new Set(ids), new Set(positions)];
      for (const node of nodes) node.selected = someNodes.has(node.id) || someNodes.has(String(node.at));
      for (const street of streets) street.selected = someStreets.has(street.position);
    };
    const ghost = (role, at) => nodes[nodes.push({ id: `\0${nodes.length}`, role, at, pending: true }) - 1].id;
    select(editor.nodes, editor.streets);
    for (const message of [...this.outbox.pending.filter((m) => m.district === district), this.gesture?.message || {}]) {
      if (message.action === "place") select([ghost(message.role, message.at)], []);
      if (message.action === "select") select(message.nodes.map(String), message.streets.map(([position]) => position));
      if (message.action === "street") {
        const [from, to] = [message.points[0], message.points.at(-1)].map((at) => ghost("junction", at));
        streets.push({ from, to, bends: message.points.slice(1, -1), pending: true });
      }
      if (message.action === "move") {
        const shifts = new Map();
        for (const [name, at] of message.places) {
          const node = byId.get(name) || nodes.find((other) => String(other.at) === String(name));
          if (!node) continue;
          shifts.set(node.id, [at[0] - node.at[0], at[1] - node.at[1]]);
          node.at = at;
        }
        for (const street of streets.filter(({ from, to, bends }) => bends && shifts.has(from) && shifts.has(to))) {
          street.bends = street.bends.map((at) => at.map((value, k) => value + shifts.get(street.from)[k]));
        }
      }
      if (message.action === "bends") Object.assign(streets.find((s) => s.position === message.street[0]) || {}, { bends: message.bends });
    }
    this.view.draw({ ...domes.scene, nodes, streets });
    this.selection = { nodes: nodes.filter((node) => node.selected), streets: streets.filter((street) => street.selected) };
    this.showHandles();
    const waiting = this.outbox.pending.length > 0;
    this.undo.disabled = !(editor.undo || waiting || this.points.length);
    this.redo.disabled = !(editor.redo || waiting);
    this.bin.disabled = !(this.selection.nodes.length || this.selection.streets.length);
    this.table.setAttribute("aria-pressed", editor.table);
    this.table.parentNode.hidden = !editor.table && !nodes.some(({ role }) => role === "building");
    const empty = !nodes.length && this.tool === "select";
    const bending = this.handles && "Drag a handle to bend the street. Right-click a bend to remove it.";
    this.hint.textContent = empty ? "Go to your place with the search box, then pick Building and click the map." : bending || domes.TOOLS[this.tool].hint;
    if (editor.focus && editor.focus.number !== this.focused) {
      this.focused = editor.focus.number;
      if (!editor.focus.places.every((at) => this.map.getBounds().contains(at))) this.view.fit(editor.focus.places);
    }
  }

  /* Geoman's handles on the bends of a street that is selected alone. Its ends belong to their nodes. */
  showHandles() {
    const { nodes, streets } = this.selection;
    const street = this.tool === "select" && !nodes.length && streets.length === 1 ? streets[0] : null;
    const key = street && JSON.stringify([this.name(street), this.view.pathOf(street)]);
    if (key === this.handlesKey || this.bending) return;
    this.handlesKey = key;
    this.handles?.remove();
    this.handles = null;
    if (!street) return;
    const line = L.polyline(this.view.pathOf(street), { className: "band bending", interactive: false }).addTo(this.map);
    line.pm.enable({ snappable: false, removeLayerBelowMinVertexCount: false });
    for (const end of [line.pm._markers[0], line.pm._markers.at(-1)]) end.getElement().hidden = true;
    line.on("pm:markerdragstart", () => (this.bending = true));
    line.on("pm:markerdragend", () => (this.bending = false));
    line.on("pm:edit", () => {
      const bends = line.getLatLngs().slice(1, -1).map(({ lat, lng }) => [lat, lng]);
      // Geoman reports a new bend as its drag begins, and is not done with the line when it reports.
      setTimeout(() => this.bending || this.send({ action: "bends", street: this.name(street), bends }));
    });
    this.handles = line;
  }

  /* How Python finds a thing, even if earlier edits are still on their way. */
  name(thing) {
    if (thing.role) return thing.pending ? thing.at : thing.id;
    return [thing.position, thing.from, thing.to];
  }

  select(nodes, streets) {
    const names = (things) => [...new Set(things)].map((thing) => this.name(thing));
    this.send({ action: "select", nodes: names(nodes), streets: names(streets.filter((street) => !street.pending)) });
  }

  onMap(event) {
    return !event.target.closest(".leaflet-control, .marker-icon");
  }

  snap(event, options) {
    const point = this.map.mouseEventToContainerPoint(event);
    const hit = event.altKey ? null : this.view.hit(point, options);
    const { lat, lng } = this.map.containerPointToLatLng(point).wrap();
    if (hit) this.snapMark.setLatLng(hit.at).addTo(this.map);
    else this.snapMark.remove();
    return hit || { at: [lat, lng] };
  }

  aim({ originalEvent }) {
    if (domes.SELECTING.includes(this.tool)) return;
    const { at } = this.snap(originalEvent);
    if (!this.points.length) return;
    const path = [...this.points, at];
    this.band.setLatLngs(path);
    const metres = path.slice(1).reduce((sum, next, i) => sum + this.map.distance(path[i], next), 0);
    this.hint.textContent = `${Math.round(metres)} m. Double-click or Enter ends the street.`;
  }

  click({ originalEvent, containerPoint }) {
    if (this.dragged) return;
    if (domes.SELECTING.includes(this.tool)) {
      const hit = this.view.hit(containerPoint, { footprints: true }) || {};
      const adding = originalEvent.shiftKey || originalEvent.ctrlKey || originalEvent.metaKey;
      const toggled = (kept, thing) => {
        if (!adding) return thing ? [thing] : [];
        return kept.includes(thing) || !thing ? kept.filter((other) => other !== thing) : [...kept, thing];
      };
      return this.select(toggled(this.selection.nodes, hit.node), toggled(this.selection.streets, hit.street));
    }
    const { at, node, street } = this.snap(originalEvent);
    if (this.tool !== "street") {
      if (node && node.role !== "junction") return this.select([node], []);
      return this.send({ action: "place", role: this.tool, at });
    }
    const last = this.points.at(-1);
    if (last && (String(last) === String(at) || this.view.pixel(last).distanceTo(containerPoint) < 7)) return this.endStreet();
    this.points.push(at);
    if ((node || street) && this.points.length > 1) {
      this.endStreet();
      this.points = [at];
    }
    this.band.setLatLngs(this.points);
    this.draw();
  }

  endStreet() {
    const { points } = this;
    this.dropStreet();
    if (points.length > 1) this.send({ action: "street", points });
  }

  dropStreet() {
    this.points = [];
    this.band.setLatLngs([]);
    this.hint.textContent = domes.TOOLS[this.tool]?.hint;
  }

  back() {
    if (this.points.length > 1) return this.band.setLatLngs((this.points = this.points.slice(0, -1)));
    this.dropStreet();
    this.send({ action: "undo" });
  }

  press(event) {
    this.dragged = false;
    if (event.button || !this.onMap(event) || !domes.SELECTING.includes(this.tool)) return;
    const start = this.map.mouseEventToContainerPoint(event);
    const boxing = this.tool !== "select" || event.shiftKey;
    const node = !boxing && this.view.hit(start, { streets: false })?.node;
    if (!boxing && !node) return;
    this.map.dragging.disable();
    this.gesture = { start, node, outline: [start], moving: node && (node.selected ? this.selection.nodes : [node]).map((n) => [this.name(n), n.at]) };
    if (node) this.gesture.origin = node.at;
  }

  pull(event) {
    const { gesture, map } = this;
    if (!gesture) return;
    const point = map.mouseEventToContainerPoint(event);
    if (!this.dragged && point.distanceTo(gesture.start) < 5) return;
    this.dragged = true;
    if (!gesture.node) {
      const { start } = gesture, corners = [start, L.point(point.x, start.y), point, L.point(start.x, point.y)];
      gesture.outline = this.tool === "area" ? [...gesture.outline, point] : corners;
      return this.box.setLatLngs(gesture.outline.map((p) => map.containerPointToLatLng(p))).addTo(map);
    }
    const hit = gesture.moving.length === 1 && this.snap(event, { but: gesture.node.id });
    const joins = hit.street || (hit.node && [hit.node.role, gesture.node.role].includes("junction"));
    const { lat, lng } = map.containerPointToLatLng(this.view.pixel(gesture.origin).add(point.subtract(gesture.start)));
    if (!joins) this.snapMark.remove();
    const to = joins ? hit.at : [lat, lng];
    const places = gesture.moving.map(([name, at]) => [name, at.map((value, k) => value + to[k] - gesture.origin[k])]);
    gesture.message = { action: "move", places };
    this.draw();
  }

  release(event) {
    const { gesture } = this;
    if (!gesture) return;
    this.dropGesture();
    if (gesture.message) return this.send(gesture.message);
    if (!this.dragged) return;
    const ring = this.box.getLatLngs()[0].map(({ lat, lng }) => [lat, lng]), inside = (at) => domes.within(at, ring);
    const { nodes, streets } = this.view.scene;
    this.select(
      nodes.filter((node) => inside(node.at) || (event.shiftKey && node.selected)),
      streets.filter((street) => this.view.pathOf(street).every(inside) || (event.shiftKey && street.selected)),
    );
    this.use("select");
  }

  dropGesture() {
    this.gesture = null;
    this.box.remove();
    this.snapMark.remove();
    this.map.dragging.enable();
  }

  key(event) {
    if (event.target.closest?.("input, textarea, [contenteditable]")) return;
    const key = event.key.toLowerCase(), command = event.ctrlKey || event.metaKey;
    const tool = Object.keys(domes.TOOLS).find((name) => domes.TOOLS[name].key === key);
    if (command && key === "z" && !event.shiftKey) this.back();
    else if (command && (key === "y" || key === "z")) this.send({ action: "redo" });
    else if (command && key === "a" && event.view === window) this.select(this.view.scene.nodes, this.view.scene.streets);
    else if (command || event.altKey) return;
    else if (key === "enter" && this.points.length) this.endStreet();
    else if (key === "escape") this.escape();
    else if (key !== "delete" && key !== "backspace") return tool && this.use(tool);
    else if (this.points.length > 1) this.back();
    else if (this.points.length) this.dropStreet();
    else if (!this.bin.disabled) this.send({ action: "delete" });
    event.preventDefault();
  }

  escape() {
    if (this.gesture) this.dropGesture();
    else if (this.points.length) this.dropStreet();
    else if (this.tool !== "select") this.use("select");
    else this.select([], []);
    this.draw();
  }
};
