import type { ReactNode } from "react";

export const metadata = { title: "Example app", icons: "data:," };

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; background: Canvas; color: CanvasText }
  main { max-width: 34rem; margin: 3rem auto; padding: 0 1rem }
  h2 { margin: 2rem 0 0.5rem; font-size: 1.1rem }
  form { display: flex; flex-wrap: wrap; gap: 0.5rem; margin: 0.5rem 0 }
  label { display: grid; width: 100% }
  button, input { padding: 0.4rem 0.8rem; font: inherit }
  button { border: 0; border-radius: 0.4rem; background: #0f766e; color: white; cursor: pointer }
  meter { width: 100% }`;

export default function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <head>
        <style>{STYLE}</style>
      </head>
      <body>
        <main>{children}</main>
      </body>
    </html>
  );
}
