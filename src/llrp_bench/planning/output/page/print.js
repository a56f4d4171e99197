// A button prints the page of the driver that it names, or else everything.
for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => {
    const chosen = button.dataset.print;
    for (const part of document.querySelectorAll("#overview, .driver")) {
      part.classList.toggle("not-printed", chosen !== "" && part.id !== chosen);
    }
    window.print();
  });
}
window.addEventListener("afterprint", () => {
  for (const part of document.querySelectorAll(".not-printed")) part.classList.remove("not-printed");
});
