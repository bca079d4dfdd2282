import init from './editor.js';

const loading = /** @type {HTMLElement} */ (document.getElementById('loading'));
try {
  await init();
  loading.remove();
} catch (error) {
  loading.textContent = `Glowline could not start: ${error}`;
}
