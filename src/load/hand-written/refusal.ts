/** Why a model stays hand-written. It is thrown from deep inside one model's Jinja, and caught for each model. */
export class Refusal extends Error {
  /** `reason` completes "NAME stays hand-written: …". `offset` is in the model's text. */
  constructor(
    readonly reason: string,
    readonly offset: number,
    readonly hint?: string,
  ) {
    super(reason);
  }
}

/** What `attempt` gives, or the refusal that it throws. */
export function orRefusal<T>(attempt: () => T): T | Refusal {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
