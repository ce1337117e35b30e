import { redirect } from "next/navigation";
import { chooseAccount } from "@/lib/access";
import { requireMember, type SearchParams } from "@/lib/auth";

interface OpenAccountProps {
  params: Promise<{ id: string }>;
  searchParams: SearchParams;
}

/** Where a mail about an account leads. Its reader may have several, and the portal shows the one last chosen. */
export default async function OpenAccountPage({ params, searchParams }: OpenAccountProps): Promise<never> {
  const { runtime, user, accountId, role } = await requireMember("member", (await params).id);
  await chooseAccount(runtime.prisma, user.id, accountId);
  redirect((await searchParams).page === "billing" && role === "owner" ? "/dashboard/billing" : "/dashboard");
}
