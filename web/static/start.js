import init from './editor.js';

const loading = /** @type {HTMLElement} */ (document.getElementById('loading'));
try {
  await init();
  loading.remove();
} catch (error) {
  loading.textContent = `Glowline could not start: ${error}`;
}

// Without it the editor only needs its server.
const files = Object.values(JSON.parse(document.getElementById('files')?.textContent ?? '{}'));
navigator.serviceWorker?.register('offline.js').catch(() => {});
navigator.serviceWorker?.ready.then(({ active }) => active?.postMessage(files));
