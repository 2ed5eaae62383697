// Sorts, filters and searches the members, and draws one page of them at a time.
(() => {
  const PAGE = 200, STATUS = 2, LINK = 8, BADLY_DETAILED = 9, FIRST_TOPIC = 10, SEVERITY = [0, 2, 1];
  const byId = (id) => document.getElementById(id);
  const all = JSON.parse(byId("data").textContent);
  const table = byId("members"), filters = [...byId("filters").children];
  const headers = [...table.tHead.rows[0].cells];
  // The place in a row of each column's value. The topics' values end the row, and are shown after the ratio.
  const topics = headers.slice(LINK).map((_, i) => FIRST_TOPIC + i), columns = [0, 1, 2, 3, ...topics, 4, 5, 6, 7];
  const numeric = columns.filter((_, i) => headers[i].classList.contains("n"));
  const words = filters.slice(1).map((button) => button.textContent);
  const okButDetailing = filters.at(-1).dataset.badge;
  const isQualified = (row) => row[STATUS] === 0 && row[BADLY_DETAILED];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const folded = (text) => text.normalize("NFKC").toLowerCase();
  let ordered = all, shown = all, status = "", page = 0;

  function keyOf(row, column) {
    if (column === STATUS) return SEVERITY[row[column]] + (row[BADLY_DETAILED] ? 0.5 : 0);
    const number = row[column] === "∞" ? Number.MAX_VALUE : parseFloat(row[column].replaceAll(",", "").replace("−", "-"));
    return Number.isNaN(number) ? -1 : number;
  }

  function cell(row, column) {
    const td = document.createElement("td");
    if (numeric.includes(column)) td.className = "n";
    let holder = td;
    if (column === STATUS) {
      holder = td.appendChild(document.createElement("span"));
      holder.className = "badge " + (isQualified(row) ? "detail" : ["ok", "ng", "nc"][row[STATUS]]);
    } else if (column === 0 && row[LINK]) {
      holder = td.appendChild(document.createElement("a"));
      holder.setAttribute("href", "sheets/" + row[LINK]);
    }
    holder.textContent = column !== STATUS ? row[column] : isQualified(row) ? okButDetailing : words[row[STATUS]];
    return td;
  }

  function draw(size = PAGE) {
    const first = size === PAGE ? page * PAGE : 0, rows = shown.slice(first, first + size);
    table.tBodies[0].replaceChildren(...rows.map((row) => {
      const tr = document.createElement("tr");
      for (const column of columns) tr.append(cell(row, column));
      return tr;
    }));
    byId("shown").textContent = `${rows.length ? first + 1 : 0}–${first + rows.length} / ${shown.length.toLocaleString("en")}`;
    byId("previous").disabled = page === 0;
    byId("next").disabled = first + size >= shown.length;
  }

  function select() {
    const query = folded(byId("search").value.trim());
    const matches = (row) => (row.text ??= folded([row[0], row[1], row[6], row[7]].join("\n"))).includes(query);
    const isChosen = (row) => status === "" || (status === "detailing" ? row[BADLY_DETAILED] : row[STATUS] === +status);
    shown = ordered.filter((row) => isChosen(row) && (!query || matches(row)));
    page = 0;
    draw();
  }

  headers.forEach((th, place) => {
    const column = columns[place];
    const button = document.createElement("button"), ranked = column === STATUS || numeric.includes(column);
    button.append(...th.childNodes);
    th.append(button);
    button.onclick = () => {
      const before = th.getAttribute("aria-sort"), down = before ? before === "ascending" : ranked;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      th.setAttribute("aria-sort", down ? "descending" : "ascending");
      const keyed = all.map((row) => [ranked ? keyOf(row, column) : row[column], row]);
      keyed.sort(([a], [b]) => (down ? -1 : 1) * (ranked ? a - b : collator.compare(a, b)));
      ordered = keyed.map(([, row]) => row);
      select();
    };
  });
  for (const button of filters) {
    button.onclick = () => {
      status = button.dataset.status;
      filters.forEach((other) => other.setAttribute("aria-pressed", other === button));
      select();
    };
  }
  byId("search").oninput = select;
  byId("previous").onclick = () => { page--; draw(); };
  byId("next").onclick = () => { page++; draw(); };
  addEventListener("beforeprint", () => draw(5000));
  addEventListener("afterprint", () => draw());
  byId("controls").hidden = false;
  draw();
})();
