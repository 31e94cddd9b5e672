// What every page gains from a script: pickers that close, and buttons that copy.

const all = (selector) => [...document.querySelectorAll(selector)];

function closePickers(except) {
  for (const picker of all('.picker[open]')) if (!picker.contains(except)) picker.open = false;
}
addEventListener('click', (event) => closePickers(event.target));
addEventListener('focusin', (event) => closePickers(event.target));
addEventListener('pagehide', () => closePickers(null));
addEventListener('keydown', (event) => {
  const open = document.querySelector('.picker[open]');
  if (event.key === 'Escape' && open) {
    open.open = false;
    open.querySelector('summary').focus();
  }
});

// A popup that would leave the window opens to the left.
for (const picker of all('.picker')) {
  picker.addEventListener('toggle', () => {
    const popup = picker.querySelector('.popup');
    popup.style.translate = '';
    const beyond = popup.getBoundingClientRect().right - document.documentElement.clientWidth + 8;
    if (picker.open && beyond > 0) popup.style.translate = `${-beyond}px`;
  });
}

// A search of groups or metrics shows the first few that match, while one types. Its form lists them all.
for (const form of all('.popup .find')) {
  const most = 8;
  const make = (tag, properties, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  };
  const option = ({ label, url, without }) => make('li', {}, make('a', { href: url }, label),
    without ? make('a', { href: without, className: 'without', ariaLabel: `Leave out ${label}` }, 'Leave out') : '');
  const note = (text) => make('li', {}, make('span', {}, text));
  const asked = () => String(new URLSearchParams(new FormData(form)));
  async function linesFor(query) {
    const response = await fetched(`${form.action.replace(/html$/, 'json')}?${query}`);
    if (response.status === 202) return [note('The groups are still being read. Try again in a moment.')];
    const { children } = await response.json();
    if (!children.length) return [note('Nothing matches.')];
    const lines = children.slice(0, most).map(option);
    return children.length > most ? [...lines, note('Type to narrow these, or list them all.')] : lines;
  }
  async function suggest() {
    const query = asked();
    const lines = await linesFor(query).catch(() => [note('The list could not be loaded.')]);
    if (query === asked()) form.nextElementSibling.replaceChildren(...lines);
  }
  let pause;
  form.addEventListener('input', () => {
    clearTimeout(pause);
    pause = setTimeout(suggest, 120);
  });
  const fold = form.closest('details');
  fold.addEventListener('toggle', () => {
    if (!fold.open) return;
    form.elements.q.focus();
    suggest();
  });
}

// A range cannot be sent backwards.
for (const form of all('form.range')) {
  const bound = () => { form.elements.to.min = form.elements.from.value; };
  form.addEventListener('input', bound);
  bound();
}

// The reader's own zone comes first among the zones.
for (const list of all('[data-name=tz] ul')) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const label = zone.replaceAll('_', ' ');
  if (!zone.includes('/') || zone === 'Etc/Unknown' || [...list.children].some((item) => item.textContent === label)) continue;
  const item = list.querySelector('li:has(a:not([aria-current]))').cloneNode(true);
  const url = new URL(item.firstChild.href);
  url.searchParams.set('tz', zone);
  Object.assign(item.firstChild, { href: url, textContent: label });
  list.prepend(item);
}

// On a phone the tabs scroll, and the current one may be out of sight.
for (const tab of all('.tabs li:not(:last-child):has([aria-current])')) {
  const list = tab.parentElement;
  list.scrollLeft = tab.getBoundingClientRect().right - list.lastElementChild.getBoundingClientRect().left;
}

// copyText also works on plain HTTP, where there is no navigator.clipboard.
async function copyText(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const focused = document.activeElement;
  const field = Object.assign(document.createElement('textarea'), { value: text });
  Object.assign(field.style, { position: 'fixed', top: 0, opacity: 0 });
  document.body.append(field);
  field.select();
  const copied = document.execCommand('copy');
  field.remove();
  focused.focus();
  if (!copied) throw new Error('the browser refused to copy');
}

async function fetched(url, method) {
  const response = await fetch(url, { method });
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

// copies makes a control copy, and say whether it did.
function copies(control, label, copy) {
  control.textContent = label;
  control.classList.add('button');
  control.setAttribute('aria-live', 'polite');
  control.addEventListener('click', async (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    control.style.minWidth = `${control.offsetWidth}px`;
    control.textContent = await copy().then(() => 'Copied', () => 'Could not copy');
    setTimeout(() => { control.textContent = label; }, 1800);
  });
}

// resolved follows a redirect on this host, and gives its target on the link's host.
async function resolved(link) {
  const target = new URL((await fetched(link.pathname + link.search, 'HEAD')).url);
  return link.origin + target.pathname + target.search;
}

for (const link of all('a[data-copy]')) {
  const name = link.textContent;
  copies(link, `Copy ${name[0].toLowerCase()}${name.slice(1)}`, async () => copyText(link.dataset.copy ? await resolved(link) : link.href));
}

for (const snippet of all('.snippets pre')) {
  const button = document.createElement('button');
  snippet.before(button);
  copies(button, 'Copy', () => copyText(snippet.textContent));
}

for (const button of window.ClipboardItem && navigator.clipboard ? all('[data-picture]') : []) {
  button.parentElement.hidden = false;
  const picture = () => fetched(button.dataset.picture).then((response) => response.blob());
  copies(button, button.textContent, () => navigator.clipboard.write([new ClipboardItem({ 'image/png': picture() })]));
}
