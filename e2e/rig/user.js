// What a user does in the editor, by the names that they see.
import fs from 'node:fs';

export class User {
  /** @param {import('@playwright/test').Page} page */
  constructor(page) {
    this.page = page;
    this.preview = page.getByRole('img', { name: 'Simulated LEDs' });
    this.clips = page.locator('.clip');
  }

  /** @param {string | RegExp} name */
  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** @param {(string | RegExp)[]} names */
  async click(...names) {
    for (const name of names) await this.button(name).click();
  }

  /** @param {string} path A section and a label, such as "Clip/Length". */
  field(path) {
    const [name, label] = path.split('/');
    return this.page.getByRole('group', { name, exact: true }).getByLabel(label, { exact: true });
  }

  /** @type {(path: string, text: string) => Promise<void>} */
  async type(path, text) {
    await this.field(path).fill(text);
    await this.field(path).press('Enter');
  }

  /** @type {(path: string, label: string) => Promise<unknown>} */
  choose(path, label) {
    return this.field(path).selectOption({ label });
  }

  /** @param {string} label */
  async add(label) {
    await this.click('Add a clip');
    await this.page.getByRole('dialog').getByRole('button', { name: label, exact: true }).first().click();
  }

  /** @param {string[]} keys */
  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /**
   * A place in an element, by shares of its width and height.
   * @type {(element: import('@playwright/test').Locator, across: number, down: number) => Promise<[number, number]>}
   */
  async place(element, across, down) {
    const box = await element.boundingBox();
    if (!box) throw new Error('the element is not shown');
    return [box.x + box.width * across, box.y + box.height * down];
  }

  /** @type {(from: [number, number], to: [number, number], steps?: number) => Promise<void>} */
  async drag(from, to, steps = 6) {
    await this.page.mouse.move(...from);
    await this.page.mouse.down();
    await this.page.mouse.move(...to, { steps });
    await this.page.mouse.up();
  }

  /** @param {string} file */
  open(file) {
    return this.page.locator('input[type=file]').setInputFiles(file);
  }

  /** @param {string} name The button that starts it. */
  async download(name) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.click(name)]);
    return fs.readFileSync(await file.path());
  }

  async project() {
    return JSON.parse(String(await this.download('Download')));
  }

  saved() {
    return this.page.getByText('Saved in this browser').waitFor();
  }
}
