import type { ReactNode } from "react";
import { Card, type Column, Table } from "@/components/ui";
import { Code } from "@/components/ui/code";
import { describePrice } from "@/lib/catalog/describing/describe-operation";
import { describeConditions, describeRules, isNegotiated, limitRows } from "@/lib/catalog/describing/describe-terms";
import type { Catalog, Operation } from "@/lib/catalog/types";

export function OperationPrices({ catalog }: { catalog: Catalog }): ReactNode {
  const operations = [...catalog.operations.values()];
  return (
    <Card flush footer={describeRules(catalog).join(" ")}>
      <ul aria-label="Operations" className="divide-y">
        {operations.map((operation) => (
          <OperationLine key={operation.id} catalog={catalog} operation={operation} />
        ))}
      </ul>
    </Card>
  );
}

function OperationLine({ catalog, operation }: { catalog: Catalog; operation: Operation }): ReactNode {
  const { routes } = operation;
  const namePool = operation.pool.id !== catalog.defaultPool.id;
  const notes = [operation.description, ...describeConditions(catalog, operation.id)].filter(Boolean);
  return (
    <li className="grid gap-x-8 gap-y-1.5 px-4 py-3 sm:grid-cols-[2fr_3fr] sm:px-5">
      <div className="min-w-0">
        <h3 className="font-medium">{operation.name}</h3>
        {[...new Set(routes.map(({ path }) => path))].map((path) => (
          <p key={path} className="mt-0.5 font-mono text-muted text-xs">
            {routes.flatMap((route) => (route.path === path ? route.method : [])).join(", ")} {path}
          </p>
        ))}
      </div>
      <div className="min-w-0">
        <p>{markNames(describePrice(operation, { namePool }), namesIn(operation))}</p>
        {notes.length > 0 && <p className="mt-0.5 text-[13px] text-muted">{notes.join(" ")}</p>}
      </div>
    </li>
  );
}

function namesIn({ inputs, outputs, each, price: { multiplier } }: Operation): string[] {
  return [
    ...[...inputs, ...outputs].flatMap(({ name, from }) => [name, from.text]),
    ...(each ? [each.text] : []),
    ...(multiplier && "by" in multiplier ? multiplier.values.keys() : []),
  ];
}

export function PlanLimits({ catalog }: { catalog: Catalog }): ReactNode {
  const rows = limitRows(catalog);
  const capped = [...catalog.plans.values()].flatMap((plan) => [...plan.inputCaps.keys()]);
  const columns = [...catalog.plans.values()].flatMap((plan, index): Column<(typeof rows)[number]>[] =>
    plan.apiAccess
      ? [
          {
            header: plan.name,
            align: "right",
            cell: (row) =>
              row.values[index] ?? (
                <span className="text-muted">{isNegotiated(catalog, plan) ? "Custom" : "No limit"}</span>
              ),
          },
        ]
      : [],
  );
  return (
    <Card flush>
      <Table
        label="Limits of each plan"
        columns={[{ header: "Limit", cell: (row) => markNames(row.name, capped) }, ...columns]}
        rows={rows}
      />
    </Card>
  );
}

/** Sets the API's own names in a sentence as code. Before "of", a name is the plain word, as in "5 items of items". */
function markNames(sentence: string, names: readonly string[]): ReactNode {
  const known = new Set(names);
  const pieces = sentence.split(/([A-Za-z_][\w.[\]*-]*[\w\]]|[A-Za-z_])/);
  return pieces.map((piece, index) =>
    known.has(piece) && !(pieces[index + 1] === " " && pieces[index + 2] === "of") ? (
      <Code key={index}>{piece}</Code>
    ) : (
      piece
    ),
  );
}
