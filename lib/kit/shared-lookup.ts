import { overloaded, unavailable } from "./errors";

const MAX_WAITING = 20_000;
const AT_ONCE = 2000;

interface Asker<Found> {
  resolve(found: Found | undefined): void;
  reject(error: unknown): void;
}

/**
 * Looks up what callers ask for in one query at a time, however many ask. A flood of made-up keys then takes one
 * connection, and a real key among them waits for the next query only.
 */
export class SharedLookup<Found> {
  private readonly waiting: [name: string, asker: Asker<Found>][] = [];
  private running = false;

  constructor(private readonly query: (names: string[]) => Promise<Map<string, Found>>) {}

  find(name: string): Promise<Found | undefined> {
    return new Promise((resolve, reject) => {
      if (this.waiting.length >= MAX_WAITING) throw overloaded();
      this.waiting.push([name, { resolve, reject }]);
      if (!this.running) void this.run();
    });
  }

  private async run(): Promise<void> {
    this.running = true;
    while (this.waiting.length > 0) {
      const asked = this.waiting.splice(0, AT_ONCE);
      try {
        const found = await this.query(asked.map(([name]) => name));
        for (const [name, { resolve }] of asked) resolve(found.get(name));
      } catch (error) {
        // Those who came meanwhile fail too, or they would wait out a second deadline.
        for (const [, { reject }] of [...asked, ...this.waiting.splice(0)]) reject(unavailable(error));
      }
    }
    this.running = false;
  }
}
