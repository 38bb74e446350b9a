// Conveniences only. Every page works without this file.

const each = (selector, act, within = document) => within.querySelectorAll(selector).forEach(act);

each("[data-job]", async (panel) => {
  for (let wait = 200; ; wait = Math.min(wait * 1.3, 2000)) {
    await new Promise((wake) => setTimeout(wake, wait));
    const answer = await fetch(panel.dataset.job).catch(() => null);
    if (!answer) continue; // the service may be restarting
    const job = answer.ok ? await answer.json() : { finished: true };
    if (job.finished) return location.reload();
    if (job.share_done !== null) panel.querySelector("progress").value = job.share_done;
  }
});

each("form.alerts", (form) => {
  const all = form.querySelector("[data-tick-all]");
  if (!all) return;
  all.hidden = false;
  all.addEventListener("change", () =>
    each("[name^=tick_]", (tick) => (tick.checked = all.checked), form),
  );

  each("[data-suggested]", (quantity) => {
    const row = quantity.closest("tr");
    // The cost beside a changed quantity is no longer that line's.
    const mark = () =>
      row.classList.toggle("edited", quantity.valueAsNumber !== Number(quantity.dataset.suggested));
    mark();
    quantity.addEventListener("input", () => {
      row.querySelector("[name^=tick_]").checked = true;
      mark();
    });
  }, form);

  // Enter would press the form's first button, which records an order.
  form.elements.until?.addEventListener("keydown", (key) => {
    if (key.key !== "Enter") return;
    key.preventDefault();
    form.querySelector("[value=snooze]").click();
  });
});

each("[data-zero]", (button) => {
  button.hidden = false;
  button.addEventListener("click", () => each("[type=number]", (field) => (field.value = 0), button.form));
});

each("[data-print]", (button) => {
  button.hidden = false;
  button.addEventListener("click", () => print());
});

each("[data-most-bytes]", (chooser) =>
  chooser.addEventListener("change", () => {
    const most = Number(chooser.dataset.mostBytes);
    const tooLarge = chooser.files[0]?.size > most;
    chooser.setCustomValidity(
      tooLarge ? `The limit is ${most / 1e6} MB. Gzip the file, or use planner import.` : "",
    );
    chooser.reportValidity();
  }),
);

each("[data-exclude]", (panel) => {
  const chart = panel.previousElementSibling;
  chart.classList.add("pickable");
  chart.addEventListener("click", ({ target }) => {
    if (!target.dataset.x) return;
    panel.open = true;
    panel.querySelector("[name=day]").value = target.dataset.x;
    panel.querySelector("[name=reason]").focus();
  });
});

each("[data-copy]", (button) => {
  const field = button.parentElement.querySelector("input");
  field.addEventListener("focus", () => field.select());
  button.hidden = !navigator.clipboard; // which only HTTPS and this machine have
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(field.value);
    button.textContent = "Copied";
  });
});

// A link's secret follows its "#". It goes on in a form, and leaves the address bar.
each("form[data-link]", (form) => {
  const open = () => {
    if (!location.hash) return;
    form.elements.link.value = location.hash;
    history.replaceState(null, "", location.pathname);
    form.submit();
  };
  addEventListener("hashchange", open);
  open();
});
