// The text, with its faults marked on their lines.

import { fill, h } from '../dom.js';

const lineHeight = 20;

/** @param {import('./draft.js').Draft} draft @param {AbortSignal} signal */
export function editor(draft, signal) {
  const area = h('textarea', { 'aria-label': 'Model text', spellcheck: 'false', wrap: 'off', autocapitalize: 'off' });
  const [numbers, mark, remarks] = [h('pre', { 'aria-hidden': true }), h('div', { class: 'mark', hidden: true }), h('div', { class: 'remarks', 'aria-live': 'polite' })];
  const align = () => {
    numbers.scrollTop = area.scrollTop;
    mark.style.translate = `0 ${((draft.error?.line ?? 1) - 1) * lineHeight - area.scrollTop}px`;
  };
  const showText = () => {
    if (area.value !== draft.text) area.value = draft.text;
    fill(numbers, area.value.split('\n').map((_, i) => i + 1).join('\n'));
    align();
  };
  /** @param {import('./draft.js').Remark} remark @param {string} tone */
  const remarkButton = ({ message, line, column = 1 }, tone) => h('button', { class: tone, onclick: () => {
    if (!line) return;
    const offset = area.value.split('\n').slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    area.focus();
    area.setSelectionRange(offset, offset);
    area.scrollTop = (line - 4) * lineHeight;
  } }, message);

  let pause = 0;
  area.oninput = () => {
    draft.setText(area.value);
    clearTimeout(pause);
    pause = setTimeout(() => draft.read(), 250);
  };
  area.onscroll = align;
  let checking = new AbortController();
  draft.on('text', showText);
  draft.on('model', async () => {
    checking.abort();
    checking = new AbortController();
    mark.hidden = !draft.error?.line;
    area.ariaInvalid = String(draft.error !== null);
    align();
    fill(remarks, draft.error ? remarkButton(draft.error, 'problem') : draft.warnings.map((remark) => remarkButton(remark, 'warning')));
    if (draft.error) return;
    // The check is advice, so the page goes on without it.
    const found = await draft.ask('check { message }', AbortSignal.any([checking.signal, signal])).catch(() => ({ check: [] }));
    for (const remark of found.check) remarks.append(remarkButton(remark, 'warning'));
  });
  showText();
  return h('div', { class: 'editor' }, h('div', { class: 'code' }, mark, numbers, area), remarks);
}
