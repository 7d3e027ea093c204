// Cells sort by their data-value, or else by their text. Empty cells stay last.
for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = [...table.tBodies[0].rows].sort((first, second) => {
        const [a, b] = [first.cells[column], second.cells[column]];
        if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
        if (a.dataset.value && b.dataset.value) return sign * (a.dataset.value - b.dataset.value);
        return sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
      });
      table.tBodies[0].append(...rows);
    });
  });
}
