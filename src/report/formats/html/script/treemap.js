// Lays weights out as rectangles that are nearly square.
// Bruls, Huizing and van Wijk, "Squarified treemaps" (2000).

/** @typedef {{x: number, y: number, width: number, height: number}} Rectangle */

/**
 * @param {number[]} weights Positive, largest first.
 * @param {number} width
 * @param {number} height
 * @returns {Rectangle[]} One for each weight.
 */
export function squarify(weights, width, height) {
  const scale = (width * height) / weights.reduce((sum, weight) => sum + weight, 0);
  const areas = weights.map((weight) => weight * scale);
  const free = { x: 0, y: 0, width, height };
  /** @type {Rectangle[]} */
  const placed = [];
  while (placed.length < areas.length) {
    const isColumn = free.width >= free.height;
    const side = isColumn ? free.height : free.width;
    const strip = nextStrip(areas, placed.length, side);
    const thickness = strip.reduce((sum, area) => sum + area, 0) / side;
    let along = 0;
    for (const area of strip) {
      const length = area / thickness;
      placed.push(
        isColumn
          ? { x: free.x, y: free.y + along, width: thickness, height: length }
          : { x: free.x + along, y: free.y, width: length, height: thickness },
      );
      along += length;
    }
    free[isColumn ? "x" : "y"] += thickness;
    free[isColumn ? "width" : "height"] -= thickness;
  }
  return placed;
}

/**
 * Takes areas for as long as that makes the strip's worst aspect ratio better.
 * @param {number[]} areas
 * @param {number} first
 * @param {number} side
 */
function nextStrip(areas, first, side) {
  let [end, sum, best] = [first, 0, Infinity];
  for (; end < areas.length; end++) {
    sum += areas[end];
    const square = (sum / side) ** 2;
    const worst = Math.max(areas[first] / square, square / areas[end]);
    if (worst > best) break;
    best = worst;
  }
  return areas.slice(first, end);
}
