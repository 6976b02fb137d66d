// The phone menu, and a guard against sending a form twice.
document.querySelector(".menu-toggle")?.addEventListener("click", ({ currentTarget }) => {
  currentTarget.setAttribute("aria-expanded", document.body.classList.toggle("menu-open"));
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 3000);
});

// A long list of tick boxes gets a button that ticks or clears them all.
for (const group of document.querySelectorAll(".field fieldset")) {
  const boxes = [...group.querySelectorAll("input[type=checkbox]")];
  if (boxes.length < 6) continue;
  const button = Object.assign(document.createElement("button"), { type: "button", className: "btn quiet", textContent: "All or none" });
  button.onclick = () => {
    const ticked = !boxes.every((box) => box.checked);
    boxes.forEach((box) => (box.checked = ticked));
  };
  group.querySelector("legend").after(button);
}
