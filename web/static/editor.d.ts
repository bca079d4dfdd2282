// What wasm-bindgen generates as editor.js.
export default function init(): Promise<unknown>;
export function work(job: Uint8Array, file: Uint8Array, progress: (frames: number) => void): Uint8Array;
