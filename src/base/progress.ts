export type ProgressListener = (step: string, done: number, total: number) => void;

let listener: ProgressListener | undefined;

/** The command line sets this in a terminal. It is global so that the slow loops need no parameter for it. */
export function onProgress(next: ProgressListener | undefined): void {
  listener = next;
}

/** The items of a long loop, which tell the listener how far it has come. */
export function withProgress<T>(step: string, items: readonly T[]): Iterable<T> {
  return listener ? reporting(step, items) : items;
}

function* reporting<T>(step: string, items: readonly T[]): Iterable<T> {
  for (const [done, item] of items.entries()) {
    listener?.(step, done, items.length);
    yield item;
  }
}
