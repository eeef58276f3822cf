// The Pareto front as a plot.

import { svg } from '../dom.js';
import { quiet } from '../parts.js';
import { number } from '../words.js';

/** @typedef {{ name: string, label: string }[]} Steps */

const [left, right, top, bottom] = [62, 296, 14, 130];

/** @param {number[]} values @param {number} from @param {number} to */
function axis(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return { ends: [...new Set([least, most])], place: (/** @type {number} */ v) => from + (to - from) * (most > least ? (v - least) / (most - least) : 0.5) };
}

/** @param {{ values: (number | string)[], steps: Steps }[]} front @param {string[]} names @param {(steps: Steps) => void} onChoose */
export function paretoPlot(front, names, onChoose) {
  const points = front.map(({ values, steps }) => ({ x: Number(values[0]), y: Number(values[1]), steps })).filter(({ x, y }) => Number.isFinite(x + y));
  if (points.length === 0) return quiet('No attack has finite values.');
  const across = axis(points.map(({ x }) => x), left + 12, right - 16);
  const up = axis(points.map(({ y }) => y), bottom - 12, top + 12);
  const short = (/** @type {number} */ v) => number(Number(v.toPrecision(3)));
  return svg('svg', { class: 'plot', viewBox: '0 0 306 162', role: 'group', 'aria-label': `${names[1]} against ${names[0]}` },
    svg('path', { d: `M${left} ${top}V${bottom}H${right}` }),
    svg('path', { d: points.map(({ x, y }, i) => (i === 0 ? `M${across.place(x)} ${up.place(y)}` : `H${across.place(x)}V${up.place(y)}`)).join(''), 'stroke-dasharray': '3 3' }),
    across.ends.map((x) => svg('text', { x: across.place(x), y: bottom + 14, 'text-anchor': 'middle' }, short(x))),
    up.ends.map((y) => svg('text', { x: left - 6, y: up.place(y) + 4, 'text-anchor': 'end' }, short(y))),
    svg('text', { x: (left + right) / 2, y: 159, 'text-anchor': 'middle' }, names[0]), svg('text', { x: 0, y: 10 }, names[1]),
    points.map(({ x, y, steps }) => svg('circle', {
      cx: across.place(x), cy: up.place(y), r: 5, tabindex: 0, role: 'button', onclick: () => onChoose(steps),
      onkeydown: (event) => event.key === 'Enter' && onChoose(steps),
    }, svg('title', {}, `${names[0]} ${number(x)}, ${names[1]} ${number(y)}: ${steps.map(({ label }) => label).join(' + ')}`))));
}
