const links = [...document.querySelectorAll("nav .set a")];
const find = document.getElementById("find");

function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target instanceof HTMLDetailsElement) {
    target.open = true;
    target.scrollIntoView();
  }
}

find.addEventListener("input", () => {
  const wanted = find.value.trim().toLowerCase();
  for (const link of links) {
    link.hidden = !link.textContent.toLowerCase().includes(wanted);
  }
  for (const set of document.querySelectorAll("nav .set")) {
    set.hidden = !set.querySelector("a:not([hidden])");
  }
});
find.addEventListener("keydown", (event) => {
  if (event.key === "Enter") links.find((link) => !link.hidden)?.click();
});
for (const link of links) link.addEventListener("click", () => reveal(link.hash));
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);

// An image is its own download, so that the page holds it once.
for (const image of document.querySelectorAll("figure img")) {
  const link = Object.assign(document.createElement("a"), {
    href: image.src,
    download: image.dataset.file,
    textContent: "PNG",
  });
  image.closest("figure").querySelector(".files").append(link);
}

const switches = document.getElementById("switches");
if (switches) {
  switches.hidden = false;
  switches.open = matchMedia("(min-width: 801px)").matches;
  switches.addEventListener("change", ({ target }) => {
    for (const element of document.querySelectorAll(`[data-algorithm="${target.value}"]`)) {
      element.hidden = !target.checked;
    }
    showInCharts(Number(target.value), target.checked);
  });
}
