import type { Box } from "./blocks.ts";
import type { Point } from "./cluster.ts";

const MARGIN = 24;
const LARGEST_FIT = 1.15;
const DRAG_THRESHOLD = 4;

/** Pans and zooms a group within an SVG element, by pointer, wheel and pinch. */
export class Viewport {
  #x = 0;
  #y = 0;
  #scale = 1;
  readonly #pointers = new Map<number, Point>();
  #dragged = 0;

  constructor(
    private readonly frame: SVGSVGElement,
    private readonly content: SVGGElement,
  ) {
    frame.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    frame.addEventListener("pointerdown", (event) => {
      if (this.#pointers.size === 0) this.#dragged = 0;
      this.#pointers.set(event.pointerId, this.#pointOf(event));
    });
    addEventListener("pointermove", (event) => this.#move(event));
    for (const end of ["pointerup", "pointercancel"] as const)
      addEventListener(end, (event) => this.#pointers.delete(event.pointerId));
    // The click that ends a drag chooses nothing.
    frame.addEventListener("click", (event) => this.#dragged > DRAG_THRESHOLD && event.stopPropagation(), true);
  }

  /** Shows everything. Where that takes a scale below `smallest`, it shows the top left at that scale. */
  fit(smallest = 0.02): void {
    const { x, y, width, height } = this.content.getBBox();
    const [roomX, roomY] = [this.frame.clientWidth - 2 * MARGIN, this.frame.clientHeight - 2 * MARGIN];
    const scale = Math.max(smallest, Math.min(LARGEST_FIT, roomX / (width || 1), roomY / (height || 1)));
    const offset = (room: number, size: number) => MARGIN + Math.max(0, (room - size * scale) / 2);
    this.#set(offset(roomX, width) - x * scale, offset(roomY, height) - y * scale, scale);
  }

  /** Brings a box to the middle, unless it can already be seen and read. */
  reveal({ x, y, width, height }: Box, smallest: number): void {
    const { clientWidth, clientHeight } = this.frame;
    const [left, top] = [this.#x + x * this.#scale, this.#y + y * this.#scale];
    const inView =
      left > 0 && top > 0 && left + width * this.#scale < clientWidth && top + height * this.#scale < clientHeight;
    if (inView && this.#scale >= smallest) return;
    const scale = Math.max(this.#scale, smallest);
    this.#set(clientWidth / 2 - (x + width / 2) * scale, clientHeight / 2 - (y + height / 2) * scale, scale);
  }

  pan(dx: number, dy: number): void {
    this.#set(this.#x + dx, this.#y + dy, this.#scale);
  }

  zoom(factor: number, { x, y }: Point = { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 }): void {
    const scale = Math.min(4, Math.max(0.02, this.#scale * factor));
    const ratio = scale / this.#scale;
    this.#set(x - (x - this.#x) * ratio, y - (y - this.#y) * ratio, scale);
  }

  #set(x: number, y: number, scale: number): void {
    [this.#x, this.#y, this.#scale] = [x, y, scale];
    this.content.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
  }

  #pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #wheel(event: WheelEvent): void {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    this.zoom(Math.exp(-pixels / (event.ctrlKey ? 150 : 500)), this.#pointOf(event));
  }

  #move(event: PointerEvent): void {
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    const to = this.#pointOf(event);
    const [other] = [...this.#pointers.values()].filter((point) => point !== from);
    const distance = (a: Point, b: Point) => Math.hypot(a.x - b.x, a.y - b.y);
    this.#pointers.set(event.pointerId, to);
    this.#dragged += distance(from, to);
    if (other) this.zoom(distance(to, other) / (distance(from, other) || 1), other);
    else this.pan(to.x - from.x, to.y - from.y);
  }
}
