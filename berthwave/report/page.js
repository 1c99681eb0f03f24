// Filters and sorts the tables of cases. The page is whole without it.
const finder = document.getElementById("finder");
const [box, count] = finder.children;
const rows = [...document.querySelectorAll(".cases tbody tr")].map((row) => {
  const warnings = [...row.querySelectorAll("a.warned")].map((a) => document.querySelector(a.hash));
  return [row, [...row.cells, ...warnings].map((part) => part.textContent).join(" ").toLowerCase()];
});

function filter() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const [row, text] of rows) row.hidden = !words.every((word) => text.includes(word));
  const shown = rows.filter(([row]) => !row.hidden).length;
  finder.classList.toggle("filtered", words.length > 0);
  count.textContent = words.length
    ? `${shown} of ${rows.length} cases match "${box.value}".`
    : "Click a heading to sort.";
}

function sort(heading) {
  const numeric = heading.classList.contains("n");
  const before = heading.getAttribute("aria-sort");
  const falling = before ? before === "ascending" : numeric;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", falling ? "descending" : "ascending");
  const key = (row) => {
    // A case without a result has one cell for all its figures, and goes last.
    const cell = row.cells[heading.cellIndex];
    if (!cell || (heading.cellIndex > 1 && row.querySelector(".message"))) return null;
    if (!numeric) return cell.textContent || null;
    const value = parseFloat(cell.textContent.replaceAll(",", "").replaceAll("−", "-"));
    return Number.isNaN(value) ? null : Math.abs(value);
  };
  const compare = numeric ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  const body = heading.closest("table").tBodies[0];
  const keyed = [...body.rows].map((row) => [key(row), row]);
  keyed.sort(([a], [b]) =>
    a === null || b === null ? (a === null) - (b === null) : falling ? compare(b, a) : compare(a, b));
  body.replaceChildren();
  for (const [, row] of keyed) body.append(row);
}

for (const heading of document.querySelectorAll(".cases th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  button.onclick = () => sort(heading);
  heading.append(button);
}
box.oninput = filter;
finder.hidden = false;
filter();
