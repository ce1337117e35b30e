"use server";

import { type CreateCheckoutBody, FareboxError } from "farebox-sdk";
import { redirect } from "next/navigation";
import { APP_URL, accountOf, farebox } from "../lib/farebox";
import { endSession, requireUser, startSession } from "../lib/session";

export async function signIn(form: FormData): Promise<void> {
  const user = await startSession(String(form.get("email")), String(form.get("password")));
  if (!user) redirect("/login?wrong=1");
  // Your product would do this once, when a team signs up. A conflict means that the account is there already.
  const { id, name, ownerEmail } = user.team;
  await farebox()
    .createAccount({ name, plan: "free", email: ownerEmail, external_id: id })
    .catch((error: unknown) => {
      if (!(error instanceof FareboxError && error.code === "conflict")) throw error;
    });
  redirect("/");
}

export async function signOut(): Promise<void> {
  const user = await requireUser();
  await endSession();
  // The portal has a cookie of its own, which would go on working.
  await farebox().endPortalSessions(accountOf(user), { email: user.email });
  redirect("/login");
}

export async function runReport(): Promise<void> {
  const account = accountOf(await requireUser());
  await farebox().createCharge({ account, credits: 10, description: "A report" }).catch(showRefusal);
  redirect("/");
}

export async function buyPlan(plan: string): Promise<void> {
  await checkOut({ plan });
}

export async function buyCredits(pool: string, credits: number): Promise<void> {
  await checkOut({ pool, credits });
}

async function checkOut(order: Omit<CreateCheckoutBody, "return_url">): Promise<never> {
  const user = await requireUser();
  // Farebox trusts the service key, so it is for this app to say who may buy.
  if (user.role !== "owner") redirect("/");
  const { url } = await farebox()
    .createCheckout(accountOf(user), { ...order, return_url: `${APP_URL}/?from=checkout` })
    .catch(showRefusal);
  redirect(url);
}

function showRefusal(error: unknown): never {
  if (!(error instanceof FareboxError)) throw error;
  redirect(`/?refused=${error.code}`);
}
