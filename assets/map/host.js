/* The map in its page: the link to Python, backgrounds, place search, and a view that is remembered. */
"use strict";

/* Numbers each message and sends all that Python has not acknowledged, so that none is lost or applied twice. */
domes.Outbox = class {
  constructor() {
    this.mount = Math.random().toString(36).slice(2);
    this.pending = [];
    this.count = 0;
    this.sends = 0;
  }

  send(message) {
    this.pending.push({ ...message, number: ++this.count, district: domes.scene.district });
    this.flush();
  }

  flush() {
    clearTimeout(this.retry);
    document.body.dataset.settled = !this.pending.length;
    if (!this.pending.length) return;
    window.Streamlit.setComponentValue({ mount: this.mount, send: ++this.sends, messages: this.pending });
    this.retry = setTimeout(() => this.flush(), 3000);
  }

  acknowledge(numbers) {
    this.pending = this.pending.filter((message) => message.number > (numbers[this.mount] || 0));
  }
};

domes.BACKGROUNDS = {
  Plain: null,
  Streets: {
    url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    attribution: '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors',
  },
};

domes.button = (parent, label, action, { icon, tip, text = !icon } = {}) => {
  const button = domes.element("button", "", parent);
  if (icon) button.innerHTML = `<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="${icon}"/></svg>`;
  if (text) domes.element("span", "words", button, label);
  button.setAttribute("aria-label", label);
  button.title = tip || label;
  button.addEventListener("click", (event) => {
    if (event.detail) domes.map.getContainer().focus({ preventScroll: true });
    action();
  });
  return button;
};

/* A passing message. */
domes.say = (text) => {
  domes.notice.textContent = text;
  domes.notice.hidden = false;
  clearTimeout(domes.noticeTimer);
  domes.noticeTimer = setTimeout(() => (domes.notice.hidden = true), 7000);
};

domes.setBackground = (name) => {
  domes.tiles?.remove();
  const source = domes.BACKGROUNDS[name];
  const options = { attribution: source?.attribution, maxNativeZoom: 19, maxZoom: 22 };
  if (source?.wms) domes.tiles = L.tileLayer.wms(source.url, { ...source.wms, ...options, maxNativeZoom: 20 });
  else domes.tiles = source && L.tileLayer((name === "Streets" && domes.scene.tileUrl) || source.url, options);
  domes.tiles?.once("tileerror", () => domes.say("The background cannot be loaded. Everything else works without it."));
  domes.tiles?.addTo(domes.map);
  document.body.dataset.background = name;
  for (const button of domes.backgrounds.children) button.setAttribute("aria-pressed", button.textContent === name);
};

/* "45.41, 11.89", "45,41 11,89" or "45.41° N 11.89° E", as [latitude, longitude]. */
domes.coordinates = (text) => {
  const part = "([-+]?\\d+(?:[.,]\\d+)?)\\s*°?\\s*([NSEW])?";
  const found = text.replaceAll("−", "-").trim().match(new RegExp(`^${part}(?:\\s*[,;]\\s*|\\s+)${part}$`, "i"));
  if (!found) return null;
  const signed = (value, side = "") => Number(value.replace(",", ".")) * (/[SW]/i.test(side) ? -1 : 1);
  const pair = [signed(found[1], found[2]), signed(found[3], found[4])];
  return /[EW]/i.test(found[2] || "") ? pair.reverse() : pair;
};

domes.addSearch = () => {
  const box = domes.view.control("topright", "search");
  const input = domes.element("input", "", box);
  const results = domes.element("div", "results", box);
  input.placeholder = "Place, or latitude, longitude";
  input.setAttribute("aria-label", "Go to a place or coordinates");
  const go = (at) => {
    results.replaceChildren();
    domes.map.setView(at, 17.5, { animate: false });
    domes.pin?.remove();
    domes.pin = L.circleMarker(at, { radius: 7, className: "snap", interactive: false }).addTo(domes.map);
  };
  domes.map.on("mousedown", () => results.replaceChildren());
  let asked = null;
  /* Python asks the service, to keep all tabs together within its one request a second. */
  domes.receivePlaces = (found) => {
    if (found?.mount !== domes.outbox.mount || found.number !== asked) return;
    asked = null;
    results.replaceChildren();
    if (found.problem) return domes.element("small", "", results, `${found.problem} Type coordinates instead, such as 45.41, 11.89.`);
    for (const [name, ...at] of found.places) domes.button(results, name, () => go(at));
    domes.element("small", "", results, found.places.length ? "Search data © OpenStreetMap contributors" : "No such place was found.");
  };
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.repeat || !input.value.trim()) return;
    const at = domes.coordinates(input.value);
    if (at && Math.abs(at[0]) <= 85 && Math.abs(at[1]) <= 180) return go(at);
    if (at) return domes.say("Give the latitude (-85 to 85) first, then the longitude (-180 to 180).");
    results.replaceChildren();
    domes.element("small", "", results, "Searching…");
    domes.outbox.send({ action: "search", text: input.value, language: navigator.language });
    asked = domes.outbox.count;
  });
};

/* The view is kept for each district and page while the tab lives. Storage may be switched off. */
domes.memory = (key, value) => {
  try {
    if (value) sessionStorage.setItem(`domes:${key}`, JSON.stringify(value));
    return JSON.parse(sessionStorage.getItem(`domes:${key}`));
  } catch {
    return null;
  }
};

domes.followTheme = () => {
  const app = window.frameElement?.closest(".stApp");
  const was = domes.dark;
  domes.dark = !!app && getComputedStyle(app).colorScheme === "dark";
  document.body.classList.toggle("dark", domes.dark);
  if (was === !domes.dark) domes.redraw();
};

domes.start = (map, scene) => {
  domes.map = map;
  const container = map.getContainer();
  Object.assign(container.style, { position: "fixed", inset: 0, width: "100vw", height: "100vh" });
  map.invalidateSize({ animate: false });
  map.attributionControl.setPrefix(false);
  domes.outbox = new domes.Outbox();
  domes.view = new domes.View(map);
  domes.notice = domes.element("div", "notice", container);
  domes.notice.hidden = true;
  if (scene.editor) domes.addSearch();
  domes.backgrounds = domes.view.control("bottomright", "buttons backgrounds");
  if (scene.aerial) domes.BACKGROUNDS.Aerial = scene.aerial;
  for (const name of Object.keys(domes.BACKGROUNDS)) {
    const choose = () => {
      domes.setBackground(name);
      domes.outbox.send({ action: "background", name });
    };
    domes.button(domes.backgrounds, name, choose, { tip: name === "Plain" ? "No background" : "Loads from the internet" });
  }
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  const zoom = domes.view.control("bottomright", "buttons column");
  domes.button(zoom, "Zoom in", () => map.zoomIn(1), { icon: "M12 5v14M5 12h14" });
  domes.button(zoom, "Zoom out", () => map.zoomOut(1), { icon: "M5 12h14" });
  domes.button(zoom, "Show the whole district", () => domes.view.fit(), { icon: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5" });
  domes.setBackground(scene.background);
  domes.editor = scene.editor && new domes.Editor(map, domes.view, domes.outbox);
  map.on("moveend", () => {
    if (domes.viewKey && domes.editor) for (const key of [domes.viewKey, "last"]) domes.memory(key, [map.getCenter(), map.getZoom()]);
  });
  // The frame gets its height only after the first scene, and the district can be fitted only then.
  let seen = map.getSize();
  new ResizeObserver(() => {
    map.invalidateSize({ animate: false });
    if (seen.equals((seen = map.getSize()))) return;
    if (domes.view.fitted) domes.view.fit();
    domes.redraw();
  }).observe(container);
  window.addEventListener("message", domes.followTheme);
  domes.followTheme();
  // st_folium drops the scenes that arrive while its scripts load. This asks for the latest again.
  window.Streamlit.setComponentReady();
};

domes.redraw = () => {
  const { scene, map, view } = domes;
  if (!map.getSize().y) return;
  // The style sheets may come after the first scene. Fitting needs the legends' sizes, and painting the colours.
  const { position } = getComputedStyle(view.legend.parentNode), ground = getComputedStyle(document.body).getPropertyValue("--ground");
  if (position !== "absolute" || !ground) return void setTimeout(domes.redraw, 30);
  if (domes.viewKey !== scene.district) {
    domes.editor?.reset();
    view.scene = scene;
    view.drawKeys(scene);
    const kept = domes.editor && (domes.memory(scene.district) || (!scene.nodes.length && domes.memory("last")));
    domes.viewKey = scene.district;
    view.markers = view.nodes = null;
    view.dense = scene.nodes.length > domes.MOST_ELEMENTS;
    if (kept) map.setView(...kept, { animate: false });
    else view.fit();
  }
  if (domes.editor) domes.editor.draw();
  else view.draw(scene);
  if (scene.picked?.focus !== view.focused && (view.focused = scene.picked?.focus)) view.reveal();
  document.body.dataset.settled = !domes.outbox.pending.length;
};

/* Python calls this with each new scene. */
domes.show = (map, scene) => {
  domes.scene = scene;
  if (!domes.map) domes.start(map, scene);
  domes.outbox.acknowledge(scene.acknowledged);
  domes.receivePlaces?.(scene.found);
  domes.redraw();
};
