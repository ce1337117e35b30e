import { overloaded } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";

/** The bytes that all calls together may keep in memory. */
export class BufferBudget {
  usedBytes = 0;

  constructor(readonly maxBytes: number) {}
}

/** The gateway and the APIs draw on one budget. */
export function bufferBudgetOf(kit: Kit): BufferBudget {
  const { bufferBytes } = kit.settings.limits;
  return kit.shared(`buffers-${bufferBytes}`, () => new BufferBudget(bufferBytes));
}

/** One call's part of the budget. */
export class BufferShare {
  private bytes = 0;

  constructor(private readonly budget: BufferBudget) {}

  tryTake(bytes: number): boolean {
    if (this.budget.usedBytes + bytes > this.budget.maxBytes) return false;
    this.budget.usedBytes += bytes;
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
    this.budget.usedBytes -= this.bytes;
    this.bytes = 0;
  }
}

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Most bodies come as one chunk, which is not copied. */
export function joinChunks(chunks: Buffer[]): Buffer {
  return chunks.length > 1 ? Buffer.concat(chunks) : (chunks[0] ?? NO_BYTES);
}
