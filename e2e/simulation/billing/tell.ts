import fc from "fast-check";
import { play, type Tally } from "./play";
import { type Story, stories } from "./stories";
import type { Open } from "./subject";

type Failure = Error & { told?: string[] };

const faultOf = (error: Failure) => (error.message.split("\n")[0] ?? "").replace(/\d+/g, "N").slice(0, 90);

async function failureIn(story: Story, open: Open, tally: Tally = new Map()): Promise<Failure | null> {
  return play(story, open, tally).then(
    () => null,
    (error: Failure) => error,
  );
}

/** Leaves out every step without which the story still fails in the same way. */
export async function shorten(story: Story, failure: Failure, open: Open): Promise<string> {
  let [shortest, last] = [story, failure];
  for (let place = story.steps.length - 1; place >= 0; place--) {
    const shorter = { ...shortest, steps: shortest.steps.toSpliced(place, 1) };
    const again = await failureIn(shorter, open);
    if (again && faultOf(again) === faultOf(failure)) [shortest, last] = [shorter, again];
  }
  const { actual, expected } = last as { actual?: unknown; expected?: unknown };
  const detail = last.name === "AssertionError" ? last.message.split("\n")[0] : last.stack;
  const values = expected === true ? [] : [`got ${JSON.stringify(actual)}, expected ${JSON.stringify(expected)}`];
  return [...(last.told ?? []), detail, ...values, `STORY='${JSON.stringify(shortest)}'`].join("\n");
}

/** Plays seeded stories, or the one in STORY, and gives how often each outcome was reached. */
export async function tell(open: Open, { numRuns = 1, seed }: Pick<fc.Parameters, "numRuns" | "seed">): Promise<Tally> {
  const tally: Tally = new Map();
  const { STORY } = process.env;
  const all: Story[] = STORY ? [JSON.parse(STORY)] : fc.sample(stories, { numRuns, seed, unbiased: true });
  for (const [index, story] of all.entries()) {
    const failure = await failureIn(story, open, tally);
    if (failure) throw new Error(`Story ${index + 1} of SEED=${seed} failed:\n${await shorten(story, failure, open)}`);
  }
  return tally;
}
