// Changes a page into a newer one in place, so that focus, selections and half-made clicks survive.

/** By figure: the newest image asked for, while an earlier one is still loading. */
const wanted = new WeakMap();

/** Shows the server's reason in place of a figure that it could not draw. */
export async function showFailure(image) {
  const response = await fetch(image.src).catch(() => null);
  const reason = response?.ok === false ? await response.text() : "";
  image.alt = `This figure did not load. ${reason || "Reload the page to try again."}`;
}

/** The old picture stays until the new one is ready. Only one loads at a time, and those that fell due meanwhile are skipped. */
async function swapImage(image, fresh) {
  const figure = image.parentElement;
  const isLoading = wanted.has(figure);
  wanted.set(figure, fresh);
  if (isLoading) {
    return;
  }

  while (image.getAttribute("src") !== wanted.get(figure).getAttribute("src")) {
    const next = document.importNode(wanted.get(figure));
    try {
      await next.decode();
    } catch {
      break;
    }

    image.replaceWith(next);
    image = next;
  }

  wanted.delete(figure);
}

function copyAttributes(element, fresh) {
  // Whether a <details> is open is the reader's choice.
  for (const name of element.getAttributeNames().filter((each) => each !== "open" && !fresh.hasAttribute(each))) {
    element.removeAttribute(name);
  }

  for (const { name, value } of fresh.attributes) {
    if (element.getAttribute(name) !== value) {
      element.setAttribute(name, value);
    }
  }
}

/** A form is never reused for another action: a click meant for one job's button must not reach another's. */
function isSame(node, fresh) {
  return node.nodeName === fresh.nodeName && node.id === fresh.id && node.getAttribute?.("action") === fresh.getAttribute?.("action");
}

export function morph(node, fresh) {
  if (node.nodeName === "IMG") {
    swapImage(node, fresh);
  } else if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.data !== fresh.data) {
      node.data = fresh.data;
    }
  } else {
    copyAttributes(node, fresh);
    const spare = [...node.childNodes];
    const pairs = [...fresh.childNodes].map((child) => {
      const index = spare.findIndex((old) => isSame(old, child));
      return [index < 0 ? null : spare.splice(index, 1)[0], child];
    });
    spare.forEach((old) => old.remove());
    for (const [index, [old, child]] of pairs.entries()) {
      const placed = old ?? document.importNode(child, true);
      if (node.childNodes[index] !== placed) {
        node.insertBefore(placed, node.childNodes[index] ?? null);
      }

      if (old) {
        morph(old, child);
      }
    }
  }
}
