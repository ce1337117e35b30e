import type { Command } from "commander";
import type { Environment } from "@/lib/kit/environment";

/** The `farebox stripe` commands. Each loads its code when it runs. */
export function addStripeCommands(program: Command, environment: Environment): void {
  const stripe = program.command("stripe").description("work with the Stripe account that STRIPE_SECRET_KEY names");
  stripe
    .command("check")
    .description("walk a subscriber through Farebox's billing in a Stripe sandbox, and remove what that made")
    .action(async () => (await import("./stripe-check")).runStripeCheck(environment));
  stripe
    .command("forget-sandbox")
    .description("clear the subscriptions, bought credits and payments of a sandbox, before going live")
    .action(async () => (await import("./forget-sandbox")).clearSandbox(environment));
}
