"use strict";
// Users' names reach the page through textContent only. Sizes are in pixels.
const SHORTEST_ARROWED_LEG = 26, ARROW = 9, LABEL_HEIGHT = 15, MOST_LABELS = 250, LONGEST_NAME = 24;
const data = JSON.parse(document.getElementById("map-data").textContent);
const stopCount = data.routes.reduce((count, route) => count + route.stops.length, 0);
const map = L.map("map", {
  ...(data.geographic ? { maxZoom: 19 } : { crs: L.CRS.Simple, minZoom: -30, maxZoom: 30 }),
  preferCanvas: stopCount > 3000,
  zoomSnap: 0.1,
  // Until the map is clicked, the wheel scrolls the page.
  scrollWheelZoom: false,
});
const routeLayer = L.layerGroup().addTo(map), annotations = L.layerGroup().addTo(map);
const ruler = document.createElement("canvas").getContext("2d");
let shown = data.routes;

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function popup(name, facts) {
  const content = element("div", "");
  content.append(element("b", "", name), ...facts.map((fact) => element("div", "", fact)));
  return content;
}

function pathOf(route) {
  return [data.depots[route.depot].at, ...route.stops.map((stop) => stop.at)];
}

function drawRoute(route, radius) {
  const color = route.colour;
  L.polyline(pathOf(route), { color, weight: radius / 2, interactive: false }).addTo(routeLayer);
  route.stops.forEach((stop, index) => {
    const facts = [`Route ${route.number}, stop ${index + 1}: ${stop.when}`, `Deliver ${stop.demand}`];
    if (stop.priority !== null) facts.push(`Priority ${stop.priority}`);
    // The unseen outline makes a small dot easy to tap.
    L.circleMarker(stop.at, { radius, fillColor: color, fillOpacity: 1, weight: 10, opacity: 0 })
      .bindPopup(() => popup(stop.name, facts))
      .addTo(routeLayer);
  });
}

function show(routes) {
  shown = routes;
  routeLayer.clearLayers();
  const all = routes === data.routes;
  routes.forEach((route) => drawRoute(route, all && stopCount > 300 ? 2.5 : 4.5));
  const places = [...routes.flatMap(pathOf), ...(all ? data.depots.map((depot) => depot.at) : [])];
  map.fitBounds(places, { padding: [36, 36], animate: false });
}

// Hands out the free room of the visible map.
class Room {
  constructor() {
    this.view = L.bounds([0, 0], map.getSize());
    this.taken = [];
  }

  reserve(centre, half) {
    if (this.view.contains(centre)) this.taken.push(L.bounds(centre.subtract(half), centre.add(half)));
  }

  // Writes at the first of the places that is free.
  write(content, centres, half) {
    const centre = centres.find((place) => {
      const box = L.bounds(place.subtract(half), place.add(half));
      return this.view.contains(box) && !this.taken.some((other) => other.overlaps(box));
    });
    if (!centre) return false;
    this.reserve(centre, half);
    const icon = L.divIcon({ html: content, className: "annotation", iconSize: half.multiplyBy(2) });
    L.marker(map.containerPointToLatLng(centre), { icon, interactive: false, keyboard: false })
      .addTo(annotations);
    return true;
  }

  label(at, name, detail, kind) {
    const site = pixel(at);
    if (!this.view.contains(site)) return false;
    const letters = [...name];
    const text = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
    ruler.font = `${kind === "open-depot" ? "bold " : ""}11px system-ui, sans-serif`;
    const half = L.point(ruler.measureText(`${text} ${detail}`).width / 2 + 2, LABEL_HEIGHT / 2);
    const gap = half.add(kind === "stop" ? [6, 6] : [9, 9]);
    const sides = [[0, -gap.y], [0, gap.y], [gap.x, 0], [-gap.x, 0]];
    const content = element("span", `label ${kind}`);
    content.append(element("bdi", "", text), " ", element("i", "", detail));
    return this.write(content, sides.map((side) => site.add(side)), half);
  }
}

function pixel(at) {
  return map.latLngToContainerPoint(at);
}

function drawArrows(route, path, view) {
  const heads = path.slice(1).flatMap((end, index) => {
    const leg = end.subtract(path[index]), length = end.distanceTo(path[index]);
    const middle = end.subtract(leg.divideBy(2));
    if (length < SHORTEST_ARROWED_LEG || !view.contains(middle)) return [];
    const ahead = leg.multiplyBy(ARROW / 2 / length), aside = L.point(ahead.y, -ahead.x);
    const back = middle.subtract(ahead);
    const corners = [middle.add(ahead), back.add(aside), back.subtract(aside)];
    return [[corners.map((corner) => map.containerPointToLatLng(corner))]];
  });
  if (!heads.length) return;
  const style = { color: route.colour, stroke: false, fillOpacity: 1, className: "arrows" };
  L.polygon(heads, { ...style, interactive: false, smoothFactor: 0 }).addTo(annotations);
}

// On one of the route's last legs, since routes crowd together at their depot.
function drawNumber(route, path, room) {
  const badge = element("span", "badge", route.number);
  badge.style.borderColor = route.colour;
  const places = path.slice(1).map((end, index) => end.add(path[index].subtract(end).divideBy(4)));
  room.write(badge, places.reverse(), L.point(7 + 4 * String(route.number).length, 10));
}

// What matters most comes first, since it takes the room.
function annotate() {
  annotations.clearLayers();
  const room = new Room(), frame = map.getContainer().getBoundingClientRect();
  for (const control of document.querySelectorAll(".leaflet-control")) {
    const { x, y, width, height } = control.getBoundingClientRect(), half = L.point(width, height).divideBy(2);
    room.reserve(half.add([x - frame.x, y - frame.y]), half);
  }
  data.depots.forEach((depot) => room.reserve(pixel(depot.at), [7, 7]));
  for (const depot of data.depots.filter((each) => each.open)) room.label(depot.at, depot.name, "", "open-depot");
  for (const route of shown) {
    const path = pathOf(route).map(pixel);
    drawArrows(route, path, room.view);
    drawNumber(route, path, room);
  }
  const stops = shown.flatMap((route) => route.stops).filter((stop) => room.view.contains(pixel(stop.at)));
  stops.forEach((stop) => room.reserve(pixel(stop.at), [4, 4]));
  for (const depot of data.depots.filter((each) => !each.open)) room.label(depot.at, depot.name, "", "closed-depot");
  if (stops.length > MOST_LABELS) return;
  stops.sort((first, second) => second.priority - first.priority);
  stops.forEach((stop) => room.label(stop.at, stop.name, `· ${stop.when}`, "stop"));
}

// Leaflet's own scale would call any unit a metre.
function addPlaneScale() {
  const control = L.control({ position: "bottomleft" }), bar = element("div", "leaflet-control-scale-line");
  control.onAdd = () => bar;
  control.addTo(map);
  map.on("moveend", () => {
    const pixelsPerUnit = map.options.crs.scale(map.getZoom()), most = 160 / pixelsPerUnit;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * [5, 2, 1].find((step) => step === 1 || step * power <= most);
    bar.style.width = `${length * pixelsPerUnit}px`;
    bar.textContent = `${Number(length.toPrecision(1))} in x and y`;
  });
}

function offerTiles() {
  const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
    maxZoom: 19,
    opacity: 0.7,
    attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  });
  document.getElementById("tiles").addEventListener("change", (event) => {
    if (event.target.checked) tiles.addTo(map);
    else tiles.remove();
  });
}

// The browser lays out the paper without telling scripts, so the map takes that size beforehand.
function resizeForPaper(onPaper) {
  map.getContainer().classList.toggle("paper-size", onPaper);
  map.invalidateSize({ animate: false });
  show(shown);
}

if (data.geographic) {
  L.control.scale({ imperial: false }).addTo(map);
  offerTiles();
} else {
  addPlaneScale();
}
map.attributionControl.setPrefix("Leaflet");
for (const depot of data.depots) {
  const icon = L.divIcon({ className: depot.open ? "depot open" : "depot", iconSize: [13, 13] });
  L.marker(depot.at, { icon, title: depot.name })
    .bindPopup(() => popup(depot.name, depot.facts))
    .addTo(map);
}
map.on("moveend", annotate);
map.once("click dragstart", () => map.scrollWheelZoom.enable());
document.getElementById("shown-route").addEventListener("change", (event) => {
  show(event.target.value ? [data.routes[event.target.value - 1]] : data.routes);
});
window.addEventListener("beforeprint", () => resizeForPaper(true));
window.addEventListener("afterprint", () => resizeForPaper(false));
show(data.routes);
