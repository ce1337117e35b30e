import { describeSignupCredits } from "@/lib/catalog/describing/describe-packs";
import {
  describeHolds,
  describePool,
  describeResets,
  describeRunningOut,
  describeTrials,
  describeWhatIsFree,
  sellsOnlyPacks,
} from "@/lib/catalog/describing/describe-rules";
import { findOperation } from "@/lib/catalog/pricing/estimate";
import type { Catalog } from "@/lib/catalog/types";
import { listed } from "@/lib/catalog/words";
import { toUnits } from "@/lib/kit/amounts";
import { LINK_LABELS, type SellerLinks } from "@/lib/kit/seller-links";
import { STANDARD_THRESHOLDS } from "@/lib/ledger/core/alerts";
import { type Block, type Part, paragraph, type Section, type Text } from "./blocks";
import type { OperationData } from "./pricing-data";
import { sampleAnswers } from "./sample-answers";
import { answerSections } from "./write-answers";
import { limitsTable, plansTable } from "./write-prices";

/** The one section whose parts a page shows a few at a time. */
export const OPERATIONS_SECTION = "operations";

interface Contents {
  operations: readonly OperationData[];
  operationParts: readonly Part[];
  scenarioParts: readonly Part[];
  links: SellerLinks;
}

/** The guide's sections in order. One that the catalog gives nothing to say in is left out. */
export function writeSections(catalog: Catalog, contents: Contents): Section[] {
  const { operations, operationParts, scenarioParts, links } = contents;
  const limits = limitsTable(catalog);
  const starting = [describeSignupCredits(catalog) ?? [], describeTrials(catalog)].flat();
  const help = LINK_LABELS.flatMap(([name, label]): Text[] =>
    links[name] ? [[{ link: label, href: links[name] }]] : [],
  );
  const sections: (Section | false)[] = [
    { id: "credits", title: "How credits work", blocks: creditBlocks(catalog) },
    { id: "plans", title: "Plans", blocks: [plansTable(catalog)] },
    starting.length > 0 && { id: "starting", title: "Starting for free", blocks: [{ kind: "list", items: starting }] },
    limits !== null && {
      id: "limits",
      title: "Limits",
      blocks: [paragraph("Limits count for the whole account. A call past one is refused, and costs nothing."), limits],
    },
    operationParts.length > 0 && {
      id: OPERATIONS_SECTION,
      title: "What each call costs",
      blocks: [
        paragraph(
          "Money is shown at each plan's rate for more credits or, where a plan sells none, as the call's share of the plan's price. Calls within your allowance cost nothing beyond that price.",
          catalog.packs.size > 0
            ? " Where a plan sells only packs, the rate is that of the pack with the lowest price."
            : "",
        ),
      ],
      parts: operationParts,
    },
    scenarioParts.length > 0 && { id: "scenarios", title: "Typical months", blocks: [], parts: scenarioParts },
    { id: "free", title: "What is free", blocks: [{ kind: "list", items: describeWhatIsFree(catalog) }] },
    {
      id: "holds",
      title: "A call must fit the most that it can cost",
      blocks: [
        ...describeHolds(catalog, heldExample(catalog, operations)).map((text) => paragraph(text)),
        paragraph(
          "To set a ceiling of your own for one call, send a header such as ",
          { code: "X-Credits-Max: 50" },
          ".",
        ),
      ],
    },
    { id: "resets", title: "When credits reset", blocks: describeResets(catalog).map((text) => paragraph(text)) },
    { id: "running-out", title: "Running low: top-ups and alerts", blocks: runningLowBlocks(catalog) },
    ...answerSections(catalog, sampleAnswers(catalog, links)),
    help.length > 0 && { id: "help", title: "More help", blocks: [{ kind: "list", items: help }] },
  ];
  return sections.filter((section) => section !== false);
}

function creditBlocks(catalog: Catalog): Block[] {
  const pools = [...catalog.pools.values()];
  const several =
    pools.length > 1 ? " Each kind of credit has its own balance, and one cannot pay for another's calls." : "";
  return [
    paragraph(
      `${sellsOnlyPacks(catalog) ? "You buy credits in packs" : "Your plan includes an allowance of credits"}, and each call spends some. All the keys and members of an account share them.${several}`,
    ),
    { kind: "list", items: pools.map((pool) => [{ strong: `${pool.name}.` }, ` ${describePool(catalog, pool)}`]) },
  ];
}

function runningLowBlocks(catalog: Catalog): Block[] {
  const percents = listed(
    STANDARD_THRESHOLDS.map((percent) => `${percent}%`),
    "and",
  );
  const alerts = [
    sellsOnlyPacks(catalog)
      ? "Owners get a mail when calls are refused for lack of credits. To keep that from happening, have auto top-up buy early, at a balance that you set."
      : `Owners get a mail at ${percents} of the allowance, and when calls are refused for lack of credits. You can add other percentages and addresses.`,
    ...(catalog.packs.size > 0 || catalog.signupCredits
      ? [
          "Unless auto top-up is on, owners are warned when a fifth of the credits that you bought or were given is left.",
        ]
      : []),
    "Owners also get a mail when spending rises suddenly, as it does with a leaked key or a loop.",
    "You can give each key a budget, so that one program cannot spend everything.",
  ];
  return [{ kind: "list", items: [...describeRunningOut(catalog), ...alerts] }];
}

/** The first of the seller's examples that is charged less than it holds. */
function heldExample(catalog: Catalog, operations: readonly OperationData[]): Parameters<typeof describeHolds>[1] {
  for (const { id, examples } of operations) {
    const example = examples.find(({ credits, most }) => Number(credits) > 0 && Number(credits) < Number(most));
    const operation = findOperation(catalog, id);
    if (!example || operation.examples.length === 0) continue;
    const units = (credits: unknown): bigint => toUnits(String(credits), operation.pool.decimals) ?? 0n;
    return { operation, name: example.name, most: units(example.most), charged: units(example.credits) };
  }
  return undefined;
}
