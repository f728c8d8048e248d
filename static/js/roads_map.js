// The roads, with one bridge's detour over them. A click on another bridge shows its detour instead.
(() => {
  const box = document.getElementById("roads-map-box");
  const map = createMap(document.getElementById("roads-map"));
  const route = L.featureGroup().addTo(map);
  const flip = (line) => line.map(([longitude, latitude]) => [latitude, longitude]);
  const read = async (url) => (await fetch(url)).json();

  function marker(bridge, style) {
    const name = Object.assign(document.createElement("span"), { textContent: bridge.name });
    return L.circleMarker(flip([bridge.point])[0], { color: "#fff", weight: 1.5, fillOpacity: 1, ...style })
      .bindTooltip(name);
  }

  function showDetour(detour) {
    route.clearLayers();
    const color = detour.cuts_off ? "#c0392b" : "#1f5f99";
    L.polyline(detour.lines.map(flip), { color, weight: 4, interactive: false }).addTo(route);
    L.polyline(flip(detour.off_map), { color, weight: 3, dashArray: "4 8", interactive: false }).addTo(route);
    if (detour.bridge.point[0] === null) return;
    marker(detour.bridge, { radius: 8, fillColor: "#c8601a" }).addTo(route);
    map.fitBounds(route.getBounds(), { padding: [40, 40], maxZoom: 16, animate: false });
  }

  read(box.dataset.url).then((data) => {
    const roads = L.polyline(data.roads.map(flip), { color: "#97a3b0", weight: 1, interactive: false }).addTo(map);
    if (data.roads.length) map.fitBounds(roads.getBounds(), { animate: false });
    for (const bridge of data.bridges.filter(({ point }) => point[0] !== null)) {
      const drawn = marker(bridge, { radius: 6, fillColor: "#2b3642" }).addTo(map);
      if (!data.bridge) drawn.on("click", () => read(bridge.detour).then(showDetour));
    }
    if (data.bridge) showDetour(data);
    box.dataset.drawn = "";
  });
})();
