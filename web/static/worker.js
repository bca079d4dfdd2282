// Runs the editor's jobs off the page's thread. A reply is bytes, a count of frames, or an error.
import init, { work } from './editor.js';

const ready = init();

self.onmessage = async (/** @type {MessageEvent<[Uint8Array, File?]>} */ { data: [job, file] }) => {
  try {
    await ready;
    const bytes = new Uint8Array((await file?.arrayBuffer()) ?? []);
    const reply = work(job, bytes, (frames) => self.postMessage(frames));
    self.postMessage(reply, { transfer: [reply.buffer] });
  } catch (error) {
    self.postMessage(String(error));
  }
};
