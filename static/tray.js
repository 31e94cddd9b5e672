// "Add to board": a tray of charts, which becomes the URL of a board or its configuration. The server stores nothing.

// A draft is a board that a reader is putting together: {title, tiles: [{url, name, detail, title, span}]}.
// A tile's url has no title parameter; that is its title, which may be empty.

const spans = [1, 2, 3];

// escape writes a parameter's value as the server does, so that both count the same length.
function escape(value) {
  const hex = (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(wellFormed(value)).replace(/[!'()]/g, hex).replace(/%3A|%2F/g, decodeURIComponent);
}

const wellFormed = (text) => text.replace(/\p{Surrogate}/gu, '\uFFFD');
const join = (path, pairs) => (pairs.length ? `${path}?${pairs.join('&')}` : path);

// take splits some parameters off a URL.
function take(url, ...names) {
  const [path, query] = url.split('?');
  const pairs = query?.split('&') ?? [];
  const named = (pair) => names.includes(pair.split('=')[0]);
  return { taken: pairs.filter(named).join('&'), path, rest: pairs.filter((pair) => !named(pair)) };
}

function newTile(url, name, detail) {
  const { taken, path, rest } = take(url, 'title');
  return { url: join(path, rest), name, detail, title: new URLSearchParams(taken).get('title') ?? '', span: 1 };
}

// parse gives an empty draft for a text that is none, and leaves out what is no tile.
function parse(text) {
  const isText = (value) => typeof value === 'string';
  const isTile = (tile) => [tile?.url, tile?.name, tile?.detail, tile?.title].every(isText) && tile.url.startsWith('/kpi/') && spans.includes(tile.span);
  try {
    const { title, tiles } = JSON.parse(text);
    return { title: isText(title) ? title : '', tiles: tiles.filter(isTile) };
  } catch {
    return { title: '', tiles: [] };
  }
}

// spelledOut moves a range that all tiles have to the board, whose controls can then change it.
function spelledOut(draft) {
  const ranges = new Set(draft.tiles.map(({ url }) => take(url, 'from', 'to').taken));
  const shared = ranges.size === 1 ? ['from', 'to'] : [];
  const tiles = draft.tiles.map(({ url, title, span }) => {
    const { path, rest } = take(url, ...shared);
    return { url: join(path, title ? [...rest, `title=${escape(title)}`] : rest), span };
  });
  return { tiles, defaults: shared.length ? [...ranges][0] : '' };
}

// address is the board's URL from the server's root.
function address(draft) {
  const { tiles, defaults } = spelledOut(draft);
  const pairs = tiles.map(({ url, span }) => `tile=${escape(url)}${span > 1 ? `&span=${span}` : ''}`);
  return join('/board.html', [...pairs, defaults, draft.title && `title=${escape(draft.title)}`].filter(Boolean));
}

// quote escapes what JSON leaves and YAML refuses or reads as a new line. A second $ keeps the configuration from reading a variable.
function quote(text) {
  const literal = wellFormed(text).replace(/\$\{\w+\}/g, (variable) => `$${variable}`);
  return JSON.stringify(literal).replace(/[\x7F-\x9F\u2028\u2029\uFEFF\uFFFE\uFFFF]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

// yaml is the board's configuration, in the form of views/htmlboardyaml.go.
function yaml(draft) {
  const { tiles, defaults } = spelledOut(draft);
  const title = draft.title || 'Board';
  const key = title.toLowerCase().replace(/[^a-z0-9]+/g, '-').replace(/^-|-$/g, '') || 'board';
  const lines = ['boards:', `  ${quote(key)}:`, `    title: ${quote(title)}`];
  if (defaults) lines.push(`    defaults: ${quote(defaults)}`);
  lines.push('    tiles:');
  for (const { url, span } of tiles) {
    lines.push(span > 1 ? `      - url: ${quote(url)}\n        span: ${span}` : `      - ${quote(url)}`);
  }
  return `${lines.join('\n')}\n`;
}

// The draft is kept in the browser. Where that is refused, it lasts as long as the page.

const offer = document.querySelector('a[data-tray]');
const chart = JSON.parse(offer.dataset.tray);
const storageKey = `kpiserver board ${chart.root}`; // servers under different paths share an origin
let draft = parse(null);
let isKept = true;

function load() {
  try {
    if (isKept) draft = parse(localStorage.getItem(storageKey));
  } catch {
    isKept = false;
  }
}

function save() {
  try {
    if (draft.tiles.length) localStorage.setItem(storageKey, JSON.stringify(draft));
    else localStorage.removeItem(storageKey);
  } catch {
    isKept = false;
  }
}

// The tray.

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const button = (text, onclick, ariaLabel = null) => make('button', { className: 'button', type: 'button', onclick, ariaLabel }, text);

const summary = make('summary');
const title = make('input', { placeholder: 'Title of the board', ariaLabel: 'Title of the board', maxLength: 200 });
const list = make('ol');
const status = make('p', { role: 'status' });
const opener = make('a', { className: 'button primary' }, 'Open the board');
const code = make('pre', { tabIndex: 0, hidden: true, ariaLabel: 'The board as YAML, for the configuration' });
const keep = Object.assign(button('Show as YAML', toggleYAML), { ariaExpanded: 'false' });
const actions = make('div', { className: 'buttons' }, opener, keep, button('Empty', empty));
const tray = make('details', { className: 'tray', hidden: true }, summary, make('div', {}, title, list, status, actions, code));

function toggleYAML() {
  code.hidden = !code.hidden;
  keep.ariaExpanded = String(!code.hidden);
  code.scrollIntoView({ block: 'nearest' });
}

function empty() {
  draft = parse(null);
  rearranged();
}

function move(from, to) {
  if (!draft.tiles[to]) return;
  draft.tiles.splice(to, 0, ...draft.tiles.splice(from, 1));
  rearranged(to);
}

function remove(at) {
  draft.tiles.splice(at, 1);
  rearranged(Math.min(at, draft.tiles.length - 1));
}

// rearranged keeps the focus on the same kind of control, in the row at a place.
function rearranged(place) {
  const column = [...document.activeElement.parentElement?.children ?? []].indexOf(document.activeElement);
  save();
  showTiles();
  (list.children[place]?.children[column] ?? offer).focus();
}

function edited() {
  save();
  showResult();
}

function row(tile, at) {
  const name = tile.title || tile.name;
  const field = make('input', { value: tile.title, placeholder: tile.name, ariaLabel: `Title of ${tile.name}`, maxLength: 200 });
  field.addEventListener('input', () => {
    tile.title = field.value.trim();
    edited();
  });
  const widths = spans.map((span) => new Option(['Narrow', 'Wide', 'Full'][span - 1], span, false, span === tile.span));
  const width = make('select', { ariaLabel: `Width of ${name}` }, ...widths);
  width.addEventListener('change', () => {
    tile.span = Number(width.value);
    edited();
  });
  const up = button('↑', () => move(at, at - 1), `Move ${name} up`);
  const down = button('↓', () => move(at, at + 1), `Move ${name} down`);
  if (at === 0) up.ariaDisabled = 'true';
  if (at === draft.tiles.length - 1) down.ariaDisabled = 'true';
  return make('li', {}, field, width, up, down, button('×', () => remove(at), `Remove ${name}`), make('a', { href: chart.root + tile.url }, tile.detail));
}

function showTiles() {
  const count = draft.tiles.length;
  tray.hidden = !count;
  summary.textContent = `Your board: ${count} ${count === 1 ? 'tile' : 'tiles'}`;
  title.value = draft.title;
  list.replaceChildren(...draft.tiles.map(row));
  showResult();
}

// hindrance says why the server would refuse the board's URL.
function hindrance() {
  if (draft.tiles.length > chart.mostTiles) return `A board holds ${chart.mostTiles} tiles. Remove some.`;
  if (address(draft).length > chart.longestURL) return 'This board is too long for a link. Remove a tile, or keep the board as YAML.';
  return '';
}

function showResult() {
  const why = hindrance();
  status.textContent = why || (isKept ? '' : 'This browser does not let the site keep anything, so the tiles are gone when you leave this page.');
  opener.ariaDisabled = why ? 'true' : null;
  if (why) opener.removeAttribute('href');
  else opener.href = chart.root + address(draft);
  code.textContent = yaml(draft);
}

// add returns why it did not.
function add(tile) {
  if (draft.tiles.some(({ url }) => url === tile.url)) return 'This chart is on the board already.';
  if (draft.tiles.length >= chart.mostTiles) return `A board holds ${chart.mostTiles} tiles. Remove one to add this chart.`;
  draft.tiles.push(tile);
  save();
  return '';
}

offer.addEventListener('click', (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  load();
  const refusal = add(newTile(chart.tile, chart.name, chart.detail));
  showTiles();
  if (refusal) status.textContent = refusal;
  tray.open = true;
  summary.focus();
  actions.scrollIntoView({ block: 'nearest' });
});
title.addEventListener('input', () => {
  draft.title = title.value.trim();
  edited();
});
tray.addEventListener('keydown', (event) => {
  if (event.key !== 'Escape') return;
  tray.open = false;
  summary.focus();
});

// Another tab may change the draft, and so may a later page before the reader comes back.
function refresh() {
  load();
  showTiles();
}
addEventListener('storage', refresh);
addEventListener('pageshow', refresh);
document.body.append(tray);
refresh();
