// What wasm-bindgen generates as editor.js.
export default function init(): Promise<unknown>;
