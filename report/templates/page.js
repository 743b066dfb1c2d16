"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [search, verdict, shown, elsewhere] = ["search", "verdict", "shown", "elsewhere"].map((id) => document.getElementById(id));
const claims = all(".claim");
const texts = new Map();
const linked = new Set(); // claims that a link led to stay listed, whatever the filter
const SYNONYMS = { refuted: "false wrong counterexample", proved: "true" };
const KINDS = ["Theorem", "Proposition", "Lemma", "Corollary", "Remark", "Definition", "Assumption", "Algorithm"];

const simplified = (text) => text.toLowerCase().replace(/is(e|ing|ation)/g, "iz$1").replace(/[-‐–]/g, "");

// What a claim says, without its proofs: those mention too many other claims.
function textOf(claim) {
  if (!texts.has(claim)) {
    const parts = all(":scope > summary, .statement, .caveat, h4", claim).map((part) => part.textContent);
    texts.set(claim, simplified([...parts, SYNONYMS[claim.dataset.verdict]].join(" ")));
  }
  return texts.get(claim);
}

// "thm. 3" as the paper prints it, and the rest of the query.
function numberIn(query) {
  for (const [whole, start, count] of query.replace(/\bthm/gi, "the").matchAll(/\b([a-z]{3,})[.~\s-]*(\d+)\b/gi)) {
    const kind = KINDS.find((each) => each.toLowerCase().startsWith(start.toLowerCase()));
    if (kind) return [`${kind} ${count}`, query.replace(/\bthm/gi, "the").replace(whole, "")];
  }
  return ["", query];
}

const numbered = (number) => number && document.querySelector(`[data-number="${number}"]`);

function filter() {
  const [number, rest] = numberIn(search.value);
  const words = simplified(rest).split(/\s+/).filter(Boolean);
  for (const claim of claims) {
    const hasVerdict = !verdict.value || claim.dataset.verdict === verdict.value;
    const hasNumber = !number || [claim.dataset.number, claim.dataset.about].includes(number);
    const hasWords = words.every((word) => textOf(claim).includes(word));
    claim.hidden = !(linked.has(claim) || (hasVerdict && hasNumber && hasWords));
  }
  for (const group of all(".group")) group.hidden = !group.querySelector(".claim:not([hidden])");
  shown.textContent = `${claims.filter((claim) => !claim.hidden).length} of ${claims.length} shown`;
  const term = numbered(number);
  elsewhere.hidden = !term || term.matches(".claim");
  if (!elsewhere.hidden) Object.assign(elsewhere, { href: `#${term.id}`, textContent: `${number} is under Notation` });
}

function refilter() {
  linked.clear();
  filter();
}

// Unfolds what an address names, by its id or its printed number, and returns it.
function reveal(hash) {
  const name = hash.slice(1).replace(/%([0-7][\da-f])/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  const target = document.getElementById(name) || numbered(numberIn(name)[0]);
  if (!target) return null;
  if (target.closest(".claim[hidden]")) {
    linked.add(target.closest(".claim"));
    filter();
  }
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  return target;
}

// What a link unfolds moves the page under it, so Back looks for the link and not for a height.
function follow(link) {
  history.scrollRestoration = "manual";
  history.replaceState({ link: all("a").indexOf(link), top: link.getBoundingClientRect().top, height: scrollY }, "");
  if (link.dataset.shows) {
    [search.value, verdict.value] = ["", link.dataset.shows];
    refilter();
  }
  reveal(link.hash);
}

function arrive() {
  const link = history.state && all("a")[history.state.link];
  if (!link || !link.checkVisibility()) reveal(location.hash)?.scrollIntoView();
  else if (link.closest("nav")) scrollTo(0, history.state.height); // it does not move with the page
  else scrollBy(0, link.getBoundingClientRect().top - history.state.top);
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
for (const control of [search, verdict]) control.addEventListener("input", refilter);
document.addEventListener("click", ({ target }) => {
  if (target.closest(".copy button")) copy(target);
  if (target.closest("a")) follow(target.closest("a"));
});
addEventListener("popstate", arrive);

let folded = [];
addEventListener("beforeprint", () => {
  folded = [...folded, ...all("details:not([open])")];
  for (const fold of folded) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of folded.splice(0)) fold.open = false;
});

filter();
arrive();
