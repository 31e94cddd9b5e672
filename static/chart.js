// Keeps the image map aligned with the picture, and adds hovering, arrow keys and dragging.
// Lengths are the picture's own pixels unless they are multiplied by scale.

const figure = document.querySelector('.chart');
const image = figure?.querySelector('img');
const phone = matchMedia('(max-width: 560px) and (scripting: enabled)'); // as the narrow picture's
const reach = 28; // how far from a mark the pointer still means it, on the screen
const shortestDrag = 8;

let layout = { spots: [] }; // of the picture that is shown
let scale = 1;
let pointed = null;
let drag = null;

function element(tag, className) {
  return figure.appendChild(Object.assign(document.createElement(tag), { className, hidden: true }));
}
const [tip, ring, band] = figure ? ['tip', 'spot', 'band'].map((name) => element('div', name)) : [];

// read takes a figure's map apart. A spot is one mark; an area may hold several.
function read(source) {
  const map = source.querySelector('map');
  const plot = source.dataset.plot && JSON.parse(source.dataset.plot);
  const times = map?.dataset.times?.split(';').map((time) => time.split('|'));
  const numbers = (text) => text.split(',').map(Number);
  const areas = [...(map?.areas ?? [])].map((area) => ({ area, box: numbers(area.coords) }));
  const spots = areas.flatMap(({ area, box }) => {
    const words = area.alt.split(' · ');
    const [time, value] = words.splice(-2);
    const series = words.join(' · ');
    return area.dataset.parts?.split(';').map((part) => {
      const [coords, index, number] = part.split('|');
      const [label, ...range] = times[index];
      return { area, series, box: numbers(coords), time: label, value: number + map.dataset.unit, range };
    }) ?? [{ area, series, box, time, value, range: [] }];
  });
  areas.forEach(({ area }, i) => { area.tabIndex = i ? -1 : 0; });
  return { map, plot, areas, spots, width: Number(map?.dataset.width ?? plot?.width) };
}

function withParameters(address, parameters) {
  const url = new URL(address, location);
  for (const [name, value] of Object.entries(parameters)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  url.search = url.search.replaceAll('%3A', ':');
  return url.href;
}

function linkOf({ area, range: [from, to] }) {
  return area.href && (from === undefined ? area.href : withParameters(area.href, { from, to }));
}

// readNarrow fetches the map of the picture for phones. Its links go back to the size of this page's.
async function readNarrow() {
  const response = await fetch(figure.dataset.narrow);
  const source = new DOMParser().parseFromString(await response.text(), 'text/html').querySelector('.chart');
  const narrow = source ? read(source) : { spots: [] };
  for (const { area } of narrow.areas ?? []) {
    if (area.hasAttribute('href')) area.href = withParameters(area.getAttribute('href'), { width: '', height: '' });
  }
  if (narrow.plot && usual.plot) narrow.plot.open = usual.plot.open;
  return narrow;
}

const usual = figure && read(figure);
let narrow = null;

async function chooseLayout() {
  const wantsNarrow = () => phone.matches && figure.dataset.narrow;
  layout.map?.remove();
  if (wantsNarrow()) {
    usual.map?.remove();
    layout = { spots: [] };
    const loaded = await (narrow ??= readNarrow().catch(() => ({ spots: [] })));
    if (!wantsNarrow()) return;
    layout = loaded;
  } else {
    layout = usual;
  }
  if (layout.map) figure.append(layout.map);
  align();
}

function align() {
  scale = image.getBoundingClientRect().width / layout.width || 1;
  for (const { area, box } of layout.areas ?? []) area.coords = box.map((edge) => Math.round(edge * scale)).join();
  point(layout.spots.includes(pointed) ? pointed : null);
}

function position(event) {
  const { left, top } = image.getBoundingClientRect();
  return [(event.clientX - left) / scale, (event.clientY - top) / scale];
}

// nearest prefers a mark under the pointer, and among those the one whose middle is closest.
function nearest([x, y]) {
  let best = null;
  let least = reach / scale;
  for (const spot of layout.spots) {
    const [left, top, right, bottom] = spot.box;
    const outside = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    const distance = outside + Math.hypot((left + right) / 2 - x, (top + bottom) / 2 - y) / 1e4;
    if (distance < least) [best, least] = [spot, distance];
  }
  return best;
}

function cover(node, [left, top, right, bottom]) {
  node.hidden = false;
  Object.assign(node.style, {
    left: `${image.offsetLeft + left * scale}px`, top: `${image.offsetTop + top * scale}px`,
    width: `${(right - left) * scale}px`, height: `${(bottom - top) * scale}px`,
  });
}

function point(spot, at) {
  pointed = spot;
  tip.hidden = ring.hidden = !spot;
  figure.classList.toggle('pointing', Boolean(spot?.area.href));
  if (!spot) return;
  const [left, top, right, bottom] = spot.box;
  const round = /\/(line|points|spark)\/[^/]*$/.test(new URL(image.src).pathname);
  ring.classList.toggle('round', round);
  ring.classList.toggle('row-wide', right - left > layout.width / 2);
  cover(ring, spot.box);
  const line = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  tip.replaceChildren(line('b', spot.series), line('span', spot.time), line('strong', spot.value));
  const [x, y] = (at && !round ? at : [(left + right) / 2, (top + bottom) / 2]).map((length) => length * scale);
  const beside = image.offsetLeft + x + 16;
  const fits = beside + tip.offsetWidth <= figure.offsetWidth;
  tip.style.left = `${fits ? beside : Math.max(beside - 32 - tip.offsetWidth, 0)}px`;
  tip.style.top = `${Math.max(image.offsetTop + y - tip.offsetHeight - 10, 0)}px`;
}

// zoom opens the range between two places: whole days if it is long, else as exact as a pixel is.
function zoom(start, end) {
  const { area: [left, , right], from, to, zone, dates, open } = layout.plot;
  const [first, last] = [start, end].map((x) => from + (to - from) * (x - left) / (right - left));
  const [second, minute, hour, day] = [1e3, 6e4, 36e5, 864e5];
  if (dates || last - first > 4 * day) {
    const format = new Intl.DateTimeFormat('en', { timeZone: zone, year: 'numeric', month: '2-digit', day: '2-digit' });
    const date = (time) => {
      const parts = Object.fromEntries(format.formatToParts(time).map(({ type, value }) => [type, value]));
      return `${parts.year.padStart(4, '0')}-${parts.month}-${parts.day}`;
    };
    return location.assign(withParameters(open, { from: date(first), to: date(last - 1) }));
  }
  const step = [hour, minute].find((length) => last - first > 12 * length) ?? second;
  const instant = (time) => new Date(time).toISOString().replace(/(:00)?\.000/, '');
  return location.assign(withParameters(open, { from: instant(Math.floor(first / step) * step), to: instant(Math.ceil(last / step) * step) }));
}

function dragged(x) {
  const [left, , right] = layout.plot.area;
  return [drag.x, x].map((edge) => Math.min(Math.max(edge, left), right)).sort((a, b) => a - b);
}

function onDown(event) {
  if (event.button) return;
  const [x, y] = position(event);
  const inside = layout.plot && y >= layout.plot.area[1] && y <= layout.plot.area[3];
  drag = { x, inside, moved: false, before: pointed, touch: event.pointerType === 'touch' };
}

function onMove(event) {
  const at = position(event);
  if (drag?.inside && event.buttons && (drag.moved || Math.abs(at[0] - drag.x) * scale > shortestDrag)) {
    drag.moved = true;
    figure.setPointerCapture(event.pointerId);
    const [start, end] = dragged(at[0]);
    cover(band, [start, layout.plot.area[1], end, layout.plot.area[3]]);
    point(null);
  } else if (event.pointerType !== 'touch') {
    point(nearest(at), at);
  }
}

function onUp(event) {
  if (band.hidden) return;
  band.hidden = true;
  const [start, end] = dragged(position(event)[0]);
  if ((end - start) * scale > shortestDrag) zoom(start, end);
}

// A first tap shows a value, and a second one follows it.
function onClick(event) {
  const pressed = drag;
  drag = null;
  if (!pressed) return; // by keyboard, on a focused area
  event.preventDefault();
  const spot = pressed.moved ? null : nearest(position(event));
  point(spot, position(event));
  if (!spot?.area.href || pressed.touch && spot !== pressed.before) return;
  if (event.ctrlKey || event.metaKey || event.shiftKey) open(linkOf(spot));
  else location.assign(linkOf(spot));
}

// Left and right go through time, up and down through the series.
function onKey(event) {
  drag = null;
  const { spots } = layout;
  const at = spots.includes(pointed) ? spots.indexOf(pointed) : spots.findIndex(({ area }) => area === event.target);
  if (at < 0) return;
  const otherSeries = (side) => {
    const series = side.find((spot) => spot.series !== spots[at].series)?.series;
    const away = (spot) => Math.abs(spot.box[0] - spots[at].box[0]);
    return side.filter((spot) => spot.series === series).sort((a, b) => away(a) - away(b))[0];
  };
  const moves = {
    ArrowRight: () => spots[at + 1], ArrowLeft: () => spots[at - 1],
    ArrowDown: () => otherSeries(spots.slice(at)), ArrowUp: () => otherSeries(spots.slice(0, at).reverse()),
  };
  if (event.key === 'Escape') return point(null);
  if (event.altKey || !(event.key in moves || event.key === 'Enter')) return;
  event.preventDefault();
  if (event.key === 'Enter') return location.assign(linkOf(spots[at]));
  const next = moves[event.key]() ?? spots[at];
  spots[at].area.tabIndex = -1;
  next.area.tabIndex = 0;
  next.area.focus({ preventScroll: true });
  point(next);
}

if (figure) {
  const listeners = {
    pointerdown: onDown, pointermove: onMove, pointerup: onUp, click: onClick, keydown: onKey,
    pointercancel: () => { band.hidden = true; drag = null; },
    pointerleave: (event) => event.pointerType !== 'touch' && point(null),
    dragstart: (event) => event.preventDefault(),
    focusin: (event) => !drag && point(layout.spots.find(({ area }) => area === event.target)),
    focusout: () => !drag && point(null),
  };
  for (const [name, listener] of Object.entries(listeners)) figure.addEventListener(name, listener);
  phone.addEventListener('change', chooseLayout);
  new ResizeObserver(align).observe(image);
  chooseLayout();
}
