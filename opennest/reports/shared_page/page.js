// Pan and zoom, highlighting and downloads. The page can be read and printed without any of it.
const MOST_ZOOM = 400;
const SCROLL_SETTLES_MS = 400;

let scrolledAt = -Infinity;
addEventListener("scroll", (event) => {
  scrolledAt = event.timeStamp;
});

function makeZoomable(view) {
  const svg = view.querySelector("svg");
  const [left, top, width, height] = svg.getAttribute("viewBox").split(" ").map(Number);
  const pointers = new Map();
  let [x, y, zoom] = [left, top, 1];

  function show() {
    x = Math.min(Math.max(x, left), left + width - width / zoom);
    y = Math.min(Math.max(y, top), top + height - height / zoom);
    svg.setAttribute("viewBox", `${x} ${y} ${width / zoom} ${height / zoom}`);
    svg.classList.toggle("zoomed", zoom > 1);
  }

  function zoomBy(factor, pixel) {
    const middle = { x: x + width / zoom / 2, y: y + height / zoom / 2 };
    const still = pixel ? new DOMPoint(pixel.x, pixel.y).matrixTransform(svg.getScreenCTM().inverse()) : middle;
    const next = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    x = still.x - ((still.x - x) * zoom) / next;
    y = still.y - ((still.y - y) * zoom) / next;
    zoom = next;
    show();
  }

  function panBy(pixelsX, pixelsY) {
    const scale = svg.getScreenCTM().a;
    x -= pixelsX / scale;
    y -= pixelsY / scale;
    show();
  }

  function onWheel(event) {
    // Someone who is scrolling past the drawing goes on scrolling.
    const isScrolling = event.timeStamp - scrolledAt < SCROLL_SETTLES_MS || (zoom === 1 && event.deltaY > 0);
    if (isScrolling && !event.ctrlKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event);
  }

  function onPointerMove(event) {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    const apart = (pointer) => Math.hypot(pointer.x - other.x, pointer.y - other.y) || 1;
    if (other) zoomBy(apart(event) / apart(before), other);
    else panBy(event.x - before.x, event.y - before.y);
    pointers.set(event.pointerId, event);
  }

  const actions = {
    "+": () => zoomBy(1.5),
    "-": () => zoomBy(1 / 1.5),
    0: () => zoomBy(0),
    ArrowLeft: () => panBy(60, 0),
    ArrowRight: () => panBy(-60, 0),
    ArrowUp: () => panBy(0, 60),
    ArrowDown: () => panBy(0, -60),
  };
  svg.addEventListener("wheel", onWheel, { passive: false });
  svg.addEventListener("dblclick", (event) => zoomBy(2, event));
  svg.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, event);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", onPointerMove);
  svg.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  svg.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
  for (const button of view.querySelectorAll("[data-key]")) button.onclick = actions[button.dataset.key];
  addEventListener("beforeprint", actions[0]);
}

function highlight(sheet, kind) {
  for (const part of sheet.querySelectorAll("[data-part]")) {
    part.classList.toggle("dim", kind !== undefined && part.dataset.part !== kind);
  }
  for (const row of sheet.querySelectorAll("[data-kind]")) row.classList.toggle("lit", row.dataset.kind === kind);
}

async function download({ packed, name }) {
  const text = document.getElementById(packed).textContent.split(":").at(-1);
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const blob = new Blob([await new Response(unpacked).arrayBuffer()], { type: "application/octet-stream" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name }).click();
}

for (const sheet of document.querySelectorAll(".sheet")) {
  makeZoomable(sheet.querySelector(".view"));
  sheet.addEventListener("pointerover", (event) => {
    const { part, kind } = event.target.closest("[data-part], [data-kind]")?.dataset ?? {};
    highlight(sheet, part ?? kind);
  });
  sheet.addEventListener("pointerleave", () => highlight(sheet));
}
for (const button of document.querySelectorAll("[data-packed]")) button.onclick = () => download(button.dataset);
document.getElementById("print").onclick = () => print();
