import type { Command } from "commander";
import type { Environment } from "@/lib/kit/environment";

/** The `farebox stripe` commands. Each loads its code when it runs. */
export function addStripeCommands(program: Command, _environment: Environment): void {
  program.command("stripe").description("work with the Stripe account that STRIPE_SECRET_KEY names");
}
