"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [search, verdict, shown] = ["search", "verdict", "shown"].map((id) => document.getElementById(id));
const claims = all(".claim");
const texts = new Map();

// What a claim says, without its proofs: those mention too many other claims.
function textOf(claim) {
  if (!texts.has(claim)) {
    const parts = all(":scope > summary, .statement, .caveat, h4", claim);
    texts.set(claim, parts.map((part) => part.textContent).join(" ").toLowerCase());
  }
  return texts.get(claim);
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const claim of claims) {
    const hasVerdict = !verdict.value || claim.dataset.verdict === verdict.value;
    claim.hidden = !(hasVerdict && words.every((word) => textOf(claim).includes(word)));
  }
  for (const group of all(".group")) group.hidden = !group.querySelector(".claim:not([hidden])");
  shown.textContent = `${claims.filter((claim) => !claim.hidden).length} of ${claims.length} shown`;
}

function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest("[hidden]")) {
    search.value = verdict.value = "";
    filter();
  }
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  target.scrollIntoView();
}

async function copy(button) {
  const source = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(source);
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

// Lights up all that a result rests on.
function trace(row) {
  const arcs = all(".graph path");
  const reached = new Set(row ? [row.dataset.id] : []);
  for (const id of reached) {
    for (const arc of arcs) if (arc.dataset.target === id) reached.add(arc.dataset.source);
  }
  for (const arc of arcs) arc.classList.toggle("faded", !!row && !reached.has(arc.dataset.target));
  for (const each of all(".graph li")) each.classList.toggle("traced", reached.has(each.dataset.id));
}

for (const row of all(".graph li")) {
  for (const name of ["mouseenter", "focusin"]) row.addEventListener(name, () => trace(row));
  for (const name of ["mouseleave", "focusout"]) row.addEventListener(name, () => trace(null));
}
for (const control of all("#filter, .copy button")) control.hidden = false;
for (const control of [search, verdict]) control.addEventListener("input", filter);
document.addEventListener("click", ({ target }) => {
  if (target.closest(".copy button")) copy(target);
  if (target.closest("a")) reveal(target.closest("a").hash);
});
addEventListener("hashchange", () => reveal(location.hash));

let folded = [];
addEventListener("beforeprint", () => {
  folded = [...folded, ...all("details:not([open])")];
  for (const fold of folded) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of folded.splice(0)) fold.open = false;
});

filter();
reveal(location.hash);
