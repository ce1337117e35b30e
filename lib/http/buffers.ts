import { overloaded } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";

/** A body up to this size may also use the reserve. */
export const SMALL_BODY_BYTES = 64 * 1024;
const RESERVE_SHARE = 1 / 16;

/** The bytes that all calls together may keep in memory. */
export class BufferBudget {
  usedBytes = 0;
  private readonly byOwner = new Map<string, number>();

  constructor(readonly maxBytes: number) {}

  /**
   * Whether a call that has `held` bytes may have `more`. An owner may have only as many bytes as are left free, so it
   * always leaves room for others, but its only call may take all that is free. Large bodies cannot use the reserve.
   */
  fits(owner: string, held: number, more: number): boolean {
    const isSmall = held + more <= SMALL_BODY_BYTES;
    const free = this.maxBytes * (isSmall ? 1 + RESERVE_SHARE : 1) - this.usedBytes - more;
    const owned = this.byOwner.get(owner) ?? 0;
    return free >= 0 && (owned === held || owned + more <= free);
  }

  add(owner: string, bytes: number): void {
    const owned = (this.byOwner.get(owner) ?? 0) + bytes;
    if (owned > 0) this.byOwner.set(owner, owned);
    else this.byOwner.delete(owner);
    this.usedBytes += bytes;
  }
}

/** The gateway and the APIs draw on one budget. */
export function bufferBudgetOf(kit: Kit): BufferBudget {
  const { bufferBytes } = kit.settings.limits;
  return kit.shared(`buffers-${bufferBytes}`, () => new BufferBudget(bufferBytes));
}

/** The owner of every body that comes with no key. */
export const NO_KEY = "no key";

/** One call's part of the budget. */
export class BufferShare {
  private bytes = 0;

  /** `owner` is an account's id, or a name for other callers. */
  constructor(
    private readonly budget: BufferBudget,
    private owner: string,
  ) {}

  /** For a call whose account becomes known after the share is made. */
  moveTo(owner: string): void {
    if (this.bytes === 0) this.owner = owner;
  }

  tryTake(bytes: number): boolean {
    if (bytes === 0) return true;
    if (!this.budget.fits(this.owner, this.bytes, bytes)) return false;
    this.budget.add(this.owner, bytes);
    this.bytes += bytes;
    return true;
  }

  take(bytes: number): void {
    if (this.tryTake(bytes)) return;
    // The share is freed before the refusal, so that of several calls which fill the budget together only one fails.
    this.giveBack();
    throw overloaded();
  }

  giveBack(): void {
    if (this.bytes > 0) this.budget.add(this.owner, -this.bytes);
    this.bytes = 0;
  }
}

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Most bodies come as one chunk, which is not copied. */
export function joinChunks(chunks: Buffer[]): Buffer {
  return chunks.length > 1 ? Buffer.concat(chunks) : (chunks[0] ?? NO_BYTES);
}
