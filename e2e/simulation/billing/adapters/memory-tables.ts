import { readdirSync, readFileSync } from "node:fs";

export type Row = Record<string, unknown>;
type Query = Partial<Record<"where" | "data" | "create" | "update" | "_min", Row>> & {
  orderBy?: Row | Row[];
  take?: number;
  skipDuplicates?: boolean;
};

interface Shape {
  fields: Map<string, { type: string; fallback: string | undefined }>;
  keys: string[][];
}

const SCHEMA = new URL("../../../../prisma/schema/", import.meta.url);

/** Columns, defaults and unique keys are read from the schema, so that the tables cannot drift from it. */
const SHAPES = new Map<string, Shape>();
for (const file of readdirSync(SCHEMA).filter((name) => name.endsWith(".prisma"))) {
  const source = readFileSync(new URL(file, SCHEMA), "utf8");
  for (const [, name = "", body = ""] of source.matchAll(/^model (\w+) \{(.*?)^\}/gms)) {
    const shape: Shape = { fields: new Map(), keys: [] };
    for (const [line, field = "", type = ""] of body.matchAll(/^ +(\w+) +(\w+).*/gm)) {
      shape.fields.set(field, { type, fallback: /@default\((.*?)\)+(?: |$)/.exec(line)?.[1] });
      if (/@(id|unique)\b/.test(line)) shape.keys.push([field]);
    }
    for (const [, list = ""] of body.matchAll(/@@(?:id|unique)\(\[(.*?)\]/g)) shape.keys.push(list.split(", "));
    SHAPES.set(name.charAt(0).toLowerCase() + name.slice(1), shape);
  }
}

const plain = (value: unknown) => (value instanceof Date ? value.getTime() : value) as number;
const equal = (a: unknown, b: unknown) => plain(a) === plain(b) || (typeof a === "bigint" && Number(a) === b);
const isFilter = (value: unknown): value is Row => value?.constructor === Object;

/** As in SQL, a comparison with null is never true. */
function passes(value: unknown, filter: unknown): boolean {
  if (!isFilter(filter)) return equal(value, filter);
  return Object.entries(filter).every(([test, other]) => {
    if (other === undefined) return true;
    if (value === null) return false;
    if (test === "path") return true;
    if (test === "equals") return (value as Row)[String(filter.path)] === other;
    if (test === "not") return !passes(value, other);
    if (test === "in") return (other as unknown[]).includes(value);
    if (test === "notIn") return !(other as unknown[]).includes(value);
    if (test === "startsWith") return String(value).startsWith(String(other));
    const [a, b] = [plain(value), plain(other)];
    const outcome = { lt: a < b, lte: a <= b, gt: a > b, gte: a >= b }[test];
    if (outcome === undefined) throw new Error(`The tables in memory have no filter "${test}"`);
    return outcome;
  });
}

function matches(row: Row, where: Row = {}): boolean {
  for (const [field, filter] of Object.entries(where)) {
    if (filter === undefined) continue;
    if (field === "OR" || field === "AND" || field === "NOT") {
      const results = ([filter].flat() as Row[]).map((part) => matches(row, part));
      if (field === "OR" ? !results.includes(true) : results.includes(field === "NOT")) return false;
    } else if (field.includes("_")) {
      if (!matches(row, filter as Row)) return false;
    } else if (!(field in row)) throw new Error(`The tables in memory have no column "${field}"`);
    else if (!passes(row[field], filter)) return false;
  }
  return true;
}

/** As much of one Prisma model as billing uses. Neither a row nor the list is changed in place, so undoing is cheap. */
export class Table {
  rows: Row[] = [];
  private serial = 0n;

  constructor(private readonly shape: Shape) {}

  /** Gives the function that undoes whatever happens from now on. */
  mark(): () => void {
    const { rows } = this;
    return () => void Object.assign(this, { rows });
  }

  async findMany({ where, orderBy = [], take }: Query = {}): Promise<Row[]> {
    const found = this.rows.filter((row) => matches(row, where));
    for (const [field, way] of [orderBy].flat().flatMap(Object.entries).reverse()) {
      found.sort(
        (a, b) =>
          (way === "asc" ? 1 : -1) * Number(plain(a[field]) > plain(b[field]) || -(plain(a[field]) < plain(b[field]))),
      );
    }
    return found.slice(0, take).map((row) => ({ ...row }));
  }

  findFirst = async (query: Query = {}) => (await this.findMany(query))[0] ?? null;
  findUnique = this.findFirst;
  findFirstOrThrow = async (query: Query) => (await this.findFirst(query)) ?? Promise.reject(new Error("No such row"));
  findUniqueOrThrow = this.findFirstOrThrow;
  count = async (query: Query = {}) => (await this.findMany(query)).length;

  async aggregate({ _min = {} }: Query): Promise<Row> {
    const least = async (field: string) => [
      field,
      (await this.findFirst({ orderBy: { [field]: "asc" } }))?.[field] ?? null,
    ];
    return { _min: Object.fromEntries(await Promise.all(Object.keys(_min).map(least))) };
  }

  async create({ data = {} }: Query): Promise<Row> {
    await this.createMany({ data });
    return { ...this.rows.at(-1) };
  }

  async createMany({ data = {}, skipDuplicates }: Query): Promise<{ count: number }> {
    const before = this.rows.length;
    for (const fields of [data].flat()) {
      const row = this.changed(this.blank(), fields);
      if (!this.clashes(row)) this.rows = [...this.rows, row];
      else if (!skipDuplicates) throw new Error("A unique key is taken");
    }
    return { count: this.rows.length - before };
  }

  async updateMany({ where, data = {} }: Query): Promise<{ count: number }> {
    const found = this.rows.filter((row) => matches(row, where));
    for (const row of found) this.replace(row, data);
    return { count: found.length };
  }

  async update({ where, data = {} }: Query): Promise<Row> {
    const row = this.rows.find((each) => matches(each, where));
    if (!row) throw new Error("No such row");
    return { ...this.replace(row, data) };
  }

  async upsert({ where, create, update }: Query): Promise<Row> {
    return (await this.count({ where })) ? this.update({ where, data: update }) : this.create({ data: create });
  }

  async deleteMany({ where }: Query = {}): Promise<{ count: number }> {
    const before = this.rows.length;
    this.rows = this.rows.filter((row) => !matches(row, where));
    return { count: before - this.rows.length };
  }

  private replace(row: Row, data: Row): Row {
    const next = this.changed(row, data);
    if (this.clashes(next, row)) throw new Error("A unique key is taken");
    this.rows = this.rows.with(this.rows.indexOf(row), next);
    return next;
  }

  private blank(): Row {
    const row: Row = {};
    for (const [field, { type, fallback }] of this.shape.fields) {
      if (fallback === undefined) row[field] = null;
      else if (fallback.startsWith("autoincrement")) row[field] = ++this.serial;
      else if (fallback.startsWith("now")) row[field] = new Date(0);
      else if (type === "Json") row[field] = JSON.parse(JSON.parse(fallback));
      else row[field] = type === "BigInt" ? BigInt(fallback) : JSON.parse(fallback);
    }
    return row;
  }

  private changed(row: Row, data: Row): Row {
    const next = { ...row };
    for (const [field, value] of Object.entries(data)) {
      const type = this.shape.fields.get(field)?.type;
      if (value === undefined) continue;
      if (!type) throw new Error(`The tables in memory have no column "${field}"`);
      if (type === "Json")
        next[field] = isFilter(value) || Array.isArray(value) ? JSON.parse(JSON.stringify(value)) : null;
      else if (isFilter(value)) next[field] = (row[field] as number) + (value.increment as number);
      else next[field] = type === "BigInt" && value !== null ? BigInt(value as number) : value;
    }
    return next;
  }

  private clashes(row: Row, itself?: Row): boolean {
    const shares = (other: Row, key: string[]) =>
      key.every((field) => row[field] !== null && equal(row[field], other[field]));
    return this.shape.keys.some((key) => this.rows.some((other) => other !== itself && shares(other, key)));
  }
}

export function emptyTables(): Record<string, Table> {
  return Object.fromEntries([...SHAPES].map(([name, shape]) => [name, new Table(shape)]));
}
