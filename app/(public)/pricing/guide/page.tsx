import { Calculator } from "lucide-react";
import type { ReactNode } from "react";
import { GuideBlock } from "@/components/public/pricing/guide-blocks";
import { OperationPages } from "@/components/public/pricing/operation-pages";
import { pageOf } from "@/components/public/pricing/page-of";
import { ButtonLink } from "@/components/ui";
import { currentVisitor, type SearchParams } from "@/lib/auth";
import type { Part, Section } from "@/lib/guide/blocks";
import { readGuide } from "@/lib/guide/make-guide";
import { OPERATIONS_SECTION } from "@/lib/guide/write-guide";

export const metadata = {
  title: "Credits guide",
  alternates: { types: { "text/markdown": "/pricing/guide.md", "application/json": "/pricing.json" } },
};

export default async function GuidePage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime } = await currentVisitor();
  const [guide, query] = await Promise.all([readGuide(runtime), searchParams]);
  return (
    <div className="grid grid-cols-1 items-start gap-x-14 gap-y-8 lg:grid-cols-[13rem_minmax(0,1fr)]">
      <div className="lg:col-start-2">
        <h1 className="font-semibold text-4xl tracking-tight">Credits guide</h1>
        <p className="mt-3 max-w-prose text-base text-muted">{guide.lead}</p>
        <div className="mt-5 flex flex-wrap gap-2">
          <ButtonLink href="/pricing#calculator" size="sm">
            <Calculator aria-hidden /> Estimate your month
          </ButtonLink>
          <ButtonLink plain href="/pricing/guide.md" size="sm" variant="ghost">
            Markdown
          </ButtonLink>
          <ButtonLink plain href="/pricing.json" size="sm" variant="ghost">
            JSON
          </ButtonLink>
        </div>
      </div>
      <nav
        aria-label="On this page"
        className="border-l text-[13px] lg:sticky lg:top-8 lg:col-start-1 lg:row-span-2 lg:row-start-1"
      >
        {guide.sections.map(({ id, title }) => (
          <a
            key={id}
            href={`#${id}`}
            className="-ml-px block border-transparent border-l py-1.5 pl-4 text-muted hover:border-accent hover:text-ink"
          >
            {title}
          </a>
        ))}
      </nav>
      <div className="wrap-break-word space-y-12 leading-relaxed">
        {guide.sections.map((section) => (
          <GuideSection key={section.id} section={section} page={query.page} />
        ))}
      </div>
    </div>
  );
}

function GuideSection({ section, page }: { section: Section; page: unknown }): ReactNode {
  const { id, title, parts = [] } = section;
  const { items, ...paging } = pageOf(parts, page);
  const isPaged = id === OPERATIONS_SECTION;
  return (
    <section id={id} className="scroll-mt-6 space-y-4">
      <h2 className="border-b pb-2 font-semibold text-xl tracking-tight">{title}</h2>
      <Blocks blocks={section.blocks} />
      {(isPaged ? items : parts).map((part) => (
        <section key={part.id} id={part.id} className="scroll-mt-6 space-y-2.5 pt-4">
          <h3 className="font-semibold text-base tracking-tight">{part.title}</h3>
          <Blocks blocks={part.blocks} />
        </section>
      ))}
      {isPaged && <OperationPages {...paging} className="pt-4" />}
    </section>
  );
}

function Blocks({ blocks }: Pick<Part, "blocks">): ReactNode {
  return blocks.map((block, index) => <GuideBlock key={index} block={block} />);
}
