/** Unwinds the recursive parser. It never leaves this folder as an exception: `parseTemplate` returns it. */
export class JinjaError extends Error {
  /** `isBroken` is false for valid Jinja that is beyond this parser's limits. */
  constructor(
    problem: string,
    readonly offset: number,
    readonly isBroken = true,
  ) {
    super(problem);
  }
}

export function orJinjaError<T>(parse: () => T): T | JinjaError {
  try {
    return parse();
  } catch (error) {
    if (error instanceof JinjaError) return error;
    throw error;
  }
}
