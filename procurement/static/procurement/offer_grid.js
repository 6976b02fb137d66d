// Conveniences for the ERS and RRS grids. The forms work without them, and the server checks everything.
(() => {
  const form = document.querySelector("form.offers");
  if (!form) return;
  const body = form.querySelector("tbody");
  const say = (text) => (document.getElementById("grid-status").textContent = text);
  const boxes = (parent) => [...parent.querySelectorAll("input, select")];
  // What a pasted row covers: its choices and figures, without the extras.
  const plainBoxes = (row) => [...row.querySelectorAll("select, .pair input")];
  const boxIn = (row, like) => boxes(row)[boxes(like.closest("tr")).indexOf(like)];
  const copy = (from, to) => Object.assign(to, { value: from.value, checked: from.checked });
  let unsaved = "unsaved" in form.dataset;
  let current = null;

  function changed(note = "") {
    unsaved = true;
    say(`${note} Not submitted yet.`);
  }

  function fill(direction) {
    if (!current) return say("Choose a box to copy first.");
    if (direction === "down") {
      for (let row = current.closest("tr"); (row = row.nextElementSibling); ) copy(current, boxIn(row, current));
    } else if (direction === "rows") {
      const source = current.closest("tr");
      for (let row = source; (row = row.nextElementSibling); ) {
        boxes(row).forEach((box, index) => copy(boxes(source)[index], box));
      }
    } else {
      const cell = current.closest("td");
      if (!cell) return say("Choose a period's box to copy first.");
      for (let next = cell; (next = next.nextElementSibling); ) {
        boxes(next).forEach((box, index) => copy(boxes(cell)[index], box));
      }
    }
    changed(`Filled ${direction === "rows" ? "the rows below" : direction}.`);
    current.focus();
  }

  function paste(start, lines) {
    const first = plainBoxes(start.closest("tr")).indexOf(start);
    const changes = [];
    let row = start.closest("tr");
    for (const line of lines) {
      const targets = row ? plainBoxes(row).slice(first) : [];
      if (line.length > targets.length) return say("Nothing was pasted: the block runs past the edge of the grid.");
      changes.push(...line.map((text, index) => [targets[index], text.trim()]));
      row = row.nextElementSibling;
    }
    for (const change of changes.filter(([box]) => box.options)) {
      const [box, text] = change;
      const option = [...box.options].find(({ value }) => value.toUpperCase() === text.toUpperCase());
      if (!option) return say(`Nothing was pasted: “${text}” is not a ${form.dataset.choice ?? "service"}.`);
      change[1] = option.value;
    }
    for (const [box, text] of changes) box.value = text;
    changed(`Pasted ${changes.length} boxes.`);
  }

  document.addEventListener("paste", (event) => {
    const box = document.activeElement;
    if (!body.contains(box) || box.closest(".extras")) return;
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    paste(box, text.split(/\r?\n/).map((line) => line.split("\t")));
  });

  body.addEventListener("keydown", (event) => {
    const { key, target, altKey, shiftKey } = event;
    if (key === "Enter" && altKey) {
      event.preventDefault();
      return fill(shiftKey ? "down" : form.querySelector("[data-fill]").dataset.fill);
    }
    if (target.options || !["Enter", "ArrowDown", "ArrowUp"].includes(key)) return;
    event.preventDefault(); // Enter would otherwise submit a half-typed grid.
    const up = key === "ArrowUp" || (key === "Enter" && shiftKey);
    const row = target.closest("tr")[up ? "previousElementSibling" : "nextElementSibling"];
    const next = row && boxIn(row, target);
    next?.focus();
    next?.select();
  });

  body.addEventListener("focusin", ({ target }) => (current = target));
  body.addEventListener("input", () => unsaved || changed());
  form.querySelector(".offers-tools").hidden = false;
  for (const button of form.querySelectorAll("[data-fill]")) {
    button.addEventListener("click", () => fill(button.dataset.fill));
  }

  let sending = false;
  form.addEventListener("submit", () => {
    sending = true;
    setTimeout(() => (sending = false), 1000); // A download leaves the page where it is.
  });
  addEventListener("beforeunload", (event) => {
    if (unsaved && !sending) event.preventDefault();
  });
})();
