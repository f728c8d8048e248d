// A Leaflet map that works with no tile server. A page's own script adds its layers to what this returns.

function createMap(element) {
  const map = L.map(element, { preferCanvas: true, scrollWheelZoom: false, zoomSnap: 0.25, maxZoom: 18 });
  map.attributionControl.setPrefix(false);
  map.on("focus", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  if (element.dataset.tiles) {
    const credit = Object.assign(document.createElement("span"), { textContent: element.dataset.credit });
    L.tileLayer(element.dataset.tiles, { attribution: credit.innerHTML, referrerPolicy: "origin" }).addTo(map);
  }
  L.control.scale().addTo(map);
  return map;
}
