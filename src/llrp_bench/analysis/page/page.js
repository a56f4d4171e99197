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
