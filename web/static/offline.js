// Keeps a copy of the site, for when its server cannot be reached. The server always comes first,
// so a page never mixes two releases.
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const openCopy = () => caches.open(worker.registration.scope);

async function keepAll() {
  const names = await (await fetch('files.json')).json();
  await (await openCopy()).addAll(['./', ...names]);
}

/** @param {FetchEvent} event */
async function answer(event) {
  try {
    const response = await fetch(event.request);
    if (event.request.mode === 'navigate') event.waitUntil(keepAll().catch(() => {}));
    return response;
  } catch {
    return (await (await openCopy()).match(event.request, { ignoreSearch: true })) ?? Response.error();
  }
}

worker.addEventListener('install', (event) => event.waitUntil(keepAll()));
worker.addEventListener('activate', (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener('fetch', (event) => event.respondWith(answer(event)));
