// Complex numbers, and the maps p → scale·p + shift that gestures make of them.
// A point of a picture is in half heights from its middle, with y up.

/**
 * @typedef {[number, number]} Point
 * @typedef {{scale: Point, shift: Point}} Move From a point of the new view to the same point of the old.
 */

/** @type {(a: Point, b: Point) => Point} */
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
/** @type {(a: Point, b: Point) => Point} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
/** @type {(a: Point, b: Point) => Point} */
export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
/** @type {(a: Point) => number} */
export const length = (a) => Math.hypot(...a);
/** @type {(a: Point, b: Point) => Point} */
export const over = (a, b) => times(a, [b[0] / length(b) ** 2, -b[1] / length(b) ** 2]);

/** @type {Move} */
export const STILL = { scale: [1, 0], shift: [0, 0] };

/** The move after which what was at `from` is at `to`. @type {(scale: Point, from: Point, to?: Point) => Move} */
export const holding = (scale, from, to = from) => ({ scale, shift: minus(from, times(scale, to)) });

/** @type {(first: Move, second: Move) => Move} */
export const followedBy = (first, second) => ({
  scale: times(first.scale, second.scale),
  shift: plus(times(first.scale, second.shift), first.shift),
});
