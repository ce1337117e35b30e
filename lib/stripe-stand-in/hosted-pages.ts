import { html, raw } from "hono/html";
import { fromStripeAmount } from "@/lib/billing/stripe/values";
import { formatDate, formatMoney } from "@/lib/kit/format";
import { attachCard, completeSession, setDefaultCard } from "./checkout";
import { isProcessing } from "./invoices";
import { attemptPayment } from "./payments";
import { CARDS, type CardKind } from "./records";
import { subtotalOf } from "./render-invoice";
import { find, Refusal, type World } from "./world";

export type PageAnswer = { status: number; html: string } | { redirect: string };

type Html = ReturnType<typeof html>;

interface Page {
  title: string;
  lines: string[];
  /** Null where there is nothing left to do. */
  button: string | null;
  back?: string;
  cardsOnly?: boolean;
  submit(card: CardKind): string;
}

/** Checkout, the billing portal and an invoice's own page. A posted form chooses one of the simulated cards. */
export function answerPage(world: World, path: string, form: URLSearchParams | null): PageAnswer {
  const [, kind, id = ""] = path.split("/");
  const page =
    kind === "checkout" ? checkoutPage(world, id) : kind === "portal" ? portalPage(world, id) : invoicePage(world, id);
  const card = Object.keys(CARDS).find((name): name is CardKind => name === form?.get("card"));
  if (!card) return { status: 200, html: layout(page, cardForm(page)) };
  if (card === "needs_authentication" && !form?.has("authenticated")) {
    return { status: 200, html: layout(page, AUTHENTICATION_FORM) };
  }
  try {
    return { redirect: page.submit(card) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { status: 200, html: layout(page, html`<p role="alert">${error.message}</p>${cardForm(page)}`) };
  }
}

function checkoutPage(world: World, id: string): Page {
  const session = find(world.records.sessions, id);
  const every = session.price ? ` a ${find(world.records.prices, session.price).interval}` : "";
  const price = session.mode === "setup" ? "Nothing is charged now." : money(session.amount, session.currency) + every;
  const open = session.status === "open";
  return {
    title: session.description,
    lines: open ? [price] : [`This checkout is ${session.status}.`],
    button: open ? (session.mode === "setup" ? "Save card" : "Pay") : null,
    back: session.cancelUrl,
    cardsOnly: !session.anyMethod,
    submit(card) {
      completeSession(world, session, card);
      return session.successUrl.replace("{CHECKOUT_SESSION_ID}", id);
    },
  };
}

function portalPage(world: World, id: string): Page {
  const portal = find(world.records.portals, id);
  const customer = find(world.records.customers, portal.customer);
  const saved = customer.card ? CARDS[find(world.records.cards, customer.card).kind] : null;
  return {
    title: "Billing details",
    lines: [customer.name ?? "", saved ? `Your card ends in ${saved.last4}.` : "No card is saved."],
    button: "Save card",
    back: portal.returnUrl,
    submit(card) {
      setDefaultCard(world, customer, attachCard(world, customer.id, card).id);
      return portal.returnUrl;
    },
  };
}

function invoicePage(world: World, id: string): Page {
  const invoice = find(world.records.invoices, id);
  const processing = isProcessing(world, invoice);
  const to = invoice.billedTo;
  const billedTo = [to?.name, ...Object.values(to?.address ?? {}), ...(to?.taxIds ?? []).map(({ value }) => value)];
  return {
    title: `Invoice ${invoice.number}`,
    lines: [
      ...(to?.address ? [`Billed to ${billedTo.filter(Boolean).join(", ")}`] : []),
      ...(invoice.customFields ?? []).map(({ name, value }) => `${name}: ${value}`),
      ...(invoice.dueAt ? [`Due on ${formatDate(invoice.dueAt * 1000, "UTC")}`] : []),
      ...invoice.lines.map((line) => `${line.description}: ${money(line.amount, invoice.currency)}`),
      `Total ${money(subtotalOf(invoice) + invoice.tax, invoice.currency)}. This invoice is ${processing ? "waiting for the bank" : invoice.status}.`,
    ],
    button: ["open", "uncollectible"].includes(invoice.status) && !processing ? "Pay" : null,
    submit(card) {
      attemptPayment(world, invoice, attachCard(world, invoice.customer, card), true);
      return `/invoice/${id}`;
    },
  };
}

function money(amount: number, currency: string): string {
  return formatMoney(fromStripeAmount(amount, currency), currency);
}

function cardForm(page: Page): Html | "" {
  if (!page.button) return "";
  const choices = Object.entries(CARDS)
    .filter(([kind]) => !page.cardsOnly || kind !== "bank_debit")
    .map(
      ([kind, { label, last4 }]) =>
        html`<label><input type="radio" name="card" value="${kind}"${kind === "pays" ? " checked" : ""}> ${label} <small>${last4}</small></label>`,
    );
  return html`<form method="post"><fieldset><legend>Simulated card</legend>${choices}</fieldset><button>${page.button}</button></form>`;
}

const AUTHENTICATION_FORM = html`<form method="post"><p>The bank asks you to confirm that this is you.</p>
<input type="hidden" name="card" value="needs_authentication"><button name="authenticated">Authenticate</button></form>`;

const STYLE = `:root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;margin:0}
header{background:#fde68a;color:#422006;padding:.6rem 1rem;text-align:center}
main{max-width:28rem;margin:3rem auto;padding:0 1rem}h1{font-size:1.4rem;margin:0}
fieldset{border:1px solid #8886;border-radius:.5rem;margin:1.5rem 0 1rem}label{display:flex;gap:.5rem;align-items:baseline;padding:.4rem 0}
small{margin-left:auto}[role=alert]{background:#fee2e2;color:#7f1d1d;padding:.6rem;border-radius:.5rem}
button{font:inherit;width:100%;padding:.7rem;border:0;border-radius:.5rem;background:#4338ca;color:#fff;cursor:pointer}`;

function layout(page: Page, body: Html | ""): string {
  return html`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${page.title} (simulated)</title><style>${raw(STYLE)}</style>
<header><strong>Simulated payments.</strong> This is not Stripe, and no money moves.</header>
<main><h1>${page.title}</h1>${page.lines.map((line) => html`<p>${line}</p>`)}${body}
${page.back ? html`<p><a href="${page.back}">Go back</a></p>` : ""}</main></html>`.toString();
}
