import { z } from "zod";
import { renderList } from "./render";
import { EarlyRefusal, type World } from "./world";

/** Answers one API call. `id` is the object named in the path, if any. */
export type Route = (world: World, form: URLSearchParams, id: string) => unknown;

export const text = z.string();
export const whole = z.coerce.number().int().nonnegative();
export const flag = z.enum(["true", "false"]).transform((value) => value === "true");
export const enabled = z.strictObject({ enabled: flag });
/** The tax behaviour must be given, since Stripe's default is a setting and the stand-in always adds tax on top. */
export const exclusive = z.literal("exclusive");
export const metadata = z.record(z.string().max(40), z.string().max(500)).default({});
export const since = z.strictObject({ gte: whole }).default({ gte: 0 });
export const billingMode = z.strictObject({ type: z.enum(["flexible", "classic"]) }).optional();
export const paging = { limit: whole.min(1).max(100).default(10), starting_after: z.string().optional() };

export function expanding(...paths: [string, ...string[]]): z.ZodDefault<z.ZodArray<z.ZodType<string>>> {
  return z.array<z.ZodType<string>>(z.enum(paths)).default([]);
}

/** A parameter that is not simulated is refused, so that nothing passes a test by being ignored. */
export function route<Shape extends z.ZodRawShape>(
  shape: Shape,
  answer: (world: World, params: z.output<z.ZodObject<Shape>>, id: string) => unknown,
): Route {
  const schema = z.strictObject(shape);
  return (world, form, id) => {
    const parsed = schema.safeParse(nest(form));
    if (!parsed.success) throw new EarlyRefusal(400, z.prettifyError(parsed.error), { code: "parameter_unknown" });
    return answer(world, parsed.data, id);
  };
}

/** Whether a record passes a list's filter, which every record does when the filter is not given. */
export function passes<T>(filter: T | undefined, value: T | null): boolean {
  return filter === undefined || filter === value;
}

type Paging = { limit: number; starting_after?: string };
type Render<T> = (record: T) => unknown;

/** Newest first, as Stripe lists. */
export function page<T extends { id: string }>(oldestFirst: T[], params: Paging, render: Render<T>): unknown {
  return pageInOrder(oldestFirst.toReversed(), params, render);
}

export function pageInOrder<T extends { id?: string }>(records: T[], params: Paging, render: Render<T>): unknown {
  const start = records.findIndex((record) => record.id === params.starting_after) + 1;
  if (params.starting_after && start === 0) {
    throw new EarlyRefusal(400, `No such object: '${params.starting_after}'`, { code: "resource_missing" });
  }
  return renderList(records.slice(start, start + params.limit).map(render), records.length > start + params.limit);
}

/** Reads Stripe's form encoding, in which `items[0][price]=x` is `{ items: [{ price: "x" }] }`. */
function nest(form: URLSearchParams): unknown {
  type Node = Record<string, unknown>;
  const root: Node = Object.create(null);
  for (const [name, value] of form) {
    const path = name.replaceAll("]", "").split("[");
    if (path.some((key) => key in Array.prototype)) throw new EarlyRefusal(400, `Unknown parameter: ${name}`);
    let node = root;
    for (const [depth, key] of path.entries()) {
      const next = path[depth + 1];
      node[key] ??= next === undefined ? value : /^\d{1,3}$/.test(next) ? [] : Object.create(null);
      if (next !== undefined) node = node[key] as Node;
    }
  }
  return root;
}
