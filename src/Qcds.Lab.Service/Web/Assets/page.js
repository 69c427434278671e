// Keeps a page current. The server draws everything; this only asks again and takes over what has changed.
import { morph, showFailure } from "./morph.js";
import { enableZoom } from "./zoom.js";

const PATIENCE_MS = 20000;
const main = document.querySelector("main");
const offline = document.getElementById("offline");
let timer;
let latestRequest = 0;

function showLocalTimes(root) {
  for (const time of root.querySelectorAll("time")) {
    // Swedish dates are ISO 8601. The zone is named, since the date in a job's id is UTC's.
    const moment = new Date(time.dateTime);
    const minutesEast = -moment.getTimezoneOffset();
    const offset = new Date(Math.abs(minutesEast) * 60_000).toISOString().slice(11, 16);
    const zone = minutesEast === 0 ? "UTC" : `UTC${minutesEast < 0 ? "-" : "+"}${offset}`;
    time.textContent = `${moment.toLocaleString("sv-SE")} ${zone}`;
    time.title = time.dateTime;
  }
}

/** A slow answer earns a longer pause, so that watching never takes much of the server's time. */
function scheduleRefresh(spentMs = 0) {
  const periodMs = 1000 * main.dataset.refresh;
  if (periodMs > 0) {
    timer = setTimeout(() => document.hidden || refresh(), Math.max(periodMs, 3 * spentMs));
  }
}

async function refresh() {
  clearTimeout(timer);
  const request = ++latestRequest;
  const start = performance.now();
  let response, text;
  try {
    response = await fetch(location.href, { signal: AbortSignal.timeout(PATIENCE_MS) });
    text = await response.text();
  } catch {
    response = null;
  }

  if (request !== latestRequest) {
    return;
  }

  if (response?.status === 401) {
    location.reload();
    return;
  }

  offline.hidden = Boolean(response?.ok);
  if (response?.ok) {
    const fresh = new DOMParser().parseFromString(text, "text/html").querySelector("main");
    showLocalTimes(fresh);
    morph(main, fresh);
  } else {
    offline.textContent = `This page is out of date. ${text || "The service does not answer: check that qcds serve is still running."}`;
  }

  scheduleRefresh(response ? performance.now() - start : 0);
}

function goTo(url) {
  history.pushState(null, "", url);
  refresh();
}

document.addEventListener("submit", (event) => {
  const { minutes_east: zone, since, until } = event.target.elements;
  if (zone) {
    // At the day asked for, since summer time may have begun or ended.
    const day = since.value || until.value;
    zone.value = -(day ? new Date(`${day}T00:00`) : new Date()).getTimezoneOffset();
  }

  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) {
    event.preventDefault();
  }
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-in-place]");
  if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    goTo(link.href);
  }
});
document.addEventListener("visibilitychange", () => document.hidden || main.dataset.refresh === "0" || refresh());
addEventListener("popstate", refresh);

// An image's error does not bubble, and may have come before this script.
main.addEventListener("error", (event) => showFailure(event.target), true);
[...main.querySelectorAll("img")].filter((image) => image.complete && image.naturalWidth === 0).forEach(showFailure);

enableZoom(main, goTo);
showLocalTimes(main);
scheduleRefresh();
