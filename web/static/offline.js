// Keeps a copy of the site, for when its server is gone or has moved on to another release. The page
// names its files by their content, so it can only ever get those of its own release.
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const openCopy = () => caches.open(worker.registration.scope);
const isNamedByContent = (/** @type {string} */ name) => /\.[0-9a-f]{12}\./.test(name);

/**
 * Copies the server's release. The page goes in last, so that the copy is always whole.
 * @returns {Promise<string[]>} The names of its files.
 */
async function copyRelease() {
  const [copy, page] = await Promise.all([openCopy(), fetch('./', { cache: 'no-cache' })]);
  const list = (await page.clone().text()).match(/id="files">([^<]+)</)?.[1];
  if (!list) throw new Error('the server no longer has the editor');
  /** @type {string[]} */
  const names = Object.values(JSON.parse(list));
  await Promise.all(names.map(async (name) => (isNamedByContent(name) && (await copy.match(name))) || copy.add(name)));
  await copy.put('./', page);
  return names;
}

/**
 * A page has started, and names its files. Other releases' files go once no other page is open.
 * @param {ExtendableMessageEvent} event
 */
async function refresh({ data: own, source }) {
  const needed = ['./', ...own, ...(await copyRelease())].map((name) => new URL(name, worker.location.href).href);
  const pages = await worker.clients.matchAll({ type: 'window', includeUncontrolled: true });
  if (pages.some((page) => page.id !== /** @type {Client} */ (source).id)) return;
  const copy = await openCopy();
  for (const request of await copy.keys()) if (!needed.includes(request.url)) await copy.delete(request);
}

/** @param {Request} request */
async function answer(request) {
  const kept = await (await openCopy()).match(request, { ignoreSearch: true });
  if (kept && isNamedByContent(request.url)) return kept;
  const fresh = await fetch(request).catch(() => Response.error());
  return kept && (fresh.type === 'error' || fresh.status >= 400) ? kept : fresh;
}

worker.addEventListener('install', (event) => event.waitUntil(copyRelease().then(() => worker.skipWaiting())));
worker.addEventListener('activate', (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener('message', (event) => event.waitUntil(refresh(event).catch(() => {})));
worker.addEventListener('fetch', (event) => event.respondWith(answer(event.request)));
