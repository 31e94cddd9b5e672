// The tree of metrics, after the ARIA tree pattern. It loads each level from /menu.json when that is opened.

const holder = document.getElementById('tree');
const side = holder.parentElement;
const search = side.querySelector('input');
const place = JSON.parse(holder.dataset.place ?? '{"path":[]}');
const longestURL = 7000; // within what servers and proxies take
const items = new WeakMap(); // by element: the child as the menu gave it
const loads = new WeakMap(); // by element: the promise of its children

// What is ticked: entities of one metric, as values of the entity parameter.
let ticked = { metric: place.metric, compare: place.compare, entities: new Set(place.entities) };

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const newTree = (ariaLabel) => make('ul', { role: 'tree', ariaLabel });
const tree = newTree('Metrics, groups and entities');
const status = make('p', { role: 'status' });
const compare = make('a', { className: 'button primary' });
const clear = make('button', { className: 'button', type: 'button' }, 'Clear');
const bar = make('div', { className: 'compare', hidden: true }, compare, clear);
let shown = tree; // or the hits of a search

function menuURL(parameters) {
  return `${holder.dataset.menu}?${new URLSearchParams(Object.entries({ ...parameters, titles: 1 }).filter(([, value]) => value))}`;
}

function render(item) {
  const label = make(item.url && item.kind !== 'category' ? 'a' : 'span', { className: 'label' }, item.label);
  if (label.localName === 'a') Object.assign(label, { href: item.url, tabIndex: -1 });
  if (item.detail) label.append(make('small', {}, item.detail));
  const row = make('div', { className: 'row' }, make('span', { className: 'twist' }), label);
  if (item.count) row.append(make('span', { className: 'count' }, item.count.toLocaleString('en')));
  const node = make('li', { role: 'treeitem', tabIndex: -1, ariaLabel: [item.label, item.detail].filter(Boolean).join(', ') }, row);
  node.dataset.kind = item.kind;
  if (!item.leaf) node.ariaExpanded = 'false';
  if (item.compare) node.ariaChecked = String(isTicked(item));
  items.set(node, item);
  return node;
}

// fetchWhenRead asks again for as long as the table behind a level is being read.
async function fetchWhenRead(url) {
  for (;;) {
    const response = await fetch(url);
    if (response.status !== 202) return response;
    status.textContent = (await response.json()).detail;
    await new Promise((resolve) => { setTimeout(resolve, 1000); });
  }
}

// fill appends one page of children, and a last item that loads the next. It tells whether some may be missing.
async function fill(list, url) {
  const response = await fetchWhenRead(url);
  if (!response.ok) throw new Error(response.statusText);
  const { children, boards = [], next, reading } = await response.json();
  if (list !== tree) list.append(...boards.map((board) => render({ ...board, kind: 'board', detail: 'Board', leaf: true })));
  const known = new Set([...list.children].map((node) => items.get(node).id));
  list.append(...children.filter(({ id }) => !known.has(id)).map(render));
  if (next) list.append(render({ kind: 'more', label: 'Show more', leaf: true, next }));
  return reading;
}

function failed() {
  status.textContent = 'The menu could not be loaded. Try again in a moment.';
}

async function expand(node, show) {
  if (node.ariaExpanded === null) return;
  node.ariaExpanded = 'true';
  if (!loads.has(node)) {
    const list = node.appendChild(make('ul', { role: 'group', ariaBusy: 'true' }));
    loads.set(node, fill(list, menuURL({ node: items.get(node).id, show })).then(() => {
      list.ariaBusy = null;
      status.textContent = '';
    }, () => {
      list.remove();
      loads.delete(node);
      node.ariaExpanded = 'false';
      failed();
    }));
  }
  node.lastChild.hidden = false;
  await loads.get(node);
}

function collapse(node) {
  node.ariaExpanded = 'false';
  node.lastChild.hidden = true;
}

const toggle = (node) => (node.ariaExpanded === 'true' ? collapse(node) : expand(node));
const childrenOf = (node) => [...(node.querySelector('ul')?.children ?? [])];
const visible = () => [...shown.querySelectorAll('[role=treeitem]')].filter((node) => !node.closest('[hidden]'));

// Only one item of a tree is in the tab order.
function rove(node) {
  for (const other of shown.querySelectorAll('[tabindex="0"]')) other.tabIndex = -1;
  if (node) node.tabIndex = 0;
}

function focus(node) {
  if (!node) return;
  rove(node);
  node.focus({ preventScroll: true });
  node.firstChild.scrollIntoView({ block: 'nearest' });
}

async function showMore(node) {
  if (node.ariaBusy) return;
  node.ariaBusy = 'true';
  try {
    await fill(node.parentElement, items.get(node).next);
    focus(node.nextElementSibling ?? node.previousElementSibling);
    node.remove();
  } catch {
    node.ariaBusy = null;
    failed();
  }
}

function isTicked(item) {
  return item.metric === ticked.metric && ticked.entities.has(item.entity);
}

function tick(item) {
  if (item.metric !== ticked.metric) ticked = { metric: item.metric, entities: new Set() };
  ticked.compare = (item.metric === place.metric && place.compare) || item.compare;
  if (!ticked.entities.delete(item.entity)) ticked.entities.add(item.entity);
  showTicks();
}

function showTicks() {
  for (const node of new Set([tree, shown].flatMap((list) => [...list.querySelectorAll('[aria-checked]')]))) {
    node.ariaChecked = String(isTicked(items.get(node)));
  }
  const count = ticked.entities.size;
  bar.hidden = !count;
  if (!count) return;
  const url = new URL(ticked.compare, location);
  for (const entity of ticked.entities) url.searchParams.append('entity', entity);
  const fits = url.href.length <= longestURL;
  compare.textContent = fits ? `${count > 1 ? 'Compare' : 'Show'} ${count}` : 'Too many to compare';
  compare.ariaDisabled = fits ? null : 'true';
  if (fits) compare.href = url;
  else compare.removeAttribute('href');
}

function activate(node) {
  const link = node.firstChild.querySelector('a');
  if (link) link.click();
  else if (items.get(node).next) showMore(node);
  else toggle(node);
}

function onClick(event) {
  const node = event.target.closest('[role=treeitem]');
  if (!node || event.target.closest('a') || !event.target.closest('.row')) return;
  focus(node);
  if (!event.target.closest('.twist')) activate(node);
  else if (node.ariaChecked) tick(items.get(node));
  else if (node.ariaExpanded) toggle(node);
  else activate(node);
}

let typed = { text: '', at: 0 };

function typeAhead(letter, nodes, at) {
  typed = { text: (performance.now() - typed.at < 700 ? typed.text : '') + letter.toLowerCase(), at: performance.now() };
  const start = at + (typed.text.length === 1 ? 1 : 0);
  focus([...nodes.slice(start), ...nodes.slice(0, start)].find((node) => items.get(node).label.toLowerCase().startsWith(typed.text)));
}

function onKey(event) {
  const node = event.target.closest('[role=treeitem]');
  if (!node || event.altKey || event.ctrlKey || event.metaKey) return;
  const nodes = visible();
  const at = nodes.indexOf(node);
  const open = node.ariaExpanded === 'true';
  const action = {
    ArrowDown: () => focus(nodes[at + 1]),
    ArrowUp: () => (at || shown === tree ? focus(nodes[at - 1]) : search.focus()),
    ArrowRight: () => (open ? focus(childrenOf(node)[0]) : expand(node)),
    ArrowLeft: () => (open ? collapse(node) : focus(node.parentElement.closest('[role=treeitem]'))),
    Home: () => focus(nodes[0]),
    End: () => focus(nodes.at(-1)),
    Enter: () => activate(node),
    ' ': () => (node.ariaChecked ? tick(items.get(node)) : node.ariaExpanded ? toggle(node) : activate(node)),
    '*': () => [...node.parentElement.children].forEach((sibling) => expand(sibling)),
  }[event.key] ?? (event.key.length === 1 && (() => typeAhead(event.key, nodes, at)));
  if (!action) return;
  event.preventDefault();
  action();
}

function show(list) {
  if (list !== shown) shown.replaceWith(list);
  shown = list;
}

async function onSearch() {
  const q = search.value.trim();
  status.textContent = '';
  if (!q) return show(tree);
  const hits = newTree('Search results');
  let reading;
  try {
    reading = await fill(hits, menuURL({ q, metric: place.metric }));
  } catch {
    return failed();
  }
  if (q !== search.value.trim()) return; // a later search is under way
  show(hits);
  rove(hits.firstChild);
  if (reading) status.textContent = 'A large table is still being read, so some hits may be missing.';
  else if (!hits.firstChild) status.textContent = `Nothing matches “${q}”.`;
}

// openAtPage follows the page's path as far as the tree has it. Elsewhere a short tree opens its categories.
async function openAtPage() {
  await fill(tree, menuURL({ show: place.path[0] }));
  const categories = (nodes) => nodes.filter((node) => node.dataset.kind === 'category' && items.get(node).count <= 12);
  const openSmall = (nodes) => Promise.all(categories(nodes).map(async (node) => {
    await expand(node);
    await openSmall(childrenOf(node));
  }));
  const opening = tree.children.length <= 8 && openSmall([...tree.children]);
  let current = null;
  for (const [depth, id] of place.path.entries()) {
    const next = (current ? childrenOf(current) : [...tree.children]).find((node) => items.get(node).id === id);
    if (!next) break;
    await expand(current = next, place.path[depth + 1]);
  }
  await opening;
  if (shown === tree && !tree.contains(document.activeElement)) rove(current ?? tree.firstChild);
  if (current) {
    current.ariaCurrent = 'page';
    const below = current.offsetTop - holder.clientHeight / 2;
    if (below > holder.clientHeight / 4) holder.scrollTop = below;
  }
}

holder.append(tree, status);
side.append(bar);
holder.addEventListener('click', onClick);
holder.addEventListener('keydown', onKey);
clear.addEventListener('click', () => {
  ticked.entities.clear();
  showTicks();
  focus(shown.querySelector('[tabindex="0"]'));
});
let pause;
search.addEventListener('input', () => {
  clearTimeout(pause);
  pause = setTimeout(onSearch, 120);
});
search.addEventListener('keydown', (event) => {
  if (event.key !== 'ArrowDown') return;
  event.preventDefault();
  focus(visible()[0]);
});

// On a narrow screen the tree folds away behind the link to the menu's own page.
const browse = Object.assign(document.querySelector('.browse'), { ariaExpanded: 'false' });
browse.addEventListener('click', (event) => {
  event.preventDefault();
  browse.ariaExpanded = String(side.classList.toggle('open'));
});

openAtPage().catch(failed).finally(() => { holder.dataset.ready = ''; });
