import { FONT, html, svg } from "./dom.ts";

const PAINT = ["fill", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "opacity"];
const MARGIN = 24;

/** Downloads a drawing. Its colours become attributes, since drawing programs do not read CSS variables. */
export function saveAsSvg(drawing: SVGGElement, name: string): void {
  const copy = drawing.cloneNode(true) as SVGGElement;
  const originals = drawing.querySelectorAll("*");
  for (const [i, element] of copy.querySelectorAll("*").entries()) {
    const style = getComputedStyle(originals[i] ?? element);
    for (const property of PAINT) element.setAttribute(property, style.getPropertyValue(property));
    for (const attribute of ["class", "style", "tabindex", "role", "aria-pressed"]) element.removeAttribute(attribute);
  }
  const box = drawing.getBBox();
  const [x, y, width, height] = [box.x - MARGIN, box.y - MARGIN, box.width + 2 * MARGIN, box.height + 2 * MARGIN];
  const background = svg("rect", { x, y, width, height, fill: getComputedStyle(document.body).backgroundColor });
  const file = svg(
    "svg",
    { viewBox: `${x} ${y} ${width} ${height}`, width, height, "font-family": FONT },
    background,
    copy,
  );
  const href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(file)], { type: "image/svg+xml" }));
  html("a", { href, download: `${name}.svg` }).click();
}
