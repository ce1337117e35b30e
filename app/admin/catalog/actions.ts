"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import type { Trials } from "@/components/admin/catalog/request-tester";
import type { CheckedSource, SaveOutcome } from "@/components/admin/catalog/yaml-editor";
import { CLOCK_FIELD, DATE_FIELD } from "@/components/admin/time-fields";
import { TERM_TEXT, typedTerms } from "@/components/admin/typed-terms";
import { startBacktest } from "@/lib/admin/backtest/run-backtest";
import { checkDraft, discardDraft, plainSource, readDraft, saveDraft } from "@/lib/admin/catalog/catalog-draft";
import { diffSources } from "@/lib/admin/catalog/compare-catalogs";
import { callOffMove, orderMove } from "@/lib/admin/catalog/move-accounts";
import { publishDraft, rollBack } from "@/lib/admin/catalog/publish-draft";
import { retirePlan } from "@/lib/admin/catalog/retire-plan";
import { removePlan, reorderPlan, savePlan } from "@/lib/admin/catalog/save-plan";
import { callOffCatalog } from "@/lib/admin/catalog/schedule-catalog";
import { tryRequest } from "@/lib/admin/catalog/try-request";
import { staffAction } from "@/lib/auth";
import { decodeCatalog, parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { isFareboxError } from "@/lib/kit/errors";
import { instantOf } from "@/lib/usage/calendar";

const counter = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 2);
const mark = z.object({ revision: counter, baseVersion: counter });
const optionalText = z.string().optional();

export const checkSourceAction = staffAction(
  "manage_catalog",
  z.object({ source: z.string().default(""), file: z.file().optional() }),
  async ({ source: typed, file }, { runtime }): Promise<{ data: CheckedSource }> => {
    const source = plainSource(file ? decodeCatalog(new Uint8Array(await file.arrayBuffer())) : typed);
    const { catalog, mistakes } = await checkDraft(runtime, source);
    return { data: { source, mistakes, warnings: catalog?.warnings ?? [] } };
  },
);

export const saveSourceAction = staffAction(
  "manage_catalog",
  mark.extend({ source: z.string("The catalog cannot be empty.") }),
  async ({ source, ...seen }, { runtime, actor }): Promise<{ data: SaveOutcome }> => {
    try {
      const saved = await saveDraft(runtime, actor, seen, source);
      return { data: { saved: { ...saved, source: plainSource(source) } } };
    } catch (error) {
      if (!isFareboxError(error, "conflict")) throw error;
      const { revision, baseVersion, savedBy, source: theirs } = await readDraft(runtime);
      return { data: { conflict: { mark: { revision, baseVersion }, savedBy, hunks: diffSources(theirs, source) } } };
    }
  },
);

export const discardDraftAction = staffAction("manage_catalog", mark, (seen, { runtime, actor }) =>
  discardDraft(runtime, actor, seen),
);

export const savePlanAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string().trim(), seen: optionalText }).catchall(TERM_TEXT),
  async ({ id, seen, ...fields }, { runtime, actor }) => {
    const { source, live } = await readDraft(runtime);
    const { currency } = (await runtime.catalogs.check(source)).catalog ?? live;
    await savePlan(runtime, actor, { id, seen, fields: typedTerms(fields, currency) });
    redirect("/admin/catalog");
  },
);

export const removePlanAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string(), seen: z.string() }),
  async (plan, { runtime, actor }) => {
    await removePlan(runtime, actor, plan);
    redirect("/admin/catalog");
  },
);

export const reorderPlanAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string(), way: z.enum(["up", "down"]) }),
  ({ id, way }, { runtime, actor }) => reorderPlan(runtime, actor, id, way === "up" ? -1 : 1),
);

export const tryRequestAction = staffAction(
  "manage_catalog",
  z.object({ request: z.string(), body: optionalText, answer: optionalText }),
  async (tried, { runtime }): Promise<{ data: Trials }> => {
    const { live, changed, source } = await readDraft(runtime);
    return { data: { live: tryRequest(live, tried), draft: changed ? tryRequest(parseCatalog(source), tried) : null } };
  },
);

export const startBacktestAction = staffAction("manage_catalog", z.object({}), (_, { runtime, actor }) =>
  startBacktest(runtime, actor),
);

export const publishAction = staffAction(
  "manage_catalog",
  z.object({
    revision: counter,
    liveVersion: counter,
    note: optionalText,
    replaceNewer: z.coerce.boolean().optional(),
    sellEmpty: z.coerce.boolean().optional(),
    effective_at: DATE_FIELD.optional(),
    clock: CLOCK_FIELD.default("00:00"),
  }),
  async ({ effective_at: date, clock, ...order }, { runtime, actor, user }) => {
    const at = date === undefined ? undefined : instantOf(`${date}T${clock}`, user.timeZone);
    const { version } = await publishDraft(runtime, actor, { ...order, at });
    redirect(at === undefined ? `/admin/catalog?published=${version}` : "/admin/catalog/scheduled");
  },
);

export const callOffCatalogAction = staffAction(
  "manage_catalog",
  z.object({ id: z.string() }),
  async ({ id }, { runtime, actor }) => {
    await callOffCatalog(runtime, actor, id);
    redirect("/admin/catalog");
  },
);

export const rollBackAction = staffAction(
  "manage_catalog",
  z.object({ version: counter, liveVersion: counter, callOffMoves: z.stringbool().optional() }),
  async (order, { runtime, actor }) => {
    const { version } = await rollBack(runtime, actor, order);
    redirect(`/admin/catalog?published=${version}`);
  },
);

export const retirePlanAction = staffAction(
  "manage_catalog",
  z.object({ plan: z.string(), to: optionalText, liveVersion: counter }),
  async (order, { runtime, actor }) => {
    const { version } = await retirePlan(runtime, actor, order);
    redirect(version === order.liveVersion ? "/admin/catalog" : `/admin/catalog?published=${version}`);
  },
);

export const callOffMoveAction = staffAction(
  "manage_catalog",
  z.object({ plan: z.string(), to: z.string(), version: counter }),
  (move, { runtime, actor }) => callOffMove(runtime, actor, move),
);

export const moveAccountsAction = staffAction(
  "manage_catalog",
  z.object({ plan: z.string(), version: counter, keepPrice: z.stringbool().optional() }),
  (move, { runtime, actor }) => orderMove(runtime, actor, move),
);
