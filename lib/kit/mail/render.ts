import Color from "colorjs.io";
import { html, raw } from "hono/html";
import { LINK_LABELS } from "../seller-links";
import type { Settings } from "../settings";
import type { Letter } from ".";

type Seller = Pick<Settings, "brand" | "links">;

export interface RenderedMail {
  subject: string;
  text: string;
  html: string;
}

/** The HTML has inline styles only and loads nothing, so it looks the same in every mail program. */
export function renderMail(letter: Letter, seller: Seller): RenderedMail {
  const subject = letter.subject.replace(/[\p{Cc}\s]+/gu, " ").trim();
  return { subject, text: mailText({ ...letter, subject }, seller), html: mailHtml({ ...letter, subject }, seller) };
}

function mailText({ subject, paragraphs, facts = [], action, footer }: Letter, { brand, links }: Seller): string {
  const parts = [
    subject,
    ...paragraphs,
    facts.map(({ label, value }) => `${label}: ${value}`).join("\n"),
    action && `${action.label}:\n${action.url}`,
    [brand.name, footer].filter(Boolean).join("\n"),
    LINK_LABELS.flatMap(([name, label]) => (links[name] ? `${label}: ${links[name]}` : [])).join("\n"),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

const FONT = raw("font:15px/1.55 -apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif");
const FACT = "padding:8px 0;border-top:1px solid #e6e6ea";

function mailHtml({ subject, paragraphs, facts = [], action, footer }: Letter, { brand, links }: Seller): string {
  const rows = facts.map(
    ({ label, value }) =>
      html`<tr><td style="${FACT};color:#5c5f6a">${label}</td><td align="right" style="${FACT}">${value}</td></tr>\n`,
  );
  const anchors = LINK_LABELS.flatMap(([name, label]) =>
    links[name] ? html`<a href="${links[name]}" style="margin-right:12px;color:#5c5f6a">${label}</a> ` : [],
  );
  const label = Color.contrastWCAG21(brand.color, "#ffffff") >= 4.5 ? "#ffffff" : "#000000";
  const button = `display:inline-block;padding:10px 18px;border-radius:6px;font-weight:600;text-decoration:none;background:${brand.color};color:${label}`;
  return html`<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${subject}</title></head>
<body style="margin:0;padding:24px 12px;background:#f6f6f8;color:#16171b;${FONT}">
<div style="max-width:520px;margin:0 auto;overflow-wrap:anywhere">
<p style="margin:0 0 12px;font-weight:600">${brand.name}</p>
<div style="padding:24px;border:1px solid #e6e6ea;border-radius:10px;background:#ffffff">
<h1 style="margin:0 0 12px;font-size:19px;line-height:1.3">${subject}</h1>
${paragraphs.map((text) => html`<p style="margin:0 0 12px">${text}</p>\n`)}
${rows.length > 0 ? html`<table width="100%" style="border-collapse:collapse;${FONT}">${rows}</table>` : ""}
${action ? html`<p style="margin:16px 0 0"><a href="${action.url}" style="${button}">${action.label}</a></p>` : ""}
</div>
${footer ? html`<p style="margin:12px 0 0;font-size:13px;color:#5c5f6a">${footer}</p>` : ""}
${anchors.length > 0 ? html`<p style="margin:12px 0 0;font-size:13px">${anchors}</p>` : ""}
</div>
</body>
</html>
`.toString();
}
