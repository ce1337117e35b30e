import { notFound } from "next/navigation";
import type { Viewer } from "@/components/portal/usage/viewer";
import { type AccountRecord, findAccount } from "@/lib/accounts";
import type { UserContext } from "@/lib/auth";

export interface AccountParams {
  params: Promise<{ id: string }>;
}

export interface AccountPage extends UserContext {
  account: AccountRecord;
  path: string;
  /** Has no role, which makes the customer's pages read-only. */
  viewer: Viewer;
}

/** What every page about one account starts from. An unknown id is a 404. */
export async function accountPage(admin: UserContext, { params }: AccountParams): Promise<AccountPage> {
  const { runtime, user } = admin;
  const account = (await findAccount(runtime.prisma, (await params).id)) ?? notFound();
  const path = `/admin/accounts/${account.id}`;
  return {
    ...admin,
    account,
    path,
    viewer: { runtime, accountId: account.id, timeZone: user.timeZone, base: `${path}/view` },
  };
}
