// Dragging across a pulse sheet asks the server for that stretch of time.

const LEAST_DRAG_PIXELS = 5;

/** The image says where its axes lie, as fractions of its width, and which times they span. */
function timeAt(image, clientX) {
  const [left, right, from, to] = ["left", "right", "from", "to"].map((name) => Number(image.dataset[name]));
  const box = image.getBoundingClientRect();
  const along = ((clientX - box.left) / box.width - left) / (right - left);
  return from + (to - from) * Math.min(Math.max(along, 0), 1);
}

function addressOf(image, startX, endX) {
  const from = Math.floor(10 * timeAt(image, Math.min(startX, endX))) / 10;
  const to = Math.max(timeAt(image, Math.max(startX, endX)), from + Number(image.dataset.shortest));
  const url = new URL(location.href);
  url.searchParams.set("from_ns", from.toFixed(1));
  url.searchParams.set("to_ns", to.toFixed(1));
  return url;
}

export function enableZoom(root, goTo) {
  root.addEventListener("pointerdown", (down) => {
    const image = down.target;
    if (!image.matches(".zoomable img") || down.button !== 0) {
      return;
    }

    down.preventDefault();
    const selection = Object.assign(document.createElement("div"), { className: "selection" });
    const drag = new AbortController();
    const during = (type, listener) => addEventListener(type, listener, { signal: drag.signal });
    drag.signal.addEventListener("abort", () => selection.remove());
    during("pointermove", (move) => {
      selection.style.left = `${Math.min(down.clientX, move.clientX) - image.getBoundingClientRect().left}px`;
      selection.style.width = `${Math.abs(move.clientX - down.clientX)}px`;
      image.parentElement.append(selection);
    });
    during("pointercancel", () => drag.abort());
    during("pointerup", (up) => {
      drag.abort();
      if (Math.abs(up.clientX - down.clientX) >= LEAST_DRAG_PIXELS) {
        goTo(addressOf(image, down.clientX, up.clientX));
      }
    });
  });
}
