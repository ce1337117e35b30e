/**
 * Lets background work go on past an account that fails, such as one that stays locked. The work calls `throwFirst` at
 * its end, so that it is still run again.
 */
export class Failures {
  private readonly errors = new Map<string, unknown>();

  /** Gives whether the work was done. An account that has failed is not tried again, so its steps stay in order. */
  async attempt(accountId: string, work: () => Promise<unknown>): Promise<boolean> {
    if (!this.errors.has(accountId)) await work().catch((error: unknown) => this.errors.set(accountId, error));
    return !this.errors.has(accountId);
  }

  throwFirst(): void {
    for (const error of this.errors.values()) throw error;
  }
}
