import { redirect } from "next/navigation";
import { chooseAccount } from "@/lib/access";
import { withAccount } from "@/lib/access/account-links";
import { requireMember, type SearchParams } from "@/lib/auth";

interface OpenAccountProps {
  params: Promise<{ id: string }>;
  searchParams: SearchParams;
}

/** Where a mail about an account leads. It also makes that account the one that the portal opens first. */
export default async function OpenAccountPage({ params, searchParams }: OpenAccountProps): Promise<never> {
  const { runtime, user, accountId, role } = await requireMember("member", (await params).id);
  await chooseAccount(runtime.prisma, user.id, accountId);
  const page = (await searchParams).page === "billing" && role === "owner" ? "/dashboard/billing" : "/dashboard";
  redirect(withAccount(page, accountId));
}
