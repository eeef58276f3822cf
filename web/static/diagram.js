// A picture from the server, with pan, zoom and selection.

import { fill, h } from './dom.js';
import { button } from './parts.js';

/** @typedef {{ name: string, x: number, y: number, element: SVGGElement }} Shape */

const directions = /** @type {Record<string, number[]>} */ ({ ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] });

export class Diagram {
  /** @type {SVGSVGElement | null} */
  #svg = null;
  /** @type {Shape[]} */
  #shapes = [];
  /** The point of the picture in the middle of the frame, and the pixels for each of its units. */
  #view = { x: 0, y: 0, scale: 1 };
  #moved = false;
  #selected = '';
  #onSelect;

  /** @param {{ onSelect?: (name: string) => void, tools?: import('./dom.js').Child }} options without onSelect, it is a framed figure */
  constructor({ onSelect, tools } = {}) {
    this.#onSelect = onSelect;
    this.tools = h('div', { class: 'row tools' }, tools,
      button('−', () => this.#zoom(1 / 1.3), { 'aria-label': 'Zoom out' }), button('+', () => this.#zoom(1.3), { 'aria-label': 'Zoom in' }),
      button('Fit', () => this.#fit(0)));
    this.element = h('div', {
      class: onSelect ? 'diagram' : 'diagram framed', tabindex: 0, role: 'application',
      'aria-label': 'Diagram. Arrow keys choose a node, and with Shift they pan. Plus and minus zoom, and 0 fits.',
      onkeydown: (event) => this.#key(event), onpointerdown: (event) => this.#drag(event), onwheel: (event) => this.#wheel(event),
    }, h('p', { class: 'loading' }, 'Loading…'));
    new ResizeObserver(() => (this.#moved ? this.#apply() : this.#fit())).observe(this.element);
  }

  /** The server escapes the picture's text, and the page's policy would run nothing in it. @param {string} source @param {Map<string, string>} classes by name */
  show(source, classes = new Map()) {
    this.#svg = /** @type {SVGSVGElement} */ (new DOMParser().parseFromString(source, 'image/svg+xml').querySelector('svg'));
    fill(this.element, this.tools, this.#svg);
    this.#shapes = [.../** @type {NodeListOf<SVGGElement>} */ (this.#svg.querySelectorAll('g.shape'))].map((element) => {
      const name = element.dataset.name ?? '';
      const { e: x, f: y } = element.transform.baseVal[0].matrix;
      if (classes.has(name)) element.classList.add(String(classes.get(name)));
      return { name, x, y, element };
    });
    this.element.classList.remove('stale');
    this.select(this.#selected);
    if (this.#moved) this.#apply();
    else this.#fit();
    return this.element;
  }

  /** @param {string} text */
  say(text) {
    this.#svg = null;
    fill(this.element, this.tools, h('p', { class: 'empty' }, text));
  }

  /** @param {string} name @param {boolean} reveal */
  select(name, reveal = false) {
    this.#selected = name;
    for (const shape of this.#shapes) {
      shape.element.classList.toggle('selected', shape.name === name);
      const { x, y, scale } = this.#view;
      const outside = Math.abs(shape.x - x) * scale > this.element.clientWidth / 2 - 60 || Math.abs(shape.y - y) * scale > this.element.clientHeight / 2 - 60;
      if (reveal && shape.name === name && outside) this.#move(shape.x, shape.y, Math.max(scale, 0.7));
    }
  }

  /** Shows the whole, or its top if the whole would be smaller than least. */
  #fit(least = 0.3) {
    const { clientWidth, clientHeight } = this.element;
    if (!this.#svg || clientWidth === 0) return;
    const [width, height] = ['width', 'height'].map((name) => Number(this.#svg?.getAttribute(name)));
    const scale = Math.min(1.25, clientWidth / width, (clientHeight - 48) / height);
    this.#view = scale >= least ? { x: width / 2, y: height / 2 - 20 / scale, scale } : { x: this.#shapes[0].x, y: clientHeight / 2 / 0.7 - 60, scale: 0.7 };
    this.#moved = scale < 0.3 && least === 0;
    this.#apply();
  }

  #apply() {
    const { x, y, scale } = this.#view;
    const [width, height] = [this.element.clientWidth / scale, this.element.clientHeight / scale];
    this.#svg?.setAttribute('viewBox', `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }

  /** @param {number} x @param {number} y */
  #move(x, y, scale = this.#view.scale) {
    this.#view = { x, y, scale };
    this.#moved = true;
    this.#apply();
  }

  /** Zooms about a point that is given in pixels from the middle. @param {number} factor */
  #zoom(factor, dx = 0, dy = 0) {
    const { x, y, scale } = this.#view;
    const next = Math.min(4, Math.max(0.005, scale * factor));
    this.#move(x + dx / scale - dx / next, y + dy / scale - dy / next, next);
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    // A figure in a page leaves plain scrolling to the page.
    if (!this.#onSelect && !event.ctrlKey) return;
    event.preventDefault();
    const frame = this.element.getBoundingClientRect();
    this.#zoom(Math.exp(-event.deltaY / 400), event.clientX - frame.x - frame.width / 2, event.clientY - frame.y - frame.height / 2);
  }

  /** @param {PointerEvent} start */
  #drag(start) {
    const target = /** @type {Element} */ (start.target);
    if (target.closest('.tools') || start.button !== 0) return;
    const { x, y, scale } = this.#view;
    let dragged = false;
    this.element.setPointerCapture(start.pointerId);
    this.element.onpointermove = ({ clientX, clientY }) => {
      dragged ||= Math.hypot(clientX - start.clientX, clientY - start.clientY) > 4;
      if (dragged) this.#move(x - (clientX - start.clientX) / scale, y - (clientY - start.clientY) / scale);
    };
    this.element.onpointerup = this.element.onpointercancel = () => {
      this.element.onpointermove = this.element.onpointerup = this.element.onpointercancel = null;
      if (!dragged) this.#onSelect?.(target.closest('.shape')?.getAttribute('data-name') ?? '');
    };
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.target !== this.element || event.ctrlKey || event.metaKey || event.altKey) return;
    const [dx, dy] = directions[event.key] ?? [0, 0];
    const { x, y, scale } = this.#view;
    if (event.key === '+' || event.key === '=') this.#zoom(1.3);
    else if (event.key === '-') this.#zoom(1 / 1.3);
    else if (event.key === '0') this.#fit(0);
    else if (event.key === 'Escape' && this.#onSelect) this.#onSelect('');
    else if (dx === 0 && dy === 0) return;
    else if (event.shiftKey || !this.#onSelect) this.#move(x + dx * 80 / scale, y + dy * 80 / scale);
    else this.#step(dx, dy);
    event.preventDefault();
  }

  /** Chooses the next shape in the row, or the nearest in the next row. @param {number} dx @param {number} dy */
  #step(dx, dy) {
    const from = this.#shapes.find(({ name }) => name === this.#selected);
    const [next] = !from ? this.#shapes : this.#shapes
      .filter(({ x, y }) => (dy === 0 ? y === from.y && (x - from.x) * dx > 0 : (y - from.y) * dy > 0))
      .sort((a, b) => Math.abs(a.y - from.y) - Math.abs(b.y - from.y) || Math.abs(a.x - from.x) - Math.abs(b.x - from.x));
    if (!next) return;
    this.#onSelect?.(next.name);
    this.select(next.name, true);
  }
}
