"use strict";

const MOST_RESULTS = 50;
const page = document.documentElement;

// A browser may refuse storage to a page on disk. The choice then lasts for one page.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const savedTheme = withStorage((storage) => storage.getItem("expressc-theme"));
if (savedTheme) page.dataset.theme = savedTheme;

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  page.dataset.theme = (page.dataset.theme ?? system) === "dark" ? "light" : "dark";
  withStorage((storage) => storage.setItem("expressc-theme", page.dataset.theme));
}

// Case and underscores do not count, so a Rust name finds its declaration too.
function plain(text) {
  return text.toLowerCase().replaceAll("_", "");
}

// The names that hold every word: those that start with the query first, then the shortest.
function find(query) {
  const words = plain(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return [];
  const rank = ([name]) => (plain(name).startsWith(words.join("")) ? 0 : 1000) + name.length;
  const found = NAMES.filter(([name]) => words.every((word) => plain(name).includes(word)));
  return found.sort((a, b) => rank(a) - rank(b) || a[0].localeCompare(b[0]));
}

function option([name, sort, path], at) {
  const link = document.createElement("a");
  const note = document.createElement("small");
  Object.assign(link, { href: page.dataset.top + path, id: `result-${at}`, tabIndex: -1 });
  link.setAttribute("role", "option");
  note.textContent = sort === "schema" ? sort : `${sort} in ${path.split("/")[1]}`;
  link.append(name, note);
  return link;
}

function startSearch(input, results) {
  let options = [];
  let chosen = 0;

  function show(isShown) {
    results.hidden = !isShown;
    input.setAttribute("aria-expanded", isShown);
  }

  function choose(at) {
    input.removeAttribute("aria-activedescendant");
    if (options.length === 0) return;
    chosen = (at + options.length) % options.length;
    options.forEach((it, index) => it.setAttribute("aria-selected", index === chosen));
    input.setAttribute("aria-activedescendant", options[chosen].id);
    options[chosen].scrollIntoView({ block: "nearest" });
  }

  function update() {
    const found = find(input.value);
    const note = document.createElement("p");
    options = found.slice(0, MOST_RESULTS).map(option);
    note.textContent = found.length ? `${found.length - options.length} more` : "No such name";
    results.replaceChildren(...options);
    if (found.length === 0 || found.length > options.length) results.append(note);
    show(input.value.trim() !== "");
    choose(0);
  }

  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  input.addEventListener("blur", () => show(false));
  // A click on a result must not take the focus, which would hide it first.
  results.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown") choose(chosen + 1);
    else if (event.key === "ArrowUp") choose(chosen - 1);
    else if (event.key === "Enter") options[chosen]?.click();
    else if (event.key === "Escape") input.blur();
    else return;
    event.preventDefault();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

// Where a diagram is wider than the screen, start at its subject.
function centre(subject) {
  const figure = subject.closest("figure");
  const [box, frame] = [subject.getBoundingClientRect(), figure.getBoundingClientRect()];
  figure.scrollLeft += box.left + box.width / 2 - (frame.left + frame.width / 2);
}

document.addEventListener("DOMContentLoaded", () => {
  document.getElementById("theme").addEventListener("click", switchTheme);
  startSearch(document.getElementById("search"), document.getElementById("results"));
  document.querySelectorAll(".subject").forEach(centre);
});
